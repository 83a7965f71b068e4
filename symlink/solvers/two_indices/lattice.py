"""Integer coordinates on the plane of the two indices."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, islice

from sympy import And, Basic, Expr, Function, Ge, Le, S, Symbol
from sympy.logic.boolalg import Boolean

from symlink.algebra.letters import unused_symbols
from symlink.forms.cases import at_least_zero
from symlink.kernel.expressions.arithmetic import minus, over, plus, times
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.problems import Recurrence, expressions_in
from symlink.kernel.regions.region import Region

Vector = tuple[int, int]
Point = dict[Symbol, Expr]


@dataclass(frozen=True)
class Lattice:
    """The points `origin + x * basis[0] + y * basis[1]`, whose coordinates are (x, y)."""

    indices: tuple[Symbol, ...]
    origin: tuple[Expr, ...]
    basis: tuple[Vector, Vector]

    def point(self, x: Expr | int, y: Expr | int) -> Point:
        moves = zip(self.indices, self.origin, *self.basis, strict=True)
        return {
            index: plus(start, times(x, first), times(y, second)) for index, start, first, second in moves
        }

    def vector(self, x: int, y: int) -> Vector:
        (a, b), (c, d) = self.basis
        return x * a + y * c, x * b + y * d

    def components(self, vector: tuple[Expr | int, ...]) -> tuple[Expr, Expr]:
        """A vector of the plane, in this basis."""
        (a, b), (c, d) = self.basis
        (u, v), area = vector, a * d - b * c
        return over(minus(times(d, u), times(c, v)), area), over(minus(times(a, v), times(b, u)), area)

    @cached_property
    def coordinates(self) -> tuple[Expr, Expr]:
        """The coordinates of a general point, as functions of the indices."""
        return self.components(tuple(map(minus, self.indices, self.origin)))

    def moved_to(self, x: int, y: int) -> Lattice:
        return replace(self, origin=tuple(self.point(x, y).values()))

    def axis(self, number: int) -> Axis:
        vector = self.basis[number]
        position = vector.index(1) if 1 in vector else 0
        index, start = self.indices[position], self.origin[position]
        point = self.point(*((minus(index, start), 0) if number == 0 else (0, minus(index, start))))
        return Axis(index, start, vector, point)


@dataclass(frozen=True)
class Axis:
    """A ray along `vector`. As `index` counts up from `start`, `point` runs along it."""

    index: Symbol
    start: Expr
    vector: Vector
    point: Point


def at(expression: Expr, point: Point) -> Expr:
    return substitute(S(expression), point)


def stepped_back(expression: Expr, indices: tuple[Symbol, ...], step: Vector) -> Expr:
    return at(expression, {index: minus(index, length) for index, length in zip(indices, step, strict=True)})


def needed(relations: Iterable[Boolean], pieces: list[Region]) -> Boolean:
    """The relations, less those that follow from the others in all the pieces."""
    kept = list(dict.fromkeys(relations))
    for relation in list(kept):
        others = [other for other in kept if other != relation]
        narrowed = [piece.given(*others) for piece in pieces]
        if all(piece.implies(relation) or piece.is_empty() for piece in narrowed):
            kept = others
    return And(*(at_least_zero(r.gts - r.lts) if isinstance(r, Ge | Le) else r for r in kept))


def fresh_symbols(problem: Recurrence, number: int, *others: Basic, letters: str = "nuqb") -> list[Symbol]:
    """Symbols whose names are not yet in use."""
    return list(islice(unused_symbols(letters, problem.unknown, *expressions_in(problem), *others), number))


def named(letter: str, problem: Recurrence) -> Expr:
    """A function of the indices for the steps to speak of, whose name is not that of the unknown."""
    return Function(letter + "0" * (letter == problem.name))(*problem.indices)


def corner_lattice(problem: Recurrence) -> Lattice | None:
    """Coordinates in which the domain is x, y >= 0, apart from upper limits; None if there are none."""
    faces = [face for face in Region.of(problem).integer_faces() if face.has(*problem.indices)]
    slopes = {face: tuple(int(face.coeff(index)) for index in problem.indices) for face in faces}
    faces.sort(key=lambda face: (-sum(slopes[face]), -slopes[face][0]))
    whole = Region.of(problem)
    lower = [face for face in faces if max(slopes[face]) > 0]
    for first, second in combinations(lower, 2):
        (a, b), (c, d) = slopes[first], slopes[second]
        area = a * d - b * c
        if abs(area) != 1:
            continue
        basis = ((d * area, -c * area), (-b * area, a * area))
        offsets = [at(minus(0, face), dict.fromkeys(problem.indices, S.Zero)) for face in (first, second)]
        origin = Lattice(problem.indices, (S.Zero, S.Zero), basis).point(*offsets)
        cone = Region(
            whole.integers, (*problem.facts.relations, *(built(Ge, face, S.Zero) for face in (first, second)))
        )
        if all(1 in vector for vector in basis) and all(cone.nonnegative(face) for face in lower):
            return Lattice(problem.indices, tuple(origin.values()), basis)
    return None
