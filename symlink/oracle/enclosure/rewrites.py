"""Functions in terms of those that have an expansion of their own."""

from collections.abc import Callable
from typing import Any

import sympy
from sympy import Eq, Expr, I, Mod, Piecewise, S, atan, cos, exp, gamma, log, pi, sin, sqrt

# Each is a product of gamma functions: their arguments and their powers.
IN_GAMMAS: dict[Any, Callable[..., list[tuple[Expr, int]]]] = {
    gamma: lambda x: [(x, 1)],
    sympy.factorial: lambda n: [(n + 1, 1)],
    sympy.binomial: lambda top, low: [(top + 1, 1), (low + 1, -1), (top - low + 1, -1)],
    sympy.rf: lambda x, n: [(x + n, 1), (x, -1)],
    sympy.ff: lambda x, n: [(x + 1, 1), (x - n + 1, -1)],
    sympy.beta: lambda a, b: [(a, 1), (b, 1), (a + b, -1)],
    sympy.catalan: lambda n: [(2 * n + 1, 1), (n + 1, -1), (n + 2, -1)],
}

REAL_ON_REALS: dict[Any, Callable[..., Expr]] = {
    sin: lambda x: (exp(I * x) - exp(-I * x)) / (2 * I),
    cos: lambda x: (exp(I * x) + exp(-I * x)) / 2,
    atan: lambda x: (log(1 + I * x) - log(1 - I * x)) / (2 * I),
}

IN_SIMPLER_TERMS: dict[Any, Callable[..., Expr]] = {
    **REAL_ON_REALS,
    sympy.tan: lambda x: sin(x) / cos(x),
    sympy.cot: lambda x: cos(x) / sin(x),
    sympy.sec: lambda x: 1 / cos(x),
    sympy.csc: lambda x: 1 / sin(x),
    sympy.sinh: lambda x: (exp(x) - exp(-x)) / 2,
    sympy.cosh: lambda x: (exp(x) + exp(-x)) / 2,
    sympy.tanh: lambda x: (1 - exp(-2 * x)) / (1 + exp(-2 * x)),
    sympy.coth: lambda x: (1 + exp(-2 * x)) / (1 - exp(-2 * x)),
    sympy.acot: lambda x: atan(1 / x),
    sympy.asin: lambda x: atan(x / sqrt(1 - x**2)),
    sympy.acos: lambda x: pi / 2 - sympy.asin(x),
    sympy.asinh: lambda x: log(x + sqrt(x**2 + 1)),
    sympy.atanh: lambda x: (log(1 + x) - log(1 - x)) / 2,
    sympy.acoth: lambda x: sympy.atanh(1 / x),
    sympy.digamma: lambda x: sympy.polygamma(0, x),
    sympy.trigamma: lambda x: sympy.polygamma(1, x),
    sympy.erf: lambda x: 1 - sympy.erfc(x),
    sympy.uppergamma: lambda s, x: gamma(s) - sympy.lowergamma(s, x, evaluate=False),
    sympy.bernoulli: lambda n: -2 * cos(pi * n / 2) * gamma(n + 1) * sympy.zeta(n) / (2 * pi) ** n,
    sympy.sign: lambda x: x / sympy.Abs(x),
    sympy.KroneckerDelta: lambda a, b: Piecewise((1, Eq(a, b)), (0, True)),
    sympy.Heaviside: lambda x, middle=S.Half: Piecewise((0, x < 0), (1, x > 0), (middle, True)),
    sympy.factorial2: lambda n: (
        2 ** (n / 2) * gamma(n / 2 + 1) * Piecewise((1, Eq(Mod(n, 2), 0)), (sqrt(2 / pi), True))
    ),
}
