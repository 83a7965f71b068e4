"""Sums of a polynomial times F(k) = Gamma(k + a, x)/Gamma(k + a), upper or lower.

F(k+1) - F(k) is a multiple of t(k) = x^(k+a) e^-x / Gamma(k + a + 1). So there is an antidifference
A(k) F(k) + B(k) t(k) with polynomials A and B, which linear algebra finds.
"""

from sympy import Add, Dummy, Expr, S, Sum, Symbol, exp, factorial, lowergamma, uppergamma

from symlink.algebra.hypergeometric import quotient
from symlink.forms.contiguous import in_fewest_functions
from symlink.kernel.certificates import Certificate, SeriesReduction, Telescoper
from symlink.kernel.expressions.linear_systems import solve_linear
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.expressions.terms import Term, terms_of
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range
from symlink.records.candidates import Candidate
from symlink.records.steps import Line, Step


def incomplete_gamma_sum(total: Sum, region: Region) -> Candidate | None:
    span = Range.of(total).apart_from(region)
    parts = [_antidifference(term, span.variable) for term in terms_of(span.term, span.variable)]
    if None in parts or (span.is_infinite and span.term.has(uppergamma)):
        return None
    g = span._replace(term=Add(*parts))
    if span.is_infinite:
        value, hints = -g.at(span.lower), Certificate(series=(SeriesReduction(g.variable, g.lower, g.term),))
    else:
        value, hints = g.at(span.upper + 1) - g.at(span.lower), Certificate((Telescoper(g.variable, g.term),))
    value = in_fewest_functions(value, region)
    step = Step("Sum by parts", ("The term is the difference of ", g.term, "."), (Line(total, value),))
    return Candidate(value, (step,), hints)


def _antidifference(term: Term, k: Symbol) -> Expr | None:
    functions = [
        f for f, power in term.factors.items() if isinstance(f, uppergamma | lowergamma) and power == 1
    ]
    if len(functions) != 1 or (s := functions[0].args[0]).diff(k) != 1 or (x := functions[0].args[1]).has(k):
        return None
    weight = cancelled(quotient(term, Term(S.One, {functions[0]: 1, factorial(s - 1): -1})))
    if weight.is_polynomial(k) is not True:
        return None
    unknowns = [[Dummy() for _ in range(weight.as_poly(k).degree() + 2)] for _ in range(2)]
    a, b = (Add(*(c * k**power for power, c in enumerate(own))) for own in unknowns)
    later_a, later_b = (part.subs(k, k + 1) for part in (a, b))
    sign = 1 if isinstance(functions[0], uppergamma) else -1
    residuals = (later_a - a - weight, (sign * later_a - b) * (s + 1) + later_b * x)
    equations = [c for residual in residuals for c in residual.expand().as_poly(k).all_coeffs()]
    solution = solve_linear(equations, [*unknowns[0], *unknowns[1]])
    if solution is None:
        return None
    return (a * functions[0] / factorial(s - 1) + b * x**s * exp(-x) / factorial(s)).xreplace(solution)
