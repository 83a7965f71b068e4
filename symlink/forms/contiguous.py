"""Combinations of special functions whose parameters differ by integers, in as few of them as possible."""

from itertools import product

from sympy import (
    Add,
    Basic,
    Dummy,
    Expr,
    Mul,
    Piecewise,
    Pow,
    Product,
    S,
    Sum,
    besseli,
    besselj,
    exp,
    factorial,
    hyper,
    lowergamma,
    uppergamma,
)

from symlink.forms.rewriting.cost import cost
from symlink.forms.terms import tidy
from symlink.kernel.expressions.polynomials import cancelled, factored, factors_of
from symlink.kernel.expressions.terms import gamma_shift, standard_form, terms_of
from symlink.kernel.normal_form.contiguous import bessel_steps, kummer_steps
from symlink.kernel.regions.region import Region


def in_fewest_functions(expression: Expr, region: Region) -> Expr:
    """The shortest of a few equal forms."""
    if isinstance(expression, Piecewise):
        cases = ((in_fewest_functions(value, region.given(test)), test) for value, test in expression.args)
        return Piecewise(*cases)
    expression = expression.xreplace({each: S.One for each in expression.atoms(hyper) if each.argument == 0})
    for family in _families(expression):
        expression = _as_one(expression, family)
    if expression.has(Sum, Product, Piecewise):
        return min(expression, factored(expression), key=cost)
    if not expression.has(uppergamma, lowergamma):
        return min(tidy(factored(expression), region), tidy(expression, region), expression, key=cost)
    constant, factors = _factors(with_shared_arguments(expression))
    product = Mul(constant, *(_in_one_gamma(factor) ** power for factor, power in factors))
    return min(product, expression, key=cost)


def with_shared_arguments(expression: Basic) -> Basic:
    """With one upper incomplete gamma function, one factorial and one power for each family of them."""
    if not expression.has(uppergamma, lowergamma):
        return expression
    expression = expression.replace(lowergamma, lambda s, x: factorial(s - 1) - uppergamma(s, x))
    functions = expression.atoms(uppergamma)
    changes = {}
    for function in functions:
        gaps = (other.args[0] - function.args[0] for other in functions if other.args[1] == function.args[1])
        changes[function] = _by_neighbour(function, min(gap for gap in gaps if gap.is_Integer))
    return _with_shared_factors(expression.xreplace(changes))


def _factors(expression: Expr) -> tuple[Expr, list[tuple[Expr, int]]]:
    """As `factors_of`, which does not know that exp(-x) is the reciprocal of exp(x)."""
    powers = [each for each in expression.atoms(exp, Pow) if not each.as_base_exp()[1].is_number]
    turned = {each: each.as_base_exp()[1].could_extract_minus_sign() for each in powers}
    marks = {1 / each if turned[each] else each: Dummy() for each in powers}
    masked = expression.xreplace(
        {each: 1 / marks[1 / each] if turned[each] else marks[each] for each in powers}
    )
    constant, factors = factors_of(masked)
    return constant, [
        (factor.xreplace({mark: each for each, mark in marks.items()}), n) for factor, n in factors
    ]


def _with_shared_factors(expression: Basic) -> Basic:
    arguments = [each.args[0] for each in expression.atoms(factorial)]
    lowest = {n: n + min(other - n for other in arguments if (other - n).is_Integer) for n in arguments}
    changes = {factorial(n): factorial(low) * gamma_shift(low + 1, int(n - low)) for n, low in lowest.items()}
    changes |= {
        power: power.base ** (parts := power.exp.as_coeff_Add())[0] * power.base ** parts[1]
        for power in expression.atoms(Pow)
        if power.exp.is_Add
    }
    return expression.xreplace(changes)


def _by_neighbour(function: Expr, steps: int) -> Expr:
    """An incomplete gamma function in terms of the one whose order is `steps` higher."""
    (s, x), sign = function.args, 1 if isinstance(function, uppergamma) else -1
    value = function.func(s + steps, x)
    for step in reversed(range(steps)):
        value = (value - sign * x ** (s + step) * exp(-x)) / (s + step)
    for step in range(steps, 0):
        value = (s + step) * value + sign * x ** (s + step) * exp(-x)
    return value


def _in_one_gamma(factor: Expr) -> Expr:
    """A factor with its incomplete gamma function traded for the neighbour that makes it shortest."""
    forms = [factor]
    for function in factor.atoms(uppergamma) if factor.is_Add else ():
        lower = lowergamma(*function.args)
        for steps in range(-2, 3):
            for value in (
                _by_neighbour(function, steps),
                factorial(lower.args[0] - 1) - _by_neighbour(lower, steps),
            ):
                forms.append(factored(_with_shared_factors(factor.xreplace({function: value}).expand())))
    return min(forms, key=cost)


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
        return kummer_steps(base.ap[0], base.bq[0], base.argument, steps[0], steps[1])[:2]
    return bessel_steps(base.func, base.order, base.argument, *steps)


def _as_rational(quotient: Expr) -> Expr:
    """As a rational function, if its factorials cancel, in whichever functions they are written."""
    parts = [standard_form(term) for term in terms_of(quotient)]
    is_rational = not any(signature for _, signature in parts)
    return cancelled(Add(*(rational for rational, _ in parts)) if is_rational else tidy(quotient, Region()))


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
    shares = [_as_rational(slope / lead) for slope in slopes]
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
