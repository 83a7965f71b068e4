"""Move the linear factors of a term into its factorials, binomials and powers.

This shortens a formula, and it removes apparent poles: binomial(n, k)/(n - k + 1) is undefined at k = n + 1,
but its equal binomial(n + 1, k)/(n + 1) is not.
"""

from collections import defaultdict
from collections.abc import Container, Iterator
from functools import lru_cache
from itertools import chain, product, repeat, starmap
from math import inf
from operator import attrgetter, getitem
from typing import NamedTuple

from flint import fmpq
from sympy import Expr, S, binomial, factorial, gamma, rf

from symlink.kernel.expressions.arithmetic import applied, minus, plus, raised, rational, times
from symlink.kernel.expressions.nodes import Number
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.polynomials import (
    Polynomial,
    RationalFunctions,
    factors_of,
    irreducible_factors,
    sort_key,
)
from symlink.kernel.expressions.terms import Term, as_gammas, constant_term
from symlink.kernel.regions.region import Region

Powers = dict[str, int]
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
    movable = [factor for factor in term.factors if _is_movable(factor)]
    if not movable:
        return term
    search = _Absorption(term, movable, region)
    while move := search.best_move():
        search.make(move)
    if search.special == term.factors:
        return term
    return Term(search.factors.expression(search.scale, search.powers), search.special)


def _is_movable(factor: Expr) -> bool:
    found = as_gammas(factor) if type(factor) in (gamma, factorial, binomial, rf) else None
    return found is not None and found[0] is S.Zero and bool(symbols_in(factor))


class _Factors:
    """Monic irreducible polynomials, known by their text: FLINT's own cannot be the keys of a dict."""

    def __init__(self, *expressions: Expr) -> None:
        self.field = RationalFunctions(*expressions)
        self._polynomials: dict[str, Polynomial] = {}
        self._written: dict[str, Expr] = {}

    def _name(self, irreducible: Polynomial) -> str:
        monic = irreducible / irreducible.leading_coefficient()
        self._polynomials[name := str(monic)] = monic
        return name

    def of(self, expression: Expr) -> Product:
        constant, factors = factors_of(expression)
        scale, powers = fmpq(constant.p, constant.q), defaultdict[str, int](int)
        for factor, power in factors:
            name = self._name(polynomial := self.field.of(factor).top)
            powers[name], self._written[name] = power, factor
            scale *= polynomial.leading_coefficient() ** power
        return scale, powers

    def _split(self, polynomial: Polynomial) -> Powers:
        if (degree := polynomial.total_degree()) < 2:
            return {self._name(polynomial): 1} if degree == 1 else {}
        return {self._name(factor): power for factor, power in irreducible_factors(polynomial)[1]}

    def written(self, name: str) -> Expr:
        """The multiple of it that `factors_of` would give."""
        if name not in self._written:
            ((primitive, _),) = irreducible_factors(self._polynomials[name])[1]
            self._written[name] = self.field.expanded(primitive)
        return self._written[name]

    def expression(self, scale: Number, powers: Powers) -> Expr:
        factors = [(self.written(name), power) for name, power in powers.items() if power]
        for factor, power in factors:
            scale /= self.field.of(factor).top.leading_coefficient() ** power
        return times(rational(scale), *starmap(raised, factors))

    def shifts(self, argument: Expr, power: int, reach: int) -> dict[int, Product]:
        """(gamma(argument)/gamma(argument + step))^power for each step within reach that meets no 0."""
        x = self.field.of(argument)
        below, found = self._split(x.bottom), {0: (fmpq(1), Powers())}
        for side in (1, -1):
            (scale, powers), sign = found[0], -side * power
            for step in range(side, side * (reach + 1), side):
                if not (top := x.top + (step - (side > 0)) * x.bottom):
                    break
                scale, powers = scale * top.leading_coefficient() ** sign, powers.copy()
                for name, count in self._split(top).items():  # no two steps share a factor
                    powers[name] = sign * count
                for name, count in below.items():
                    powers[name] = step * power * count
                found[step] = scale, powers
        return found


class _Absorption:
    """A term under way: `scale` times the `powers` of polynomials, times the `special` factors."""

    def __init__(self, term: Term, movable: list[Expr], region: Region) -> None:
        self.region, self.special = region, dict(term.factors)
        self.factors = _Factors(term.rational, *[argument for factor in movable for argument in factor.args])
        self.scale, self.powers = self.factors.of(term.rational)
        self.pole_costs = {name: self._pole_cost(name) for name, power in self.powers.items() if power < 0}

    def _pole_cost(self, name: str) -> int:
        factor = self.factors.written(name)
        if self.region.nonzero(factor):
            return _FACTOR_COST
        return (2 if symbols_in(factor) & self.region.integers else 1) * _POLE_COST

    def _cost_of(self, change: Powers, free: Container[str] = ()) -> int:
        """What these powers add to the cost, if no new factor is a pole."""
        cost = 0
        for name, count in change.items():
            if name not in free:
                if before := self.powers.get(name):
                    after, below = before + count, self.pole_costs[name] if before < 0 else _FACTOR_COST
                    cost += max(after * _FACTOR_COST, -after * below) - abs(before) * below
                else:
                    cost += abs(count) * _FACTOR_COST
        return cost

    def _hopeful_moves(self, old: Expr, power: int) -> Iterator[_Move]:
        """The moves that gain, if none of the factors that they bring is a pole."""
        table, reaches = _steps_of(old.func, *map(bool, map(symbols_in, old.args)))
        gammas = zip((as_gammas(old) or (0, ()))[1], reaches, strict=True)
        shifts = [self.factors.shifts(x, count * power, reach) for (x, count), reach in gammas]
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
            scale, change, cancels = 1, defaultdict[str, int](int), False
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
                self.pole_costs[name] = self._pole_cost(name)
                cost += after * (_FACTOR_COST - self.pole_costs[name])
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
