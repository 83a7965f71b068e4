"""Proof that a quantity, such as a sum, equals a formula or diverges."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, lru_cache, partial

from sympy import Basic, Dummy, Expr, Limit, Not, Piecewise, Product, S, Sum, Symbol, Tuple
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.kernel.certificates import Certificate, Lemma
from symlink.kernel.expressions.arithmetic import as_it_stands, minus
from symlink.kernel.expressions.parts import has_kind
from symlink.kernel.failure import Unproved
from symlink.kernel.identity import Goal
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import Quantity, Recurrence, Rule, mapped
from symlink.kernel.regions.branches import resolve
from symlink.kernel.regions.cases import Split, decide, pin
from symlink.kernel.regions.region import Region, rule_regions
from symlink.kernel.regions.scopes import (
    Range,
    guard_empty_ranges,
    insert,
    occurrences,
    rewrite_ranges,
    substitute,
)
from symlink.kernel.rules.comparison import has_series, is_series, without_common_series
from symlink.kernel.rules.induction import reach_by_induction
from symlink.kernel.rules.limits import prove_expansion, prove_limits
from symlink.kernel.rules.moments import Moments
from symlink.kernel.rules.products import value_of_product
from symlink.kernel.rules.series_reduction import require_divergent, value_of_series

DIVERGENT = frozenset({S.Infinity, S.NegativeInfinity, S.NaN})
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
    if has_kind(problem.expression, Limit):
        return prove_limits(
            problem, claim, record, partial(_prove_equal, certificate=certificate, record=record)
        )
    expression = guard_empty_ranges(problem.expression, region)
    if claim in DIVERGENT:
        return _prove_divergent(problem, claim, region, record)
    if problem.given and certificate.first_terms:
        expression, region = _by_differential_equation(problem, certificate, record)
    elif problem.given:
        expression, claim = _without_sequences(problem, expression, claim, certificate, record, prove_lemma)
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


def _by_differential_equation(
    problem: Quantity, certificate: Certificate, record: Obligations
) -> tuple[Expr, Region]:
    """The expression with its sums over one sequence closed, and the region where that holds."""
    from symlink.kernel.rules.holonomic.flows import with_moments_closed  # for start-up time
    from symlink.kernel.rules.holonomic.generating_functions import with_sums_closed  # for start-up time
    from symlink.kernel.rules.holonomic.sequences import holonomic  # for start-up time

    sequence = holonomic(problem, max(certificate.first_terms), record)
    if certificate.generating_functions:
        return with_sums_closed(problem, sequence, certificate.generating_functions[0], record)
    return with_moments_closed(problem, sequence, record), Region.of(problem)


def _prove_divergent(problem: Quantity, claim: Expr, region: Region, record: Obligations) -> None:
    total = problem.expression
    if not (isinstance(total, Sum) and Range.of(total).is_infinite):
        raise Unproved("only an infinite sum can be shown to diverge")
    if problem.given:
        moments = Moments(problem)
        moments.require_known(total, region)
        record.defined(total, region, unless=is_series)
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
    claim: Expr,
    certificate: Certificate,
    record: Obligations,
    prove_lemma: LemmaProver,
) -> tuple[Expr, Expr]:
    """What is left to compare, with proved closed forms in place of sequences and their moments."""
    moments, region = Moments(problem), Region.of(problem)
    moments.require_known(expression, region)
    summed = moments.in_moments(expression, region)
    moments.require_convergent()
    proved = _proved_lemmas(moments.sequences, certificate, record, prove_lemma)
    _require_closed_forms(summed, proved)
    evaluate = _evaluator(certificate, record)

    def meaning(part: Basic, around: Region) -> Basic:
        return evaluate(with_lemmas(moments.in_moments(part, around), proved), around)

    # Putting the lemmas in may cancel a pole, or a series, so each part is looked at as it stands.
    record.defined(expression, region, meaning, unless=is_series)
    if not certificate.series and len(proved) == len(certificate.lemmas):  # no hint would close a series
        closed = partial(with_lemmas, lemmas=proved)
        summed, claim = without_common_series(summed, claim, moments, closed, region, record)
    result = with_lemmas(summed, proved)
    for part, around in occurrences(summed, region):
        if is_series(part) and not result.has(with_lemmas(part, proved)):
            meaning(part, around)
    if moments.pivots:
        record.note(
            "Each moment converges, so it obeys the summed equations, and its closed form solves them."
        )
    return result, claim


def _require_closed_forms(expression: Expr, lemmas: list[Lemma]) -> None:
    if {term.func for term in expression.atoms(AppliedUndef)} - {lemma.subject.func for lemma in lemmas}:
        raise Unproved("a sequence has no closed form")


def _proved_lemmas(
    sequences: dict[str, Recurrence], certificate: Certificate, record: Obligations, prove_lemma: LemmaProver
) -> list[Lemma]:
    proved: list[Lemma] = []
    for lemma in (lemma for lemma in certificate.lemmas if isinstance(lemma.subject, AppliedUndef)):
        recurrence = sequences.get(lemma.subject.name)
        is_repeated = lemma.subject in (earlier.subject for earlier in proved)
        if recurrence is None or recurrence.unknown != lemma.subject or is_repeated:
            raise Unproved(f"the lemma on {lemma.subject} is out of place")
        record.need(*prove_lemma(explicit(recurrence, proved), lemma.expression, lemma.certificate))
        proved.append(lemma)
        own = Obligations(recurrence)
        for rule, region in rule_regions(recurrence):
            _require_closed_forms(rule.right, proved)
            if any(term.func != lemma.subject.func for term in rule.right.atoms(AppliedUndef)):
                right = guard_empty_ranges(rule.right, region)
                own.defined(right, region, lambda part, _: with_lemmas(part, proved))
        record.need(*own.conditions)
    return proved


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
        if isinstance(total, Product) and (span.is_infinite or certificate.products):
            record.defined(span.term, span.inside(region))
            return value_of_product(total, region.given(*record.conditions), certificate)
        if not span.is_infinite:
            return total
        if span.term is S.Zero:
            return S.Zero
        record.defined(span.term, span.inside(region))
        return _value_of_series(total, region.given(*record.conditions), certificate)

    return lambda part, region: rewrite_ranges(part, region, value)


Guarded = tuple[Basic, tuple[Boolean, ...]]  # a part, and the tests that lead to its branch


def _parts_with_series(part: Basic, tests: tuple[Boolean, ...] = ()) -> Iterator[Guarded]:
    """Each series, and each function of one."""
    if not has_series(part):
        return
    if isinstance(part, Piecewise):
        for term, test in part.args:
            yield from _parts_with_series(test, tests)
            yield from _parts_with_series(term, (*tests, test))
            tests = (*tests, Not(test))
        return
    if isinstance(part, Expr) and not (part.is_Add or part.is_Mul):
        yield part, tests
    for inner in () if isinstance(part, Sum | Product) else part.args:
        yield from _parts_with_series(inner, tests)


def _prove_equal(
    left: Expr, right: Expr, region: Region, certificate: Certificate, record: Obligations
) -> None:
    try:
        _prove_by_cases(left, right, region, certificate, record, None)
    except Unproved:  # an induction may have to step from one case to another
        if not (certificate.inductions and is_series(left) and has_kind(right, Piecewise)):
            raise
        _prove_in_one_piece(left, right, region, certificate, record)


def _prove_by_cases(
    left: Expr,
    right: Expr,
    region: Region,
    certificate: Certificate,
    record: Obligations,
    series: list[Guarded] | None,
) -> None:
    """Each branch may need hints of its own, so `series` are shown to have values only once it is chosen."""
    if not (series or has_series(left, right)):
        try:
            return _prove_in_one_piece(left, right, region, certificate, record)
        except Unproved:
            if not (certificate.inductions and right.has(Piecewise)):
                raise
    if series is None:  # choosing a branch may cancel an undefined part, so all are looked at first
        record.defined(Tuple(left, right), region, unless=has_series)
        series = list(_parts_with_series(Tuple(left, right)))
    try:
        pin(region)
        sides = resolve(left, region), resolve(right, region)
        taken = (part for part, tests in series if all(decide(resolve(t, region), region) for t in tests))
        parts = [resolve(part, region) for part in taken]
    except Split as split:
        for case in (case for case in split.cases if not case.region.is_empty()):
            hints = certificate + mapped(certificate, partial(_moved, change=case.change))
            values = Certificate(series=certificate.series, quotients=certificate.quotients)
            hints += mapped(values, partial(substitute, values=case.change))  # a bare n may be a start
            sides = substitute(left, case.change), substitute(right, case.change)
            with record.in_coordinates(case.change):
                _prove_by_cases(*sides, case.region, hints, record, _moved_series(series, case.change))
        return None
    return _prove_in_one_piece(*sides, region, certificate, record, *parts)


def _moved_series(series: list[Guarded], change: dict[Symbol, Expr]) -> list[Guarded]:
    moved: list[Guarded] = []
    for part, tests in series:
        tests = tuple(substitute(test, change) for test in tests)
        if S.false not in tests:
            moved.append((substitute(part, change), tests))
            if _depth(moved[-1][0]) < _depth(part) > 1:
                raise Unproved(f"a series inside {part} drops out of one case, and may diverge there")
    return moved


def _depth(part: Basic) -> int:
    """How deep in other sums a series stands."""
    deepest = max(map(_depth, part.args), default=0)
    return deepest + int(is_series(part) or (deepest > 0 and isinstance(part, Sum | Product)))


def _moved(part: Basic, change: dict[Symbol, Expr]) -> Basic:
    """A part of a hint in new coordinates. A bare symbol names an index, and stays."""
    return part if part.is_Symbol else substitute(part, change)


def _prove_in_one_piece(
    left: Expr, right: Expr, region: Region, certificate: Certificate, record: Obligations, *parts: Basic
) -> None:
    evaluate = _evaluator(certificate, record)
    record.defined(as_it_stands(Tuple, left, right, *parts), region, evaluate)
    difference = minus(evaluate(left, region), evaluate(right, region))
    if has_series(left, right):
        record.defined(difference, region)
    reach_by_induction(Goal(difference, region, certificate.telescopers), certificate.inductions)
