"""Powers of a root inside a RootSum, in a form that is quick to evaluate.

Once n has a value, SymPy rewrites `RootSum(p, r**n)` by symmetric functions, at a cost that explodes with
the degree of p. It leaves the equal `Abs(r)**n * sign(r)**n` alone, and `evalf` then uses numerical roots.

>>> from sympy.abc import n, r
>>> with_plain_powers(3 * polar_power(r, n - 1))
3*r**(n - 1)
"""

from sympy import Abs, Basic, Dummy, Expr, Mul, sign

ROOT = Dummy("root")  # stands for each root of a polynomial in turn: the one symbol that may be complex


def polar_power(root: Expr, exponent: Expr) -> Expr:
    """`root**exponent`, for a root that is not 0 and an integer exponent."""
    return Abs(root) ** exponent * sign(root) ** exponent


def with_plain_powers(expression: Basic) -> Basic:
    """The expression with each `Abs(r)**n * sign(r)**n` written as `r**n`."""
    return expression.replace(lambda part: part.is_Mul, _joined) if expression.has(sign) else expression


def _joined(product: Mul) -> Expr:
    factors = list(product.args)
    for factor in product.args:
        base, exponent = factor.as_base_exp()
        if isinstance(base, sign) and (modulus := Abs(base.args[0]) ** exponent) in factors:
            factors.remove(modulus)
            factors[factors.index(factor)] = base.args[0] ** exponent
    return Mul(*factors)
