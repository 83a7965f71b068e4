"""The order in which a reader expects terms and factors: `1 - a`, `i (i+1) j (j+1)`, `(k-1) c(k-1)`.

Only `args` are read here and nothing is evaluated, so an expression keeps the form that its author gave it.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from sympy import Add, Derivative, Expr, Integer, Mul, Pow, Product, RootSum, S, Sum, multiplicity
from sympy.core.function import AppliedUndef

from symlink.kernel.expressions.root_powers import with_plain_powers

BIG_OPERATORS = (Sum, Product, RootSum)
_LONG_POLYNOMIAL = 4  # terms
_MANY_ZEROS = 15
_EXPONENTIAL = 1000.0  # the degree of a term that outgrows the polynomials beside it


class OrderedSum(Add):
    """A sum that is shown in the order of its arguments."""


@dataclass(frozen=True)
class Term:
    """A sign, and the factors above and below the fraction line."""

    negative: bool
    above: tuple[Expr, ...]
    below: tuple[Expr, ...]


_ONE = Term(False, (), ())


@lru_cache(maxsize=1024)
def terms_of(expression: Expr) -> tuple[Term, ...]:
    """The terms of a sum or of a single product, in reading order. A short sum opens with a positive one."""
    if isinstance(expression, OrderedSum):
        return tuple(map(_term, expression.args))
    parts = _flattened(expression, Add) if _common_denominator(expression) == 1 else [expression]
    terms = [_term(part) for part in (sorted(parts, key=_term_order) if len(parts) > 1 else parts)]
    if len(terms) > 2 and terms[0].negative and terms[-1] == _ONE and _is_in_one_symbol(expression):
        return tuple(reversed(terms))  # 1 - x - x^2
    if len(terms) < _LONG_POLYNOMIAL or not any(factor.is_Pow for factor in terms[0].above):
        terms.insert(0, terms.pop(next((n for n, term in enumerate(terms) if not term.negative), 0)))
    return tuple(terms)


def _is_in_one_symbol(expression: Expr) -> bool:
    return len(expression.free_symbols) == 1 and bool(expression.is_polynomial())


def is_reciprocal(power: Pow) -> bool:
    return bool(power.exp.is_Rational and power.exp.is_negative)


def _flattened(expression: Expr, operation: type[Expr]) -> list[Expr]:
    if not isinstance(expression, operation):
        return [expression]
    return [inner for part in expression.args for inner in _flattened(part, operation)]


def _common_denominator(expression: Expr) -> int:
    """The 2 of `i/2 - 1/2`, which SymPy makes of `(i-1)/2`; 1 where no one number was shared out."""
    terms = expression.args if type(expression) is Add else ()
    if not all(
        f.is_Atom or (f.is_Pow and f.base.is_Atom and f.exp.is_positive)
        for t in terms
        for f in Mul.make_args(t)
    ):
        return 1
    shared = [q for term in terms if (q := term.as_coeff_Mul(rational=True)[0].q) > 1]
    return shared[0] if len(shared) > 1 and len(set(shared)) == 1 else 1


def _cleared(factors: list[Expr]) -> list[Expr]:
    """The factors, with such denominators, and the sign of `(-n - 1)`, moved into the coefficient."""
    scale, cleared = S.One, []
    for factor in factors:
        base, exponent = factor.args if factor.is_Pow and factor.exp == -1 else (factor, 1)
        shared = _common_denominator(base) * (-1 if base.is_Add and _is_all_negative(base) else 1)
        if shared != 1:
            scale /= Integer(shared) ** exponent
            factor = Add(*(term * shared for term in base.args)) ** exponent
        cleared.append(factor)
    if scale == 1:
        return cleared
    return [Mul(scale, *(f for f in cleared if f.is_Rational)), *(f for f in cleared if not f.is_Rational)]


def _term(product: Expr) -> Term:
    negative, above, below = False, [], []
    factors = _cleared(_flattened(product, Mul))
    for factor in factors:
        if factor.is_Number and factor.is_extended_negative:
            negative, factor = not negative, -factor
        if factor.is_Rational:
            above += _number_factors(factor.p)
            below += _number_factors(factor.q)
        elif factor.is_Pow and (is_reciprocal(factor) or (len(factors) > 1 and _is_all_negative(factor.exp))):
            below.append(factor.base if factor.exp == -1 else Pow(factor.base, -factor.exp, evaluate=False))
        else:
            above.append(factor)
    return Term(negative, _in_order(above), _in_order(below))


def _number_factors(number: int) -> list[Expr]:
    """A whole number; or its digits and a power of ten, if it ends in too many zeros to count."""
    zeros = multiplicity(10, number) if number else 0
    if zeros < _MANY_ZEROS:
        return [Integer(number)]
    return [Integer(number // 10**zeros), Pow(10, zeros, evaluate=False)]


def _is_all_negative(expression: Expr) -> bool:
    return all(part.as_coeff_Mul()[0].is_negative for part in Add.make_args(expression))


def _in_order(factors: list[Expr]) -> tuple[Expr, ...]:
    return tuple(sorted((factor for factor in factors if factor is not S.One), key=_factor_order))


def _names(expression: Expr) -> list[str]:
    return sorted(str(getattr(symbol, "name", "")) for symbol in expression.free_symbols)


def _offset(expression: Expr) -> Expr:
    constant = expression.as_coeff_Add()[0]
    return constant if constant.is_Rational else S.Zero


def _degree(expression: Expr) -> float:
    """Roughly how fast an expression grows with its symbols."""
    if expression.is_Add or expression.is_Mul:
        degrees = [_degree(part) for part in expression.args]
        return max(degrees) if expression.is_Add else sum(degrees)
    if expression.is_Pow and expression.exp.is_Rational:
        return _degree(expression.base) * float(expression.exp)
    if not expression.free_symbols:
        return 0
    return _EXPONENTIAL if expression.is_Pow else 1


def _term_order(term: Expr) -> tuple[Any, ...]:
    """Sequences, latest first; then falling degree and the alphabet; constants and big operators last."""
    factors = Mul.make_args(term)
    for factor in factors:
        if isinstance(factor, AppliedUndef):
            offsets = [_offset(index) for index in factor.args]
            return (0, factor.name, -sum(offsets), offsets)
    if term.has(*BIG_OPERATORS):
        return (3,)
    if not term.free_symbols:
        return (2, not term.is_Rational)
    return (1, -_degree(term), sorted((_names(f), -_degree(f)) for f in factors if f.free_symbols))


@lru_cache(maxsize=1024)
def _factor_order(factor: Expr) -> tuple[Any, ...]:
    """Numbers, signs, polynomials by their symbols, exponentials, functions, sequences, big operators."""
    if factor.is_Number:
        return (0,)
    if isinstance(factor, BIG_OPERATORS):
        return (8,)
    if isinstance(factor, AppliedUndef | Derivative):
        return (7, _names(factor))
    base, exponent = factor.args if factor.is_Pow else (factor, S.One)
    if not exponent.is_Number:
        return (1 if base == -1 else 4, _names(base))
    if not base.is_Atom and not base.is_Add:
        return (5, type(base).__name__, _names(base), [_offset(a) for a in base.args if isinstance(a, Expr)])
    if not all(part.is_Atom or part.is_Pow for term in base.args for part in Mul.make_args(term)):
        return (6,)
    names = _names(base)
    return (3 if names else 2, len(names), names, _degree(base), _offset(base), len(base.args))


def delta_sides(delta: Expr) -> list[Expr]:
    """The arguments of a Kronecker delta, with a number last."""
    return sorted(delta.args[:2], key=lambda side: side.is_number)


def root_sum_parts(expression: RootSum) -> tuple[Expr, Expr, Expr]:
    """The name of a root, the polynomial in that name, and the term that is summed."""
    (root,) = expression.fun.variables
    polynomial = expression.poly.as_expr().xreplace({expression.poly.gen: root})
    return root, polynomial, with_plain_powers(expression.fun.expr)
