"""The boundary of a quadrant as sources.

Take u to be 0 outside the quadrant and apply the interior rule everywhere. What the rule then fails to
account for on the corner and the edges is the *influx* there.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from sympy import Add, Expr, Ge, Le, Piecewise, S
from sympy.logic.boolalg import Boolean

from symlink.forms.products import tidied_if_whole
from symlink.forms.terms import tidy
from symlink.kernel.expressions.arithmetic import minus, times
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.regions.region import Region
from symlink.records.steps import Line, Step
from symlink.solvers.two_indices.lattice import Lattice, Vector, at, stepped_back
from symlink.solvers.two_indices.quadrant import Quadrant, edge_condition
from symlink.solvers.two_indices.stencil import Stencil


@dataclass(frozen=True)
class Influx:
    """`u = known + w` on the quadrant of `lattice`, where w is driven by the three kinds of source.

    `outside` holds the values of u on the parts of the domain that this quadrant leaves out.
    """

    lattice: Lattice
    region: Region
    weights: dict[Vector, Expr]
    corner: Expr
    edges: tuple[Expr, ...]
    interior: Expr
    known: Expr = S.Zero
    outside: tuple[tuple[Expr, Boolean], ...] = ()
    steps: tuple[Step, ...] = ()

    def edge_region(self, number: int) -> Region:
        along, off = self.lattice.coordinates[number], self.lattice.coordinates[1 - number]
        return self.region.given(built(Ge, along, S.One), built(Le, off, S.Zero))

    def influx_of(self, values: Expr, number: int) -> Expr:
        """The influx on an edge that would give rise to `values`."""
        axis = self.lattice.axis(number)
        before = stepped_back(values, self.lattice.indices, axis.vector)
        return at(minus(values, times(self.weights.get(axis.vector, 0), before)), axis.point)

    def without(self, particular: Expr, step: Step) -> Influx:
        """What remains once a solution of the interior rule has been taken out."""
        edges = (minus(self.edges[r], self.influx_of(particular, r)) for r in (0, 1))
        return replace(
            self,
            corner=tidy(self.corner - at(particular, self.lattice.point(0, 0)), self.region),
            edges=tuple(tidy(edge, self.edge_region(r)) for r, edge in enumerate(edges)),
            interior=S.Zero,
            known=self.known + particular,
            steps=(*self.steps, step),
        )

    def everywhere(self, formula: Expr) -> Expr:
        return Piecewise(*self.outside, (formula, True)) if self.outside else formula


def influxes(quadrant: Quadrant) -> Iterator[Influx]:
    """The problem as sources: on its own edges if the interior rule extends there, then one step inside."""
    if (whole := _on_the_edges(quadrant)) is not None:
        yield whole
    yield _inside_the_edges(quadrant)


def _on_the_edges(quadrant: Quadrant) -> Influx | None:
    lattice, interior = quadrant.lattice, quadrant.interior
    edges, solved = [], []
    for number, edge in enumerate(quadrant.edges):
        axis = lattice.axis(number)
        weight = at(interior.weights.get(axis.vector, S.Zero), axis.point)
        first = at(weight, {axis.index: axis.start + 1})
        if axis.vector in interior.weights and (not is_finite(first) or cancelled(first) == 0):
            return None
        if edge is not None and _is_interior_rule(edge, axis.vector, weight):
            edges.append(edge.forcing)
            continue
        values = quadrant.edge_values(number)
        mismatch = at(values, {axis.index: axis.start}) - quadrant.corner
        if weight != 0 and not (is_finite(mismatch) and tidy(mismatch.doit(), quadrant.region) == 0):
            return None
        edges.append(values - weight * at(values, {axis.index: axis.index - 1}))
        solved.append(number)
    influx = Influx(lattice, quadrant.region, interior.weights, quadrant.corner, (), interior.forcing)
    tidied = tuple(tidied_if_whole(edge, influx.edge_region(r)) for r, edge in enumerate(edges))
    return replace(influx, edges=tidied, steps=_edge_steps(quadrant, solved))


def _is_interior_rule(edge: Stencil, step: Vector, weight: Expr) -> bool:
    return set(edge.weights) <= {step} and cancelled(minus(edge.weights.get(step, 0), weight)) == 0


def _inside_the_edges(quadrant: Quadrant) -> Influx:
    lattice, interior = quadrant.lattice, quadrant.interior
    inner, (x, y) = lattice.moved_to(1, 1), lattice.coordinates

    def boundary_value(step: Vector, number: int | None) -> Expr:
        """u one step back from the inner corner, or from inner edge `number`; 0 unless that is an edge."""
        point = inner.point(0, 0) if number is None else inner.axis(number).point
        back = {index: value - length for (index, value), length in zip(point.items(), step, strict=True)}
        on_edges = [r for r in (0, 1) if at((y, x)[r], back) == 0]
        if len(on_edges) == 2:
            return quadrant.corner
        return Add(*(at(quadrant.edge_values(r), back) for r in on_edges))

    def source(number: int | None) -> Expr:
        point = inner.point(0, 0) if number is None else inner.axis(number).point
        carried = (at(w, point) * boundary_value(step, number) for step, w in interior.weights.items())
        return Add(at(interior.forcing, point), *carried)

    region = quadrant.region.given(x >= 1, y >= 1)
    corner = tidy(source(None), region)
    influx = Influx(inner, region, interior.weights, corner, (), interior.forcing)
    edges = tuple(tidy(source(r), influx.edge_region(r)) for r in (0, 1))
    return replace(influx, edges=edges, outside=_edge_cases(quadrant), steps=_edge_steps(quadrant, [0, 1]))


def _edge_cases(quadrant: Quadrant) -> tuple[tuple[Expr, Boolean], ...]:
    """The corner and the edges as cases; an edge whose formula also fits the corner stands for it."""
    cases = [(quadrant.edge_values(r), edge_condition(quadrant.lattice, r)) for r in (0, 1)]
    for order in (cases, cases[::-1]):
        if at(order[0][0], quadrant.lattice.point(0, 0)) == quadrant.corner:
            return tuple(order)
    return ((quadrant.corner, cases[0][1] & cases[1][1]), *cases)


def _edge_steps(quadrant: Quadrant, numbers: list[int]) -> tuple[Step, ...]:
    axes = {r: quadrant.lattice.axis(r) for r in numbers if (e := quadrant.edges[r]) is None or e.weights}
    lines = tuple(
        Line(at(quadrant.problem.unknown, axis.point), quadrant.edge_values(r), (axis.index > axis.start,))
        for r, axis in axes.items()
    )
    reason = ("The rule on an edge is a recurrence in one index, which starts from the corner.",)
    return (Step("Solve the edges", reason, lines),) if lines else ()
