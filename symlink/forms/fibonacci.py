"""Powers of the golden ratio as Fibonacci and Lucas numbers.

Both roots r of r^2 = r + 1 have r^n = F(n) r + F(n - 1), and their product is -1.

>>> from sympy.abc import n
>>> in_fibonacci_numbers((((3 + sqrt(5))/2)**n - ((3 - sqrt(5))/2)**n)/sqrt(5))
fibonacci(2*n)
"""

from collections import defaultdict
from functools import lru_cache
from typing import NamedTuple

from sympy import Dummy, Expr, Piecewise, Pow, S, fibonacci, lucas, sqrt

from symlink.algebra.linear_terms import by_term
from symlink.forms.rewriting.cost import cost
from symlink.kernel.expressions.arithmetic import applied, minus, over, plus, raised, rational, times
from symlink.kernel.expressions.parts import parts_of, symbols_in
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.expressions.polynomials import Ratio, RationalFunctions, cancelled, factored, factors_of
from symlink.kernel.expressions.terms import (
    Term,
    as_power,
    multiplied_out,
    signature_value,
    standard_form,
    terms_of,
)

_ROOT = sqrt(5)
_GOLDEN, _CONJUGATE = (1 + _ROOT) / 2, (1 - _ROOT) / 2
_POWERS = sorted(range(-12, 13), key=abs)
_SHIFTS = sorted(range(-4, 8), key=abs)
_THIS, _LAST = Dummy(), Dummy()  # F(n) and F(n - 1)
_SIGN = plus(raised(_LAST, 2), times(_LAST, _THIS), times(-1, _THIS, _THIS))  # (-1)^n


class _Part(NamedTuple):
    """`weight * root^exponent * rest`, where the rest is free of sqrt(5)."""

    weight: Expr
    root: Expr
    exponent: Expr
    rest: Expr


def in_fibonacci_numbers(expression: Expr) -> Expr:
    """A form without sqrt(5), if there is one. The exponents must be integers."""
    if not _has_root(expression):
        return expression
    if isinstance(expression, Piecewise):
        return Piecewise(*((in_fibonacci_numbers(e), test) for e, test in expression.args), evaluate=False)
    parts = [_part(term) for term in terms_of(expression)]
    forms = [
        form for form in (_term_by_term(parts), _as_product(parts)) if is_finite(form) and not _has_root(form)
    ]
    return min(forms, key=cost, default=expression)


def _has_root(value: Expr) -> bool:
    return _ROOT in parts_of(value, Pow)


def _rationalised(value: Expr) -> Expr:
    """With sqrt(5) in the numerator alone, and to no higher power than the first."""
    field = RationalFunctions(value, _ROOT)
    ratio, root = field.of(value), field.of(_ROOT).top
    turned = [-each if each == root else each for each in field.context.gens()]
    bottom = ratio.bottom % (modulus := root**2 - 5)
    conjugate = bottom.compose(*turned)
    return field.expression(Ratio.reduced(ratio.top * conjugate % modulus, bottom * conjugate % modulus))


@lru_cache(maxsize=256)
def _golden_power(base: Expr) -> tuple[Expr, int]:
    """`(c, m)` with base = c phi^m, and with c free of sqrt(5) if that can be."""
    scaled = ((_rationalised(over(base, raised(_GOLDEN, power))), power) for power in _POWERS)
    return next((pair for pair in scaled if not _has_root(pair[0])), (base, 0))


def _part(term: Term) -> _Part:
    exponent, rest = S.Zero, term.rational
    for factor, count in term.factors.items():
        base, power = as_power(factor) or (factor, S.One)
        scale, golden = _golden_power(base) if _has_root(base) and symbols_in(power) else (base, 0)
        exponent = plus(exponent, times(golden * count, power))
        if not golden or scale is not S.One:
            rest = times(rest, raised(raised(scale, power) if golden else factor, count))
    constant, exponent = multiplied_out(exponent).as_coeff_Add()
    root = _GOLDEN
    if exponent.could_extract_minus_sign():
        root, rest, exponent = _CONJUGATE, times(rest, raised(S.NegativeOne, exponent)), minus(0, exponent)
    weight, signature = standard_form(terms_of(rest)[0])
    return _Part(times(weight, raised(_GOLDEN, constant)), root, exponent, signature_value(signature))


def _power_of(root: Expr) -> Expr:
    return plus(times(_THIS, root), _LAST)


def _term_by_term(parts: list[_Part]) -> Expr:
    totals: dict[tuple[Expr, Expr], list[Expr]] = defaultdict(list)
    for weight, root, exponent, rest in parts:
        totals[exponent, rest].append(weight if exponent is S.Zero else times(weight, _power_of(root)))
    return plus(*[times(rest, _named(_rationalised(plus(*terms)), n)) for (n, rest), terms in totals.items()])


def _as_product(parts: list[_Part]) -> Expr:
    """Powers of phi^2 and of -1 as a product of two numbers, as in F(n) F(n + 1)."""
    halves = {over(part.exponent, 2) for part in parts} - {S.Zero}
    if len(halves) != 1 or (n := halves.pop()).as_content_primitive()[0].q != 1:
        return S.NaN
    sign, quadratic, others = raised(S.NegativeOne, n), [], []
    for weight, root, exponent, rest in parts:
        if exponent is not S.Zero:
            quadratic.append(times(weight, rest, raised(_power_of(root), 2)))
        elif rest == sign:
            quadratic.append(times(weight, _SIGN))
        else:
            others.append(times(weight, rest))
    constant, factors = factors_of(_rationalised(plus(*quadratic)))
    product = times(constant, *[raised(_named(factor, n), count) for factor, count in factors])
    return plus(product, factored(_rationalised(plus(*others))))


def _named(combination: Expr, n: Expr) -> Expr:
    """A multiple of F(n) plus one of F(n - 1), as one number, or else as the shortest sum of neighbours."""
    if symbols_in(combination).isdisjoint((_THIS, _LAST)):
        return factored(combination)
    if (slopes := by_term(cancelled(combination), frozenset((_THIS, _LAST)))) is None:
        return S.NaN
    field = RationalFunctions(*slopes.values())
    this, last = (field.of(slopes.get(mark, S.Zero)) for mark in (_THIS, _LAST))
    singles, pairs = [], []
    for s in _SHIFTS:
        here, after = (field.of(rational(_fibonacci(s + step))) for step in (0, 1))
        low, high = (this - last) * after - last * here, last * after - this * here
        low, high = (-low, -high) if s % 2 else (low, high)
        pairs.append((s, low, high))
        if not high:
            singles.append(times(field.factored(low), applied(fibonacci, plus(n, s))))
        elif not low + low + high:  # L(n) = 2 F(n + 1) - F(n)
            singles.append(times(field.factored(-low), applied(lucas, plus(n, s))))
    sums = (
        plus(
            *[times(field.factored(c), applied(fibonacci, plus(n, s + step))) for step, c in enumerate(pair)]
        )
        for s, *pair in pairs
    )
    return min(singles or sums, key=cost)


@lru_cache(maxsize=64)
def _fibonacci(index: int) -> int:
    if index < 0:
        return _fibonacci(index + 2) - _fibonacci(index + 1)
    return index if index < 2 else _fibonacci(index - 1) + _fibonacci(index - 2)
