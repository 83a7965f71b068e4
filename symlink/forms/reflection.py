"""Pairs of gamma functions as sines, by Euler's reflection formula.

>>> from sympy.abc import x
>>> reflected(1/(gamma(1 + x)*gamma(1 - x)), Region())
sin(pi*x)/(pi*x)
"""

from itertools import combinations, permutations

from sympy import Expr, I, Mul, cos, gamma, pi, sin

from symlink.forms.rewriting.cost import cost
from symlink.forms.terms import tidy
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.expressions.terms import gamma_shift
from symlink.kernel.regions.region import Region

_MOST_SHIFT = 12


def reflected(quotient: Expr, region: Region) -> Expr:
    """A product of powers of gamma functions, with as few of them as shifts and reflections leave."""
    powers = {f.args[0]: times for f, times in quotient.as_powers_dict().items() if isinstance(f, gamma)}
    for x, y in permutations(sorted(powers, key=lambda argument: (cost(argument), str(argument))), 2):
        gap, whole = (y - x).expand(), (x + y).expand()
        if gap.is_Integer and abs(gap) <= _MOST_SHIFT:
            value = gamma_shift(x, int(gap)) * gamma(x)
        elif whole.is_Integer and abs(whole) <= _MOST_SHIFT and powers[x] * powers[y] > 0:
            value = gamma_shift(1 - x, int(whole) - 1) * pi / (sin((pi * x).expand()) * gamma(x))
        else:
            continue
        return reflected(quotient.xreplace({gamma(y): value}), region)
    for one, other in combinations(
        [f for f in Mul.make_args(quotient) if isinstance(f, sin) and f.has(I)], 2
    ):
        x, y = one.args[0], other.args[0]
        if not (real := (cos((x - y).expand()) - cos((x + y).expand())) / 2).has(I):
            return factored((quotient / (one * other)).expand()) * real
    rational, special = factored(quotient).as_independent(gamma, sin, as_Add=False)
    return (
        tidy(factored(rational.expand()) * special, region)
        if quotient.has(gamma)
        else factored(rational.expand()) * special
    )
