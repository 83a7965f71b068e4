"""That a series with parameters converges: by Gauss's test, by Leibniz's, or by comparison."""

from collections.abc import Iterator
from itertools import islice, product

from sympy import Abs, Expr, Max, Min, Mul, S, Symbol, ceiling, cos, floor, sin
from sympy.logic.boolalg import Boolean

from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.expressions.terms import terms_of
from symlink.kernel.failure import Unproved
from symlink.kernel.regions.region import Region, positivity
from symlink.kernel.regions.scopes import Range
from symlink.kernel.rules.gauss_test import Growth, eventual_form, growth_of

_MOST_COMPARISONS = 16


def conditions_to_converge(series: Range, region: Region, *, narrows: bool) -> list[Boolean]:
    """None at all unless it `narrows` the parameters. Raises Unproved. Every term must be defined."""
    later, term = eventual_form(series.term, series.variable, series.lower, region) or (0, series.term)
    series = series._replace(term=term, lower=series.lower + later)
    larger = (_no_smaller(factor, series.variable, series.inside(region)) for factor in Mul.make_args(term))
    for factors in islice(product(*larger), _MOST_COMPARISONS):
        try:
            compared = series._replace(term=Mul(*factors))
            return _by_growth(compared, region, narrows, keeps_signs=compared.term == term)
        except Unproved:
            continue
    raise Unproved(f"the sum of {term} is not shown to converge")


def _no_smaller(factor: Expr, index: Symbol, inside: Region) -> list[Expr]:
    """The factor, and others whose absolute value is at least its own."""
    base, power = factor.as_base_exp()
    if power.has(index) or not base.has(index):
        return [factor]
    options: list[Expr] = []
    if inside.nonnegative(-power):
        lower = base.args if isinstance(base, Max | ceiling) else ()
        options = [part for part in lower if inside.positive(part)]
        options += [S.One] if inside.nonnegative(base - 1) else []
    elif inside.nonnegative(power) and isinstance(base, Min | floor | Abs):
        is_bounded = all(map(inside.nonnegative, base.args)) or (isinstance(base, Abs) and power.is_Integer)
        options = list(base.args) if is_bounded else []
    return [factor, *(option**power for option in options)]


def _by_growth(series: Range, region: Region, narrows: bool, keeps_signs: bool) -> list[Boolean]:
    found: list[Boolean] = []
    for term in terms_of(series.term, series.variable):
        if cancelled(term.rational) == 0:
            continue
        growth = growth_of(term, series.variable, series.lower, region)
        alternates = keeps_signs and region.positive(1 - growth.base) and not term.expression.has(sin, cos)
        ways: list[list[Boolean]] = [[], *(_ways_to_fall(growth, region) if narrows else ())]
        for needs in ways:
            if growth.is_below(0 if alternates else -1, region.given(*needs)):
                break
        else:
            raise Unproved("the terms are not shown to fall fast enough")
        found, region = [*found, *needs], region.given(*needs)
    return found


def _ways_to_fall(growth: Growth, region: Region) -> Iterator[list[Boolean]]:
    """Conditions on real parameters that may make a series converge."""
    for gaps in ((1 - growth.base, 1 + growth.base), (-1 - growth.power,)):
        missing = [gap for gap in gaps if not region.positive(gap)]
        if all(gap.free_symbols and gap.free_symbols.isdisjoint(region.integers) for gap in missing):
            needs = [positivity(gap, sorted(gap.free_symbols, key=str), factored) for gap in missing]
            if not region.given(*needs).is_empty():
                yield needs
