"""Such a sequence as its first terms and the polynomials of its rule, and the sums over it."""

from collections.abc import Callable
from dataclasses import dataclass

import sympy
from sympy import Add, And, Expr, S, Sum, Symbol
from sympy.core.function import AppliedUndef

from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.expressions.terms import terms_of
from symlink.kernel.failure import Unproved
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import Quantity, Recurrence
from symlink.kernel.regions.region import Region, rule_regions
from symlink.kernel.regions.scopes import Range, occurrences, rewrite_ranges, substitute
from symlink.kernel.rules.moments import powers_in, weights
from symlink.kernel.rules.unique_solution import require_well_founded
from symlink.kernel.well_formed import with_facts

MOST_FIRST_TERMS = 16


@dataclass(frozen=True)
class Holonomic:
    """The first `terms` by their index, and the `polynomials` p_j in n that give the others, by their j."""

    n: Symbol
    terms: dict[int, Expr]
    polynomials: dict[int, Expr]

    def head(self, w: Expr, before: int | None = None) -> Expr:
        return Add(*(a * w**n for n, a in self.terms.items() if before is None or n < before))

    def applied(self, series: Expr, w: Symbol) -> Expr:
        return Add(*(in_powers_of_d(p, self.n, w**j * series, w) for j, p in self.polynomials.items()))

    def sources(self) -> dict[int, Expr]:
        """The sum of p_j(n) a(n-j) at each of the first n, with no terms before those. Later it is 0."""
        rules = self.polynomials.items()
        return {
            n: Add(*(substitute(p, {self.n: S(n)}) * self.terms.get(n - j, 0) for j, p in rules))
            for n in self.terms
        }

    def source(self, w: Symbol) -> Expr:
        return Add(*(part * w**n for n, part in self.sources().items()))

    def characteristic(self, w: Symbol) -> Expr:
        """c(w), with c(0) = 1."""
        leading = {j: powers_in(p, self.n)[0] for j, p in self.polynomials.items()}
        degree, first = leading[0]
        if any(power > degree for power, _ in leading.values()):
            raise Unproved(
                "a coefficient outgrows that of the latest term, so the series may converge nowhere"
            )
        return factored(Add(*(c / first * w**j for j, (power, c) in leading.items() if power == degree)))


def in_powers_of_d(polynomial: Expr, n: Symbol, series: Expr, w: Symbol) -> Expr:
    total, coefficients = S.Zero, dict(powers_in(polynomial, n))
    for power in range(max(coefficients) + 1):
        series = w * series.diff(w) if power else series
        total += coefficients.get(power, S.Zero) * series
    return total


def holonomic(problem: Quantity, count: int, record: Obligations) -> Holonomic:
    """The one given sequence, if a single rule of that kind holds after its first `count` terms."""
    if len(problem.given) != 1 or len(problem.given[0].indices) != 1 or problem.given[0].scale != 1:
        raise Unproved("a generating function needs one sequence in one index")
    sequence = with_facts(problem.given[0], problem.facts)
    (n,), whole, unknown = sequence.indices, Region.of(sequence), sequence.unknown
    require_well_founded(sequence, whole)
    first, known = whole.bounds(n)[0], Region.of_facts(sequence.facts)
    is_ray = first is not None and all(map(known.with_integers(n).given(n >= first).implies, sequence.domain))
    if first is None or not (is_ray and first.is_Integer and 0 < count <= MOST_FIRST_TERMS):
        raise Unproved("a generating function needs a few first terms, and no end to the others")
    later, own = whole.given(n >= first + count), Obligations(sequence)  # the quantity may have a parameter n
    rule, *others = {rule for rule, _ in rule_regions(sequence, later)}
    parts = weights(rule.pivot * unknown - rule.right)
    steps = {term: n - term.args[0] if term.func == unknown.func else S.NaN for term in parts}
    if others or not all(j.is_Integer and j >= 0 for j in steps.values()) or unknown not in parts:
        raise Unproved("the later terms do not obey one homogeneous linear rule")
    own.defined(rule.right, later, lambda part, _: free_of_terms(part))
    own.nonzero(rule.pivot, later)
    record.need(*own.conditions)
    common = sympy.lcm_list([weight.as_numer_denom()[1] for weight in parts.values()])
    polynomials = {int(steps[term]): cancelled(weight * common) for term, weight in parts.items()}
    record.nonzero(leading := powers_in(polynomials[0], n)[0][1], known)
    if known.positive(-leading):
        polynomials = {j: -p for j, p in polynomials.items()}
    terms: dict[int, Expr] = {}
    for point in range(int(first), int(first) + count):
        terms[point] = _next_term(sequence, point, terms, record)
    return Holonomic(n, terms, polynomials)


def free_of_terms(part: sympy.Basic) -> sympy.Basic:
    if part.has(AppliedUndef):
        raise Unproved("a term of the sequence stands inside a function")
    return part


def _next_term(sequence: Recurrence, point: int, terms: dict[int, Expr], record: Obligations) -> Expr:
    at, known = {sequence.indices[0]: S(point)}, Region.of_facts(sequence.facts)
    rule = next(rule for rule in sequence.rules if known.where(substitute(And(*rule.where), at)))
    if not known.implies(substitute(And(*rule.where), at)):
        raise Unproved(f"the parameters decide which rule gives term {point}")
    pivot, right = substitute(rule.pivot, at), substitute(rule.right, at)
    record.defined(right, known, lambda part, _: free_of_terms(part))
    record.nonzero(pivot, known)
    earlier = {sequence.unknown.func(place): value for place, value in terms.items()}
    return factored(free_of_terms(right.xreplace(earlier)) / pivot)


def summand_parts(span: Range, unknown: Expr) -> tuple[Expr, Expr, Range]:
    """P and x, for a sum of P(n) x^n a(n) from a number to infinity."""
    n, parts = span.variable, weights(span.term)
    if span.upper is S.Infinity and span.lower.is_Integer and len(parts) == 1:
        term, *others = terms_of(parts.get(unknown.func(n), S.NaN), n)
        powers = [factor.as_base_exp() for factor in term.factors]
        is_plain = all(exponent in (n, -n) and not base.has(n) for base, exponent in powers)
        if is_plain and not others and term.rational is not S.NaN:
            return term.rational, term.special.xreplace({n: S.One}), span
    raise Unproved(f"{span.term} is no polynomial times a power times the sequence, summed to infinity")


def with_values_of_sums(
    problem: Quantity, sequence: Holonomic, record: Obligations, value: Callable[[Expr, Expr, Range], Expr]
) -> Expr:
    """The expression with `value(P, x, range)` for each sum over the sequence, and its first terms put in."""
    region, unknown = Region.of(problem), problem.given[0].unknown

    def closed(total: Expr, around: Region) -> Expr:
        if not total.has(AppliedUndef):
            return total
        polynomial, x, span = summand_parts(Range.of(total).apart_from(region), unknown)
        if around != region or not isinstance(total, Sum) or span.lower not in sequence.terms:
            raise Unproved(f"{total} is nested, or does not start among the first terms")
        record.defined(span.term, span.inside(region), lambda part, _: free_of_terms(part))
        return value(polynomial, x, span)

    def meaning(part: sympy.Basic, around: Region) -> sympy.Basic:
        known = {unknown.func(place): term for place, term in sequence.terms.items()}
        return free_of_terms(rewrite_ranges(part, around, closed).xreplace(known))

    # A value may cancel a pole, so each quotient and function is looked at as it stands.
    for part, around in occurrences(problem.expression, region):
        is_call = part.is_Pow or (part.is_Function and not isinstance(part, AppliedUndef))
        if is_call and (around.integers == region.integers or part.has(AppliedUndef)):
            record.defined(part, around, meaning)
    return meaning(problem.expression, region)
