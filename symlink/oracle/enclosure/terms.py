"""From a formula in an index to its expansion at infinity."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping
from functools import cache, reduce
from typing import Any

import sympy
from flint import acb, arb, fmpq
from sympy import Add, Basic, Expr, Pow, S, Symbol, expand_mul
from sympy.core.relational import Relational

from symlink.oracle.arithmetic.numbers import Value, plain, to_sympy
from symlink.oracle.enclosure import elementary
from symlink.oracle.enclosure.elementary import UNIT, exponential, logarithm, raise_to
from symlink.oracle.enclosure.expansions import Expansion, around_zero, bound
from symlink.oracle.enclosure.gammas import gamma_power, hurwitz
from symlink.oracle.enclosure.rewrites import IN_GAMMAS, IN_SIMPLER_TERMS, REAL_ON_REALS
from symlink.oracle.enclosure.scales import LOOSE, ONE, Beyond, K, Scale, product, ratio
from symlink.oracle.evaluation.trees import symbols_of
from symlink.oracle.failure import Unable

_SIGNS = {"==": {0}, "!=": {1, -1}, "<": {-1}, "<=": {-1, 0}, ">": {1}, ">=": {0, 1}}


class Expander:
    """Expands formulas in which `index` stands for `step` k + `offset`. Other symbols have `values`."""

    def __init__(
        self, far: Beyond, index: Symbol, values: Mapping[Symbol, Expr], step: int = 1, offset: int = 0
    ) -> None:
        self._far, self._index, self._values = far, index, values
        self._place = Expansion(far, [(K, step), (ONE, offset)])
        self._first = step * far.start + offset
        self.of = cache(self._expand)

    def _moves(self, node: Basic) -> bool:
        return self._index in symbols_of(node)

    def _number(self, value: Value, scale: Scale = ONE) -> Expansion:
        return self._place.like(value, scale)

    def _exact(self, constant: Expr) -> Expr:
        value = plain(self._far.value(constant))
        return constant.xreplace(self._values) if type(value) is acb else to_sympy(value)

    def _expand(self, node: Basic) -> Expansion:
        if not self._moves(node):
            return self._number(self._far.value(node))
        if node == self._index:
            return self._place
        if node.is_Add or node.is_Mul:
            return reduce(operator.add if node.is_Add else operator.mul, map(self.of, node.args))
        if type(node) in IN_GAMMAS:
            return self._gammas(node, S.One)
        if type(node) in _RULES:
            return _RULES[type(node)](self, *node.args)
        if type(node) not in IN_SIMPLER_TERMS or node.args[1:] and isinstance(node, sympy.bernoulli):
            raise Unable(f"nothing is known of how {node.func.__name__} behaves far out")
        found = self.of(IN_SIMPLER_TERMS[type(node)](*node.args))
        is_real = type(node) in REAL_ON_REALS and self.of(node.args[0]).is_real
        return found.real_part() if is_real and all(map(self._far.is_positive, found.terms)) else found

    def _power(self, base: Expr, exponent: Expr) -> Expansion:
        if not self._moves(exponent):
            if type(base) in IN_GAMMAS and exponent.is_Integer:
                return self._gammas(base, exponent)
            return raise_to(self.of(base), self._exact(exponent))
        if not self._moves(base):
            return self._geometric(self._exact(base), exponent)
        x = self.of(base)
        lead = x.exact(x.lead()) if x.terms else 0
        if not lead:
            return exponential(self.of(exponent) * logarithm(x))
        if lead < 0 and not self._is_whole(exponent):
            raise Unable("a root is taken of what may be negative")
        rest = exponential(self.of(exponent) * logarithm(x.scaled(1 / fmpq(lead))))
        return rest * self._geometric(to_sympy(lead), exponent)

    def _is_whole(self, node: Expr) -> bool:
        return not (self.of(node) - elementary.whole_part(self.of(node))).terms

    def _geometric(self, base: Expr, exponent: Expr) -> Expansion:
        """A power of a constant. The multiple of k in the exponent stays exact, even if it is irrational."""
        if base == 0 and self.of(exponent).sign() == 1:
            return self._number(0)
        if base == -1 and self._is_whole(exponent):
            x = self.of(exponent)
            slope = int(sum(x.without(ONE).terms.values()))
            return self._number(1 - x.exact(ONE) % 2 * 2, Scale(base=base**slope))
        rate = 1 if base is S.Exp1 else acb(self._far.value(base)).log()
        slope, rest = S.Zero, self._number(0)
        for term in Add.make_args(expand_mul(exponent)):
            factor, moving = term.as_independent(self._index, as_Add=False)
            turns = not (acb(self._far.value(factor)) * rate).imag.is_zero()
            multiple = 0 if turns and not self._far.is_whole else self.of(moving).exact(K)
            slope += self._exact(factor) * to_sympy(multiple)
            rest += (self.of(moving) - self._number(multiple, K)).scaled(self._far.value(factor))
        return exponential(rest.scaled(rate)).scaled(1, Scale(base=base**slope))

    def _linear(self, node: Expr) -> tuple[Expr, Expr]:
        """The rational slope and the exact intercept."""
        constant, moving = node.as_independent(self._index, as_Add=True)
        x = self.of(moving)
        if not all(scale in (K, ONE) and x.exact(scale) for scale in x.terms):
            raise Unable(f"{node} is not linear")
        return to_sympy(x.exact(K)), self._exact(constant) + to_sympy(x.exact(ONE))

    def _gammas(self, node: Expr, exponent: Expr) -> Expansion:
        arguments, found = node.args, self._number(1)
        if isinstance(node, sympy.binomial) and not self._moves(top := arguments[0]):
            if not self._is_whole(low := arguments[1]):
                raise Unable(f"{low} is not a whole number")
            if self.of(low).sign() == -1:
                return raise_to(self._number(0), exponent)
            # Unlike gamma(top + 1), these have no pole above the line where the top is a negative integer.
            found, gammas = self.of((-1) ** low), [(low - top, 1), (-top, -1), (low + 1, -1)]
        else:
            gammas = IN_GAMMAS[type(node)](*arguments)
        for argument, times in gammas:
            found *= gamma_power(self._far, *self._linear(argument), times * exponent)
        return found

    def _truth(self, test: Basic) -> bool | None:
        """None if a test is not shown to keep one answer."""
        if not self._moves(test):
            return bool(self._far.value(test))
        if isinstance(test, Relational):
            side = (self.of(test.lhs) - self.of(test.rhs)).sign()
            return None if side is None else side in _SIGNS[test.rel_op]
        if not isinstance(test, sympy.And | sympy.Or | sympy.Not):
            raise Unable(f"{test} cannot be followed far out")
        answers = [self._truth(part) for part in test.args]
        if None not in answers:
            return bool(test.func(*answers))
        deciding = isinstance(test, sympy.Or)
        return deciding if deciding in answers else None

    def _cases(self, *cases: Any) -> Expansion:
        if not cases:
            raise Unable("it is not shown that some case applies")
        (value, test), *others = cases
        if (applies := self._truth(test)) is not None:
            return self.of(value) if applies else self._cases(*others)
        rest = self._cases(*others)
        return rest + (self.of(value) - rest).scaled(UNIT, LOOSE)

    def _extreme(self, side: int, *nodes: Expr) -> Expansion:
        values = [self.of(node).scaled(side) for node in nodes]
        return reduce(lambda a, b: a + elementary.positive_part(b - a), values).scaled(side)

    def _harmonic(self, n: Expr, order: Expr = S.One) -> Expansion:
        limit = S.EulerGamma if order == 1 else sympy.zeta(order)
        return self.of(limit) - self._hurwitz(order, n + 1)

    def _hurwitz(self, order: Expr, x: Expr) -> Expansion:
        if self._moves(order):
            raise Unable("the order of a sum of powers moves with the index")
        return hurwitz(self._exact(order), self.of(x))

    def _zeta(self, s: Expr, shift: Expr = S.One) -> Expansion:
        if shift != 1:
            return self._hurwitz(s, shift)
        if not self.of(s).is_real or self.of(s - 4).sign() != 1:
            raise Unable("the argument of zeta is not shown to be large")
        return self.of(1 + 2**-s) + self.of(3**-s).scaled(2 * UNIT, LOOSE)

    def _polygamma(self, order: Expr, x: Expr) -> Expansion:
        if not (order.is_Integer and order >= 0):
            raise Unable("the order of a polygamma function is not a whole number")
        return self._hurwitz(order + 1, x).scaled((-1) ** int(order + 1) * math.factorial(order))

    def _bessel(self, order: Expr, z: Expr) -> Expansion:
        """The series of J or I is its first term times 1 + e, with |e| <= exp(|z|^2/4/order) - 1."""
        if self._moves(z) or self.of(order).sign() != 1:
            raise Unable("a Bessel function is known far out only in its order")
        excess = self.of(1 / order).scaled(acb(bound(self._far.value(z)) ** 2 / 4))
        error = (exponential(excess) - 1).scaled(around_zero(arb(1), self.of(z).is_real), LOOSE)
        return self.of((z / 2) ** order / sympy.gamma(order + 1)) * (error + 1)

    def _between_zero_and(self, most: Expr, *positive: Expr) -> Expansion:
        if not all(self.of(part).is_real and self.of(part).sign() == 1 for part in positive):
            raise Unable("an argument is not shown to be positive")
        return self.of(most).scaled(UNIT, LOOSE)

    def _running(self, kind: Any, term: Expr, *limits: Any) -> tuple[Value, Expansion]:
        """A sum or a product up to the index plus a constant: its value at the start, and its later terms."""
        *inner, (variable, lower, upper) = limits
        term = kind(term, *inner) if inner else term
        fixed = (lower, upper - self._index, *(() if variable == self._index else (term,)))
        if any(map(self._moves, fixed)):
            raise Unable("an inner sum or product does not simply grow by its last term")
        last = self._exact(upper - self._index) + self._first
        if self._place.exact(K) != 1 or last < self._exact(lower):
            raise Unable("an inner range is not shown to grow one term at a time")
        return self._far.value(kind(term, (variable, lower, last))), self.of(term.subs(variable, upper))

    def _sum(self, *arguments: Any) -> Expansion:
        first, term = self._running(sympy.Sum, *arguments)
        most, scale = term.envelope()
        if self._far.falls(scale):
            most, scale = most * self._far.height(scale), LOOSE
        elif not self._far.falls(ratio(ONE, scale)):
            raise Unable("the terms of an inner sum are not shown to keep rising or falling")
        return self._number(around_zero(most, term.is_real), product(scale, K)) + first

    def _product(self, *arguments: Any) -> Expansion:
        first, factor = self._running(sympy.Product, *arguments)
        most = sympy.Rational(int((1024 * factor.reach()).upper().floor().fmpq()) + 1, 1024)
        scale = Scale(base=most, loose=True)
        is_real = factor.is_real and acb(first).imag.is_zero()
        return self._number(around_zero(bound(first) / self._far.height(scale), is_real), scale)

    def _if_whole(self, n: Expr, formula: Expr) -> Expansion:
        if not self._is_whole(n):
            raise Unable(f"{n} is not a whole number")
        return self.of(formula)


_GOLDEN = (1 + sympy.sqrt(5)) / 2
_RULES: dict[Any, Callable[..., Expansion]] = {
    Pow: Expander._power,
    sympy.exp: lambda self, x: self._geometric(S.Exp1, x),
    sympy.log: lambda self, x: logarithm(self.of(x)),
    sympy.floor: lambda self, x: elementary.floor(self.of(x)),
    sympy.ceiling: lambda self, x: -elementary.floor(-self.of(x)),
    sympy.frac: lambda self, x: elementary.fraction(self.of(x)),
    sympy.Mod: lambda self, x, modulus: elementary.fraction(self.of(x / modulus)) * self.of(modulus),
    sympy.Abs: lambda self, x: elementary.absolute(self.of(x)),
    sympy.Piecewise: Expander._cases,
    sympy.Max: lambda self, *nodes: self._extreme(1, *nodes),
    sympy.Min: lambda self, *nodes: self._extreme(-1, *nodes),
    sympy.harmonic: Expander._harmonic,
    sympy.zeta: Expander._zeta,
    sympy.polygamma: Expander._polygamma,
    sympy.erfc: lambda self, x: self._between_zero_and(sympy.exp(-(x**2)), x),
    sympy.lowergamma: lambda self, s, x: self._between_zero_and(x**s / s, s, x),
    sympy.besseli: Expander._bessel,
    sympy.besselj: Expander._bessel,
    sympy.fibonacci: lambda self, n: self._if_whole(n, (_GOLDEN**n - (1 - _GOLDEN) ** n) / sympy.sqrt(5)),
    sympy.lucas: lambda self, n: self._if_whole(n, _GOLDEN**n + (1 - _GOLDEN) ** n),
    sympy.Sum: Expander._sum,
    sympy.Product: Expander._product,
}
