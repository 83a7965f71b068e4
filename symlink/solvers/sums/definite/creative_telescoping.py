"""A sum whose term and limits both hold n: find its recurrence in n, with boundary terms, and solve it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from sympy import (
    Add,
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
    ilcm,
)

from symlink.algebra.hypergeometric import term_ratio
from symlink.forms.cases import agrees, by_cases, with_early_values
from symlink.forms.collected import with_common_factor
from symlink.forms.products import term_from_ratio
from symlink.forms.special_functions import lerch_as_sums, poles_of, readable, whole_parts
from symlink.forms.terms import tidy
from symlink.kernel.certificates import Certificate, Induction, Telescoper
from symlink.kernel.expressions.poles import is_undefined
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
    annihilator,
    applied,
    telescoping_part,
)
from symlink.solvers.sums.indefinite.telescoping import telescoped, telescoper
from symlink.solvers.sums.span import Span

Closer = Callable[[Expr, Span], Candidate]

_MOST_EARLY_VALUES = 40
_MOST_LATER = 6
_NAME = Function("S")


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
        return Line(applied(self.operator, _NAME(self.n), self.n), self.right, (Ge(self.n, self.start),))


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
    for n in (symbol for symbol in span.symbols if summand.has(symbol)):
        if (first := lowest_value(n, span)) is not None:
            operator = annihilator([(summand, span.index)], n)
            yield None if operator is None else _relation(summand, span, n, operator, first)


def lowest_value(n: Symbol, span: Span) -> Expr | None:
    """The least n in the region; of several bounds, the one at which the range has a fixed length."""
    bounds = [n - face for face in span.region.integer_faces() if face.coeff(n) == 1]
    low = span.region.bounds(n)[0]
    bounds += [] if low is None else [low]
    return min(
        bounds, key=lambda b: (len(span.length.subs(n, b).free_symbols), not b.is_number), default=None
    )


def clear_start(divisor: Expr, n: Symbol, first: Expr, region: Region) -> Expr | None:
    """The least n from which the divisor has no zero that real parameters could not avoid."""
    roots = [
        (n - f / f.coeff(n)).expand() for f in doubtful_factors(divisor, region) if f.coeff(n) in (1, -1)
    ]
    past = [root + 1 for root in roots if region.is_integer(root) and region.nonnegative(root + 1 - first)]
    for start in (*(first + step for step in range(_MOST_EARLY_VALUES)), *past):
        factors = doubtful_factors(divisor, region.given(n >= start))
        if not any(factor.has(n) and factor.free_symbols <= region.integers for factor in factors):
            return start
    return None


def _relation(summand: Expr, span: Span, n: Symbol, operator: Operator, first: Expr) -> Relation | None:
    start = clear_start(operator[-1], n, first, span.region)
    antiderived, left = telescoping_part(applied(operator, summand, n), span.index)
    if start is None or left or span.region.given(n >= start + len(operator) - 1).is_empty():
        return None
    rounded = [r.args[0].as_numer_denom()[1] for r in span.length.atoms(floor, ceiling)]
    period = ilcm(1, 1, *(q for q in rounded if q.is_Integer))
    # A binomial parts from its gamma functions while its top is negative, so start after that.
    latest = span.region.given(n >= start + _MOST_LATER - 1)
    tops = [
        b.args[0]
        for b in summand.atoms(binomial)
        if latest.is_integer(b.args[0]) and latest.nonnegative(b.args[0])
    ]
    for later in range(_MOST_LATER):
        late = span.given(n >= start + later)
        if not all(map(late.region.nonnegative, tops)):
            continue
        found = [_boundary(summand, antiderived, late, n, operator, period * n + r) for r in range(period)]
        pairs = [pair for pair in found if pair is not None]
        if len(pairs) == period and (period == 1 or all(right == 0 for _, right in pairs)):
            return Relation(n, operator, pairs[0][1], start + later, tuple(hint for hint, _ in pairs))
    return None


def _boundary(
    summand: Expr, antiderived: Expr, span: Span, n: Symbol, operator: Operator, at: Expr
) -> tuple[Telescoper, Expr] | None:
    """The telescoper of the merged sums at n = `at`, and what is left of them; None if n is too small."""
    region = span.region.substituted(n, at)
    shifted = [span.substituted(n, (at + r).expand()) for r in range(len(operator))]
    lowers, uppers = (
        [whole_parts(getattr(s, end), region).expand() for s in shifted] for end in ("lower", "upper")
    )
    if not all((end - ends[0]).is_Integer for ends in (lowers, uppers) for end in ends):
        return None
    merged = Span(
        span.index, max(lowers, key=lambda e: e - lowers[0]), min(uppers, key=lambda e: e - uppers[0]), region
    )
    terms = [c.subs(n, at) * substitute(summand, {n: at + r}) for r, c in enumerate(operator)]
    hint = telescoper(substitute(antiderived, {n: at}), merged)
    tops = (b.args[0] for b in hint.antidifference.atoms(binomial) if b.args[0].free_symbols == {n})
    is_early = any(
        region.is_integer(top) and top.coeff(n).is_positive and not region.nonnegative(top) for top in tops
    )
    if is_early or not merged.trimmed(hint.head, hint.tail).is_forward:
        return None
    right = telescoped(Add(*terms), hint, merged)
    for term, lower, upper in zip(terms, lowers, uppers, strict=True):
        right += replace(merged, lower=lower, upper=upper).ends(
            term, merged.lower - lower, upper - merged.upper
        )
    if is_undefined(right):
        return None
    poles = poles_of(right + hint.antidifference, region)
    if any(pole.has(n) and pole.free_symbols <= region.integers for pole in poles):
        return None
    right = tidy(right, region)
    if right == 0 or is_zero(right, region):
        return hint, S.Zero
    low = region.bounds(n)[0]
    late = right if low is None else tidy(right, region.given(n >= low + _MOST_LATER - 1))
    # A term such as binomial(n + 1, 2n) is better left to the early values.
    return (hint, right) if len(late.atoms(binomial)) >= len(right.atoms(binomial)) else None


def _solved(summand: Expr, span: Span, relation: Relation, first: Expr, close: Closer) -> Candidate:
    n = relation.n
    lowest = first if (relation.start - first).is_Integer else relation.start
    points = [lowest + step for step in range(relation.start + relation.order - lowest)]
    early = {p: close(substitute(summand, {n: p}), span.substituted(n, p)) for p in points}
    values = {point: found.expression for point, found in early.items()}
    steps = _steps(summand, span, relation, values)
    try:
        solution = _solution(relation, values, span.region)
        if not _is_closed(solution.expression, summand, n, span.inside):
            raise NoMethod("the solution keeps a sum")
    except NoMethod:
        reason = f"the sum obeys a recurrence of order {relation.order}, but no closed form for it is found"
        raise NoMethod(reason, steps) from None
    formula = with_common_factor(lerch_as_sums(solution.expression, span.region), span.region)
    away_from_0 = span.region.given(*(Ne(call.args[1], 0) for call in formula.atoms(besselk)))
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
    late = region.given(n >= start)
    if order == 0:
        return Candidate(readable(relation.right / operator[0], late))
    if order == 1 and relation.right == 0:
        ratio = tidy(-operator[0] / operator[1], late)
        value = tidy(values[start] * term_from_ratio(ratio, n, start, region), late)
        line = Line(_NAME(n + 1) / _NAME(n), ratio)
        found = Candidate(
            value, (Step("Multiply out", ("The ratio of neighbouring values is rational.",), (line,)),)
        )
    else:
        found = next(one_index.candidates(_recurrence(relation, values, region)))
    return found


def _is_closed(formula: Expr, summand: Expr, n: Symbol, region: Region) -> bool:
    """A sum that n can be factored out of counts as closed, as a harmonic number does.

    But not beside a real parameter in the place of a count: it is better to ask whether that is an integer.
    """
    counts = {s for call in summand.atoms(binomial, factorial) for s in call.args[-1].free_symbols}
    ratios = [(term_ratio(total.function, n), total.variables) for total in formula.atoms(Sum)]
    is_new = any(ratio is None or ratio.has(*variables) for ratio, variables in ratios)
    return not (formula.has(Product) or is_new or (ratios and not counts <= region.integers))


def _recurrence(relation: Relation, values: dict[Expr, Expr], region: Region) -> Recurrence:
    n, order = relation.n, relation.order
    right = relation.right - applied(relation.operator[:-1], _NAME(n), n)
    step = Rule((), *(substitute(side, {n: n - order}) for side in (relation.operator[-1], right)))
    known = (Rule((Eq(n, p),), S.One, values[p]) for p in (relation.start + r for r in range(order)))
    integers = tuple(sorted(region.integers - {n}, key=str))
    facts = Facts(tuple(fact for fact in region.relations() if not fact.has(n)), integers)
    return Recurrence(_NAME.__name__, (n,), (Ge(n, relation.start),), (*known, step), facts)


def _steps(summand: Expr, span: Span, relation: Relation, values: dict[Expr, Expr]) -> tuple[Step, ...]:
    n, k, term, post = relation.n, span.index, Function("F"), Function("G")
    certificate = [
        Line(term(n, k), summand),
        Line(applied(relation.operator, term(n, k), n), post(n, k + 1) - post(n, k)),
    ]
    if len(relation.telescopers) == 1:
        certificate.append(Line(post(n, k), relation.telescopers[0].antidifference))
    boundary = "cancel" if relation.right == 0 else "make up the right side"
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
                _NAME(n),
                " for the sum. The boundary terms of ",
                post(n, k),
                f" and the terms that the shifted ranges do not share {boundary}.",
            ),
            (relation.line, *(Line(_NAME(point), value) for point, value in values.items())),
        ),
    )
