"""Whether a user's master equations have a steady state: one that attracts, is not negative, and has a total.

Each count follows from earlier ones, so the state attracts if each count, left to itself, falls behind the
time. The numbers of nodes and of links are the totals of the counts.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from sympy import Add, Eq, Expr, S, Symbol
from sympy.logic.boolalg import Boolean

from symlink import oracle
from symlink.kernel.expressions.polynomials import cancelled, factored, factors_of
from symlink.kernel.failure import Unproved
from symlink.kernel.identity import is_zero
from symlink.kernel.problems import Facts, Quantity, Recurrence, Rule, references, with_values
from symlink.kernel.regions.region import Region, positivity, rule_regions
from symlink.kernel.regions.scopes import substitute
from symlink.kernel.rules.moments import weights
from symlink.networks.equations.steady_state import FAST, MARK, NODES, NotSteady
from symlink.networks.models.kernels import is_superlinear
from symlink.networks.models.model import Model
from symlink.networks.names import DEGREES, LINKS, k
from symlink.networks.theory.own.totals import (
    EDGE,
    balance_of_nodes,
    closed_form,
    corner_of,
    settled_sizes,
    total_of,
)
from symlink.oracle.failure import Unable, Undefined
from symlink.records.candidates import NoMethod


class Steady(NamedTuple):
    """The recurrences of some fractions, whose counts add up to `growth` t; None if they are not counts."""

    recurrences: tuple[Recurrence, ...]
    growth: Expr | None
    sizes: dict[Symbol, Expr]

    @property
    def facts(self) -> Facts:
        return self.recurrences[-1].facts


def steady_degrees(model: Model) -> Steady:
    masters = [
        replace(each, facts=model.facts) for each in model.masters.recurrences if len(each.indices) == 1
    ]
    sizes = settled_sizes(model.masters.sizes, with_values(tuple(masters), {MARK: S.Zero}), model.facts)
    return _steady(with_values(tuple(masters), sizes), S.One, (), model, sizes)


def steady_links(model: Model, degrees: Steady) -> Steady:
    master = with_values(model.masters.recurrences[-1], {NODES: degrees.growth or S.One, **degrees.sizes})
    whole = S(1 if model.directed else 2)
    return _steady((replace(master, facts=degrees.facts),), whole, degrees.recurrences, model, degrees.sizes)


def _steady(
    masters: tuple[Recurrence, ...],
    whole: Expr,
    given: tuple[Recurrence, ...],
    model: Model,
    sizes: dict[Symbol, Expr],
) -> Steady:
    total, known, facts = S.Zero, given, masters[0].facts
    for marked in masters:
        recurrence, part = _confirmed(replace(marked, facts=facts), known)
        facts, total = recurrence.facts, total + part
        known = tuple(replace(each, facts=facts) for each in (*known, recurrence))
    own, name = known[len(given) :], LINKS if given else DEGREES
    are_counts = all(_is_in_time(each) and each.name not in model.masters.fractions for each in masters)
    if total == 0 and are_counts:
        raise NotSteady(f"no count grows in step with the time, so {name} would be 0 everywhere")
    if total.is_infinite or not (are_counts or is_zero(total - whole, Region.of_facts(facts))):
        raise NotSteady(f"{name} sums to {total}, not {whole}", certain=not total.free_symbols)
    growth = factored(total / whole) if are_counts else None
    return Steady(tuple(_scaled(each, growth or S.One, own) for each in own), growth, sizes)


def _is_in_time(marked: Recurrence) -> bool:
    return any(rule.right.has(MARK) for rule in marked.rules)


def _confirmed(marked: Recurrence, given: tuple[Recurrence, ...]) -> tuple[Recurrence, Expr]:
    """The recurrence of one count, with the facts that it needs, and its total."""
    margins = {with_values(rule, {MARK: S.Zero}): _margin(rule) for rule in marked.rules}
    recurrence = with_values(marked, {MARK: S.Zero})
    for rule, region in rule_regions(recurrence) if _is_in_time(marked) else ():
        recurrence = _attracting(recurrence, margins[rule].subs(FAST, 1), region)
    recurrence = _not_negative(recurrence, given)
    is_tame = all(is_superlinear(rate, recurrence.facts) is False for rate in _rates(recurrence, margins))
    if _is_in_time(marked) and not is_tame:
        reason = "the rates are not shown to grow at most as k, so nodes may run off to infinite degree"
        raise NotSteady(reason, certain=False)
    total = balance_of_nodes(recurrence, margins) if is_tame and len(recurrence.indices) == 1 else None
    return recurrence, total_of(recurrence, given) if total is None else total


def _margin(rule: Rule) -> Expr:
    """By how much a count falls behind; for a line that is steady already, its own coefficient."""
    return factored(rule.right.diff(MARK) / rule.pivot) if rule.right.has(MARK) else rule.pivot


def _attracting(recurrence: Recurrence, margin: Expr, region: Region) -> Recurrence:
    needs = sign_conditions(margin, recurrence, region.given(*recurrence.facts.relations), strict=True)
    if needs is not None:
        return replace(recurrence, facts=recurrence.facts.given(*needs))
    corner = corner_of(recurrence, region)
    for step in range(EDGE) if corner else ():
        point = {index: place + step for index, place in corner.items()}
        is_inside = not region.given(*(Eq(index, place) for index, place in point.items())).is_empty()
        if is_inside and region.nonnegative(-substitute(margin, point)):
            place = substitute(recurrence.unknown, point)
            raise NotSteady(f"it does not attract, as a disturbance of {place} does not die out")
    raise NotSteady(f"the steady state attracts only if {margin} > 0, which was not shown", certain=False)


def _not_negative(recurrence: Recurrence, given: tuple[Recurrence, ...]) -> Recurrence:
    """By induction if no coefficient is negative, and else from the closed form."""
    with suppress(Unable, Undefined):
        stated = Quantity(
            recurrence.unknown, recurrence.indices, recurrence.domain, given=(*given, recurrence)
        )
        for point, value in oracle.first_values(stated, digits=15).items():
            if value < 0:
                raise NotSteady(f"{recurrence.unknown.func(*point)} would be negative")
    signed = recurrence
    with suppress(Unproved):
        for rule, region in rule_regions(recurrence):
            for weight in weights(rule.right / rule.pivot).values():
                needs = sign_conditions(weight, signed, region.given(*signed.facts.relations), strict=False)
                if needs is None:
                    raise Unproved("a coefficient may be negative")
                signed = replace(signed, facts=signed.facts.given(*needs))
        return signed
    with suppress(NoMethod):
        if Region.of(recurrence).nonnegative(closed_form(recurrence, given)):
            return recurrence
    raise NotSteady(
        f"{recurrence.unknown} could not be shown to stay at or above 0; assume the signs of any parameters",
        certain=False,
    )


def sign_conditions(
    value: Expr, recurrence: Recurrence, region: Region, *, strict: bool
) -> list[Boolean] | None:
    """Conditions on the parameters that give a value its sign, if one factor, a linear one, is in doubt."""
    if (region.positive if strict else region.nonnegative)(value):
        return []
    constant, factors = factors_of(value)
    rest, corner = S(constant), corner_of(recurrence, region)
    for factor, times in factors:
        rest *= 1 if region.positive(factor) else (-1 if region.positive(-factor) else factor) ** times
    slopes = [rest.diff(x) for x in recurrence.indices if not region.implies(Eq(x, corner.get(x, x + 1)))]
    if not corner or any(slope.has(*recurrence.indices) for slope in slopes):
        return None
    needs = []
    for part, is_strict in ((substitute(rest, corner), strict), *((slope, False) for slope in slopes)):
        if not (region.positive if is_strict else region.nonnegative)(part):
            need = positivity(cancelled(part), sorted(part.free_symbols, key=str), cancelled)
            if need is S.false or region.positive(-part):
                return None
            needs.append(need if is_strict or need is S.true else need.weak)
    return None if region.given(*needs).is_empty() else needs


def _rates(recurrence: Recurrence, margins: dict[Rule, Expr]) -> Iterator[Expr]:
    """The rates at which each count feeds later ones, along the diagonal."""
    diagonal = dict.fromkeys(recurrence.indices, k)
    for rule, margin in margins.items():
        for term in references(rule.right, recurrence.name):
            yield substitute(factored(rule.right.diff(term) * margin / rule.pivot), diagonal)


def _scaled(recurrence: Recurrence, growth: Expr, together: tuple[Recurrence, ...]) -> Recurrence:
    """The recurrence of the counts over their total: only the sources change."""

    def scaled(rule: Rule) -> Rule:
        terms = (term for each in together for term in references(rule.right, each.name))
        source = rule.right.xreplace(dict.fromkeys(terms, S.Zero))
        return replace(rule, right=rule.right - source + Add(*(x / growth for x in Add.make_args(source))))

    return recurrence if growth == 1 else replace(recurrence, rules=tuple(map(scaled, recurrence.rules)))
