"""A linear system in one index, read as rates: what each state loses, and what it gains from the others."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from sympy import And, Derivative, Dummy, Eq, Expr, Piecewise, S, Sum, Symbol, Tuple
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.kernel.expressions.derivatives import derivative
from symlink.kernel.expressions.parts import parts_of, symbols_in
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Constraint, System
from symlink.kernel.regions.branches import resolve
from symlink.kernel.regions.cases import Split
from symlink.kernel.regions.region import Region
from symlink.kernel.systems.solutions import region_of

Move = tuple[str, int]  # an unknown, and how far its index lies from that of the row


class Row(NamedTuple):
    """On `where`, `sum(weights[u, s] u(n + s)) + source` is 0, or is the derivative of `name` at n.

    No weight is negative but that of the row's own term.
    """

    name: str
    where: tuple[Boolean, ...]
    weights: dict[Move, Expr]
    source: Expr


def everywhere(
    test: Callable[[Region, Expr], bool], expression: Expr, region: Region, depth: int = 12
) -> bool:
    """Whether a test holds in each case of an expression."""
    try:
        return region.is_empty() or test(region, resolve(expression, region))
    except Split as split:
        return depth > 0 and all(
            everywhere(test, substitute(expression, case.change), case.region, depth - 1)
            for case in split.cases
        )
    except Unproved:
        return False


def linear_parts(residual: Expr) -> tuple[dict[Expr, Expr], Expr] | None:
    """The coefficient of each term and each derivative, and the rest; None unless it is linear in them.

    A sum stands as its term times an unknown weight, which is enough to tell that it is linear.
    """
    while sums := [total for total in parts_of(residual, Sum) if total.has(AppliedUndef)]:
        residual = residual.xreplace({total: Dummy() * total.function for total in sums})
    marks = {term: Dummy() for term in parts_of(residual, Derivative, AppliedUndef)}
    marked = residual.xreplace(marks)
    slopes = {term: derivative(marked, mark) for term, mark in marks.items() if mark in symbols_in(marked)}
    tests = (test for choice in parts_of(marked, Piecewise) for _, test in choice.args)
    if any(part.has(*marks.values()) for part in (*slopes.values(), *tests)):
        return None
    return slopes, marked.xreplace(dict.fromkeys(marks.values(), S.Zero))


def rows_of(system: System, known: Region) -> list[Row] | None:
    """A row for every state; None if the system is not of this kind. Sums and initial values are left out."""
    if len(system.running) != 1 or any(len(u.term.args) != 1 + bool(system.time) for u in system.unknowns):
        return None
    (n,), rows = system.running, []
    left = {unknown.name: [region_of(system, known, unknown.domain)] for unknown in system.unknowns}
    for constraint in sorted(system.constraints, key=lambda c: n not in Tuple(c.left, c.right).free_symbols):
        for row in _readings(constraint, system, known):
            if any(piece.where(And(*row.where)) for piece in left[row.name]):
                rows.append(row)
                left[row.name] = [rest for piece in left[row.name] for rest in piece.without(row.where)]
                break
    return None if any(left.values()) else rows


def _readings(constraint: Constraint, system: System, known: Region) -> Iterator[Row]:
    """The constraint as the row of each term that could be its own."""
    residual, (n,) = constraint.left - constraint.right, system.running
    parts = None if any(total.has(AppliedUndef) for total in residual.atoms(Sum)) else linear_parts(residual)
    if parts is None:
        return
    weights, source = parts
    rates = [term for term in weights if isinstance(term, Derivative)]
    terms = sorted((term for term in weights if term not in rates), key=str)
    if system.time and not (len(rates) == 1 and all(term.args[-1] == system.time for term in terms)):
        return
    for own, scale in (
        [(rates[0].expr, -1 / weights[rates[0]])] if rates else [(t, s) for t in terms for s in (1, -1)]
    ):
        place = own.args[0]
        shifts = {term: cancelled(term.args[0] - place) for term in terms}
        is_general = (place - n).is_Integer
        if not all(shift.is_Integer for shift in shifts.values()) or (residual.has(n) and not is_general):
            continue
        back = {n: 2 * n - place} if is_general else {}
        where = (*substitute(Tuple(*constraint.where), back), *([] if is_general else [Eq(n, place)]))
        if not is_general and Tuple(*constraint.where).has(n):
            continue
        moves = {(term.name, int(shifts[term])): substitute(scale * weights[term], back) for term in terms}
        region = region_of(system, known, where)
        gains = (weight for move, weight in moves.items() if move != (own.name, 0))
        signed = (*gains, *([] if rates else [-moves[own.name, 0]]))
        if len(moves) == len(terms) and all(everywhere(Region.nonnegative, each, region) for each in signed):
            yield Row(own.name, where, moves, substitute(scale * source, back))


def rates_out(rows: list[Row], name: str, system: System) -> dict[Move, Expr]:
    """The weight of `name` at n in the row of each state, by that state's unknown and distance from n."""
    (n,) = system.running
    found: dict[Move, Expr] = {}
    for target, shift in {(row.name, s) for row in rows for u, s in row.weights if u == name}:
        domain = next(unknown.domain for unknown in system.unknowns if unknown.name == target)
        cases = [
            (row.weights.get((name, shift), S.Zero), And(*row.where, *domain))
            for row in rows
            if row.name == target
        ]
        found[target, -shift] = substitute(Piecewise(*cases, (0, True), evaluate=False), {n: n - shift})
    return found


def is_at_most_linear(rate: Expr, index: Symbol, region: Region) -> bool:
    """Whether a rate is a polynomial of degree 0 or 1 in the index, in each case that has no end."""

    def is_linear(piece: Region, value: Expr) -> bool:
        value = cancelled(value)
        return has_ends(index, piece) or (
            value.is_polynomial(index) is True and not value.diff(index).has(index)
        )

    return everywhere(is_linear, rate, region)


def has_ends(index: Symbol, region: Region, others: tuple[Symbol, ...] = ()) -> bool:
    """Whether the index is bounded on both sides, for each choice of the parameters."""
    slopes = {
        face.diff(index) > 0 for face in region.integer_faces() if face.has(index) and not face.has(*others)
    }
    return len(slopes) == 2
