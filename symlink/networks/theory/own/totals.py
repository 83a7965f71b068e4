"""The totals that a user's master equations imply: of a count, and of the sizes that its rates refer to."""

from contextlib import suppress
from dataclasses import replace

from sympy import Add, Eq, Expr, Matrix, Ne, S, Sum, Symbol, lcm_list, solve

from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Facts, Quantity, Recurrence, Rule
from symlink.kernel.regions.region import Region, rule_regions
from symlink.kernel.regions.scopes import insert, substitute
from symlink.kernel.rules.moments import weights
from symlink.networks.equations.steady_state import FAST, NotSteady
from symlink.networks.models.kernels import value_at
from symlink.networks.names import k
from symlink.records.candidates import NoMethod
from symlink.records.steps import Line
from symlink.solvers import moments
from symlink.solvers.attempts import first_proved

EDGE = 12  # degrees within which the special lines of a model are looked for


def corner_of(recurrence: Recurrence, region: Region) -> dict[Expr, Expr]:
    """The least value of each index in a region; empty if one has none."""
    starts = {bound.gts: bound.lts for bound in recurrence.domain if bound.rel_op in (">=", "<=")}
    offsets = {index: region.bounds(index - starts.get(index, 0))[0] for index in recurrence.indices}
    return {} if None in offsets.values() else {x: starts.get(x, 0) + offset for x, offset in offsets.items()}


def balance_of_nodes(recurrence: Recurrence, margins: dict[Rule, Expr]) -> Expr | None:
    """The total, by adding up the equations: births over the net rate of loss, if that is one for all.

    No rate may grow faster than k, so that nothing is lost at infinite degree.
    """
    start = corner_of(recurrence, Region.of(recurrence)).get(k)
    if start is None or len(recurrence.domain) > 1:
        return None
    lines = []
    for place in (*(Eq(k, start + step) for step in range(2 * EDGE)), k >= start + EDGE):
        rules = {rule for rule, _ in rule_regions(recurrence, Region.of(recurrence).given(place))}
        if len(rules) != 1:
            return None
        (rule,) = rules
        lines.append(margins[rule] * (recurrence.unknown - rule.right / rule.pivot))
    try:
        late = weights(lines.pop())
        early = weights(Add(*(value_at(line, start + step) for step, line in enumerate(lines))))
    except Unproved:
        return None
    own = recurrence.unknown.func
    if any(term != 1 and term.func != own for term in early) or not all(
        term.func == own and k - term.args[0] in range(EDGE) for term in late
    ):
        return None
    losses = {cancelled(Add(*(substitute(w, {k: 2 * k - term.args[0]}) for term, w in late.items())))}
    losses |= {cancelled(early.get(recurrence.unknown.func(start + step), S.Zero)) for step in range(EDGE)}
    loss = losses.pop()
    if losses or loss.has(k, FAST) or not Region.of_facts(recurrence.facts).positive(loss):
        return None
    return factored(-early.get(S.One, S.Zero) / loss)


def closed_form(recurrence: Recurrence, given: tuple[Recurrence, ...]) -> Expr:
    for number, earlier in enumerate(given):
        formula = closed_form(earlier, given[:number])
        rules = (
            replace(rule, right=insert(rule.right, earlier.unknown, formula)) for rule in recurrence.rules
        )
        recurrence = replace(recurrence, rules=tuple(rules))
    return first_proved(recurrence).expression


def as_a_flow(recurrence: Recurrence) -> Recurrence:
    """The same rules as the method of moments reads them: in both indices, with no index in a denominator."""
    return replace(recurrence, rules=tuple(_as_a_flow(rule, recurrence) for rule in recurrence.rules))


def _as_a_flow(rule: Rule, problem: Recurrence) -> Rule:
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


def total_of(recurrence: Recurrence, given: tuple[Recurrence, ...]) -> Expr:
    """By the method of moments, or else by summing the closed form."""
    region, facts = Region.of(recurrence), recurrence.facts
    limits = [
        (x, start, region.bounds(x)[1] or S.Infinity) for x, start in corner_of(recurrence, region).items()
    ]
    ways = (
        lambda: Quantity(
            Sum(recurrence.unknown, *limits[::-1]),
            facts=facts,
            given=tuple(map(as_a_flow, (*given, recurrence))),
        ),
        lambda: Quantity(Sum(closed_form(recurrence, given), *limits[::-1]), facts=facts),
    )
    for problem in ways if limits else ():
        with suppress(NoMethod, Unproved):
            found = first_proved(problem())
            if all(isinstance(need, Ne) or region.implies(need) for need in found.conditions):
                return found.expression
    reason = f"the total of {recurrence.unknown} was not found, so it may not be a distribution"
    raise NotSteady(reason, certain=False)


def settled_sizes(
    sizes: tuple[Line, ...], counts: tuple[Recurrence, ...], known: Facts
) -> dict[Symbol, Expr]:
    """The one positive solution of the equations of the sizes that attracts, with convergent sums."""
    if not sizes:
        return {}
    symbols = [size.left for size in sizes]
    facts = known.given(*(symbol > 0 for symbol in symbols))
    counts = tuple(replace(each, facts=facts) for each in counts)
    region, gaps = Region.of_facts(known), []
    needs: list[Expr] = []
    try:
        for size in sizes:
            problem = Quantity(size.right, facts=facts, given=counts)
            needs += moments.convergence_conditions(problem)
            gaps.append(cancelled(moments.reduced(problem)[0] - size.left))
        if any(gap.has(Sum) for gap in gaps):
            raise NoMethod("a sum is left")
    except (NoMethod, Unproved):
        reason = (
            "a sum over the counts was not found; give that size its own equation, or use a kernel or events"
        )
        raise NotSteady(reason, certain=False) from None
    slopes = Matrix(gaps).jacobian(symbols)
    found = [
        root
        for root in solve(gaps, symbols, dict=True)
        if len(root) == len(symbols)
        and all(region.positive(value) for value in root.values())
        and all(region.implies(substitute(need, root)) for need in needs)
        and all(region.positive(factored(-rate)) for rate in slopes.xreplace(root).eigenvals())
    ]
    if len(found) != 1:
        reason = "the sizes were not shown to settle on one positive rate of growth that attracts"
        raise NotSteady(reason, certain=False)
    return found[0]
