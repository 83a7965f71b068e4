"""A sequence as a classical orthogonal polynomial, guessed from its first terms.

The guess is a(n) = a(0) w(n) s^n P(n, x), where w is 1, n! or its reciprocal. Two terms fix the unknowns, and
three more test them.

>>> from sympy.abc import k, n
>>> next(classical_forms(Sum(2**k*binomial(n, k)**2, (k, 0, n)), n, Region([n], [n >= 0])))
legendre(n, 3)
"""

from collections.abc import Callable, Iterator

from sympy import (
    Dummy,
    Expr,
    Pow,
    S,
    Sum,
    Symbol,
    assoc_laguerre,
    binomial,
    chebyshevt,
    chebyshevu,
    factorial,
    gegenbauer,
    hermite,
    hermite_prob,
    laguerre,
    legendre,
)

from symlink.forms.rewriting.cost import cost
from symlink.kernel.expressions.polynomials import cancelled, factored, factors_of, indeterminates
from symlink.kernel.expressions.terms import is_rational
from symlink.kernel.failure import Unproved
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import cases_of, substitute
from symlink.kernel.rules.finite_sums import written_out

_TERMS = 6
_X, _ORDER = Dummy(), Dummy()
_SCALED = (chebyshevt, chebyshevu, legendre, hermite, hermite_prob, laguerre)
_WITH_ORDER = (assoc_laguerre, gegenbauer)
_WEIGHTS: tuple[Callable[[Expr], Expr], ...] = (lambda n: S.One, factorial, lambda n: 1 / factorial(n))


def classical_forms(formula: Expr, n: Symbol, region: Region) -> Iterator[Expr]:
    """Only for a formula that keeps a sum, or has powers of the root of a parameter."""
    general, start = cases_of(formula)[-1][0], region.bounds(n)[0]
    roots = (p.base for p in general.atoms(Pow) if p.exp.has(n) and p.base.free_symbols)
    if start is None or not (general.has(Sum) or any(not is_rational(base) for base in roots)):
        return
    if (values := _first_terms(general, n, start)) is None:
        return
    for before in (
        0,
        1,
    ):  # a sequence may start at degree 1, or with a 0 before degree 0
        degree = n - start + (before if values[0] != 0 else -1)
        terms = values[1:] if values[0] == 0 else [S.One] * before + values
        for weight in _WEIGHTS if terms[0] != 0 and terms[1] != 0 else ():
            scaled = [cancelled(term / (terms[0] * weight(S(count)))) for count, term in enumerate(terms)]
            for scale, family, arguments in sorted(_fits(scaled), key=lambda fit: cost(fit[0])):
                if all(
                    cancelled(scale**c * family(c, *arguments) - scaled[c]) == 0
                    for c in range(3, len(scaled))
                ):
                    yield factored(terms[0]) * weight(degree) * scale**degree * family(degree, *arguments)
                    return


def _first_terms(formula: Expr, n: Symbol, start: Expr) -> list[Expr] | None:
    values = []
    for step in range(_TERMS):
        try:
            value = written_out(substitute(formula, {n: start + step}))
        except Unproved:
            return None
        value = value.replace(binomial, lambda *sides: binomial(*sides).expand(func=True))
        if value.has(Sum, S.NaN, S.ComplexInfinity):
            return None
        if not formula.has(Sum):  # the roots of a parameter cancel only when multiplied out
            value = cancelled(cancelled(value.expand()).expand())
        if not all(part.is_Symbol for part in indeterminates([value])):
            return None
        values.append(value)
    return values


def _fits(terms: list[Expr]) -> Iterator[tuple[Expr, type, tuple[Expr, ...]]]:
    """Scales, families and arguments that give the terms of degree 1 and 2."""
    _, first, second, *_ = terms
    for family in _SCALED:
        for x in _roots(family(2, _X) * first**2 - family(1, _X) ** 2 * second, _X):
            if cancelled(family(1, x)) != 0:
                yield factored(first / family(1, x)), family, (x,)
    for family in _WITH_ORDER:
        for x in _roots(family(1, _ORDER, _X) - first, _X):
            for order in _roots(family(2, _ORDER, _X).xreplace({_X: x}) - second, _ORDER):
                if order != 0:
                    yield S.One, family, (order, factored(x.xreplace({_ORDER: order})))


def _roots(value: Expr, unknown: Symbol) -> list[Expr]:
    """The zeros that are rational in the parameters."""
    slopes = ((factor, factor.diff(unknown)) for factor, power in factors_of(value)[1] if power > 0)
    return [factored(unknown - f / slope) for f, slope in slopes if slope != 0 and not slope.has(unknown)]
