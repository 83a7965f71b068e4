"""From the steady-state recurrences of c(k) and l(i,j) to their closed forms and the observables."""

from collections.abc import Callable
from dataclasses import replace

from sympy import Expr, S

from symlink.algebra.hypergeometric import term_ratio
from symlink.kernel.certificates import Certificate, Lemma
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Recurrence
from symlink.kernel.quantities import explicit
from symlink.kernel.regions.region import Region
from symlink.kernel.rules.moments import Moments
from symlink.networks.models.model import Model
from symlink.networks.names import DEGREES, k
from symlink.networks.observables.definitions import OBSERVABLES, Observable, observe
from symlink.networks.observables.known_network import Findings, Solved, Work, lacking
from symlink.records.steps import Step
from symlink.report.result import Result


def solve_in_turn(
    model: Model,
    findings: Findings,
    recurrences: tuple[Recurrence, ...],
    link_steps: Callable[[Recurrence], tuple[Step, ...]],
    observables: dict[str, Observable],
    work: Work,
) -> Findings:
    """`recurrences` holds that of c, and perhaps that of l. `link_steps` introduces the second."""
    if work.wants_only("degree_distribution", "tail_exponent"):
        recurrences = recurrences[:1]
    degrees = findings.add("degree_distribution", work.settled(recurrences[0]))
    if degrees.expression is None:
        if len(recurrences) > 1:
            findings.add("link_space", lacking("link_space", "the degree distribution"))
        return findings
    lemmas = [lemma_of(degrees)]
    ratio = _degree_ratio(recurrences[0], degrees.expression)
    network = Solved(S.Zero, ratio, _lowest(recurrences[-1]), model.links, model.facts, model.directed)
    if len(recurrences) > 1:
        findings.steps += link_steps(explicit(recurrences[1], lemmas))
        links = findings.add("link_space", work.settled(explicit(recurrences[1], lemmas)))
        if links.expression is not None:
            network = replace(
                network, links=links.expression, given=recurrences, lemmas=(*lemmas, lemma_of(links))
            )
    if network.given and not _has_moments(network):
        network = replace(network, given=(), lemmas=())
    if network.links == 0 or not network.lowest.free_symbols <= set(model.facts.integers):
        observables = {name: OBSERVABLES[name] for name in observables.keys() & {"tail_exponent"}}
    for name, outcome in observe(network, work, observables):
        findings.add(name, outcome)
    return findings


def lemma_of(result: Result) -> Lemma:
    return Lemma(result.symbol, result.expression, result.certificate or Certificate())


def _lowest(recurrence: Recurrence) -> Expr:
    """Where the indices start; the index itself, if they do not all start at one place."""
    starts = {
        bound.lts
        for bound in recurrence.domain
        if bound.rel_op in (">=", "<=") and bound.gts in recurrence.indices
    }
    is_quadrant = len(starts) == 1 and len(recurrence.domain) == len(recurrence.indices)
    return starts.pop() if is_quadrant else recurrence.indices[0]


def _degree_ratio(recurrence: Recurrence, degrees: Expr) -> Expr:
    """c(k)/c(k-1) at large k: from the last rule if that is of first order, and else from the closed form."""
    rule, before = recurrence.rules[-1], DEGREES.subs(k, k - 1)
    ratio = factored(rule.right / (rule.pivot * before))
    is_last = all(
        Region.of(recurrence).given(k > 10**9 + _lowest(recurrence)).implies(test) for test in rule.where
    )
    if is_last and not ratio.has(DEGREES.func):
        return ratio
    forward = term_ratio(degrees, k)
    return degrees / degrees.subs(k, k - 1) if forward is None else forward.subs(k, k - 1)


def _has_moments(network: Solved) -> bool:
    problem = network.quantity(network.total(S.One))
    try:
        Moments(problem).in_moments(problem.expression, Region.of(problem))
    except Unproved:
        return False
    return True
