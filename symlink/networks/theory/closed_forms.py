"""The derivations that end in closed forms: growth by a linear kernel, and a user's master equations."""

from dataclasses import replace
from functools import partial

from sympy import Add, Eq, Expr, S, lcm_list

from symlink.engine.restatement import restate
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Recurrence, Rule
from symlink.kernel.regions.region import Region
from symlink.kernel.rules.moments import weights
from symlink.networks.equations import growth
from symlink.networks.models.model import Model
from symlink.networks.names import DEGREES, LINKS, k, t
from symlink.networks.observables.definitions import OBSERVABLES
from symlink.networks.observables.hubs import hub_observables
from symlink.networks.observables.known_network import Findings, Work
from symlink.networks.theory.recurrences import solve_in_turn
from symlink.records.steps import Step


def derive_linear(model: Model, work: Work, *, observables: bool = True) -> Findings:
    findings = Findings(steps=[growth.kernel_step(model), *growth.node_steps(model)])
    recurrences = (growth.degree_recurrence(model), growth.link_recurrence(model))
    wanted = OBSERVABLES | hub_observables(model) if observables else {}
    return solve_in_turn(model, findings, recurrences, partial(growth.link_steps, model), wanted, work)


def derive_from_equations(model: Model, work: Work, *, observables: bool = True) -> Findings:
    masters = [replace(master, facts=model.facts) for master in model.masters]
    recurrences = tuple(
        replace(each, rules=tuple(_as_a_flow(rule, each) for rule in each.rules)) for each in masters
    )
    findings = Findings()
    if model.written:
        reason = (
            "In the steady state there are ",
            t * DEGREES,
            " nodes of degree ",
            k,
            " and ",
            model.links * t * LINKS,
            " links in each cell. The leading order in the time gives the equations below.",
        )
        findings.steps.append(Step("The master equations", reason, model.written))
    findings.steps.append(restate(recurrences[0], "Steady state of the degrees"))

    def link_steps(recurrence: Recurrence) -> tuple[Step]:
        return (restate(recurrence, "Steady state of the link-space"),)

    return solve_in_turn(model, findings, recurrences, link_steps, OBSERVABLES if observables else {}, work)


def _as_a_flow(rule: Rule, problem: Recurrence) -> Rule:
    """The same rule as the method of moments reads it: in both indices, with no index in a denominator."""
    fixed = {test.lhs: test.rhs for test in rule.where if isinstance(test, Eq)}

    def general(*arguments: Expr) -> Expr:
        pairs = zip(problem.indices, arguments, strict=True)
        return problem.unknown.func(
            *(index if fixed.get(index) == place else place for index, place in pairs)
        )

    right = rule.right.replace(problem.unknown.func, general)
    try:
        parts = weights(right / rule.pivot)
    except Unproved:
        return rule
    own = [weight for term, weight in parts.items() if term.func == problem.unknown.func]
    pivot = lcm_list([weight.as_numer_denom()[1] for weight in own]) if own else S.One
    region = Region.of(problem).given(*rule.where)
    is_same = not factored(pivot / rule.pivot).has(*problem.indices)
    pivot = rule.pivot if is_same else pivot
    if not (is_same or region.positive(pivot) or region.positive(pivot := -pivot)):
        return replace(rule, right=right)
    return Rule(rule.where, pivot, Add(*(factored(weight * pivot) * term for term, weight in parts.items())))
