"""Link-spaces with no correlations. They are products, so every sum over one splits into single series."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from sympy import Expr, Mul, S, Sum, Symbol, log

from symlink.algebra.hypergeometric import slope_of, term_ratio
from symlink.algebra.polynomials import factored
from symlink.algebra.problems import Quantity
from symlink.algebra.results import Line, Result, Step
from symlink.algebra.scopes import fresh_symbol, substitute
from symlink.engine.outcomes import Outcome
from symlink.networks import observables
from symlink.networks.cumulative import running_indices
from symlink.networks.explicit import Explicit, add_observables
from symlink.networks.names import SYMBOLS, i, j, k
from symlink.networks.solved import LINKS, Findings, Solved, Work


@dataclass(frozen=True)
class Uncorrelated(Explicit):
    """`links` is written as a product of factors in i and factors in j. No degree is above `highest`."""

    highest: Expr = S.Infinity

    def quantity(self, definition: Expr, *indices: Symbol) -> Quantity:
        totals = sorted(definition.atoms(Sum), key=str)
        # Each series has an index of its own, or equal ones would cancel before they are shown to converge.
        fresh = _fresh_symbols(definition.atoms(Symbol) | self.links.atoms(Symbol))
        split = {total: self._split(total, fresh if len(totals) > 2 else None) for total in totals}
        problem = super().quantity(definition.xreplace(split), *indices)
        if self.highest is S.Infinity:
            return problem
        return replace(problem, domain=(*problem.domain, *(index <= self.highest for index in indices)))

    def _split(self, total: Sum, fresh: Iterator[Symbol] | None = None) -> Expr:
        rest, series = super().quantity(total.function).expression, []
        for index, lower, _ in total.limits:
            rest, term = _apart(rest, index)
            own = index if fresh is None else next(fresh)
            series.append(Sum(substitute(term, {index: own}), (own, lower, self.highest)))
        return rest * Mul(*series)

    def series(self, total: Expr, *indices: Symbol) -> Quantity:
        """The innermost series; what multiplies it is positive."""
        index, lower, _ = total.limits[0]
        term = _apart(super().quantity(total.function).expression, index)[1]
        return Quantity(Sum(term, (index, lower, self.highest)), facts=self.facts)


def _fresh_symbols(used: set[Symbol]) -> Iterator[Symbol]:
    while True:
        used.add(symbol := fresh_symbol(used))
        yield symbol


def _apart(product: Expr, index: Symbol) -> tuple[Expr, Expr]:
    """The factors that are free of the index, and the others."""
    factors = Mul.make_args(product)
    moving = [factor for factor in factors if index in factor.free_symbols]
    return Mul(*(factor for factor in factors if factor not in moving)), Mul(*moving)


def product_form(degrees: Expr, mean: Expr) -> Expr:
    """The chance that a link joins degrees i and j, if its ends are independent."""
    return i * substitute(degrees, {k: i}) * j * substitute(degrees, {k: j}) / mean**2


def leading_ratio(degrees: Expr) -> Expr | None:
    """A rational function that equals c(k)/c(k-1) up to o(1/k), if one is found."""
    ratio = S.One
    for factor in Mul.make_args(factored(degrees.args[-1].expr if degrees.is_Piecewise else degrees)):
        base, power = factor.as_base_exp()
        if (exact := term_ratio(factor, k)) is not None:
            ratio *= substitute(exact, {k: k - 1})
        elif power.has(k):
            return None
        elif base.is_polynomial(k):
            ratio *= 1 + power * base.as_poly(k).degree() / k
        elif not (isinstance(base, log) and slope_of(base.args[0], k) is not None):
            return None
    return factored(ratio)


def _cumulative(network: Solved, work: Work) -> Outcome:
    x, y = running_indices(network)
    tails = Sum(LINKS.func(x, y), (y, j, S.Infinity), (x, i, S.Infinity))
    reason = "The double sum is a product of two tails, and its second difference is the link-space."
    C = SYMBOLS["cumulative"].func
    lines = (Line(C(i, j), tails), Line(LINKS, C(i, j) - C(i + 1, j) - C(i, j + 1) + C(i + 1, j + 1)))
    return Outcome(
        work.evaluated(network, tails, i, j).result, (Step("Cumulative link-space", (reason,), lines),)
    )


def tail_exponent(network: Solved, work: Work) -> Outcome:
    if network.degree_ratio is S.NaN:
        return Outcome(Result("unsolved", reason="the ratio of successive degrees is of no known kind"), ())
    return observables.tail_exponent(network, work)


def _assortativity(network: Solved, work: Work) -> Outcome:
    if isinstance(network, Uncorrelated) and network.highest == network.lowest:
        return Outcome(Result("unsolved", reason="every link end has the same degree, so it is 0/0"), ())
    return observables.assortativity(network, work)


def add_uncorrelated(findings: Findings, network: Uncorrelated, work: Work) -> None:
    own = {"cumulative": _cumulative, "assortativity": _assortativity, "tail_exponent": tail_exponent}
    add_observables(findings, network, work, observables.OBSERVABLES | own)
