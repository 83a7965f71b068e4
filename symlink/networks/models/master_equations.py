"""A user's master equations, as the steady-state recurrences of c(k) and l(i,j).

They are written either in the steady state, for c and l, or in time, for the counts X(k,t) and L(i,j,t).
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

from sympy import Expr, Function, S
from sympy.core.function import AppliedUndef

from symlink.errors import InputError
from symlink.kernel.problems import Facts, Recurrence, mapped, parameters
from symlink.kernel.regions.scopes import substitute
from symlink.networks.equations.growth import L, X
from symlink.networks.equations.steady_state import Count, steady_equation
from symlink.networks.models.model import m
from symlink.networks.names import DEGREES, LINKS, i, j, k, t
from symlink.records.steps import Line
from symlink.syntax.problems.statements import Statement, gather, statements_of, without_helpers
from symlink.syntax.recurrences.reader import parse_recurrence
from symlink.syntax.tokens.lines import Line as TypedLine
from symlink.syntax.tokens.lines import runs_of
from symlink.syntax.tokens.names import scope_of
from symlink.syntax.tokens.unknowns import head_of

_ARGUMENTS = {"c": 1, "l": 2, "X": 2, "L": 3}


class _Degrees(Function):
    """c, while the equations of l are read: to the reader it is then a known function."""


def read_masters(
    degrees: Sequence[str],
    links: Sequence[str],
    per_node: Expr | None,
    facts: Facts,
    declared: Collection[str],
    directed: bool,
) -> tuple[tuple[Recurrence, ...], tuple[Line, ...], Expr]:
    """The recurrences, the lines that were written in time, and the number of links per node."""
    statements = _statements([*degrees, *links], declared)
    if per_node is None:
        per_node = m if any(m in statement.free_symbols for statement in statements) else S.One
    counts = [Count(X(k, t), DEGREES, t), Count(L(i, j, t), LINKS, per_node * t)]
    in_time = [statement for statement in statements if statement.left.has(X, L)]
    written = tuple(Line(each.left, each.right, each.range.relations) for each in in_time)
    steady = [_steady(each, counts) if each in in_time else each for each in statements]
    if any(each.right.has(X, L) for each in steady):
        raise InputError("An equation for c or l is in the steady state, so it cannot mention X or L.")
    of_links = [each for each in steady if each.left.has(LINKS.func)]
    of_degrees = [each for each in steady if each not in of_links]
    if (
        not of_degrees
        or bool(links) != bool(of_links)
        or any(each.right.has(LINKS.func) for each in of_degrees)
    ):
        raise InputError(
            "'degree_distribution' needs equations for c or X alone, and 'link_space' for l or L."
        )
    masters = [_recurrence(of_degrees, DEGREES, facts)]
    if of_links:
        masters.append(_recurrence(of_links if directed else _with_mirrored_edges(of_links), LINKS, facts))
    return tuple(masters), written, per_node


def _statements(texts: Sequence[str], declared: Collection[str]) -> list[Statement]:
    """The lines, with helpers such as Theta(k,t) written out."""
    lines = [line for line in gather(texts) if isinstance(line, TypedLine)]
    runs = runs_of(lines)
    heads = {name for line in lines if (name := head_of(line.members[0]))}
    in_time = bool(heads & {"X", "L"})
    names = {*heads, *(("X", "L") if in_time else ("c", "l"))} - set(declared)
    scope = scope_of(runs, sequences=sorted(names), declared=declared)
    found = [each for line in lines for each in statements_of(line, scope, head_of(line.members[0]) or "")]
    statements = without_helpers(found, _ARGUMENTS)
    for statement in statements:
        for term in statement.terms:
            if len(term.args) != _ARGUMENTS[term.name]:
                raise InputError(
                    f"In {statement.text}, {term} does not fit c(k), l(i,j), X(k,t) or L(i,j,t)."
                )
    return statements


def _steady(statement: Statement, counts: list[Count]) -> Statement:
    count = statement.left
    if not isinstance(count, AppliedUndef):
        raise InputError(f"{statement.text} should give one count at the next step, as in X(k,t+1) = ...")
    own = next(each for each in counts if each.count.func == count.func)
    pivot, right = steady_equation(count, statement.right, own, counts)
    return replace(statement, left=pivot * own.fraction.func(*count.args[:-1]), right=right)


def _with_mirrored_edges(statements: list[Statement]) -> list[Statement]:
    """An undirected link-space is symmetric, so its first row says what its first column is."""

    def mirrored(side: Expr) -> Expr:
        return side.replace(LINKS.func, lambda first, second: LINKS.func(second, first))

    def running(statement: Statement) -> tuple[bool, ...]:
        term = min(statement.left.atoms(LINKS.func), key=str)
        return tuple(bool(argument.free_symbols - {m}) for argument in term.args)

    shapes = set(map(running, statements))
    edges = [each for each in statements if running(each)[::-1] not in shapes]
    return [
        *statements,
        *(replace(each, left=mirrored(each.left), right=mirrored(each.right)) for each in edges),
    ]


def _recurrence(statements: list[Statement], unknown: Expr, facts: Facts) -> Recurrence:
    if unknown == LINKS:
        statements = [replace(each, right=each.right.replace(DEGREES.func, _Degrees)) for each in statements]
    problem = parse_recurrence(statements, facts)
    if not isinstance(problem, Recurrence) or problem.scale != 1:
        raise InputError(
            f"The equations do not fix {unknown}: give its first value, and each later one from earlier ones."
        )
    if clash := {i, j, k} & set(parameters(problem)):
        raise InputError(f"{min(clash, key=str)} is an index of the results, so it cannot be a parameter.")
    renamed = dict(zip(problem.indices, unknown.args, strict=True))
    return mapped(problem, lambda part: substitute(part, renamed).replace(_Degrees, DEGREES.func))
