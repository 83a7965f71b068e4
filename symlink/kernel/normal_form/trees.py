"""Rational expressions kept as plain trees until FLINT works them out.

SymPy would rewrite each product as it is built, which is slow, and is work that the checker need not trust.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from typing import Any, Literal, TypeVar

from sympy import Expr, S

from symlink.kernel.failure import Unproved

T = TypeVar("T")


class Form:
    """A sum or a product of forms, a whole power of one, or a leaf: a rational, or a power of a symbol."""

    __slots__ = ("exponent", "kind", "parts")

    def __init__(
        self, kind: Literal["sum", "product", "power", "leaf"], parts: tuple[Any, ...], exponent: Expr = S.One
    ) -> None:
        self.kind, self.parts, self.exponent = kind, parts, exponent

    def __add__(self, other: Form | Expr | int) -> Form:
        return total((self, leaf(other)))

    def __sub__(self, other: Form | Expr | int) -> Form:
        return self + leaf(other) * -1

    def __mul__(self, other: Form | Expr | int) -> Form:
        return product((self, leaf(other)))

    def __truediv__(self, other: Form | Expr | int) -> Form:
        return self * leaf(other) ** -1

    def __pow__(self, exponent: Expr | int) -> Form:
        if self is ZERO and exponent < 0:
            raise Unproved("a denominator is zero", suspect=True)
        if exponent == 0:
            return ONE
        return self if self in (ZERO, ONE) or exponent == 1 else Form("power", (self,), S(exponent))

    def leaves(self, seen: set[Form]) -> Iterator[Form]:
        if self not in seen:
            seen.add(self)
            if self.kind == "leaf":
                yield self
            else:
                for part in self.parts:
                    yield from part.leaves(seen)

    def value(self, of_leaf: Callable[[Expr, Expr], T], known: dict[Form, T]) -> T:
        """The form in any arithmetic, given the value there of each leaf's base and exponent."""
        if self not in known:
            if self.kind == "leaf":
                known[self] = of_leaf(self.parts[0], self.exponent)
            elif self.kind == "power":
                known[self] = self.parts[0].value(of_leaf, known) ** int(self.exponent)
            else:
                parts = (part.value(of_leaf, known) for part in self.parts)
                known[self] = reduce(operator.add if self.kind == "sum" else operator.mul, parts)
        return known[self]


ZERO, ONE = Form("leaf", (S.Zero,)), Form("leaf", (S.One,))


def leaf(base: Form | Expr | int, exponent: Expr = S.One) -> Form:
    if isinstance(base, Form):
        return base
    base = S(base)
    if not (base.is_Rational or base.is_Symbol):
        raise TypeError(f"{base} is not in normal form")
    return (
        ONE
        if base is S.One or exponent is S.Zero
        else ZERO
        if base is S.Zero
        else Form("leaf", (base,), exponent)
    )


def total(forms: Iterable[Form]) -> Form:
    parts = tuple(form for form in forms if form is not ZERO)
    return Form("sum", parts) if len(parts) > 1 else parts[0] if parts else ZERO


def product(forms: Iterable[Form]) -> Form:
    parts = []
    for form in forms:
        if form is ZERO:
            return ZERO
        if form is not ONE:
            parts.append(form)
    return Form("product", tuple(parts)) if len(parts) > 1 else parts[0] if parts else ONE
