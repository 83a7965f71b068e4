"""The steady state of a list of events: its mean degree, and the balance equations of c(k) and l(i,j)."""

from dataclasses import replace

from sympy import Add, Eq, Expr, Gt, KroneckerDelta, S, Sum, Symbol, Tuple
from sympy.core.function import AppliedUndef

from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.problems import (
    Balance,
    Constraint,
    Equations,
    Facts,
    Recurrence,
    Rule,
    System,
    Unknown,
    mapped,
)
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import insert, substitute
from symlink.networks.equations.edges import by_cells
from symlink.networks.equations.event_terms import all_terms, mean_weights
from symlink.networks.equations.steady_state import NotSteady, whole_numbers
from symlink.networks.models.events import lowest_degree
from symlink.networks.models.model import Model, z
from symlink.networks.names import DEGREES, LINKS, MEAN_DEGREE, N, X, i, j, k, t


def mean_degree(model: Model) -> tuple[Expr, Facts]:
    """The z at which links and nodes grow in step, and the facts that it needs. Any other z tends to it."""
    terms, region = all_terms(model.events), Region.of_facts(model.facts)
    made, lost = terms.links.subs(MEAN_DEGREE, 0), -terms.links.diff(MEAN_DEGREE)
    if region.positive(-terms.nodes):
        raise NotSteady("the network shrinks away, as nodes are removed faster than they are added")
    if terms.nodes == lost == made == 0:
        return model.values.get(z, z), model.facts
    if region.nonnegative(-made):
        raise NotSteady(
            "the network loses all its links, as it removes them at least as fast as it adds them"
            if any(event.kind.startswith("remove") for event in model.events)
            else "no event makes a link"
        )
    if terms.nodes == lost == 0:
        raise NotSteady("links are added and nodes are not, so the mean degree grows without bound")
    needs = [] if region.nonnegative(terms.nodes) else [_solved(terms.nodes).weak]
    needs += [] if region.positive(made) else [_solved(made)]
    if region.given(*needs).is_empty():
        raise NotSteady("the network either shrinks away or loses all its links")
    return 2 * made / (terms.nodes + 2 * lost), model.facts.given(*needs)


def _solved(value: Expr) -> Expr:
    """`value > 0`, with the terms that count against it on the right."""
    against = Add(*(term for term in Add.make_args(value) if term.could_extract_minus_sign()))
    relation = Gt(value - against, -against)
    return relation.reversed if relation.lhs.is_number else relation


def general_balances(model: Model, *, is_steady: bool = True) -> tuple[Balance, Balance]:
    """With X = N c and L = M l. The mean degree stays a symbol. If it is steady, M grows as N does."""
    terms, lowest = all_terms(model.events), lowest_degree(model.events)
    births, joins = (
        insert(part, X(k, t), DEGREES).subs(N(t), 1)
        for part in (terms.births, terms.new_links(model.directed))
    )
    degrees = Balance(
        DEGREES.name, (k,), lowest, terms.gain, terms.loss * k, terms.death + terms.nodes, births, S.One
    )
    dilution = terms.nodes if is_steady else 2 * terms.links / MEAN_DEGREE
    source = Add(*(2 * term / MEAN_DEGREE for term in Add.make_args(joins)))
    up, down, decay = substitute(terms.gain, {k: i}), terms.loss * (i - 1), terms.breakage + dilution
    whole = S(1 if model.directed else 2)
    return degrees, Balance(LINKS.name, (i, j), lowest or S.One, up, down, decay, source, whole)


def balances(model: Model) -> tuple[Balance, Balance]:
    value = mean_degree(model)[0]
    return mapped(general_balances(model), lambda part: substitute(part, {MEAN_DEGREE: value}))


def unknown_means(model: Model) -> dict[Symbol, Expr]:
    """The kernel that each symbol is the mean of."""
    return {
        mean: w for w, mean in mean_weights(model.events).items() if w.has(k) and not mean.has(MEAN_DEGREE)
    }


def sides(balance: Balance) -> tuple[Expr, Expr]:
    """What leaves a point, over the unknown there; and what enters."""
    unknown, first = balance.unknown, balance.indices[0]
    pivot, right = balance.decay, balance.source
    for x in balance.indices:
        up, down = (substitute(rate, {first: x}) for rate in (balance.up, balance.down))
        pivot += up + down
        right += substitute(up * unknown, {x: x - 1}) + substitute(down * unknown, {x: x + 1})
    return pivot, right


def in_whole_numbers(pivot: Expr, right: Expr) -> tuple[Expr, Expr]:
    """The same equation, cleared of the pivot's denominator, with one coefficient for each term."""
    top, bottom = whole_numbers(pivot)
    parts: dict[Expr, Expr] = {}
    for term in Add.make_args(right):
        weight, marks = term.as_independent(AppliedUndef, KroneckerDelta, as_Add=False)
        parts[marks] = parts.get(marks, S.Zero) + weight
    return top, Add(*(factored(weight * bottom) * marks for marks, weight in parts.items()))


def recurrences(model: Model) -> tuple[Recurrence, Recurrence]:
    """The balances where no node loses a link, so that each term follows from earlier ones."""
    degrees, links = balances(model)
    facts = mean_degree(model)[1].given(*(mean > 0 for mean in unknown_means(model)))
    starts = {each.name: each.lowest for each in (degrees, links)}
    first, second = (_recurrence(each, starts, facts) for each in (degrees, links))
    if model.directed:  # the older end has gained a link
        rules = (
            Rule((Eq(j, links.lowest),), S.One, S.Zero),
            *(r for r in second.rules if not r.where[1].is_Equality),
        )
        second = replace(second, rules=rules)
    return first, second


def _recurrence(balance: Balance, starts: dict[str, Expr], facts: Facts) -> Recurrence:
    rules = []
    for where, cell in by_cells(Tuple(*sides(balance)), balance.indices, balance.lowest, starts, facts):
        pivot, right = (S.One, S.Zero) if cell[1] == 0 else in_whole_numbers(*cell)
        fixed = {test.lhs: test.rhs for test in where if isinstance(test, Eq)}
        rules.append(Rule(where, cancelled(substitute(pivot, fixed)), right))
    domain = tuple(index >= balance.lowest for index in balance.indices)
    return Recurrence(balance.name, balance.indices, domain, tuple(rules), facts)


def degree_system(model: Model) -> System:
    """The balance of c(k) where nodes lose links, so that only its total fixes it."""
    nodes = balances(model)[0]
    pivot, right = in_whole_numbers(*sides(nodes))
    first = substitute(Tuple(pivot * DEGREES, right.subs(DEGREES.func(k - 1), 0)), {k: S.Zero})
    lines = (
        Constraint((), *first),
        Constraint((k >= 1,), pivot * DEGREES, right.subs(KroneckerDelta(k, 0), 0)),
        Constraint((), Sum(DEGREES, (k, 0, S.Infinity)), S.One),
    )
    return System(
        (Unknown(DEGREES, (k >= 0,)),), lines, (k,), DEGREES, (k,), (k >= 0,), mean_degree(model)[1]
    )


def link_equations(model: Model, degrees: Expr) -> Equations:
    """The balance of l(i,j), with a formula in place of c."""
    links, facts = balances(model)[1], mean_degree(model)[1]
    cells = by_cells(Tuple(*sides(links)), (i, j), links.lowest, {LINKS.name: links.lowest}, facts)
    lines = (
        Constraint(where, pivot * LINKS, insert(right, DEGREES, degrees)) for where, (pivot, right) in cells
    )
    return Equations(LINKS.name, (i, j), (i >= links.lowest, j >= links.lowest), tuple(lines), facts)
