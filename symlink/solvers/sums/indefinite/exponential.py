"""Partial sums of the exponential series: 1 + z + ... + z^n/n! = e^z uppergamma(n + 1, z)/n!."""

from sympy import Expr, exp, factorial, uppergamma

from symlink.algebra.hypergeometric import quotient, split_shell
from symlink.kernel.expressions.term_ratios import ratio_of
from symlink.kernel.expressions.terms import Term, terms_of
from symlink.solvers.sums.indefinite.gosper import telescope
from symlink.solvers.sums.span import Span


def exponential_antidifference(term: Term, span: Span) -> Expr | None:
    """An antidifference of a term similar to z^x/x!, where x rises or falls with the index."""
    k, kernel = span.index, term.kernel
    ratio = ratio_of(kernel, k)
    if ratio is None:
        return None
    _, base, offsets, rest = split_shell(ratio, k)
    if rest or list(map(abs, offsets.values())) != [1]:
        return None
    ((offset, power),) = offsets.items()
    x, z = (k + offset - 1, base) if power < 0 else (-k - offset, -1 / base)
    if not (span.inside.is_integer(x) and span.inside.nonnegative(x)):
        return None
    standard = z**x / factorial(x)
    constant, multiplier = quotient(terms_of(standard, k)[0], kernel).as_independent(k, as_Add=False)
    found = telescope(ratio, term.rational, [-multiplier], k) if multiplier.is_rational_function(k) else None
    if found is None:
        return None
    through = exp(z) * uppergamma(x + 1, z) / factorial(x)
    return found[0] * kernel.special + found[1][0] / constant * (
        through - standard if power < 0 else -through
    )
