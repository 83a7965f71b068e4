"""The classical random graph, grown a node at a time. With no steady state, time stays in its equations."""

from collections.abc import Iterator
from dataclasses import replace

from sympy import Derivative, Eq, Expr, Function, S, Sum, Symbol, exp, integrate
from sympy.logic.boolalg import Boolean

from symlink.engine.outcomes import Outcome
from symlink.forms.terms import tidy
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.problems import Constraint, Equations, Facts, Quantity, with_values
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import insert, substitute
from symlink.kernel.rules.moments import weights
from symlink.networks.equations.event_steps import link_master_step, node_master_step
from symlink.networks.equations.event_terms import each_terms
from symlink.networks.models.catalogue import RANDOM_GRAPH
from symlink.networks.models.model import Model, alpha
from symlink.networks.names import MEAN_DEGREE, L, M, N, X, i, j, k, t
from symlink.networks.observables.known_network import Findings, Work, lacking, named
from symlink.networks.observables.uncorrelated import (
    Uncorrelated,
    add_uncorrelated,
    late_ratio,
    product_form,
)
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.report.result import Result
from symlink.solvers.ansatz.constants import fits
from symlink.solvers.ansatz.functions import functions_for, reduced_problem, reduction_step
from symlink.solvers.ansatz.residuals import shown
from symlink.solvers.attempts import first_proved

c, l = Function("c"), Function("l")
_FACTS = Facts((alpha > 0, alpha <= 1, t > 0))

(_TERMS,) = each_terms(RANDOM_GRAPH)
_NEW_LINKS = _TERMS.links
_LINK_COUNT = integrate(_NEW_LINKS, t)
_NODE_CHANGE = _TERMS.node_change.subs(N(t), t)
_LINK_CHANGE = insert(_TERMS.link_change().subs(N(t), t), X(k, t), t * c(k, t))


def derive_random_graph(model: Model, work: Work, *, observables: bool = True) -> Findings:
    """The equations are solved for all alpha and t, and only then are values put in."""
    nodes = _degree_equations()
    findings = Findings(steps=[_event_step(), node_master_step(model), _node_step(nodes)])
    in_time = {"degree_distribution": _solved(findings, nodes, _degree_candidates(nodes), work)}
    degrees = in_time["degree_distribution"].expression
    if degrees is not None and not work.wants_only("degree_distribution"):
        links = _link_equations(degrees)
        findings.steps += (link_master_step(model), _link_step(links))
        in_time["link_space"] = _solved(findings, links, _link_candidates(links, degrees), work)
    for name, result in in_time.items():
        findings.add(name, named(name, _with_settings(result, model, work)))
    if degrees is None:
        findings.add("link_space", lacking("link_space", "the degree distribution"))
    elif observables and findings.results["link_space"].expression is not None:
        add_uncorrelated(findings, _network(degrees, model), work)
    if model.values:
        findings.results |= {f"{name}_in_time": result for name, result in in_time.items()}
    return findings


def _solved(findings: Findings, problem: Equations, proposed: Iterator[Candidate], work: Work) -> Result:
    result, steps = work.settled(problem, proposed)
    findings.steps += steps
    return result


def _rate_line(
    fraction: Expr, count: Expr, size: Expr, change: Expr, where: tuple[Boolean, ...]
) -> Constraint:
    """The equation of `fraction = count/size`, whose count changes as given."""
    change = insert(change, count, size * fraction)
    parts = weights((change - size.diff(t) * fraction) / size)
    right = sum(factored(weight) * term for term, weight in parts.items())
    return Constraint(where, Derivative(fraction, t), right)


def _degree_equations() -> Equations:
    first = _rate_line(c(k, t), X(k, t), t, _NODE_CHANGE.subs(X(k - 1, t), 0), (Eq(k, 0),))
    later = _rate_line(c(k, t), X(k, t), t, _NODE_CHANGE, (k > 0,))
    start = Constraint((Eq(k, 0),), c(k, 0), S.One)
    empty = Constraint((k > 0,), c(k, 0), S.Zero)
    return Equations("c", (k,), (k >= 0,), (later, first, empty, start), _FACTS, (t,))


def _link_equations(degrees: Expr) -> Equations:
    lines = []
    for row, above in ((i > 1, L(i - 1, j, t)), (Eq(i, 1), S.Zero)):
        for column, beside in ((j > 1, L(i, j - 1, t)), (Eq(j, 1), S.Zero)):
            change = _LINK_CHANGE.xreplace({L(i - 1, j, t): above, L(i, j - 1, t): beside})
            change = insert(change, c(k, t), degrees)
            line = _rate_line(l(i, j, t), L(i, j, t), _LINK_COUNT, change, (row, column))
            source = line.right.as_independent(l, as_Add=True)[0]
            region = Region((i, j), (i >= 1, j >= 1, *_FACTS.relations))
            lines.append(replace(line, right=line.right - source + tidy(source, region)))
    return Equations("l", (i, j), (i >= 1, j >= 1), tuple(lines), _FACTS, (t,))


def _event_step() -> Step:
    reason = (
        *("Each step adds a node, which links to each of the ", Eq(N(t), t), " others with chance ", alpha),
        *(
            ". It is like any other node, so it has degree ",
            k,
            " with chance ",
            Eq(c(k, t), X(k, t) / t),
            ".",
        ),
    )
    return Step("The events", reason)


def _node_step(problem: Equations) -> Step:
    reason = ("No node lies below degree 0, and at the start there are no links.",)
    return Step("The degrees in time", reason, tuple(shown(problem, line) for line in problem.constraints))


def _link_step(problem: Equations) -> Step:
    reason = (
        *("A step adds ", _NEW_LINKS, " links, so there are ", Eq(M(t), _LINK_COUNT), " in all. With "),
        *(Eq(L(i, j, t), M(t) * l(i, j, t)), " and the degrees put in:"),
    )
    return Step("The link-space in time", reason, tuple(shown(problem, line) for line in problem.constraints))


def _degree_candidates(problem: Equations) -> Iterator[Candidate]:
    """Degree 0 obeys an equation of its own. Each link that a node gains brings one more power of t."""
    rate, q = Symbol("s"), Function("q")(k)
    for values in fits(problem, exp(rate * t), [rate], problem.constraints[1:2]):
        isolated = substitute(exp(rate * t), values)
        reason = ("Try ", exp(rate * t), " in the equation for degree 0.")
        first = Step("Nodes with no link", reason, (Line(c(0, t), isolated),))
        form = isolated * t**k * q
        simpler = reduced_problem(problem, form, q)
        for found in functions_for(simpler, q):
            formula = insert(form, q, found.expression)
            steps = (first, reduction_step(problem, form, simpler), *found.steps)
            yield Candidate(formula, (*steps, Step("Put it back", ("So:",), (Line(c(k, t), formula),))))
    raise NoMethod("no trial form met the equations of the degrees")


def _mean(degrees: Expr) -> Expr:
    return first_proved(Quantity(Sum(k * degrees, (k, 0, S.Infinity)), facts=_FACTS)).expression


def _link_candidates(problem: Equations, degrees: Expr) -> Iterator[Candidate]:
    w, mean = Symbol("w"), _mean(degrees)
    form = w * product_form(degrees, mean)
    for values in fits(problem, form, [w]):
        formula = tidy(substitute(form, values), Region.of(problem))
        reason = ("Try a link-space with no correlations. Equating coefficients in each line fixes ", w, ".")
        lines = (
            Line(problem.unknown, w * product_form(c(k, t), MEAN_DEGREE)),
            Line(MEAN_DEGREE, mean),
            Line(w, values[w]),
            Line(problem.unknown, formula),
        )
        yield Candidate(formula, (Step("The non-assortative ansatz", reason, lines),))
    raise NoMethod("no link-space without correlations meets the equations")


def _with_settings(result: Result, model: Model, work: Work) -> Outcome:
    """A solution in time as a function of the degrees alone, with the values that were set."""
    problem = result.problem
    assert problem is not None
    if result.expression is None or not model.values:
        return Outcome(replace(result, variables=problem.indices), ())
    formula = with_values(result.expression, model.values)
    stated = Quantity(formula, problem.indices, problem.domain, model.facts)
    short = tidy(formula, Region.of(stated))
    found = work.settled(stated, [Candidate(short), Candidate(formula)]).result
    if found.status == "proved" and result.status != "proved":
        found = replace(found, status=result.status, certificate=None)
    reason = found.reason or "it is the solution in time, with the values put in"
    return Outcome(replace(found, reason=reason), ())


def _network(degrees: Expr, model: Model) -> Uncorrelated:
    mean, ratio, degrees = with_values((_mean(degrees), late_ratio(degrees), degrees), model.values)
    return Uncorrelated(2 * product_form(c(k), mean), ratio, S.One, mean / 2, model.facts, weights=degrees)
