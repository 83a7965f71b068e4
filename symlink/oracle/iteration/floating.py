"""Iteration of a recurrence in mpmath floating point.

Only the terms are floats. Which rule applies, and whether a coefficient is 0, is decided exactly.
"""

import operator
from functools import lru_cache
from typing import Any

from flint import acb, arb, ctx, fmpq
from mpmath import MPContext
from mpmath.libmp import from_man_exp, from_rational
from sympy import Expr, Sum
from sympy.core.function import AppliedUndef

from symlink.kernel.problems import Recurrence, Rule
from symlink.oracle.arithmetic.numbers import Value, finite, whole
from symlink.oracle.evaluation.closures import fold
from symlink.oracle.evaluation.evaluator import Compiled, Evaluator, Scope
from symlink.oracle.evaluation.trees import has_sequence, key
from symlink.oracle.failure import Imprecise, Unable
from symlink.oracle.iteration.terms import Iteration


@lru_cache(maxsize=8)
def _context(bits: int) -> MPContext:
    """A context of our own, so that the user's mpmath precision is never touched."""
    context = MPContext()
    context.prec = bits
    return context


class FloatingIteration(Iteration):
    """A sequence of mpmath numbers. Its rules may add, multiply, divide and sum its terms."""

    def __init__(self, recurrence: Recurrence, evaluator: Evaluator) -> None:
        self._context = _context(ctx.prec)
        super().__init__(recurrence, evaluator)

    def ball(self, point: tuple[int, ...]) -> acb:
        """A term, as a ball of no radius. Its rounding errors are not known."""
        try:
            value = self(point)
        except ZeroDivisionError as error:
            raise Imprecise("a divisor was rounded to 0") from error
        if isinstance(value, self._context.mpc):
            return acb(_to_ball(value.real), _to_ball(value.imag))
        return acb(_to_ball(value))

    def _solved(self, rule: Rule) -> Compiled:
        pivot, right = self._pivot(rule), self._floating(rule.right)
        if rule.pivot == 1:
            return right
        return lambda scope: right(scope) / self._factor(pivot(scope))

    def _floating(self, node: Expr) -> Compiled:
        if not has_sequence(node):
            exact = self.evaluator.compile(node)
            return lambda scope: self._context.convert(self._factor(exact(scope)))
        if isinstance(node, AppliedUndef) and not any(map(has_sequence, node.args)):
            return self.evaluator.compile(node)
        if node.is_Add:
            return fold(operator.add, [self._floating(term) for term in node.args])
        if node.is_Mul:
            return self._product(node)
        if node.is_Pow and node.exp.is_Integer:
            base, exponent = self._floating(node.base), int(node.exp)
            return lambda scope: base(scope) ** exponent
        if isinstance(node, Sum) and len(node.limits) == 1 and not has_sequence(node.limits[0]):
            return self._sum(node)
        raise Unable(f"{type(node).__name__} of a term is not safe in floating point")

    def _product(self, node: Expr) -> Compiled:
        terms = fold(operator.mul, [self._floating(factor) for factor in node.args if has_sequence(factor)])
        coefficient = self.evaluator.quotient([factor for factor in node.args if not has_sequence(factor)])

        def product(scope: Scope) -> Any:
            weight = coefficient(scope)
            return self._context.zero if weight == 0 else terms(scope) * self._factor(weight)

        return product

    def _sum(self, node: Sum) -> Compiled:
        index, *ends = node.limits[0]
        if index in self.evaluator.parameters or any(end.is_infinite for end in ends):
            raise Unable("this sum is not taken in floating point")
        term, name = self._floating(node.function), key(index)
        lower, upper = map(self.evaluator.compile, ends)

        def total(scope: Scope) -> Any:
            places = range(whole(lower(scope)), whole(upper(scope)) + 1)
            self.evaluator.meter.spend(len(places))
            return self._context.fsum([term({**scope, name: place}) for place in places])

        return total

    def _factor(self, value: Value) -> Any:
        """A number that mpmath can take."""
        if type(finite(value)) is int:
            return value
        context = self._context
        if type(value) is fmpq:
            return context.make_mpf(from_rational(int(value.p), int(value.q), context.prec, "n"))
        real, imaginary = (from_man_exp(*map(int, part.mid().man_exp())) for part in (value.real, value.imag))
        return context.make_mpf(real) if value.imag.is_zero() else context.make_mpc((real, imaginary))


def _to_ball(value: Any) -> arb:
    negative, mantissa, exponent, _ = value._mpf_
    return arb((-int(mantissa) if negative else int(mantissa), exponent))
