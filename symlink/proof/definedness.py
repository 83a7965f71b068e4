"""Proof that an expression has a finite value, on plain substitution, at every point of a region."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import sympy
from sympy import Basic, Expr, Gt, Mod, Ne, Not, Or, Product, S, Sum, Symbol
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symlink.algebra.inequalities import linear_form
from symlink.algebra.polynomials import cancelled, factored, split_terms
from symlink.algebra.region import Region
from symlink.algebra.scopes import ROOT, OverRoots, Range, occurrences
from symlink.algebra.signs import doubtful_factors, is_real
from symlink.proof.cases import lowest_point, slices
from symlink.proof.failure import Unproved
from symlink.proof.generic import almost_never_whole, almost_never_zero


class Nonzero(NamedTuple):
    value: Expr


class NoPole(NamedTuple):
    """The value is none of 0, -1, -2, ..."""

    value: Expr


class Known(NamedTuple):
    holds: bool


Need = Nonzero | NoPole | Known
Meaning = Callable[[Basic, Region], Basic]  # puts proved values in place of sequences and infinite sums


def _as_written(part: Basic, region: Region) -> Basic:
    return part


_ALWAYS_FINITE = (
    *(
        sympy.Add,
        sympy.Mul,
        sympy.Tuple,
        Relational,
        sympy.And,
        Or,
        Not,
        sympy.Piecewise,
        sympy.KroneckerDelta,
    ),
    *(
        sympy.exp,
        sympy.sin,
        sympy.cos,
        sympy.sinh,
        sympy.cosh,
        sympy.asin,
        sympy.acos,
        sympy.asinh,
        sympy.acosh,
    ),
    *(
        sympy.erf,
        sympy.erfc,
        sympy.erfi,
        sympy.Abs,
        sympy.sign,
        sympy.floor,
        sympy.ceiling,
        sympy.Min,
        sympy.Max,
    ),
    *(sympy.Si, sympy.Shi, AppliedUndef),
)


def _power(region: Region, base: Expr, exponent: Expr) -> list[Need]:
    harmless = region.positive(exponent) or (region.is_integer(exponent) and region.nonnegative(exponent))
    return [] if harmless else [Nonzero(base)]


def _rising(region: Region, start: Expr, length: Expr) -> list[Need]:
    if region.is_integer(length) and region.nonnegative(length):
        return []
    return [NoPole(start + length)] + ([] if region.is_integer(length) else [NoPole(start)])


def _hypergeometric(region: Region, upper: Any, lower: Any, argument: Expr) -> list[Need]:
    inside = region.positive(1 - argument)
    on_circle = region.nonnegative(1 - argument) and region.positive(sum(lower) - sum(upper))
    converges = len(upper) <= len(lower) or (len(upper) == len(lower) + 1 and (inside or on_circle))
    return [Known(converges), *map(NoPole, lower)]


def _lerch(region: Region, z: Expr, s: Expr, a: Expr) -> list[Need]:
    return [NoPole(a)] + ([] if region.positive(s - 1) else [Nonzero(1 - z)])


def _bessel(region: Region, order: Expr, z: Expr) -> list[Need]:
    return [] if region.is_integer(order) or region.positive(order) else [Nonzero(z)]


def _counting(region: Region, n: Expr) -> list[Need]:
    return [Known(region.is_integer(n) and region.nonnegative(n))]


_NEEDS: dict[type, Callable[..., list[Need]]] = {
    sympy.Pow: _power,
    sympy.log: lambda _, x: [Nonzero(x)],
    sympy.Ei: lambda _, x: [Nonzero(x)],
    Mod: lambda _, x, modulus: [Nonzero(modulus)],
    sympy.tan: lambda _, x: [Nonzero(sympy.cos(x))],
    sympy.cot: lambda _, x: [Nonzero(sympy.sin(x))],
    sympy.tanh: lambda _, x: [Nonzero(sympy.cosh(x))],
    sympy.coth: lambda _, x: [Nonzero(sympy.sinh(x))],
    sympy.atan: lambda _, x: [Nonzero(1 + x**2)],
    sympy.atanh: lambda _, x: [Nonzero(1 - x**2)],
    sympy.gamma: lambda _, z: [NoPole(z)],
    sympy.factorial: lambda _, n: [NoPole(n + 1)],
    sympy.factorial2: lambda region, n: _counting(region, n + 1),
    sympy.subfactorial: _counting,
    sympy.catalan: _counting,
    sympy.fibonacci: lambda region, n, *x: [Known(region.is_integer(n) and not x)],
    sympy.lucas: lambda region, n: [Known(region.is_integer(n))],
    sympy.beta: lambda _, x, y: [NoPole(x), NoPole(y), NoPole(x + y)],
    sympy.binomial: lambda region, top, low: [] if region.is_integer(low) else [NoPole(top + 1)],
    sympy.rf: _rising,
    sympy.ff: lambda region, x, n: _rising(region, x - n + 1, n),
    sympy.harmonic: lambda region, n, s=S.One: [NoPole(n + 1)] if s.is_Integer else _counting(region, n),
    sympy.polygamma: lambda region, order, z: [*_counting(region, order), NoPole(z)],
    sympy.zeta: lambda _, s, a=S.One: [Nonzero(s - 1), NoPole(a)],
    sympy.polylog: lambda region, s, z: _lerch(region, z, s, S.One),
    sympy.lerchphi: _lerch,
    sympy.lowergamma: lambda region, s, x: [NoPole(s), *_power(region, x, s)],
    sympy.uppergamma: lambda region, s, x: [] if region.positive(s) else [Nonzero(x)],
    sympy.besselj: _bessel,
    sympy.besseli: _bessel,
    sympy.bessely: lambda _, order, z: [Nonzero(z)],
    sympy.besselk: lambda _, order, z: [Nonzero(z)],
    sympy.hyper: _hypergeometric,
}


def _needs(part: Basic, region: Region, meaning: Meaning) -> list[Need]:
    if part.is_Atom or isinstance(part, sympy.CRootOf):
        return [
            Known(
                part not in (S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity) and not part.is_Float
            )
        ]
    if isinstance(part, Relational) and part.rel_op not in ("==", "!="):
        return [Known(is_real(meaning(part.lhs - part.rhs, region), region))]
    if isinstance(part, Sum | Product):
        span = Range.of(part)
        if span.is_infinite:
            return [Known(not meaning(part, region).has(S.Infinity, S.NegativeInfinity))]
        whole = region.is_integer(span.lower) and region.is_integer(span.upper)
        return [Known(whole and region.nonnegative(span.upper - span.lower + 1))]
    if isinstance(part, OverRoots):
        return [Nonzero(sympy.Poly(part.args[0], ROOT).LC())]
    if type(part) in _NEEDS:
        return _NEEDS[type(part)](region, *(meaning(argument, region) for argument in part.args))
    return [Known(isinstance(part, _ALWAYS_FINITE))]


def _all_needs(expression: Expr, region: Region, meaning: Meaning) -> Iterator[tuple[Basic, Need, Region]]:
    reciprocal = None  # 1/gamma is finite everywhere, and its base is the part that comes next
    roots = None
    for part, around in occurrences(expression, region):
        if part is reciprocal:
            reciprocal = None
        elif (
            part.is_Pow
            and part.exp.is_Integer
            and part.exp < 0
            and type(part.base) in (sympy.gamma, sympy.factorial)
        ):
            reciprocal = part.base
        else:
            roots = part.args[0] if isinstance(part, OverRoots) else roots
            for need in _needs(part, around, meaning):
                if isinstance(need, Nonzero) and ROOT in need.value.free_symbols:
                    need = _at_every_root(need.value, roots)
                yield part, need, around


def _at_every_root(value: Expr, polynomial: Expr) -> Need:
    if not value.is_polynomial(ROOT):
        return Known(False)
    return Nonzero(sympy.resultant(polynomial, value, ROOT))


def _never_hits(shift: Expr, whole: Expr, region: Region, *, below: bool) -> Boolean:
    """A condition on `shift` under which `shift + whole` is not 0, nor with `below` a negative integer."""
    low, high = region.bounds(whole)
    cases = [Gt(factored(shift), -low)] if low is not None else []
    cases += [Gt(-high, factored(shift))] if high is not None and not below else []
    return Or(*cases, Ne(Mod(factored(shift), 1), 0))


def _conditions(need: Need, region: Region, running: frozenset[Symbol]) -> list[Boolean] | None:
    """Conditions on the parameters that meet a need; None if it cannot be met in that way."""
    if isinstance(need, Known):
        return [] if need.holds else None
    if isinstance(need, NoPole):
        terms = split_terms(need.value)
        whole = sympy.Add(*(term for term in terms if region.is_integer(term)))
        shift = sympy.Add(*terms) - whole
        if region.positive(need.value) or (shift.is_number and almost_never_whole(shift, region)):
            return []
        if shift.free_symbols & running or shift.free_symbols <= region.integers:
            return None
        return [_never_hits(shift, whole, region, below=True)]
    found: list[Boolean] = []
    for factor in doubtful_factors(need.value, region):
        moving = sorted(factor.free_symbols & running, key=str)
        if factor.free_symbols <= region.integers:
            return None
        if not moving:
            found.append(Ne(factor, 0, evaluate=False))
            continue
        slope = cancelled(factor.diff(moving[0]))
        if slope.free_symbols & running or slope == 0:
            return None
        whole, shift = sympy.Add(*split_terms(factor / slope)).as_independent(*moving, as_Add=True)[::-1]
        if not (linear_form(whole) and region.is_integer(whole)):
            return None
        divisors = _conditions(Nonzero(slope), region, running)
        if divisors is None:
            return None
        found += [*divisors, _never_hits(shift, whole, region, below=False)]
    return found


def _meet(part: Basic, need: Need, region: Region, parameters: frozenset[Symbol]) -> list[Boolean]:
    if region.is_empty():
        return []
    found = _conditions(need, region, region.integers - parameters)
    if found is not None and not any(region.implies(Not(condition)) for condition in found):
        return [condition for condition in found if not region.implies(condition)]
    layers = None if isinstance(need, Known) else slices(region)
    if layers is not None:
        return [condition for layer in layers for condition in _meet(part, need, layer.region, parameters)]
    places = [] if isinstance(need, Known) else _zeros(need, region)
    raise Unproved(f"{part} may be undefined", near=tuple(map(lowest_point, places)), suspect=bool(places))


def _zeros(need: Nonzero | NoPole, region: Region) -> list[Region]:
    """Pieces of the region where a need plainly fails."""
    if isinstance(need, NoPole):
        tests = [need.value <= 0] if linear_form(need.value) and region.is_integer(need.value) else []
    else:
        tests = [sympy.Eq(f, 0) for f in doubtful_factors(need.value, region) if linear_form(f)]
    return [piece for test in tests for piece in region.where(test)]


def conditions_for(
    expression: Expr, region: Region, parameters: frozenset[Symbol], meaning: Meaning | None = None
) -> list[Boolean]:
    """Conditions on real parameters under which the expression is defined all over the region.

    They may mention the integers among `parameters`, but no other integer. `meaning` is applied to each
    argument by itself, since applying it to the whole could cancel a 0/0 unseen.
    """
    needs = dict.fromkeys(_all_needs(expression, region, meaning or _as_written))
    return [condition for part, need, around in needs for condition in _meet(part, need, around, parameters)]


def require_defined(expression: Expr, region: Region) -> None:
    missing = conditions_for(expression, region, frozenset())
    if missing:
        raise Unproved(f"{expression} is defined only if {missing[0]}")


def require_almost_defined(expression: Expr, region: Region) -> None:
    """At each integer point, the expression is defined for almost all values of the real parameters."""
    for part, need, around in _all_needs(expression, region, _as_written):
        excuse = {Nonzero: almost_never_zero, NoPole: almost_never_whole}.get(type(need))
        if not (excuse and excuse(need[0], around)) and _meet(part, need, around, frozenset()):
            raise Unproved(f"{part} may be undefined")
