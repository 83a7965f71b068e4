"""A sum whose term and limits both hold n: find its recurrence in n, with boundary terms, and solve it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain
from math import lcm

from sympy import (
    Eq,
    Expr,
    Function,
    Ge,
    Ne,
    Product,
    S,
    Sum,
    Symbol,
    besselk,
    binomial,
    ceiling,
    factorial,
    floor,
)

from symlink.algebra.hypergeometric import term_ratio
from symlink.forms.cases import agrees, by_cases, with_early_values
from symlink.forms.collected import with_common_factor
from symlink.forms.products import term_from_ratio
from symlink.forms.special_functions import lerch_as_sums, poles_of, readable, whole_parts
from symlink.forms.terms import tidy
from symlink.kernel.certificates import Certificate, Induction, Telescoper
from symlink.kernel.expressions.arithmetic import applied, minus, over, plus, times
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import by_text, has_kind, parts_of, symbols_in
from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.expressions.term_ratios import shifted, slope_of
from symlink.kernel.expressions.terms import multiplied_out
from symlink.kernel.identity import is_zero
from symlink.kernel.problems import Facts, Recurrence, Rule
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute
from symlink.kernel.regions.signs import doubtful_factors
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers import one_index
from symlink.solvers.sums.definite.zeilberger import (
    MOST_ORDER,
    Operator,
    applied_to,
    certified_operator,
)
from symlink.solvers.sums.indefinite.telescoping import moves_with, telescoper
from symlink.solvers.sums.span import Span

Closer = Callable[[Expr, Span], Candidate]

_MOST_EARLY_VALUES = 40
_MOST_LATER = 6
_NAME, _TERM, _POST = map(Function, "SFG")


@dataclass(frozen=True)
class Relation:
    """From `start` on, the operator in n takes the sum to `right`, as the telescopers show."""

    n: Symbol
    operator: Operator
    right: Expr
    start: Expr
    telescopers: tuple[Telescoper, ...]

    @property
    def order(self) -> int:
        return len(self.operator) - 1

    @property
    def line(self) -> Line:
        left = applied_to(self.operator, applied(_NAME, self.n), self.n)
        return Line(left, self.right, (built(Ge, self.n, self.start),))


def by_recurrence(summand: Expr, span: Span, close: Closer) -> Candidate:
    """`close` gives the first values, which are shorter sums."""
    failure = NoMethod("no antidifference of the term is found, nor a recurrence in a limit of the sum")
    for relation in relations(summand, span):
        if relation is None:
            failure = NoMethod(f"Zeilberger's algorithm finds no usable recurrence up to order {MOST_ORDER}")
            continue
        try:
            return _solved(summand, span, relation, lowest_value(relation.n, span), close)
        except NoMethod as error:
            failure = error
    raise failure


def relations(summand: Expr, span: Span) -> Iterator[Relation | None]:
    """The recurrence, if one is found, in each symbol that stands both in the limits and in the term."""
    for n in (symbol for symbol in span.symbols if symbol in symbols_in(summand)):
        if (first := lowest_value(n, span)) is not None:
            found = certified_operator(summand, span.index, n)
            yield None if found is None else _relation(summand, span, n, *found, first)


def lowest_value(n: Symbol, span: Span) -> Expr | None:
    """The least n in the region; of several bounds, the one at which the range has a fixed length."""
    bounds = [minus(n, face) for face in span.region.integer_faces() if slope_of(face, n) is S.One]
    low = span.region.bounds(n)[0]
    bounds += [] if low is None else [low]
    return min(
        bounds,
        key=lambda b: (len(symbols_in(substitute(span.length, {n: b}))), not b.is_number),
        default=None,
    )


def clear_start(divisor: Expr, n: Symbol, first: Expr, region: Region) -> Expr | None:
    """The least n from which the divisor has no zero that real parameters could not avoid."""
    if not (doubtful := doubtful_factors(divisor, region)):
        return first
    roots = [(n - f / f.coeff(n)).expand() for f in doubtful if f.coeff(n) in (1, -1)]
    past = [root + 1 for root in roots if region.is_integer(root) and region.nonnegative(root + 1 - first)]
    for start in chain((plus(first, step) for step in range(_MOST_EARLY_VALUES)), past):
        factors = doubtful_factors(divisor, region.given(built(Ge, n, start)))
        if not any(moves_with(n, factor, region) for factor in factors):
            return start
    return None


def _relation(
    summand: Expr, span: Span, n: Symbol, operator: Operator, antiderived: Expr, first: Expr
) -> Relation | None:
    start = clear_start(operator[-1], n, first, span.region)
    if start is None or _from(n, start, len(operator) - 1, span).region.is_empty():
        return None
    rounded = [r.args[0].as_numer_denom()[1] for r in parts_of(span.length, floor, ceiling)]
    period = lcm(*[q.p for q in rounded if q.is_Integer])
    # A binomial parts from its gamma functions while its top is negative, so start after that.
    tops = [b.args[0] for b in parts_of(summand, binomial) if span.region.is_integer(b.args[0])]
    tops = [top for top in tops if not span.region.nonnegative(top)]
    tops = [top for top in tops if _from(n, start, _MOST_LATER - 1, span).region.nonnegative(top)]
    for later in range(_MOST_LATER):
        late = _from(n, start, later, span)
        if not all(map(late.region.nonnegative, tops)):
            continue
        found = [
            _boundary(summand, antiderived, late, n, operator, plus(times(period, n), r))
            for r in range(period)
        ]
        pairs = [pair for pair in found if pair is not None]
        if len(pairs) == period and (period == 1 or all(right is S.Zero for _, right in pairs)):
            return Relation(n, operator, pairs[0][1], plus(start, later), tuple(hint for hint, _ in pairs))
    return None


def _from(n: Symbol, start: Expr, later: int, span: Span) -> Span:
    return span.given(built(Ge, n, plus(start, later)))


def _boundary(
    summand: Expr, antiderived: Expr, span: Span, n: Symbol, operator: Operator, at: Expr
) -> tuple[Telescoper, Expr] | None:
    """The telescoper of the merged sums at n = `at`, and what is left of them; None if n is too small."""
    k, region, places = (
        span.index,
        span.region.substituted(n, at),
        [plus(at, r) for r in range(len(operator))],
    )
    lowers, uppers = (
        [multiplied_out(whole_parts(substitute(end, {n: place}), region)) for place in places]
        for end in (span.lower, span.upper)
    )
    rises, gains = ([minus(end, ends[0]) for end in ends] for ends in (lowers, uppers))
    if not all(gap.is_Integer for gap in rises + gains):
        return None
    rise, gain = max(map(int, rises)), min(map(int, gains))
    merged = Span(k, plus(lowers[0], rise), plus(uppers[0], gain), region)
    hint = telescoper(substitute(antiderived, {n: at}), merged)
    tops = (b.args[0] for b in parts_of(hint.antidifference, binomial) if symbols_in(b.args[0]) == {n})
    is_early = any(
        region.is_integer(top) and not region.nonnegative(top) and top.coeff(n).is_positive for top in tops
    )
    middle = merged.trimmed(hint.head, hint.tail)
    if is_early or not middle.is_forward:
        return None
    parts = [middle.across(hint.antidifference)]
    for c, place, lower, upper in zip(operator, places, lowers, uppers, strict=True):
        head, tail = minus(middle.lower, lower).p, minus(upper, middle.upper).p
        if head or tail:
            term = times(substitute(c, {n: at}), substitute(summand, {n: place}))
            parts.append(Span(k, lower, upper, region).ends(term, head, tail))
    if is_undefined(right := plus(*parts)):
        return None
    if any(
        moves_with(n, pole, region)
        for pole in poles_of(right, region) | poles_of(hint.antidifference, region)
    ):
        return None
    right = tidy(right, region)
    if right is S.Zero or is_zero(right, region):
        return hint, S.Zero
    low = region.bounds(n)[0]
    if low is None or not has_kind(right, binomial):
        return hint, right
    late = tidy(right, region.given(built(Ge, n, low + _MOST_LATER - 1)))
    # A term such as binomial(n + 1, 2n) is better left to the early values.
    return (hint, right) if len(parts_of(late, binomial)) >= len(parts_of(right, binomial)) else None


def _solved(summand: Expr, span: Span, relation: Relation, first: Expr, close: Closer) -> Candidate:
    n = relation.n
    lowest = first if minus(relation.start, first).is_Integer else relation.start
    points = [plus(lowest, step) for step in range(minus(relation.start, lowest).p + relation.order)]
    early = {p: close(substitute(summand, {n: p}), span.substituted(n, p)) for p in points}
    values = {point: found.expression for point, found in early.items()}
    steps = _steps(summand, span, relation, values)
    try:
        solution = _solution(relation, values, span.region)
        if not _is_closed(solution.expression, summand, n, span):
            raise NoMethod("the solution keeps a sum")
    except NoMethod:
        reason = f"the sum obeys a recurrence of order {relation.order}, but no closed form for it is found"
        raise NoMethod(reason, steps) from None
    formula = with_common_factor(lerch_as_sums(solution.expression, span.region), span.region)
    away_from_0 = span.region.given(*(Ne(call.args[1], 0) for call in parts_of(formula, besselk)))
    formula = with_early_values(formula, n, values, away_from_0)
    if lowest != first:
        early[first] = before = close(summand, span.given(n < lowest))
        if not agrees(formula, before.expression, span.region.given(n < lowest)):
            formula = by_cases([(before.expression, n < lowest), (formula, S.true)])
    certificate = Certificate(relation.telescopers, (Induction(n, relation.operator, relation.start),))
    certificate = sum((found.certificate for found in early.values()), certificate)
    conditions = (*solution.conditions, *(c for found in early.values() for c in found.conditions))
    last = Step(
        "Conclude by induction",
        ("Both sides obey the recurrence, and agree at the start.",),
        (Line(span.sum(summand), formula),),
    )
    return Candidate(formula, (*steps, *solution.steps, last), certificate, conditions)


def _solution(relation: Relation, values: dict[Expr, Expr], region: Region) -> Candidate:
    n, operator, start, order = relation.n, relation.operator, relation.start, relation.order
    late = region.given(built(Ge, n, start))
    if order == 0:
        return Candidate(readable(over(relation.right, operator[0]), late))
    if order == 1 and relation.right is S.Zero:
        ratio = tidy(over(minus(0, operator[0]), operator[1]), late)
        value = tidy(times(values[start], term_from_ratio(ratio, n, start, region)), late)
        line = Line(over(applied(_NAME, plus(n, 1)), applied(_NAME, n)), ratio)
        found = Candidate(
            value, (Step("Multiply out", ("The ratio of neighbouring values is rational.",), (line,)),)
        )
    else:
        found = next(one_index.candidates(_recurrence(relation, values, region)))
    return found


def _is_closed(formula: Expr, summand: Expr, n: Symbol, span: Span) -> bool:
    """A sum that n can be factored out of counts as closed, as a harmonic number does.

    But not beside a real parameter in the place of a count: it is better to ask whether that is an integer.
    """
    if not has_kind(formula, Sum, Product):
        return True
    counts = {s for call in parts_of(summand, binomial, factorial) for s in call.args[-1].free_symbols}
    ratios = [(term_ratio(total.function, n), total.variables) for total in parts_of(formula, Sum)]
    is_new = any(ratio is None or ratio.has(*variables) for ratio, variables in ratios)
    return not (formula.has(Product) or is_new or (ratios and not counts <= span.inside.integers))


def _recurrence(relation: Relation, values: dict[Expr, Expr], region: Region) -> Recurrence:
    n, order = relation.n, relation.order
    right = minus(relation.right, applied_to(relation.operator[:-1], applied(_NAME, n), n))
    step = Rule((), *(shifted(side, n, -order) for side in (relation.operator[-1], right)))
    known = (
        Rule((built(Eq, n, p),), S.One, values[p]) for p in (plus(relation.start, r) for r in range(order))
    )
    integers = tuple(by_text(region.integers - {n}))
    facts = Facts(tuple(fact for fact in region.relations() if n not in symbols_in(fact)), integers)
    return Recurrence(_NAME.__name__, (n,), (built(Ge, n, relation.start),), (*known, step), facts)


def _steps(summand: Expr, span: Span, relation: Relation, values: dict[Expr, Expr]) -> tuple[Step, ...]:
    n, k = relation.n, span.index
    term, post = applied(_TERM, n, k), applied(_POST, n, k)
    certificate = [
        Line(term, summand),
        Line(applied_to(relation.operator, term, n), minus(shifted(post, k, 1), post)),
    ]
    if len(relation.telescopers) == 1:
        certificate.append(Line(post, relation.telescopers[0].antidifference))
    boundary = "cancel" if relation.right is S.Zero else "make up the right side"
    return (
        Step(
            "Find a certificate",
            ("Zeilberger's algorithm gives a combination of shifts in ", n, " that telescopes in ", k, "."),
            tuple(certificate),
        ),
        Step(
            "Sum the certificate",
            (
                "Write ",
                applied(_NAME, n),
                " for the sum. The boundary terms of ",
                post,
                f" and the terms that the shifted ranges do not share {boundary}.",
            ),
            (relation.line, *(Line(applied(_NAME, point), value) for point, value in values.items())),
        ),
    )
