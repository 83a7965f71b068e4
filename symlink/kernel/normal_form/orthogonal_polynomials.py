"""The classical orthogonal polynomials as atoms, through their recurrences (DLMF 18.9.1).

Each family has P(n) = A P(n - 1) - B P(n - 2) for whole n >= 2, with A and B finite there. So a polynomial is
written by the two of lowest degree that the region allows.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import sympy
from sympy import Add, Expr

from symlink.kernel.expressions.polynomials import cancelled, split_terms
from symlink.kernel.normal_form.trees import Form

if TYPE_CHECKING:
    from symlink.kernel.normal_form.conversion import NormalForm

_MOST_STEPS = 24


def _of_jacobi(n: Expr, a: Expr, b: Expr, x: Expr) -> tuple[Expr, Expr]:
    s = 2 * n + a + b
    below = 2 * n * (n + a + b) * (s - 2)
    return (s - 1) * (s * (s - 2) * x + a**2 - b**2) / below, 2 * (n + a - 1) * (n + b - 1) * s / below


WEIGHTS: dict[type, Callable[..., tuple[Expr, Expr]]] = {
    sympy.chebyshevt: lambda n, x: (2 * x, sympy.S.One),
    sympy.chebyshevu: lambda n, x: (2 * x, sympy.S.One),
    sympy.legendre: lambda n, x: ((2 * n - 1) * x / n, (n - 1) / n),
    sympy.gegenbauer: lambda n, a, x: (2 * (n + a - 1) * x / n, (n + 2 * a - 2) / n),
    sympy.hermite: lambda n, x: (2 * x, 2 * (n - 1)),
    sympy.hermite_prob: lambda n, x: (x, n - 1),
    sympy.laguerre: lambda n, x: ((2 * n - 1 - x) / n, (n - 1) / n),
    sympy.assoc_laguerre: lambda n, a, x: ((2 * n - 1 + a - x) / n, (n - 1 + a) / n),
    sympy.jacobi: _of_jacobi,
}


def polynomial(family: type, form: "NormalForm", degree: Expr, *others: Expr) -> Form:
    degree, others = Add(*split_terms(degree)), tuple(map(cancelled, others))
    lowest = form.region.bounds(degree)[0]
    if lowest is None or not form.region.is_integer(degree) or not 2 <= lowest <= _MOST_STEPS:
        return form.opaque(family(degree, *others, evaluate=False))
    first, second = map(form.of, WEIGHTS[family](degree, *others))
    last, before = (form.of(family(degree - back, *others, evaluate=False)) for back in (1, 2))
    return first * last - second * before
