"""The expansion of an expression as x tends to infinity, from the inside out.

>>> from sympy.abc import x
>>> from symlink.kernel.obligations import Obligations
>>> from symlink.kernel.problems import Quantity
>>> from symlink.kernel.regions.region import Region
>>> expansion = Expander(x, Region(), Obligations(Quantity(x)), 3).of((1 + 1 / x) ** x)
>>> [(term.constant, term.size.level()[0]) for term in expansion.terms], expansion.rest[0].level()[0]
([(E, 0), (-E/2, -1)], -2)
"""

from collections.abc import Iterator

import sympy
from sympy import And, Basic, Expr, Not, Or, Piecewise, S, pi
from sympy.core.relational import Relational

from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.poles import is_reciprocal_gamma
from symlink.kernel.failure import Unproved
from symlink.kernel.growth import special_functions
from symlink.kernel.growth.elementary import Elementary
from symlink.kernel.growth.expansions import Expansion, TooShort
from symlink.kernel.growth.sizes import UNIT, falls
from symlink.kernel.regions.branches import resolve
from symlink.kernel.regions.cases import decide


class Expander(Elementary):
    """Adds waves, cases and special functions."""

    def _expanded(self, expression: Expr) -> Expansion:
        if self.x not in expression.free_symbols:
            return super()._expanded(expression)
        if is_reciprocal_gamma(expression):  # it is defined even where its base is not
            argument = expression.base.args[0] + int(isinstance(expression.base, sympy.factorial))
            return special_functions.gamma_power(self, argument, int(expression.exp))
        if isinstance(expression, sympy.sin | sympy.cos):
            return self._wave(expression)
        if isinstance(expression, Piecewise):
            return self._choice(expression)
        if (
            expression.is_Function
            and not isinstance(expression, sympy.exp | sympy.log)
            or isinstance(expression, sympy.Min | sympy.Max)
        ):
            return special_functions.expanded(self, expression)
        return super()._expanded(expression)

    def _wave(self, wave: Expr) -> Expansion:
        angle = self.of_real(wave.args[0])
        if all(size == UNIT or falls(size, self.region, True) for size in angle.sizes):
            return special_functions.near_a_point(self, wave)
        fixed, moving = wave.args[0].expand().as_independent(self.x, as_Add=True)
        if self.x in self.region.integers and (moving / (pi * self.x)).is_Integer:
            return self.term(built(wave.func, fixed), wave=S.NegativeOne ** (moving / pi)).without_zeros()
        return self.term(S.One, wave=wave)

    def _choice(self, choice: Piecewise) -> Expansion:
        """The branch that is taken in the end. If several take turns, what they have in common."""
        first, *others = self._branches(choice)
        return first + self.bounded_by(*(size for other in others for size in (other - first).sizes))

    def _branches(self, choice: Piecewise) -> Iterator[Expansion]:
        for value, test in choice.args:
            if (taken := self.holds(test)) is not False:
                yield self.of(value)
            if taken:
                return
        raise Unproved("no branch of a Piecewise applies")

    def holds(self, test: Basic) -> bool | None:
        """Whether a condition holds for all large x, or for none; None if that is not known."""
        if self.x not in test.free_symbols:
            return decide(resolve(test, self.region), self.region)
        if isinstance(test, Relational):
            try:
                return bool(test.func(self.sign(test.lhs - test.rhs), 0))
            except TooShort:
                return None
        if not isinstance(test, And | Or | Not):
            return None
        parts = [self.holds(part) for part in test.args]
        return None if None in parts else bool(test.func(*parts))
