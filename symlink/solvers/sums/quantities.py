"""Sums and products in an expression. Each is closed where it stands, innermost first, as a lemma."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

from sympy import (
    Add,
    Eq,
    Expr,
    Ge,
    Ne,
    Piecewise,
    Pow,
    Product,
    S,
    Sum,
    besseli,
    binomial,
    factorial,
    hyper,
    lowergamma,
    uppergamma,
)
from sympy.logic.boolalg import Boolean

from symlink.forms.special_functions import readable
from symlink.kernel.certificates import Certificate, Lemma, SeriesReduction
from symlink.kernel.expressions.parts import has_kind, parts_of
from symlink.kernel.expressions.terms import constant_term, terms_of
from symlink.kernel.failure import Unproved
from symlink.kernel.identity import is_zero
from symlink.kernel.quantities import DIVERGENT
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range, guard_empty_ranges, rewrite_ranges
from symlink.kernel.rules.bessel_series import value_of_bessel_series
from symlink.kernel.rules.finite_sums import outermost
from symlink.kernel.rules.series_reduction import halves
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.sums.conditions import defining_conditions, is_unconstrained
from symlink.solvers.sums.definite.late_cases import cut_at_last_case
from symlink.solvers.sums.definite.taylor_series import taylor_series
from symlink.solvers.sums.definite.tree_series import tree_series
from symlink.solvers.sums.indefinite.incomplete_gammas import incomplete_gamma_sum
from symlink.solvers.sums.methods import close, range_condition
from symlink.solvers.sums.piecewise import support
from symlink.solvers.sums.span import Span


def span_of(total: Sum, region: Region) -> tuple[Expr, Span]:
    summand, index, lower, upper = Range.of(total).apart_from(region)
    return summand, Span(index, lower, upper, region)


def closed_quantity(expression: Expr, region: Region) -> Candidate:
    """The expression with a closed form in place of every sum. Raises NoMethod if one has none."""
    assumed: list[Boolean] = []
    for total in outermost(expression):
        if (condition := range_condition(span_of(total, region.given(*assumed))[1])) is not None:
            assumed.append(condition)
        assumed += _counts_from(total, region)
    region = region.given(*assumed)
    is_single = isinstance(expression, Sum) and not has_kind(Range.of(expression).term, Sum, Product)
    found = closed_total(expression, region) if is_single else closed_by_lemmas(expression, region)
    return replace(found, conditions=(*assumed, *region.essential(found.conditions)))


def _counts_from(total: Sum, region: Region) -> list[Boolean]:
    """The usual reading of a lower limit m that also stands in a binomial: m >= 0, or m >= 1 beside m - 1."""
    term, _, lower, _ = Range.of(total)
    lows = [part.args[1] for part in parts_of(term, binomial) if lower.is_Symbol and part.has(lower)]
    return [Ge(lower, int(lower - 1 in lows))] if lows and is_unconstrained(lower, region) else []


def closed_total(total: Sum, region: Region) -> Candidate:
    """One sum with no other inside it."""
    if has_kind(total, Piecewise) and (parts := cut_at_last_case(total, region)) is not None:
        return _in_parts(total, parts, region, "Cut the range", "The terms change their formula there.")
    if Range.of(total).lower is S.NegativeInfinity:
        return _from_minus_infinity(total, region)
    if has_kind(total, hyper, besseli) and (found := taylor_series(total, region)) is not None:
        return found
    if has_kind(total, factorial) and (found := tree_series(total, region)) is not None:
        return found
    if (
        has_kind(total, uppergamma, lowergamma)
        and (found := _over_incomplete_gamma(total, region)) is not None
    ):
        return found
    summand, span = span_of(total, region)
    assumed = defining_conditions(summand, span)
    found = close(summand, span.given(*assumed))
    return replace(found, conditions=(*assumed, *found.conditions)) if assumed else found


def _over_incomplete_gamma(total: Sum, region: Region) -> Candidate | None:
    span = Range.of(total)
    terms = [term.expression for term in terms_of(span.term, span.variable)]
    own = [
        term for term in terms if any(f.has(span.variable) for f in parts_of(term, uppergamma, lowergamma))
    ]
    if len(own) in (0, len(terms)):
        return incomplete_gamma_sum(total, region)
    pieces = [Sum(Add(*part), *total.limits) for part in (own, [term for term in terms if term not in own])]
    return _in_parts(total, pieces, region, "Split the sum", "Take the incomplete gamma functions apart.")


def _from_minus_infinity(total: Sum, region: Region) -> Candidate:
    summand, span = span_of(total, region)
    for first in support(summand, span, 1) if span.is_infinite else ():
        if is_zero(summand, region.with_integers(span.index).given(span.index < first)):
            return _from_first_term(total, replace(span, lower=first).sum(summand), region)
    if has_kind(total, besseli) and (found := _over_bessel_functions(total, region)) is not None:
        return found
    return _in_parts(total, halves(total), region, "Run upwards", "Reverse the sign of the negative indices.")


def _over_bessel_functions(total: Sum, region: Region) -> Candidate | None:
    span = Range.of(total).apart_from(region)
    bases = (power.base for power in parts_of(span.term, Pow) if power.exp.has(span.variable))
    needed = tuple(sorted({Ne(base, 0) for base in bases if not region.nonzero(base)}, key=str))
    try:
        value = readable(value_of_bessel_series(span, region.given(*needed)), region.given(*needed))
    except Unproved:
        return None
    reason = ("This is the generating function of the Bessel functions, or a derivative of it.",)
    return Candidate(
        value, (Step("Use the Bessel series", reason, (Line(total, value),)),), conditions=needed
    )


def _in_parts(total: Sum, pieces: Sequence[Sum], region: Region, title: str, reason: str) -> Candidate:
    parts: list[Candidate] = []
    for piece in pieces:
        parts.append(closed_total(piece, region.given(*(c for part in parts for c in part.conditions))))
    if any(part.expression in DIVERGENT for part in parts):
        raise NoMethod("the series does not converge at one end")
    conditions = tuple(condition for part in parts for condition in part.conditions)
    value = readable(Add(*(part.expression for part in parts)), region.given(*conditions))
    cut = Step(title, (reason,), (Line(total, Add(*pieces)),))
    steps = (cut, *(step for part in parts for step in part.steps))
    certificate = sum((part.certificate for part in parts), Certificate())
    if all(piece.limits == total.limits for piece in pieces):  # the checker meets these as one series
        choices = product(*(part.certificate.series for part in parts))
        certificate = replace(certificate, series=tuple(map(_added, choices)))
    return Candidate(value, steps, certificate, conditions)


def _added(reductions: Sequence[SeriesReduction]) -> SeriesReduction:
    """That of a sum of series. It keeps the start from which the standard terms are numbered."""
    return replace(
        max(reductions, key=lambda each: (bool(each.standard), constant_term(each.start))),
        antidifference=Add(*(each.antidifference for each in reductions)),
        standard=tuple(term for each in reductions for term in each.standard),
    )


def _from_first_term(total: Sum, rest: Sum, region: Region) -> Candidate:
    found, (_, index, first, _) = closed_total(rest, region), Range.of(rest)
    if found.expression in DIVERGENT:
        raise NoMethod("the series does not converge at one end")
    series = tuple(replace(reduction, first=first) for reduction in found.certificate.series)
    step = Step(
        "Drop the zero terms", ("Every term before ", Eq(index, first), " is 0."), (Line(total, rest),)
    )
    return replace(found, steps=(step, *found.steps), certificate=replace(found.certificate, series=series))


def _product(total: Product, region: Region) -> Candidate:
    from symlink.solvers.sums.products import closed_product  # for start-up time

    term, span = span_of(total, region)
    assumed = defining_conditions(term, span)
    found = closed_product(term, span.given(*assumed), closed_total)
    return replace(found, conditions=(*assumed, *found.conditions))


def closed_by_lemmas(expression: Expr, region: Region) -> Candidate:
    closed: dict[Expr, Candidate] = {}

    def value_of(total: Expr, around: Region) -> Expr:
        if total not in closed:
            known = (condition for found in closed.values() for condition in found.conditions)
            try:
                found = (closed_total if isinstance(total, Sum) else _product)(total, around.given(*known))
            except NoMethod:
                if isinstance(total, Sum) or Range.of(total).is_infinite or around == region:
                    raise
                return total  # the sum that it stands in may still telescope
            closed[total] = found
            if found.expression in DIVERGENT:
                raise NoMethod(f"the series {total} inside the expression diverges")
            if any(c.free_symbols & (around.integers - region.integers) for c in found.conditions):
                raise NoMethod(f"{total} has a closed form for only some values of the outer index")
        return closed[total].expression

    value = rewrite_ranges(guard_empty_ranges(expression, region), region, value_of)
    conditions = tuple(condition for found in closed.values() for condition in found.conditions)
    value = readable(value, region.given(*conditions))
    last = Step(
        "Put the parts together",
        ("Each sum or product gives way to its closed form.",),
        (Line(expression, value),),
    )
    lemmas = tuple(Lemma(total, found.expression, found.certificate) for total, found in closed.items())
    steps = (*(step for found in closed.values() for step in found.steps), last)
    steps = steps[:-1] if list(closed) == [expression] else steps
    return Candidate(value, steps, Certificate(lemmas=lemmas), conditions)
