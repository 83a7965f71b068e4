"""Sums with powers such as k^k (n - k)^(n - k), matched to Abel's binomial theorem."""

from itertools import product

from sympy import Expr, Pow, S

from symlink.algebra.hypergeometric import classes_of, quotient
from symlink.kernel.certificates import AbelTerm, Telescoper
from symlink.kernel.expressions.parts import parts_of, symbols_in
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.expressions.substitution import replaced
from symlink.kernel.expressions.term_ratios import slope_of
from symlink.kernel.expressions.terms import terms_of
from symlink.kernel.rules.abel import tree_term
from symlink.solvers.sums.span import Span

_TRIMS = sorted(product(range(3), repeat=2), key=sum)


def abel_hint(summand: Expr, span: Span) -> Telescoper | None:
    k = span.index
    towers = [p for p in parts_of(summand, Pow) if k in symbols_in(p.base) & symbols_in(p.exp)]
    summand = replaced(summand, {p: cancelled(p.base) ** cancelled(p.exp) for p in towers})
    bases = {slope_of(p.base, k): cancelled(p.base) for p in towers}
    if set(bases) != {1, -1} or len(terms := classes_of(summand, k)) != 1:
        return None
    for head, tail in _TRIMS:
        middle = span.trimmed(head, tail)
        x, y = (cancelled(span.at(bases[s], end)) for s, end in ((1, middle.lower), (-1, middle.upper)))
        if x == 0 or y == 0:
            continue
        model = tree_term(x, k - middle.lower) * tree_term(y, middle.upper - k)
        weight = quotient(terms[0], terms_of(model, k)[0])
        if weight.is_polynomial(k) and (slope := slope_of(weight, k)) is not None:
            hint = AbelTerm(x, y, factored(span.at(weight, middle.lower)), factored(slope))
            return Telescoper(k, S.Zero, head, tail, hint)
    return None
