"""The neighbours of hubs in a growing network with a linear kernel, and the limit of beta.

With f(k) = f(0) + b k, row sums fall as i^(-1/b). Divide the link-space equation by the row sum and let i
grow: P(j|i) tends to p(j), where (b + f(j)) p(j) = f(j-1) p(j-1) + b [j = m]. As 1/j tends to 0, beta tends
to the sum of p(j)/j.
"""

from sympy import Eq, Expr, Function, Limit, S, Sum

from symlink.engine.outcomes import Outcome
from symlink.engine.restatement import rule_line
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.problems import Quantity, Recurrence, Rule
from symlink.kernel.regions.region import Region
from symlink.networks.equations.balances import balances
from symlink.networks.models.model import Model
from symlink.networks.names import SYMBOLS, j, k
from symlink.networks.observables.definitions import Observable
from symlink.networks.observables.known_network import Solved, Work
from symlink.records.steps import Line, Step
from symlink.report.result import Result

p = Function("p")


def hub_observables(model: Model) -> dict[str, Observable]:
    if model.directed:
        return {}
    degrees, m = balances(model)[0], model.links
    f = factored(degrees.up / degrees.decay)
    b = factored(f.diff(k))
    rules = (
        Rule((Eq(j, m),), factored(b + f.subs(k, m)), b),
        Rule((j > m,), factored(b + f.subs(k, j)), factored(f.subs(k, j - 1)) * p(j - 1)),
    )
    neighbours = Recurrence("p", (j,), (j >= m,), rules, model.facts)
    limit = Sum(p(j) / j, (j, m, S.Infinity))

    def value_of(definition: Expr, work: Work) -> Result:
        return work.settled(Quantity(definition, facts=model.facts, given=(neighbours,))).result

    def beta_limit(network: Solved, work: Work) -> Outcome:
        reason = (
            "Divide the link-space equation by its row sum and let the degree of the row grow. "
            "The degrees of a hub's neighbours then tend to ",
            p(j),
            ":",
        )
        definition = Line(Limit(SYMBOLS["beta"], k, S.Infinity), limit)
        lines = (*(rule_line(neighbours, rule) for rule in rules), definition)
        return Outcome(value_of(limit, work), (Step("The limit of beta", reason, lines),))

    def critical_a(network: Solved, work: Work) -> Outcome:
        reason = (
            "A hub gains links at the rate ",
            b * k,
            " here, and at ",
            (1 - SYMBOLS["critical_a"]) * SYMBOLS["beta_limit"] * k,
            " in the external nearest neighbour model with these correlations. The two agree when:",
        )
        line = Line(SYMBOLS["critical_a"], 1 - b / SYMBOLS["beta_limit"])
        return Outcome(value_of(1 - b / limit, work), (Step("The matching mixture", reason, (line,)),))

    comparable = m == 1 and not model.free and Region().positive(b)
    return {"beta_limit": beta_limit, **({"critical_a": critical_a} if comparable else {})}
