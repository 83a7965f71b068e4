"""Takes in the SymPy objects and Python numbers that may stand wherever text does."""

import math
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from numbers import Rational, Real
from typing import Any

import sympy
from sympy import Basic, Eq, Expr, Float, Function, Indexed, Symbol
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanAtom, BooleanFunction

from symlink.errors import InputError
from symlink.kernel.problems import Facts
from symlink.syntax.expressions.guards import defined, exact_number, make, remake

CONDITIONS = (Relational, BooleanFunction, BooleanAtom)
_SIGNS = {
    "positive": sympy.Gt,
    "negative": sympy.Lt,
    "nonnegative": sympy.Ge,
    "nonpositive": sympy.Le,
    "nonzero": sympy.Ne,
}


def is_expression(item: object) -> bool:
    return isinstance(item, Expr) and not isinstance(item, sympy.Lambda)


def adopt(item: object) -> Any:
    """The same thing with plain symbols and exact numbers, within the limits.

    >>> adopt(Symbol("x", positive=True) * 0.1) == Symbol("x") / 10
    True
    """
    if isinstance(item, Basic):
        return defined(_plain(item))
    if isinstance(item, Rational) and not isinstance(item, bool):
        return make(sympy.Rational, int(item.numerator), int(item.denominator))
    if isinstance(item, Real | Decimal) and not isinstance(item, bool):
        if math.isnan(item):
            raise InputError("nan is not a number.")
        return sympy.oo * (1 if float(item) > 0 else -1) if math.isinf(item) else exact_number(str(item))
    raise InputError(f"Expected text, a number or a SymPy expression, not {type(item).__name__}.")


def _plain(item: Any) -> Basic:
    if isinstance(item, Symbol):
        return Symbol(f"{item.name}_{item.dummy_index}" if item.is_Dummy else item.name)
    if isinstance(item, Float):
        return exact_number(repr(float(item)) if item == Float(float(item)) else str(item))
    if isinstance(item, sympy.Idx):
        return _plain(item.label)
    if isinstance(item, Indexed):
        return Function(str(item.base))(*map(_plain, item.indices))
    if isinstance(item, AppliedUndef):
        return Function(item.name)(*map(_plain, item.args))
    if isinstance(item, sympy.Poly):
        return _plain(item.as_expr())
    if not item.args or isinstance(item, sympy.CRootOf):
        return defined(item)
    return remake(item, tuple(map(_plain, item.args)))


def flattened(items: object) -> Iterator[object]:
    """The items of nested lists. A mapping such as `{a(0): 1}` gives equations."""
    if isinstance(items, str | bytes | Basic):
        yield items
    elif isinstance(items, Mapping):
        for term, value in items.items():
            as_text = isinstance(term, str) or isinstance(value, str)
            yield f"{term} = {value}" if as_text else Eq(term, adopt(value), evaluate=False)
    elif isinstance(items, Iterable):
        for item in items:
            yield from flattened(item)
    else:
        yield items


def facts_of(items: Iterable[object]) -> Facts:
    """What the assumptions on the free symbols of SymPy objects say. Other items say nothing.

    >>> facts_of([Symbol("n", integer=True, positive=True) + 1, "x"])
    Facts(relations=(n > 0,), integers=(n,))
    """
    symbols = sorted({s for item in items if isinstance(item, Basic) for s in item.free_symbols}, key=str)
    relations = []
    for symbol in symbols:
        holding = (sign for name, sign in _SIGNS.items() if getattr(symbol, f"is_{name}"))
        if sign := next(holding, None):
            relations.append(sign(_plain(symbol), 0))
    return Facts(tuple(relations), tuple(_plain(symbol) for symbol in symbols if symbol.is_integer))
