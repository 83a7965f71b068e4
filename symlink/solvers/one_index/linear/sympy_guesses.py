"""SymPy's `rsolve`, as a last source of guesses.

It splits irreducible factors of the coefficients over their roots, which the methods here do not. It also
returns wrong formulas, so a guess must match further terms before it is even proposed.
"""

from collections.abc import Iterator

from sympy import Dummy, Expr, Function, rsolve

from symlink.deadline import within
from symlink.kernel.expressions.polynomials import factors_of
from symlink.records.steps import Step
from symlink.solvers.one_index.equation import Linear, Solution, by_power
from symlink.solvers.one_index.known_terms import seems_zero
from symlink.solvers.one_index.transforms.gauges import regular

_SECONDS = 2
_FURTHER = 6


def borrowed(equation: Linear) -> Iterator[Solution]:
    n, ends = equation.index, equation.coefficients[0] * equation.coefficients[-1]
    if equation.values is None or all(len(by_power(factor, n)) <= 2 for factor, _ in factors_of(ends)[1]):
        return
    equation = regular(equation)
    try:
        guess = within(_SECONDS, lambda: _guess(equation))
    except Exception:  # rsolve fails in many ways, and each only means that there is no guess
        return
    later = equation.moved_to(equation.start + _FURTHER)
    terms = enumerate(later.values or ())
    if guess is not None and all(seems_zero(later.at(guess, later.start + i) - value) for i, value in terms):
        reason = ("SymPy's rsolve proposes this formula, and it matches further terms.",)
        yield Solution(guess, equation.start, (Step("Guess a formula", reason, (equation.answer(guess),)),))


def _guess(equation: Linear) -> Expr | None:
    n, sequence, t = equation.index, Function(equation.name), Dummy(integer=True)
    point = t + equation.start + equation.order
    left = sum(
        equation.at(p, point) * sequence(t + equation.order - j) for j, p in enumerate(equation.coefficients)
    )
    values = {sequence(step): value for step, value in enumerate(equation.values or ())}
    found = rsolve(left - equation.at(equation.forcing, point), sequence(t), values)
    return None if found is None else found.xreplace({t: n - equation.start})
