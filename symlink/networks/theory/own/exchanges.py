"""A user's equations in which nodes move both ways: down in degree, or between kinds that feed each other.

If no rate is negative or grows faster than k, and every count is lost at the same net rate d > 0, then the
equations only move nodes about. The one summable solution is not negative, attracts, and sums to births/d.
"""

from sympy import Add, Expr, KroneckerDelta, S, Sum, Tuple

from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Constraint, Facts, Recurrence, System, Unknown, with_values
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute
from symlink.kernel.rules.moments import weights
from symlink.networks.equations.balances import in_whole_numbers
from symlink.networks.equations.edges import source_places
from symlink.networks.equations.steady_state import FAST, MARK, NotSteady
from symlink.networks.models.kernels import is_superlinear
from symlink.networks.models.model import Model
from symlink.networks.names import DEGREES, k
from symlink.networks.theory.own.steadiness import sign_conditions
from symlink.networks.theory.own.totals import settled_sizes
from symlink.records.steps import Line

Row = dict[Expr, Expr]  # the coefficient of each term in a residual; the key 1 holds the rest


def exchange_system(model: Model) -> tuple[System, Expr | None]:
    """The system of the shares, and the growth of the total count, if they were counts."""
    lines = with_values(model.masters.exchanges, settled_sizes(model.masters.sizes, (), model.facts))
    rows = dict(map(_row, lines))
    lowest = _lowest(lines, rows)
    facts = _with_signs(rows, lowest, model.facts)
    losses: dict[type, Expr] = {}
    for term, weight in (pair for row in rows.values() for pair in row.items() if pair[0] != 1):
        losses[term.func] = losses.get(term.func, 0) + substitute(weight, {k: 2 * k - term.args[0]})
    loss, *others = {cancelled(each) for each in losses.values()}
    if others or loss.has(k, FAST):
        raise NotSteady(
            "it was not shown to attract, as the nodes are not all lost at one rate", certain=False
        )
    if (needs := sign_conditions(loss, _span(lowest, facts), Region.of_facts(facts), strict=True)) is None:
        raise NotSteady(
            "it does not attract, as the total does not fall behind the time", certain=loss.is_number
        )
    sources = [-row.get(S.One, S.Zero) for row in rows.values()]
    total = factored(Add(*(substitute(s, {k: x}) for s in sources for x in set(source_places(s, k)))) / loss)
    are_counts = all(line.right.has(MARK) for line in lines) and not model.masters.fractions
    if total == 0 or not (are_counts or total == 1):
        raise NotSteady(f"{DEGREES} sums to {total}, not 1", certain=total.is_number)
    constraints = [each for own, row in rows.items() for each in _constraints(own, row, total, lowest)]
    constraints.append(Constraint((), Add(*(Sum(own, (k, lowest, S.Infinity)) for own in rows)), S.One))
    unknowns = tuple(Unknown(own, (k >= lowest,)) for own in rows)
    system = System(unknowns, tuple(constraints), (k,), S.Zero, facts=facts.given(*needs))
    return system, total if are_counts else None


def _row(line: Line) -> tuple[Expr, Row]:
    """The subject of a line, and its residual as a rate of loss."""
    (own,) = (term for term in weights(line.left) if term != 1 and term.args == (k,))
    scale = line.right.diff(MARK) / line.left.diff(own) ** 2 if line.right.has(MARK) else 1
    try:
        return own, weights(scale * (line.left - line.right.subs(MARK, 0)))
    except Unproved:
        raise NotSteady("the equations are not linear in the counts", certain=False) from None


def _lowest(lines: tuple[Line, ...], rows: dict[Expr, Row]) -> Expr:
    """The first source, or as far below it as nodes can fall."""
    places = [place for row in rows.values() for place in source_places(row.get(S.One, S.Zero), k)]
    stated = [
        test.lts for line in lines for test in line.where if test.rel_op in (">=", "<=") and test.gts == k
    ]
    falls = [
        (t.args[0] - k, w) for row in rows.values() for t, w in row.items() if t != 1 and t.args[0] - k > 0
    ]
    if len(stated) != sum(len(line.where) for line in lines) or not places:
        raise NotSteady("such equations need a source, and no range but a lowest degree", certain=False)
    for lowest in set(stated) or (min(places, key=lambda place: place.as_coeff_Add()[0]), S.One, S.Zero):
        leaks = (
            substitute(weight, {k: lowest - step - 1}) for depth, weight in falls for step in range(depth)
        )
        if len(set(stated)) <= 1 and all(cancelled(leak) == 0 for leak in leaks):
            return lowest
    raise NotSteady("nodes can fall below the lowest degree, and are then lost", certain=False)


def _span(lowest: Expr, facts: Facts) -> Recurrence:
    return Recurrence(DEGREES.name, (k,), (k >= lowest,), (), facts)


def _with_signs(rows: dict[Expr, Row], lowest: Expr, facts: Facts) -> Facts:
    for own, row in rows.items():
        source = -row.get(S.One, S.Zero)
        places = source_places(source, k)
        if source.xreplace(dict.fromkeys(source.atoms(KroneckerDelta), S.Zero)) != 0:
            raise NotSteady("the total of a source at every degree was not found", certain=False)
        rates = [substitute(-w, {k: 2 * k - t.args[0]}) for t, w in row.items() if t not in (own, S.One)]
        for rate in (*rates, *(substitute(source, {k: x}) for x in places), *(x - lowest for x in places)):
            span = _span(lowest, facts)
            needs = sign_conditions(rate, span, Region.of(span), strict=False)
            if needs is None or is_superlinear(rate, facts) is not False:
                reason = f"the rate {rate} was not shown to stay at or above 0, and to grow at most as k"
                raise NotSteady(reason, certain=False)
            facts = facts.given(*needs)
    return facts


def _constraints(own: Expr, row: Row, total: Expr, lowest: Expr) -> list[Constraint]:
    """Nothing lies below the lowest degree."""
    inflow = Add(
        *(-weight * (term if term != 1 else 1 / total) for term, weight in row.items() if term != own)
    )
    pivot, right = in_whole_numbers(row[own], inflow.expand(mul=True, deep=False))
    depth = max(0, *(k - term.args[0] for term in row if term != 1))
    edges = []
    for step in range(depth):
        below = {term: S.Zero for term in row if term != 1 and k - term.args[0] > step}
        edges.append(
            Constraint((), *substitute(Tuple(pivot * own, right.xreplace(below)), {k: lowest + step}))
        )
    passed = {KroneckerDelta(k, lowest + step): S.Zero for step in range(depth)}
    return [*edges, Constraint((k >= lowest + depth,), pivot * own, right.xreplace(passed))]
