"""Sums over the roots of a polynomial, reduced modulo that polynomial."""

from __future__ import annotations

from typing import TYPE_CHECKING

import sympy
from sympy import Add, Expr, Mul, Poly, S
from sympy.polys.polyerrors import NotInvertible

from symlink.algebra.polynomials import cancelled, factored
from symlink.algebra.root_powers import ROOT
from symlink.algebra.scopes import OverRoots

if TYPE_CHECKING:
    from symlink.proof.normal_form import NormalForm


def over_roots(form: NormalForm, polynomial: Expr, term: Expr) -> Expr:
    """Each sum of root^power, below the degree, times powers such as root^n is one atom."""
    modulus, value = Poly(polynomial, ROOT), form.of(term)
    moving = [atom for atom in form.atoms.keys if value.has(atom) and _mentions_root(form.atoms.keys[atom])]
    top, bottom = cancelled(value).as_numer_denom()
    rest, below = (
        factored(bottom).as_independent(*moving, as_Add=False) if moving else (factored(bottom), S.One)
    )
    outside, inside = rest.as_independent(ROOT, as_Add=False)
    try:
        if below.has(ROOT, Add) or not (top.is_polynomial(*moving, ROOT) and inside.is_polynomial(ROOT)):
            raise NotInvertible
        reduced = sympy.rem(cancelled(top * sympy.invert(inside, polynomial, ROOT)), polynomial, ROOT)
    except NotInvertible:
        return form.opaque(OverRoots(polynomial, term))
    power_sums, total = _power_sums(modulus), []
    for (power, *others), coefficient in Poly(reduced, ROOT, *moving).terms():
        carried = Mul(*(atom**times for atom, times in zip(moving, others, strict=True))) / below
        key = (OverRoots, modulus.monic(), power, carried)
        total.append(
            coefficient * (form.of(power_sums[power]) if carried == 1 else form.atoms.get(key, opaque=True))
        )
    return Add(*total) / outside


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
