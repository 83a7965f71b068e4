"""A formula at many points at once.

Arithmetic, sums, cases and the commonest functions are done in NumPy. Any other function, and any value
that has lost nearly all its digits, is found in balls, once for each distinct point.
"""

import operator
from collections.abc import Callable
from functools import lru_cache, partial, reduce
from itertools import starmap
from typing import Any

import numpy as np
import sympy
from flint import acb, arb, fmpq
from scipy.special import polygamma, psi
from sympy import Add, Basic, Expr, Symbol

from symlink.oracle.arithmetic.numbers import POLE, Value, plain, working_precision
from symlink.oracle.evaluation.operations import COMPARISONS
from symlink.oracle.evaluation.trees import symbols_of
from symlink.report.evaluation import progressions, wide
from symlink.report.evaluation.balls import Balls
from symlink.report.evaluation.finite_sums import finite_sums
from symlink.report.evaluation.points import Columns
from symlink.report.evaluation.wide import ROUNDING, Wide

FLOAT_BITS = 56
_LARGEST_ERROR = 1e-3  # beyond it, a bound of first order is none
_STEPS_IN_ALL = 3600  # of two roundings each, which keeps a product within 1e-12
_SMALL = 200  # a power, or a multiple of an index
# The arguments of the gamma functions above and below the bar. Where poles meet, the balls decide.
GAMMAS: dict[Any, Callable[..., tuple[list[Expr], list[Expr]]]] = {
    sympy.gamma: lambda x: ([x], []),
    sympy.factorial: lambda n: ([n + 1], []),
    sympy.binomial: lambda n, k: ([n + 1], [k + 1, n - k + 1]),
    sympy.RisingFactorial: lambda x, n: ([x + n], [x]),
    sympy.FallingFactorial: lambda x, n: ([x + 1], [x - n + 1]),
    sympy.beta: lambda a, b: ([a, b], [a + b]),
    sympy.catalan: lambda n: ([2 * n + 1], [n + 1, n + 2]),
}


class Arrays:
    def __init__(self, balls: Balls) -> None:
        self._balls = balls

    def value(self, node: Expr, at: Columns) -> Wide:
        if symbols_of(node).isdisjoint(at.arrays):
            return _as_wide([self._balls.value(node, {}, FLOAT_BITS)]).at(0)
        values = self._quickly(node, at)
        is_lost = np.isnan(values.mantissa) | np.logical_not(values.error <= _LARGEST_ERROR)
        if is_lost.any():
            lost, values = np.flatnonzero(np.broadcast_to(is_lost, at.count)), values.spread(at.count)
            found, places = self.one_by_one(node, at.at(lost, symbols_of(node)))
            values.put(lost, _as_wide(found).at(places))
        return values

    def one_by_one(self, node: Basic, at: Columns, bits: int = FLOAT_BITS) -> tuple[list[Value], Any]:
        """The values at the distinct points, and the position of each point among them."""
        distinct, places = at.distinct(symbols_of(node))
        return [self._balls.value(node, point, bits) for point in distinct.exact()], places

    def holds(self, test: Basic, at: Columns) -> Any:
        """Whether a condition holds at each point, decided exactly."""
        if isinstance(test, sympy.And | sympy.Or):
            join = operator.and_ if isinstance(test, sympy.And) else operator.or_
            return reduce(join, (self.holds(part, at) for part in test.args))
        if test.is_Relational and not symbols_of(test).isdisjoint(at.arrays):
            gap = test.lhs - test.rhs
            if (whole := self._whole(gap, at)) is not None:
                return np.full(at.count, COMPARISONS[test.rel_op](whole, 0))
            if np.isfinite(signs := self.value(gap, at).mantissa).all():
                return np.full(at.count, COMPARISONS[test.rel_op](signs, 0))
        found, places = self.one_by_one(test, at)
        return np.array(found, bool)[places]

    def _quickly(self, node: Expr, at: Columns) -> Wide:
        if (whole := self._whole(node, at)) is not None:
            return wide.of_floats(whole)
        if node.is_Symbol:
            return wide.of_floats(at.arrays[node], ROUNDING)
        if node.is_Add:
            return wide.total([self.value(term, at) for term in node.args])
        if node.is_Mul or node.func in GAMMAS:
            return wide.product(*self._fraction(node, at, _longest_run(node)))
        if node.is_Pow:
            return self._power(node.base, node.exp, at)
        if isinstance(node, sympy.exp):
            return wide.exponential(self.value(node.exp, at))
        if isinstance(node, sympy.log) and len(node.args) == 1:
            return wide.logarithm(self.value(node.args[0], at))
        if isinstance(node, sympy.harmonic) and all(r.is_Integer and r > 0 for r in node.args[1:]):
            return self._quickly(node.rewrite(sympy.polygamma), at)
        if isinstance(node, sympy.polygamma) and node.args[0] in range(10):
            return _polygamma(int(node.args[0]), self.value(node.args[1], at))
        if isinstance(node, sympy.KroneckerDelta):
            return wide.of_floats(self.holds(sympy.Eq(*node.args, evaluate=False), at).astype(float))
        if isinstance(node, sympy.Piecewise):
            return self._cases(node, at)
        if isinstance(node, sympy.Sum) and not any(end.is_infinite for end in node.limits[-1]):
            return self._sum(node, at)
        return wide.UNKNOWN

    def _fraction(self, node: Expr, at: Columns, run: int) -> tuple[list[Wide], list[Wide]]:
        """The factors above and below the bar."""
        if node.is_Mul:
            parts = [self._fraction(factor, at, run) for factor in node.args]
            return [f for above, _ in parts for f in above], [f for _, below in parts for f in below]
        if node.is_Pow and node.exp == -1:
            return self._fraction(node.base, at, run)[::-1]
        if node.func in GAMMAS and not symbols_of(node).isdisjoint(at.arrays):
            above, below = ([self._split(x, at) for x in side] for side in GAMMAS[node.func](*node.args))
            gamma = partial(self._stepped, partial(progressions.gammas, longest=run), at)
            return list(starmap(gamma, above)), list(starmap(gamma, below))
        return [self.value(node, at)], []

    def _split(self, node: Expr, at: Columns) -> tuple[Any, Expr]:
        """A node as a combination of the arrays of integers, and the rest."""
        integers = frozenset(symbol for symbol, array in at.arrays.items() if array.dtype.kind == "i")
        multiples, rest = _linear_part(node, integers)
        parts = [
            at.arrays[symbol] if count == 1 else count * at.arrays[symbol] for symbol, count in multiples
        ]
        return reduce(operator.add, parts) if parts else 0, rest

    def _whole(self, node: Expr, at: Columns) -> Any:
        """The exact integers that a node is, if it is linear in the arrays; or else None."""
        steps, rest = self._split(node, at)
        if not symbols_of(rest).isdisjoint(at.arrays):
            return None
        offset = plain(self._balls.value(rest, {}, FLOAT_BITS))
        return steps + offset if type(offset) is int and abs(offset) < 2**50 else None

    def _stepped(self, function: Callable[[Any, Any], Wide], at: Columns, steps: Any, node: Expr) -> Wide:
        """`function(x, steps)`, for each value x of the node."""
        if symbols_of(node).isdisjoint(at.arrays):
            x = _real(self._balls.value(node, {}, progressions.BITS))
            values = wide.UNKNOWN if x is None else function(x, np.atleast_1d(steps))
            return values if np.ndim(steps) else values.at(0)
        steps, values = np.broadcast_to(steps, at.count), wide.UNKNOWN.spread(at.count)
        found, places = self.one_by_one(node, at, progressions.BITS)
        groups = np.split(np.argsort(places), np.cumsum(np.bincount(places))[:-1])
        for group, x in zip(groups, map(_real, found), strict=True):
            if x is not None:
                values.put(group, function(x, steps[group]))
        return values

    def _power(self, base: Expr, power: Expr, at: Columns) -> Wide:
        if power.is_Integer and abs(power) <= _SMALL:
            return wide.whole_power(self.value(base, at), int(power))
        steps, rest = self._split(power, at)
        if np.ndim(steps) and (symbols_of(base) | symbols_of(rest)).isdisjoint(at.arrays):
            start = self.value(sympy.Pow(base, rest), at) if self.value(base, at).mantissa else wide.UNKNOWN
            return wide.product([start, self._stepped(progressions.powers, at, steps, base)])
        return wide.real_power(self.value(base, at), self.value(power, at))

    def _cases(self, node: Expr, at: Columns) -> Wide:
        values, left = wide.UNKNOWN.spread(at.count), np.arange(at.count)
        for formula, test in node.args:
            applies = self.holds(test, at.at(left, symbols_of(test)))
            if applies.any():
                values.put(left[applies], self.value(formula, at.at(left[applies], symbols_of(formula))))
            if not len(left := left[~applies]):
                break
        return values

    def _sum(self, node: Expr, at: Columns) -> Wide:
        *inner, (index, *ends) = node.limits
        body = sympy.Sum(node.function, *inner) if inner else node.function
        lower, upper = (self._limit(end, at) for end in ends)
        if lower is None or upper is None:
            return wide.UNKNOWN
        outer = {s: array for s, array in at.arrays.items() if s in symbols_of(body) and s != index}
        return finite_sums(
            lambda terms: self.value(body, terms), Columns(outer, at.count), index, lower, upper
        )

    def _limit(self, end: Expr, at: Columns) -> Any:
        if (whole := self._whole(end, at)) is not None:
            return np.broadcast_to(whole, at.count)
        found, places = self.one_by_one(end, at)
        is_whole = all(type(plain(each)) is int and abs(plain(each)) < 2**50 for each in found)
        return np.array(list(map(plain, found)))[places] if is_whole else None


@lru_cache(maxsize=4096)
def _linear_part(node: Expr, symbols: frozenset[Symbol]) -> tuple[tuple[tuple[Symbol, int], ...], Expr]:
    terms = {term: term.as_coeff_Mul() for term in Add.make_args(node)}
    linear = {
        term: (symbol, int(count))
        for term, (count, symbol) in terms.items()
        if symbol in symbols and count.is_Integer and abs(count) <= _SMALL
    }
    return tuple(linear.values()), Add(*(term for term in terms if term not in linear)) if linear else node


@lru_cache(maxsize=4096)
def _longest_run(node: Expr) -> int:
    """The more gamma functions a product has, the fewer roundings each may take."""
    sides = [side for call in node.atoms(*GAMMAS) for side in GAMMAS[call.func](*call.args)]
    return _STEPS_IN_ALL // max(4, sum(map(len, sides))) + 1


def _real(value: Value) -> int | fmpq | arb | None:
    if type(value) is acb:
        return value.real if value.imag.contains(0) else None
    return None if value is POLE else value


def _as_wide(values: list[Value]) -> Wide:
    with working_precision(progressions.BITS):
        found = wide.of_balls([arb("nan" if x is None else x) + 0 for x in map(_real, values)])
    found.put(np.array([value is POLE for value in values]), wide.POLE)
    return found


def _polygamma(order: int, x: Wide) -> Wide:
    """SciPy's values are good to a few roundings, from 1 up."""
    place = x.floats()
    place = np.where((place >= 1) & (place < 1e25), place, np.nan)
    if order:
        return wide.of_floats(polygamma(order, place), (order + 1) * x.error + 32 * ROUNDING)
    values = psi(place)
    return wide.of_floats(values, (2 * x.error + 8 * ROUNDING * (1 + np.abs(values))) / np.abs(values))
