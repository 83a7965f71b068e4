"""The value of an infinite sum, from its reduction to standard series; or its divergence.

If a term is G(k+1) - G(k) plus terms of convergent series from k = s on, and G tends to 0, then its sum
from s on is that of those series, less G(s). If the terms are 0 from s on, s may lie below the range.
"""

from contextlib import suppress

from sympy import Add, Expr, Ge, S, Sum, Symbol, besseli

from symlink.kernel.certificates import Certificate, SeriesReduction, StandardTerm
from symlink.kernel.definedness import require_defined
from symlink.kernel.expressions.arithmetic import minus, plus, times
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.failure import Unproved
from symlink.kernel.identity import is_zero, require_zero
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range, guard_empty_ranges, substitute, symbols_of
from symlink.kernel.rules.bessel_series import value_of_bessel_series
from symlink.kernel.rules.gauss_test import limit_of_divergent, require_vanishing
from symlink.kernel.rules.limits import limit_along_integers
from symlink.kernel.rules.standard_series import STANDARD_SERIES, Series

_MOST_HEAD_TERMS = 500


def value_of_series(total: Sum, region: Region, certificate: Certificate) -> Expr:
    """The value of a sum to infinity all over the region, by the first reduction that holds there."""
    if Range.of(total).lower is S.NegativeInfinity:
        if total.has(besseli):
            with suppress(Unproved):
                return value_of_bessel_series(Range.of(total).apart_from(region), region)
        for first in dict.fromkeys(each.first for each in certificate.series if each.first is not None):
            with suppress(Unproved):
                return value_of_series(_from_first_term(total, first, region), region, certificate)
        return Add(*(value_of_series(half, region, certificate) for half in halves(total)))
    summand, index, lower = _parts(total, region)
    failure = Unproved("no reduction of ", total, " to standard series is given")
    for reduction in certificate.series:
        try:
            return _value(summand, index, lower, region, reduction)
        except Unproved as error:
            failure = error
    raise failure


def require_divergent(total: Sum, region: Region) -> Expr:
    """oo or -oo if the sum tends there all over the region, and nan if it has no limit at all."""
    return limit_of_divergent(*_parts(total, region), region)


def _from_first_term(total: Sum, first: Expr, region: Region) -> Sum:
    """A sum over all integers, less the terms before `first`, which must be 0."""
    summand, index, _, upper = Range.of(total)
    if upper is not S.Infinity or not region.is_integer(first) or first.has(index):
        raise Unproved(f"{total} cannot be cut at {first}")
    before, _, start = _parts(Sum(Range.of(total).at(-index), (index, 1 - first, S.Infinity)), region)
    require_zero(before, _from(index, start, region))
    return Sum(summand, (index, first, upper))


def halves(total: Sum) -> list[Sum]:
    """A sum from minus infinity, as sums that run upwards."""
    span = Range.of(total)
    index, last = span.variable, S.NegativeOne if span.upper is S.Infinity else span.upper
    upward = [Sum(span.term, (index, 0, S.Infinity))] if span.upper is S.Infinity else []
    return [Sum(span.at(-index), (index, -last, S.Infinity)), *upward]


def _parts(total: Sum, region: Region) -> tuple[Expr, Symbol, Expr]:
    """The summand, the index and the lower limit, once every term is known to be defined."""
    summand, index, lower, upper = Range.of(total)
    if upper is not S.Infinity or not region.is_integer(lower):
        raise Unproved(f"{total} does not run from an integer to infinity")
    if index in symbols_in(lower) or index in symbols_of(region):
        raise Unproved(f"{index} is both the index of {total} and a parameter")
    require_defined(summand, _from(index, lower, region))
    return summand, index, lower


def _from(index: Symbol, start: Expr, region: Region) -> Region:
    return region.with_integers(index).given(built(Ge, index, start))


def _value(summand: Expr, index: Symbol, lower: Expr, region: Region, reduction: SeriesReduction) -> Expr:
    start = reduction.start
    if reduction.index != index or index in symbols_in(start):
        raise Unproved("the reduction is for another index")
    tail, antidifference = _from(index, start, region), reduction.antidifference
    if not (region.is_integer(start) and region.nonnegative(minus(start, lower))):
        if reduction.standard or antidifference is not S.Zero or not region.is_integer(start):
            raise Unproved(f"the reduction starts at {start}, which may be outside the range")
        require_zero(summand, _from(index, lower, tail))
        return guard_empty_ranges(built(Sum, summand, (index, lower, plus(start, -1))), region)
    rest = minus(plus(summand, antidifference), substitute(antidifference, {index: plus(index, 1)}))
    value = minus(_head(summand, index, lower, start), substitute(antidifference, {index: start}))
    for standard in reduction.standard:
        series = _standard(standard, index, start, region)
        require_defined(series.term, tail)
        rest = minus(rest, times(standard.weight, series.term))
        value = plus(value, times(standard.weight, series.value))
    require_defined(antidifference, tail)
    require_zero(rest, tail)
    try:
        require_vanishing(antidifference, index, start, region)
    except Unproved:  # its terms may cancel, as in sqrt(k + 1) - sqrt(k)
        limit = limit_along_integers(antidifference, index, region)
        if not (is_finite(limit) and is_zero(limit, region)):
            raise
    return value


def _head(summand: Expr, index: Symbol, lower: Expr, start: Expr) -> Expr:
    count = minus(start, lower)
    if count.is_Integer and count.p <= _MOST_HEAD_TERMS:
        return plus(*[substitute(summand, {index: plus(lower, step)}) for step in range(count.p)])
    return Sum(summand, (index, lower, start - 1))


def _standard(standard: StandardTerm, index: Symbol, start: Expr, region: Region) -> Series:
    """The row of the table, once it is known to converge to a defined value all over the region."""
    constants = (standard.weight, *standard.arguments)
    if standard.name not in STANDARD_SERIES or any(index in symbols_in(constant) for constant in constants):
        raise Unproved(f"'{standard.name}' with these arguments is not a standard series")
    for constant in constants:
        require_defined(constant, region)
    try:
        series = STANDARD_SERIES[standard.name](minus(index, start), *standard.arguments)
    except TypeError:
        raise Unproved(f"the {standard.name} series takes other arguments") from None
    if not any(all(bound.holds(region) for bound in bounds) for bounds in series.regions):
        raise Unproved(f"the {standard.name} series is not shown to converge")
    require_defined(series.value, region)
    return series
