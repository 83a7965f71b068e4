"""A steady state of a decaying network, and the degrees that its infinite rows add up to."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from sympy import Add, Eq, Expr, Function, Piecewise, S, Sum, Symbol, binomial, symbols

from symlink.engine.outcomes import Outcome
from symlink.forms.products import term_from_ratio
from symlink.forms.terms import tidy
from symlink.kernel.checker import prove
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.problems import Constraint, Equations, Facts, Quantity
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import insert, substitute
from symlink.kernel.rules.moments import weights
from symlink.networks.equations.balances import general_balances, sides
from symlink.networks.equations.event_steps import events_step, link_master_step
from symlink.networks.models.model import Model
from symlink.networks.names import DEGREES, LINKS, L, M, i, j, k, t
from symlink.networks.observables.definitions import OBSERVABLES, Observable
from symlink.networks.observables.direct_sums import Explicit, add_observables, readable
from symlink.networks.observables.known_network import Findings, Solved, Work, lacking, named
from symlink.networks.observables.uncorrelated import late_ratio
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.report.result import Result
from symlink.solvers.ansatz.constants import fits
from symlink.solvers.ansatz.functions import functions_for, reduced_problem, reduction_step

A, x, n, r = symbols("A x n r")
q, ROWS = Function("q")(i, j), Function("R")(k)


@dataclass(frozen=True)
class Decaying(Explicit):
    """`links` is l(i,j)/A, with 0 between two leaves, and `rows` is the sum of its row k."""

    rows: Expr = S.Zero

    def quantity(self, definition: Expr, *indices: Symbol) -> Quantity:
        problem = super().quantity(definition, *indices)
        if indices != (i, j):
            return problem
        return replace(problem, domain=(*problem.domain, i + j > 2))

    def series(self, total: Expr, *indices: Symbol) -> Quantity:
        if total == self.total(S.One):
            return Quantity(Sum(self.rows, (k, self.lowest, S.Infinity)))
        return super().series(total, *indices)


def derive_decay(model: Model, work: Work, *, observables: bool = True) -> Findings:
    problem = steady_equations(model)
    links, steps = work.settled(problem, _candidates(problem))
    findings = Findings(steps=[events_step(model), link_master_step(model), _steady_step(problem), *steps])
    if links.expression is None:
        findings.add("degree_distribution", lacking("degree_distribution", "the link-space"))
        findings.results["link_space"] = links
        return findings
    term = substitute(links.expression, {A: S.One})
    network = Decaying(Piecewise((0, Eq(i + j, 2)), (term, True)), S.Zero, S.One, S.One, Facts())
    rows = replace(work.evaluated(network, network.row_sum(S.One), k).result, symbol=ROWS)
    network = replace(network, rows=rows.expression)
    sums = {"row_sums": rows, "Q": _binomial_series(work)}
    is_closed = all(result.status == "proved" for result in sums.values())
    degrees = (
        _degrees(network, term, sums["Q"], work) if is_closed else lacking("degree_distribution", "a row sum")
    )
    findings.add("degree_distribution", named("degree_distribution", degrees))
    why = "it is one solution among many; its total diverges, so A only sets a scale"
    findings.results["link_space"] = replace(links, reason=why)
    if observables and degrees.result.expression is not None:
        findings.results |= sums
        network = replace(network, degree_ratio=late_ratio(degrees.result.expression))
        own: dict[str, Observable] = {
            "recovered_degrees": partial(_recovered, degrees.result),
            "cumulative": _cumulative,
        }
        add_observables(findings, network, work, OBSERVABLES | own)
    return findings


def steady_equations(model: Model) -> Equations:
    """Put in L = M l, where M falls by the links that are lost. The rate and the mean degree cancel."""
    links = general_balances(model, is_steady=False)[1]
    pivot, right = sides(links)
    scale = links.down.diff(i)
    right = Add(*(factored(weight / scale) * term for term, weight in weights(right).items()))
    line = Constraint((), factored(pivot / scale) * LINKS, right)
    return Equations(LINKS.name, (i, j), (i >= 1, j >= 1, i + j > 2), (line,), Facts((A > 0,)))


def _steady_step(problem: Equations) -> Step:
    (line,) = problem.constraints
    reason = (
        *("In a steady state ", Eq(L(i, j, t), M(t) * LINKS), ", while ", M(t), " falls. At ", Eq(i + j, 2)),
        " the left side is 0: links between two leaves pile up and never settle, so they are left out.",
    )
    return Step("Steady state of the link-space", reason, (Line(line.left, line.right, problem.domain),))


def _gauge(problem: Equations) -> Expr:
    """For P(i+j) l = a(i) l(i+1,j) + b(j) l(i,j+1), the product of the P over the products of a and of b."""
    (line,), region = problem.constraints, Region.of(problem)
    steps = weights(line.right)
    pivot = cancelled(substitute(line.left / LINKS, {j: n - i}))
    start = region.bounds(i + j)[0]
    above = substitute(term_from_ratio(pivot, n, start, Region((n,), (n >= start,))), {n: i + j})
    down, across = steps[LINKS.func(i + 1, j)], steps[LINKS.func(i, j + 1)]
    return above / (term_from_ratio(down, i, 1, region) * term_from_ratio(across, j, 1, region))


def _candidates(problem: Equations) -> Iterator[Candidate]:
    form = q * _gauge(problem)
    simpler = reduced_problem(problem, form, q)
    family = next(functions_for(replace(simpler, facts=Facts()), q), None)
    symmetric = A * x ** (i + j)
    for values in fits(replace(simpler, name=q.name), symmetric, [A, x]) if family else ():
        assert family is not None
        prove(replace(problem, facts=Facts((x > 0, x < 1))), insert(form, q, family.expression))
        formula = insert(form, q, substitute(symmetric, values))
        many = (
            "Each of these gives a solution for any ",
            x,
            " between 0 and 1, as is proved, and so does any sum of them.",
        )
        choice = ("A link-space is symmetric. Equating coefficients in ", symmetric, " picks one solution:")
        steps = (
            reduction_step(problem, form, simpler),
            Step("Many solutions", many, (Line(q, family.expression),)),
            Step("A symmetric solution", choice, (Line(x, values[x]), Line(LINKS, formula, problem.domain))),
        )
        yield Candidate(formula, steps)
    raise NoMethod("no exponential solves the reduced equation")


def _binomial_series(work: Work) -> Result:
    series = Sum(binomial(n + r, r) / 2 ** (n + r), (r, 0, S.Infinity))
    return replace(work.settled(Quantity(series, (n,), (n >= 0,))).result, symbol=Function("Q")(n))


def _row_steps(network: Decaying, term: Expr, Q: Result) -> tuple[Step, Step]:
    assert isinstance(Q.problem, Quantity)
    first = tidy(substitute(term, {i: S.One, j: r + 1}), Region((r,), (r >= 1,)))
    mercator = Line(ROWS.func(1), Sum(first, (r, 1, S.Infinity)))
    share = substitute(term, {i: k, j: r + 1}) / substitute(Q.problem.expression.function, {n: k - 2})
    share = tidy(share, Region((k, r), (k >= 2, r >= 0)))
    later = readable(network.rows, Region((k,), (k >= 2,)))
    return (
        Step(
            "The first row",
            (
                "Let ",
                A * ROWS,
                " be the sum of row ",
                k,
                ". For row 1 this is the Mercator series of a logarithm.",
            ),
            (mercator, Line(ROWS.func(1), substitute(network.rows, {k: S.One}))),
        ),
        Step(
            "The other rows",
            ("Each is a multiple of a negative binomial series, whose value is the same for every row.",),
            (
                Line(Q.symbol, Q.problem.expression),
                Line(Q.symbol, Q.expression, Q.conditions),
                Line(ROWS, share * Function("Q")(k - 2), (k >= 2,)),
                Line(ROWS, later, (k >= 2,)),
            ),
        ),
    )


def _degrees(network: Decaying, term: Expr, Q: Result, work: Work) -> Outcome:
    total = Sum(substitute(network.rows / k, {k: n}), (n, 1, S.Infinity))
    result = work.evaluated(network, network.rows / (k * total), k).result
    steps = _row_steps(network, term, Q)
    if result.status != "proved":
        return Outcome(result, steps)
    nodes = readable(substitute(network.rows / result.expression, {k: S.One}), Region())
    reason = (
        *("Row ", k, " holds ", k, " link ends for each node of that degree. The degrees must sum to 1, "),
        *("which ties ", A, " to the number ", Symbol("N") / Symbol("M"), " of nodes for each link."),
    )
    shares = Sum(ROWS.func(n) / n, (n, 1, S.Infinity))
    lines = (
        Line(DEGREES, ROWS / (k * shares)),
        Line(shares, nodes),
        Line(A, readable(Symbol("N") / (Symbol("M") * nodes), Region())),
    )
    return Outcome(result, (*steps, Step("Normalise the degrees", reason, lines)))


def _recovered(degrees: Result, network: Solved, work: Work) -> Outcome:
    return Outcome(replace(degrees, reason="here the degrees are defined by the row sums"), ())


def _cumulative(network: Solved, work: Work) -> Outcome:
    diverging = work.diverging(network, network.total(S.One))
    if diverging is None:
        return lacking("cumulative", "the total")
    reason = "the total diverges, and this leaves out only a few rows and columns, each with a finite sum"
    return Outcome(replace(diverging.result, reason=reason), ())
