"""The expansion of an expression in sequences whose own expansions are known."""

from collections.abc import Mapping

from sympy import Add, Expr, S, Symbol
from sympy.core.function import AppliedUndef

from symlink.forms.asymptotic import size_form
from symlink.kernel.failure import Unproved
from symlink.kernel.growth.expander import Expander
from symlink.kernel.growth.expansions import Expansion
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import Quantity
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute


class OverSequences(Expander):
    """`known` has an expansion for each general term, such as a(n)."""

    def __init__(self, x: Symbol, region: Region, count: int, known: Mapping[Expr, Expansion]) -> None:
        super().__init__(x, region.with_integers(x), Obligations(Quantity(S.Zero)), count)
        self._sequences = {term.func: (term.args[0], expansion) for term, expansion in known.items()}

    def _expanded(self, expression: Expr) -> Expansion:
        if not isinstance(expression, AppliedUndef):
            return super()._expanded(expression)
        (n, known), (place,) = self._sequences[expression.func], expression.args
        if not (place.has(self.x) and self.region.is_integer(place) and self.is_large(place)):
            raise Unproved(f"{expression} is no late term of the sequence")
        series = Add(*(term.constant * term.wave * size_form(term.size, n) for term in known.terms))
        rests = [self.of(substitute(size_form(size, n), {n: place})) for size in known.rest]
        return self.of(substitute(series, {n: place})) + self.bounded_by(*(s for r in rests for s in r.sizes))
