"""Proof that a quantity, such as a sum, equals a formula or diverges."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache, partial

from sympy import Basic, Dummy, Expr, Limit, Piecewise, S, Sum, Symbol
from sympy.core.function import AppliedUndef

from symlink.kernel.certificates import Certificate, Lemma
from symlink.kernel.failure import Unproved
from symlink.kernel.identity import Goal
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import Quantity, Recurrence, Rule, mapped
from symlink.kernel.regions.branches import resolve
from symlink.kernel.regions.cases import Split, pin
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import (
    Range,
    guard_empty_ranges,
    insert,
    occurrences,
    rewrite_ranges,
    substitute,
)
from symlink.kernel.rules.induction import reach_by_induction
from symlink.kernel.rules.limits import prove_expansion, prove_limits
from symlink.kernel.rules.moments import Moments
from symlink.kernel.rules.series_reduction import require_divergent, value_of_series

DIVERGENT = (S.Infinity, S.NegativeInfinity, S.NaN)
LemmaProver = Callable[[Recurrence, Expr, Certificate], tuple[Basic, ...]]
_value_of_series = lru_cache(maxsize=32)(value_of_series)


def with_lemmas(expression: Expr, lemmas: list[Lemma]) -> Expr:
    for lemma in lemmas:
        expression = insert(expression, lemma.subject, lemma.expression)
    return expression


def explicit(recurrence: Recurrence, lemmas: list[Lemma]) -> Recurrence:
    """A recurrence with the closed forms of the other sequences that it mentions."""
    rules = (Rule(rule.where, rule.pivot, with_lemmas(rule.right, lemmas)) for rule in recurrence.rules)
    return replace(recurrence, rules=tuple(rules))


def prove_quantity(
    problem: Quantity, claim: Expr, certificate: Certificate, record: Obligations, prove_lemma: LemmaProver
) -> None:
    region = Region.of(problem)
    if problem.remainder is not None:
        return prove_expansion(problem, claim, record)
    if problem.expression.has(Limit):
        return prove_limits(
            problem, claim, record, partial(_prove_equal, certificate=certificate, record=record)
        )
    expression = guard_empty_ranges(problem.expression, region)
    if claim in DIVERGENT:
        return _prove_divergent(problem, claim, region, record)
    if problem.given:
        expression = _without_sequences(problem, expression, region, certificate, record, prove_lemma)
    _prove_equal(expression, claim, region, certificate, record)
    if certificate.inductions:
        record.note(
            "Both sides obey the same recurrence, boundary terms included, and have the same first values."
        )
    elif certificate.series:
        record.note(
            "The series converges, and its terms split exactly into a telescoping part and standard series."
        )
    record.note("Both sides are defined on the whole domain, and their difference is exactly 0.")
    return None


def _prove_divergent(problem: Quantity, claim: Expr, region: Region, record: Obligations) -> None:
    total = problem.expression
    if not (isinstance(total, Sum) and Range.of(total).is_infinite):
        raise Unproved("only an infinite sum can be shown to diverge")
    if problem.given:
        moments = Moments(problem)
        moments.require_known(total, region)
        if not (claim is S.Infinity and moments.diverges(total)):
            raise Unproved("the moment is not shown to diverge")
        record.note("No term is negative, and the moment is fed by one that diverges by Gauss's test.")
        return
    span = Range.of(total).apart_from(region)
    record.defined(span.term, span.inside(region))
    if require_divergent(total, region.given(*record.conditions)) is not claim:
        raise Unproved("the sum diverges in another way")
    record.note("The exact ratio of successive terms shows that the series diverges.")


def _without_sequences(
    problem: Quantity,
    expression: Expr,
    region: Region,
    certificate: Certificate,
    record: Obligations,
    prove_lemma: LemmaProver,
) -> Expr:
    """The expression with proved closed forms in place of sequences and their moments."""
    moments = Moments(problem)
    moments.require_known(expression, region)
    expression = moments.in_moments(expression, region)
    moments.require_convergent()
    proved: list[Lemma] = []
    for lemma in (lemma for lemma in certificate.lemmas if isinstance(lemma.subject, AppliedUndef)):
        recurrence = moments.sequences.get(lemma.subject.name)
        if (
            recurrence is None
            or recurrence.unknown != lemma.subject
            or lemma.subject in (p.subject for p in proved)
        ):
            raise Unproved(f"the lemma on {lemma.subject} is out of place")
        record.need(*prove_lemma(explicit(recurrence, proved), lemma.expression, lemma.certificate))
        proved.append(lemma)
    result = with_lemmas(expression, proved)
    if result.has(AppliedUndef):
        raise Unproved("a sequence has no closed form")
    evaluate = _evaluator(certificate, record)
    # Putting the lemmas in may cancel a pole, so each quotient and function is looked at as it stands.
    for part, around in occurrences(expression, region):
        if part.is_Pow or (part.is_Function and not isinstance(part, AppliedUndef)):
            record.defined(part, around, lambda inner, there: evaluate(with_lemmas(inner, proved), there))
    if moments.pivots:
        record.note(
            "Each moment converges, so it obeys the summed equations, and its closed form solves them."
        )
    return result


def _same_sum(first: Expr, second: Expr) -> bool:
    variable = Dummy()
    return first.func == second.func and Range.of(first).renamed(variable) == Range.of(second).renamed(
        variable
    )


def _evaluator(certificate: Certificate, record: Obligations) -> Callable[[Basic, Region], Basic]:
    """Puts proved values in place of infinite sums, and of the sums that lemmas name."""

    @cache
    def value(total: Expr, region: Region) -> Expr:
        for lemma in sorted(certificate.lemmas, key=lambda lemma: lemma.subject != total):
            if _same_sum(total, lemma.subject):
                _prove_equal(total, lemma.expression, region, lemma.certificate, record)
                return lemma.expression
        span = Range.of(total).apart_from(region)
        if not (span.is_infinite and isinstance(total, Sum)):
            return total
        if span.term == 0:
            return S.Zero
        record.defined(span.term, span.inside(region))
        return _value_of_series(total, region.given(*record.conditions), certificate)

    return lambda part, region: rewrite_ranges(part, region, value)


def has_series(*expressions: Expr) -> bool:
    return any(S.Infinity in limit for e in expressions for total in e.atoms(Sum) for limit in total.limits)


def _prove_equal(
    left: Expr, right: Expr, region: Region, certificate: Certificate, record: Obligations
) -> None:
    if not has_series(left, right):
        try:
            return _prove_in_one_piece(left, right, region, certificate, record)
        except Unproved:
            if not (certificate.inductions and right.has(Piecewise)):
                raise
    # Each branch may need hints of its own.
    try:
        pin(region)
        sides = resolve(left, region), resolve(right, region)
    except Split as split:
        if not has_series(right):
            record.defined(right, region)
        for case in (case for case in split.cases if not case.region.is_empty()):
            hints = certificate + mapped(certificate, partial(_moved, change=case.change))
            known = len(record.conditions)
            _prove_equal(
                substitute(left, case.change), substitute(right, case.change), case.region, hints, record
            )
            if any(condition.has(*case.change) for condition in record.conditions[known:]):
                raise Unproved("a condition would name a symbol whose meaning has changed") from None
        return None
    return _prove_in_one_piece(*sides, region, certificate, record)


def _moved(part: Basic, change: dict[Symbol, Expr]) -> Basic:
    """A part of a hint in new coordinates. A bare symbol names an index, and stays."""
    return part if part.is_Symbol else substitute(part, change)


def _prove_in_one_piece(
    left: Expr, right: Expr, region: Region, certificate: Certificate, record: Obligations
) -> None:
    evaluate = _evaluator(certificate, record)
    record.defined(left, region, evaluate)
    record.defined(right, region, evaluate)
    difference = evaluate(left, region) - evaluate(right, region)
    if has_series(left, right):
        record.defined(difference, region)
    reach_by_induction(Goal(difference, region, certificate.telescopers), certificate.inductions)
