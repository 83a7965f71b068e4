"""Expressions that are linear in their symbols, as whole numbers.

>>> from sympy.abc import k, n
>>> form = whole_form(n / 2 - k + 1)
>>> form.slopes[n], form.slopes[k], form.constant, form.scale, form.expression
(1, -2, 2, 2, -k + n/2 + 1)
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from math import gcd
from typing import NamedTuple

from flint import fmpq
from sympy import Add, Expr, Mul, Symbol

from symlink.kernel.expressions.arithmetic import combination
from symlink.kernel.expressions.nodes import Node, expression_of, node_of, nodes_of

Form = Mapping[Symbol | None, Fraction]  # the key None holds the constant


class Linear(NamedTuple):
    """`(sum(slope * symbol) + constant) / scale`, in lowest terms."""

    terms: Mapping[Node, int]
    constant: int
    scale: int

    @property
    def slopes(self) -> dict[Symbol, int]:
        return {symbol.expression: slope for symbol, slope in self.terms.items()}

    @property
    def expression(self) -> Expr:
        weights = [self.constant, *self.terms.values()]
        parts = nodes_of((1, *map(expression_of, self.terms)))
        return combination(
            weights if self.scale == 1 else [fmpq(w, self.scale) for w in weights], parts
        ).expression


ZERO = Linear({}, 0, 1)


def whole_form(expression: Expr) -> Linear | None:
    """An expression in whole numbers; None if it is not linear as written."""
    return form_of(node_of(expression))


@lru_cache(maxsize=16384)
def form_of(node: Node) -> Linear | None:
    if node.number is not None:
        return Linear({}, node.expression.p, node.expression.q)
    if node.head is Add:
        return _combined([*map(form_of, node.parts)], 1, 1)
    if node.head is Mul and len(node.parts) == 2 and node.parts[0].number:
        number = node.parts[0].expression
        return _combined([form_of(node.parts[1])], number.p, number.q)
    return Linear({node: 1}, 0, 1) if node.expression.is_Symbol else None


def _combined(forms: Iterable[Linear | None], top: int, bottom: int) -> Linear | None:
    """Their sum, times `top / bottom`."""
    terms: dict[Node, int] = {}
    constant, scale = 0, 1
    for form in forms:
        if form is None:
            return None
        own, start, below = form
        if below != 1:
            terms = {symbol: slope * below for symbol, slope in terms.items()}
        for symbol in own:
            terms[symbol] = terms.get(symbol, 0) + top * scale * own[symbol]
        constant, scale = constant * below + top * scale * start, scale * below
    common = gcd(constant, scale * bottom, *terms.values())
    if common != 1 or 0 in terms.values():
        terms = {symbol: slope // common for symbol, slope in terms.items() if slope}
    return Linear(terms, constant // common, scale * bottom // common)


@lru_cache(maxsize=16384)
def linear_form(expression: Expr) -> Form | None:
    """The rational slopes and constant of an expression; None if it is not linear as written."""
    if (form := whole_form(expression)) is None:
        return None
    return {key: Fraction(value, form.scale) for key, value in (*form.slopes.items(), (None, form.constant))}
