"""The functions and constants that text may name. Nothing outside these tables is ever called."""

from collections.abc import Callable
from typing import Any, NamedTuple

import sympy
from sympy import Basic, Expr, Lambda, RootSum, S

from symlink.errors import InputError
from symlink.kernel.stirling import stirling1
from symlink.syntax.limits import MAX_EXPONENT, MAX_FACTORIAL, MAX_SPECIAL

MANY = range(1, 10_000)


class Known(NamedTuple):
    """`largest` bounds the numbers in the arguments, where a large one would take long to work out."""

    build: Callable[..., Any]
    counts: range | tuple[int, ...]
    largest: int | None = None


def _sympy(names: str, counts: range | tuple[int, ...], largest: int | None = None) -> dict[str, Known]:
    return {name: Known(getattr(sympy, name), counts, largest) for name in names.split()}


def _root_sum(polynomial: Expr, function: Lambda | None = None, variable: Basic | None = None) -> Expr:
    if variable is None and function is not None and len(polynomial.free_symbols) > 1:
        variable = function.variables[0]
    return RootSum(polynomial, function, variable, auto=False)  # `auto` can take minutes


def _stirling(n: Expr, k: Expr, kind: Basic | None = None) -> Expr:
    if kind != sympy.Eq(sympy.Symbol("kind"), 1):
        raise InputError("Write stirling(n, k, kind=1). It is unsigned; the second kind is not known here.")
    return stirling1(n, k)


FUNCTIONS: dict[str, Known] = {
    **_sympy("sqrt cbrt Abs sign floor ceiling frac re im arg conjugate Not", (1,)),
    **_sympy("sin cos tan cot sec csc asin acos atan acot asinh acosh atanh acoth", (1,)),
    **_sympy("erf erfc LambertW Si Ci li elliptic_k elliptic_e Integer", (1,)),
    **_sympy("exp sinh cosh tanh coth erfi Ei Shi Chi", (1,), MAX_EXPONENT),
    **_sympy("log Heaviside Rational", (1, 2)),
    **_sympy("root Mod KroneckerDelta atan2 Lambda Pow Eq Ne Lt Le Gt Ge", (2,)),
    **_sympy("Min Max And Or Xor Piecewise Tuple Add Mul", MANY),
    **_sympy("Sum Product Integral Derivative", MANY[1:]),
    **_sympy("ITE", (3,)),
    **_sympy("Limit", (3, 4)),
    **_sympy(
        "factorial factorial2 subfactorial gamma loggamma catalan digamma trigamma", (1,), MAX_FACTORIAL
    ),
    **_sympy("fibonacci lucas", (1,), MAX_EXPONENT),
    **_sympy("binomial RisingFactorial FallingFactorial beta polygamma", (2,), MAX_FACTORIAL),
    **_sympy("harmonic", (1, 2), MAX_FACTORIAL),
    **_sympy("zeta dirichlet_eta bernoulli euler bell tribonacci", (1, 2), MAX_SPECIAL),
    **_sympy("lowergamma uppergamma expint polylog besselj bessely besseli besselk", (2,), MAX_SPECIAL),
    **_sympy("legendre chebyshevt chebyshevu hermite hermite_prob laguerre", (2,), MAX_SPECIAL),
    **_sympy("lerchphi gegenbauer assoc_laguerre", (3,), MAX_SPECIAL),
    **_sympy("jacobi betainc", (4,), MAX_SPECIAL),
    **_sympy("hyper", (3,)),
    **_sympy("CRootOf", (2,)),
    "RootSum": Known(_root_sum, (1, 2, 3)),
    "stirling": Known(_stirling, (2, 3), MAX_SPECIAL),
    "stirling1": Known(stirling1, (2,), MAX_SPECIAL),
    "log2": Known(lambda x: sympy.log(x, 2), (1,)),
    "log10": Known(lambda x: sympy.log(x, 10), (1,)),
}
_SYNONYMS = {
    "binomial": "C binom choose Binomial nCr comb",
    "factorial": "Factorial",
    "gamma": "Gamma",
    "RisingFactorial": "rf pochhammer Pochhammer",
    "FallingFactorial": "ff",
    "log": "ln Log",
    "exp": "Exp",
    "sqrt": "Sqrt",
    "Abs": "abs",
    "Min": "min",
    "Max": "max",
    "Pow": "pow",
    "floor": "Floor",
    "ceiling": "ceil Ceiling",
    "Sum": "sum summation",
    "Product": "product prod",
    "Derivative": "diff",
    "fibonacci": "Fibonacci fib",
    "harmonic": "HarmonicNumber",
    "asin": "arcsin",
    "acos": "arccos",
    "atan": "arctan",
    "sign": "sgn",
}
FUNCTIONS |= {other: FUNCTIONS[name] for name, others in _SYNONYMS.items() for other in others.split()}

# These may stand before their argument with no brackets, as in `log 2` or `cos 2x`.
TRIGONOMETRIC = frozenset({"sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh"})
BRACKETLESS = TRIGONOMETRIC | {"log", "ln", "exp", "sqrt", "arcsin", "arccos", "arctan"}

RELATIONS = {"=": sympy.Eq, "!=": sympy.Ne, "<": sympy.Lt, "<=": sympy.Le, ">": sympy.Gt, ">=": sympy.Ge}

CONSTANTS: dict[str, Basic] = {
    "pi": S.Pi,
    "oo": S.Infinity,
    "zoo": S.ComplexInfinity,
    "nan": S.NaN,
    "EulerGamma": S.EulerGamma,
    "GoldenRatio": S.GoldenRatio,
    "TribonacciConstant": S.TribonacciConstant,
    "Catalan": S.Catalan,
    "True": S.true,
    "False": S.false,
}

# Constants in an answer, but ordinary letters in a problem.
LETTER_CONSTANTS: dict[str, Basic] = {"e": S.Exp1, "E": S.Exp1, "I": S.ImaginaryUnit}
