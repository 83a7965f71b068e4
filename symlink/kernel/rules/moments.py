"""Moments of a sequence that is known only by its recurrence.

Let u >= 0 obey P(j) u(j) = B(j) u(j-1) + S(j) along its last index, with B >= 0 of degree at most 1 and
P(j) - B(j+1) constant in j. Multiply by j^q and sum up to J:

    p M_q(J) + B(J+1) (J+1)^q u(J) = lower moments + the q-th moment of S.

If p > 0 and the right side converges, then M_q is bounded, so it converges. The boundary term then has a
limit, which must be 0, or j^q u(j) would fall no faster than 1/j. So the moments obey the summed equation.
Conversely, if M_q converges then the boundary term comes arbitrarily near 0, so that moment of S does too.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from sympy import Eq, Expr, Function, Gt, S, Sum, Symbol
from sympy.core.function import AppliedUndef

from symlink.kernel.definedness import require_defined
from symlink.kernel.expressions.arithmetic import applied, minus, over, plus, raised, times
from symlink.kernel.expressions.building import built, rebuilt
from symlink.kernel.expressions.parts import has_kind, parts_of, symbols_in
from symlink.kernel.expressions.polynomials import Ratio, RationalFunctions, cancelled, coefficients
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Facts, Quantity, Recurrence, Rule
from symlink.kernel.regions.region import Region, rule_regions
from symlink.kernel.regions.scopes import Range, rewrite_ranges, substitute
from symlink.kernel.rules.unique_solution import references_in_domain, require_well_founded
from symlink.kernel.well_formed import with_facts


def weights(expression: Expr) -> dict[Expr, Expr]:
    """The coefficient of each term of a sequence in a linear expression; the key 1 holds the rest."""
    return dict(_weights(expression))


@lru_cache(maxsize=1024)
def _weights(expression: Expr) -> tuple[tuple[Expr, Expr], ...]:
    field = RationalFunctions(expression)
    ratio, found = field.of(expression), []
    places = [place for place, atom in enumerate(field.generators) if has_kind(atom, AppliedUndef)]
    rest = ratio.top
    for place in places:
        slope = ratio.top.derivative(place)
        is_linear = all(part.degrees()[other] <= 0 for part in (slope, ratio.bottom) for other in places)
        if not (is_linear and isinstance(field.generators[place], AppliedUndef)):
            raise Unproved("moments need a linear recurrence")
        found.append((field.generators[place], slope))
        rest -= slope * field.context.gen(place)
    parts = (*found, (S.One, rest))
    return tuple((term, field.factored(Ratio.reduced(top, ratio.bottom))) for term, top in parts if top != 0)


@lru_cache(maxsize=1024)
def powers_in(weight: Expr, j: Symbol) -> list[tuple[int, Expr]]:
    """The powers of j, highest first, with their coefficients."""
    field = RationalFunctions(weight, j)
    ratio, place = field.of(weight), field.generators.index(j)
    if ratio.bottom.degrees()[place] > 0 or any(j in symbols_in(atom) - {atom} for atom in field.generators):
        raise Unproved(f"{weight} is not a polynomial in {j}")
    parts = enumerate(coefficients(ratio.top, place))
    powers = [
        (power, field.factored(Ratio.reduced(part, ratio.bottom))) for power, part in parts if part != 0
    ]
    return powers[::-1] or [(0, S.Zero)]


@lru_cache(maxsize=64)
def _lowest(recurrence: Recurrence, index: Symbol) -> Expr:
    """The start of an index, in a domain that is a product of half lines."""
    bounds = [bound for bound in recurrence.domain if bound.has(index)]
    if len(bounds) != 1 or bounds[0].rel_op not in (">=", "<=") or bounds[0].gts != index:
        raise Unproved("moments need a domain with one lower bound for each index")
    if bounds[0].lts.has(*recurrence.indices) or not Region.of(recurrence).nonnegative(index):
        raise Unproved("moments need indices that start from a fixed place, at or above 0")
    return bounds[0].lts


class _Line(NamedTuple):
    """The rules along the last index: at its start, and at all later points."""

    where: tuple[Expr, ...]
    first: Rule
    later: Rule
    edge: Region
    ray: Region


@lru_cache(maxsize=64)
def _lines(recurrence: Recurrence) -> list[_Line]:
    *rows, j = recurrence.indices
    on, past = ({x: built(test, x, _lowest(recurrence, x)) for x in recurrence.indices} for test in (Eq, Gt))
    lines = []
    for where in (*((on[i],) for i in rows), tuple(past[i] for i in rows)):
        edge, ray = (Region.of(recurrence).given(*where, place[j]) for place in (on, past))
        found = [{rule for rule, _ in rule_regions(recurrence, part)} for part in (edge, ray)]
        if len(rows) > 1 or any(len(rules) != 1 for rules in found):
            raise Unproved("moments need one rule on each edge, and one inside")
        lines.append(_Line(where, found[0].pop(), found[1].pop(), edge, ray))
    return lines


@lru_cache(maxsize=64)
def _flow(recurrence: Recurrence, line: _Line) -> tuple[Expr, Expr, dict[Expr, Expr]]:
    """B, P(j) - B(j+1), and the terms of S, after a check of the lemma's demands on P and B."""
    *rows, j = recurrence.indices
    sources = weights(line.later.right)
    carried = sources.pop(applied(recurrence.unknown.func, *rows, minus(j, 1)), S.Zero)
    loss = cancelled(minus(line.later.pivot, substitute(carried, {j: plus(j, 1)})))
    if loss.has(j) or powers_in(carried, j)[0][0] > 1 or not line.ray.nonnegative(carried):
        raise Unproved("moments need a flow whose rate is linear, and not negative")
    for term in sources:
        elsewhere = term != 1 and (term.name != recurrence.name or term.args[-1] == j)
        if not elsewhere:
            raise Unproved(f"moments cannot sum the term {term}")
    return carried, loss, sources


@lru_cache(maxsize=64)
def _sources_of_positive_rules(recurrence: Recurrence) -> frozenset[str]:
    """The sequences that the rules mention, after a check that no coefficient or source is negative."""
    names: set[str] = set()
    for rule, region in rule_regions(recurrence):
        require_defined(rule.pivot, region)
        require_defined(rule.right, region)
        parts = weights(rule.right)
        if not (region.positive(rule.pivot) and all(map(region.nonnegative, parts.values()))):
            raise Unproved(f"the terms of {recurrence.name} may be negative")
        names |= {term.name for term in parts.keys() - {S.One}}
    return frozenset(names)


def _require_known(sequences: dict[str, Recurrence], expression: Expr, region: Region) -> None:
    if any(term.name not in sequences for term in parts_of(expression, AppliedUndef)):
        raise Unproved("a sequence is not defined before its use")
    for recurrence in sequences.values():
        list(references_in_domain(recurrence, expression, region))


@lru_cache(maxsize=32)
def _in_turn(given: tuple[Recurrence, ...], facts: Facts) -> dict[str, Recurrence]:
    """The sequences by name, after a check that each is fixed by its rules and by those before it."""
    sequences: dict[str, Recurrence] = {}
    for each in given:
        if each.name in sequences or each.scale != 1 or "_" in each.name:
            raise Unproved("sequences need distinct plain names, and plain domains")
        sequences[each.name] = recurrence = with_facts(each, facts)
        require_well_founded(recurrence, Region.of(recurrence))
        for rule, region in rule_regions(recurrence):
            _require_known(sequences, rule.right, region)
    return sequences


@lru_cache(maxsize=64)  # the observables of a model share their first moments
def _up_to(given: tuple[Recurrence, ...], facts: Facts, name: str, power: int) -> Moments:
    """One moment, after all those that its equation leans on."""
    moments = Moments(Quantity(S.Zero, facts=facts, given=given))
    moments._add(name, power)
    return moments


class Moments:
    """The sequences of a quantity, joined by their moments, each with a recurrence of one index fewer."""

    def __init__(self, problem: Quantity) -> None:
        self._given, self._facts = problem.given, problem.facts
        self.sequences = dict(_in_turn(problem.given, problem.facts))
        self.pivots: list[tuple[Expr, Region]] = []  # the moments converge if all of these are positive
        self.sums: dict[str, Expr] = {}  # what each moment stands for

    def require_known(self, expression: Expr, region: Region) -> None:
        _require_known(self.sequences, expression, region)

    def in_moments(self, expression: Expr, region: Region) -> Expr:
        """Each sum of a polynomial times a sequence, over the whole last index, as moments."""
        return rewrite_ranges(expression, region, lambda total, _: self._summed(total) or total)

    def _summed(self, total: Expr) -> Expr | None:
        term, j, lower, upper = Range.of(total)
        if not isinstance(total, Sum) or upper is not S.Infinity or has_kind(term, Sum):
            return None
        parts = weights(term)
        if S.One in parts or not all(cancelled(weight).is_polynomial(j) for weight in parts.values()):
            return None
        return plus(*(self._tail(weight, reference, j, lower) for reference, weight in parts.items()))

    def _tail(
        self, weight: Expr, reference: Expr, j: Symbol, lower: Expr, own: tuple[str, int] | None = None
    ) -> Expr:
        """The sum of weight * reference over j >= lower: whole moments, less the terms before."""
        if not (reference.args and (shift := minus(reference.args[-1], j)).is_Integer):
            raise Unproved(f"{reference} does not run along {j}")
        recurrence, fixed = self.sequences[reference.name], reference.args[:-1]
        start = _lowest(recurrence, recurrence.indices[-1])
        skipped = cancelled(minus(plus(lower, shift), start))
        if not (skipped.is_Integer and skipped >= 0) or any(place.has(j) for place in fixed):
            raise Unproved(f"the sum over {reference} does not start near the edge")
        weight = substitute(weight, {j: minus(j, shift)})
        whole = (
            times(c, applied(self._moment(reference.name, power, own), *fixed))
            for power, c in powers_in(weight, j)
        )
        places = (plus(start, r) for r in range(skipped))
        before = (times(substitute(weight, {j: at}), applied(reference.func, *fixed, at)) for at in places)
        return minus(plus(*whole), plus(*before))

    def _moment(self, name: str, power: int, own: tuple[str, int] | None = None) -> Function:
        """While the equation of the moment `own` is built, it and higher ones get only their names."""
        label = f"{name}_{power}"
        if label not in self.sequences and not (own and own[0] == name and power >= own[1]):
            found = _up_to(self._given, self._facts, name, power)
            self.sequences |= found.sequences
            self.sums |= found.sums
            self.pivots += [pivot for pivot in found.pivots if pivot not in self.pivots]
        return Function(label)

    def _add(self, name: str, power: int) -> None:
        summed, is_moment, its_power = name.rpartition("_")
        if is_moment:
            self._moment(summed, int(its_power))
        self._require_not_negative(name)
        parent, label = self.sequences[name], f"{name}_{power}"
        self.sequences[label] = self._moment_recurrence(parent, power, label)
        j = parent.indices[-1]
        term = times(raised(j, power), self.sums.get(name, parent.unknown))
        self.sums[label] = built(Sum, term, (j, _lowest(parent, j), S.Infinity))

    def _require_not_negative(self, name: str) -> None:
        if name not in self.sums:
            for source in _sources_of_positive_rules(self.sequences[name]) - {name}:
                self._require_not_negative(source)

    def _moment_recurrence(self, recurrence: Recurrence, power: int, label: str) -> Recurrence:
        (*rows, j), facts, own = recurrence.indices, recurrence.facts, (recurrence.name, power)
        start, unknown, rules = _lowest(recurrence, j), applied(Function(label), *rows), []
        domain, scale = tuple(bound for bound in recurrence.domain if not bound.has(j)), raised(j, power)
        for line in _lines(recurrence):
            _flow(recurrence, line)
            balance = weights(minus(times(line.later.pivot, recurrence.unknown), line.later.right))
            tails = [self._tail(times(scale, w), term, j, plus(start, 1), own) for term, w in balance.items()]
            gap = minus(recurrence.unknown, over(line.first.right, line.first.pivot))
            edge = substitute(times(scale, line.later.pivot, gap), {j: start})
            region = Region((*rows, *facts.integers), (*domain, *line.where, *facts.relations))
            parts = weights(self._explicit(plus(*tails, edge), region))
            pivot = parts.pop(unknown, S.Zero)
            if any(term != 1 and term.name not in (*self.sequences, label) for term in parts):
                raise Unproved("a moment depends on a higher one")
            self.pivots.append((pivot, region))
            rules.append(Rule(line.where, pivot, minus(0, plus(*map(times, parts.values(), parts)))))
        summed = Recurrence(label, tuple(rows), domain, tuple(rules), facts)
        require_well_founded(summed, Region.of(summed))
        return summed

    def _explicit(self, part: Expr, region: Region) -> Expr:
        """Values in place of the terms that a rule of a given sequence states outright."""
        if not has_kind(part, AppliedUndef):
            return part
        if not isinstance(part, AppliedUndef):
            return rebuilt(part, [self._explicit(each, region) for each in part.args])
        if "_" not in part.name:
            recurrence = self.sequences[part.name]
            point = dict(zip(recurrence.indices, part.args, strict=True))
            for rule in recurrence.rules:
                tests = [substitute(test, point) for test in rule.where]
                if not region.given(*tests).is_empty():
                    is_stated = all(map(region.implies, tests)) and not has_kind(rule.right, AppliedUndef)
                    return substitute(over(rule.right, rule.pivot), point) if is_stated else part
        return part

    def require_convergent(self) -> None:
        for pivot, region in self.pivots:
            if not region.positive(pivot):
                raise Unproved(f"a moment converges only if {pivot} is positive")

    def diverges(self, total: Expr) -> bool:
        """Whether a sum of j^q u(..., j) over the whole last index is infinite, in every row."""
        term, j, lower, upper = Range.of(total)
        (reference, weight), *more = weights(term).items() or [(S.One, S.Zero)]
        if more or reference == 1 or not reference.args or reference.args[-1] != j or upper is not S.Infinity:
            return False
        power = powers_in(weight, j)[0][0]
        return (
            weight == raised(j, power)
            and j not in symbols_in(plus(*reference.args[:-1]))
            and self._infinite(reference.name, power)
        )

    def _infinite(self, name: str, power: int) -> bool:
        self._require_not_negative(name)
        recurrence = self.sequences[name]
        j = recurrence.indices[-1]
        for line in _lines(recurrence):
            carried, loss, sources = _flow(recurrence, line)
            leading = {term: powers_in(weight, j)[0] for term, weight in sources.items()}
            fed = any(
                line.ray.positive(coefficient)
                and j not in symbols_in(plus(*term.args[:-1], minus(term.args[-1], j)))
                and (term.name == name or self._infinite(term.name, power + degree))
                for term, (degree, coefficient) in leading.items()
            )
            # With a positive start, u(j)/u(j-1) >= B/P, and Gauss's test decides.
            margin = minus(times(power, dict(powers_in(carried, j)).get(1, 0)), loss)
            starts = not has_kind(line.first.right, AppliedUndef) and line.edge.positive(line.first.right)
            if not (fed or (starts and line.ray.positive(carried) and line.ray.nonnegative(margin))):
                return False
        return True
