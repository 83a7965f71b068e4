"""One sum over one range: split the parameters into cases, and pick a method for each."""

from contextlib import suppress
from dataclasses import replace
from itertools import product, starmap

from sympy import And, Eq, Expr, Ge, Gt, Ne, Not, Piecewise, Pow, S, Sum, Symbol, binomial, rf
from sympy.logic.boolalg import Boolean

from symlink.forms.cases import agrees, at_least, by_cases, without_spent_binomials
from symlink.forms.special_functions import readable
from symlink.forms.terms import tidy
from symlink.kernel.certificates import Certificate, SeriesReduction, Telescoper
from symlink.kernel.expressions.arithmetic import minus, over, plus
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import has_kind, in_order, parts_of, symbols_in
from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.expressions.polynomials import TooLarge, factors_of
from symlink.kernel.expressions.term_ratios import slope_of
from symlink.kernel.expressions.terms import is_polynomial, multiplied_out
from symlink.kernel.problems import expressions_in, mapped
from symlink.kernel.quantities import DIVERGENT
from symlink.kernel.regions.region import negated
from symlink.kernel.regions.scopes import branches, substitute
from symlink.kernel.regions.zeros import doubtful_factors
from symlink.kernel.rules.abel import abel_value
from symlink.kernel.rules.finite_sums import written_out
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.sums.conditions import is_unconstrained
from symlink.solvers.sums.definite.abel import abel_hint
from symlink.solvers.sums.definite.series import infinite_sum
from symlink.solvers.sums.indefinite.telescoping import find_telescoper, telescoped, telescoping_steps
from symlink.solvers.sums.piecewise import first_term, in_cases, last_term, piecewise_antidifference, support
from symlink.solvers.sums.preparation import has_root, prepared, without_waves
from symlink.solvers.sums.span import Span

_FEW_TERMS = 12
_FEW_ROOTS = 4  # roots of numbers hide the cancellation that roots of the index show
_MOST_TERMS = 3000


def close(summand: Expr, span: Span) -> Candidate:
    """A closed form all over the span's region, as far as its conditions allow. Raises NoMethod."""
    length = span.length
    if summand is S.Zero or (not span.is_infinite and span.region.nonnegative(minus(0, length))):
        return Candidate(S.Zero, (Step("No terms", ("The range is empty, or every term in it is 0.",)),))
    if length.is_Integer and length.p <= (_FEW_ROOTS if has_root(summand, span.index) else _FEW_TERMS):
        return _written_out(summand, span)
    if not span.is_forward:
        return _with_empty_range(summand, span)
    if (test := _parameter_test(summand, span)) is not None:
        return _in_cases(summand, span, test)
    try:
        found = _infinite(summand, span) if span.is_infinite else _finite(summand, span)
    except (NoMethod, TooLarge):
        if length.is_Integer and length.p <= _MOST_TERMS:
            return _written_out(summand, span)
        raise
    if found.expression in DIVERGENT:
        return found
    if is_undefined(found.expression):
        raise NoMethod("the antidifference is undefined at an end of the range")
    return _with_special_values(found, summand, span)


def _written_out(summand: Expr, span: Span) -> Candidate:
    value = readable(span.ends(summand, int(span.length)), span.region)
    line = Line(span.sum(summand), value)
    return Candidate(value, (Step("Add the terms", ("The range has a fixed length.",), (line,)),))


def range_condition(span: Span) -> Boolean | None:
    """The usual reading of a range, such as n >= 0, where the facts say nothing of its limits."""
    if span.is_forward or not any(is_unconstrained(symbol, span.region) for symbol in span.symbols):
        return None
    usual = next((Ge(n, 0) for n in span.symbols if span.given(Ge(n, 0)).is_forward), None)
    return at_least(span.length - int(not span.lower.is_Integer)) if usual is None else usual


def _with_empty_range(summand: Expr, span: Span) -> Candidate:
    forward = at_least(span.length)
    if not (ahead := span.given(forward)).is_forward:
        raise NoMethod(f"it is not known when the range from {span.lower} to {span.upper} is empty")
    found = close(summand, ahead)
    if agrees(found.expression, S.Zero, span.region.given(negated(forward))):
        return found
    value = by_cases([(S.Zero, negated(forward)), (found.expression, S.true)])
    step = Step("Cover the empty range", ("A sum with no terms is 0.",), (Line(span.sum(summand), value),))
    return replace(found, expression=value, steps=(*found.steps, step))


def _parameter_test(summand: Expr, span: Span) -> Boolean | None:
    """A condition on the parameters alone that picks a case of the summand, if the region leaves one open."""
    for choice in in_order(parts_of(summand, Piecewise)):
        for _, condition in choice.args:
            for test in condition.args if isinstance(condition, And) else (condition,):
                is_outside = test.is_Relational and not test.has(span.index)
                if is_outside and not (span.region.implies(test) or span.region.implies(Not(test))):
                    return test
    return None


def _in_cases(summand: Expr, span: Span, test: Boolean) -> Candidate:
    test = Not(test) if isinstance(test, Ne) else test
    root = _root(test.lhs - test.rhs, span) if isinstance(test, Eq) else None
    special = close(summand, span.given(test)) if root is None else _close_at(summand, span, *root)
    return _joined(special, test, close(summand, span.given(Not(test))), span.sum(summand))


def _close_at(summand: Expr, span: Span, symbol: Symbol, value: Expr) -> Candidate:
    special = substitute(summand, {symbol: value})
    if is_undefined(special):
        raise NoMethod(f"the term is undefined at {symbol} = {value}")
    return close(special, span.substituted(symbol, value))


def _joined(special: Candidate, test: Boolean, general: Candidate, total: Expr) -> Candidate:
    if special.expression in DIVERGENT or general.expression in DIVERGENT:
        if special.expression is not general.expression:
            raise NoMethod(f"whether the series converges depends on whether {test}")
        return general
    value = by_cases([(special.expression, test), (general.expression, S.true)])
    step = Step(
        "Take a special case",
        ("Where ", test, ", the sum is found separately, in the same way."),
        (Line(total, value),),
    )
    conditions = tuple(dict.fromkeys(general.conditions + special.conditions))
    return Candidate(value, (*general.steps, step), general.certificate + special.certificate, conditions)


def _root(factor: Expr, span: Span) -> tuple[Symbol, Expr] | None:
    """A symbol, and the value at which it makes a linear factor vanish; integers and reals do not mix."""
    symbols, integers = symbols_in(factor), span.region.integers
    for symbol in in_order(symbols) if symbols <= integers or not symbols & integers else ():
        slope = slope_of(factor, symbol) if is_polynomial(factor) else None
        if slope and slope.is_Rational:
            value = multiplied_out(minus(symbol, over(factor, slope)))
            if symbol not in integers or span.region.is_integer(value):
                return symbol, value
    return None


def _with_special_values(found: Candidate, summand: Expr, span: Span) -> Candidate:
    """Cases for the parameter values at which a denominator of the result vanishes, as when poles collide."""
    span = span.given(*found.conditions)
    specials: list[tuple[Candidate, Boolean]] = []
    for factor in in_order(_doubtful_divisors(found, span)):
        if not (span.is_infinite or factor.free_symbols <= span.region.integers) and factor.is_polynomial():
            continue  # the checker makes a condition of it
        if not symbols_in(factor) <= symbols_in(span.sum(summand)):
            continue  # it holds the index of an inner sum
        root = _root(factor, span)
        special = None
        with suppress(NoMethod):
            special = root and _close_at(summand, span, *root)
        if root and special and special.expression not in DIVERGENT:
            specials.append((special, Eq(*root)))
        else:
            found = replace(found, conditions=(*found.conditions, Ne(*(root or (factor, 0)))))
        span = span.given(Ne(factor, 0))
    if specials:
        found = replace(found, expression=in_cases(found.expression, span.region))
    for special, test in reversed(specials):
        found = _joined(special, test, found, span.sum(summand))
    return found


def _doubtful_divisors(found: Candidate, span: Span) -> set[Expr]:
    """The factors, free of the index, that may vanish in a denominator of the value or of its certificate."""
    value, certificate = found.expression, found.certificate
    parts = list(branches(value, span.region)) if isinstance(value, Piecewise) else [(value, span.region)]
    if not (certificate.inductions or (isinstance(value, Piecewise) and certificate.telescopers)):
        parts += [
            (hint, span.region) for hint in expressions_in((certificate.series, certificate.telescopers))
        ]
    divisors = {
        (p.base, region)
        for part, region in parts
        if part is not None
        for p in parts_of(part, Pow)
        if p.exp.is_Rational and p.exp.p < 0 and not _moves_whole(p.base, span.index)
    }
    factors = (f for base, region in divisors for f in doubtful_factors(base, region))
    # SymPy makes binomial(-1, n) infinite while n is still a symbol, so such a top gets its own case.
    tops = (b.args[0] for b in parts_of(value, binomial) if symbols_in(b.args[1]) - symbols_in(b.args[0]))
    negative = {top + 1 for top in tops if span.region.is_integer(top) and span.region.bounds(top)[0] == -1}
    return {f for f in factors if not f.has(span.index, binomial, rf)} | (
        set() if isinstance(value, Piecewise) else negative
    )


def _moves_whole(divisor: Expr, index: Symbol) -> bool:
    """Whether it is a polynomial with the index in each of its factors."""
    return is_polynomial(divisor) and all(index in symbols_in(f) for f, _ in factors_of(divisor)[1])


def _infinite(summand: Expr, span: Span) -> Candidate:
    if (last := last_term(summand, span)) is not None:
        finite = replace(span, upper=last)
        if finite.is_forward:
            return _up_to_last_term(summand, span, finite)
        with suppress(NoMethod):  # where the cut range may be empty, the series is the better last resort
            if not has_kind((found := _up_to_last_term(summand, span, finite)).expression, Sum):
                return found
    return infinite_sum(summand, span, first_term(summand, span))


def _up_to_last_term(summand: Expr, span: Span, finite: Span) -> Candidate:
    found, last = close(summand, finite), finite.upper
    line = Line(span.sum(summand), finite.sum(summand))
    step = Step("Drop the zero terms", ("Every term after ", built(Eq, span.index, last), " is 0."), (line,))
    cut = Certificate(series=(SeriesReduction(span.index, plus(last, 1), S.Zero),))
    return replace(found, steps=(step, *found.steps), certificate=cut + found.certificate)


def _finite(summand: Expr, span: Span) -> Candidate:
    last = last_term(summand, span)
    if last is not None:
        return _telescoping(summand, span, Telescoper(span.index, S.Zero, head=int(last - span.lower) + 1))
    gaps = starmap(minus, product(support(summand, span, -1), support(summand, span, 1)))
    if any(gap.is_Integer for gap in gaps):  # all but a few terms are 0
        with suppress(NoMethod):
            return _by_stretches(summand, span)
    if (hint := find_telescoper(summand, span)) is not None:
        return _telescoping(summand, span, hint)
    if (hint := abel_hint(summand, span)) is not None:
        return _by_abel(summand, span, hint)
    from symlink.solvers.sums.definite.creative_telescoping import by_recurrence  # for start-up time

    plain, turns = without_waves(prepared(summand, span.index), span.index)
    try:
        found = by_recurrence(plain, span.given(*(Ne(u, 0) for u in turns)), close)
        return mapped(found, lambda part: part.xreplace(turns)) if turns else found
    except NoMethod:
        with suppress(NoMethod):
            return _by_stretches(summand, span)
        raise


def _by_abel(summand: Expr, span: Span, hint: Telescoper) -> Candidate:
    assert hint.abel is not None
    middle, constants = span.trimmed(hint.head, hint.tail), (hint.abel.first, hint.abel.last)
    conditions = tuple(Gt(x, 0) for x in constants if not span.region.positive(x))
    late = span.region.given(*conditions, at_least(middle.length))
    value = tidy(span.ends(summand, hint.head, hint.tail) + abel_value(hint.abel, middle.length - 1), late)
    reason = (
        "From ",
        middle.lower,
        " to ",
        middle.upper,
        ", the terms are those of Abel's binomial theorem.",
    )
    step = Step("Use Abel's theorem", reason, (Line(span.sum(summand), value),))
    found = Candidate(value, (step,), Certificate((hint,)), conditions)
    return _with_short_ranges(found, summand, span.given(*conditions), hint.head + hint.tail + 1)


def _by_stretches(summand: Expr, span: Span) -> Candidate:
    antidifference = piecewise_antidifference(summand, span)
    if antidifference is None:
        raise NoMethod("some stretch of the range has no antidifference")
    hint = Telescoper(span.index, antidifference)
    value = in_cases(telescoped(summand, hint, span), span.region)
    return Candidate(value, telescoping_steps(summand, hint, span, value), Certificate((hint,)))


def _telescoping(summand: Expr, span: Span, hint: Telescoper) -> Candidate:
    middle = span.trimmed(hint.head, hint.tail)
    region = span.region if middle.is_forward else span.region.given(at_least(middle.length))
    value = without_spent_binomials(readable(written_out(telescoped(summand, hint, span), 1), region), region)
    found = Candidate(value, telescoping_steps(summand, hint, span, value), Certificate((hint,)))
    return found if middle.is_forward else _with_short_ranges(found, summand, span, hint.head + hint.tail)


def _with_short_ranges(found: Candidate, summand: Expr, span: Span, count: int) -> Candidate:
    """Cases for the ranges of fewer than `count` terms, where the formula misses them."""
    cases = []
    for terms in range(count):
        root = _root(plus(span.length, -terms), span)
        if root is not None and not (short := span.substituted(*root)).region.is_empty():
            value = tidy(short.ends(substitute(summand, dict([root])), terms), short.region)
            if not agrees(substitute(found.expression, dict([root])), value, short.region):
                cases.append((value, built(Eq, *root)))
    if not cases:
        return found
    value = by_cases([*cases, (found.expression, S.true)])
    step = Step(
        "Cover the short ranges", ("Their terms are added one by one.",), (Line(span.sum(summand), value),)
    )
    return replace(found, expression=value, steps=(*found.steps, step))
