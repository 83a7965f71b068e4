"""Move the linear factors of a term into its factorials, binomials and powers.

This shortens a formula, and it removes apparent poles: binomial(n, k)/(n - k + 1) is undefined at k = n + 1,
but its equal binomial(n + 1, k)/(n + 1) is not.
"""

from collections import defaultdict
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from flint import fmpq
from sympy import (
    Expr,
    S,
    binomial,
    factorial,
    gamma,
    rf,
)

from symlink.kernel.expressions.arithmetic import Number, applied, minus, plus, raised, rational, times
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.polynomials import (
    Polynomial,
    Ratio,
    RationalFunctions,
    factors_of,
    irreducible_factors,
    sort_key,
)
from symlink.kernel.expressions.terms import Term, as_gammas, constant_term
from symlink.kernel.regions.region import Region

Powers = dict[str, int]
Steps = tuple[int, ...]

_POLE_COST = 100
_FACTOR_COST = 10
_STEPS = (0, 1, -1, 2, -2)


class _Move(NamedTuple):
    """When the arguments of a factor move by `steps`, old/new is `scale` times the powers in `change`."""

    steps: tuple[int, ...]
    scale: Number
    change: Powers
    offsets: int  # how much further from 0 the constants of the arguments end up
    cancels: bool  # whether a linear factor cancels within old/new


def doubtful_poles(rational: Expr, region: Region) -> set[Expr]:
    """The factors of the denominator that may vanish in the region."""
    return {f for f, power in factors_of(rational)[1] if power < 0 and not region.nonzero(f)}


def absorbed(term: Term, region: Region) -> Term:
    """The term after each shift of an argument that leaves it with fewer poles or fewer factors."""
    movable = [factor for factor in term.factors if _is_movable(factor)]
    if not movable:
        return term
    search = _Absorption(term, [argument for factor in movable for argument in factor.args], region)
    while found := search.best_move():
        search.make(*found)
    return search.term()


def _is_movable(factor: Expr) -> bool:
    found = as_gammas(factor) if type(factor) in (gamma, factorial, binomial, rf) else None
    return found is not None and found[0] is S.Zero and bool(symbols_in(factor))


class _Absorption:
    """A term under way. The factors of its rational part are monic polynomials, known by their text."""

    def __init__(self, term: Term, arguments: list[Expr], region: Region) -> None:
        self.start, self.region, self.special = term, region, dict(term.factors)
        self.field = RationalFunctions(term.rational, *arguments)
        self.polynomials: dict[str, Polynomial] = {}
        self.written: dict[str, Expr] = {}
        self.moves = cache(self._moves)
        self.pole_cost = cache(self._pole_cost)
        self.powers: Powers = defaultdict(int)
        constant, factors = factors_of(term.rational)
        self.constant = fmpq(constant.p, constant.q)
        for factor, power in factors:
            name, leading = self._named(self.field.of(factor).top)
            self.powers[name], self.written[name] = power, factor
            self.constant *= leading**power
        self.has_moved = False

    def _named(self, irreducible: Polynomial) -> tuple[str, Number]:
        leading = irreducible.leading_coefficient()
        monic = irreducible / leading
        self.polynomials[name := str(monic)] = monic
        return name, leading

    def _split(self, polynomial: Polynomial) -> tuple[Number, Powers]:
        """Its leading coefficient, and its monic factors."""
        if (degree := polynomial.total_degree()) < 1:
            return polynomial.leading_coefficient(), {}
        factors = [(polynomial, 1)] if degree == 1 else irreducible_factors(polynomial)[1]
        return polynomial.leading_coefficient(), {self._named(f)[0]: power for f, power in factors}

    def _expression(self, name: str) -> Expr:
        if name not in self.written:
            self.written[name] = self.field.factors(Ratio(self.polynomials[name], self.field.of(S.One).top))[
                1
            ][0][0]
        return self.written[name]

    def _runs(self, argument: Expr, power: int, reach: int) -> dict[int, tuple[Number, Powers]]:
        """(gamma(argument)/gamma(argument + step))^power for each step within reach that meets no 0."""
        x = self.field.of(argument)
        below = self._split(x.bottom)
        runs: dict[int, tuple[Number, Powers]] = {0: (1, {})}
        for side in (1, -1):
            scale, change = fmpq(1), defaultdict[str, int](int)
            for step in range(side, side * (reach + 1), side):
                leading, factors = self._split(x.top + (step - (side > 0)) * x.bottom)
                if not leading:
                    break
                scale *= (leading / below[0]) ** (-side * power)
                for sign, part in ((-side * power, factors), (side * power, below[1])):
                    for name in part:
                        change[name] += sign * part[name]
                runs[step] = scale, dict(change)
        return runs

    def _moves(self, factor: Expr) -> list[_Move]:
        if not _is_movable(factor):
            return []
        table, reaches = _steps_of(type(factor), *[bool(symbols_in(argument)) for argument in factor.args])
        gammas = (as_gammas(factor) or (0, ()))[1]
        runs = [self._runs(*pair, reach) for pair, reach in zip(gammas, reaches, strict=True)]
        constants = [int(constant_term(argument)) for argument in factor.args]
        further = [{step: min(3, abs(c + step)) - min(3, abs(c)) for step in _STEPS} for c in constants]
        moves = []
        for steps, gamma_steps in table:
            scale, change, offsets, cancels = 1, defaultdict[str, int](int), 0, False
            for run, step in zip(runs, gamma_steps, strict=True):
                if step not in run:
                    break
                leading, factors = run[step]
                scale *= leading
                for name in factors:
                    cancels |= change[name] * factors[name] < 0
                    change[name] += factors[name]
            else:
                for distances, step in zip(further, steps, strict=True):
                    offsets += distances[step]
                moves.append(_Move(steps, scale, change, offsets, cancels))
        return moves

    def _pole_cost(self, name: str) -> int:
        factor = self._expression(name)
        if self.region.nonzero(factor):
            return _FACTOR_COST
        return (2 if symbols_in(factor) & self.region.integers else 1) * _POLE_COST

    def best_move(self) -> tuple[Expr, _Move] | None:
        hopeful = []
        for old, power in self.special.items():
            for move in self.moves(old):
                bound = move.offsets  # the gain if no new factor is a pole
                for name in move.change:
                    before = self.powers[name]
                    after = before + move.change[name] * power
                    below = self.pole_cost(name) if before < 0 else _FACTOR_COST
                    bound += after * _FACTOR_COST if after > 0 else -after * below
                    bound -= before * _FACTOR_COST if before > 0 else -before * below
                if bound < 0:
                    hopeful.append((bound, len(hopeful), old, move))
        best, least = [], -1
        for bound, place, old, move in sorted(hopeful):
            if bound > least:
                break
            if (extra := self._extra_cost(old, move)) is not None and bound + extra <= least:
                best = [*best, (place, old, move)] if bound + extra == least else [(place, old, move)]
                least = bound + extra
        if len({old for _, old, _ in best}) > 1:
            return min(best, key=lambda found: (sort_key(found[1]), found[0]))[1:]
        return min(best)[1:] if best else None

    def _extra_cost(self, old: Expr, move: _Move) -> int | None:
        """What new poles and a new top add to the cost of a move; None if it would change a value."""
        power, region = self.special[old], self.region
        arguments = [*map(plus, old.args, move.steps)]
        if not _is_defined(old, arguments, power, region):
            return None
        before, later = _top_cost(old, old.args[0], region), _top_cost(old, arguments[0], region)
        # binomial(2n - 1, n) is half of binomial(2n, n) except at n = 0, where the 0/0 matters.
        if move.cancels and (before or later):
            return None
        after = [(name, self.powers[name] + count * power) for name, count in move.change.items()]
        poles = [(name, left) for name, left in after if left < 0 <= self.powers[name]]
        return later - before + sum([left * (_FACTOR_COST - self.pole_cost(name)) for name, left in poles])

    def make(self, old: Expr, move: _Move) -> None:
        power, new = self.special.pop(old), applied(type(old), *map(plus, old.args, move.steps))
        self.special[new] = self.special.get(new, 0) + power
        self.constant *= move.scale**power
        for name, count in move.change.items():
            self.powers[name] += count * power
        self.has_moved = True

    def term(self) -> Term:
        if not self.has_moved:
            return self.start
        constant, factors = self.constant, []
        for name, power in self.powers.items():
            if power:
                factors.append(raised(self._expression(name), power))
                constant /= self.field.of(self._expression(name)).top.leading_coefficient() ** power
        return Term(times(rational(constant), *factors), self.special)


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
