"""The expansions of sums, products, powers, logarithms and exponentials, from those of their parts.

The last three take out the leading term, and use Taylor's theorem on what is left. Each step also shows that
its part is defined for large x.
"""

from functools import reduce
from operator import add, mul

import sympy
from sympy import Expr, Gt, Mul, Pow, S, Symbol, factorial

from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.failure import Unproved
from symlink.kernel.growth.expansions import Expansion, Term, TooShort
from symlink.kernel.growth.sizes import UNIT, Size, exponential, falls, logarithm
from symlink.kernel.obligations import Obligations
from symlink.kernel.regions.bounds import is_real
from symlink.kernel.regions.branches import resolve
from symlink.kernel.regions.cases import decide
from symlink.kernel.regions.region import Region

_MOST_MULTIPLICATIONS = 12
_LINEAR = (S.One, S.Zero)  # the level of x


class Elementary:
    """Each series is cut after `count` terms. x runs over whole numbers if the region makes it an integer.

    The region says nothing else of x. Where the answer turns on the parameters, Split is raised.
    """

    def __init__(self, x: Symbol, region: Region, record: Obligations, count: int) -> None:
        self.x, self.region, self.record, self.count = x, region, record, count
        self._is_real = True  # whether all that has gone into the present part is
        self._known: dict[Expr, tuple[Expansion, bool]] = {}

    def of(self, expression: Expr) -> Expansion:
        so_far = self._is_real
        if expression not in self._known:
            self._is_real = True
            try:
                self._known[expression] = self._reduced(self._expanded(expression)), self._is_real
            finally:
                self._is_real = so_far
        expansion, also = self._known[expression]
        self._is_real = so_far and also
        return expansion

    def of_real(self, expression: Expr) -> Expansion:
        expansion = self.of(expression)
        if not self._known[expression][1]:
            raise Unproved(f"{expression} is not known to be real")
        return expansion

    def term(self, constant: Expr, size: Size = UNIT, wave: Expr = S.One) -> Expansion:
        return Expansion(self.region, [Term(constant, size, wave)])

    def bounded_by(self, *sizes: Size) -> Expansion:
        return Expansion(self.region, (), sizes)

    def constant(self, value: Expr) -> Expr:
        """A part that is free of x, once it is known to be defined."""
        if not value.is_Rational:
            value = resolve(value, self.region)
            self.record.defined(value, self.region)
            self._is_real = self._is_real and is_real(value, self.region)
        return value

    def _reduced(self, expansion: Expansion) -> Expansion:
        """With (-1)^(2x) = 1, for whole x."""
        waves = {wave for term in expansion.terms for wave in Mul.make_args(term.wave)}
        turns = {wave: wave.exp / self.x for wave in waves if wave.is_Pow and wave.base == -1}
        plain = {wave: S.NegativeOne ** (k % 2 * self.x) for wave, k in turns.items() if k.is_Integer}
        if not plain or self.x not in self.region.integers:
            return expansion
        return expansion.like(
            (t._replace(wave=t.wave.xreplace(plain)) for t in expansion.terms), expansion.rest
        )

    def _expanded(self, expression: Expr) -> Expansion:
        parts = expression.args
        if self.x not in expression.free_symbols:
            return self.term(self.constant(expression))
        if expression == self.x:
            return self.term(S.One, Size.at(_LINEAR))
        if expression.is_Add or expression.is_Mul:
            return reduce(add if expression.is_Add else mul, map(self.of, parts))
        if expression.is_Pow:
            return self._power(*parts)
        if isinstance(expression, sympy.exp):
            return self.exp(self.of(parts[0]))
        if isinstance(expression, sympy.log):
            return self.log(self.of(parts[0]))
        raise Unproved(f"the growth of {expression} is not known")

    def sign(self, expression: Expr) -> int:
        """The sign that a real expression ends up with."""
        expansion = self.of_real(expression)
        if not (expansion.terms or expansion.rest):
            return 0
        top = expansion.leading()[0]
        if top.wave != 1:
            raise TooShort
        return self._sign_of(top.constant)

    def _sign_of(self, constant: Expr) -> int:
        if not is_real(constant, self.region):
            raise Unproved(f"{constant} is not known to be real")
        for side in (1, -1):
            if self.region.positive(side * constant):
                return side
        for side in (1, -1):
            if decide(built(Gt, side * constant, S.Zero), self.region):
                return side
        raise Unproved(f"{constant} may be 0")

    def is_large(self, expression: Expr) -> bool:
        """Whether the expression tends to +oo."""
        large = self.of(expression).parts()[0]
        if large.sizes in ((), (UNIT,)):
            return False
        top = self.of(expression).leading()[0]
        return top.wave == 1 and self._sign_of(top.constant) > 0

    def _relative(self, expansion: Expansion) -> tuple[Term, Expansion]:
        """The leading term t, and e, which tends to 0, such that the function is t (1 + e)."""
        top, others = expansion.leading()
        if top.wave.as_base_exp()[0] not in (1, -1):
            raise Unproved(f"{top.wave} comes close to 0 again and again")
        self.record.nonzero(top.constant, self.region)
        return top, others.times(Term(1 / top.constant, top.size**-1, 1 / top.wave))

    def raised(self, expansion: Expansion, exponent: Expr) -> Expansion:
        """A constant power."""
        if exponent.is_Integer and 0 < exponent <= _MOST_MULTIPLICATIONS:
            return reduce(mul, [expansion] * int(exponent))
        if not is_real(exponent, self.region):
            raise Unproved(f"the exponent {exponent} is not known to be real")
        top, small = self._relative(expansion)
        if not self.region.is_integer(exponent):
            self._require_positive(top)
        elif top.wave != 1 and not exponent.is_Integer:
            raise TooShort
        scale = Term(built(Pow, top.constant, exponent), top.size**exponent, top.wave**exponent)
        return small.series(lambda j: Mul(*((exponent - i) / (i + 1) for i in range(j))), self.count).times(
            scale
        )

    def _require_positive(self, top: Term) -> None:
        if top.wave != 1 or self._sign_of(top.constant) < 0:
            raise Unproved("a logarithm or a root is taken of something that is not positive")

    def log(self, expansion: Expansion) -> Expansion:
        top, small = self._relative(expansion)
        self._require_positive(top)
        terms = [Term(logarithm(top.constant, self.region))]
        terms += [Term(rate, Size.at(level)) for level, rate in top.size.rates]
        return small.series(lambda j: -(S.NegativeOne**j) / j if j else S.Zero, self.count) + small.like(
            terms
        )

    def exp(self, expansion: Expansion) -> Expansion:
        large, small = expansion.parts()
        rates, fixed = {}, S.Zero
        for constant, size, wave in large.terms:
            if (level := size.level()) is None or wave != 1:
                raise Unproved("an exponent oscillates, or grows in a way that cannot be measured")
            if size == UNIT:
                fixed = constant
            elif is_real(constant, self.region):
                rates[level] = constant
            else:
                raise Unproved(f"the rate {constant} is not known to be real")
        scale = Term(exponential(fixed), Size.of(rates))
        return small.series(lambda j: 1 / factorial(j), self.count).times(scale)

    def _power(self, base: Expr, exponent: Expr) -> Expansion:
        if self.x not in exponent.free_symbols:
            return self.raised(self.of(base), self.constant(exponent))
        if self._falls_steeply(base, exponent):
            return self.bounded_by(Size.of({_LINEAR: S.NegativeOne}))
        side = self.sign(base)
        if side == 0:
            if self.sign(exponent) <= 0:
                raise Unproved("0 is raised to a power that is not positive")
            return self.term(S.Zero)
        growth = self.exp(self.of(exponent) * self.log(self.of(side * base)))
        return growth if side > 0 else growth * self._alternation(exponent)

    def _falls_steeply(self, base: Expr, exponent: Expr) -> bool:
        """Whether it is like q^(2^x) with -1 < q < 1: the exponent outgrows x, so the power is O(exp(-x))."""
        if base.has(self.x) or all(size.level() is not None for size in self.of(exponent).parts()[0].sizes):
            return False
        if base.is_Rational and base > 1:
            base, exponent = 1 / base, -exponent
        if not all(self.region.positive(1 + side * self.constant(base)) for side in (1, -1)):
            return False
        self._is_real = self._is_real and self.region.positive(base)
        size = self.of_real(exponent).leading()[0].size
        return self.is_large(exponent) and falls(Size.at(_LINEAR) / size, self.region, True)

    def _alternation(self, exponent: Expr) -> Expansion:
        """(-1)^exponent."""
        self.of_real(exponent)
        self._is_real = self._is_real and self.region.is_integer(exponent)
        fixed, moving = cancelled(exponent).as_independent(self.x, as_Add=True)
        return self.term(S.NegativeOne**fixed, wave=S.NegativeOne**moving)
