"""Each row of the table of balls means what SymPy means by that function, on branch cuts too."""

import pytest
import sympy
from sympy import CRootOf, I, Rational, S, Symbol, Tuple

from symlink.kernel.constants.balls import ELEMENTARY, SPECIAL, enclosure, enclosure_of_call

PLACES = [Rational(3, 7), Rational(-9, 4), Rational(13, 5), Rational(1, 3) + I]
ORDER = Rational(5, 3)
ARGUMENTS = {
    **dict.fromkeys((sympy.Add, sympy.Mul, sympy.Pow, sympy.binomial, sympy.rf), lambda z: (z, ORDER)),
    **dict.fromkeys((sympy.ff, sympy.beta, sympy.Mod, sympy.Min, sympy.Max), lambda z: (z, ORDER)),
    **dict.fromkeys((sympy.lowergamma, sympy.uppergamma, sympy.expint, sympy.polylog), lambda z: (ORDER, z)),
    **dict.fromkeys((sympy.besselj, sympy.bessely, sympy.besseli, sympy.besselk), lambda z: (ORDER, z)),
    sympy.atan2: lambda z: (-ORDER, z),
    sympy.polygamma: lambda z: (S(2), z),
    sympy.lerchphi: lambda z: (z / 3, S(2), ORDER),
    sympy.hyper: lambda z: (Tuple(ORDER, S.Half), Tuple(S(3)), z),
}


def middle(ball):
    return complex(float(ball.real.mid()), float(ball.imag.mid()))


@pytest.mark.parametrize("head", [*ELEMENTARY, *SPECIAL], ids=lambda head: head.__name__)
def test_a_ball_holds_the_value_that_sympy_gives(head):
    calls = [ARGUMENTS.get(head, lambda z: (z,))(place) for place in PLACES]
    balls = {call: ball for call in calls if (ball := enclosure_of_call(head, call, 64)) is not None}
    assert len(balls) >= 3
    for call, ball in balls.items():
        value = head(*call).evalf(15)
        if value.is_number and not value.atoms(sympy.Function):  # SymPy has no complex harmonic numbers
            assert middle(ball) == pytest.approx(complex(value), rel=1e-9), call


@pytest.mark.parametrize("index", range(3))
def test_roots_are_numbered_as_in_sympy(index):
    root = CRootOf(Symbol("x") ** 3 - Symbol("x") - 1, index)
    assert middle(enclosure(root, 64)) == pytest.approx(complex(root.eval_approx(15)))


@pytest.mark.parametrize(
    "text",
    [
        "1/(log(6) - log(2) - log(3))",
        "gamma(sin(1)**2 + cos(1)**2 - 2)",
        "zeta(10**6 + pi)",
        "polygamma(1/2, pi)",
        "Sum(1/k**2, (k, 1, oo))",
    ],
)
def test_there_is_no_ball_for_what_may_be_undefined_or_is_unknown(text):
    number = sympy.sympify(text)
    assert enclosure(number, 256) is None
