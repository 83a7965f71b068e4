"""A sequence as a classical orthogonal polynomial, guessed from its first terms.

The guess is a(n) = a(0) w(n) s^n P(n, x), where w is 1, n! or its reciprocal. Two terms fix the unknowns, and
three more test them.

>>> from sympy.abc import k, n
>>> next(classical_forms(Sum(2**k*binomial(n, k)**2, (k, 0, n)), n, Region([n], [n >= 0])))
legendre(n, 3)
"""

from collections.abc import Iterator
from functools import reduce
from itertools import product
from math import factorial as whole_factorial

from flint import fmpq
from sympy import (
    Dummy,
    Expr,
    Pow,
    RootSum,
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
from symlink.kernel.expressions.parts import parts_of, symbols_in
from symlink.kernel.expressions.polynomials import (
    Polynomial,
    Ratio,
    RationalFunctions,
    cancelled,
    coefficients,
    factored,
    indeterminates,
    irreducible_factors,
)
from symlink.kernel.failure import Unproved
from symlink.kernel.normal_form.orthogonal_polynomials import WEIGHTS
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import cases_of, substitute
from symlink.kernel.rules.comparison import has_series
from symlink.kernel.rules.finite_sums import written_out

_FEWEST_TERMS, _TERMS = 4, 6
_X, _ORDER = Dummy(), Dummy()
_SCALED = (chebyshevt, chebyshevu, legendre, hermite, hermite_prob, laguerre)
_WITH_ORDER = (assoc_laguerre, gegenbauer)

Fit = tuple[Ratio, type, tuple[Ratio, ...]]  # a scale, a family and its arguments


def classical_forms(formula: Expr, n: Symbol, region: Region) -> Iterator[Expr]:
    """Only for a formula that keeps a finite sum, or has powers of a sum with the root of a parameter."""
    general = cases_of(formula)[-1][0]
    bases = (p.base for p in parts_of(general, Pow) if n in symbols_in(p.exp))
    is_likely = parts_of(general, Sum) or any(map(_has_root_of_parameter, bases))
    if not is_likely or has_series(general) or parts_of(general, RootSum):
        return
    if (start := region.bounds(n)[0]) is None:
        return
    values: list[Expr] = []
    while len(values) < _TERMS:
        if (value := _term(general, n, start + len(values))) is None:
            return
        values.append(value)
        if len(values) == _FEWEST_TERMS and next(_guesses(values), None) is None:
            return
    for first, offset, weight, scale, family, arguments in _guesses(values):
        degree = n - start + offset
        yield factored(first) * factorial(degree) ** weight * scale**degree * family(degree, *arguments)
        return


def _has_root_of_parameter(base: Expr) -> bool:
    roots = (p for p in parts_of(base, Pow) if p.exp.is_Rational and p.exp.q == 2 and p.base.free_symbols)
    return not base.is_Pow and next(roots, None) is not None


def _term(formula: Expr, n: Symbol, point: Expr) -> Expr | None:
    """The value there, if it is rational in the parameters."""
    try:
        value = written_out(substitute(formula, {n: point}))
    except Unproved:
        return None
    if parts_of(value, binomial):
        value = value.replace(binomial, lambda *sides: binomial(*sides).expand(func=True))
    if value.has(Sum, S.NaN, S.ComplexInfinity):
        return None
    if not parts_of(formula, Sum):  # the roots of a parameter cancel only when multiplied out
        value = cancelled(cancelled(value.expand()).expand())
    return value if all(part.is_Symbol for part in indeterminates([value])) else None


def _guesses(values: list[Expr]) -> Iterator[tuple[Expr, int, int, Expr, type, tuple[Expr, ...]]]:
    """a(0), the degree of the first value, the power of n! in w, the scale, the family and its arguments."""
    families = _Families(values)
    field = families.field
    # A sequence may start at degree 1, or with a 0 before degree 0.
    starts = {0: values, 1: [S.One, *values]} if field.of(values[0]) else {-1: values[1:]}
    for (offset, known), weight in product(starts.items(), (0, 1, -1)):
        terms = [field.of(value) for value in known]
        if not (terms[0] and terms[1]):
            continue
        scaled = [t / (terms[0] * field.of(S(whole_factorial(c))) ** weight) for c, t in enumerate(terms)]
        fits = [
            (field.factored(scale), family, tuple(map(field.factored, arguments)))
            for scale, family, arguments in families.fits(*scaled[1:3])
            if not any(
                scale**c * families.value(family, c, arguments) - scaled[c] for c in range(3, len(scaled))
            )
        ]
        if fits:
            yield known[0], offset, weight, *min(fits, key=lambda fit: cost(fit[0]))


class _Families:
    """The polynomials in an unknown argument and order, over the field of some values."""

    def __init__(self, values: list[Expr]) -> None:
        self.field = RationalFunctions(*values, _X, _ORDER)
        self.one = self.field.of(S.One)
        self._known: dict[type, list[Polynomial]] = {}

    def polynomial(self, family: type, degree: int) -> Ratio:
        known = self._known.setdefault(family, [self.one.top])
        arguments = [self.field.of(each).top for each in (_ORDER, _X)[family in _SCALED :]]
        for n in range(len(known), degree + 1):
            last, before = WEIGHTS[family](fmpq(n), *arguments)
            if n == 1:
                known.append(last / 2 if family is chebyshevt else last)
            else:
                known.append(last * known[-1] - (1 if before is S.One else before) * known[-2])
        return Ratio(known[degree], self.one.top)

    def value(self, family: type, degree: int, arguments: tuple[Ratio, ...]) -> Ratio:
        value = self.polynomial(family, degree)
        for unknown, argument in zip((_X, _ORDER), reversed(arguments), strict=False):
            value = self._at(value, unknown, argument)
        return value

    def fits(self, first: Ratio, second: Ratio) -> Iterator[Fit]:
        """All that give these terms of degree 1 and 2."""
        for family in _SCALED:
            linear, quadratic = self.polynomial(family, 1), self.polynomial(family, 2)
            for x in self._roots(quadratic * first**2 - linear**2 * second, _X):
                if below := self._at(linear, _X, x):
                    yield first / below, family, (x,)
        for family in _WITH_ORDER:
            for x in self._roots(self.polynomial(family, 1) - first, _X):
                for order in self._roots(self._at(self.polynomial(family, 2), _X, x) - second, _ORDER):
                    if order:
                        yield self.one, family, (order, self._at(x, _ORDER, order))

    def _by_power(self, polynomial: Polynomial, unknown: Symbol) -> list[Ratio]:
        parts = coefficients(polynomial, self.field.generators.index(unknown))
        return [Ratio(part, self.one.top) for part in parts]

    def _at(self, value: Ratio, unknown: Symbol, point: Ratio) -> Ratio:
        if not value:
            return value
        top, bottom = (
            reduce(lambda high, low: high * point + low, reversed(self._by_power(side, unknown)))
            for side in (value.top, value.bottom)
        )
        return top / bottom

    def _roots(self, value: Ratio, unknown: Symbol) -> list[Ratio]:
        """The zeros that are rational in the parameters."""
        lines = (self._by_power(f, unknown) for f, _ in irreducible_factors(value.top)[1]) if value else ()
        return [-line[0] / line[1] for line in lines if len(line) == 2]
