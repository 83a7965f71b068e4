"""Gosper's algorithm, with room for unknown constants as Zeilberger's algorithm needs.

Write the ratio of a hypergeometric term t as a(k) c(k+1) / (b(k) c(k)), where no root of a lies a whole
number of steps below one of b. Then t has a hypergeometric antidifference exactly when

    a(k) x(k+1) - b(k-1) x(k) = c(k)

has a polynomial solution x, and that antidifference is b(k-1) x(k) t(k) / c(k).

>>> from sympy import factorial
>>> from sympy.abc import k
>>> hypergeometric_antidifference(Term(k, {factorial(k): 1}), k)
factorial(k)
"""

from functools import lru_cache
from itertools import product

from sympy import Expr, S, Symbol

from symlink.algebra.hypergeometric import whole_gap
from symlink.kernel.expressions.arithmetic import plus, times
from symlink.kernel.expressions.polynomials import Ratio, RationalFunctions, cancelled, common_denominator
from symlink.kernel.expressions.term_ratios import ratio_of, split_ratio
from symlink.kernel.expressions.terms import Term
from symlink.solvers.sums.indefinite.ring import Ring

_MOST_DEGREE = 250


def hypergeometric_antidifference(term: Term, index: Symbol) -> Expr | None:
    kernel = term.kernel
    ratio = ratio_of(kernel, index)
    found = None if ratio is None else telescope(ratio, term.rational, (), index)
    return None if found is None else times(found[0], kernel.special)


@lru_cache(maxsize=1024)
def telescope(
    ratio: Expr, target: Expr, others: tuple[Expr, ...], index: Symbol
) -> tuple[Expr, tuple[Expr, ...]] | None:
    """A rational R and constants w such that R t is an antidifference of `(target + sum(w * others)) t`.

    Here t is any term with the given ratio. Where there is a choice, the earlier of `others` are used.
    """
    if not others and target is S.One and _lacks_antidifference(ratio, index):
        return None
    field = RationalFunctions(index, ratio, target, *others)
    ring = Ring(field, index)
    multipliers = [*map(field.of, others), -field.of(target)]
    common = common_denominator(multipliers)
    a, b, c = ring.gosper_form(field.of(ratio) * Ratio.reduced(common, ring.shifted(common, 1)))
    b = ring.shifted(b, -1)
    sides = [-c * multiplier.top * (common / multiplier.bottom) for multiplier in multipliers]
    degree = ring.degree_bound(a, b, max(map(ring.degree, sides)))
    if degree > _MOST_DEGREE:
        return None
    powers = range(degree, -1, -1)
    solution = ring.solve([a * (ring.index + 1) ** p - b * ring.index**p for p in powers] + sides)
    if solution is None:
        return None
    weights, below = solution
    x = sum([w * ring.index**power for power, w in zip(powers, weights, strict=False)], 0 * ring.one)
    certificate = field.factored(Ratio.reduced(x * b, c * common * below))
    return certificate, tuple([field.factored(Ratio.reduced(w, below)) for w in weights[len(powers) :]])


def _lacks_antidifference(ratio: Expr, index: Symbol) -> bool:
    """Whether the linear factors of the ratio alone show that Gosper's degree bound is negative."""
    scale, offsets, rest = split_ratio(ratio, index)
    above, below = ([each for each, power in offsets.items() if side * power > 0] for side in (1, -1))
    if rest or not offsets or any(whole_gap(*pair) is not None for pair in product(above, below)):
        return False
    if sum(offsets.values()) or cancelled(scale) is not S.One:
        return True
    degree = sum(map(offsets.__getitem__, above))
    return degree > 1 and not cancelled(plus(*map(times, offsets, offsets.values()))).is_Integer
