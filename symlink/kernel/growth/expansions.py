"""Sums of terms with a bound on the rest, and their arithmetic.

An expansion stands for a function that, for large x, is the sum of its terms plus O(s) for each size s of its
`rest`. A term is a constant, times a size, times a wave: a bounded function such as (-1)^x, or just 1.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from sympy import Add, Expr, S

from symlink.kernel.expressions.polynomials import cancelled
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


class Expansion:
    def __init__(self, region: Region, terms: Iterable[Term] = (), rest: Iterable[Size] = ()) -> None:
        self.region, self.rest = region, largest(rest, region)
        alike: dict[tuple[Size, Expr], list[Expr]] = defaultdict(list)
        for constant, size, wave in terms:
            if not any(falls(size / bound, region, False) for bound in self.rest):
                alike[size, wave].append(constant)
        added = (Term(cancelled(Add(*constants)), *key) for key, constants in alike.items())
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
        terms = (
            Term(a.constant * b.constant, a.size * b.size, a.wave * b.wave)
            for a in self.terms
            for b in other.terms
            if not any(falls(a.size * b.size / bound, self.region, False) for bound in rest)
        )
        return self.like(terms, rest)

    def without_zeros(self) -> Expansion:
        """Less the terms whose constants are 0 in a way that only the normal form shows."""
        kept = (t for t in self.terms if t.constant.is_rational_function() and not t.constant.is_number)
        plain = {*kept, *(term for term in self.terms if term.constant.is_Rational)}
        terms = (term for term in self.terms if term in plain or not is_zero(term.constant, self.region))
        return self.like(terms, self.rest)

    def leading(self) -> tuple[Term, Expansion]:
        """A term, and the others, each of which is negligible beside its size."""
        for top in self.terms:
            others = self.like((term for term in self.terms if term is not top), self.rest)
            if all(falls(size / top.size, self.region, True) for size in others.sizes):
                is_hollow = not self.region.nonzero(top.constant) and is_zero(top.constant, self.region)
                return others.leading() if is_hollow else (top, others)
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
        for size in large.sizes:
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
        power, total = self.like([Term(S.One)]), self.like([Term(coefficient(0))], rest)
        for j in range(1, count if rest else 0):
            power = power._product(self, rest)
            total += power.times(Term(coefficient(j)))
        return total
