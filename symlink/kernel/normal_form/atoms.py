"""Indeterminates that stand for irrational parts, and the exact test for zero.

Treating atoms as independent is always sound: an identity between polynomials holds whatever their
indeterminates stand for. Known relations, such as sqrt(2)^2 = 2, only let more zeros be recognised.
"""

from collections.abc import Callable, Hashable
from functools import cache
from math import lcm

from sympy import Add, Dummy, Expr, Mul, Rational, S, Symbol

from symlink.kernel.constants.decisions import is_algebraic_zero, is_nonzero
from symlink.kernel.expressions.polynomials import Polynomial, RationalFunctions, coefficients, rational
from symlink.kernel.failure import Unproved
from symlink.kernel.normal_form.trees import ZERO, Form, leaf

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
        power: Expr = S.One,
        number: Expr | None = None,
        opaque: bool = False,
    ) -> Form:
        """A rational power of the atom for a key.

        A relation may mention only older atoms. `number` is the atom's value, if that is algebraic.
        """
        if key not in self._symbols:
            atom = self._symbols[key] = _indeterminate(len(self._symbols))
            self.keys[atom] = key
            if relation:
                self._relations[atom] = relation
            if number is not None:
                self._algebraic[atom] = number
            if opaque:
                self.opaque.add(atom)
        return leaf(self._symbols[key], power)

    def leftover(self, form: Form) -> set[Symbol] | None:
        """None if the form is 0; otherwise the symbols and atoms in what is left of its numerator."""
        if form is ZERO:
            return None
        seen: set[Form] = set()
        roots: dict[Expr, int] = dict.fromkeys(self._relations, 1)
        for whole in (form, *(relation(leaf(atom), 1) for atom, relation in self._relations.items())):
            for each in whole.leaves(seen):
                if each.parts[0].is_Symbol:
                    roots[each.parts[0]] = lcm(roots.get(each.parts[0], 1), each.exponent.q)
        # Each indeterminate of the field is a q-th root of its atom, so that all powers are whole.
        field, known = RationalFunctions(*roots), {}  # type: ignore[var-annotated]

        def numerator(whole: Form) -> Polynomial:
            return whole.value(
                lambda base, power: field.of(base) ** int(power * roots.get(base, 1)), known
            ).top

        try:
            top = numerator(form)
            for atom, relation in reversed(self._relations.items()):
                position = field.generators.index(atom)
                if top.degrees()[position] > 0:
                    top = remainder(
                        top, numerator(relation(leaf(atom, Rational(1, roots[atom])), roots[atom])), position
                    )
        except ZeroDivisionError:
            raise Unproved("a denominator is zero", suspect=True) from None
        if top.is_zero():
            return None
        left = {symbol for symbol, degree in zip(field.generators, top.degrees(), strict=False) if degree > 0}
        values = {atom: n ** Rational(1, roots[atom]) for atom, n in self._algebraic.items() if atom in left}
        return None if len(values) > 1 and _vanishes_at(top, field, values) else left


@cache
def _indeterminate(number: int) -> Symbol:
    return Dummy(f"atom{number}")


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
    return not any(map(is_nonzero, totals)) and all(map(is_algebraic_zero, totals))
