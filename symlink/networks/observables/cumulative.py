"""The cumulative link-space: the sum of l(x,y) over x >= i and y >= j."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from sympy import Add, Eq, Expr, S, Sum, Symbol
from sympy.core.function import AppliedUndef

from symlink.algebra.linear_terms import by_term
from symlink.deadline import OutOfTime
from symlink.engine.outcomes import Outcome, late
from symlink.forms.terms import tidy
from symlink.kernel.certificates import Lemma
from symlink.kernel.expressions.arithmetic import plus
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.problems import Recurrence, Rule, mapped
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import fresh_symbol, substitute
from symlink.networks.names import LINKS, SYMBOLS, i, j, k
from symlink.networks.observables.known_network import Solved, Work
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.report.result import Result
from symlink.solvers import moments
from symlink.solvers.attempts import first_proved

C = SYMBOLS["cumulative"].func


def cumulative(network: Solved, work: Work) -> Outcome:
    reason = (
        "Its second difference is the link-space, and its edges fall by row and column sums from the total."
    )
    steps = (cumulative_step(double_tail(network), reason),)
    if diverging := work.diverging(network, network.total(S.One)):
        return Outcome(diverging.result, steps)
    try:
        total, rows, columns = work.budget.run(lambda: _margins(network), 0.5)
    except (NoMethod, OutOfTime) as failure:
        why = (
            f"the row sums have no closed form: {failure}"
            if isinstance(failure, NoMethod)
            else late(work.budget)
        )
        return Outcome(Result("unsolved", reason=why), steps)
    m = network.lowest
    added = substitute(network.links, {i: i - 1, j: j - 1})
    rules = (
        Rule((Eq(i, m), Eq(j, m)), S.One, total),
        Rule((Eq(j, m), i > m), S.One, C(i - 1, j) - substitute(rows, {k: i - 1})),
        Rule((Eq(i, m), j > m), S.One, C(i, j - 1) - substitute(columns, {k: j - 1})),
        Rule((i > m, j > m), S.One, C(i - 1, j) + C(i, j - 1) - C(i - 1, j - 1) + added),
    )
    problem = Recurrence(C.name, (i, j), (i >= m, j >= m), rules, network.facts)
    return Outcome(work.settled(problem, _candidates(network, problem, total, rows, columns)).result, steps)


def double_tail(network: Solved) -> Expr:
    """The definition, as a sum whose indices the link-space does not use."""
    x, y = _running_indices(network)
    return Sum(LINKS.func(x, y), (y, j, S.Infinity), (x, i, S.Infinity))


def cumulative_step(tails: Expr, reason: str) -> Step:
    inverse = C(i, j) - C(i + 1, j) - C(i, j + 1) + C(i + 1, j + 1)
    return Step("Cumulative link-space", (reason,), (Line(C(i, j), tails), Line(LINKS, inverse)))


def _running_indices(network: Solved) -> tuple[Symbol, Symbol]:
    used = network.links.atoms(Symbol)
    free = [symbol for symbol in map(Symbol, "xyuvpq") if symbol not in used]
    return (
        (free[0], free[1]) if len(free) > 1 else (first := fresh_symbol(used), fresh_symbol({*used, first}))
    )


def _margins(network: Solved) -> tuple[Expr, Expr, Expr]:
    """The total, and the sums of row k and of column k."""

    def closed(source: Solved, definition: Expr, *indices: Symbol) -> Expr:
        problem = source.quantity(definition, *indices)
        return first_proved(
            problem, moments.candidates(problem, source.lemmas) if source.given else None
        ).expression

    rows = closed(network, network.row_sum(S.One), k)
    columns = closed(_transposed(network), network.row_sum(S.One), k) if network.directed else rows
    return closed(network, network.total(S.One)), rows, columns


def _transposed(network: Solved) -> Solved:
    def swapped(part: Expr) -> Expr:
        flipped = {
            term: LINKS.func(*term.args[::-1]) for term in part.atoms(AppliedUndef) if term.func == LINKS.func
        }
        return substitute(part.xreplace(flipped), {i: j, j: i})

    given = tuple(
        replace(r, rules=mapped(r.rules, swapped)) if r.unknown == LINKS else r for r in network.given
    )
    lemmas: tuple[Lemma, ...] = tuple(lemma for lemma in network.lemmas if lemma.subject != LINKS)
    return replace(network, links=swapped(network.links), given=given, lemmas=lemmas)


def _candidates(
    network: Solved, problem: Recurrence, total: Expr, rows: Expr, columns: Expr
) -> Iterator[Candidate]:
    from symlink.solvers.sums import closed_sum  # for start-up time

    (x, y), m, region = _running_indices(network), network.lowest, Region.of(problem)
    term = substitute(network.links, {i: x, j: y})

    def tail(part: Expr) -> Expr | None:
        along = closed_sum(part, y, j, S.Infinity, region.with_integers(x).given(x >= m))
        return None if along is None else closed_sum(along, x, i, S.Infinity, region)

    if network.has_short_sums:
        tails = [tail(part) for part in Add.make_args(term)]
        if None not in tails:
            yield Candidate(plus(*tails))

    def before(margin: Expr, index: Symbol) -> Expr:
        summand = substitute(margin, {k: x})
        closed = closed_sum(summand, x, m, index - 1, region)
        return Sum(summand, (x, m, index - 1)) if closed is None else closed

    above, beside = before(rows, i), before(columns, j)
    if term.has(Sum):
        yield from _from_balance(network, problem, total - above, total - beside)
    yield Candidate(total - above - beside + Sum(term, (y, m, j - 1), (x, m, i - 1)))


def _from_balance(network: Solved, problem: Recurrence, down: Expr, across: Expr) -> Iterator[Candidate]:
    """Summed over a quadrant, the rule of the link-space leaves the flux into it: a rule of the same kind.

    Its solution has single sums of positive terms, where the definition leaves a triple sum that cancels.
    """
    rule = next((each.rules[-1] for each in network.given if each.unknown == LINKS), None)
    neighbours = (LINKS.func(i - 1, j), LINKS.func(i, j - 1))
    parts = rule and by_term(rule.right, frozenset(neighbours))
    if rule is None or not parts or parts.keys() != set(neighbours):
        return
    (a, b), m = (parts[term] for term in neighbours), network.lowest
    loss = cancelled(rule.pivot - substitute(a, {i: i + 1}) - substitute(b, {j: j + 1}))
    # With a symbol in the slope of the weight, the proof would take ten times as long.
    if a.has(j) or b.has(i) or loss.has(i, j) or not (a.diff(i).is_number and b.diff(j).is_number):
        return
    region = Region.of(problem)
    rules = (
        problem.rules[0],
        Rule((Eq(j, m), i > m), S.One, tidy(down, region)),
        Rule((Eq(i, m), j > m), S.One, tidy(across, region)),
        Rule((i > m, j > m), loss + a + b, a * C(i - 1, j) + b * C(i, j - 1)),
    )
    with suppress(NoMethod):
        yield Candidate(first_proved(replace(problem, rules=rules)).expression)
