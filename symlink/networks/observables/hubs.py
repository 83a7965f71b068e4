"""The neighbours of hubs in a growing network with a linear kernel, and the limit of beta.

With f(k) = f(0) + b k, row sums fall as i^(-1/b). Divide the link-space equation by the row sum and let i
grow: P(j|i) tends to p(j), where (b + f(j)) p(j) = f(j-1) p(j-1) + b [j = m]. As 1/j tends to 0, beta tends
to the sum of p(j)/j.
"""

from sympy import Eq, Expr, Function, Ge, Gt, Limit, S, Sum

from symlink.engine.outcomes import Outcome
from symlink.engine.restatement import rule_line
from symlink.kernel.expressions.arithmetic import minus, over, plus, times
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.problems import Quantity, Recurrence, Rule
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute
from symlink.networks.equations.balances import balances, in_whole_numbers
from symlink.networks.models.model import Model
from symlink.networks.names import SYMBOLS, j, k
from symlink.networks.observables.definitions import Observable
from symlink.networks.observables.known_network import Solved, Work
from symlink.records.candidates import Candidate
from symlink.records.steps import Line, Step
from symlink.report.result import Result

p = Function("p")


def hub_observables(model: Model) -> dict[str, Observable]:
    if model.directed:
        return {}
    degrees, m = balances(model)[0], model.links
    f = factored(over(degrees.up, degrees.decay))
    b = factored(minus(substitute(f, {k: plus(k, 1)}), f))
    start, here, before = (substitute(f, {k: degree}) for degree in (m, j, minus(j, 1)))
    rules = (
        Rule((built(Eq, j, m),), *in_whole_numbers(plus(b, start), b)),
        Rule((built(Gt, j, m),), *in_whole_numbers(plus(b, here), times(before, p(minus(j, 1))))),
    )
    neighbours = Recurrence("p", (j,), (built(Ge, j, m),), rules, model.facts)
    limit = built(Sum, over(p(j), j), (j, m, S.Infinity))
    found: list[Result] = []

    def value_of(definition: Expr, work: Work, proposed: list[Candidate] | None = None) -> Result:
        return work.settled(Quantity(definition, facts=model.facts, given=(neighbours,)), proposed).result

    def beta_limit(network: Solved, work: Work) -> Outcome:
        reason = (
            "Divide the link-space equation by its row sum and let the degree of the row grow. "
            "The degrees of a hub's neighbours then tend to ",
            p(j),
            ":",
        )
        found.append(result := value_of(limit, work))
        lemmas = result.certificate.lemmas if result.certificate else ()
        lines = (
            *(rule_line(neighbours, rule) for rule in rules),
            *(Line(p(j), each.expression, neighbours.domain) for each in lemmas if each.subject == p(j)),
            Line(Limit(SYMBOLS["beta"], k, S.Infinity), limit),
        )
        return Outcome(result, (Step("The limit of beta", reason, lines),))

    def critical_a(network: Solved, work: Work) -> Outcome:
        reason = (
            "A hub gains links at the rate ",
            b * k,
            " here, and at ",
            (1 - SYMBOLS["critical_a"]) * SYMBOLS["beta_limit"] * k,
            " in the external nearest neighbour model with these correlations. The two agree when:",
        )
        line = Line(SYMBOLS["critical_a"], 1 - b / SYMBOLS["beta_limit"])
        proposed = [
            Candidate(factored(1 - b / each.expression), (), each.certificate)
            for each in found
            if each.status == "proved" and each.certificate
        ]
        result = value_of(minus(1, over(b, limit)), work, proposed or None)
        return Outcome(result, (Step("The matching mixture", reason, (line,)),))

    comparable = m == 1 and not model.free and Region().positive(b)
    return {"beta_limit": beta_limit, **({"critical_a": critical_a} if comparable else {})}
