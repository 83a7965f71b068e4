"""The sign of a rational function, all over a region.

A polynomial is factored, and each factor is expanded about a bound of one variable: if x >= L and p(L + t)
has no negative coefficient, then p >= 0. Functions of known sign, such as exp(x), count as further variables.
"""

from __future__ import annotations

from math import lcm
from typing import TYPE_CHECKING

from flint import fmpq
from sympy import Expr, Poly, Rational, Symbol

from symlink.kernel.expressions.arithmetic import rational
from symlink.kernel.expressions.linear import whole_form
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.polynomials import (
    Polynomial,
    RationalFunctions,
    coefficients,
    irreducible_factors,
)
from symlink.kernel.regions import inequalities
from symlink.kernel.regions.bounds import bounds_of
from symlink.kernel.regions.inequalities import Row, Rows, Variable, row, system

if TYPE_CHECKING:
    from symlink.kernel.regions.region import Region

_MOST_EXPANSIONS = 300  # the search for a bound to expand about is exponential where it fails


class _Expansion:
    """The search for a proof that a polynomial in `variables` is not negative."""

    def __init__(self, variables: list[Variable]) -> None:
        self.variables = variables
        self.tries = 0

    def holds(self, polynomial: Polynomial, rows: Rows, strict: bool) -> bool:
        if polynomial.total_degree() <= 1:
            return inequalities.is_impossible(rows, self._row(-polynomial, not strict))
        constant, factors = irreducible_factors(polynomial)
        sign = 1 if constant > 0 else -1
        for factor, times in factors:
            if times % 2 or strict:
                side = next((s for s in (1, -1) if self._irreducible(s * factor, rows, strict)), None)
                if side is None:
                    return len(factors) > 1 and self._irreducible(polynomial, rows, strict)
                sign *= side**times
        return sign > 0

    def _row(self, linear: Polynomial, strict: bool) -> Row:
        scale = lcm(*[int(c.q) for c in linear.coeffs()])
        terms = [(powers, int(c * scale)) for powers, c in zip(linear.monoms(), linear.coeffs(), strict=True)]
        slopes = {self.variables[powers.index(1)]: c for powers, c in terms if 1 in powers}
        return row(slopes, sum([c for powers, c in terms if 1 not in powers]), strict)

    def _irreducible(self, polynomial: Polynomial, rows: Rows, strict: bool) -> bool:
        if polynomial.total_degree() <= 1:
            return self.holds(polynomial, rows, strict)
        used = [position for position, degree in enumerate(polynomial.degrees()) if degree > 0]
        if any(self._about_bounds(polynomial, position, rows, strict) for position in used):
            return True
        return len(used) == 1 and self._has_no_root(polynomial, used[0], rows)

    def _has_no_root(self, polynomial: Polynomial, position: int, rows: Rows) -> bool:
        """Positive at one point of the variable's range, and with no root in it, by Sturm's theorem."""
        ends = inequalities.extent(rows, ((self.variables[position], 1),))
        low, high = (None if end is None else rational(end) for end in ends)
        parts = [Rational(str(part)) for part in coefficients(polynomial, position)]
        single = Poly(parts[::-1], Symbol("x"))
        inside = next((end for end in (low, high) if end is not None), 0)
        return bool(single.eval(inside) > 0) and single.count_roots(low, high) == 0

    def _about_bounds(self, polynomial: Polynomial, position: int, rows: Rows, strict: bool) -> bool:
        variable, context = self.variables[position], polynomial.context()
        ends: dict[bool, list[tuple[Polynomial, bool]]] = {True: [], False: []}
        for pairs, constant, is_open in sorted(rows):
            slopes = dict(pairs)
            own = slopes.pop(variable, 0)
            if own:
                rest = sum(slope * context.gen(self.variables.index(v)) for v, slope in slopes.items())
                ends[own > 0].append(((context.constant(constant) + rest) * fmpq(-1, own), is_open))
        t, one, parts = context.gen(position), context.constant(1), coefficients(polynomial, position)
        # Each choice maps t >= 0 onto the range, as x = top/bottom, and says which ends are left out.
        choices = [(low + t, one, is_open, True) for low, is_open in ends[True]]
        choices += [(high - t, one, is_open, True) for high, is_open in ends[False]]
        choices += [(low + high * t, one + t, a, b) for low, a in ends[True] for high, b in ends[False]]
        if not choices and all(part.is_zero() for part in parts[1::2]):
            choices = [(t, one, False, True)]
        remaining, degree = inequalities.eliminate(rows, variable), len(parts) - 1
        for top, bottom, start_open, end_open in choices:
            self.tries += 1
            if self.tries > _MOST_EXPANSIONS:
                return False
            moved = sum(part * top**power * bottom ** (degree - power) for power, part in enumerate(parts))
            series = [*coefficients(moved, position), *[0 * one] * (degree + 1)][: degree + 1]
            if not all(self.holds(part, remaining, False) for part in series):
                continue
            closed = [
                part for part, is_open in ((series[0], start_open), (series[-1], end_open)) if not is_open
            ]
            test = all if closed else any
            if not strict or test(self.holds(part, remaining, True) for part in closed or series):
                return True
        return False


def has_sign_by_expansion(expression: Expr, region: Region, strict: bool) -> bool:
    parts = (expression, *region.relations())
    field = RationalFunctions(expression, *frozenset().union(*map(symbols_in, parts)))
    ratio, rows, variables = field.of(expression), list(region.rows), []
    for position, atom in enumerate(field.generators):
        variable = region.variable(atom) if atom.is_Symbol else (False, region.is_integer(atom), "", position)
        variables.append(variable)
        bounds = [] if atom.is_Symbol else bounds_of(atom, region)
        if bounds is None:
            return False
        for side, end, is_strict in bounds:
            if form := whole_form(end):
                slopes = {region.variable(symbol): -side * slope for symbol, slope in form.slopes.items()}
                rows.append(row({variable: side * form.scale, **slopes}, -side * form.constant, is_strict))
    return _Expansion(variables).holds(ratio.top * ratio.bottom, system(rows), strict)
