"""Closed forms of finite and infinite products."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from sympy import Add, Eq, Expr, Function, Mul, Pow, Product, Sum, exp, expand_log, gamma, log, roots

from symlink.forms.reflection import reflected
from symlink.forms.special_functions import readable
from symlink.forms.terms import tidy
from symlink.kernel.certificates import Certificate, GammaQuotient, RunningProduct
from symlink.kernel.expressions.parts import parts_of
from symlink.kernel.expressions.polynomials import factored, factors_of
from symlink.kernel.expressions.term_ratios import split_ratio
from symlink.kernel.expressions.terms import is_rational
from symlink.kernel.failure import Unproved
from symlink.kernel.quantities import DIVERGENT
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range
from symlink.kernel.rules.products import in_pairs
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.parts import products
from symlink.solvers.sums.conditions import limit_and_conditions
from symlink.solvers.sums.span import Span

_FEW_TERMS = 12


def closed_product(term: Expr, span: Span, close: Callable[[Sum, Region], Candidate]) -> Candidate:
    """For a range that is not reversed. `close` finds the value of a series."""
    total = Product(term, (span.index, span.lower, span.upper))
    if span.lower.is_infinite:
        raise NoMethod("no method takes a product from minus infinity")
    if span.is_infinite:
        if is_rational(term, span.index):
            return _by_gamma_functions(total, term, span)
        with suppress(Unproved):
            if (found := _in_pairs(total, span)) is not None:
                return found
        try:
            return _by_logarithms(total, term, span, close)
        except NoMethod:
            with suppress(NoMethod):
                return _by_running_product(total, term, span)
            raise
    if span.length.is_Integer and span.length <= _FEW_TERMS:
        value = tidy(Mul(*(span.at(term, span.lower + step) for step in range(span.length))), span.region)
        return Candidate(
            value, (Step("Multiply the terms", ("The range has a fixed length.",), (Line(total, value),)),)
        )
    return _by_running_product(total, term, span)


def _by_running_product(total: Product, term: Expr, span: Span) -> Candidate:
    k, name = span.index, Function("G")
    before = products.closed_product(span.at(term, k - 1), k, span.lower, span.posts)
    if before is None or before.has(Product):
        raise NoMethod(f"no closed form is found for the product of {term}")
    last, conditions = (
        limit_and_conditions(before, span) if span.is_infinite else (span.at(before, span.upper + 1), ())
    )
    value = readable(last, span.region.given(*conditions))
    reason = (
        "The term is ",
        name(k + 1) / name(k),
        ", and ",
        Eq(name(span.lower), 1),
        ", so all else cancels.",
    )
    step = Step("Multiply out", reason, (Line(name(k), before), Line(total, value)))
    return Candidate(value, (step,), Certificate(products=(RunningProduct(k, before),)), conditions)


def _by_gamma_functions(total: Product, term: Expr, span: Span) -> Candidate:
    k = span.index
    scale, offsets, rest = split_ratio(term, k)
    for polynomial, times in rest.items():
        found = roots(polynomial, k, cubics=False, quartics=False, multiple=True)
        if len(found) != polynomial.as_poly(k).degree():
            raise NoMethod(f"the roots of {polynomial} are not known")
        scale *= polynomial.as_poly(k).LC() ** times
        for root in found:
            offsets[-root] = offsets.get(-root, 0) + times
    above, below = (tuple(a for a, times in offsets.items() for _ in range(side * times)) for side in (1, -1))
    if (
        factored(scale) != 1
        or len(above) != len(below)
        or factored((Add(*above) - Add(*below)).expand()) != 0
    ):
        raise NoMethod(f"the terms are not 1 + O(1/{k}^2), so the product has no limit other than 0")
    quotient = Mul(*(gamma(span.lower + a) ** -times for a, times in offsets.items()))
    value = reflected(quotient, span.region)
    reason = (
        "The term splits into as many linear factors above as below, whose constants have the same sum. "
        "Gauss's limit for the gamma function then gives the product."
    )
    split = (Line(term, Mul(*((k + a) ** times for a, times in offsets.items()))),)
    lines = split + tuple(Line(total, form) for form in dict.fromkeys((quotient, value)))
    step = Step("Use the gamma function", (reason,), lines)
    return Candidate(value, (step,), Certificate(quotients=(GammaQuotient(above, below),)))


def _in_pairs(total: Product, span: Span) -> Candidate | None:
    """For a term that is rational in k and (-1)^k."""
    if not any(power.base == -1 for power in parts_of(total.function, Pow)):
        return None
    term, k, lower, upper = in_pairs(Range.of(total), span.region)
    if not is_rational(term, k):
        return None
    pairs = Product(term := factored(term), (k, lower, upper))
    found = _by_gamma_functions(pairs, term, replace(span, lower=lower))
    step = Step(
        "Take the terms in pairs", ("They tend to 1, so the limit is the same.",), (Line(total, pairs),)
    )
    hints = Certificate(quotients=(replace(found.certificate.quotients[0], paired=True),))
    return replace(found, steps=(step, *found.steps), certificate=hints)


def _by_logarithms(
    total: Product, term: Expr, span: Span, close: Callable[[Sum, Region], Candidate]
) -> Candidate:
    firsts = (span.at(f, span.lower) for f, _ in factors_of(term)[1] if f.is_polynomial(span.index))
    needs = () if span.inside.positive(term) else tuple(f > 0 for f in firsts if f.free_symbols)
    span = span.given(*needs)
    if span.region.is_empty() or not span.inside.positive(term):
        raise NoMethod("the terms of the product are neither rational nor shown to be positive")
    series = span.sum(expand_log(log(term), force=True))
    found = close(series, span.region)
    if found.expression in DIVERGENT:
        raise NoMethod("the logarithms of the terms have no sum, so the product has no limit other than 0")
    value = exp(found.expression.expand())
    first = Step("Take logarithms", ("The terms are positive.",), (Line(total, exp(series)),))
    last = Step("Take the exponential", ("That gives the product.",), (Line(total, value),))
    return replace(
        found, expression=value, steps=(first, *found.steps, last), conditions=(*needs, *found.conditions)
    )
