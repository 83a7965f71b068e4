"""Exact tables of a recurrence, and the fitting of a formula to the edges of its domain."""

import random
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from sympy import And, Expr, Piecewise, Rational, S, Symbol
from sympy.logic.boolalg import Boolean

from symlink.kernel.problems import Recurrence, Rule, parameters, references
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import cases_of
from symlink.oracle import exact_table, value_at
from symlink.oracle.failure import Unable, Undefined
from symlink.solvers.two_indices.lattice import Point, Vector, at, corner_lattice, needed

SIZE = 18
_SIZE_TO_COMPARE = 7
_SAMPLE_RANGE = range(
    60, 900, 7
)  # far from each other and from the indices, so that nothing vanishes by chance


@dataclass(frozen=True)
class Table:
    """Values for one choice of the parameters. Places count from the corner of the domain."""

    parameters: dict[Symbol, Expr]
    values: dict[Vector, Rational]


class Evidence:
    """Tables made on demand. Whatever is inferred from them is only a guess."""

    def __init__(self, problem: Recurrence) -> None:
        self.problem = problem
        self.parameters = parameters(problem)
        corner = corner_lattice(problem)
        self._origin = corner.origin if corner else (S.Zero, S.Zero)
        self._random = random.Random(0)
        self._tables: list[Table] = []

    def tables(self, count: int) -> list[Table]:
        """That many tables, for different values of the parameters; none if the terms are not rational."""
        while len(self._tables) < count:
            drawn = self._random.sample(_SAMPLE_RANGE, len(self.parameters))
            sample = dict(zip(self.parameters, map(S, drawn), strict=True))
            try:
                table = exact_table(self.problem, SIZE, sample)
            except (Unable, Undefined):
                return []
            first, second = (int(at(start, sample)) for start in self._origin)
            self._tables.append(Table(sample, {(i - first, j - second): v for (i, j), v in table.items()}))
        return self._tables[:count]

    @cached_property
    def values(self) -> dict[Vector, Rational]:
        """The first table; empty if there is none."""
        return next((table.values for table in self.tables(1)), {})

    @cached_property
    def support(self) -> list[Vector]:
        """The places with a value other than 0, nearest first."""
        return sorted((place for place, value in self.values.items() if value), key=_distance)

    @cached_property
    def inner(self) -> list[Vector]:
        """The places that lie on no edge of the table."""
        around = ((1, 0), (-1, 0), (0, 1), (0, -1))
        return [(i, j) for i, j in self.values if all((i + a, j + b) in self.values for a, b in around)]

    def point(self, place: Vector) -> Point:
        return {
            i: start + move for i, start, move in zip(self.problem.indices, self._origin, place, strict=True)
        }

    def numbers_at(self, place: Vector, table: Table) -> Point:
        """The values of the indices and the parameters at a place in a table."""
        return {i: at(value, table.parameters) for i, value in self.point(place).items()} | table.parameters

    def fitted(self, formula: Expr, support: Iterable[Boolean] = ()) -> list[Expr]:
        """Forms that match the table: as it stands or 0 outside `support`, with stated values as cases."""
        inside = needed(support, [Region.of(self.problem)])
        forms = dict.fromkeys((formula, Piecewise((formula, inside), (0, True))))
        patched = [found for form in forms if (found := self._with_stated_values(form)) is not None]
        return sorted(patched, key=lambda form: len(form.args) if isinstance(form, Piecewise) else 0)

    def _with_stated_values(self, formula: Expr) -> Expr | None:
        cases: set[Rule] = set()
        for place in sorted(self.values, key=_distance):
            if max(map(abs, place)) >= _SIZE_TO_COMPARE:
                continue
            point = self.numbers_at(place, self._tables[0])
            rule = next(r for r in self.problem.rules if all(at(c, point) is S.true for c in r.where))
            if rule in cases or _equals(self._with_cases(formula, cases), point, self.values[place]):
                continue
            if references(rule.right, self.problem.name) or not rule.where:
                return None
            cases.add(rule)
        return self._with_cases(formula, cases)

    def _with_cases(self, formula: Expr, cases: set[Rule]) -> Expr:
        stated = ((rule.right / rule.pivot, And(*rule.where)) for rule in self.problem.rules if rule in cases)
        return Piecewise(*stated, *cases_of(formula))


def _distance(place: Vector) -> tuple[int, Vector]:
    return abs(place[0]) + abs(place[1]), place


def _equals(formula: Expr, point: Point, value: Rational) -> bool:
    try:
        found = value_at(formula, point, 30)
    except (Unable, Undefined):
        return False
    return bool(found == value or (not found.is_Rational and abs(found - value) <= abs(value) / 10**20))
