"""A recurrence read as a corner, two edges and an interior, and the edges solved in turn."""

from dataclasses import dataclass
from functools import cached_property

from sympy import Eq, Expr, Function, Ge, Le, Piecewise, S
from sympy.logic.boolalg import Boolean

from symlink.kernel.expressions.building import built
from symlink.kernel.problems import Recurrence, Rule, references
from symlink.kernel.regions.region import Region, rule_regions
from symlink.records.candidates import NoMethod
from symlink.solvers import one_index
from symlink.solvers.two_indices.lattice import Axis, Lattice, Point, at, corner_lattice
from symlink.solvers.two_indices.stencil import Stencil, rule_on, stencil_of


@dataclass(frozen=True)
class Quadrant:
    """`edges[r]` holds along `lattice.axis(r)`, in the index of that axis; None if several rules do."""

    problem: Recurrence
    lattice: Lattice
    corner: Expr
    edges: tuple[Stencil | None, Stencil | None]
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
    """None unless the domain has one corner, and one linear rule holds off its edges."""
    lattice = corner_lattice(problem)
    if lattice is None:
        return None
    (x, y), whole = lattice.coordinates, Region.of(problem)

    def stencil_on(point: Point | None, *relations: Boolean) -> Stencil | None:
        rule = rule_on(problem, whole.given(*relations))
        return None if rule is None else stencil_of(rule, problem, point)

    on_x, on_y = (built(Le, each, S.Zero) for each in (x, y))
    past_x, past_y = (built(Ge, each, S.One) for each in (x, y))
    corner, interior = stencil_on(lattice.point(0, 0), on_x, on_y), stencil_on(None, past_x, past_y)
    if corner is None or corner.weights or interior is None:
        return None
    edges = (
        stencil_on(lattice.axis(0).point, past_x, on_y),
        stencil_on(lattice.axis(1).point, on_x, past_y),
    )
    return Quadrant(problem, lattice, corner.forcing, edges, interior)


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
    return next(built(Eq, index, value) for index, value in axis.point.items() if index != axis.index)


def _solve_edge(quadrant: Quadrant, number: int) -> Expr:
    edge, axis, problem = quadrant.edges[number], quadrant.lattice.axis(number), quadrant.problem
    beyond = Region(
        (axis.index, *problem.facts.integers), (axis.index > axis.start, *problem.facts.relations)
    )
    if edge is not None and not edge.weights:
        return _branch_in_force(edge.forcing, beyond)
    on_edge = quadrant.region.given(edge_condition(quadrant.lattice, number))
    in_force = dict.fromkeys(rule for rule, _ in rule_regions(problem, on_edge))
    rules = tuple(_along(axis, rule, problem) for rule in in_force)
    alone = Recurrence(problem.name, (axis.index,), (axis.index >= axis.start,), rules, problem.facts)
    return _branch_in_force(next(one_index.candidates(alone)).expression, beyond)


def _along(axis: Axis, rule: Rule, problem: Recurrence) -> Rule:
    """A rule as it reads on an edge, in one index."""
    right, terms = at(rule.right, axis.point), {}
    for term in references(right, problem.name):
        place = term.args[problem.indices.index(axis.index)]
        if term != at(at(problem.unknown, axis.point), {axis.index: place}):
            raise NoMethod("the rule on an edge refers to terms off that edge")
        terms[term] = Function(problem.name)(place)
    where = tuple(at(relation, axis.point) for relation in rule.where)
    return Rule(tuple(w for w in where if w is not S.true), at(rule.pivot, axis.point), right.xreplace(terms))


def _branch_in_force(expression: Expr, region: Region) -> Expr:
    """Without the cases of a Piecewise that never arise in the region."""
    if not isinstance(expression, Piecewise):
        return expression
    return Piecewise(*((value, case) for value, case in expression.args if region.where(case)))
