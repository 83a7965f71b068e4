"""Sums over the roots of a polynomial, reduced modulo that polynomial."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sympy import Expr

from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.polynomials import Polynomial, Ratio, coefficients, indeterminates
from symlink.kernel.expressions.root_powers import ROOT
from symlink.kernel.normal_form.atoms import Atom
from symlink.kernel.normal_form.trees import Form, total
from symlink.kernel.regions.scopes import OverRoots

if TYPE_CHECKING:
    from symlink.kernel.normal_form.conversion import NormalForm

Monomial = tuple[tuple[Atom, int, int], ...]  # atoms, with the numerators and denominators of their powers


def over_roots(form: NormalForm, polynomial: Expr, term: Expr) -> Form:
    """Each sum of root^power, below the degree, times powers such as root^n is one atom."""
    forms = form.of(ROOT), form.of(polynomial), form.of(term)
    field = form.atoms.field()
    root, modulus, value = map(field.of, forms)
    position, one = root.top.degrees().index(1), root.bottom
    moving = [atom for atom in field.atoms if _varies_with_root(atom)]
    ((_, content),) = field.terms(value.bottom.term_content())
    below = {atom: content.get(atom, 0) for atom in moving}
    divisor = value.bottom / field.of(field.monomial(below)).top
    is_plain = all(part.is_Symbol for part in indeterminates([polynomial])) and below.keys().isdisjoint(
        field.atoms_in(divisor)
    )
    inverse = _inverse(Ratio(divisor, one), modulus, position) if is_plain else None
    if inverse is None:
        return form.opaque(OverRoots(polynomial, term))
    *lower, leading = coefficients(modulus.top, position)
    monic = [Ratio.reduced(coefficient, leading) for coefficient in lower]
    parts, sums = [], _power_sums(monic, one)
    plain = Ratio(0 * one, one)
    for power, coefficient in enumerate(_reduced(Ratio(value.top, one) * inverse, monic, position)):
        for carried, weight in _by_monomial(coefficient, below).items():
            if carried:
                atom = form.atoms.get((OverRoots, polynomial, power, *carried), opaque=True)
                parts.append(field.form(weight) * atom)
            else:
                plain += weight * sums[power]
    return total([field.form(plain), *parts])


def _by_monomial(value: Ratio, below: dict[Atom, int]) -> dict[Monomial, Ratio]:
    """The value over these powers of some atoms, as a weight for each monomial in those atoms."""
    groups: dict[Monomial, Polynomial] = {(): value.top}
    for atom, times in below.items():
        groups = {
            (*key, (atom, power - times, atom.degree)) if power != times else key: part
            for key, whole in groups.items()
            for power, part in enumerate(coefficients(whole, atom.position))
            if part
        }
    return {key: Ratio.reduced(part, value.bottom) for key, part in groups.items()}


def _varies_with_root(atom: Atom) -> bool:
    parts = atom.key if isinstance(atom.key, tuple) else (atom.key,)
    if parts[0] is OverRoots or atom.key == ROOT:
        return False
    return any(isinstance(part, Expr) and ROOT in symbols_in(part) for part in parts)


def _inverse(divisor: Ratio, modulus: Ratio, position: int) -> Ratio | None:
    """By Euclid's algorithm: each remainder is its cofactor times the divisor, modulo the modulus."""

    def degree(value: Ratio) -> int:
        return value.top.degrees()[position]

    def leading_term(value: Ratio) -> Ratio:
        power = value.top.context().gen(position) ** degree(value)
        return Ratio.reduced(coefficients(value.top, position)[-1] * power, value.bottom)

    one = divisor.bottom
    high, high_cofactor, low, low_cofactor = modulus, Ratio(0 * one, one), divisor, Ratio(one, one)
    while degree(low) > 0:
        while degree(high) >= degree(low):
            step = leading_term(high) / leading_term(low)
            high, high_cofactor = high - step * low, high_cofactor - step * low_cofactor
        high, high_cofactor, low, low_cofactor = low, low_cofactor, high, high_cofactor
    return low_cofactor / low if low else None


def _reduced(value: Ratio, monic: list[Ratio], position: int) -> list[Ratio]:
    """The coefficients of a polynomial in the root, less multiples of the monic one."""
    parts = [Ratio.reduced(part, value.bottom) for part in coefficients(value.top, position)]
    while len(parts) > len(monic):
        highest = parts.pop()
        for offset, coefficient in enumerate(monic, len(parts) - len(monic)):
            if highest and coefficient:
                parts[offset] -= highest * coefficient
    return parts


def _power_sums(monic: list[Ratio], one: Polynomial) -> list[Ratio]:
    """The sums of the powers 0, 1, ..., degree - 1 of the roots, by Newton's identities."""
    sums = [Ratio(len(monic) * one, one)]
    for power in range(1, len(monic)):
        earlier = [monic[-back] * sums[power - back] for back in range(1, power)]
        sums.append(-sum(earlier, monic[-power] * Ratio(power * one, one)))
    return sums
