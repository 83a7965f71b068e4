"""Series of logarithms of rational functions, by Weierstrass's product for the gamma function.

Each factor under a logarithm is compared with the same power of n + 1, where n counts the terms. Those
logarithms of n + 1 must cancel, or the terms do not tend to 0.
"""

from sympy import Expr, S, log

from symlink.kernel.certificates import StandardTerm
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.expressions.term_ratios import ratio_of, split_ratio
from symlink.kernel.expressions.terms import Term, is_rational
from symlink.solvers.sums.indefinite.rational import square_root
from symlink.solvers.sums.span import Span


def logarithm_in(term: Term, span: Span) -> log | None:
    """The logarithm, if the term is that of a rational function, times a constant or an alternating sign."""
    found = next((f for f, p in term.factors.items() if isinstance(f, log) and p == 1), None)
    if found is None or not is_rational(found.args[0], span.index):
        return None
    return found if ratio_of(term * Term(S.One, {found: -1}), span.index) in (1, -1) else None


def in_log_gammas(terms: list[Term], span: Span) -> tuple[list[StandardTerm], Expr] | None:
    """Standard terms, and a multiple of the harmonic series, that add up to such terms."""
    k, standard, harmonic = span.index, [], S.Zero
    left = {S.One: S.Zero, S.NegativeOne: S.Zero}  # by the ratio of their signs
    for term in terms:
        logarithm = logarithm_in(term, span)
        assert logarithm is not None
        multiple = term * Term(S.One, {logarithm: -1})
        weight, turn = span.at(multiple.expression, span.lower), S(ratio_of(multiple, k))
        scale, offsets, rest = split_ratio(logarithm.args[0], k)
        for offset, times in offsets.items():
            a = (span.lower + offset).expand()
            left[turn] += weight * times * log(k)
            if a != 1:
                name = "log-gamma" if turn == 1 else "Wallis"
                standard.append(StandardTerm(name, (a,), -turn * weight * times))
            harmonic += weight * times * (a - 1) * int(turn == 1)
        for polynomial, times in rest.items():
            leading, *lower = polynomial.as_poly(k).all_coeffs()
            if len(lower) != 2 or turn != 1:
                return None
            offset = lower[0] / (2 * leading)
            a, b = (span.lower + offset).expand(), square_root(factored(lower[1] / leading - offset**2))
            scale *= leading**times
            left[turn] += 2 * weight * times * log(k)
            if b.has(S.ImaginaryUnit):
                standard += [
                    StandardTerm("log-gamma", (a + s * S.ImaginaryUnit * b,), -weight * times)
                    for s in (1, -1)
                ]
            else:
                standard.append(StandardTerm("complex log-gamma", (a, b), -weight * times))
            harmonic += 2 * weight * times * (a - 1)
        left[turn] += weight * log(factored(scale))
    if any(factored(rest.expand()) != 0 for rest in left.values()):
        return None
    return standard, factored(harmonic) / (k - span.lower + 1)
