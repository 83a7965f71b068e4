"""Roots of polynomials, as balls."""

from typing import Any

from flint import acb, acb_poly, arb, ctx, fmpq_poly
from sympy import CRootOf

from symlink.oracle.arithmetic.numbers import Value, finite, from_rational, plain
from symlink.oracle.failure import Imprecise


def roots(coefficients: list[Value]) -> list[Value]:
    """The roots of a polynomial, given from its constant term up, each as often as it is repeated."""
    coefficients = [plain(finite(coefficient)) for coefficient in coefficients]
    if all(type(coefficient) is not acb for coefficient in coefficients):
        counted: Any = fmpq_poly(coefficients).complex_roots()
        return [root for root, count in counted for _ in range(count)]
    try:
        return list(acb_poly(coefficients).roots(tol=arb(2) ** (20 - ctx.prec)))
    except ValueError as error:
        raise Imprecise("the roots of a polynomial cannot be told apart") from error


def indexed_root(root: CRootOf) -> Value:
    """Real roots are numbered from the left. For the others, SymPy's rough value picks the ball."""
    found = roots([from_rational(coefficient) for coefficient in root.poly.all_coeffs()[::-1]])
    on_axis = sorted((ball for ball in found if ball.imag.is_zero()), key=lambda ball: ball.real.mid())
    if root.index < len(on_axis):
        return on_axis[root.index]
    rough = acb(complex(root.eval_approx(15)))
    return min(found, key=lambda ball: abs(ball - rough).mid())
