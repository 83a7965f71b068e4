"""Sums over the roots of a polynomial, reduced modulo that polynomial."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy
from sympy import Dummy, Expr, Mul, Poly, S
from sympy.polys.polyerrors import NotInvertible

from symlink.kernel.expressions.polynomials import (
    Polynomial,
    Ratio,
    RationalFunctions,
    cancelled,
    coefficients,
    rational,
)
from symlink.kernel.expressions.root_powers import ROOT
from symlink.kernel.normal_form.trees import Form, leaf, product, total
from symlink.kernel.regions.scopes import OverRoots

if TYPE_CHECKING:
    from symlink.kernel.normal_form.conversion import NormalForm


def over_roots(form: NormalForm, polynomial: Expr, term: Expr) -> Form:
    """Each sum of root^power, below the degree, times powers such as root^n is one atom."""
    names: dict[tuple[Expr, Expr], Expr] = {}

    def named(base: Expr, exponent: Expr) -> Expr:
        return base**exponent if exponent.is_Integer else names.setdefault((base, exponent), Dummy())

    value = form.of(term).value(named, {})
    field = RationalFunctions(value, polynomial, ROOT)
    ratio, modulus, position = field.of(value), field.of(polynomial).top, field.generators.index(ROOT)
    moving = {atom for atom, key in form.atoms.keys.items() if _mentions_root(key)}
    constant, factors = field.factors(Ratio(field.of(S.One).top, ratio.bottom))
    top, scale, below = field.expanded(ratio.top), leaf(constant), S.One
    try:
        if any(base in moving for base, _ in names) or not all(a.is_Symbol for a in field.generators):
            raise NotInvertible
        for factor, times in factors:
            if factor in moving:
                below *= factor**times
            elif factor.has(*moving, *names.values()):
                raise NotInvertible
            elif factor.has(ROOT):
                top *= sympy.invert(factor, polynomial, ROOT) ** -times
            else:
                top *= factor**times
    except NotInvertible:
        return form.opaque(OverRoots(polynomial, term))
    leaves = {name: leaf(*pair) for pair, name in names.items()}
    reduced, sums, parts = field.of(top), _power_sums(Poly(polynomial, ROOT)), []
    for power, coefficient in enumerate(_reduced(reduced, modulus, position)):
        for powers, number in coefficient.top.terms():
            pairs = [(g, int(p)) for g, p in zip(field.generators, powers, strict=True) if p]
            carried = below * Mul(*(g**p for g, p in pairs if g in moving))
            key = (OverRoots, polynomial, power, carried)
            root_sum = form.of(sums[power]) if carried == 1 else form.atoms.get(key, opaque=True)
            rest = product(leaves.get(g, leaf(g)) ** p for g, p in pairs if g not in moving)
            parts.append(rest * root_sum * rational(number) / form.of(field.expanded(coefficient.bottom)))
    return total(parts) * scale


def _reduced(value: Ratio, modulus: Polynomial, position: int) -> list[Ratio]:
    """The coefficients of a polynomial in the root, less multiples of the modulus."""
    *lower, leading = coefficients(modulus, position)
    parts = [Ratio.reduced(part, value.bottom) for part in coefficients(value.top, position)]
    while len(parts) > len(lower):
        highest = parts.pop()
        for offset, coefficient in enumerate(lower, len(parts) - len(lower)):
            parts[offset] -= highest * Ratio.reduced(coefficient, leading)
    return parts


def _mentions_root(key: object) -> bool:
    parts = key if isinstance(key, tuple) else (key,)
    return parts[0] is not OverRoots and any(isinstance(p, Expr) and ROOT in p.free_symbols for p in parts)


def _power_sums(polynomial: Poly) -> list[Expr]:
    """The sums of the powers 0, 1, ..., degree - 1 of the roots, by Newton's identities."""
    monic = polynomial.monic().all_coeffs()
    sums = [S(polynomial.degree())]
    for power in range(1, polynomial.degree()):
        sums.append(
            cancelled(-power * monic[power] - sum(monic[r] * sums[power - r] for r in range(1, power)))
        )
    return sums
