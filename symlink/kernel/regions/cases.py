"""Case distinctions. Each function replaces a region by pieces that together cover it."""

from collections.abc import Iterator, Set
from typing import NamedTuple

from sympy import And, Expr, Gt, Integer, Not, Or, S, Symbol
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symlink.kernel.expressions.arithmetic import minus, over, plus, times
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.linear import whole_form
from symlink.kernel.expressions.parts import name_of, symbols_in
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.failure import OutOfReach, Unproved
from symlink.kernel.regions.region import Region, difference, equality, negated

_MOST_CASES = 256


class Case(NamedTuple):
    """A piece of a region, in new coordinates if `change` gives the old ones in terms of them."""

    region: Region
    change: dict[Symbol, Expr]


class Split(Exception):
    """The work must start again in each of these cases."""

    def __init__(self, cases: list[Case], symbols: Set[Symbol]) -> None:
        self.cases = cases
        self.symbols = symbols


def decide(condition: Boolean, region: Region) -> bool:
    """Whether the condition holds all over the region, or nowhere in it. Raises Split if neither is known."""
    if condition is S.true or condition is S.false:
        return bool(condition)
    if isinstance(condition, And | Or):
        return (all if isinstance(condition, And) else any)(decide(part, region) for part in condition.args)
    if isinstance(condition, Not):
        return not decide(condition.args[0], region)
    if not isinstance(condition, Relational):
        raise Unproved(f"the condition {condition} is undefined, or of an unknown kind")
    if region.implies(condition):
        return True
    if region.implies(negated(condition)):
        return False
    if not symbols_in(condition):
        raise Unproved(f"it is not known whether {condition}")
    pieces = region.where(condition) + region.where(negated(condition))
    raise Split([Case(piece, {}) for piece in pieces], symbols_in(condition))


def is_positive(whole: Expr, region: Region) -> bool:
    """`decide(whole > 0)`, but SymPy's slow comparison is built only if the region must be split."""
    return region.positive(whole) or (
        not region.nonnegative(minus(0, whole)) and decide(built(Gt, whole, S.Zero), region)
    )


def residues(symbol: Symbol, modulus: int, region: Region) -> Split:
    """The cases n = modulus * n' + r, for an integer symbol n."""
    if modulus > _MOST_CASES:
        raise OutOfReach(f"there are too many remainders modulo {modulus} to take one by one")
    values = (plus(times(modulus, symbol), remainder) for remainder in range(modulus))
    return Split([Case(region.substituted(symbol, value), {symbol: value}) for value in values], {symbol})


def _equalities(region: Region) -> Iterator[Expr]:
    """Expressions that are 0 all over the region."""
    if region.others:  # a fact that is not linear may close in too
        yield from (face for face in region.integer_faces() if region.nonnegative(minus(0, face)))
    else:
        yield from region.integer_faces(only_tight=True)
    for relation in region.relations():
        if isinstance(relation, Relational) and not symbols_in(relation) <= region.integers:
            gap, operator = difference(relation)
            is_tight = operator == ">=" and whole_form(gap) and region.nonnegative(minus(0, gap))
            if symbols_in(gap) and (operator == "==" or is_tight):
                yield gap


def _slope(gap: Expr, symbol: Symbol) -> Expr | None:
    if form := whole_form(gap):
        return over(form.slopes.get(symbol, 0), form.scale)
    return cancelled(gap.diff(symbol)) if gap.is_polynomial(symbol) else None


def _is_unit(gap: Expr, slope: Expr, region: Region) -> bool:
    """Whether solving for an integer with that slope gives an integer."""
    return abs(slope) == 1 and region.is_integer(gap)


def pin(region: Region) -> None:
    """Raise a Split that removes one variable, if an equality fixes it."""
    for gap in _equalities(region):
        whole = symbols_in(gap) <= region.integers
        symbols = sorted(symbols_in(gap) if whole else symbols_in(gap) - region.integers, key=name_of)
        slopes = {symbol: slope for symbol in symbols if (slope := _slope(gap, symbol)) is not None}
        for symbol, slope in slopes.items():
            if (
                _is_unit(gap, slope, region)
                if whole
                else symbol not in symbols_in(slope) and region.nonzero(slope)
            ):
                value = cancelled(minus(symbol, over(gap, slope)))
                raise Split([Case(region.substituted(symbol, value), {symbol: value})], {symbol})
        if whole and whole_form(gap) and all(slope.is_Integer for slope in slopes.values()):
            least = min(map(abs, slopes.values()))
            for symbol in (s for s, slope in slopes.items() if slope % least):
                raise residues(symbol, int(least), region)


def slices(region: Region) -> Iterator[Case] | None:
    """The region cut across its thinnest direction, if it has finitely many layers of integers."""
    widths = [(region.bounds(face)[1], face) for face in region.integer_faces()]
    thin = [(int(width), face) for width, face in widths if width is not None and 0 < width <= _MOST_CASES]
    if not thin:
        return None
    width, face = min(thin, key=lambda pair: pair[0])
    return (Case(region.given(equality(face, layer)), {}) for layer in range(width + 1))


def lowest_point(region: Region) -> dict[Symbol, Expr]:
    """A small integer point that is likely to lie in the region. It guides searches and proves nothing."""
    point = {}
    for symbol in sorted(region.integers, key=name_of):
        low, high = region.bounds(symbol)
        point[symbol] = low if low is not None else min(Integer(0), high or Integer(0))
        region = region.given(equality(symbol, point[symbol]))
    return point
