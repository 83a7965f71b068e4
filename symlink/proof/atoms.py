"""Indeterminates that stand for irrational parts, and the exact test for zero.

Treating atoms as independent is always sound: an identity between polynomials holds whatever their
indeterminates stand for. Known relations, such as sqrt(2)^2 = 2, only let more zeros be recognised.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable
from math import lcm

from sympy import Add, Dummy, Expr, Mul, Pow, Rational, Symbol, minimal_polynomial
from sympy.polys.polyerrors import BasePolynomialError

from symlink.algebra.polynomials import Polynomial, RationalFunctions, coefficients, rational
from symlink.proof.failure import Unproved

Relation = Callable[[Expr, int], Expr]  # from the atom's q-th root, and q, to an expression that is 0


def remainder(polynomial: Polynomial, relation: Polynomial, position: int) -> Polynomial:
    """The remainder in one generator, times a power of the relation's leading coefficient."""
    *lower, leading = coefficients(relation, position)
    parts = coefficients(polynomial, position)
    while len(parts) > len(lower):
        top = parts.pop()
        if not top.is_zero():
            parts = parts if leading.is_one() else [part * leading for part in parts]
            for offset, coefficient in enumerate(lower, len(parts) - len(lower)):
                parts[offset] = parts[offset] - top * coefficient
    generator = polynomial.context().gen(position)
    return sum((part * generator**power for power, part in enumerate(parts)), 0 * generator)


class Atoms:
    def __init__(self) -> None:
        self._symbols: dict[Hashable, Symbol] = {}
        self._relations: dict[Symbol, Relation] = {}
        self._algebraic: dict[Symbol, Expr] = {}
        self.opaque: set[Symbol] = set()  # atoms that may obey relations unknown here
        self.keys: dict[Symbol, Hashable] = {}

    def get(
        self,
        key: Hashable,
        relation: Relation | None = None,
        *,
        number: Expr | None = None,
        opaque: bool = False,
    ) -> Symbol:
        """The atom for a key. A relation may mention only older atoms; `number` is an algebraic value."""
        if key not in self._symbols:
            # Positive only so that SymPy merges fractional powers of the atom.
            atom = self._symbols[key] = Dummy(positive=True)
            self.keys[atom] = key
            if relation:
                self._relations[atom] = relation
            if number is not None:
                self._algebraic[atom] = number
            if opaque:
                self.opaque.add(atom)
        return self._symbols[key]

    def leftover(self, form: Expr) -> set[Symbol] | None:
        """None if the form is 0; otherwise the symbols and atoms in what is left of its numerator."""
        if form == 0:
            return None
        roots = dict.fromkeys(self.keys, 1)
        everything = (form, *(relation(atom, 1) for atom, relation in self._relations.items()))
        for power in set().union(*(part.atoms(Pow) for part in everything)):
            if power.base in roots:
                roots[power.base] = lcm(roots[power.base], power.exp.q)
        # From here on, each atom stands for its own q-th root, so that all powers are whole.
        scaled = {atom: atom**q for atom, q in roots.items() if q > 1}
        root = Dummy()
        relations = {a: r(root, roots[a]).xreplace({**scaled, root: a}) for a, r in self._relations.items()}
        form = form.xreplace(scaled)
        field = RationalFunctions(form, *relations.values(), *relations)
        try:
            top = field.of(form).top
        except ZeroDivisionError:
            raise Unproved("a denominator is zero", suspect=True) from None
        for atom, relation in reversed(relations.items()):
            top = remainder(top, field.of(relation).top, field.generators.index(atom))
        left = {symbol for symbol, degree in zip(field.generators, top.degrees(), strict=False) if degree > 0}
        values = {atom: number ** Rational(1, roots[atom]) for atom, number in self._algebraic.items()}
        if top.is_zero() or (len(left & set(values)) > 1 and _vanishes_at(top, field, values)):
            return None
        return left


def _vanishes_at(polynomial: Polynomial, field: RationalFunctions, numbers: dict[Symbol, Expr]) -> bool:
    """Exact arithmetic with algebraic numbers, for relations such as those between nested radicals."""
    groups: dict[tuple[int, ...], list[Expr]] = {}
    for powers, coefficient in polynomial.terms():
        pairs = list(zip(field.generators, map(int, powers), strict=True))
        value = Mul(
            rational(coefficient), *(numbers[atom] ** power for atom, power in pairs if atom in numbers)
        )
        groups.setdefault(tuple(power for atom, power in pairs if atom not in numbers), []).append(value)
    totals = [Add(*terms) for terms in groups.values()]
    if any(total.evalf(15, maxn=60).is_comparable and total.evalf(15, maxn=60) != 0 for total in totals):
        return False  # a quick way out that can only refuse
    x = Dummy()
    try:
        return all(minimal_polynomial(total, x) == x for total in totals)
    except (BasePolynomialError, NotImplementedError):
        return False
