"""An asymptotic expansion as it is shown: in falling order, and with its remainder as O(...)."""

from sympy import Add, Expr, Float, Function, Mul, Pow, S, Symbol, cos, exp, pi, sin

from symlink.report.notation.arrangement import OrderedSum
from symlink.report.notation.decimals import known_digits, rounded

_DIGITS = 15  # JSON keeps all that are sure
_FAR = Float(10**9)


class O(Function):  # noqa: E742
    """Unlike SymPy's, it swallows no terms."""


def with_remainder(expression: Expr, remainder: Expr, index: Symbol) -> Expr:
    """The remainder stands inside the brackets, if one series is all that follows a common factor."""
    expression, remainder = (
        part.xreplace({f: rounded(f, known_digits(f, _DIGITS)) for f in part.atoms(Float)})
        for part in (expression, remainder)
    )
    brackets = [part for part in Mul.make_args(expression) if part.is_Add and part.has(index)]
    if remainder == 0:
        return _ordered(expression, index)
    if expression.is_Mul and len(brackets) == 1 and not remainder.is_Add:
        others = [part for part in expression.args if part != brackets[0]]
        relative = (remainder / Mul(*others).as_independent(index, as_Add=False)[1]).powsimp(combine="exp")
        if relative.free_symbols == {index} and relative.as_base_exp()[0] == index:
            return Mul(*_gathered(others, index), _series(brackets[0], index, O(relative)), evaluate=False)
    return _series(expression, index, O(remainder))


def _gathered(factors: list[Expr], index: Symbol) -> list[Expr]:
    """With one exponential, and with sqrt(2 pi n) under one root."""
    exponentials = [factor for factor in factors if isinstance(factor, exp)]
    roots = [f for f in factors if f.is_Pow and f.exp in (S.Half, -S.Half) and f.base in (2, pi, index)]
    number = next((factor for factor in factors if factor.is_Rational and factor > 0), S.One)
    sides = Mul(number**2, *(root**2 for root in roots)).as_numer_denom()
    if len(roots) < 2 or max(side.as_coeff_Mul()[0] for side in sides) > 2:
        roots, number, sides = [], S.One, (S.One, S.One)
    kept = [factor for factor in factors if factor not in (*exponentials, *roots, number)]
    joined = [
        Pow(side, e, evaluate=False) for side, e in zip(sides, (S.Half, -S.Half), strict=True) if side != 1
    ]
    return [*kept, *joined, exp(Add(*(each.args[0] for each in exponentials)))]


def _series(expression: Expr, index: Symbol, *last: Expr) -> Expr:
    terms = sorted(Add.make_args(expression), key=lambda term: -_size(term, index))
    return OrderedSum(*(_ordered(term, index) for term in terms), *last, evaluate=False)


def _ordered(part: Expr, index: Symbol) -> Expr:
    if part.is_Add and part.has(index):
        return _series(part, index)
    if part.is_Mul and any(factor.is_Add and factor.has(index) for factor in part.args):
        return Mul(*(_ordered(factor, index) for factor in part.args), evaluate=False)
    return part


def _size(term: Expr, index: Symbol) -> Expr:
    """Roughly how large a term is far out. It only decides the order in which terms are written."""
    moving = term.as_independent(index, as_Add=False)[1].xreplace(dict.fromkeys(term.atoms(sin, cos), S.One))
    value = abs(moving.xreplace({s: _FAR if s == index else Float(0.4) for s in moving.free_symbols}).evalf())
    return value if value.is_Number and value.is_finite else S.Zero
