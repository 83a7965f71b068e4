"""The steady state of a master equation in which counts grow in step with the network.

Put `count(x, t) = size(t) * fraction(x)` into `count(x, t + 1) = ...`, and keep the leading order in t.
"""

from collections.abc import Iterable
from typing import NamedTuple

from sympy import Add, Expr, S
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.errors import InputError
from symlink.kernel.expressions.polynomials import Ratio, RationalFunctions, coefficients, factored
from symlink.kernel.failure import Unproved
from symlink.kernel.regions.scopes import insert
from symlink.kernel.rules.moments import weights
from symlink.networks.names import t


class Count(NamedTuple):
    """`count`, a function of indices and t, tends to `size * fraction`."""

    count: AppliedUndef
    fraction: AppliedUndef
    size: Expr


class Balance(NamedTuple):
    """The expected count one step later, at the points that meet `where`."""

    where: tuple[Boolean, ...]
    following: Expr


def steady_equation(count: Expr, following: Expr, own: Count, counts: Iterable[Count]) -> tuple[Expr, Expr]:
    """The pivot and the right side of the rule for a fraction, from `count = following`."""
    residual, fraction = count - following, own.fraction.func(*count.args[:-1])
    for each in counts:
        residual = insert(residual, each.count, each.size * each.fraction)
    try:
        parts = _leading_order(weights(factored(residual)))
    except Unproved:
        raise InputError(f"The master equation of {count} is not linear in the counts.") from None
    if fraction not in parts:
        raise InputError(
            f"The master equation of {count} has no steady state in which it grows as {own.size}."
        )
    pivot = parts.pop(fraction)
    if not parts:
        return S.One, S.Zero
    top, bottom = _whole_numbers(pivot)
    return top, Add(*(factored(-weight * bottom) * term for term, weight in parts.items()))


def _leading_order(parts: dict[Expr, Expr]) -> dict[Expr, Expr]:
    field = RationalFunctions(t, *parts.values())
    if any(atom.has(t) and atom != t for atom in field.generators):
        raise InputError("A master equation must be a rational function of the time t.")
    position, leading = field.generators.index(t), {}
    for term, weight in parts.items():
        top, bottom = (
            coefficients(side, position) for side in (field.of(weight).top, field.of(weight).bottom)
        )
        leading[term] = len(top) - len(bottom), field.factored(Ratio.reduced(top[-1], bottom[-1]))
    highest = max((order for order, _ in leading.values()), default=0)
    return {term: weight for term, (order, weight) in leading.items() if order == highest}


def _whole_numbers(pivot: Expr) -> tuple[Expr, Expr]:
    """The pivot as top/bottom, where the top has whole coprime coefficients and the same sign as a rule."""
    top, bottom = factored(pivot).as_numer_denom()
    moving = top.as_content_primitive()[1]
    if top.free_symbols and moving.is_Mul:  # factors that only scale the whole equation
        moving = max(moving.args, key=lambda factor: len(Add.make_args(factor)))
    return (moving, bottom * moving / top) if top.free_symbols else (top, bottom)
