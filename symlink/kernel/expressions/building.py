"""`head(*arguments)`, without the guesses and the losses of SymPy's automatic evaluation.

SymPy takes the sign and the floor of a constant from a few floating digits, so that floor(tanh(200)) is 1. It
also lets a pole disappear, as in 1/zoo = 0. Here a choice between cases is made exactly or with balls, an
undefined argument leaves the whole undefined, and a rewriting is refused if it may rest on a wrong guess.

>>> from sympy import S, floor, tanh
>>> built(floor, tanh(200)), built(Pow, S.ComplexInfinity, S.NegativeOne)
(0, nan)
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import eq, ge, gt, is_, le, lt, ne
from typing import Any

import sympy
from sympy import Add, Basic, Dummy, Expr, Mul, Piecewise, Pow, Product, S, Sum
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.functions.elementary.piecewise import ExprCondPair

from symlink.kernel.constants.balls import ELEMENTARY, enclosure, enclosure_of_call
from symlink.kernel.constants.decisions import (
    FIRST_BITS,
    floor_of,
    is_nonzero,
    is_not_real,
    sign_of,
)
from symlink.kernel.expressions.arithmetic import (
    as_it_stands,
    is_plain_power,
    minus,
    plain_call,
    plus,
    raised,
    times,
)
from symlink.kernel.expressions.nodes import joined, nodes_of
from symlink.kernel.expressions.parts import has_kind, symbols_in
from symlink.kernel.expressions.poles import INFINITE, UNDEFINED, is_reciprocal_gamma
from symlink.kernel.expressions.polynomials import TooLarge, indeterminates

_HOLDERS = (Piecewise, sympy.Tuple, sympy.Lambda)  # an undefined part of these may never be used
_COMPARISONS = {"==": eq, "!=": ne, "<": lt, "<=": le, ">": gt, ">=": ge}
_BITS_TO_AUDIT = 4096
_LONGEST_HARMONIC = 9000  # a later harmonic number is a fraction too long to print


class TooFine(TooLarge):
    """A choice hangs on a constant that can neither be told from 0 nor be shown to be 0."""


class _Open(Exception):
    """The constants leave a choice open."""


def _side(number: Expr) -> int:
    if (side := sign_of(number)) is None:
        raise _Open
    return side


def _is_zero(number: Expr) -> bool:
    return not is_nonzero(number) and _side(number) == 0


def _floor(number: Expr) -> Expr:
    if (whole := floor_of(number)) is None:
        raise _Open
    return whole


def _extreme(side: int) -> Callable[..., Expr]:
    def extreme(best: Expr, *others: Expr) -> Expr:
        for other in others:
            best = other if side * _side(other - best) > 0 else best
        return best

    return extreme


def _on_complex_numbers(head: Any, on_reals: Callable[[Expr], Expr]) -> Callable[[Expr], Expr]:
    return lambda z: on_reals(z) if sign_of(z) is not None or not is_nonzero(z) else _audited(head, (z,))


_CHOICES: dict[Any, Callable[..., Basic]] = {
    sympy.floor: _floor,
    sympy.ceiling: lambda x: -_floor(-x),
    sympy.frac: lambda x: x - _floor(x),
    sympy.Mod: lambda x, modulus: S.NaN if _is_zero(modulus) else x - modulus * _floor(x / modulus),
    sympy.Abs: _on_complex_numbers(sympy.Abs, lambda x: _side(x) * x),
    sympy.sign: _on_complex_numbers(sympy.sign, lambda x: S(_side(x))),
    sympy.Heaviside: lambda x, at_zero=S.Half: (at_zero, S.One, S.Zero)[_side(x)],
    sympy.Min: _extreme(-1),
    sympy.Max: _extreme(1),
    sympy.KroneckerDelta: lambda first, second: S(int(_is_zero(first - second))),
}


def built(head: Any, *arguments: Any) -> Any:
    """The result is nan if it is undefined, even if it is a condition. Raises TooFine."""
    if is_defined := UNDEFINED.isdisjoint(map(type, arguments)):
        if head is Add or head is Mul:
            return (plus if head is Add else times)(*arguments)
        if head is Pow and (arguments[1].is_Integer or is_plain_power(*arguments)):
            return raised(*arguments)
        if INFINITE.isdisjoint(map(type, arguments)):
            if type(head) is type and issubclass(head, Relational):
                if isinstance(arguments[0], Expr) and isinstance(arguments[1], Expr):
                    return _relation(head, *arguments)
            elif (call := plain_call(head, arguments)) is not None:
                return call
    return _built_with_care(head, arguments, is_defined)


def _built_with_care(head: Any, arguments: tuple[Any, ...], is_defined: bool) -> Any:
    is_class = isinstance(head, type)
    if head is ExprCondPair and arguments[1] is S.NaN:
        return head(S.NaN, S.true)
    if head is Piecewise:
        _require_no_open_test(arguments)
    if is_class and issubclass(head, _HOLDERS):
        return head(*arguments)
    if not is_defined:
        return S.NaN
    if head is Sum or head is Product:
        return _over_range(head, _cases_outermost(arguments[0]), *arguments[1:])
    if not is_class or not INFINITE.isdisjoint(map(type, arguments)):
        return head(*arguments)
    if head is sympy.binomial and arguments[0].is_Integer and arguments[0] < 0 and arguments[1].free_symbols:
        return head(*arguments, evaluate=False)  # not knowing that k is whole, SymPy calls C(-1, k) a pole
    if (
        head is sympy.harmonic
        and all(a.is_Integer for a in arguments)
        and Mul(*arguments) > _LONGEST_HARMONIC
    ):
        return head(*arguments, evaluate=False)
    if not issubclass(head, (Pow, sympy.Function, *_CHOICES)) or issubclass(head, AppliedUndef):
        return head(*arguments)
    if any(_constants_in(argument) and has_kind(argument, Piecewise) for argument in arguments):
        moved = _by_cases(head, list(arguments))
        if moved is not None:
            return moved
    result = _choice(head, arguments) if head in _CHOICES else _audited(head, arguments)
    return S.NaN if type(result) in INFINITE else result  # atanh(1) is a pole as well


def rebuilt(original: Basic, parts: Sequence[Basic]) -> Any:
    """An object like the original, from other parts. Of all poles, only that of 1/gamma leaves a value."""
    if all(map(is_, parts, original.args)):
        return original
    if parts[0] is S.ComplexInfinity and is_reciprocal_gamma(original):
        return S.Zero
    return built(original.func, *parts)


def _over_range(head: Any, term: Expr, *limits: Any) -> Expr:
    """SymPy has work to do only on a term with cases or with a range of its own."""
    parts = [part for limit in limits for part in limit]
    is_plain = len(limits) == 1 and len(parts) == 3 and all(isinstance(part, Expr) for part in parts)
    if not (is_plain and parts[0].is_Symbol) or has_kind(term, Piecewise) or isinstance(term, head):
        return head(term, *limits)
    return as_it_stands(head, term, as_it_stands(sympy.Tuple, *parts))


def _require_no_open_test(branches: tuple[Any, ...]) -> None:
    """A Piecewise would decide a test such as Sum(...) > 1 from a few digits."""
    for branch in branches:
        for test in S(branch[-1]).atoms(Relational):
            if test.lhs.is_number and test.rhs.is_number:
                raise TooFine(f"{test} cannot be decided")


def _relation(head: Any, left: Expr, right: Expr) -> Basic:
    if left.is_Rational and right.is_Rational:
        return S.true if _COMPARISONS[head.rel_op](left.p * right.q, right.p * left.q) else S.false
    sides = nodes_of((left, right))
    if sides[0].symbols != sides[1].symbols:
        return joined(head, *sides).expression
    if not (gap := minus(left, right)).is_number or gap is S.NaN:
        return as_it_stands(head, left, right)
    if gap.has(sympy.Float):  # a measured number, of which nothing is proved
        return head(left, right)
    try:
        if head in (sympy.Eq, sympy.Ne):
            return S(_is_zero(gap) == (head is sympy.Eq))
        return S.NaN if is_not_real(gap) else head(_side(gap), 0)
    except _Open:
        return _left_open(head, (left, right))


def _choice(head: Any, arguments: tuple[Expr, ...]) -> Basic:
    if head is sympy.Mod and arguments[1] is S.Zero:
        return S.NaN
    numbers = [number for argument in arguments for number in _constants_in(argument)]
    if not numbers:
        return head(*arguments)
    if not all(argument.is_number for argument in arguments):
        result = _whatever_the_values(head, arguments, indeterminates(numbers))
        return head(*arguments, evaluate=False) if result is None else result
    try:
        return _CHOICES[head](*arguments)
    except _Open:
        return S.NaN if any(map(is_not_real, arguments)) else _left_open(head, arguments)


def _left_open(head: Any, arguments: tuple[Expr, ...]) -> Basic:
    """A sum may yet get a value. Any other constant would only be guessed at by whoever meets it next."""
    if any(argument.has(Sum, Product, sympy.Limit, AppliedUndef) for argument in arguments):
        return head(*arguments, evaluate=False)
    raise TooFine(f"{head.__name__}({', '.join(map(str, arguments))}) cannot be decided")


@lru_cache(maxsize=16384)
def _constants_in(part: Basic) -> frozenset[Expr]:
    """The parts that are numbers, but no plain ones."""
    if part.is_Number or part.is_Symbol:
        return frozenset()
    inner = frozenset().union(*map(_constants_in, part.args))
    return (
        inner | {part}
        if isinstance(part, Expr)
        and not symbols_in(part)
        and part.is_number
        and not has_kind(part, sympy.Float)
        else inner
    )


@lru_cache(maxsize=4096)
def _is_misjudged(number: Expr) -> bool:
    """Whether SymPy may believe something of its sign that is not so."""
    if (side := sign_of(number)) is None and not is_nonzero(number):
        return True
    beliefs = {1: number.is_positive, 0: number.is_zero, -1: number.is_negative}
    return any(belief is not None and belief != (each == side) for each, belief in beliefs.items())


def _whatever_the_values(head: Any, arguments: tuple[Basic, ...], numbers: Sequence[Expr]) -> Basic | None:
    """SymPy's result, if it finds the same with unknown symbols in place of the numbers."""
    masks = {number: Dummy() for number in numbers}
    result = head(*arguments)
    return result if result.xreplace(masks) == head(*(part.xreplace(masks) for part in arguments)) else None


def _audited(head: Any, arguments: tuple[Basic, ...]) -> Basic:
    try:
        result = head(*arguments)
    except ValueError:  # this is how SymPy says that (-2)!! has no value
        if not all(argument.is_number for argument in arguments):
            raise
        return S.NaN
    numbers = frozenset().union(*map(_constants_in, arguments))
    if not numbers or (result.func is head and result.args == arguments):
        return result
    doubtful = {number for number in numbers if _is_misjudged(number)}
    innermost = [number for number in doubtful if not doubtful & _constants_in(number) - {number}]
    if (innermost and _whatever_the_values(head, arguments, innermost) is None) or _differs(
        result, head, arguments
    ):
        raise TooFine(f"{head.__name__}({', '.join(map(str, arguments))}) cannot be decided")
    return result


@lru_cache(maxsize=4096)
def _differs(result: Basic, head: Any, arguments: tuple[Basic, ...]) -> bool:
    """Whether a rewriting such as that of asin(sin(c)), which compares c with pi/2, took a wrong turn."""
    if not result.is_number:
        return False
    functions = {call.func for argument in arguments for call in argument.atoms(sympy.Function)}
    bits = _BITS_TO_AUDIT if {head, *functions} <= ELEMENTARY.keys() else FIRST_BITS
    before, after = enclosure_of_call(head, arguments, bits), enclosure(result, bits)
    return before is not None and after is not None and not before.overlaps(after)


def _cases_outermost(term: Basic) -> Basic:
    """Each function of a Piecewise as a Piecewise. A Sum would do that itself, with SymPy's guesses."""
    if not has_kind(term, Piecewise) or isinstance(term, Sum | Product):
        return term
    parts = [_cases_outermost(part) for part in term.args]
    is_polynomial = term.is_Add or term.is_Mul or (term.is_Pow and term.exp.is_Integer and term.exp > 0)
    is_left_alone = is_polynomial or is_reciprocal_gamma(term) or isinstance(term, _HOLDERS)
    moved = None if is_left_alone or not isinstance(term, Expr) else _by_cases(term.func, parts)
    return rebuilt(term, parts) if moved is None else moved


def _by_cases(head: Any, arguments: list[Basic]) -> Basic | None:
    """The function of each branch of the first argument that has branches."""
    for place, argument in enumerate(arguments):
        choice = sympy.piecewise_fold(_cases_outermost(argument)) if argument.has(Piecewise) else argument
        if isinstance(choice, Piecewise):
            calls = (built(head, *arguments[:place], v, *arguments[place + 1 :]) for v, _ in choice.args)
            return Piecewise(
                *((_cases_outermost(c), t) for c, (_, t) in zip(calls, choice.args, strict=True))
            )
    return None
