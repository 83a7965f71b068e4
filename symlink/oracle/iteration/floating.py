"""Iteration of a recurrence in mpmath floating point.

Only the terms are floats. Which rule applies, and whether a coefficient is 0, is decided exactly. The floats
are mpmath's bare tuples, and each operation is told its precision, so the user's own is never touched.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from flint import acb, arb, ctx, fmpq
from mpmath import libmp
from sympy import S, Sum, Symbol
from sympy.core.function import AppliedUndef

from symlink.kernel.problems import Recurrence, Rule
from symlink.oracle.arithmetic.numbers import Value, finite, whole
from symlink.oracle.evaluation.closures import once
from symlink.oracle.evaluation.evaluator import Compiled, Evaluator
from symlink.oracle.evaluation.lines import Line, Scope
from symlink.oracle.evaluation.operations import closure_of
from symlink.oracle.evaluation.trees import Survey, is_infinite, key, survey
from symlink.oracle.failure import Imprecise, Meter, Unable
from symlink.oracle.iteration.terms import Iteration, Point

_NEAREST = libmp.round_nearest
_TWO = arb(2)


class _Arithmetic(NamedTuple):
    add: Callable[..., Any]
    multiply: Callable[..., Any]
    divide: Callable[..., Any]
    power: Callable[..., Any]
    zero: Any


_REAL = _Arithmetic(libmp.mpf_add, libmp.mpf_mul, libmp.mpf_div, libmp.mpf_pow_int, libmp.fzero)
_COMPLEX = _Arithmetic(libmp.mpc_add, libmp.mpc_mul, libmp.mpc_div, libmp.mpc_pow_int, (libmp.fzero,) * 2)


class _NotReal(Exception):
    """A complex number has turned up in real arithmetic."""


class FloatingIteration(Iteration):
    """A sequence of mpmath numbers. Its rules may add, multiply, divide and sum its terms."""

    def __init__(self, recurrence: Recurrence, parameters: Mapping[Symbol, Value], meter: Meter) -> None:
        self._recurrence, self._parameters, self._meter, self._bits = recurrence, parameters, meter, ctx.prec
        self._start(_REAL)

    def _start(self, arithmetic: _Arithmetic) -> None:
        """With an evaluator that remembers no term."""
        self._arithmetic = arithmetic
        super().__init__(self._recurrence, Evaluator(self._parameters, self._meter))

    def ball(self, point: Point) -> acb:
        """A term, as a ball of no radius. Its rounding errors are not known."""
        try:
            value = self.term(point)
        except ZeroDivisionError as error:
            raise Imprecise("a divisor was rounded to 0") from error
        except _NotReal:
            self._start(_COMPLEX)
            return self.ball(point)
        return acb(_to_ball(value)) if self._arithmetic is _REAL else acb(*map(_to_ball, value))

    def _solved(self, rule: Rule) -> Compiled:
        right = self._floating(survey(rule.right))
        if rule.pivot is S.One:
            return right
        pivot, divide, floated, bits = self._pivot(rule), self._arithmetic.divide, self._float, self._bits
        return lambda scope: divide(right(scope), floated(pivot(scope)), bits, _NEAREST)

    def _floating(self, tree: Survey, *, is_added: bool = False) -> Compiled:
        node = tree.node
        if not tree.has_sequence:
            exact = closure_of(self.evaluator.part_of(tree))
            return self._steady(lambda scope: self._float(exact(scope)), [tree])
        if isinstance(node, AppliedUndef) and not any(part.has_sequence for part in tree.parts):
            return closure_of(self.evaluator.part_of(tree))
        if node.is_Add:
            terms = [self._floating(term, is_added=True) for term in tree.parts]
            return self._joined(self._arithmetic.add, terms)
        if node.is_Mul:  # a real product need not be rounded if the sum that it enters will be
            return self._product(tree, 0 if is_added and self._arithmetic is _REAL else self._bits)
        if node.is_Pow and node.exp.is_Integer:
            base, exponent = self._floating(tree.parts[0]), int(node.exp)
            return lambda scope: self._arithmetic.power(base(scope), exponent, self._bits, _NEAREST)
        if isinstance(node, Sum) and len(node.limits) == 1 and not tree.parts[1].has_sequence:
            return self._sum(node)
        raise Unable(f"{type(node).__name__} of a term is not safe in floating point")

    def _joined(self, operation: Callable[..., Any], parts: list[Compiled]) -> Compiled:
        (first, *others), bits = parts, self._bits

        def joined(scope: Scope) -> Any:
            value = first(scope)
            for other in others:
                value = operation(value, other(scope), bits, _NEAREST)
            return value

        if len(others) == 1:
            (second,) = others
            return lambda scope: operation(first(scope), second(scope), bits, _NEAREST)
        return joined

    def _product(self, tree: Survey, bits: int) -> Compiled:
        multiply, zero, floated = self._arithmetic.multiply, self._arithmetic.zero, self._float
        factors, inner = [], []
        for factor in tree.parts:
            if factor.has_sequence:
                inner.append(self._floating(factor))
            else:
                factors.append(factor)
        terms = inner[0] if len(inner) == 1 else self._joined(multiply, inner)
        known = self.evaluator.quotient(factors)
        if type(known) is Line and not known.slopes and known.start != 0:
            number = floated(known.start)
            return terms if known.start == 1 else lambda scope: multiply(terms(scope), number, bits, _NEAREST)
        exact = closure_of(known)
        coefficient = self._steady(lambda scope: None if (x := exact(scope)) == 0 else floated(x), factors)

        def product(scope: Scope) -> Any:
            weight = coefficient(scope)
            return zero if weight is None else multiply(terms(scope), weight, bits, _NEAREST)

        return product

    def _steady(self, compiled: Compiled, trees: list[Survey]) -> Compiled:
        """What no index enters is rounded only once."""
        return compiled if any(self.evaluator.varying(tree.symbols) for tree in trees) else once(compiled)

    def _sum(self, node: Sum) -> Compiled:
        index, *ends = node.limits[0]
        if index in self.evaluator.parameters or any(map(is_infinite, ends)):
            raise Unable("this sum is not taken in floating point")
        term, name, add = self._floating(survey(node.function)), key(index), self._arithmetic.add
        lower, upper = map(self.evaluator.compile, ends)

        def total(scope: Scope) -> Any:
            places = range(whole(lower(scope)), whole(upper(scope)) + 1)
            self._meter.spend(len(places))
            value, scope = self._arithmetic.zero, {**scope}
            for scope[name] in places:
                value = add(value, term(scope), 2 * self._bits, _NEAREST)  # so that terms may cancel
            return value

        return total

    def _float(self, value: Value) -> Any:
        if type(value) is int:
            real, imaginary = _rounded(value, 1, self._bits), libmp.fzero
        elif type(value) is fmpq:
            real, imaginary = _rounded(int(value.p), int(value.q), self._bits), libmp.fzero
        else:
            real, imaginary = _midpoint(finite(value).real), _midpoint(value.imag)
            if self._arithmetic is _REAL and not value.imag.is_zero():
                raise _NotReal
        return real if self._arithmetic is _REAL else (real, imaginary)


@lru_cache(maxsize=512)  # the coefficients of one step mostly come again at another
def _rounded(top: int, bottom: int, bits: int) -> Any:
    """As `from_rational`, but sooner."""
    if bottom == 1:
        return libmp.from_int(top, bits, _NEAREST)
    shift = max(0, bits + 2 + bottom.bit_length() - top.bit_length())
    whole, rest = divmod(abs(top) << shift, bottom)
    mantissa = libmp.MPZ(2 * whole + bool(rest))
    return libmp.normalize(int(top < 0), mantissa, -shift - 1, mantissa.bit_length(), bits, _NEAREST)


def _midpoint(ball: arb) -> Any:
    return libmp.from_man_exp(*map(int, ball.mid().man_exp()))


def _to_ball(value: Any) -> arb:
    negative, mantissa, exponent, _ = value
    return _TWO**exponent * (-int(mantissa) if negative else int(mantissa))
