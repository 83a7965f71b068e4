"""Sums of terms with a bound on the rest, and their arithmetic.

An expansion stands for a function that, for large x, is the sum of its terms plus O(s) for each size s of its
`rest`. A term is a constant, times a size, times a wave: a bounded function such as (-1)^x, or just 1.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import product
from typing import NamedTuple

from sympy import Add, Expr, S

from symlink.kernel.expressions.polynomials import Ratio, RationalFunctions, cancelled, indeterminates
from symlink.kernel.failure import Unproved
from symlink.kernel.growth.sizes import UNIT, Size, falls, split_on
from symlink.kernel.identity import is_zero
from symlink.kernel.regions.region import Region


class TooShort(Unproved):
    """The rest hides what is needed. Longer series may show it."""

    def __init__(self) -> None:
        super().__init__("too many terms cancel, or the terms oscillate")


class Term(NamedTuple):
    constant: Expr
    size: Size = UNIT
    wave: Expr = S.One


def largest(sizes: Iterable[Size], region: Region) -> tuple[Size, ...]:
    """Those that no other bounds."""
    kept: list[Size] = []
    for size in sizes:
        if not any(falls(size / other, region, False) for other in kept):
            kept = [*(other for other in kept if not falls(other / size, region, False)), size]
    return tuple(kept)


def _total(first: Expr, *others: Expr) -> Expr:
    """A lone constant is left as it is, which saves much time. It may hide a 0, as any constant may."""
    return cancelled(Add(first, *others)) if others else first


class Expansion:
    def __init__(self, region: Region, terms: Iterable[Term] = (), rest: Iterable[Size] = ()) -> None:
        self.region, self.rest = region, largest(rest, region)
        alike: dict[tuple[Size, Expr], list[Expr]] = defaultdict(list)
        for constant, size, wave in terms:
            if not any(falls(size / bound, region, False) for bound in self.rest):
                alike[size, wave].append(constant)
        added = (Term(_total(*constants), *key) for key, constants in alike.items())
        self.terms = tuple(term for term in added if term.constant != 0)

    def like(self, terms: Iterable[Term] = (), rest: Iterable[Size] = ()) -> Expansion:
        return Expansion(self.region, terms, rest)

    @property
    def sizes(self) -> tuple[Size, ...]:
        """The function is O of the sum of these."""
        return largest((*(term.size for term in self.terms), *self.rest), self.region)

    def __add__(self, other: Expansion) -> Expansion:
        return self.like(self.terms + other.terms, self.rest + other.rest)

    def __sub__(self, other: Expansion) -> Expansion:
        return self + other.times(Term(S.NegativeOne))

    def __mul__(self, other: Expansion) -> Expansion:
        return self._product(other, ())

    def times(self, term: Term) -> Expansion:
        return self * self.like([term])

    def _product(self, other: Expansion, rest: Iterable[Size]) -> Expansion:
        pairs = ((self.rest, other.sizes), (other.rest, self.sizes))
        rest = largest((*rest, *(a * b for these, those in pairs for a in these for b in those)), self.region)
        field = RationalFunctions(*(term.constant for term in self.terms + other.terms))
        sums: dict[tuple[Size, Expr], Ratio] = {}
        for a, b in product(self.terms, other.terms):
            key = (a.size * b.size, a.wave * b.wave)
            if key in sums or not any(falls(key[0] / bound, self.region, False) for bound in rest):
                share = field.of(a.constant) * field.of(b.constant)
                sums[key] = sums[key] + share if key in sums else share
        return self.like((Term(field.expression(total), *key) for key, total in sums.items()), rest)

    def without_zeros(self) -> Expansion:
        """Less the terms whose constants are 0, though they do not look it."""
        return self.like((term for term in self.terms if not self._is_hollow(term)), self.rest)

    def _is_hollow(self, term: Term) -> bool:
        if all(atom.is_Symbol for atom in indeterminates([term.constant])):
            return not RationalFunctions(term.constant).of(term.constant)
        return not self.region.nonzero(term.constant) and is_zero(term.constant, self.region)

    def leading(self) -> tuple[Term, Expansion]:
        """A term, and the others, each of which is negligible beside its size."""
        for top in self.terms:
            others = self.like((term for term in self.terms if term is not top), self.rest)
            if all(falls(size / top.size, self.region, True) for size in others.sizes):
                return others.leading() if self._is_hollow(top) else (top, others)
        if len((fewer := self.without_zeros()).terms) < len(self.terms):
            return fewer.leading()
        for size in largest((term.size for term in self.terms), self.region):
            for other in self.terms:
                split_on(other.size / size, self.region)
        raise TooShort

    def parts(self) -> tuple[Expansion, Expansion]:
        """The terms that do not tend to 0, and the others with the rest, which does."""
        large = self.like(term for term in self.terms if not falls(term.size, self.region, True))
        large = large.without_zeros()
        for size in (term.size for term in large.terms):
            if size != UNIT and not falls(size**-1, self.region, True):
                split_on(size, self.region)
                raise Unproved("it is not known whether a term rises or falls")
        if not all(falls(size, self.region, True) for size in self.rest):
            raise TooShort
        return large, self.like((t for t in self.terms if falls(t.size, self.region, True)), self.rest)

    def series(self, coefficient: Callable[[int], Expr], count: int) -> Expansion:
        """F of this, which tends to 0, if F(e) is the sum of coefficient(j) e^j to within O(e^count)."""
        if not all(falls(size, self.region, True) for size in self.sizes):
            raise TooShort
        rest = [size**count for size in self.sizes]
        power, terms = self.like([Term(S.One)]), [Term(coefficient(0))]
        for j in range(1, count if rest else 0):
            power, factor = power._product(self, rest), coefficient(j)
            terms += (term._replace(constant=factor * term.constant) for term in power.terms)
        return self.like(terms, (*rest, *self.rest))
