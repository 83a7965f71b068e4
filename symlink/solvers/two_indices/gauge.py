"""The hypergeometric term of two indices that has given ratios along two steps.

By the Ore-Sato theorem such a term is a rational function times powers and gamma functions of linear forms
p x + q y with whole p and q. So the factors of the ratios are sorted by their direction (p, q), and each
direction gives a product in one variable.
"""

from collections import defaultdict
from functools import lru_cache

from sympy import Dummy, Expr, Ge, Mul, S, rf

from symlink.forms.products import power_of, product_forms
from symlink.forms.rewriting.cost import cost
from symlink.kernel.expressions.arithmetic import minus, over, plus, raised, times
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import parts_of
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.expressions.polynomials import Ratio, RationalFunctions, cancelled, factors_of
from symlink.kernel.expressions.term_ratios import split_ratio
from symlink.kernel.expressions.terms import is_rational
from symlink.kernel.regions.region import Region
from symlink.solvers.two_indices.lattice import Lattice, Vector, at

_NOTATION = 20  # the cost of a rising factorial where a plain one would do
_X, _Y, _Z = Dummy("x"), Dummy("y"), Dummy("z")


def term_with_ratios(lattice: Lattice, ratios: tuple[Expr, Expr], region: Region) -> Expr | None:
    """h with h(origin) = 1 and h(p) / h(p - basis[r]) = ratios[r] at p; None if the ratios disagree."""
    across, up = (at(ratio, lattice.point(_X, _Y)) for ratio in ratios)
    if not all(is_rational(ratio, index) for ratio in (across, up) for index in (_X, _Y)):
        return None
    if cancelled(minus(times(across, _before(up, _X)), times(up, _before(across, _Y)))) != 0:
        return None
    polynomial = _rational_part(across)
    across, up = (
        times(across, over(_before(polynomial, _X), polynomial)),
        times(up, over(_before(polynomial, _Y), polynomial)),
    )
    start = at(polynomial, {_X: S.Zero, _Y: S.Zero})
    unit_ratios = _unit_ratios(across, up)
    if unit_ratios is None or start == 0 or not is_finite(start):
        return None
    x, y = lattice.coordinates
    counted = region.with_integers(_Z).given(built(Ge, _Z, S.Zero))
    # Powers are kept apart from the products, so that those of different directions can cancel.
    scales = [S.One, S.One]
    products = []
    for (p, q), ratio in unit_ratios.items():
        if not is_finite(at(ratio, {_Z: S.One})):
            return None
        scale = split_ratio(ratio, _Z)[0]
        scales = [scales[0] * scale**p, scales[1] * scale**q]
        forms = product_forms(at(over(ratio, scale), {_Z: plus(_Z, 1)}), _Z, S.Zero, counted)
        products.append([at(form, {_Z: plus(times(p, x), times(q, y))}) for form in forms])
    first, second = map(cancelled, scales)
    powers = power_of(first, plus(x, y)) if first == second else power_of(first, x) * power_of(second, y)
    plain = powers * at(polynomial, {_X: x, _Y: y}) / start
    terms = [times(plain, *(forms[choice] for forms in products)) for choice in (0, -1)]
    return min(
        terms, key=lambda term: cost(term) + _NOTATION * any(f.args[0].is_Integer for f in parts_of(term, rf))
    )


def _before(expression: Expr, index: Dummy) -> Expr:
    return at(expression, {index: minus(index, 1)})


@lru_cache(maxsize=256)
def _direction(factor: Expr) -> Vector | None:
    """Coprime (p, q) such that the factor depends on p x + q y alone, and grows the way x or y does."""
    if not factor.has(_X):
        return 0, 1
    field = RationalFunctions(factor, _X, _Y)
    top = field.of(factor).top
    rise, run = (top.derivative(field.generators.index(index)) for index in (_Y, _X))
    slope = field.expression(Ratio.reduced(rise, run))
    return (slope.q, slope.p) if slope.is_Rational else None


def _rational_part(across: Expr) -> Expr:
    """The factors with no direction, each of which meets its own shift in the ratio."""
    powers = {factor: power for factor, power in factors_of(across)[1] if _direction(factor) is None}
    shifts = {factor: _before(factor, _X) for factor in powers}
    leading = (f for f in powers if any(cancelled(shifts[f] / other).is_Rational for other in powers))
    return Mul(*(factor ** powers[factor] for factor in leading))


def _unit_ratios(across: Expr, up: Expr) -> dict[Vector, Expr] | None:
    """For each direction, the ratio in z = p x + q y of its factor of the term."""
    found: dict[Vector, Expr] = defaultdict(lambda: S.One)
    for axis, ratio in enumerate((across, up)):
        for factor, power in factors_of(ratio)[1]:
            direction = _direction(factor) if factor.has(_X, _Y) else (0, 0)
            if direction is None or min(map(abs, direction)) > 1:
                return None
            p, q = direction
            if axis == 0 and p == 1:
                found[p, q] = times(found[p, q], raised(at(factor, {_X: _Z, _Y: S.Zero}), power))
            elif axis == 1 and p != 1 and q != 0:
                backwards = {_X: S.Zero, _Y: _Z if q == 1 else 1 - _Z}
                found[p, q] = times(found[p, q], raised(at(factor, backwards), power * q))
    # What the directions leave of each ratio is a constant, whose power joins the direction of its axis.
    constants = [cancelled(over(r, _ratio_along(found, axis))) for axis, r in enumerate((across, up))]
    if any(constant.has(_X, _Y) for constant in constants):
        return None
    found[1, 0] *= constants[0]
    found[0, 1] *= constants[1]
    return found


def _ratio_along(unit_ratios: dict[Vector, Expr], axis: int) -> Expr:
    total = S.One
    for direction, ratio in unit_ratios.items():
        form, length = plus(*map(times, direction, (_X, _Y))), direction[axis]
        factors = [at(ratio, {_Z: minus(form, back)}) for back in range(min(length, 0), max(length, 0))]
        total = (times if length > 0 else over)(total, times(*factors))
    return total
