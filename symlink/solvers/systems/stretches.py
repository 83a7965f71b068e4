"""The lines of a linear system in one index, as stretches of constant shape and as single conditions."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sympy import Add, Expr, Function, Ge, S, Sum, Symbol
from sympy.core.function import AppliedUndef

from symlink.algebra.intervals import interval
from symlink.algebra.linear_terms import by_term
from symlink.algebra.systems import is_general, is_total, linear_bounds
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.identity import is_zero
from symlink.kernel.problems import Constraint, System
from symlink.kernel.regions.branches import resolve
from symlink.kernel.regions.cases import Split
from symlink.kernel.regions.region import Region
from symlink.records.candidates import NoMethod
from symlink.records.steps import Line

_LARGE = 4  # sizes are taken to be this far above their least; the checker sees to the smaller ones


class Stretch(NamedTuple):
    """`sum(weights[u, s] u(n + s)) + source = 0` for n from `first` to `last`."""

    weights: dict[tuple[str, int], Expr]
    source: Expr
    n: Symbol
    first: Expr
    last: Expr

    @property
    def shifts(self) -> range:
        return range(min(s for _, s in self.weights), max(s for _, s in self.weights) + 1)

    @property
    def residual(self) -> Expr:
        return Add(self.source, *(w * Function(name)(self.n + s) for (name, s), w in self.weights.items()))

    @property
    def constraint(self) -> Constraint:
        return Constraint(tuple(linear_bounds(self.n, self.first, self.last)), self.residual, S.Zero)

    def line(self) -> Line:
        """With the last term alone on the left."""
        top = max(self.weights, key=lambda move: move[1])
        sign = -1 if factored(self.weights[top]).could_extract_minus_sign() else 1
        terms = {
            (name, s): factored((sign if (name, s) == top else -sign) * w) * Function(name)(self.n + s)
            for (name, s), w in self.weights.items()
        }
        return Line(terms.pop(top), Add(-sign * self.source, *terms.values()), self.constraint.where)


def large_sizes(system: System) -> Region:
    """The parameters, with each size that has no upper bound away from its smallest values."""
    known = Region.of_facts(system.facts)
    for size in system.facts.integers:
        low = known.bounds(size)[0]
        if low is not None and not (larger := known.given(Ge(size, low + _LARGE))).is_empty():
            known = larger
    return known


def in_stretches(system: System, constraints: Sequence[Constraint]) -> tuple[list[Stretch], list[Expr]]:
    """The stretches, and the residuals of the lines that hold at one place. Totals are left out."""
    known, (n,) = large_sizes(system), system.running
    stretches, conditions = [], []
    for line in (each for each in constraints if not is_total(each, system)):
        for region, residual in _cases(line.left - line.right, known.with_integers(n).given(*line.where)):
            first, last = interval(region.relations(), n, known) if is_general(line, system) else (n, n)
            if first == last:
                conditions.append(substitute(residual, {n: first}))
            else:
                stretches.append(stretch_of(residual, n, first, last))
    return stretches, conditions


def _cases(residual: Expr, region: Region) -> Iterator[tuple[Region, Expr]]:
    try:
        yield from () if region.is_empty() else [(region, resolve(residual, region))]
    except Split as split:
        if any(case.change for case in split.cases) or not split.symbols <= region.integers:
            raise NoMethod("the rates change their form in a way that no method follows") from None
        for case in split.cases:
            yield from _cases(residual, case.region)


def stretch_of(residual: Expr, n: Symbol, first: Expr, last: Expr) -> Stretch:
    terms = sorted(residual.atoms(AppliedUndef), key=str)
    has_sums = any(total.has(AppliedUndef) for total in residual.atoms(Sum))
    parts = None if has_sums else by_term(residual, frozenset(terms))
    if parts is None or not all((term.args[0] - n).is_Integer for term in terms):
        raise NoMethod("the equations are not linear in terms a fixed number of steps apart")
    weights = {(t.name, int(t.args[0] - n)): parts[t] for t in terms if cancelled(parts[t]) != 0}
    if not weights:
        raise NoMethod("an equation has no term left")
    return Stretch(weights, parts.get(S.One, S.Zero), n, first, last)


def flux_of(stretch: Stretch, known: Region) -> Stretch | None:
    """J(n) = 0, if the equation is J(n+1) - J(n) = 0, as it is when nothing is gained or lost in all."""
    n, shifts, names = stretch.n, stretch.shifts, {name for name, _ in stretch.weights}
    if stretch.source != 0 or len(names) > 1 or len(shifts) < 3:
        return None
    (name,) = names
    cuts = {
        cut: -Add(*(substitute(w, {n: n + cut - s}) for (_, s), w in stretch.weights.items() if s <= cut))
        for cut in shifts
    }
    if not is_zero(cuts.pop(shifts[-1]), known.with_integers(n).given(*stretch.constraint.where)):
        return None
    weights = {(name, cut): weight for cut, weight in cuts.items() if cancelled(weight) != 0}
    return Stretch(weights, S.Zero, n, stretch.first, stretch.last + 1)
