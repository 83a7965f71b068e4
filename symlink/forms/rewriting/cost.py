"""What a finished formula costs its reader, in about tenths of an operation.

>>> from sympy.abc import a, b
>>> cost(1 - a/b) < cost((b - a)/b)
True
"""

from functools import lru_cache

from sympy import Add, Basic, Piecewise, Pow, Product, Rational, S, Sum, beta, factorial, gamma, rf

_OPERATION = 10
_SYMBOL = 4
_DIGIT = 2
_KEPT_SUM = 120
_CANCELLATION = 200  # an alternating sum loses digits
_CASE = 10
_CHOICE = 100  # one list of cases reads better than several
_COMMON_FACTOR = 15  # left inside a bracket
_UNFAMILIAR = {rf: 4, gamma: 3, beta: 3, factorial: -2}


@lru_cache(maxsize=16384)
def cost(part: Basic) -> int:
    if part.is_Rational:
        return _number(part) + _OPERATION * (part.p < 0)
    if part.is_Atom:
        return _SYMBOL
    if part.is_Add:
        minuses = sum(map(is_subtracted, part.args))
        shared = min(minuses, len(part.args) - 1)  # these stand where a plus would
        return sum(map(cost, part.args)) + _OPERATION * (len(part.args) - 1 - shared)
    if part.is_Mul or part.is_Pow:
        return _product(part)
    inside = sum(map(cost, part.args))
    if isinstance(part, Sum | Product):
        signs = (p for p in part.function.atoms(Pow) if p.base == -1)
        return inside + _KEPT_SUM + _CANCELLATION * any(sign.has(*part.variables) for sign in signs)
    if isinstance(part, Piecewise):
        return inside + _CHOICE + _CASE * len(part.args)
    return inside + (_OPERATION + _UNFAMILIAR.get(part.func, 0)) * bool(
        part.is_Function or part.is_Relational
    )


def is_subtracted(term: Basic) -> bool:
    first = term.args[0] if term.is_Mul else term
    return bool(first.is_Rational and first.p < 0)


def _number(number: Rational) -> int:
    def digits(whole: int) -> int:
        return _DIGIT * (1 + 3 * abs(whole).bit_length() // 10) - (abs(whole) == 1)

    return digits(number.p) + (0 if number.q == 1 else _OPERATION + digits(number.q))


def _product(product: Basic) -> int:
    """Factors with a negative exponent go below the line, if anything stands above it."""
    total, count, has_top = 0, 0, False
    for factor in product.args if product.is_Mul else (product,):
        if factor.is_Rational:
            sides = [side for side in (abs(factor.p), factor.q) if side != 1]
            total += _OPERATION * (factor.p < 0) + sum(_number(S(side)) for side in sides)
            count, has_top = count + len(sides), has_top or abs(factor.p) != 1
            continue
        base, exponent = factor.args if factor.is_Pow else (factor, S.One)
        is_below = all(map(is_subtracted, Add.make_args(exponent)))
        exponent = -exponent if is_below else exponent
        total += cost(base) + (
            0 if exponent == 1 else _OPERATION + (0 if exponent == S.Half else cost(exponent))
        )
        total += _COMMON_FACTOR * (base.is_Add and exponent.is_Integer and base.primitive()[0].p > 1)
        count, has_top = count + 1, has_top or not is_below
    return total + _OPERATION * (count - has_top)
