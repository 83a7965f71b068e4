"""Stirling numbers of the first kind as atoms, through c(n + 1, k) = n c(n, k) + c(n, k - 1) for n >= 0.

A column is a factorial times an elementary symmetric function of 1, 1/2, ..., 1/(n - 1), which Newton's
identities give in harmonic numbers. The diagonal c(n, n - d) is a polynomial in n of degree 2d.
"""

from typing import TYPE_CHECKING

from sympy import Add, Dummy, Eq, Expr, S, factorial, harmonic, interpolate

from symlink.kernel.expressions.polynomials import split_terms
from symlink.kernel.normal_form.trees import ONE, ZERO, Form, total
from symlink.kernel.regions.cases import decide, is_positive
from symlink.kernel.stirling import stirling1

if TYPE_CHECKING:
    from symlink.kernel.normal_form.conversion import NormalForm

_MOST_STEPS = 24


def first_kind(form: "NormalForm", n: Expr, k: Expr) -> Form:
    region = form.region
    n, k = Add(*split_terms(n)), Add(*split_terms(k))
    if region.positive(-k) or region.positive(k - n):
        return ZERO
    if n == 0:
        return ONE if decide(Eq(k, 0), region) else ZERO
    if (n - k).is_Integer and n - k <= _MOST_STEPS:
        x, gap = Dummy(), n - k
        diagonal = interpolate([(row, stirling1(row, row - gap)) for row in range(2 * gap + 1)], x)
        return form.of(S(diagonal).xreplace({x: n}))
    if k.is_Integer and k <= _MOST_STEPS:
        if not is_positive(n, region):
            return ONE if k == 0 else ZERO
        return form.of(factorial(n - 1)) * _symmetric(form, n - 1, int(k) - 1) if k else ZERO
    lowest = region.bounds(n)[0]
    if lowest is None or not 1 <= lowest <= _MOST_STEPS:
        return form.opaque(stirling1(n, k))
    return form.of(n - 1) * form.of(stirling1(n - 1, k)) + form.of(stirling1(n - 1, k - 1))


def _symmetric(form: "NormalForm", count: Expr, degree: int) -> Form:
    """The elementary symmetric function of that degree in 1, 1/2, ..., 1/count."""
    found = [ONE]
    for size in range(1, degree + 1):
        terms = (form.of(harmonic(count, r)) * found[size - r] * (-1) ** (r + 1) for r in range(1, size + 1))
        found.append(total(terms) / size)
    return found[degree]
