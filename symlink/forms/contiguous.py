"""Combinations of special functions whose parameters differ by integers, in as few of them as possible."""

from itertools import product

from sympy import (
    Add,
    Basic,
    Dummy,
    Expr,
    Piecewise,
    Product,
    Sum,
    besseli,
    besselj,
    exp,
    gamma,
    hyper,
    lowergamma,
    uppergamma,
)

from symlink.forms.length import size
from symlink.forms.terms import tidy
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.normal_form.contiguous import bessel_steps, kummer_steps
from symlink.kernel.regions.region import Region


def in_fewest_functions(expression: Expr, region: Region) -> Expr:
    """The shortest of a few equal forms."""
    if isinstance(expression, Piecewise):
        cases = ((in_fewest_functions(value, region.given(test)), test) for value, test in expression.args)
        return Piecewise(*cases)
    for family in _families(expression):
        expression = _as_one(expression, family)
    if expression.has(Sum, Product, Piecewise):
        return min(expression, factored(expression), key=size)
    shared = factored(with_shared_arguments(expression))
    forms = [expression, shared]
    if shared.has(uppergamma):
        forms.append(factored(shared.replace(uppergamma, lambda s, x: gamma(s) - lowergamma(s, x))))
    return min(*(tidy(form, region) for form in forms), *forms, key=size)


def with_shared_arguments(expression: Basic) -> Basic:
    """With each incomplete gamma function written by the last of those a few steps from it."""
    functions = expression.atoms(uppergamma, lowergamma)
    changes = {}
    for function in functions:
        s, x = function.args
        gaps = [other.args[0] - s for other in functions if other.args[1] == x]
        steps, sign = (
            max(gap for gap in gaps if gap.is_Integer),
            1 if isinstance(function, uppergamma) else -1,
        )
        value = function.func(s + steps, x)
        for step in reversed(range(steps)):
            value = (value - sign * x ** (s + step) * exp(-x)) / (s + step)
        changes[function] = value
    return expression.xreplace(changes)


def _parameters(function: Expr) -> tuple[Expr, ...]:
    return (*function.ap, *function.bq) if isinstance(function, hyper) else (function.order,)


def _families(expression: Expr) -> list[list[Expr]]:
    found: list[list[Expr]] = []
    functions = (
        f
        for f in expression.atoms(hyper, besseli, besselj)
        if not isinstance(f, hyper) or len(f.ap) == len(f.bq) == 1
    )
    for function in sorted(functions, key=str):
        for family in found:
            gaps = (
                cancelled(a - b) for a, b in zip(_parameters(function), _parameters(family[0]), strict=False)
            )
            if (
                function.func == family[0].func
                and function.argument == family[0].argument
                and all(g.is_Integer for g in gaps)
            ):
                family.append(function)
                break
        else:
            found.append([function])
    return [family for family in found if len(family) > 1]


def _weights(base: Expr, steps: tuple[int, ...]) -> tuple[Expr, Expr]:
    if isinstance(base, hyper):
        return kummer_steps(*_parameters(base), base.argument, *steps)[:2]
    return bessel_steps(base.func, base.order, base.argument, *steps)


def _as_one(expression: Expr, family: list[Expr]) -> Expr:
    """A multiple of one neighbour in place of a linear combination, if there is one."""
    base, marks = family[0], [Dummy() for _ in family]
    marked = expression.xreplace(dict(zip(family, marks, strict=True)))
    slopes = [marked.diff(mark) for mark in marks]
    if any(slope.has(*marks) for slope in slopes):
        return expression
    gaps = [
        tuple(int(cancelled(a - b)) for a, b in zip(_parameters(f), _parameters(base), strict=True))
        for f in family
    ]
    lead = slopes[0]
    shares = [cancelled(tidy(slope / lead, Region())) for slope in slopes]
    p, q = (
        Add(*(share * _weights(base, gap)[at] for share, gap in zip(shares, gaps, strict=True)))
        for at in (0, 1)
    )
    for steps in sorted(product(range(-2, 3), repeat=len(gaps[0])), key=lambda steps: sum(map(abs, steps))):
        own = _weights(base, steps)
        if cancelled(p * own[1] - q * own[0]) == 0:
            moved = [parameter + step for parameter, step in zip(_parameters(base), steps, strict=True)]
            single = (
                hyper(moved[:1], moved[1:], base.argument)
                if isinstance(base, hyper)
                else base.func(*moved, base.argument)
            )
            factor = factored(p / own[0] if own[0] != 0 else q / own[1])
            return lead * factor * single + marked.xreplace(dict.fromkeys(marks, 0))
    return expression
