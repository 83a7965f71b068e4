"""Forms worked out as products of powers of polynomials.

A sum takes out the factors that its terms share, above and below the line, and multiplies out only the rest.
No gcd is taken: in several variables that costs far more than a factor that is left uncancelled.
"""

from collections.abc import Hashable

from flint import fmpq

from symlink.kernel.expressions.nodes import Number
from symlink.kernel.expressions.polynomials import (
    Polynomial,
    Ratio,
    bounded_power,
    bounded_product,
    generators_for,
)
from symlink.kernel.normal_form.trees import Form

Powers = dict[Hashable, int]  # of monic polynomials, by their names

_MOST_TERMS_TO_MATCH = 40  # of a polynomial that is known by its text when it comes again


class Products:
    """The values of forms in so many atoms. Each is a number times powers, and is 0 only if the number is."""

    def __init__(self, atoms: int) -> None:
        self._one, *self._generators = generators_for(atoms)
        self._polynomials: dict[Hashable, Polynomial] = dict(enumerate(self._generators))
        self._known: dict[Form, tuple[Number, Powers]] = {}

    def is_zero(self, form: Form) -> bool:
        return not self._of(form)[0]

    def ratio(self, form: Form) -> Ratio:
        number, powers = self._of(form)
        above, below = ([(n, side * p) for n, p in powers.items() if side * p > 0] for side in (1, -1))
        top = self._times(self._one * number, above)
        return Ratio.reduced(top, self._times(self._one, below)) if below else Ratio(top, self._one)

    def _of(self, form: Form) -> tuple[Number, Powers]:
        if (value := self._known.get(form)) is None:
            value = self._known[form] = self._worked_out(form)
        return value

    def _worked_out(self, form: Form) -> tuple[Number, Powers]:
        if form.kind == "number":
            return form.parts[0], {}
        if form.kind == "root":
            atom, root = form.parts
            return 1, {atom.position: atom.degree // root}
        if form.kind == "sum":
            return self._named(*self._sum([*map(self._of, form.parts)]))
        if form.kind == "power":  # a negative one of 0 raises ZeroDivisionError
            (number, powers), exponent = self._of(form.parts[0]), form.parts[1]
            number = 1 if number == 1 else fmpq(number) ** exponent
            return number, {name: power * exponent for name, power in powers.items()}
        number, powers = 1, {}
        for scale, inner in map(self._of, form.parts):
            number *= scale
            for name in inner:
                powers[name] = powers.get(name, 0) + inner[name]
        return number, powers if number else {}

    def _sum(self, terms: list[tuple[Number, Powers]]) -> tuple[Polynomial, Powers]:
        """By halves, so that each term meets few factors that it lacks."""
        if len(terms) == 1:
            number, powers = terms[0]
            return self._one if number == 1 else self._one * number, powers
        left, mine = self._sum(terms[: len(terms) // 2])
        right, theirs = self._sum(terms[len(terms) // 2 :])
        if left.is_zero() or right.is_zero():
            return (left, mine) if left else (right, theirs)
        shared, more, fewer = {}, [], []
        for name in mine | theirs:
            own, other = mine.get(name, 0), theirs.get(name, 0)
            if own > other:
                more.append((name, own - other))
            elif own < other:
                fewer.append((name, other - own))
            if least := min(own, other):
                shared[name] = least
        return self._times(left, more) + self._times(right, fewer), shared

    def _times(self, polynomial: Polynomial, powers: list[tuple[Hashable, int]]) -> Polynomial:
        for name, power in powers:
            factor = self._polynomials[name]
            polynomial = bounded_product(polynomial, factor if power == 1 else bounded_power(factor, power))
        return polynomial

    def _named(self, polynomial: Polynomial, powers: Powers) -> tuple[Number, Powers]:
        if polynomial.is_zero():
            return 0, {}
        leading = polynomial.leading_coefficient()
        if polynomial.is_constant():
            return leading, powers
        monic = polynomial if leading == 1 else polynomial / leading
        name = str(monic) if len(monic) <= _MOST_TERMS_TO_MATCH else object()
        self._polynomials[name] = monic
        return leading, powers | {name: powers.get(name, 0) + 1}
