"""A trial form, with the constants or the function that are to be found."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from sympy import Basic, Expr, Symbol
from sympy.core.function import AppliedUndef

from symlink.errors import InputError, suggestion
from symlink.kernel.problems import Equations, Recurrence, parameters
from symlink.syntax.expressions.formulas import parse_expression, with_settings
from symlink.syntax.expressions.guards import bounded
from symlink.syntax.expressions.sympy_objects import flattened
from symlink.syntax.expressions.trees import build_expression
from symlink.syntax.source import Source, quoted
from symlink.syntax.tokens.lines import Run, lines_of
from symlink.syntax.tokens.names import applications, scope_of
from symlink.syntax.tokens.unknowns import head_of
from symlink.syntax.vocabulary import FUNCTIONS


class Form(NamedTuple):
    """`expression` is written in the arguments of the problem's unknown."""

    expression: Expr
    constants: tuple[Symbol, ...]
    function: AppliedUndef | None


@bounded
def parse_form(
    source: object, unknowns: object, problem: Recurrence | Equations, values: Mapping[Symbol, Expr]
) -> Form:
    """If no `unknowns` are named, they are the names in the form that the problem does not have."""
    names = [] if unknowns is None else list(_names(unknowns))
    arguments, known = problem.unknown.args, parameters(problem)
    if isinstance(source, str):
        expression = _read(source, problem.unknown, [*map(str, (*known, *values))], names)
    else:
        expression = parse_expression(source)
    expression = with_settings(expression, values)
    function = _function_of(expression, problem.unknown)
    available = {symbol.name: symbol for symbol in (expression.free_symbols | {*known}) - {*arguments}}
    if unknowns is None:
        fresh = expression.free_symbols - {*known, *arguments}
        return Form(expression, tuple(sorted(fresh, key=str)), function)
    names = [name for name in names if function is None or name != function.name]
    for name in names:
        if name not in available:
            raise InputError(f"{quoted(name)} is not a constant of the form.{suggestion(name, available)}")
    return Form(expression, tuple(available[name] for name in dict.fromkeys(names)), function)


def _names(unknowns: object) -> Iterable[str]:
    """The names in "A, x", in ["q(i,j)"], or of SymPy objects."""
    for item in flattened([unknowns]):
        if isinstance(item, str):
            pieces = (piece.partition("(")[0] for piece in item.split(")"))
            yield from (name for piece in pieces for name in piece.replace(",", " ").split())
        elif isinstance(item, Basic | type) and hasattr(item, "name"):
            yield item.name
        else:
            raise InputError(f"An unknown is a name, such as 'A' or 'q', and not {quoted(item)}.")


def _read(text: str, unknown: AppliedUndef, known: list[str], names: list[str]) -> Expr:
    """The form alone, or `unknown = form`. A new name that is applied to bare indices is a function."""
    lines = lines_of(Source(text))
    if len(lines) != 1 or lines[0].range or len(lines[0].members) > 2:
        raise InputError("A form is one expression, with no range.")
    (line,), indices = lines, [*map(str, unknown.args)]
    *left, run = line.members
    functions = _applied(run, indices, [*known, *indices])
    declared = [name for name in (*known, *names) if name not in functions]
    sequences = [unknown.name, *functions]
    scope = scope_of([run], sequences=sequences, indices=indices, declared=declared, answer=True)
    if left and (
        head_of(left[0]) != unknown.name or build_expression(left[0], line.source, scope) != unknown
    ):
        raise InputError(f"Write the form as '{unknown} = ...', or give its right side alone.")
    return build_expression(run, line.source, scope)


def _applied(run: Run, indices: list[str], taken: list[str]) -> list[str]:
    return [
        name.value
        for name, inside, _ in applications(run)
        if name not in taken and name not in FUNCTIONS and {part.value for part in inside} <= {*indices, ","}
    ]


def _function_of(expression: Expr, unknown: AppliedUndef) -> AppliedUndef | None:
    terms = sorted(expression.atoms(AppliedUndef), key=str)
    if any(term.func == unknown.func for term in terms):
        raise InputError(f"A form for {unknown} cannot mention {unknown.name} itself.")
    if len(terms) > 1:
        raise InputError(f"A form may hold one unknown function, once; this has {terms[0]} and {terms[1]}.")
    if terms and (len({*terms[0].args} & {*unknown.args}) != len(terms[0].args)):
        raise InputError(f"The arguments of {terms[0]} must be among those of {unknown}.")
    return terms[0] if terms else None
