"""The repeated sums S and W, and G(n) = W^n(1), as SymPy objects.

S adds a term over 2, ..., j and W over 1, ..., j. The result is again a function of j >= 1, so either can be
repeated; no repeats leave the term as it is.

>>> j, n = Symbol("j"), Symbol("n")
>>> S(S(j, n)), S(j, 2).subs(j, 4).doit(), G(-1)
(S^(n + 1)(j), 16, 0)
"""

import numbers
from collections.abc import Callable
from functools import cache
from itertools import accumulate
from typing import Any, ClassVar

from sympy import Basic, Dummy, Expr, Integer, Rational, Symbol

from symlink.errors import InputError

INDEX = Symbol("j")
_MOST_ADDITIONS = 100_000  # past this, a closed form is quicker


class Operator(Expr):
    """`closed_form` is supplied by the layer that can solve and prove, since this one cannot."""

    is_commutative = True
    is_number = False
    closed_form: ClassVar[Callable[[Expr], Expr]] = staticmethod(lambda operator: operator)
    repeats: Expr
    upper: Expr


class RepeatedSum(Operator):
    """`term`, a function of `index`, summed `repeats` times and taken at `upper` (by default, the index)."""

    start: ClassVar[int]

    def __new__(cls, term: Any, repeats: Any = 1, index: Any = None, upper: Any = None) -> Expr:
        term, repeats = _expression(term), _whole(repeats, "The number of repeats", 0)
        if index is None:
            index = next((symbol for symbol in term.free_symbols if symbol.name == INDEX.name), INDEX)
        if not isinstance(index, Symbol):
            raise InputError(f"The index of {cls.__name__} must be a symbol, not {index!r}.")
        upper = _whole(index if upper is None else upper, "The upper limit", 1)
        if repeats == 0:
            return term.subs(index, upper)
        if isinstance(term, cls) and term.upper == index and not (term.term + term.repeats).has(index):
            return cls(term.term, term.repeats + repeats, term.index, upper)
        bound = _bound_variable(_depth(term))
        return Expr.__new__(cls, term.subs(index, bound), repeats, bound, upper)

    term = property(lambda self: self.args[0])
    repeats = property(lambda self: self.args[1])
    index = property(lambda self: self.args[2])
    upper = property(lambda self: self.args[3])

    @property
    def free_symbols(self) -> set[Basic]:
        return (self.term.free_symbols - {self.index}) | self.repeats.free_symbols | self.upper.free_symbols

    def doit(self, **hints: Any) -> Expr:
        """The value, or a proved closed form. With neither, the sum stays as it is."""
        if not (self.repeats.is_Integer and self.upper.is_Integer) or (
            self.repeats * self.upper > _MOST_ADDITIONS
        ):
            return Operator.closed_form(self)
        row = [self.term.subs(self.index, x).doit(**hints) for x in range(self.start, self.upper + 1)]
        for _ in range(self.repeats):
            row = list(accumulate(row))
        return row[-1] if row else Integer(0)

    def _shown(self) -> tuple[Expr, tuple[Expr, ...]]:
        """The term and the subscripts. The variable is named only if the upper limit cannot stand for it."""
        if self.upper.is_Symbol and self.upper not in self.term.free_symbols:
            return self.term.subs(self.index, self.upper), (self.upper,)
        taken = {symbol.name for symbol in self.free_symbols}
        names = ("x", "y", *(f"x{number}" for number in range(len(taken))))
        variable = Symbol(next(name for name in names if name not in taken))
        return self.term.subs(self.index, variable), (self.upper, variable)

    def _sympystr(self, printer: Any) -> str:
        term, subscripts = self._shown()
        power = printer._print(self.repeats)
        power = "" if self.repeats == 1 else f"^{power}" if self.repeats.is_Atom else f"^({power})"
        return f"{type(self).__name__}{_subscript(printer, subscripts)}{power}({printer._print(term)})"

    def _latex(self, printer: Any) -> str:
        term, subscripts = self._shown()
        power = "" if self.repeats == 1 else f"^{{{printer._print(self.repeats)}}}"
        below = ",".join(map(printer._print, subscripts))
        return rf"{type(self).__name__}{power}_{{{below}}}\left({printer._print(term)}\right)"


class S(RepeatedSum):
    """`S(term, repeats=1, index=j, upper=index)`: the term, summed again and again from 2 up to j."""

    start = 2


class W(RepeatedSum):
    """`W(term, repeats=1, index=j, upper=index)`: the term, summed again and again from 1 up to j."""

    start = 1


class G(Operator):
    """`G(repeats, upper=j)`: W applied that many times to 1, and 0 if the number of repeats is negative."""

    def __new__(cls, repeats: Any, upper: Any = INDEX) -> Expr:
        repeats, upper = _whole(repeats, "The number of repeats"), _whole(upper, "The upper limit", 1)
        return Integer(0) if repeats.is_negative else Expr.__new__(cls, repeats, upper)

    repeats = property(lambda self: self.args[0])
    upper = property(lambda self: self.args[1])

    def doit(self, **hints: Any) -> Expr:
        """The value, or a proved closed form."""
        if self.repeats.is_Integer:
            return W(1, self.repeats, upper=self.upper).doit(**hints)
        return Operator.closed_form(self)

    def _sympystr(self, printer: Any) -> str:
        return f"G{_subscript(printer, (self.upper,))}({printer._print(self.repeats)})"

    def _latex(self, printer: Any) -> str:
        return rf"G_{{{printer._print(self.upper)}}}\left({printer._print(self.repeats)}\right)"


@cache
def _bound_variable(depth: int) -> Dummy:
    """One variable for each depth of nesting: equal sums then compare equal, and none captures another's."""
    return Dummy("x", dummy_index=depth)


def _depth(term: Expr) -> int:
    return max((inner.index.dummy_index + 1 for inner in term.atoms(RepeatedSum)), default=0)


def _expression(item: Any) -> Expr:
    if isinstance(item, numbers.Rational) and not isinstance(item, Expr):
        return Rational(int(item.numerator), int(item.denominator))
    if not isinstance(item, Expr):
        raise InputError(f"S, W and G take exact numbers and SymPy expressions, not {type(item).__name__}.")
    return item


def _whole(item: Any, role: str, lowest: int | None = None) -> Expr:
    value = _expression(item)
    if value.is_number and not (value.is_Integer and (lowest is None or value >= lowest)):
        raise InputError(f"{role} must be a whole number{'' if lowest is None else f' from {lowest} up'}.")
    return value


def _subscript(printer: Any, parts: tuple[Expr, ...]) -> str:
    text = ",".join(map(printer._print, parts))
    return "" if text == INDEX.name else f"_{{{text}}}"
