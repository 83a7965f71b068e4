"""Exact names for balls of hundreds of digits: rationals, quadratic surds, and their square roots."""

from flint import arb, arb_poly, fmpz_mat
from sympy import Dummy, Expr, Rational, S, Symbol, sqrt

from symlink.kernel.regions.region import Region

_MOST_BITS = 1200
_EVIDENCE = 4  # a relation may use up only one part in so many of the bits that are known
_BOUND_BITS = 100


def recognised(ball: arb, degrees: tuple[int, ...] = (1, 2)) -> Expr | None:
    """The root that the ball holds of a polynomial with small coefficients, found by lattice reduction.

    >>> from symlink.oracle.arithmetic.numbers import working_precision
    >>> with working_precision(300):
    ...     recognised(arb(2).sqrt() * 12 + 17), recognised(arb.pi())
    (12*sqrt(2) + 17, None)
    """
    if ball.contains(0):
        return S.Zero
    bits = min(ball.rel_accuracy_bits(), _MOST_BITS) - 8
    for degree in degrees if bits > 0 else ():
        powers = [(ball**p * 2**bits).mid().floor().unique_fmpz() for p in range(degree + 1)]
        rows = [[int(p == q) for q in range(degree + 1)] + [power] for p, power in enumerate(powers)]
        *relation, _ = (int(entry) for entry in fmpz_mat(rows).lll().tolist()[0])
        is_small = sum(c.bit_length() for c in relation) * _EVIDENCE < bits
        if relation[-1] and is_small and arb_poly(relation)(ball).contains(0):
            if degree == 1:
                return Rational(-relation[0], relation[1])
            c, b, a = relation
            side = 1 if ball * 2 + arb(b) / a > 0 else -1
            return Rational(-b, 2 * a) + side * sqrt(Rational(b * b - 4 * a * c, 4 * a * a))
    return None


class Numbers:
    """Stands a symbol in for each number that has no exact name, so that exact algebra can go on."""

    def __init__(self) -> None:
        self.balls: dict[Symbol, arb] = {}

    def named(self, ball: arb) -> Expr:
        """For a ball that is known to nearly the working precision."""
        if (found := recognised(ball)) is not None:
            return found
        if (square := recognised(ball**2)) is not None:
            return sqrt(square) * (1 if ball > 0 else -1)
        return self.fitted(ball, ())

    def fitted(self, ball: arb, degrees: tuple[int, ...] = (1,)) -> Expr:
        if (found := recognised(ball, degrees)) is not None:
            return found
        same = (s for s, old in self.balls.items() if (old.mid(), old.rad()) == (ball.mid(), ball.rad()))
        symbol = next(same, Dummy())
        self.balls.setdefault(symbol, ball)
        return symbol

    def region(self, *integers: Symbol) -> Region:
        ends = []
        for symbol, ball in self.balls.items():
            wider = ball * arb(1, arb(2) ** -_BOUND_BITS)
            ends += [symbol > _short(wider.lower()), symbol < _short(wider.upper())]
        return Region(integers, ends)


def _short(end: arb) -> Expr:
    mantissa, exponent = map(int, end.mid().man_exp())
    spare = max(0, mantissa.bit_length() - 2 * _BOUND_BITS)
    return (mantissa >> spare) * S(2) ** (exponent + spare)
