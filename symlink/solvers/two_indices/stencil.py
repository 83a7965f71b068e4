"""A linear rule as weights on earlier points: u(p) = sum of weights[s] * u(p - s), plus a forcing term."""

from dataclasses import dataclass

from sympy import Add, Expr, Function, S

from symlink.algebra.linear_terms import by_term
from symlink.kernel.expressions.arithmetic import minus, over, plus
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.problems import Recurrence, Rule, references
from symlink.kernel.regions.region import Region, rule_regions
from symlink.solvers.two_indices.lattice import Point, Vector, at, stepped_back


@dataclass(frozen=True)
class Stencil:
    weights: dict[Vector, Expr]
    forcing: Expr

    def right_side(self, problem: Recurrence) -> Expr:
        back = (w * stepped_back(problem.unknown, problem.indices, s) for s, w in self.weights.items())
        return Add(*back, self.forcing)


def linear_parts(rule: Rule, name: str) -> tuple[dict[Expr, Expr], Expr] | None:
    """The weight of each term of the unknown, and the forcing; None if the rule is not linear."""
    parts = by_term(rule.right, frozenset(terms := references(rule.right, name)))
    if parts is None or any(argument.has(Function(name)) for term in terms for argument in term.args):
        return None
    return {term: over(parts[term], rule.pivot) for term in terms}, over(parts.get(S.One, 0), rule.pivot)


def stencil_of(rule: Rule, problem: Recurrence, point: Point | None = None) -> Stencil | None:
    """The stencil of a rule, at `point` if given; None unless it is linear with constant steps."""
    parts = linear_parts(rule, problem.name)
    if parts is None:
        return None
    point = point or {}
    weights: dict[Vector, Expr] = {}
    for term, weight in parts[0].items():
        across, up = (cancelled(at(gap, point)) for gap in map(minus, problem.indices, term.args))
        if not (across.is_Integer and up.is_Integer):
            return None
        step = (int(across), int(up))
        weights[step] = plus(weights.get(step, 0), at(weight, point))
    if not all(map(is_finite, weights.values())):
        return None
    weights = {step: factored(weight) for step, weight in sorted(weights.items(), reverse=True)}
    return Stencil({step: weight for step, weight in weights.items() if weight != 0}, at(parts[1], point))


def rule_on(problem: Recurrence, part: Region) -> Rule | None:
    """The one rule in force all over a part of the domain, if there is one."""
    rules = {rule for rule, _ in rule_regions(problem, part)}
    return rules.pop() if len(rules) == 1 else None


def main_rule(problem: Recurrence) -> Rule | None:
    """The one rule that refers to other terms and is not confined to a line."""
    rules = [
        rule
        for rule in problem.rules
        if references(rule.right, problem.name) and not any(r.is_Equality for r in rule.where)
    ]
    return rules[0] if len(rules) == 1 else None
