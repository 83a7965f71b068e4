"""Infinite sums: a telescoping part whose boundary term vanishes, plus standard series."""

from contextlib import suppress
from dataclasses import replace

from sympy import Add, Expr, Function, Ge, S, Symbol, ceiling
from sympy.logic.boolalg import Boolean

from symlink.algebra.hypergeometric import classes_of
from symlink.forms.special_functions import readable
from symlink.forms.terms import tidy
from symlink.kernel.certificates import Certificate, SeriesReduction, StandardTerm
from symlink.kernel.expressions.arithmetic import applied, minus, plus, times
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.term_ratios import MOST_SHIFT, ratio_of, shifted, split_ratio
from symlink.kernel.expressions.terms import Term, terms_of
from symlink.kernel.failure import Unproved
from symlink.kernel.regions.scopes import fresh_symbol
from symlink.kernel.rules.gauss_test import eventual_form, growth_of, limit_of_divergent
from symlink.kernel.rules.standard_series import STANDARD_SERIES, Bound, Bounds, Series
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.sums.conditions import least_conditions, limit_and_conditions
from symlink.solvers.sums.definite.logarithms import in_log_gammas, logarithm_in
from symlink.solvers.sums.definite.standard_terms import in_fractions, matched
from symlink.solvers.sums.indefinite.gosper import hypergeometric_antidifference
from symlink.solvers.sums.indefinite.harmonics import by_parts
from symlink.solvers.sums.indefinite.reciprocals import reciprocal_antidifference
from symlink.solvers.sums.indefinite.telescoping import unusual_antidifference
from symlink.solvers.sums.piecewise import in_cases
from symlink.solvers.sums.preparation import prepared
from symlink.solvers.sums.span import Span

_POST, _COUNT = Function("G"), Symbol("n")


def infinite_sum(summand: Expr, span: Span, first: Expr) -> Candidate:
    """The terms before `first` must be 0."""
    try:
        return _convergent(summand, span if first is span.lower else replace(span, lower=first))
    except NoMethod:
        with suppress(Unproved):
            return _divergent(summand, span)
        raise


def _divergent(summand: Expr, span: Span) -> Candidate:
    limit = limit_of_divergent(summand, span.index, span.lower, span.region)
    if limit is S.NaN:
        reason = ("The terms alternate in sign and do not tend to 0, so the partial sums have no limit.",)
        return Candidate(limit, (Step("Test for convergence", reason),))
    why = ("The terms end up with one sign, and their ratio shows that they fall too slowly to be summed.",)
    return Candidate(limit, (Step("Test for convergence", why, (Line(span.sum(summand), limit),)),))


def _convergent(summand: Expr, span: Span) -> Candidate:
    k = span.index
    head, late = eventual_form(summand, k, span.lower, span.region) or (0, summand)
    plain = prepared(late, k)
    head += _irregular_terms(plain, span.trimmed(head))
    tail = span.trimmed(head)
    try:
        antidifference, standard = _reduction(plain, tail)
    except NoMethod:
        if (guess := reciprocal_antidifference(late, tail)) is None:
            raise
        antidifference, standard = guess, []
    rows = [STANDARD_SERIES[term.name](minus(k, tail.lower), *term.arguments) for term in standard]
    try:
        conditions = _conditions(antidifference, rows, tail)
    except NoMethod as failure:
        try:
            limit, needs = limit_and_conditions(antidifference, tail)
        except NoMethod:
            raise failure from None
        antidifference -= limit
        conditions = (*needs, *_conditions(S.Zero, rows, tail.given(*needs)))
    tail = tail.given(*conditions)
    standard = [StandardTerm(term.name, term.arguments, tidy(term.weight, tail.region)) for term in standard]
    reduction = SeriesReduction(k, tail.lower, tidy(antidifference, tail.inside), tuple(standard))
    value = minus(span.ends(summand, head), span.at(reduction.antidifference, tail.lower))
    values = [times(term.weight, row.value) for term, row in zip(standard, rows, strict=True)]
    value = in_cases(plus(value, *values), tail.region)
    steps = _steps(summand, span.given(*conditions), reduction, rows, value, conditions)
    return Candidate(value, steps, Certificate(series=(reduction,)), conditions)


def _irregular_terms(summand: Expr, span: Span) -> int:
    """How many terms come before every factor of the term ratio is positive."""
    k, count = span.index, 0
    for term in terms_of(summand, k):
        ratio = ratio_of(term.kernel, k) or S.One
        poles = [offset for offset, power in split_ratio(term.rational, k)[1].items() if power < 0]
        for offset in (*split_ratio(ratio, k)[1], *poles):
            if span.region.positive(first := plus(span.lower, offset)):
                continue
            low = span.region.bounds(first)[0]
            if low is not None and -MOST_SHIFT < low <= 0:
                count = max(count, int(ceiling(-low)) + int(low.is_Integer))
    return count


def _reduction(summand: Expr, span: Span) -> tuple[Expr, list[StandardTerm]]:
    k = span.index

    def partly(term: Term) -> Expr | None:
        parts = in_fractions(term, span)
        return hypergeometric_antidifference(term, k) if parts is None else parts.antidifference

    total, rest = by_parts(summand, k, partly)
    evident, terms = unusual_antidifference(classes_of(rest, k), k)
    logarithms = [term for term in terms if logarithm_in(term, span) and matched(term, span) is None]
    standard: list[StandardTerm] = []
    if logarithms and (found := in_log_gammas(logarithms, span)) is not None:
        others = (term.expression for term in terms if term not in logarithms)
        standard, terms = found[0], classes_of(Add(found[1], *others), k)
    for term in terms:
        match = matched(term, span)
        if match is None:
            raise NoMethod(f"the series of {term.expression} does not reduce to a standard series")
        total = plus(total, match[0])
        standard += match[1]
    return plus(total, evident), standard


def _conditions(antidifference: Expr, rows: list[Series], span: Span) -> tuple[Boolean, ...]:
    """What makes the antidifference tend to 0 and the standard series converge."""
    conditions: list[Boolean] = []
    terms = classes_of(antidifference, span.index)
    for choices in (*(_vanishing(term, span) for term in terms), *(row.regions for row in rows)):
        found = least_conditions(choices, span.given(*conditions).region)
        if found is None:
            raise NoMethod("the series is not shown to converge, nor to diverge")
        conditions += found
    return tuple(conditions)


def _vanishing(term: Term, span: Span) -> tuple[Bounds, ...]:
    try:
        growth = growth_of(term, span.index, span.lower, span.region, with_sign=False)
    except Unproved as failure:
        raise NoMethod(str(failure)) from None
    if growth.factorials:
        return ((),) if growth.factorials < 0 else ()
    gaps = (minus(1, growth.base), plus(1, growth.base))
    return (*(Bound(gap, False) for gap in gaps), Bound(minus(0, growth.power))), tuple(map(Bound, gaps))


def _steps(
    summand: Expr,
    span: Span,
    reduction: SeriesReduction,
    rows: list[Series],
    value: Expr,
    conditions: tuple[Boolean, ...],
) -> tuple[Step, ...]:
    k, start, whole = span.index, reduction.start, span.sum(summand)
    used = symbols_in(summand) | symbols_in(span.lower)
    n = _COUNT if _COUNT not in used - {k} else fresh_symbol(used)
    parts, total, steps = [], [span.ends(summand, minus(start, span.lower).p)], []
    for term, row in zip(reduction.standard, rows, strict=True):
        series = Span(n, S.Zero, S.Infinity, span.region).sum(span.at(row.term, plus(n, start)))
        parts.append(times(term.weight, row.term))
        total.append(times(term.weight, series))
        line = Line(series, readable(row.value, span.region), conditions)
        steps.append(
            Step(
                f"Use the {term.name} series", ("This is a standard series, and it converges here.",), (line,)
            )
        )
    lines = []
    if reduction.antidifference is not S.Zero:
        post = applied(_POST, k)
        parts.append(minus(shifted(post, k, 1), post))
        lines.append(Line(post, reduction.antidifference))
        total.append(minus(0, applied(_POST, start)))
        why = ("Far out, ", post, " tends to 0. So the differences add up to ", total[-1], ".")
        steps.append(Step("Telescope", why, (Line(post, S.Zero, conditions, "->"),)))
    reason = (
        "Partial fractions and Gosper's algorithm separate what telescopes from what is a standard series."
    )
    return (
        Step("Reduce the term", (reason,), (Line(summand, plus(*parts), (built(Ge, k, start),)), *lines)),
        *steps,
        Step(
            "Add the parts",
            ("Each part converges, so they add.",),
            (Line(whole, plus(*total)), Line(whole, value, conditions)),
        ),
    )
