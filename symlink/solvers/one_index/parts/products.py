"""The product of a ratio from just after `start` up to the index, in closed form where there is one."""

from sympy import Expr, Mul, Product, S, Symbol

from symlink.forms.products import term_from_ratio
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.expressions.terms import as_power, is_rational
from symlink.solvers.one_index.algorithms.abramov import rational_solution
from symlink.solvers.one_index.equation import Linear


def running_product(ratio: Expr, equation: Linear) -> Expr:
    """The h with h(start) = 1 and h(n) = ratio(n) h(n-1)."""
    n, start = equation.index, equation.start
    if not ratio.has(n):
        return S.One if ratio == 1 else ratio ** (n - start)
    if is_rational(ratio, n):
        return term_from_ratio(equation.at(ratio, n + 1), n, start, equation.domain)
    factors = Mul.make_args(factored(ratio))
    closed = [_closed_power(factor, equation) for factor in factors if not is_rational(factor, n)]
    if None in closed:
        inner = equation.fresh("ijl")
        return Product(equation.at(factored(ratio), inner), (inner, start + 1, n))
    return Mul(running_product(Mul(*(f for f in factors if is_rational(f, n))), equation), *closed)


def _closed_power(factor: Expr, equation: Linear) -> Expr | None:
    """The product of c^polynomial, or of a constant power of a positive rational function."""
    n = equation.index
    base, exponent = as_power(factor) or (factor, S.One)
    if not base.has(n):
        total = _running_sum(exponent, n, equation.start)
        return None if total is None else base**total
    if exponent.has(n) or not is_rational(base, n) or not equation.domain.positive(equation.at(base, n + 1)):
        return None
    return running_product(base, equation) ** exponent


def _running_sum(term: Expr, index: Symbol, start: Expr) -> Expr | None:
    total = rational_solution([S.One, S.NegativeOne], term, index) if term.is_polynomial(index) else None
    return None if total is None else factored(total - total.xreplace({index: start}))
