"""Harmonic numbers in a summand, removed by Abel's summation by parts.

If T is an antidifference of t, then t(k) H(k) differs from the difference of T(k) H(k) by
T(k + 1) (H(k + 1) - H(k)), which has one harmonic number less. The same goes for uppergamma(k, z)/gamma(k).
"""

from collections.abc import Callable

from sympy import Expr, S, Symbol, gamma, harmonic, lerchphi, polygamma, uppergamma

from symlink.algebra.harmonic_numbers import aligned, harmonics_in, partial_sums_in
from symlink.algebra.hypergeometric import classes_of
from symlink.kernel.expressions.arithmetic import minus, over, plus
from symlink.kernel.expressions.parts import has_kind
from symlink.kernel.expressions.term_ratios import shifted
from symlink.kernel.expressions.terms import Term, terms_of

_MOST_ROUNDS = 16


def by_parts(
    summand: Expr, index: Symbol, antidifference: Callable[[Term], Expr | None]
) -> tuple[Expr, Expr]:
    """`(G, rest)`, where the summand is G(k + 1) - G(k) + rest, and the rest has few harmonic numbers."""
    models = partial_sums_in(summand, index)
    total, rest, stuck = S.Zero, aligned(summand, models), set[Expr]()
    for _ in range(_MOST_ROUNDS if models else 0):
        terms = classes_of(rest, index)
        open_terms = [term for term in terms if harmonic_degree(term) > 0 and term.expression not in stuck]
        if not open_terms:
            break
        term = max(open_terms, key=harmonic_degree)
        numbers = harmonic_factors(term)
        found = antidifference(term * numbers**-1)
        if (
            found is None or found is S.Zero or has_kind(found, uppergamma, lerchphi)
        ):  # those only make it worse
            stuck.add(term.expression)
            continue
        models += harmonics_in(found, index)
        step = plus(*[_times(part, numbers) for part in terms_of(aligned(found, models), index)])
        total = plus(total, step)
        rest = minus(plus(*[t.expression for t in terms], step), aligned(shifted(step, index, 1), models))
    return total, rest


def harmonic_factors(term: Term) -> Term:
    """The factors of the term that are partial sums."""
    found = {
        f: p for f, p in term.factors.items() if isinstance(f, harmonic | polygamma | uppergamma) and p > 0
    }
    return Term(S.One, found | {gamma(f.args[0]): -p for f, p in found.items() if isinstance(f, uppergamma)})


def harmonic_degree(term: Term) -> int:
    return sum(power for power in harmonic_factors(term).factors.values() if power > 0)


def _times(part: Term, numbers: Term) -> Expr:
    """The product, divided as in the integral of H^p dH where the part is itself H."""
    shared = sum(numbers.factors.get(factor, 0) for factor in harmonic_factors(part).factors)
    return over((part * numbers).expression, shared + 1)
