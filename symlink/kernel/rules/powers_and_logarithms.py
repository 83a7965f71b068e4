"""Identities that show only after a logarithm, an exponential or a power is taken.

Powers are principal, so b^x b^y = b^(x + y) wherever both are defined, and b^x = exp(x log b) unless b is 0.
So two products of powers are equal if their logarithms are, and if each base that may be 0 has the same
total exponent in both. Two values that are not negative are equal if some power of them is. A real value is
0 if its exponential is 1. If 0 <= d <= a and b^2 = a^2 - d^2, then the square root of a + b is that of
(a + d)/2, with that of (a - d)/2 added or taken away, by the sign of b.
"""

from collections import defaultdict
from collections.abc import Iterator
from math import lcm

from sympy import Add, Dummy, Expr, Mul, Pow, Product, S, Sum, exp, expand, log, sqrt

from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import has_kind, parts_of, symbols_in
from symlink.kernel.expressions.poles import is_reciprocal_gamma
from symlink.kernel.expressions.polynomials import RationalFunctions, cancelled, factors_of, indeterminates
from symlink.kernel.expressions.substitution import replaced
from symlink.kernel.regions.bounds import is_real
from symlink.kernel.regions.region import Region

_MOST_POWER = 12


def sufficient_zeros(expression: Expr, region: Region) -> Iterator[list[Expr]]:
    """Lists of defined expressions. If all of one list are 0, then so is this defined expression."""
    if not symbols_in(expression):
        return
    if (plain := denested(expression, region)) != expression:
        yield [plain]
    has_powers = any(atom.is_Pow or isinstance(atom, exp) for atom in indeterminates([expression]))
    terms = Add.make_args(expression)
    if has_powers and len(terms) > 2:
        terms = Add.make_args(_numerator(expression))
    if has_powers and len(terms) == 2:
        left, right = terms[::-1] if terms[0].could_extract_minus_sign() else terms
        yield from _by_exponents(left, -right, region)
        yield from _by_radicands(left, -right, region)
    yield from _by_exponential(expression, region)


def denested(expression: Expr, region: Region) -> Expr:
    """With sums of square roots for the nested ones that allow it all over the region."""
    if has_kind(expression, Sum, Product):  # the region says nothing of a bound variable
        return expression
    nested = [p for p in parts_of(expression, Pow) if _is_square_root(p) and p.base.is_Add]
    roots = {power: _root_of_sum(power.base, region) for power in nested}
    return replaced(expression, {power: root ** (2 * power.exp) for power, root in roots.items() if root})


def _is_square_root(power: Expr) -> bool:
    return bool(power.exp.is_Rational and power.exp.q == 2)


def _root_of_sum(radicand: Expr, region: Region) -> Expr | None:
    inner = [term for term in radicand.args if any(map(_is_square_root, parts_of(term, Pow)))]
    if len(inner) != 1:
        return None
    a, b = radicand - inner[0], inner[0]
    scale, factors = factors_of(expand(a**2 - b**2))
    side = next((s for s in (1, -1) if region.nonnegative(s * b)), None)
    if side is None or not sqrt(scale).is_Rational or any(times % 2 for _, times in factors):
        return None
    root = sqrt(scale) * Mul(*(factor ** (times // 2) for factor, times in factors))
    d = next((d for d in (root, -root) if region.nonnegative(d) and region.nonnegative(a - d)), None)
    return None if d is None else (sqrt(expand(a + d)) + side * sqrt(expand(a - d))) / sqrt(2)


def _numerator(expression: Expr) -> Expr:
    """Multiplied out, if that brings in no factor. Otherwise the expression itself."""
    field = RationalFunctions(expression)
    ratio = field.of(expression)
    is_plain = ratio.bottom.is_constant() and not any(map(is_reciprocal_gamma, expression.atoms(Pow)))
    return field.expanded(ratio.top) if is_plain and len(ratio.top) == 2 else expression


def _by_exponents(left: Expr, right: Expr, region: Region) -> Iterator[list[Expr]]:
    exponents: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    for side, sign in ((left, 1), (right, -1)):
        for factor in Mul.make_args(side):
            is_power = isinstance(factor, Pow | exp) and not is_reciprocal_gamma(factor)
            base, exponent = factor.as_base_exp() if is_power else (factor, S.One)
            exponents[base] += sign * exponent
    if any(not atom.is_Symbol and atom.free_symbols for atom in indeterminates(exponents.values())):
        safe = [base for base in exponents if region.nonzero(base)]
        logarithm = Add(*(exponents.pop(base) * built(log, base) for base in safe))
        yield [*exponents.values(), logarithm]


def _by_radicands(left: Expr, right: Expr, region: Region) -> Iterator[list[Expr]]:
    factors = (factor for side in (left, right) for factor in Mul.make_args(side))
    roots = [f for f in factors if f.is_Pow and f.base.free_symbols and f.exp.is_Rational and f.exp.q > 1]
    if len(roots) == 2 and (left, right) in (tuple(roots), tuple(-root for root in roots)):
        if roots[0].exp == roots[1].exp:
            yield [roots[0].base - roots[1].base]
    elif roots and any(region.nonnegative(s * left) and region.nonnegative(s * right) for s in (1, -1)):
        power = lcm(*(root.exp.q for root in roots))
        if power <= _MOST_POWER:
            yield [left**power - right**power]


def _by_exponential(expression: Expr, region: Region) -> Iterator[list[Expr]]:
    atoms = indeterminates([expression])
    logarithms = [atom for atom in atoms if isinstance(atom, log) and atom.free_symbols]
    if not logarithms or not all(region.positive(each.args[0]) for each in logarithms):
        return
    if any(part.has(*logarithms) for atom in atoms for part in atom.args):
        return
    marks = {each: Dummy() for each in logarithms}
    marked = cancelled(expression.xreplace(marks))
    slopes = [cancelled(marked.diff(mark)) for mark in marks.values()]
    if any(slope.has(*marks.values()) for slope in slopes) or not region.nonzero(slopes[0]):
        return
    weights = [cancelled(slope / slopes[0]) for slope in slopes]
    rest = marked.xreplace(dict.fromkeys(marks.values(), S.Zero)) / slopes[0]
    if all(weight.is_Rational and max(abs(weight.p), weight.q) <= _MOST_POWER for weight in weights):
        scale = lcm(*(weight.q for weight in weights))
        powers = (each.args[0] ** (scale * w) for each, w in zip(logarithms, weights, strict=True))
        if is_real(rest, region):
            yield [Mul(*powers, built(exp, scale * rest)) - 1]
