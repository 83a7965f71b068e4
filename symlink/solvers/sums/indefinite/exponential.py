"""Partial sums of the exponential series: 1 + z + ... + z^n/n! = e^z uppergamma(n + 1, z)/n!."""

from sympy import Expr, Mul, exp, factorial, uppergamma

from symlink.algebra.hypergeometric import quotient, split_shell
from symlink.kernel.expressions.arithmetic import applied, minus, over, plus, raised, times
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.term_ratios import ratio_of
from symlink.kernel.expressions.terms import Term, is_rational, terms_of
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
    x, z = (plus(k, offset, -1), base) if power < 0 else (minus(0, plus(k, offset)), over(-1, base))
    if not (span.inside.is_integer(x) and span.inside.nonnegative(x)):
        return None
    count = applied(factorial, x)
    standard = over(raised(z, x), count)
    parts = Mul.make_args(quotient(terms_of(standard, k)[0], kernel))
    multiplier = times(-1, *[part for part in parts if k in symbols_in(part)])
    found = telescope(ratio, term.rational, (multiplier,), k) if is_rational(multiplier, k) else None
    if found is None:
        return None
    weight = over(found[1][0], times(*[part for part in parts if k not in symbols_in(part)]))
    through = over(times(applied(exp, z), applied(uppergamma, plus(x, 1), z)), count)
    return plus(
        times(found[0], kernel.special),
        times(weight, minus(through, standard) if power < 0 else minus(0, through)),
    )
