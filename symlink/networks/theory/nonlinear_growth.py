"""The derivation for a growing network whose kernel is not linear."""

from contextlib import suppress
from dataclasses import replace

from sympy import Expr, Float, Limit, Rational, S, Sum

from symlink import oracle
from symlink.deadline import OutOfTime
from symlink.engine.outcomes import Outcome, agreement_step, late
from symlink.errors import InputError
from symlink.kernel.problems import Quantity, Recurrence, with_values
from symlink.networks.equations.balances import recurrences
from symlink.networks.equations.event_steps import (
    events_step,
    link_master_step,
    node_master_step,
    steady_step,
)
from symlink.networks.equations.steady_state import NotSteady
from symlink.networks.floating.mean_weight import MeanWeight, NoRoot, mean_weight_of
from symlink.networks.floating.rounding import rounded
from symlink.networks.models.kernels import is_superlinear
from symlink.networks.models.model import Model
from symlink.networks.names import DEGREES, LINKS, MEAN_WEIGHT, k, unsolved
from symlink.networks.observables.known_network import Findings, Work
from symlink.oracle.failure import Unable, Undefined
from symlink.records.results import Agreement
from symlink.records.steps import Line, Step
from symlink.report.result import Result

SUPERLINEAR = (
    "the weight is superlinear, so its mean grows without bound and a few nodes take nearly all links"
)


def derive_nonlinear(model: Model, work: Work, *, observables: bool = True) -> Findings:
    nodes, links = recurrences(model)
    findings = Findings(steps=[events_step(model), node_master_step(model), steady_step(nodes)])
    if grows_too_fast(model.weight, model, work):
        words = ("Whatever ", MEAN_WEIGHT, " is, the equations then give more links than the network has.")
        rise = Line(Limit(model.weight / k, k, S.Infinity), S.Infinity)
        findings.steps.append(Step("No steady state", words, (rise,)))
        return _unsolved(findings, str(NotSteady(SUPERLINEAR)), "degree_distribution", "link_space")
    general = findings.add("degree_distribution", work.settled(nodes))
    findings.steps += (_consistency_step(model), link_master_step(model), steady_step(links))
    if model.free:
        reason = (
            f"it holds if a steady state exists, with the mean weight {MEAN_WEIGHT} that the steps define"
        )
        findings.results["degree_distribution"] = replace(general, reason=general.reason or reason)
        return _unsolved(
            findings, f"it is found numerically, so set {model.free[0]}", "mean_weight", "link_space"
        )
    try:
        work.budget.run(lambda: _add_numbers(model, findings, nodes, work, observables))
    except (OutOfTime, NoRoot, Unable, Undefined) as failure:
        reason = (
            late(work.budget)
            if isinstance(failure, OutOfTime)
            else "no self-consistent mean weight was found"
        )
        return _unsolved(findings, reason, *({"mean_weight", "link_space"} - findings.results.keys()))
    return findings


def _unsolved(findings: Findings, reason: str, *names: str) -> Findings:
    for name in sorted(names):
        findings.add(name, Outcome(unsolved(name, reason), ()))
    return findings


def grows_too_fast(weight: Expr, model: Model, work: Work) -> bool:
    with suppress(OutOfTime):
        return bool(work.budget.run(lambda: is_superlinear(weight, model.facts), 0.2))
    return False


def _consistency_step(model: Model) -> Step:
    reason = (
        "The formula holds for every positive ",
        MEAN_WEIGHT,
        ". Only one of them is the mean weight that it implies:",
    )
    return Step(
        "Self-consistency",
        reason,
        (Line(MEAN_WEIGHT, Sum(model.weight * DEGREES, (k, model.links, S.Infinity))),),
    )


def _add_numbers(model: Model, findings: Findings, nodes: Recurrence, work: Work, observables: bool) -> None:
    mean = mean_weight_of(model, work.digits)
    agreement = _confirmed(model, nodes, mean, work.digits)
    found = Line(MEAN_WEIGHT, Float(mean.value, min(work.digits, mean.digits)), relation="≈")
    reason = (
        f"The sum is taken term by term up to degree {mean.cut_off}. Past that, straight lines below and "
        f"above the weight bound it, which fixes the root to within {mean.error!s}."
    )
    findings.steps.append(Step("The mean weight", (reason,), (found,)))
    general = findings.results["degree_distribution"]
    formula = None if general.expression is None else general.expression.subs(MEAN_WEIGHT, mean.value)
    degrees, degree_errors = _values(Quantity(DEGREES, (k,), nodes.domain, given=(nodes,)), mean, work.digits)
    why = f"the formula is {general.status} for any mean weight, and that weight is found numerically"
    first = Result(
        "approximation", DEGREES, formula, (k,), nodes.domain, degrees, errors=degree_errors, reason=why
    )
    weight = Result(
        "approximation", MEAN_WEIGHT, value=mean.value, error=mean.error, reason="the sum is truncated"
    )
    if agreement is not None:
        findings.steps.append(agreement_step(agreement))
        first = replace(first, status="checked", numeric=agreement, errors={})
        weight = Result("checked", MEAN_WEIGHT, found.right, value=mean.value, numeric=agreement)
    links = recurrences(model)[1]
    values, errors = _values(
        Quantity(LINKS, links.indices, links.domain, given=(nodes, links)), mean, work.digits
    )
    why = "there is no closed form: these values iterate the equations, with a numerical mean weight"
    second = Result(
        "approximation", LINKS, None, links.indices, links.domain, values, errors=errors, reason=why
    )
    findings.results |= {"degree_distribution": first, "link_space": second, "mean_weight": weight}
    if observables and not model.directed:
        findings.results |= _observables(model, work.digits)


def _observables(model: Model, digits: int) -> dict[str, Result]:
    from symlink.networks.floating.rates import estimator_of

    try:
        return estimator_of(model, digits).observables()
    except (InputError, NotSteady) as failure:
        return {name: unsolved(name, str(failure).rstrip(".")) for name in ("knn", "beta", "assortativity")}


def _confirmed(model: Model, nodes: Recurrence, mean: MeanWeight, digits: int) -> Agreement | None:
    """The oracle's own mean of the weight, if it is the root to all the digits."""
    if mean.error > mean.value / 10**digits:
        return None
    root = Rational(mean.value)
    total = Sum(model.weight * DEGREES, (k, model.links, max(mean.cut_off, 40 * digits)))
    try:
        implied = oracle.first_values(
            Quantity(total, given=(with_values(nodes, {MEAN_WEIGHT: root}),)), digits=digits + 5
        )
    except Unable:
        return None
    return Agreement(digits, 1) if abs(Rational(implied[()]) - root) < root / 10**digits else None


def _values(
    problem: Quantity, mean: MeanWeight, digits: int
) -> tuple[dict[tuple[int, ...], Expr], dict[tuple[int, ...], Expr]]:
    """The first values at the root, and how far an error in the root, or rounding, can move them."""
    root, shifted = (
        oracle.first_values(with_values(problem, {MEAN_WEIGHT: Rational(mu)}), digits=digits + 10)
        for mu in (mean.value, Rational(mean.value) + 3 * Rational(mean.error))
    )
    pairs = {at: rounded(value, abs(value - shifted[at]), digits) for at, value in root.items()}
    return {at: pair[0] for at, pair in pairs.items()}, {at: pair[1] for at, pair in pairs.items()}
