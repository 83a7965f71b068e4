"""Hints for the proof of a claim that comes without a certificate."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from sympy import Expr, Sum, Symbol
from sympy.core.function import AppliedUndef

from symlink.errors import InputError
from symlink.kernel.certificates import Certificate, Induction, Lemma, Telescoper
from symlink.kernel.expressions.polynomials import TooLarge
from symlink.kernel.failure import OpenSum
from symlink.kernel.problems import Quantity, Recurrence
from symlink.kernel.quantities import with_lemmas
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range
from symlink.kernel.rules.finite_sums import linear_in_sums, outermost
from symlink.records.candidates import NoMethod
from symlink.solvers.sums.definite.abel import abel_hint
from symlink.solvers.sums.definite.relations import clear_start, lowest_value
from symlink.solvers.sums.definite.zeilberger import annihilator
from symlink.solvers.sums.indefinite.telescoping import find_telescoper
from symlink.solvers.sums.piecewise import piecewise_antidifference
from symlink.solvers.sums.preparation import prepared
from symlink.solvers.sums.quantities import closed_by_lemmas, span_of
from symlink.solvers.sums.span import Span


def telescopers_for(open_sums: Iterable[OpenSum]) -> Certificate:
    hints = []
    for each in dict.fromkeys(open_sums):
        span = Span(each.index, each.lower, each.upper, each.region)
        if each.summand.has(Sum, AppliedUndef):
            continue
        with suppress(TooLarge):
            hint = find_telescoper(each.summand, span) or abel_hint(each.summand, span)
            if hint is not None:
                hints.append(hint)
            elif (antidifference := piecewise_antidifference(each.summand, span)) is not None:
                hints.append(Telescoper(each.index, antidifference))
    return Certificate(tuple(hints))


def inductions_for(open_sums: Iterable[OpenSum], problem: Recurrence) -> Iterator[Certificate]:
    """For a convolution that does not telescope, the recurrence that it obeys."""
    for each in dict.fromkeys(open_sums):
        total = Sum(each.summand, (each.index, each.lower, each.upper))
        with suppress(TooLarge):
            found = _inductions(total, each.region)
            yield from (Certificate(inductions=(hint,)) for hint in found if hint.index in problem.indices)


def strategies(problem: Quantity, claim: Expr, known: Certificate, region: Region) -> Iterator[Certificate]:
    """Certificates to try in turn: a closed form for each sum, and then one recurrence for all of them."""
    left = with_lemmas(
        problem.expression, [each for each in known.lemmas if isinstance(each.subject, AppliedUndef)]
    )
    if left.has(AppliedUndef):
        return
    lemmas = tuple(
        lemma for side in (left, claim) for total in outermost(side) for lemma in _lemmas(total, region)
    )
    if lemmas:
        yield known + Certificate(lemmas=lemmas)
    with suppress(TooLarge):
        for induction in _inductions(left - claim, region):
            yield replace(known, inductions=(induction,))


def _lemmas(total: Expr, region: Region) -> tuple[Lemma, ...]:
    try:
        return closed_by_lemmas(total, region).certificate.lemmas
    except (NoMethod, TooLarge, InputError):
        return ()


def _inductions(difference: Expr, region: Region) -> Iterator[Induction]:
    weights = {total: weight for total, weight in linear_in_sums(difference).items() if total != 1}
    if any(Range.of(total).term.has(Sum) or weight.has(Sum) for total, weight in weights.items()):
        return
    sums = [(weight, *span_of(total, region)) for total, weight in weights.items()]
    summands = [(weight * prepared(summand, span.index), span.index) for weight, summand, span in sums]
    in_limits: list[Symbol] = [symbol for _, _, span in sums for symbol in span.symbols]
    others = sorted(difference.free_symbols & region.integers, key=str)
    for n in dict.fromkeys(in_limits + others) if sums else ():
        first = lowest_value(n, sums[0][2])
        operator = None if first is None else annihilator(summands, n)
        start = None if operator is None else clear_start(operator[-1], n, first, region)
        if operator is not None and start is not None and len(operator) > 1:
            yield from (Induction(n, operator, start + later) for later in (0, 2))
