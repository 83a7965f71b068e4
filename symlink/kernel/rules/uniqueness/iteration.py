"""A system that can be iterated has one solution for each choice of the terms that no line fixes.

Order the terms by their indices, and then by their unknowns. A line fixes its last term if it is linear in
it, with a coefficient that is not 0. If every term is fixed, there is one solution, by induction. If all but
one are, by linear lines with no source, then their solutions are the multiples of any one that is not 0. A
further linear line with a source, such as a normalisation, picks at most one of the multiples.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, permutations, product
from typing import NamedTuple

from sympy import And, Dummy, Eq, Expr, Piecewise, Tuple
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.kernel.expressions.arithmetic import minus
from symlink.kernel.expressions.derivatives import derivative
from symlink.kernel.expressions.parts import parts_of
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.problems import Constraint, System
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import occurrences
from symlink.kernel.systems.rates import everywhere, linear_parts
from symlink.kernel.systems.solutions import Solution

_MOST_ORDERS = 24


class Order(NamedTuple):
    """Terms are compared by their indices at `places`, one after another, and then by their `names`."""

    places: tuple[int, ...]
    names: tuple[str, ...]

    def is_before(self, first: Expr, second: Expr, region: Region) -> bool:
        for place in self.places:
            gap = minus(second.args[place], first.args[place])
            if region.positive(gap) or not region.nonnegative(gap):
                return region.positive(gap)
        return self.names.index(first.name) < self.names.index(second.name)


class Fixing(NamedTuple):
    """A constraint fixes its `term`, which is the general term of its unknown on `where`."""

    constraint: Constraint
    term: Expr
    where: tuple[Boolean, ...]


def orders_of(system: System, known: Region) -> Iterator[Order]:
    """The orders in which every term has only finitely many levels of terms before it."""
    ranks = {len(unknown.term.args) - bool(system.time) for unknown in system.unknowns}
    if len(ranks) > 1 or not all(unknown.term.args for unknown in system.unknowns):
        return
    (rank,) = ranks
    for unknown, place in product(system.unknowns, range(rank)):
        index, region = unknown.term.args[place], known.with_integers(*system.running).given(*unknown.domain)
        others = set(system.running) - {index}
        if not any(derivative(face, index) > 0 and not face.has(*others) for face in region.integer_faces()):
            return
    names = permutations(unknown.name for unknown in system.unknowns)
    yield from (Order(*pair) for pair in product(permutations(range(rank)), islice(names, _MOST_ORDERS)))


def general_place(system: System, term: Expr, where: tuple[Boolean, ...]) -> tuple[Boolean, ...] | None:
    """Where the general term of its unknown is `term`, as the indices run over `where`."""
    general = system.unknown_of(term).term.args[: -1 if system.time else None]
    pairs = list(zip(general, term.args, strict=False))
    back = {index: 2 * index - place for index, place in pairs if (place - index).is_Integer}
    pins = {index: place for index, place in pairs if index not in back}
    if (Tuple(*where, *pins.values()).free_symbols & set(system.running)) - set(back):
        return None
    moved = substitute(Tuple(*where, *pins.values()), back)
    return (
        *moved[: len(where)],
        *(Eq(i, p, evaluate=False) for i, p in zip(pins, moved[len(where) :], strict=True)),
    )


def fixings(system: System, constraints: Sequence[Constraint], known: Region, order: Order) -> list[Fixing]:
    found = []
    for constraint in constraints:
        residual, region = (
            constraint.left - constraint.right,
            known.with_integers(*system.running).given(*constraint.where),
        )
        seen = list(occurrences(residual, region, AppliedUndef))
        for term in dict.fromkeys(term for term, around in seen if around == region):
            if not all(t == term or at.is_empty() or order.is_before(t, term, at) for t, at in seen):
                continue
            marked = residual.xreplace({term: (mark := Dummy())})
            pivot, where = derivative(marked, mark), general_place(system, term, constraint.where)
            is_plain = not any(
                test.has(mark) for choice in parts_of(marked, Piecewise) for _, test in choice.args
            )
            is_linear = is_plain and not pivot.has(mark, AppliedUndef)
            if is_linear and where is not None and everywhere(Region.nonzero, pivot, region):
                found.append(Fixing(constraint, term, where))
    return found


def left_open(
    system: System, covered: Sequence[tuple[Expr, tuple[Boolean, ...]]], known: Region
) -> list[tuple[Expr, Region]]:
    """Each unknown's general term with each piece of its range that is not covered."""
    found = []
    for unknown in system.unknowns:
        pieces = known.with_integers(*system.running).where(And(*unknown.domain))
        for where in (where for term, where in covered if term.name == unknown.name):
            pieces = [rest for piece in pieces for rest in piece.without(where)]
        found += [(unknown.term, piece) for piece in pieces]
    return found


def open_terms(
    system: System, constraints: Sequence[Constraint], known: Region
) -> Iterator[list[tuple[Expr, Region]]]:
    """For each order, the terms that the constraints do not fix."""
    for order in () if system.time else orders_of(system, known):
        yield left_open(system, [fixing[1:] for fixing in fixings(system, constraints, known, order)], known)


def fixed_in_turn(solution: Solution) -> str | None:
    if any(not pieces for pieces in open_terms(solution.system, solution.system.constraints, solution.known)):
        return "Each line fixes a term from earlier ones, so there is no other solution."
    return None


def fixed_up_to_a_factor(solution: Solution) -> str | None:
    if only_source(solution) is None:
        return None
    return (
        "The equations fix every term from one of them, so their solutions are multiples of one another, "
        "and the remaining condition picks this one among all sequences."
    )


def only_source(solution: Solution) -> Constraint | None:
    """The one line with a source, if all are linear and the others leave just one term open."""
    system, known = solution.system, solution.known
    parts = [linear_parts(constraint.left - constraint.right) for constraint in system.constraints]
    sourced = [
        (c, part[1]) for c, part in zip(system.constraints, parts, strict=True) if part and part[1] != 0
    ]
    if None in parts or len(sourced) != 1 or sourced[0][0].where or not known.nonzero(sourced[0][1]):
        return None
    if sourced[0][1].has(Dummy, *system.running):
        return None
    others = [constraint for constraint in system.constraints if constraint is not sourced[0][0]]
    for pieces in open_terms(system, others, known):
        terms = {term for term, _ in pieces}
        if len(terms) == 1 and len(term := pieces[0][0].args) == 1 and _is_one_point(term[0], pieces):
            return sourced[0][0]
    return None


def _is_one_point(index: Expr, pieces: Sequence[tuple[Expr, Region]]) -> bool:
    """Whether one and the same equation pins the index in all the pieces."""
    faces = (face for face in pieces[0][1].integer_faces() if face.has(index))
    return any(
        all(piece.nonnegative(face) and piece.nonnegative(-face) for _, piece in pieces) for face in faces
    )
