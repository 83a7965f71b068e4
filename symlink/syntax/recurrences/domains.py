"""Infers a domain: a quadrant or a triangle, from the lowest index that a condition names."""

from collections.abc import Iterator, Sequence

from sympy import Eq, Expr, Ge, Le, S, Symbol, Tuple, ceiling, floor
from sympy.logic.boolalg import Boolean

from symlink.kernel.expressions.arithmetic import as_it_stands, minus, plus
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.problems import Facts
from symlink.kernel.regions.region import Region
from symlink.syntax.recurrences.reindexing import Placed


def starts_of(lines: Sequence[Placed], indices: Sequence[Symbol], facts: Facts) -> dict[Symbol, Expr]:
    """The lowest value of each index."""
    known = Region.of_facts(facts)
    return {index: _start(index, lines, indices, known) for index in indices}


def _start(index: Symbol, lines: Sequence[Placed], indices: Sequence[Symbol], known: Region) -> Expr:
    conditions = [line for line in lines if line.pins or not line.others]
    for group in (conditions, lines):
        named = [low for line in group for low, _ in _ends(line, index, indices) if low is not None]
        # `a(n) = 1 for n < 2` gives the values from 0 on; `a(n) = 0 for n < 0` only pads the start.
        tops = [high for line in group if not line.others for high in _open_tops(line, index, indices)]
        natural = [S.Zero for high in tops if high.is_nonnegative and not _pads(high, named)]
        if named or tops:
            return _lowest(named + natural or [high + 1 for high in tops], known)
    return S.Zero


def _pads(high: Expr, named: Sequence[Expr]) -> bool:
    return bool(named) and all((low - high).is_positive for low in named)


def _ends(
    line: Placed, index: Symbol, indices: Sequence[Symbol]
) -> Iterator[tuple[Expr | None, Expr | None]]:
    """The lowest and highest value that each relation of a line allows the index, whatever the others are."""
    for relation in line.where:
        if relation.lhs == index and symbols_in(relation.rhs).isdisjoint(indices):
            bound, side = relation.rhs, relation.rel_op
            if side == "==":
                yield bound, bound
            elif side in (">", "<="):
                below = floor(bound) if bound.is_number else bound
                yield (plus(below, 1), None) if side == ">" else (None, below)
            elif side in (">=", "<"):
                above = ceiling(bound) if bound.is_number else bound
                yield (above, None) if side == ">=" else (None, minus(above, 1))


def _open_tops(line: Placed, index: Symbol, indices: Sequence[Symbol]) -> list[Expr]:
    ends = list(_ends(line, index, indices))
    return [] if any(low is not None for low, _ in ends) else [high for _, high in ends if high is not None]


def _lowest(values: Sequence[Expr], known: Region) -> Expr:
    """The least; where the facts do not tell, a number comes before a symbol."""
    lowest, *rest = sorted(values, key=lambda value: not value.is_number)
    for value in rest:
        if value != lowest and known.nonnegative(minus(lowest, value)):
            lowest = value
    return lowest


def domains(
    lines: Sequence[Placed], starts: dict[Symbol, Expr], facts: Facts
) -> Iterator[tuple[Boolean, ...]]:
    """What the lines could mean: the whole quadrant, then the parts that a diagonal or a range cuts off."""
    indices = tuple(starts)
    quadrant = tuple(as_it_stands(Ge, index, start) for index, start in starts.items())
    yield quadrant
    cuts: list[tuple[Boolean, ...]] = []
    for line in lines:
        for pin in line.pins:
            if pin.rhs.has(*indices):
                cuts += [(Le(*pin.args, evaluate=False),), (Ge(*pin.args, evaluate=False),)]
    for line in lines:
        bounds = tuple(r for r in line.range if r.rel_op in ("<", "<=") or r.rhs.has(*indices))
        if bounds and line.others and not line.pins:
            cuts += [tuple(_closed(bound, lines) for bound in bounds)]
    for cut in dict.fromkeys(cuts):
        region = Region((*indices, *facts.integers), (*quadrant, *cut, *facts.relations))
        if not region.is_empty():
            yield (*(_tightened(bound, region) for bound in quadrant), *cut)


def whole_lines(lines: Sequence[Placed], starts: dict[Symbol, Expr]) -> Iterator[tuple[Boolean, ...]]:
    """The domain of a walk: an index that steps both ways and meets no edge runs over all the integers."""
    if len(starts) == 1:
        return
    for place, index in enumerate(starts):
        steps = {term.args[place] - index for line in lines if not line.pins for term in line.others}
        both_ways = any(step.is_positive for step in steps) and any(step.is_negative for step in steps)
        has_edge = any(len(line.pins) < len(starts) and Tuple(*line.pins).has(index) for line in lines)
        if both_ways and not has_edge:
            yield tuple(Ge(other, start, evaluate=False) for other, start in starts.items() if other != index)


def _closed(bound: Boolean, lines: Sequence[Placed]) -> Boolean:
    """`k < n` with its end point, if a condition gives the value there."""
    is_given = any(Eq(*bound.args, evaluate=False) in line.pins for line in lines)
    return {"<": Le, ">": Ge}.get(bound.rel_op, type(bound))(*bound.args) if is_given else bound


def _tightened(bound: Boolean, region: Region) -> Boolean:
    """On the triangle `1 <= k <= n`, n starts at 1."""
    excess, _ = region.bounds(bound.lhs - bound.rhs)
    return Ge(bound.lhs, bound.rhs + ceiling(excess), evaluate=False) if excess else bound
