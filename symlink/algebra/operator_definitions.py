"""S, W and G spelt out by their definitions, in terms that the solvers, the checker and the oracle know.

A few repeats are nested sums. For any number n, the table u(n,j) = W^n(f) obeys

    u(0,j) = f(j),   u(n,1) = u(n-1,1),   u(n,j) = u(n,j-1) + u(n-1,j),

and the table of S differs only in having u(n,1) = 0.
"""

from dataclasses import replace

from sympy import Add, Basic, Eq, Expr, Function, Piecewise, Product, S, Sum, Symbol
from sympy.logic.boolalg import Boolean

from symlink.algebra.identities import Identity
from symlink.algebra.operators import G, Operator, RepeatedSum, W
from symlink.kernel.problems import Recurrence, Rule
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range, fresh_symbol, substitute
from symlink.records.candidates import NoMethod

_MOST_NESTED_SUMS = 4


def operator_needs(part: Basic) -> list[Boolean]:
    """Where an operator is defined."""
    if not isinstance(part, Operator):
        return []
    return [part.upper >= 1] + ([] if isinstance(part, G) else [part.repeats >= 0])


def without_operators(identity: Identity) -> Identity:
    """The same identity, on the range where its operators are defined, in sums and given sequences."""
    if not identity.sides.has(Operator):
        return identity
    speller = _Speller(identity)
    left, right = (speller.spelt(side, identity.region) for side in identity.sides)
    return replace(identity, left=left, right=right, given=(*identity.given, *speller.tables.values()))


class _Speller:
    def __init__(self, identity: Identity) -> None:
        self.identity = identity
        self.used = identity.sides.atoms(Symbol) | set(identity.facts.integers)
        self.tables: dict[tuple[int, Expr], Recurrence] = {}
        self.row, self.column = self._fresh(), self._fresh()

    def _fresh(self) -> Symbol:
        self.used.add(symbol := fresh_symbol(self.used))
        return symbol

    def spelt(self, part: Basic, region: Region) -> Expr:
        if not part.has(Operator):
            return part
        if isinstance(part, G):
            ones = self.spelt(W(1, part.repeats, upper=part.upper), region)
            is_counted = region.nonnegative(part.repeats)
            return ones if is_counted else Piecewise((ones, part.repeats >= 0), (0, True))
        if isinstance(part, RepeatedSum):
            return self._repeated(part, region)
        if isinstance(part, Sum | Product):
            span = Range.of(part).apart_from(region)
            return part.func(self.spelt(span.term, span.inside(region)), span[1:])
        return part.func(*(self.spelt(argument, region) for argument in part.args))

    def _repeated(self, total: RepeatedSum, region: Region) -> Expr:
        variable = self._fresh()
        inside = region.with_integers(variable).given(variable >= 1)
        term = self.spelt(total.term.subs(total.index, variable), inside)
        if total.repeats.is_Integer and total.repeats <= _MOST_NESTED_SUMS:
            for upper in (*(self._fresh() for _ in range(total.repeats - 1)), total.upper):
                term, variable = Sum(term, (variable, total.start, upper)), upper
            return term
        # The operators are linear, so constant factors need no table of their own.
        parts = (each.as_independent(variable, as_Add=False) for each in Add.make_args(term))
        return Add(
            *(
                factor * self._table(total, substitute(rest, {variable: self.column}))
                for factor, rest in parts
            )
        )

    def _table(self, total: RepeatedSum, first_row: Expr) -> Expr:
        n, j, key = self.row, self.column, (total.start, first_row)
        if running := first_row.free_symbols - {j} - self.identity.sides.free_symbols:
            raise NoMethod(
                f"the term of {total} varies with {min(running, key=str)}, the index of another sum"
            )
        if key not in self.tables:
            taken = {each.name for each in (*self.identity.given, *self.tables.values())}
            names = (f"{type(total).__name__}{number}" for number in range(1, len(taken) + 2))
            u = Function(next(name for name in names if name not in taken))
            rules = (
                Rule((Eq(n, 0),), S.One, first_row),
                Rule((Eq(j, 1), n > 0), S.One, u(n - 1, 1) if total.start == 1 else S.Zero),
                Rule((n > 0, j > 1), S.One, u(n, j - 1) + u(n - 1, j)),
            )
            self.tables[key] = Recurrence(u.name, (n, j), (n >= 0, j >= 1), rules)
        return Function(self.tables[key].name)(total.repeats, total.upper)
