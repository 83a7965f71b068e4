"""What must hold of each event: a rate of at least 0, a whole number of links, and a positive weight."""

from collections.abc import Sequence
from dataclasses import replace

from sympy import Add, Expr, S
from sympy.logic.boolalg import Boolean

from symlink.errors import InputError
from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.problems import Facts
from symlink.kernel.regions.region import Region, positivity
from symlink.networks.models.events import Event, lowest_degree
from symlink.networks.models.kernels import slope_of, value_at
from symlink.networks.models.model import Model, z
from symlink.networks.names import MEAN_DEGREE, MEAN_WEIGHT, k
from symlink.syntax.expressions.facts import consistent
from symlink.syntax.limits import MAX_LINKS_PER_NODE

_DEGREES_TO_TRY = (*range(200), 10**3, 10**4)


def keeps_its_links(events: Sequence[Event]) -> bool:
    """Whether links are added as fast as they are removed. With no new nodes, z then stays what it was."""
    return cancelled(Add(*({"add link": e.rate, "remove link": -e.rate}.get(e.kind, 0) for e in events))) == 0


def with_valid_events(model: Model) -> Model:
    """The model without the events that never happen, and with the facts that the others need."""
    events, facts = tuple(event for event in model.events if event.rate != 0), model.facts
    if not events:
        raise InputError("Every event has the rate 0, so nothing happens.")
    for symbol in model.free:
        is_curved = any(slope_of(event.kernel) is None for event in events)
        if symbol == MEAN_DEGREE or (is_curved and symbol.name.split("_")[0] == MEAN_WEIGHT.name):
            meaning = "degree" if symbol == MEAN_DEGREE else "weight"
            raise InputError(f"{symbol} stands for the mean {meaning} here. Give the parameter another name.")
    for check in (_with_rate, _with_links, _with_weight):
        for event in events:
            try:
                facts = consistent(check(event, facts, lowest_degree(events)))
            except InputError as error:
                raise InputError(f"In {event.name}: {error}") if model.listed else error from None
    if not any(event.kind.endswith("node") for event in events) and keeps_its_links(events):
        if z not in (*model.values, *model.free):
            model = replace(model, free=(*model.free, z))
        if (positive := model.values.get(z, z) > 0) is S.false:
            raise InputError("z, the mean degree that these events keep, must be positive.")
        facts = facts.given(positive)
    is_growth = len(events) == 1 and events[0].links != 0
    family = "growth" if is_growth else model.family
    return replace(
        model, family=family, events=events, facts=facts, links=events[0].links if is_growth else S.One
    )


def _with_rate(event: Event, facts: Facts, lowest: Expr) -> Facts:
    region = Region.of_facts(facts)
    if event.rate.is_real is False or region.nonnegative(-event.rate):
        raise InputError(f"A rate cannot be negative, but this one is {event.rate}.")
    is_known = (region.positive if event.kind == "add node" else region.nonnegative)(event.rate)
    return facts if is_known else facts.given(_solved(event.rate))


def _with_links(event: Event, facts: Facts, lowest: Expr) -> Facts:
    links, region = event.links, Region.of_facts(facts)
    if not region.is_integer(links) or (links.is_number and not 0 <= links <= MAX_LINKS_PER_NODE):
        raise InputError(f"'links' must be a whole number from 0 to {MAX_LINKS_PER_NODE}, not {links}.")
    return facts if links.is_number or region.positive(links) else facts.given(links >= 1)


def _with_weight(event: Event, facts: Facts, lowest: Expr) -> Facts:
    """A weight is positive at each degree that occurs. Only a node with no links may have the weight 0."""
    if not event.chooses:
        return facts
    weight, rise = event.kernel, slope_of(event.kernel)
    region = Region((k, *facts.integers), (k >= (lowest or 1), *facts.relations))
    needs = None
    if rise is not None:
        first = factored(value_at(cancelled(weight), lowest or 1))
        is_real = all(x.is_real is not False for x in (first, rise))
        if is_real and not (region.nonnegative(-first) or region.positive(-rise)):
            needs = [] if region.positive(first) else [_solved(first)]
            needs += [] if region.nonnegative(rise) else [_solved(rise)]
    elif region.positive(weight) or _has_positive_bands(weight, lowest or S.One):
        needs = []
    if needs is None:
        raise _refusal(weight, lowest or S.One, region)
    if lowest == 0 and not region.given(*needs).nonnegative(start := value_at(weight, 0)):
        if not start.free_symbols or is_undefined(start):
            raise _wrong_at(S.Zero, start)
        needs.append(_solved(start).weak)
    return facts.given(*Region.of_facts(facts).essential(needs)) if lowest == 0 else facts.given(*needs)


def _has_positive_bands(weight: Expr, lowest: Expr) -> bool:
    """For floors and the like, which defeat the rules of signs."""
    from symlink.networks.floating.bands import stays_positive

    return lowest.is_Integer and weight.free_symbols <= {k} and stays_positive(weight, int(lowest))


def _wrong_at(degree: Expr, value: Expr) -> InputError:
    shown = "undefined" if is_undefined(value) else value
    return InputError(f"An attachment weight must be positive, but at degree {degree} it is {shown}.")


def _refusal(weight: Expr, lowest: Expr, region: Region) -> InputError:
    for degree in (lowest + step for step in _DEGREES_TO_TRY):
        value = value_at(weight, degree)
        if is_undefined(value) or region.nonnegative(-value) or value.is_real is False:
            return _wrong_at(degree, value)
    if slope_of(weight) is not None:
        return InputError(
            "An attachment weight must be positive, but this one falls below 0 at high degrees."
        )
    return InputError(
        f"The attachment weight {weight} could not be shown to be positive for all k >= {lowest}."
        + (" Set its parameters, or assume their signs." if weight.free_symbols - {k} else "")
    )


def _solved(positive: Expr) -> Boolean:
    """`positive > 0`, with a parameter alone on the left where that is simple."""
    symbols = sorted(positive.free_symbols, key=lambda s: (s.name == "m", s.name))
    return positivity(positive, symbols, cancelled)
