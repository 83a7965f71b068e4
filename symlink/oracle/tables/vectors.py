"""Compiles a rule to NumPy operations on a stretch of an antidiagonal.

The parts of a rule that depend on i alone, j alone or i + j alone are computed once, as vectors.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import reduce
from typing import Any

import numpy as np
from flint import acb, arb, fmpq
from numpy.typing import NDArray
from sympy import Expr, Mul, Symbol, binomial, factorial
from sympy.core.function import AppliedUndef

from symlink.kernel.problems import Recurrence, references
from symlink.oracle.arithmetic.numbers import Value, finite, plain, real
from symlink.oracle.evaluation.closures import fold
from symlink.oracle.evaluation.evaluator import Evaluator
from symlink.oracle.evaluation.trees import is_arithmetic, key, symbols_of
from symlink.oracle.failure import Imprecise, Unable, Undefined
from symlink.oracle.tables.diagonals import Irregular, Stretch

Cut = tuple[int, int, int]  # s, low, high: the cells (i, s - i) with low <= i < high
Vectorised = Callable[[Cut], Any]


def _rational(value: Value) -> fmpq:
    if type(plain(value)) is acb:
        raise Unable("its entries are not rational")
    return fmpq(plain(value))


@dataclass(frozen=True)
class Kind:
    """A type of cell, and how the oracle's numbers become one."""

    dtype: type
    convert: Callable[[Value], Any]


BALLS = Kind(object, lambda value: arb(real(value)))
RATIONALS = Kind(object, _rational)
FLOATS = Kind(float, lambda value: float(arb(real(value))))


@dataclass
class Front:
    """What a rule reads: the `recent` antidiagonals, of which it needs the last `reach`."""

    recurrence: Recurrence
    size: int
    kind: Kind
    evaluator: Evaluator
    recent: dict[int, NDArray[Any]] = field(default_factory=dict)
    reach: int = 0


class Formula:
    """Compiles the rule of one stretch to a function of a cut."""

    def __init__(self, sweep: Front, stretch: Stretch) -> None:
        self._sweep, self._stretch, self._kind = sweep, stretch, sweep.kind
        self._i, self._j = sweep.recurrence.indices
        (s,) = np.nonzero(stretch.low < stretch.high)
        low, high = stretch.low[s], stretch.high[s]
        self._spans = {
            "i": range(low.min(), high.max()),
            "j": range((s - high).min() + 1, (s - low).max() + 1),
            "s": range(s.min(), s.max() + 1),
        }

    def solved(self) -> Vectorised:
        pivot, right = self._stretch.pivot, self._stretch.right
        if pivot == 1:
            return self._compile(right)
        if self._axis(pivot):
            return fold(operator.mul, [self._compile(right), self._compile(pivot**-1)])
        return fold(operator.truediv, [self._compile(right), self._compile(pivot)])

    def _axis(self, node: Expr) -> str | None:
        """Which one of i, j and s = i + j is enough to fix a node on this stretch."""
        if references(node, self._sweep.recurrence.name):
            return None
        symbols = symbols_of(node)
        if not symbols or 1 in map(len, self._spans.values()) and len(self._spans["s"]) > 1:
            return "s"
        if len(symbols) == 1:
            return "i" if self._i in symbols else "j"
        return "s" if self._i not in symbols_of(node.xreplace({self._j: self._j - self._i})) else None

    def _compile(self, node: Expr) -> Vectorised:
        if axis := self._axis(node):
            return self._sliced(axis, self._vector(node, axis, self._kind))
        if isinstance(node, AppliedUndef):
            return self._earlier(node)
        if node.is_Add:
            return fold(operator.add, [self._compile(part) for part in self._grouped(node)])
        if node.is_Pow and node.exp.is_Integer:
            base, exponent = self._compile(node.base), int(node.exp)
            return lambda cut: base(cut) ** exponent
        product = node if node.is_Mul else Mul(node, evaluate=False)
        separated = Mul(
            *(f for factor in Mul.make_args(product) for f in self._separated(factor)), evaluate=False
        )
        if not separated.is_Mul:
            raise Irregular
        return self._product(self._grouped(separated))

    def _separated(self, factor: Expr) -> list[Expr]:
        """A power or a binomial in both indices, as factors that each need one vector."""
        if self._axis(factor):
            return [factor]
        if isinstance(factor, binomial):
            n, k = factor.args
            return [factorial(n), 1 / factorial(k), 1 / factorial(n - k)]
        if factor.is_Pow and factor.exp.is_Add and not symbols_of(factor.base):
            return [factor.base**term for term in factor.exp.args]
        return [factor]

    def _grouped(self, node: Expr) -> list[Expr]:
        """The terms or factors of a node, with those that share an axis joined."""
        groups: dict[Any, list[Expr]] = {}
        constants = [part for part in node.args if not symbols_of(part)]
        for n, part in enumerate(part for part in node.args if symbols_of(part)):
            groups.setdefault(self._axis(part) or n, []).append(part)
        host = next((axis for axis in groups if isinstance(axis, str)), "s")
        if constants:
            groups.setdefault(host, []).extend(constants)
        return [node.func(*parts, evaluate=False) for parts in groups.values()]

    def _product(self, factors: list[Expr]) -> Vectorised:
        """Factors that are huge or tiny on their own, such as factorials, keep their exponents apart."""
        axes = [self._axis(factor) for factor in factors]
        known = [(axis, factor) for axis, factor in zip(axes, factors, strict=True) if axis]
        if self._kind is not FLOATS or len(known) < 2 or all(is_arithmetic(factor) for _, factor in known):
            return fold(operator.mul, [self._compile(factor) for factor in factors])
        split = [(axis, np.array([_split(x) for x in self._vector(f, axis, BALLS)]).T) for axis, f in known]
        mantissa = fold(operator.mul, [self._sliced(axis, parts[0]) for axis, parts in split])
        exponent = fold(
            operator.add, [self._sliced(axis, parts[1].astype(np.int32)) for axis, parts in split]
        )
        others = [self._compile(factor) for axis, factor in zip(axes, factors, strict=True) if not axis]
        return fold(operator.mul, [lambda cut: np.ldexp(mantissa(cut), exponent(cut)), *others])

    def _earlier(self, term: Expr) -> Vectorised:
        sweep = self._sweep
        steps = [index - a for index, a in zip(sweep.recurrence.indices, term.args, strict=False)]
        if term.func.__name__ != sweep.recurrence.name or not all(d.is_Integer and d >= 0 for d in steps):
            raise Irregular
        across, back, recent = int(steps[0]), int(sum(steps)), sweep.recent
        if not back:
            raise Irregular
        sweep.reach = max(sweep.reach, back)

        def cells(cut: Cut) -> Any:
            s, low, high = cut
            shift = sweep.reach - across
            return recent[s - back][low + shift : high + shift]

        return cells

    def _sliced(self, axis: str, vector: NDArray[Any]) -> Vectorised:
        span = self._spans[axis]
        first, last = span.start, span.stop - 1
        if axis == "s":  # a slice, since a bare ball would not broadcast
            return lambda cut: vector[cut[0] - first : cut[0] - first + 1]
        if axis == "i":
            return lambda cut: vector[cut[1] - first : cut[2] - first]
        backwards = vector[::-1].copy()
        return lambda cut: backwards[last - cut[0] + cut[1] : last - cut[0] + cut[2]]

    def _vector(self, node: Expr, axis: str, kind: Kind) -> NDArray[Any]:
        places = np.array(self._spans[axis])
        if axis != "s":
            i = j = places
        elif len(self._spans["j"]) == 1:
            j = np.full_like(places, self._spans["j"].start)
            i = places - j
        else:
            i = np.full_like(places, self._spans["i"].start)
            j = places - i
        if not symbols_of(node):
            return np.full(
                len(places), kind.convert(finite(self._sweep.evaluator.compile(node)({}))), kind.dtype
            )
        if kind is FLOATS and is_arithmetic(node):
            with np.errstate(all="ignore"):
                return _checked(_in_floats(node, {self._i: i.astype(float), self._j: j.astype(float)}))
        value, keys = self._sweep.evaluator.compile(node), (key(self._i), key(self._j))
        try:
            cells = [
                finite(value(dict(zip(keys, point, strict=True))))
                for point in zip(i.tolist(), j.tolist(), strict=True)
            ]
        except (Undefined, Imprecise) as error:
            raise Irregular from error
        vector: NDArray[Any] = np.array([kind.convert(cell) for cell in cells], kind.dtype)
        return _checked(vector) if kind is FLOATS else vector


def _checked(vector: NDArray[np.float64]) -> NDArray[np.float64]:
    if not np.isfinite(vector).all():
        raise Irregular
    return vector


def _in_floats(node: Expr, vectors: dict[Symbol, NDArray[np.float64]]) -> Any:
    if node.is_Atom:
        return vectors[node] if node.is_Symbol else float(node)
    parts = [_in_floats(part, vectors) for part in node.args]
    return reduce(operator.add if node.is_Add else operator.mul if node.is_Mul else operator.pow, parts)


def _split(value: arb) -> tuple[float, int]:
    """A mantissa between 1/2 and 1, and a binary exponent."""
    mantissa, exponent = map(int, value.mid().man_exp())
    length = mantissa.bit_length()
    return mantissa / (1 << length), max(-(10**8), min(exponent + length, 10**8))
