"""Harmonic numbers, polygamma and incomplete gamma functions, moved from one argument to another."""

from sympy import Expr, S, Symbol, exp, factorial, harmonic, polygamma, uppergamma

from symlink.kernel.expressions.arithmetic import applied, exact, minus, plus, raised, times
from symlink.kernel.expressions.parts import in_order, parts_of, symbols_in
from symlink.kernel.expressions.substitution import replaced
from symlink.kernel.expressions.terms import constant_term

_MOST_SHIFT = 12


def argument_of(number: Expr) -> Expr:
    return number.args[1 if isinstance(number, polygamma) else 0]


def harmonic_number(x: Expr, order: Expr) -> Expr:
    """As `harmonic(x, order)`."""
    return applied(harmonic, x) if order is S.One else harmonic(x, order)


def moved(number: Expr, steps: int) -> Expr:
    """Such a function, in terms of the one whose argument is `steps` further on."""
    x = argument_of(number)
    if isinstance(number, uppergamma):
        z = number.args[1]
        if steps > 0:
            return (moved(uppergamma(x + 1, z), steps - 1) - z**x * exp(-z)) / x
        return (x - 1) * moved(uppergamma(x - 1, z), steps + 1) + z ** (x - 1) * exp(-z) if steps else number
    if isinstance(number, polygamma):
        order, first = number.args[0] + 1, x
        scale, other = (-1) ** (order + 1) * factorial(order - 1), polygamma(order - 1, x + steps)
    else:
        order, first = (*number.args, S.One)[1], plus(x, 1)
        scale, other = S.One, harmonic_number(plus(x, steps), order)
    between = [raised(plus(first, step), minus(0, order)) for step in range(min(steps, 0), max(steps, 0))]
    return plus(other, times(-1 if steps > 0 else 1, scale, plus(*between)))


def aligned(expression: Expr, models: list[Expr]) -> Expr:
    """The expression with each harmonic number moved to the argument of the first model close to it."""
    changes = {}
    for number in parts_of(expression, harmonic, polygamma, uppergamma) if models else ():
        gaps = (minus(argument_of(m), argument_of(number)) for m in models if m.func is number.func)
        if gap := next((gap.p for gap in gaps if gap.is_Integer and abs(gap.p) <= _MOST_SHIFT), None):
            changes[number] = moved(number, gap)
    return replaced(expression, changes)


def partial_sums_in(expression: Expr, index: Symbol) -> list[Expr]:
    """The harmonic numbers, and the incomplete gamma functions, which hold partial sums of exp(z)."""
    found = [f for f in parts_of(expression, uppergamma) if f.args[0].has(index) and not f.args[1].has(index)]
    return harmonics_in(expression, index) + _lower_first(found)


def harmonics_in(expression: Expr, index: Symbol | None = None) -> list[Expr]:
    """The harmonic numbers and polygamma functions that vary, those of lower argument first."""
    found = [
        (number, symbols_in(argument_of(number))) for number in parts_of(expression, harmonic, polygamma)
    ]
    return _lower_first([number for number, used in found if used and (index is None or index in used)])


def _lower_first(numbers: list[Expr]) -> list[Expr]:
    return sorted(in_order(numbers), key=lambda number: exact(constant_term(argument_of(number))))
