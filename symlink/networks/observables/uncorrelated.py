"""Link-spaces with no correlations. They are products, so every sum over one splits into single series."""

from dataclasses import dataclass, replace

from sympy import Expr, Mul, S, Sum, Symbol

from symlink.algebra.hypergeometric import term_ratio
from symlink.engine.outcomes import Outcome
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.problems import Quantity
from symlink.kernel.regions.scopes import fresh_symbol, insert, substitute
from symlink.networks.names import DEGREES, LINKS, i, j, k
from symlink.networks.observables import definitions
from symlink.networks.observables.cumulative import cumulative_step, double_tail
from symlink.networks.observables.direct_sums import Explicit, add_observables, at_large_degrees
from symlink.networks.observables.known_network import Findings, Solved, Work
from symlink.report.result import Result


@dataclass(frozen=True)
class Uncorrelated(Explicit):
    """`links` is a product, written with c(i) and c(j) for the `weights`. No degree is above `highest`.

    The weights go in last, so that a row's own weight cancels from a mean along it.
    """

    weights: Expr = S.One
    highest: Expr = S.Infinity

    @property
    def index(self) -> Symbol:
        """The one index of all series, so that equal ones are summed once."""
        used = self.weights.free_symbols | {s for fact in self.facts.relations for s in fact.free_symbols}
        return fresh_symbol(used) if Symbol("n") in used else Symbol("n")

    def quantity(self, definition: Expr, *indices: Symbol) -> Quantity:
        split = {total: self._split(total) for total in definition.atoms(Sum)}
        if definition != self.total(S.One):
            # Left as a product of series, the total would cancel a covariance before the moments are tested.
            split[self.total(S.One)] = S(2)
        problem = super().quantity(definition.xreplace(split), *indices)
        above = tuple(index <= self.highest for index in indices if self.highest.is_Integer)
        expression = insert(problem.expression, DEGREES, self.weights)
        return replace(problem, expression=expression, domain=(*problem.domain, *above))

    def _split(self, total: Sum) -> Expr:
        rest, series = insert(total.function, LINKS, self.links), []
        for index, lower, _ in total.limits:
            rest, term = _apart(rest, index)
            series.append(Sum(substitute(term, {index: self.index}), (self.index, lower, self.highest)))
        return rest * Mul(*series)

    def series(self, total: Expr, *indices: Symbol) -> Quantity:
        """The innermost series; what multiplies it is positive."""
        index, lower, _ = total.limits[0]
        term = insert(_apart(insert(total.function, LINKS, self.links), index)[1], DEGREES, self.weights)
        return Quantity(Sum(term, (index, lower, self.highest)), facts=self.facts)


def _apart(product: Expr, index: Symbol) -> tuple[Expr, Expr]:
    """The factors that are free of the index, and the others."""
    factors = Mul.make_args(product)
    moving = [factor for factor in factors if index in factor.free_symbols]
    return Mul(*(factor for factor in factors if factor not in moving)), Mul(*moving)


def product_form(degrees: Expr, mean: Expr) -> Expr:
    """The chance that a link joins degrees i and j, if its ends are independent."""
    return i * substitute(degrees, {k: i}) * j * substitute(degrees, {k: j}) / mean**2


def late_ratio(degrees: Expr) -> Expr | None:
    """c(k)/c(k-1) from some degree on; None if c is 0 there."""
    late, ratio = at_large_degrees(degrees), S.One
    if late == 0:
        return None
    late = degrees if late is None else late
    for factor in Mul.make_args(factored(late)):
        exact = term_ratio(factor, k)
        ratio *= factor / substitute(factor, {k: k - 1}) if exact is None else substitute(exact, {k: k - 1})
    return ratio


def _cumulative(network: Solved, work: Work) -> Outcome:
    tails = double_tail(replace(network, links=network.quantity(LINKS).expression))
    reason = "The double sum is a product of two tails, and its second difference is the link-space."
    return Outcome(work.evaluated(network, tails, i, j).result, (cumulative_step(tails, reason),))


def tail_exponent(network: Solved, work: Work) -> Outcome:
    if network.degree_ratio is S.NaN:
        return Outcome(Result("unsolved", reason="the ratio of successive degrees is of no known kind"), ())
    return definitions.tail_exponent(network, work)


def _assortativity(network: Solved, work: Work) -> Outcome:
    if isinstance(network, Uncorrelated) and network.highest == network.lowest:
        return Outcome(Result("unsolved", reason="every link end has the same degree, so it is 0/0"), ())
    outcome = definitions.assortativity(network, work)
    if isinstance(outcome.result.problem, Quantity) and outcome.result.problem.expression == 0:
        # The covariance has cancelled as it stands, which leaves the variance to be shown finite.
        moment = work.evaluated(network, network.total(i**2)).result
        if moment.status == "unsolved":
            return Outcome(moment, outcome.steps)
        conditions = tuple(dict.fromkeys((*outcome.result.conditions, *moment.conditions)))
        return Outcome(replace(outcome.result, numeric=moment.numeric, conditions=conditions), outcome.steps)
    return outcome


OF_UNCORRELATED = definitions.OBSERVABLES | {
    "cumulative": _cumulative,
    "assortativity": _assortativity,
    "tail_exponent": tail_exponent,
}


def add_uncorrelated(findings: Findings, network: Uncorrelated, work: Work) -> None:
    add_observables(findings, network, work, OF_UNCORRELATED)
