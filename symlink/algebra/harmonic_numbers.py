"""Harmonic numbers, polygamma and incomplete gamma functions, moved from one argument to another."""

from sympy import Add, Expr, S, Symbol, exp, factorial, harmonic, polygamma, uppergamma

_MOST_SHIFT = 12


def argument_of(number: Expr) -> Expr:
    return number.args[1 if isinstance(number, polygamma) else 0]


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
        order, first = (*number.args, S.One)[1], x + 1
        scale, other = S.One, harmonic(x + steps, order)
    between = Add(*((first + step) ** -order for step in range(min(steps, 0), max(steps, 0))))
    return other - scale * between if steps > 0 else other + scale * between


def aligned(expression: Expr, models: list[Expr]) -> Expr:
    """The expression with each harmonic number moved to the argument of the first model close to it."""
    changes = {}
    for number in expression.atoms(harmonic, polygamma, uppergamma):
        gaps = (argument_of(model) - argument_of(number) for model in models if model.func is number.func)
        gap = next((gap for gap in gaps if gap.is_Integer and abs(gap) <= _MOST_SHIFT), None)
        if gap:
            changes[number] = moved(number, int(gap))
    return expression.xreplace(changes)


def partial_sums_in(expression: Expr, index: Symbol) -> list[Expr]:
    """The harmonic numbers, and the incomplete gamma functions, which hold partial sums of exp(z)."""
    found = (f for f in expression.atoms(uppergamma) if f.args[0].has(index) and not f.args[1].has(index))
    return harmonics_in(expression, index) + sorted(
        found, key=lambda f: (f.args[0].as_coeff_Add()[0], str(f))
    )


def harmonics_in(expression: Expr, index: Symbol | None = None) -> list[Expr]:
    """The harmonic numbers and polygamma functions that vary, those of lower argument first."""
    found = (n for n in expression.atoms(harmonic, polygamma) if not argument_of(n).is_number)
    varying = (number for number in found if index is None or argument_of(number).has(index))
    return sorted(varying, key=lambda number: (argument_of(number).as_coeff_Add()[0], str(number)))
