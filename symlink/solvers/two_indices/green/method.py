"""The Green's function method: the solution on a quadrant or a triangle as the response to its sources."""

from collections.abc import Iterator
from dataclasses import replace

from sympy import Add, Expr, Sum, rf

from symlink.forms.products import tidied_if_whole
from symlink.kernel.certificates import Certificate
from symlink.kernel.problems import Recurrence
from symlink.records.candidates import Candidate
from symlink.records.steps import Line, Step
from symlink.solvers.two_indices.green.influx import Influx, influxes
from symlink.solvers.two_indices.green.particular import without_edges, without_forcing
from symlink.solvers.two_indices.green.paths import Paths, is_conservative, paths_of
from symlink.solvers.two_indices.green.response import Response
from symlink.solvers.two_indices.lattice import at, named, stepped_back
from symlink.solvers.two_indices.quadrant import quadrant_of


def green_candidates(problem: Recurrence) -> Iterator[Candidate]:
    quadrant = quadrant_of(problem)
    if quadrant is None or not is_conservative(quadrant.lattice, quadrant.interior.weights):
        return
    for influx in influxes(quadrant):
        if (paths := paths_of(influx.lattice, influx.weights, influx.region)) is not None:
            yield _solution(problem, influx, paths)


def _solution(problem: Recurrence, influx: Influx, paths: Paths) -> Candidate:
    reason = (
        "Let the interior rule hold everywhere, with 0 outside the region. The boundary is then a source ",
        named("s", problem),
        " that is added at each of its points.",
    )
    influx = replace(
        influx, steps=(*influx.steps, Step("Find the influx", reason, _sources(problem, influx)))
    )
    reduced = without_edges(without_forcing(influx, named("P", problem)), named("Q", problem))
    steps = list(reduced.steps)
    adding = "The rule is linear, so the solution is the sum of the responses to all sources."
    if reduced is not influx:
        remains = ("Subtracting that solution leaves these sources.",)
        steps.append(Step("Find the influx that remains", remains, _sources(problem, reduced)))
        adding += " The part that was subtracted is added back."
    response = Response(problem, reduced, paths)
    formula = reduced.everywhere(_added(reduced, response.total()))
    if response.closed_by_newton:
        adding += " Newton's series sums those along an edge, as they are a polynomial multiple of h."
    steps += [
        *_path_steps(response),
        Step("Add up the sources", (adding,), (Line(problem.unknown, formula),)),
    ]
    return Candidate(formula, tuple(steps), response.hints() if formula.has(Sum) else Certificate())


def _added(influx: Influx, response: Expr) -> Expr:
    """The known part plus the response; in binomials with the known part in front, if that can be done."""
    if (
        influx.known == 0
        or influx.known.is_Add
        or not response.has(rf)
        or response.is_Add
        or response.has(Sum)
    ):
        return influx.known + response
    share = tidied_if_whole(response / influx.known, influx.region)
    return influx.known + response if share.has(rf) else influx.known * (1 + share)


def _sources(problem: Recurrence, influx: Influx) -> tuple[Line, ...]:
    source, axes = named("s", problem), [influx.lattice.axis(number) for number in (0, 1)]
    edges = (
        Line(at(source, a.point), e, (a.index > a.start,)) for a, e in zip(axes, influx.edges, strict=True)
    )
    return Line(at(source, influx.lattice.point(0, 0)), influx.corner), *edges


def _path_steps(response: Response) -> Iterator[Step]:
    problem, lattice, paths = response.problem, response.influx.lattice, response.paths
    h, v, green = (named(letter, problem) for letter in "hvG")
    if paths.factor != 1:
        back = (w * stepped_back(v, problem.indices, lattice.vector(*s)) for s, w in paths.weights.items())
        reason = (
            "The weights along a path multiply to a ratio of two values of ",
            h,
            ", whichever way the path goes. So the quotient ",
            v,
            " of the solution by it has constant coefficients in the interior.",
        )
        yield Step("Divide out a hypergeometric factor", reason, (Line(h, paths.factor), Line(v, Add(*back))))
    counted = (
        "With constant coefficients, a unit source at the corner spreads as the number of lattice paths "
        "from there. This is the Green's function, and any other source gives a shifted copy of it.",
    )
    yield Step("Count lattice paths", counted, (Line(green, response.count(*lattice.coordinates)),))
