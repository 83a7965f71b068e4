"""Rational expressions kept as plain trees until FLINT works them out.

SymPy would rewrite each product as it is built, which is slow, and is work that the checker need not trust.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal

from sympy import Rational

from symlink.kernel.expressions.arithmetic import exact
from symlink.kernel.expressions.nodes import Number
from symlink.kernel.failure import Unproved


class Form:
    """A sum or a product of forms, a whole power of one, a rational number, or a root of an atom."""

    __slots__ = ("kind", "parts")

    def __init__(self, kind: Literal["sum", "product", "power", "number", "root"], *parts: Any) -> None:
        self.kind, self.parts = kind, parts

    def __add__(self, other: Form | Number) -> Form:
        return total((self, as_form(other)))

    def __sub__(self, other: Form | Number) -> Form:
        return self + other * -1

    def __mul__(self, other: Form | Number) -> Form:
        return product((self, as_form(other)))

    def __truediv__(self, other: Form | Number) -> Form:
        return self * as_form(other) ** -1

    def __pow__(self, exponent: int) -> Form:
        if self is ZERO and exponent < 0:
            raise Unproved("a denominator is zero", suspect=True)
        if exponent == 0:
            return ONE
        return self if exponent == 1 or self in (ZERO, ONE) else Form("power", self, exponent)


ZERO, ONE = Form("number", 0), Form("number", 1)


def as_form(value: Form | Rational | Number) -> Form:
    if isinstance(value, Form):
        return value
    number = exact(value) if isinstance(value, Rational) else value
    return ONE if number == 1 else ZERO if number == 0 else Form("number", number)


def total(forms: Iterable[Form]) -> Form:
    parts = [form for form in forms if form is not ZERO]
    return Form("sum", *parts) if len(parts) > 1 else parts[0] if parts else ZERO


def product(forms: Iterable[Form]) -> Form:
    parts = [form for form in forms if form is not ONE]
    if ZERO in parts:
        return ZERO
    return Form("product", *parts) if len(parts) > 1 else parts[0] if parts else ONE
