"""Sums of P(n) a(n), where the recurrence moves weight upwards in jumps, at rates that are linear in n.

Let the sum of p_j(n) a(n-j) be 0 for n >= K >= 0, with p_0 > 0 and the other p_j at most 0 there, and let no
first term be negative. Then no term is. Multiply by n^q and sum up to J, to get

    sum of W_q(n) a(n) + B(J) = a constant from the first terms,  with W_q(n) = sum of (n+j)^q p_j(n+j),

where B(J), the flow past J, is not negative. If the p_j are linear and W_q has the degree q and a positive
leading coefficient, then the q-th moment is bounded, so it converges. B(J) then has a limit, which must be 0,
or n^q a(n) would fall no faster than 1/n. So the moments obey the summed equations, which give each in turn.
"""

from sympy import Add, Expr, S

from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.failure import Unproved
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import Quantity
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range, substitute
from symlink.kernel.rules.holonomic.sequences import Holonomic, with_values_of_sums
from symlink.kernel.rules.moments import powers_in


def summed_weight(sequence: Holonomic, power: int) -> dict[int, Expr]:
    """The coefficients of W."""
    n = sequence.n
    parts = (substitute(n**power * p, {n: n + j}) for j, p in sequence.polynomials.items())
    weight = dict(powers_in(Add(*parts), n))
    if max(weight) > power or any(powers_in(p, n)[0][0] > 1 for p in sequence.polynomials.values()):
        raise Unproved("the equations of the moments do not close")
    return weight


def with_moments_closed(problem: Quantity, sequence: Holonomic, record: Obligations) -> Expr:
    region, n, end = Region.of(problem), sequence.n, max(sequence.terms) + 1
    later = Region.of_facts(problem.facts.without(n)).with_integers(n).given(n >= end)
    has_signs = (later.nonnegative(-p) if j else later.positive(p) for j, p in sequence.polynomials.items())
    if end < 0 or not (all(has_signs) and all(map(later.nonnegative, sequence.terms.values()))):
        raise Unproved("the terms may be negative")

    def moment(power: int, lower: list[Expr]) -> Expr:
        weight = summed_weight(sequence, power)
        if not region.positive(pivot := weight.pop(power, S.Zero)):
            raise Unproved(f"a moment converges only if {pivot} is positive")
        source = Add(*(place**power * part for place, part in sequence.sources().items()))
        return factored((source - Add(*(c * lower[r] for r, c in weight.items() if c != 0))) / pivot)

    def value(polynomial: Expr, x: Expr, span: Range) -> Expr:
        if x != 1:
            raise Unproved("only moments follow from the summed equations")
        parts = powers_in(polynomial, span.variable)
        moments: list[Expr] = []
        for power in range(parts[0][0] + 1):
            moments.append(moment(power, moments))
        before = (
            substitute(polynomial, {span.variable: S(m)}) * a
            for m, a in sequence.terms.items()
            if m < span.lower
        )
        return Add(*(c * moments[power] for power, c in parts)) - Add(*before)

    expression = with_values_of_sums(problem, sequence, record, value)
    record.note("No term is negative, so each of these moments converges, and obeys the summed recurrence.")
    return expression
