r"""Sums with no limits, `\sum_n P_n` and `\sum_{i+j=k} c_i c_j`, run over the range of their unknown."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial, reduce

from sympy import Dummy, Expr, S, Sum, Tuple
from sympy.core.function import AppliedUndef

from symlink.errors import InputError
from symlink.kernel.regions.region import Region
from symlink.syntax.expressions.facts import NO_FACTS
from symlink.syntax.expressions.trees import FIRST_STATE, LAST_STATE
from symlink.syntax.problems.statements import Statement, terms_in
from symlink.syntax.systems.lines import SystemLine, as_line, time_of
from symlink.syntax.systems.ranges import Layout, Span
from symlink.syntax.systems.reader import named_indices


def open_sums_in(statement: Statement) -> list[Sum]:
    return [total for total in Tuple(statement.left, statement.right).atoms(Sum) if total.has(FIRST_STATE)]


def with_limits(equations: Sequence[Statement], asked: Sequence[Statement]) -> list[list[Statement]]:
    """Both groups with the limits put in. They are those of the range that the other lines give."""
    totals = [total for each in (*equations, *asked) for total in open_sums_in(each)]
    span = _span(equations, totals)
    ends = {FIRST_STATE: span.low, LAST_STATE: span.high}
    return [
        [replace(each, left=each.left.xreplace(ends), right=each.right.xreplace(ends)) for each in group]
        for group in (equations, asked)
    ]


def _span(equations: Sequence[Statement], totals: Sequence[Sum]) -> Span:
    rest = [_without_sums(each) for each in equations]
    rest = [each for each in rest if each.terms]
    time = time_of(rest)
    indices = named_indices(rest, time)
    names = {term.name for term in terms_in(*totals)}
    if not names or any(len(indices.get(name, ())) != 1 for name in names):
        raise InputError(r"Give each sum an index and both limits, as in \sum_{k=1}^{n}.")
    lines = [as_line(each, indices, [other for other in rest if other is not each], time) for each in rest]
    layout = Layout(
        lines, Region.of_facts(NO_FACTS), has_states=time is not None or len(rest) < len(equations)
    )
    span, *others = {layout.spans[name, 0] for name in names}
    if not (time or layout.padding):
        span = reduce(partial(_with_reach, layout), (line for line in lines if line.range), span)
    is_convolution = any(not total.has(LAST_STATE) for total in totals)
    if others or (is_convolution and (span.low.is_infinite or not span.high.is_infinite)):
        raise InputError(r"The range of a sum is not clear. Give both limits, as in \sum_{k=1}^{n}.")
    is_named = any(line.range or not line.running for line in lines)
    if time and is_convolution and not is_named and span.low == 0:
        # Clusters have no size 0, unless the start or a source puts some there.
        given = (_outside_terms(line.right).subs(line.running[0], 0) for line in lines)
        return span._replace(low=S.One) if all(value == 0 for value in given) else span
    return span


def _with_reach(layout: Layout, span: Span, line: SystemLine) -> Span:
    """The span with the terms that a line needs at the ends of its stated range."""
    low, high = span
    for term in (term for term in line.terms if len(line.running) == 1 and term.has(*line.running)):
        weight = (line.left - line.right).xreplace({term: (mark := Dummy())}).diff(mark)
        ends = zip(layout.span_in(line, line.running[0]), layout.span_in(line, term.args[0]), strict=True)
        for place in (
            place
            for end, place in ends
            if end.is_finite is not False and weight.subs(line.running[0], end) != 0
        ):
            low, high = (
                (place if (low - place).is_positive else low),
                (place if (place - high).is_positive else high),
            )
    return Span(low, high)


def _without_sums(statement: Statement) -> Statement:
    zeros = dict.fromkeys(open_sums_in(statement), S.Zero)
    return replace(statement, left=statement.left.xreplace(zeros), right=statement.right.xreplace(zeros))


def _outside_terms(expression: Expr) -> Expr:
    return expression.xreplace(dict.fromkeys(expression.atoms(Sum, AppliedUndef), S.Zero))
