"""The steady state of a master equation in which counts grow in step with the network.

Put `count(x, t) = t * fraction(x)` into the equation, and keep the leading order in t. A disturbance of that
one count then falls behind t exactly if a margin is positive. The margin stays in the equation, as the
coefficient of `MARK`, until the parameters have their values.
"""

from collections.abc import Callable, Iterable

from sympy import Add, Derivative, Dummy, Expr, S
from sympy.core.function import AppliedUndef

from symlink.errors import InputError
from symlink.kernel.expressions.polynomials import Ratio, RationalFunctions, cancelled, coefficients, factored
from symlink.kernel.failure import Unproved
from symlink.kernel.rules.moments import weights
from symlink.networks.names import t

MARK = Dummy("mark")
FAST = Dummy("fast")  # a factor of the margin of a count that settles in a few steps, or fails to
NODES = Dummy("nodes")  # there are NODES t nodes


class NotSteady(Exception):
    """The message says which demand fails. It may only be that one could not be shown."""

    def __init__(self, reason: str, *, certain: bool = True) -> None:
        super().__init__(f"there is no steady state: {reason}" if certain else reason)


def steady_equation(count: Expr, residual: Expr, at_large_times: Callable[[Expr], Expr]) -> tuple[Expr, Expr]:
    """The pivot and the right side of the rule for a fraction, from `residual = 0`."""
    fraction = count.func(*count.args[:-1])
    residual, is_stepped = _normalised(count, residual)
    size = at_large_times(count.func(*count.args[:-1], t)) / fraction
    try:
        orders = _orders(weights(_differentiated(at_large_times(residual)) * t / size))
    except Unproved:
        raise InputError(f"The master equation of {count} is not linear in the counts.") from None
    highest = max((order for order, _ in orders.values()), default=0)
    parts = {term: weight for term, (order, weight) in orders.items() if order == highest}
    if fraction not in parts or highest < 0:
        raise InputError(f"The master equation of {count} has no steady state in which it grows as {size}.")
    pivot = margin = parts.pop(fraction)
    if highest > 0:
        margin = FAST * (pivot if not is_stepped else pivot * (2 - pivot) if highest == 1 else S.NegativeOne)
    if {count.args[-1] - term.args[-1] for term in residual.atoms(count.func)} - {0, 1}:
        raise InputError(f"The master equation of {count} must give one step from the one before.")
    top, bottom = whole_numbers(pivot) if parts else (S.One, S.One)
    right = Add(*(factored(-weight * bottom) * term for term, weight in parts.items()))
    return top, right + MARK * factored(top * margin)


def holds_fractions(equations: Iterable[tuple[Expr, Expr]]) -> bool:
    """Whether the sources fall as 1/t, as for a share of the nodes. Each item is a count and a residual."""
    sources = []
    for count, residual in equations:
        residual = _normalised(count, residual)[0]
        sources.append(
            _differentiated(residual.xreplace(dict.fromkeys(residual.atoms(AppliedUndef), S.Zero)))
        )
    found = [_orders({S.One: source})[S.One][0] for source in sources if cancelled(source) != 0]
    return max(found, default=0) == -1


def size_rate(residual: Expr, rate: Expr, text: str) -> Expr:
    """What is left of the equation of a size, which has become `rate` t. It is 0 in the steady state."""
    if residual.has(AppliedUndef):
        raise InputError(f"{text} may mention only sizes, and sums over the counts.")
    order, left = _orders({S.One: _differentiated(residual)})[S.One]
    if order != 0 or not left.has(rate):
        raise InputError(f"{text} does not make its size grow in step with the time.")
    return left


def _normalised(count: Expr, residual: Expr) -> tuple[Expr, bool]:
    """The residual with 1 as the coefficient of the change, and whether time moves in steps."""
    change, mark = Derivative(count, t), Dummy()
    residual = _differentiated(residual)
    is_stepped = not residual.has(change)
    scale = residual.xreplace({count if is_stepped else change: mark}).diff(mark)
    if scale.has(mark, AppliedUndef) or scale == 0 or residual.atoms(Derivative) - {change}:
        raise InputError(
            f"The master equation of {count} is not linear in the counts, or not of first order."
        )
    return residual / scale, is_stepped


def _differentiated(expression: Expr) -> Expr:
    return expression.replace(lambda part: isinstance(part, Derivative), lambda part: part.doit())


def _orders(parts: dict[Expr, Expr]) -> dict[Expr, tuple[int, Expr]]:
    """The power of t in each weight, and its coefficient."""
    field = RationalFunctions(t, *parts.values())
    if any(atom.has(t) and atom != t for atom in field.generators):
        raise InputError("A master equation must be a rational function of the time t.")
    position, leading = field.generators.index(t), {}
    for term, weight in parts.items():
        ratio = field.of(weight)
        top, bottom = (coefficients(side, position) for side in (ratio.top, ratio.bottom))
        leading[term] = len(top) - len(bottom), field.factored(Ratio.reduced(top[-1], bottom[-1]))
    return leading


def whole_numbers(pivot: Expr) -> tuple[Expr, Expr]:
    """The pivot as top/bottom, where the top has whole coprime coefficients and the same sign as a rule."""
    top, bottom = factored(pivot).as_numer_denom()
    moving = top.as_content_primitive()[1]
    if top.free_symbols and moving.is_Mul:  # factors that only scale the whole equation
        moving = max(moving.args, key=lambda factor: len(Add.make_args(factor)))
    return (moving, bottom * moving / top) if top.free_symbols else (top, bottom)
