"""Indeterminates that stand for irrational parts, and the exact test for zero.

Treating atoms as independent is always sound: an identity between polynomials holds whatever their
indeterminates stand for. Known relations, such as sqrt(2)^2 = 2, only let more zeros be recognised.
"""

from collections.abc import Callable, Hashable
from math import lcm
from typing import Any

from sympy import Add, Expr, Mul, Rational

from symlink.kernel.constants.decisions import is_algebraic_zero, is_nonzero
from symlink.kernel.expressions.arithmetic import rational
from symlink.kernel.expressions.nodes import Number
from symlink.kernel.expressions.polynomials import Polynomial, Ratio, coefficients
from symlink.kernel.failure import Unproved
from symlink.kernel.normal_form.products import Products
from symlink.kernel.normal_form.trees import ZERO, Form, product, total

Relation = Callable[[Form, int], Form]  # from the atom's q-th root, and q, to a form that is 0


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


class Atom:
    """A symbol or an irrational part. Its indeterminate is its root of this `degree`, so powers are whole."""

    __slots__ = ("degree", "is_opaque", "key", "number", "position", "relation")

    def __init__(
        self, key: Any, position: int, relation: Relation | None, number: Expr | None, is_opaque: bool
    ) -> None:
        self.key, self.position, self.relation, self.number = key, position, relation, number
        self.is_opaque = is_opaque  # it may obey relations that are unknown here
        self.degree = 1

    @property
    def indeterminate(self) -> Form:
        return Form("root", self, self.degree)


class Atoms:
    def __init__(self) -> None:
        self._atoms: dict[Hashable, Atom] = {}

    def get(
        self,
        key: Hashable,
        relation: Relation | None = None,
        *,
        root: int = 1,
        number: Expr | None = None,
        opaque: bool = False,
    ) -> Form:
        """The atom for a key, or a root of it.

        A relation may mention only older atoms. `number` is the atom's value, if that is algebraic.
        """
        atom = self._atoms.setdefault(key, Atom(key, len(self._atoms), relation, number, opaque))
        if root > 1:
            atom.degree = lcm(atom.degree, root)
        return Form("root", atom, root)

    def field(self) -> "Field":
        return Field([*self._atoms.values()])

    def leftover(self, form: Form) -> list[Atom] | None:
        """None if the form is 0; otherwise the atoms in what is left of its numerator."""
        if form is ZERO or (field := self.field()).is_zero(form):
            return None
        top = field.of(form).top
        for atom in reversed(field.atoms):
            if atom.relation and top.degrees()[atom.position] > 0:
                top = remainder(
                    top, field.of(atom.relation(atom.indeterminate, atom.degree)).top, atom.position
                )
        if top.is_zero():
            return None
        left = field.atoms_in(top)
        numbers = [atom for atom in left if atom.number is not None]
        return None if len(numbers) > 1 and _vanishes_at(top, numbers) else left


class Field:
    """The rational functions of some atoms, with no relation between them."""

    def __init__(self, atoms: list[Atom]) -> None:
        self.atoms = atoms
        self._values = Products(len(atoms))

    def is_zero(self, form: Form) -> bool:
        try:
            return self._values.is_zero(form)
        except ZeroDivisionError:
            raise Unproved("a denominator is zero", suspect=True) from None

    def of(self, form: Form) -> Ratio:
        return self._values.ratio(ZERO if self.is_zero(form) else form)

    def atoms_in(self, polynomial: Polynomial) -> list[Atom]:
        return [atom for atom, degree in zip(self.atoms, polynomial.degrees(), strict=False) if degree > 0]

    def monomial(self, powers: dict[Atom, int]) -> Form:
        return product([atom.indeterminate**power for atom, power in powers.items()])

    def terms(self, polynomial: Polynomial) -> list[tuple[Number, dict[Atom, int]]]:
        """The coefficient of each term, and the powers in it."""
        return [
            (number, {atom: int(p) for atom, p in zip(self.atoms, powers, strict=False) if p})
            for powers, number in zip(polynomial.monoms(), polynomial.coeffs(), strict=True)
        ]

    def form(self, ratio: Ratio) -> Form:
        top, bottom = (
            total([self.monomial(powers) * number for number, powers in self.terms(part)])
            for part in (ratio.top, ratio.bottom)
        )
        return top / bottom


def _vanishes_at(polynomial: Polynomial, numbers: list[Atom]) -> bool:
    """Exact arithmetic with algebraic numbers, for relations such as those between nested radicals."""
    values = {atom.position: atom.number ** Rational(1, atom.degree) for atom in numbers}
    groups: dict[tuple[int, ...], list[Expr]] = {}
    for powers, coefficient in polynomial.terms():
        value = Mul(rational(coefficient), *(root ** int(powers[place]) for place, root in values.items()))
        others = tuple(power for place, power in enumerate(powers) if place not in values)
        groups.setdefault(others, []).append(value)
    totals = [Add(*terms) for terms in groups.values()]
    return not any(map(is_nonzero, totals)) and all(map(is_algebraic_zero, totals))
