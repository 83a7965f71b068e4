"""A sum whose term and limits both hold n: find its recurrence in n, with boundary terms, and solve it."""

from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar

from sympy import Eq, Expr, Function, Ge, Ne, Product, S, Sum, Symbol, besselk, binomial, factorial

from symlink.algebra.hypergeometric import term_ratio
from symlink.forms.cases import agrees, at_least, by_cases, with_early_values
from symlink.forms.collected import with_common_factor
from symlink.forms.products import term_from_ratio
from symlink.forms.rewriting.binomial_products import binomial_forms
from symlink.forms.special_functions import lerch_as_sums, readable
from symlink.forms.terms import tidy
from symlink.kernel.certificates import Certificate, Induction
from symlink.kernel.expressions.arithmetic import applied, minus, over, plus, times
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import has_kind, in_order, parts_of, symbols_in
from symlink.kernel.expressions.term_ratios import shifted, slope_of
from symlink.kernel.expressions.terms import multiplied_out
from symlink.kernel.problems import Facts, Recurrence, Rule
from symlink.kernel.regions.region import Region, negated
from symlink.kernel.regions.scopes import substitute
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers import one_index
from symlink.solvers.sums.definite.relations import (
    SUM,
    Relation,
    doubtful_root,
    lowest_value,
    relations,
)
from symlink.solvers.sums.definite.zeilberger import MOST_ORDER, applied_to
from symlink.solvers.sums.span import Span

Closer = Callable[[Expr, Span], Candidate]

_TERM, _POST = Function("F"), Function("G")
# Solving a recurrence in n leads to further sums, whose recurrences in n could lead back without end.
_under_way: ContextVar[frozenset[Symbol]] = ContextVar("under_way", default=frozenset())


def by_recurrence(summand: Expr, span: Span, close: Closer) -> Candidate:
    """`close` gives the first values, which are shorter sums."""
    symbols = [n for n in span.symbols if n in symbols_in(summand) - _under_way.get()]
    try:
        return _in_one_of(symbols, summand, span, close)
    except NoMethod as failure:
        if failure.findings:
            raise
        for n in symbols:
            with suppress(NoMethod):
                if (root := doubtful_root(summand, span, n)) is not None:
                    return _around_root(summand, span, n, root, close)
        with suppress(NoMethod):
            others = () if _under_way.get() else span.region.integers - {*span.symbols}
            found = _in_one_of(in_order(others), summand, span, close)
            if not has_kind(found.expression, Sum):  # or else one sum has been traded for another
                return found
        raise


def _in_one_of(symbols: list[Symbol], summand: Expr, span: Span, close: Closer) -> Candidate:
    failure = NoMethod("no antidifference of the term is found, nor a recurrence in a limit of the sum")
    for relation in relations(summand, span, symbols):
        if relation is None:
            failure = NoMethod(f"Zeilberger's algorithm finds no usable recurrence up to order {MOST_ORDER}")
            continue
        before = _under_way.set(_under_way.get() | {relation.n})
        try:
            return _solved(summand, span, relation, lowest_value(relation.n, span), close)
        except NoMethod as error:
            failure = error
        finally:
            _under_way.reset(before)
    raise failure


def _around_root(summand: Expr, span: Span, n: Symbol, root: Expr, close: Closer) -> Candidate:
    """If n reaches the root, the recurrence starts after it. One formula often serves for both cases."""
    margin = minus(lowest_value(n, span), plus(root, 1))
    test = at_least(margin)
    sides = span.given(test), span.given(negated(test))
    usual, late = (_in_one_of([n], summand, side, close) for side in sides)
    conditions = tuple(dict.fromkeys(usual.conditions + late.conditions))
    values = [(usual.expression, sides[0].region), (late.expression, sides[1].region)]
    forms = (*binomial_forms(usual.expression, span.region), usual.expression, late.expression)
    shared = (f for f in forms if all(agrees(f, value, part.given(*conditions)) for value, part in values))
    value = next(shared, by_cases([(usual.expression, test), (late.expression, S.true)]))
    first = Step("Take one case first", ("Let ", test, ", so that the recurrence below does not break off."))
    reason = (
        "Otherwise the same induction starts at ",
        Eq(n, root + 1),
        ". Earlier values are summed directly.",
    )
    last = Step("Cover the other case", reason, (Line(span.sum(summand), value),))
    certificate = _parting(margin) + usual.certificate + late.certificate
    return Candidate(value, (first, *usual.steps, last), certificate, conditions)


def _parting(gap: Expr) -> Certificate:
    """Inductions of order 0, which tell the checker to take `gap >= 0` apart from the rest."""
    for symbol in in_order(symbols_in(gap)):
        if (slope := slope_of(gap, symbol)) in (1, -1):
            start = plus(symbol, times(-slope, gap), int(slope.p < 0))
            return Certificate(inductions=(Induction(symbol, (S.One,), multiplied_out(start)),))
    return Certificate()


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
        line = Line(over(applied(SUM, plus(n, 1)), applied(SUM, n)), ratio)
        step = Step("Multiply out", ("The ratio of neighbouring values is rational.",), (line,))
        return Candidate(term_from_ratio(ratio, n, start, region, values[start]), (step,))
    return next(one_index.candidates(_recurrence(relation, values, region)))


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
    right = minus(relation.right, applied_to(relation.operator[:-1], applied(SUM, n), n))
    step = Rule((), *(shifted(side, n, -order) for side in (relation.operator[-1], right)))
    known = (
        Rule((built(Eq, n, p),), S.One, values[p]) for p in (plus(relation.start, r) for r in range(order))
    )
    integers = tuple(in_order(region.integers - {n}))
    facts = Facts(tuple(fact for fact in region.relations() if n not in symbols_in(fact)), integers)
    return Recurrence(SUM.__name__, (n,), (built(Ge, n, relation.start),), (*known, step), facts)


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
                applied(SUM, n),
                " for the sum. The boundary terms of ",
                post,
                f" and the terms that the shifted ranges do not share {boundary}.",
            ),
            (relation.line, *(Line(applied(SUM, point), value) for point, value in values.items())),
        ),
    )
