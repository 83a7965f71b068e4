"""Move the linear factors of a term into its factorials, binomials and powers.

This shortens a formula, and it removes apparent poles: binomial(n, k)/(n - k + 1) is undefined at k = n + 1,
but its equal binomial(n + 1, k)/(n + 1) is not.
"""

from collections import defaultdict
from collections.abc import Container, Iterator
from functools import lru_cache
from itertools import chain, product, repeat, starmap
from math import gcd, inf
from operator import attrgetter, getitem
from typing import Any, NamedTuple

from flint import fmpq
from sympy import Expr, S, Symbol, binomial, factorial, gamma, rf

from symlink.kernel.expressions.arithmetic import applied, exact, minus, plus, raised, rational, times
from symlink.kernel.expressions.linear import ZERO, Linear, whole_form
from symlink.kernel.expressions.nodes import Number, node_of, order_of
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.polynomials import (
    factors_of,
    sort_key,
)
from symlink.kernel.expressions.terms import Term, as_gammas, constant_term
from symlink.kernel.regions.region import Region

Name = Any  # an irreducible factor as `factors_of` gives it; a linear one as the tuple of a _Line
Powers = dict[Name, int]
Product = tuple[Number, Powers]
Steps = tuple[int, ...]

_POLE_COST = 100
_FACTOR_COST = 10
_STEPS = (0, 1, -1, 2, -2)


class _Move(NamedTuple):
    """When the arguments of `old` move by `steps`, the term gains `scale` times the powers in `change`."""

    cost: int  # of the factors, and of how far from 0 the constants of the arguments lie
    old: Expr
    steps: Steps
    scale: Number
    change: Powers
    cancels: bool  # whether a linear factor cancels within the change


def doubtful_poles(rational: Expr, region: Region) -> set[Expr]:
    """The factors of the denominator that may vanish in the region."""
    return {f for f, power in factors_of(rational)[1] if power < 0 and not region.nonzero(f)}


def absorbed(term: Term, region: Region) -> Term:
    """The term after each shift of an argument that leaves it with fewer poles or fewer factors."""
    if not any(map(_is_movable, term.factors)):
        return term
    search = _Absorption(term, region)
    while move := search.best_move():
        search.make(move)
    if search.special == term.factors:
        return term
    factors = [raised(_written(name), power) for name, power in search.powers.items() if power]
    return Term(times(rational(search.scale), *factors), search.special)


def _is_movable(factor: Expr) -> bool:
    found = as_gammas(factor) if type(factor) in (gamma, factorial, binomial, rf) else None
    return found is not None and found[0] is S.Zero and bool(symbols_in(factor))


class _Line(NamedTuple):
    """`multiple` times the symbols with coprime `slopes`, the first of them positive; plus a constant."""

    slopes: frozenset[tuple[Symbol, int]]
    multiple: int
    constant: int


def _line(form: Linear) -> _Line:
    terms = form.terms
    multiple = gcd(*terms.values()) * (-1 if terms and terms[min(terms, key=order_of)] < 0 else 1)
    slopes = frozenset([(symbol.expression, slope // multiple) for symbol, slope in terms.items()])
    return _Line(slopes, multiple, form.constant)


def _split(expression: Expr) -> Product:
    constant, factors = factors_of(expression)
    return exact(constant), {_line(form) if (form := whole_form(f)) else f: power for f, power in factors}


def _written(name: Name) -> Expr:
    if not isinstance(name, tuple):
        return name
    slopes, multiple, constant = name
    return Linear({node_of(symbol): multiple * slope for symbol, slope in slopes}, constant, 1).expression


@lru_cache(maxsize=1024)
def _shifts(argument: Expr, power: int, reach: int) -> dict[int, Product]:
    """(gamma(argument)/gamma(argument + step))^power for each step within reach that meets no 0."""
    found: dict[int, Product] = {0: (1, {})}
    slopes, multiple, constant = _line(form := whole_form(argument) or ZERO)
    for side in (1, -1):
        (scale, powers), sign = found[0], -side * power
        for step in range(side, side * (reach + 1), side):
            if form is ZERO:
                own, factors = _split(plus(argument, step - (side > 0)))
            else:  # the same, with no expression made
                own = moved = constant + (step - (side > 0)) * form.scale
                factors = {}
                if slopes:
                    own = gcd(multiple, moved) * (1 if multiple > 0 else -1)
                    factors[slopes, multiple // own, moved // own] = 1
            if not own:
                break
            scale, powers = (
                scale if own == form.scale else scale * (fmpq(own) / form.scale) ** sign,
                {**powers},
            )
            for name in factors:
                powers[name] = powers.get(name, 0) + sign * factors[name]
            found[step] = scale, powers
    return found


class _Absorption:
    """A term under way: `scale` times the `powers` of polynomials, times the `special` factors."""

    def __init__(self, term: Term, region: Region) -> None:
        self.region, self.special = region, dict(term.factors)
        self.scale, powers = _split(term.rational)
        self.powers = defaultdict(int, powers)
        self._pole_costs: dict[Name, int] = {}

    def _pole_cost(self, name: Name) -> int:
        if name not in self._pole_costs:
            factor = _written(name)
            weight = 2 if symbols_in(factor) & self.region.integers else 1
            self._pole_costs[name] = _FACTOR_COST if self.region.nonzero(factor) else weight * _POLE_COST
        return self._pole_costs[name]

    def _cost_of(self, change: Powers, free: Container[Name] = ()) -> int:
        """What these powers add to the cost, if no new factor is a pole."""
        cost = 0
        for name, count in change.items():
            if name not in free:
                if before := self.powers.get(name):
                    after, below = before + count, self._pole_cost(name) if before < 0 else _FACTOR_COST
                    cost += max(after * _FACTOR_COST, -after * below) - abs(before) * below
                else:
                    cost += abs(count) * _FACTOR_COST
        return cost

    def _hopeful_moves(self, old: Expr, power: int) -> Iterator[_Move]:
        """The moves that gain, if none of the factors that they bring is a pole."""
        table, reaches = _steps_of(old.func, *map(bool, map(symbols_in, old.args)))
        gammas = zip((as_gammas(old) or (0, ()))[1], reaches, strict=True)
        shifts = [_shifts(x, count * power, reach) for (x, count), reach in gammas]
        names = [name for each in shifts for name in each[max(each)][1] | each[min(each)][1]]
        shared = {name: -self.powers[name] for name in names if names.count(name) > 1}
        if not (shared or any(map(self.powers.get, names))):
            return  # nothing could cancel
        # At best the shared factors all cancel and the constants shrink. The rest adds up gamma by gamma.
        most = 2 * len(old.args) - self._cost_of(shared)
        apart = [{step: self._cost_of(each[step][1], shared) for step in each} for each in shifts]
        constants = [int(constant_term(argument)) for argument in old.args]
        for steps, gamma_steps in table:
            if sum(map(dict.get, apart, gamma_steps, repeat(inf))) >= most:
                continue
            change: Powers = defaultdict(int)
            scale, cancels = 1, False
            for own_scale, factors in map(getitem, shifts, gamma_steps):
                scale *= own_scale
                for name, count in factors.items():
                    cancels |= change[name] * count < 0
                    change[name] += count
            further = [min(3, abs(c + s)) - min(3, abs(c)) for c, s in zip(constants, steps, strict=True)]
            if (cost := sum(further) + self._cost_of(change)) < 0:
                yield _Move(cost, old, steps, scale, change, cancels)

    def _full_cost(self, move: _Move) -> int:
        """With its new poles and its new top. A move that would change a value gains nothing."""
        old, region = move.old, self.region
        arguments = [*map(plus, old.args, move.steps)]
        if not _is_defined(old, arguments, self.special[old], region):
            return 0
        before, later = _top_cost(old, old.args[0], region), _top_cost(old, arguments[0], region)
        # binomial(2n - 1, n) is half of binomial(2n, n) except at n = 0, where the 0/0 matters.
        if move.cancels and (before or later):
            return 0
        cost = move.cost + later - before
        for name, count in move.change.items():
            if (after := self.powers[name] + count) < 0 <= self.powers[name]:
                cost += after * (_FACTOR_COST - self._pole_cost(name))
        return cost

    def best_move(self) -> _Move | None:
        movable = [(old, power) for old, power in self.special.items() if power and _is_movable(old)]
        moves = [*chain.from_iterable(starmap(self._hopeful_moves, movable))]
        best, least = list[_Move](), -1
        for move in sorted(moves, key=attrgetter("cost")):
            if move.cost <= least and (cost := self._full_cost(move)) <= least:
                best, least = [*best, move] if cost == least else [move], cost
        if len(best) > 1:
            best.sort(key=lambda move: (sort_key(move.old), moves.index(move)))
        return best[0] if best else None

    def make(self, move: _Move) -> None:
        power, new = (
            self.special.pop(move.old),
            applied(type(move.old), *map(plus, move.old.args, move.steps)),
        )
        self.special[new] = self.special.get(new, 0) + power
        self.scale *= move.scale
        for name, count in move.change.items():
            self.powers[name] += count


def _top_cost(factor: Expr, top: Expr, region: Region) -> int:
    """A binomial whose top may be a negative integer is better than a pole, but no more than that."""
    is_odd = isinstance(factor, binomial) and region.is_integer(top) and not region.nonnegative(top)
    return _POLE_COST // 2 if is_odd else 0


@lru_cache(maxsize=16)
def _steps_of(kind: type, *varies: bool) -> tuple[list[tuple[Steps, Steps]], list[int]]:
    """Each move of the arguments with that of the gamma functions, and how far each of those may go."""
    table = []
    for steps in list(product(*[_STEPS if each else (0,) for each in varies]))[1:]:
        first, last = steps[0], steps[-1]
        moved = {binomial: (first, first - last, last), rf: (first + last, first)}
        table += [(steps, moved.get(kind, steps))]
    return table, [*map(max, zip(*[moved for _, moved in table], strict=True))]


def _is_defined(old: Expr, arguments: list[Expr], power: int, region: Region) -> bool:
    """Whether the factor, with these arguments, still has the value of its gamma functions."""
    first, last = arguments[0], arguments[-1]
    if isinstance(old, binomial):
        if power < 0 or not region.is_integer(last):
            return region.nonnegative(last) and region.positive(minus(plus(first, 1), last))
        return True
    if isinstance(old, rf):
        return region.nonnegative(last) and (power > 0 or region.positive(first))
    return power < 0 or region.positive(plus(first, int(isinstance(old, factorial))))
