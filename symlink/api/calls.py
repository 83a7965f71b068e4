"""Calls as they are made in SymPy, turned into the plain form: a list of lines."""

from sympy import Basic
from sympy.core.function import AppliedUndef


def lines_of_call(equation: object, conditions: tuple[object, ...]) -> list[object]:
    """The lines of a problem. In `solve(f, y(n), {y(0): 1})`, as in `rsolve`, y(n) only names the unknown."""
    if conditions and _names_unknown(conditions[0], equation):
        conditions = conditions[1:]
    return [equation, *conditions]


def _names_unknown(term: object, equation: object) -> bool:
    """Whether a bare term is the general one. An edge such as u(i,0) or p(N) is set to 0, as SymPy has it."""
    if not isinstance(term, AppliedUndef) or not all(index.is_Symbol for index in term.args):
        return False
    if not isinstance(equation, Basic):
        return len(set(term.args)) == len(term.args)
    running = {index for each in equation.atoms(term.func) for index in each.free_symbols}
    return len(set(term.args) & running) == len(term.args)
