"""Places where a formula may change its behaviour: the zeros of its linear parts, and its constants."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

from flint import fmpq, fmpz
from sympy import (
    Add,
    Basic,
    KroneckerDelta,
    Max,
    Min,
    Mod,
    Product,
    S,
    Sum,
    Symbol,
    binomial,
    ff,
    preorder_traversal,
    rf,
)
from sympy.core.relational import Relational

from symlink.oracle.evaluation.lines import Line, Scope
from symlink.oracle.evaluation.operations import Part, closure_of, difference_of
from symlink.oracle.evaluation.trees import Survey, key, survey
from symlink.oracle.failure import Undefined

if TYPE_CHECKING:
    from symlink.oracle.evaluation.evaluator import Evaluator

_LARGEST_FACTORED = 10**18


class _Turn(NamedTuple):
    """Where one side is 0, or two are equal. Inside a sum, `ends` puts each index at an end of its range."""

    sides: tuple[Survey, ...]
    symbols: frozenset[Symbol]
    ends: tuple[tuple[str, Survey], ...] = ()


@lru_cache(maxsize=1024)
def _turns(tree: Survey) -> frozenset[_Turn]:
    node, parts = tree.node, tree.parts
    found: list[Sequence[Survey]] = []
    turns = set().union(*[_turns(part) for part in parts if part.parts])
    if node.is_Add:
        found.append((tree,))
    elif isinstance(node, (Relational, binomial, ff, KroneckerDelta, Min, Max)):
        found.append(parts[:2])
    elif isinstance(node, rf):
        found.append((survey(Add(*node.args, evaluate=False)),))
    elif isinstance(node, (Sum, Product)):
        inner = set(_turns(parts[0]))
        for variable, *limits in (limit.parts for limit in parts[1:]):
            found.append(limits)
            for (sides, symbols, ends), end in product(inner, limits):
                if variable.symbols <= symbols and end.is_arithmetic:
                    free = symbols - variable.symbols | end.symbols
                    inner.add(_Turn(sides, free, ((key(variable.node), end), *ends)))
        turns |= inner
    elif node.is_Function and parts and parts[0].node.is_Mul:
        found.append((parts[0], survey(S.One)))  # floor(n/1500) first moves where n/1500 = 1
    if type(node) is Mod:
        found.append(parts)
    for sides in found:
        if sides[0].is_arithmetic and sides[-1].is_arithmetic:
            turns.add(_Turn(tuple(sides), sides[0].symbols | sides[-1].symbols))
    return frozenset(turns)


@lru_cache(maxsize=256)
def _gaps(nodes: tuple[Basic, ...], index: Symbol, kind: type[Evaluator]) -> list[tuple[Part, set[str]]]:
    """Each with the names of its variables. Parameters are among them, so that one serves all samples."""
    trees, own, evaluator = [*map(survey, nodes)], {index}, kind()
    free = frozenset().union(*[tree.symbols for tree in trees])
    turns = [turn for turn in frozenset().union(*map(_turns, trees)) if own <= turn.symbols <= free]
    return [(_gap(turn, evaluator), set(map(key, turn.symbols))) for turn in turns]


def landmarks(nodes: tuple[Basic, ...], index: Symbol, evaluator: Evaluator) -> Callable[[Scope], set[int]]:
    """The values of `index` near which some node may change, given the variables of a scope."""
    name, gaps = key(index), _gaps(nodes, index, type(evaluator))  # type: ignore[arg-type]
    parameters = {key(symbol): value for symbol, value in evaluator.parameters.items()}

    def places(scope: Scope) -> set[int]:
        scope = scope | parameters
        known = {*scope, name}
        zeros = [zero_of(gap, scope, name) for gap, names in gaps if names <= known]
        return {int(zero.floor()) for zero in zeros if zero is not None}

    return places


def _gap(turn: _Turn, evaluator: Evaluator) -> Part:
    gap = difference_of(*map(evaluator.part_of, turn.sides))
    for name, end in reversed(turn.ends):
        gap = _at(gap, name, evaluator.part_of(end))
    return gap


def _at(gap: Part, name: str, place: Part) -> Part:
    if type(gap) is Line and type(place) is Line:
        return gap.plus(place.minus(Line(0, {name: 1})).times(gap.slopes.get(name, 0)))
    inner, value = closure_of(gap), closure_of(place)
    return lambda scope: inner({**scope, name: value(scope)})


def constants(nodes: Iterable[Basic]) -> set[int]:
    """Every numerator and denominator that is written out."""
    numbers = (part for node in nodes for part in preorder_traversal(node) if part.is_Rational)
    return {abs(value) for number in numbers for value in (number.p, number.q)}


def with_divisors(numbers: Iterable[int]) -> set[int]:
    """A remainder or a wave is special at each divisor of its number. The primes are the first to show it."""
    numbers = set(numbers)
    return numbers | {
        int(prime) for n in numbers if 1 < n < _LARGEST_FACTORED for prime, _ in fmpz(n).factor()
    }


def zero_of(gap: Part, scope: Scope, name: str) -> fmpq | None:
    """Where it is 0, if it is linear in the variable `name`."""
    if type(gap) is Line:
        start, slope = gap.start, gap.slopes.get(name, 0)
        for other, weight in gap.slopes.items():
            start += weight * scope[other] if weight and other != name else 0
        return fmpq(-start) / slope if slope != 0 and type(start) in (int, fmpq) else None
    gaps, scope = [], {**scope}
    for scope[name] in (0, 1, 7):
        try:
            gaps.append(gap(scope))
        except Undefined:
            return None
        if type(gaps[-1]) not in (int, fmpq):
            return None
    slope = gaps[1] - gaps[0]
    return fmpq(-gaps[0]) / slope if slope != 0 and gaps[2] == gaps[0] + 7 * slope else None
