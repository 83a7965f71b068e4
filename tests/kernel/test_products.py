"""A form that is worked out with its factors kept apart has the value that SymPy gives it."""

import random

import pytest
from sympy import Integer, Rational, cancel, symbols

from symlink.kernel.failure import Unproved
from symlink.kernel.normal_form.atoms import Atoms
from symlink.kernel.normal_form.trees import as_form, product, total

x, y = symbols("x y")


def random_pair(chance, leaves, depth):
    if depth == 0:
        return chance.choice(leaves)
    forms, values = zip(
        *(random_pair(chance, leaves, depth - 1) for _ in range(chance.randint(1, 3))), strict=True
    )
    if chance.random() < 0.55:
        return total(forms), sum(values)
    powers = [chance.choice((1, 2, -1)) if cancel(value) != 0 else 1 for value in values]
    value = Integer(1)
    for each, power in zip(values, powers, strict=True):
        value *= each**power
    return product(form**power for form, power in zip(forms, powers, strict=True)), value


@pytest.mark.parametrize("seed", range(40))
def test_a_form_has_its_value_in_lowest_terms(seed):
    atoms = Atoms()
    leaves = [(atoms.get(x), x), (atoms.get(y), y)] * 2
    leaves += [(as_form(number), number) for number in map(Rational, ("1", "-1", "2/3"))]
    form, value = random_pair(random.Random(seed), leaves, 3)
    ratio = atoms.field().of(form)
    top, bottom = (
        sum(Rational(str(c)) * x ** int(i) * y ** int(j) for (i, j), c in side.terms())
        for side in (ratio.top, ratio.bottom)
    )
    assert cancel(top / bottom - value) == 0
    assert ratio.top.gcd(ratio.bottom).is_one()


def test_a_factor_is_no_excuse_for_a_denominator_that_is_zero():
    atoms = Atoms()
    atom = atoms.get(x)
    nothing = (atom + 1) * (atom - 1) - (atom * atom - 1)
    assert atoms.leftover(nothing * atom) is None
    with pytest.raises(Unproved, match="denominator is zero"):
        atoms.leftover(nothing * nothing**-1 - 1)


def test_a_shared_factor_is_never_multiplied_out():
    atoms = Atoms()
    first, second = atoms.get(x), atoms.get(y)
    vast = (first + second + 1) ** 10**6
    assert atoms.leftover(vast * (first + 1) - vast * first - vast) is None
