"""A hypergeometric term is rebuilt from its two ratios."""

from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Mul, Rational, S, rf, symbols

from symlink.algebra.hypergeometric import ratio_in
from symlink.kernel.regions.region import Region
from symlink.solvers.two_indices.gauge import term_with_ratios
from symlink.solvers.two_indices.lattice import Lattice

x, y = symbols("x y")
PLANE = Lattice((x, y), (S.Zero, S.Zero), ((1, 0), (0, 1)))
QUADRANT = Region((x, y), (x >= 0, y >= 0))

factors = st.builds(
    lambda start, form, power: rf(Rational(start, 3), form) ** power,
    st.sampled_from([1, 2, 4, 8]),
    st.sampled_from([x, y, x + y, 2 * x + y, x + 2 * y, x - y, 2 * x - y]),
    st.sampled_from([1, -1, 2]),
)


@settings(max_examples=15)
@given(st.lists(factors, min_size=1, max_size=3), st.sampled_from([1, 2**x, (x**2 + y + 1) * 3**y]))
def test_a_term_is_recovered(parts, extra):
    term = Mul(*parts, extra)
    ratios = tuple(ratio_in(term, index).subs(index, index - 1) for index in (x, y))
    rebuilt = term_with_ratios(PLANE, ratios, QUADRANT)
    for point in ({x: 4, y: 1}, {x: 3, y: 3}, {x: 1, y: 5}):
        assert rebuilt.subs(point) == term.subs(point)


def test_ratios_that_disagree_give_no_term():
    assert term_with_ratios(PLANE, (x + y, S.One), QUADRANT) is None
