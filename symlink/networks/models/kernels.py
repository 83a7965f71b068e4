"""What must be known of an attachment weight: that it is positive, and whether it is linear."""

from dataclasses import replace

from sympy import Expr, S

from symlink.errors import InputError
from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.regions.region import Region, positivity
from symlink.kernel.regions.scopes import substitute
from symlink.networks.models.model import Model
from symlink.networks.names import k
from symlink.syntax.expressions.facts import consistent

_DEGREES_TO_TRY = (*range(200), 10**3, 10**4)


def value_at(formula: Expr, degree: Expr | int) -> Expr:
    """nan where a Min, a Max or a case meets a part that has no real value, which SymPy cannot compare."""
    try:
        return substitute(formula, {k: S(degree)})
    except (TypeError, ValueError):
        return S.NaN


def slope(model: Model) -> Expr | None:
    """The slope of a linear weight; None if the weight is not linear."""
    weight = cancelled(model.weight)
    return weight.diff(k) if weight.is_polynomial(k) and not weight.diff(k).has(k) else None


def with_positive_weight(model: Model) -> Model:
    """The model, with the facts that keep its weight positive at every degree that occurs."""
    region = Region((k, *model.facts.integers), (k >= model.links, *model.facts.relations))
    if slope(model) is None and (region.positive(model.weight) or _has_positive_bands(model)):
        return model
    rise = slope(model)
    if rise is not None:
        first = factored(cancelled(model.weight).subs(k, model.links))
        if not (region.nonnegative(-first) or region.positive(-rise)) and all(
            x.is_real is not False for x in (first, rise)
        ):
            needs = [] if region.positive(first) else [_solved(first)]
            needs += [] if region.nonnegative(rise) else [_solved(rise)]
            return replace(model, facts=consistent(model.facts.given(*needs)))
    for step in _DEGREES_TO_TRY:
        value = value_at(model.weight, model.links + step)
        if is_undefined(value) or region.nonnegative(-value) or value.is_real is False:
            shown = "undefined" if is_undefined(value) else value
            raise InputError(
                f"An attachment weight must be positive, but at degree {model.links + step} it is {shown}."
            )
    if rise is not None:
        raise InputError("An attachment weight must be positive, but this one falls below 0 at high degrees.")
    raise InputError(
        f"The attachment weight {model.weight} could not be shown to be positive for all k >= {model.links}."
        + (" Set its parameters, or assume their signs." if model.free else "")
    )


def _has_positive_bands(model: Model) -> bool:
    """For floors and the like, which defeat the rules of signs."""
    from symlink.networks.floating.bands import stays_positive

    return not model.free and stays_positive(model.weight, int(model.links))


def _solved(positive: Expr) -> Expr:
    """`positive > 0`, with a parameter alone on the left where that is simple."""
    symbols = sorted(positive.free_symbols, key=lambda s: (s.name == "m", s.name))
    return positivity(positive, symbols, cancelled)
