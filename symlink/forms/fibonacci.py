"""Powers of the golden ratio as Fibonacci and Lucas numbers.

Both roots r of r^2 = r + 1 have r^n = F(n) r + F(n - 1), and their product is -1.

>>> from sympy.abc import n
>>> in_fibonacci_numbers((((3 + sqrt(5))/2)**n - ((3 - sqrt(5))/2)**n)/sqrt(5))
fibonacci(2*n)
"""

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from sympy import Add, Dummy, Expr, Mul, Piecewise, Pow, S, fibonacci, lucas, sqrt

from symlink.forms.rewriting.cost import cost
from symlink.kernel.expressions.parts import parts_of
from symlink.kernel.expressions.polynomials import cancelled, factored, factors_of
from symlink.kernel.expressions.terms import Term, as_power, signature_value, standard_form, terms_of

_ROOT = sqrt(5)
_GOLDEN, _CONJUGATE = (1 + _ROOT) / 2, (1 - _ROOT) / 2
_POWERS = sorted(range(-12, 13), key=abs)
_SHIFTS = sorted(range(-4, 8), key=abs)
_THIS, _LAST = Dummy(), Dummy()  # F(n) and F(n - 1)


class _Part(NamedTuple):
    """`weight * root^exponent * rest`, where the rest is free of sqrt(5)."""

    weight: Expr
    root: Expr
    exponent: Expr
    rest: Expr


def in_fibonacci_numbers(expression: Expr) -> Expr:
    """A form without sqrt(5), if there is one. The exponents must be integers."""
    if _ROOT not in parts_of(expression, Pow):
        return expression
    if isinstance(expression, Piecewise):
        return Piecewise(*((in_fibonacci_numbers(e), test) for e, test in expression.args), evaluate=False)
    parts = [_part(term) for term in terms_of(expression)]
    forms = [form for form in (_term_by_term(parts), _as_product(parts)) if not form.has(_ROOT, S.NaN)]
    return min(forms, key=cost, default=expression)


def _rationalised(value: Expr) -> Expr:
    top, bottom = cancelled(value).as_numer_denom()
    conjugate = bottom.xreplace({_ROOT: -_ROOT}) if bottom.has(_ROOT) else S.One
    return cancelled((top * conjugate).expand() / (bottom * conjugate).expand())


@lru_cache(maxsize=256)
def _golden_power(base: Expr) -> tuple[Expr, int]:
    """`(c, m)` with base = c phi^m, and with c free of sqrt(5) if that can be."""
    scaled = ((_rationalised(base / _GOLDEN**power), power) for power in _POWERS)
    return next((pair for pair in scaled if not pair[0].has(_ROOT)), (base, 0))


def _part(term: Term) -> _Part:
    exponent, rest = S.Zero, term.rational
    for factor, times in term.factors.items():
        base, power = as_power(factor) or (factor, S.One)
        scale, golden = _golden_power(base) if base.has(_ROOT) and power.free_symbols else (base, 0)
        exponent += golden * power * times
        rest *= (scale**power if golden else factor) ** times
    constant, exponent = exponent.expand().as_coeff_Add()
    root = _GOLDEN
    if exponent.could_extract_minus_sign():
        root, exponent, rest = _CONJUGATE, -exponent, rest * S.NegativeOne**exponent
    weight, signature = standard_form(terms_of(rest)[0])
    return _Part(weight * _GOLDEN**constant, root, exponent, signature_value(signature))


def _term_by_term(parts: list[_Part]) -> Expr:
    totals: dict[tuple[Expr, Expr], Expr] = defaultdict(lambda: S.Zero)
    for weight, root, exponent, rest in parts:
        totals[exponent, rest] += weight * (_THIS * root + _LAST if exponent != 0 else 1)
    return Add(*(rest * _named(_rationalised(total), n) for (n, rest), total in totals.items()))


def _as_product(parts: list[_Part]) -> Expr:
    """Powers of phi^2 and of -1 as a product of two numbers, as in F(n) F(n + 1)."""
    halves = {part.exponent / 2 for part in parts} - {S.Zero}
    if len(halves) != 1 or (n := halves.pop()).as_content_primitive()[0].q != 1:
        return S.NaN
    sign, quadratic, others = S.NegativeOne**n, S.Zero, S.Zero
    for weight, root, exponent, rest in parts:
        if exponent != 0:
            quadratic += weight * rest * (_THIS * root + _LAST) ** 2
        elif rest == sign:
            quadratic += weight * (_LAST**2 + _LAST * _THIS - _THIS**2)
        else:
            others += weight * rest
    constant, factors = factors_of(_rationalised(quadratic))
    return Mul(constant, *(_named(f, n) ** times for f, times in factors)) + factored(_rationalised(others))


def _named(combination: Expr, n: Expr) -> Expr:
    """A multiple of F(n) plus one of F(n - 1), as the shortest such sum of neighbours, or as one number."""
    this, last = (cancelled(combination.diff(mark)) for mark in (_THIS, _LAST))
    if this == last == 0:
        return factored(combination)
    if Add(this, last).has(_THIS, _LAST):
        return S.NaN
    forms = []
    for s in _SHIFTS:
        low = factored((this * fibonacci(s + 1) - last * fibonacci(s + 2)) * S.NegativeOne**s)
        high = factored((last * fibonacci(s + 1) - this * fibonacci(s)) * S.NegativeOne**s)
        forms.append(low * fibonacci(n + s) + high * fibonacci(n + s + 1))
        if cancelled(this * lucas(s) - last * lucas(s + 1)) == 0:
            forms.append(factored(last / lucas(s)) * lucas(n + s))
    return min(forms, key=cost)
