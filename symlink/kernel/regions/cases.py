"""Case distinctions. Each function replaces a region by pieces that together cover it."""

from collections.abc import Iterator
from typing import NamedTuple

from sympy import And, Eq, Expr, Gt, Integer, Not, Or, S, Symbol
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.failure import OutOfReach, Unproved
from symlink.kernel.regions.inequalities import linear_form
from symlink.kernel.regions.region import Region, difference

_MOST_CASES = 256


class Case(NamedTuple):
    """A piece of a region, in new coordinates if `change` gives the old ones in terms of them."""

    region: Region
    change: dict[Symbol, Expr]


class Split(Exception):
    """The work must start again in each of these cases."""

    def __init__(self, cases: list[Case], symbols: set[Symbol]) -> None:
        self.cases = cases
        self.symbols = symbols


def decide(condition: Boolean, region: Region) -> bool:
    """Whether the condition holds all over the region, or nowhere in it. Raises Split if neither is known."""
    if condition in (S.true, S.false):
        return bool(condition)
    if isinstance(condition, And | Or):
        return (all if isinstance(condition, And) else any)(decide(part, region) for part in condition.args)
    if isinstance(condition, Not):
        return not decide(condition.args[0], region)
    if not isinstance(condition, Relational):
        raise Unproved(f"the condition {condition} is undefined, or of an unknown kind")
    if region.implies(condition):
        return True
    if region.implies(Not(condition)):
        return False
    if not condition.free_symbols:
        raise Unproved(f"it is not known whether {condition}")
    pieces = region.where(condition) + region.where(Not(condition))
    raise Split([Case(piece, {}) for piece in pieces], condition.free_symbols)


def is_positive(whole: Expr, region: Region) -> bool:
    """`decide(whole > 0)`, but SymPy's slow comparison is built only if the region must be split."""
    return region.positive(whole) or (
        not region.nonnegative(-whole) and decide(built(Gt, whole, S.Zero), region)
    )


def residues(symbol: Symbol, modulus: int, region: Region) -> Split:
    """The cases n = modulus * n' + r, for an integer symbol n."""
    if modulus > _MOST_CASES:
        raise OutOfReach(f"there are too many remainders modulo {modulus} to take one by one")
    values = (modulus * symbol + remainder for remainder in range(modulus))
    return Split([Case(region.substituted(symbol, value), {symbol: value}) for value in values], {symbol})


def _equalities(region: Region) -> Iterator[Expr]:
    """Expressions that are 0 all over the region."""
    yield from (face for face in region.integer_faces() if region.nonnegative(-face))
    for relation in region.relations():
        if isinstance(relation, Relational) and not relation.free_symbols <= region.integers:
            gap, operator = difference(relation)
            is_tight = operator == ">=" and linear_form(gap) and region.nonnegative(-gap)
            if gap.free_symbols and (operator == "==" or is_tight):
                yield gap


def _is_unit(gap: Expr, slope: Expr, region: Region) -> bool:
    """Whether solving for an integer with that slope gives an integer."""
    return abs(slope) == 1 and region.is_integer(gap)


def pin(region: Region) -> None:
    """Raise a Split that removes one variable, if an equality fixes it."""
    for gap in _equalities(region):
        whole = gap.free_symbols <= region.integers
        symbols = sorted(gap.free_symbols if whole else gap.free_symbols - region.integers, key=str)
        slopes = {symbol: cancelled(gap.diff(symbol)) for symbol in symbols if gap.is_polynomial(symbol)}
        for symbol, slope in slopes.items():
            if _is_unit(gap, slope, region) if whole else not slope.has(symbol) and region.nonzero(slope):
                value = cancelled(symbol - gap / slope)
                raise Split([Case(region.substituted(symbol, value), {symbol: value})], {symbol})
        if whole and linear_form(gap) and all(slope.is_Integer for slope in slopes.values()):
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
    return (Case(region.given(Eq(face, layer)), {}) for layer in range(width + 1))


def lowest_point(region: Region) -> dict[Symbol, Expr]:
    """A small integer point that is likely to lie in the region. It guides searches and proves nothing."""
    point = {}
    for symbol in sorted(region.integers, key=str):
        low, high = region.bounds(symbol)
        point[symbol] = low if low is not None else min(Integer(0), high or Integer(0))
        region = region.given(Eq(symbol, point[symbol]))
    return point
