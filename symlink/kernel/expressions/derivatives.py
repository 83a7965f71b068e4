"""Derivatives of sums, products and whole powers, without SymPy's queries about each part.

>>> from sympy import exp
>>> from sympy.abc import x, y
>>> derivative(y/(x + 1) + y*exp(x), x)
y*exp(x) - y/(x + 1)**2
"""

from sympy import Expr, S, Symbol

from symlink.kernel.expressions.arithmetic import plus, raised, times
from symlink.kernel.expressions.parts import symbols_in


def derivative(expression: Expr, symbol: Symbol) -> Expr:
    if symbol not in symbols_in(expression):
        return S.Zero
    if expression.is_Symbol:
        return S.One
    parts = expression.args
    if expression.is_Add:
        return plus(*[derivative(part, symbol) for part in parts])
    if expression.is_Mul:
        varying = [place for place, part in enumerate(parts) if symbol in symbols_in(part)]
        return plus(*[times(*parts[:at], derivative(parts[at], symbol), *parts[at + 1 :]) for at in varying])
    if expression.is_Pow and expression.exp.is_Integer:
        base, power = parts
        return times(power, raised(base, power.p - 1), derivative(base, symbol))
    return expression.diff(symbol)
