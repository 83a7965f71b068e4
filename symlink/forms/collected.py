"""Sums of terms, with like terms collected and common factors taken out."""

from math import gcd, lcm

from flint import fmpq
from sympy import (
    Add,
    Expr,
    Mul,
    Product,
    S,
    Sum,
    Symbol,
    cos,
    radsimp,
    sin,
)

from symlink.forms.rewriting.cost import cost
from symlink.forms.terms import tidy
from symlink.forms.terms.merged_powers import with_powers_merged
from symlink.kernel.expressions.arithmetic import plus, raised, rational, times
from symlink.kernel.expressions.parts import has_kind, parts_of, symbols_in
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.expressions.polynomials import factored, factors_of
from symlink.kernel.expressions.terms import Term, as_power, is_rational, terms_of
from symlink.kernel.regions.region import Region


def collected(expression: Expr, index: Symbol, domain: Region) -> Expr:
    """One factored rational function for each kind of term."""
    terms = [Term(_coefficient(t.rational), t.factors) for t in terms_of(expression, index)]
    tidied = [term for term in terms if term.factors and len(terms_of(term.rational)) == 1]
    tidied = [term for term in tidied if not has_kind(term.special, Sum, Product)]
    plain = [term.expression for term in terms if term not in tidied]
    return plus(*plain, tidy(plus(*[term.expression for term in tidied]), domain))


def _coefficient(rational: Expr) -> Expr:
    rational = factored(rational)
    if rational.is_number and not rational.is_Rational and is_rational(rational):
        return radsimp(rational)
    squares = {wave**2: 1 - cos(wave.args[0]) ** 2 for wave in parts_of(rational, sin)}
    return factored(rational.xreplace(squares)) if squares else rational


def kept_sum(term: Expr, limits: tuple[Symbol, Expr, Expr], index: Symbol, domain: Region) -> Expr:
    """A sum with a tidy term, and with its constant factor in front."""
    j, lower, upper = limits
    if not term.has(Sum, Product):
        term = tidy(term, domain.with_integers(j).given(j >= lower, j <= upper))
    outside, inside = term.as_independent(j, index, as_Add=False)
    return outside * Sum(inside, limits)


def without_constant(expression: Expr, index: Symbol) -> Expr:
    """A multiple of a term that has no constant factor, not even in an exponent."""
    factors = Mul.make_args(expression.as_independent(index, as_Add=False)[1])
    powers = (factor.as_base_exp() for factor in factors)
    return Mul(*(b ** (e if b.has(index) else e.as_independent(index, as_Add=True)[1]) for b, e in powers))


def with_common_factor(value: Expr, region: Region) -> Expr:
    """A sum of terms over one denominator if they all have the same, and with shared factors taken out."""
    if not value.is_Add:
        return value
    terms = [term for part in value.args for term in terms_of(part)]
    lists = [_plain_factors(term) for term in terms]
    shared = {f: min(other.get(f, 0) for other in lists) for f in lists[0]}
    shared = {f: p for f, p in shared.items() if all(p * other.get(f, 0) > 0 for other in lists)}
    if not shared or any(p < 0 and f not in shared for other in lists for f, p in other.items()):
        return value
    constants = [factors_of(term.rational)[0] for term in terms]
    content = rational(fmpq(gcd(*[c.p for c in constants]), lcm(*[c.q for c in constants])))
    (common,) = terms_of(times(content, *map(raised, shared, shared.values())))
    forms = []
    for signed in (common, common * Term(S.NegativeOne)):
        inner = plus(*[with_powers_merged(term * signed**-1, region) for term in terms])
        outer = with_powers_merged(signed, region)
        minuses = sum(part.could_extract_minus_sign() for part in (*Add.make_args(inner), outer, outer))
        forms.append((minuses, cost(outer), times(outer, inner)))
    return min(forms, key=lambda form: form[:2])[2]


def _plain_factors(term: Term) -> dict[Expr, int]:
    """The factors of the rational part that hold a symbol, and the divisors other than powers."""
    divisors = {f: p for f, p in term.factors.items() if p < 0 and as_power(f) is None}
    return {f: p for f, p in factors_of(term.rational)[1] if symbols_in(f)} | divisors


def shortest_form(expression: Expr, region: Region) -> Expr:
    """As it is, factored or tidied."""
    if not is_finite(expression):
        return expression
    if expression.is_number:
        return min(factored(expression), expression.expand(), key=lambda form: len(str(form)))
    return min(expression, factored(expression), tidy(expression, region), key=cost)
