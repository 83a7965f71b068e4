"""A recurrence read as a corner, two edges and an interior, and the edges solved in turn."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from sympy import Eq, Expr, Function, Piecewise, S
from sympy.logic.boolalg import Boolean

from symlink.algebra.certificates import NoMethod
from symlink.algebra.problems import Recurrence, Rule, references
from symlink.algebra.region import Region
from symlink.solvers.two_indices.lattice import Lattice, corner_lattice
from symlink.solvers.two_indices.stencil import Stencil, rule_on, stencil_of


@dataclass(frozen=True)
class Quadrant:
    """`edges[r]` holds along `lattice.axis(r)`, and is written in the index of that axis."""

    problem: Recurrence
    lattice: Lattice
    corner: Expr
    edges: tuple[Stencil, Stencil]
    interior: Stencil

    @cached_property
    def region(self) -> Region:
        return Region.of(self.problem)

    def edge_values(self, number: int) -> Expr:
        """The solution along an edge, past the corner."""
        return self._edge_values[number]

    @cached_property
    def _edge_values(self) -> tuple[Expr, Expr]:
        return _solve_edge(self, 0), _solve_edge(self, 1)


def quadrant_of(problem: Recurrence) -> Quadrant | None:
    """None unless the domain has one corner, and one linear rule holds on each of the four parts."""
    lattice = corner_lattice(problem)
    if lattice is None:
        return None
    x, y = lattice.coordinates
    parts = [
        ((x <= 0, y <= 0), lattice.point(0, 0)),
        ((x >= 1, y <= 0), lattice.axis(0).point),
        ((x <= 0, y >= 1), lattice.axis(1).point),
        ((x >= 1, y >= 1), None),
    ]
    stencils = []
    for relations, point in parts:
        rule = rule_on(problem, Region.of(problem).given(*relations))
        stencil = rule and stencil_of(rule, problem, point)
        if stencil is None:
            return None
        stencils.append(stencil)
    corner, first, second, interior = stencils
    if corner.weights:
        return None
    return Quadrant(problem, lattice, corner.forcing, (first, second), interior)


def stated_rules(problem: Recurrence, main: Rule) -> list[Rule]:
    """The other rules as plain values, with the recurrences of edges solved; empty if that cannot be done."""
    others = [rule for rule in problem.rules if rule != main]
    if not any(references(rule.right, problem.name) for rule in others):
        return others
    quadrant = quadrant_of(problem)
    if quadrant is None:
        return []
    lines = [edge_condition(quadrant.lattice, number) for number in (0, 1)]
    edges = (Rule((line,), S.One, quadrant.edge_values(number)) for number, line in enumerate(lines))
    return [Rule(tuple(lines), S.One, quadrant.corner), *edges]


def edge_condition(lattice: Lattice, number: int) -> Boolean:
    axis = lattice.axis(number)
    return next(Eq(index, value) for index, value in axis.point.items() if index != axis.index)


def _solve_edge(quadrant: Quadrant, number: int) -> Expr:
    from symlink.solvers import one_index

    edge, axis, problem = quadrant.edges[number], quadrant.lattice.axis(number), quadrant.problem
    beyond = Region(
        (axis.index, *problem.facts.integers), (axis.index > axis.start, *problem.facts.relations)
    )
    if not edge.weights:
        return _branch_in_force(edge.forcing, beyond)
    if set(edge.weights) != {axis.vector}:
        raise NoMethod("the rule on an edge refers to terms off that edge")
    right = edge.weights[axis.vector] * Function(problem.name)(axis.index - 1) + edge.forcing
    rules = (Rule((Eq(axis.index, axis.start),), S.One, quadrant.corner), Rule((), S.One, right))
    alone = Recurrence(problem.name, (axis.index,), (axis.index >= axis.start,), rules, problem.facts)
    return _branch_in_force(next(one_index.candidates(alone)).expression, beyond)


def _branch_in_force(expression: Expr, region: Region) -> Expr:
    """Without the cases of a Piecewise that never arise in the region."""
    if not isinstance(expression, Piecewise):
        return expression
    return Piecewise(*((value, case) for value, case in expression.args if region.where(case)))
