"""Move the linear factors of a term into its factorials, binomials and powers.

This shortens a formula, and it removes apparent poles: binomial(n, k)/(n - k + 1) is undefined at k = n + 1,
but its equal binomial(n + 1, k)/(n + 1) is not.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from sympy import (
    Add,
    Expr,
    Mul,
    Pow,
    S,
    binomial,
    default_sort_key,
    exp,
    factorial,
    factorrat,
    gamma,
    radsimp,
    rf,
)

from symlink.kernel.expressions.polynomials import factored, factors_of
from symlink.kernel.expressions.terms import Term, as_gammas, as_power
from symlink.kernel.regions.region import Region

Factors = dict[Expr, int]

_MOST_TERMS = 4  # of a factor whose sign is worth finding
_POLE_COST = 100
_FACTOR_COST = 10
_STEPS = (0, 1, -1, 2, -2)


class _Move(NamedTuple):
    """When the arguments of a factor move by `steps`, old/new is `scale` times the powers in `change`."""

    steps: tuple[int, ...]
    scale: Expr
    change: tuple[tuple[Expr, int], ...]
    offsets: int  # how much further from 0 the constants of the arguments end up
    cancels: bool  # whether a linear factor cancels within old/new


def doubtful_poles(rational: Expr, region: Region) -> set[Expr]:
    """The factors of the denominator that may vanish in the region."""
    return {f for f, power in factors_of(rational)[1] if power < 0 and _may_vanish(f, region)}


@lru_cache(maxsize=4096)
def _may_vanish(factor: Expr, region: Region) -> bool:
    return not region.nonzero(factor)


@lru_cache(maxsize=4096)
def _primitive(linear: Expr, offset: int = 0) -> tuple[Expr, tuple[tuple[Expr, int], ...]]:
    constant, factors = factors_of(linear + offset)
    return constant, tuple(factors)


def absorbed(term: Term, region: Region) -> Term:
    """The term after each shift of an argument that leaves it with fewer poles or fewer factors."""
    constant, found = factors_of(term.rational)
    factors, special = dict(found), dict(term.factors)
    while move := _best_move(factors, special, region):
        old, new, scale, factors = move
        power = special.pop(old)
        special[new] = special.get(new, 0) + power
        constant *= scale
    return Term(Mul(constant, *(factor**power for factor, power in factors.items())), special)


def _best_move(factors: Factors, special: Factors, region: Region) -> tuple[Expr, Expr, Expr, Factors] | None:
    best, least = None, 0
    costs = {factor: _cost(factor, power, region) for factor, power in factors.items()}
    for old in sorted(special, key=default_sort_key):
        power = special[old]
        for move in _moves(old):
            after = {f: factors.get(f, 0) + times * power for f, times in move.change}
            gain = move.offsets - sum(costs.get(f, 0) for f in after)
            if gain + _FACTOR_COST * sum(map(abs, after.values())) >= least:
                continue  # no better even if none of the new factors is a pole
            gain += sum(_cost(f, times, region) for f, times in after.items())
            arguments = tuple(argument + step for argument, step in zip(old.args, move.steps, strict=True))
            if gain < least and _is_defined(old, arguments, power, region):
                before, later = (_top_cost(old, top, region) for top in (old.args[0], arguments[0]))
                # binomial(2n - 1, n) is half of binomial(2n, n) except at n = 0, where the 0/0 matters.
                if gain + later - before < least and not (move.cancels and (before or later)):
                    best, least = (old, arguments, move.scale**power, factors | after), gain + later - before
    return best and (best[0], best[0].func(*best[1]), *best[2:])


def _cost(factor: Expr, power: int, region: Region) -> int:
    is_pole = power < 0 and _may_vanish(factor, region)
    weight = (2 if factor.free_symbols & region.integers else 1) * _POLE_COST if is_pole else _FACTOR_COST
    return abs(power) * weight


def _top_cost(factor: Expr, top: Expr, region: Region) -> int:
    """A binomial whose top may be a negative integer is better than a pole, but no more than that."""
    is_odd = isinstance(factor, binomial) and region.is_integer(top) and not region.nonnegative(top)
    return _POLE_COST // 2 if is_odd else 0


@lru_cache(maxsize=1024)
def _moves(factor: Expr) -> list[_Move]:
    found = as_gammas(factor)
    if found is None or found[0] != 0 or not isinstance(factor, gamma | factorial | binomial | rf):
        return []
    constants = [int(argument.as_coeff_Add()[0]) for argument in factor.args]
    moves = []
    for steps in product(*((0,) if argument.is_number else _STEPS for argument in factor.args)):
        scale, change, cancels = S.One, defaultdict[Expr, int](int), False
        for (argument, power), step in zip(found[1], _gamma_steps(factor, steps), strict=True):
            times = -power if step > 0 else power
            for offset in range(step) if step > 0 else range(step, 0):
                constant, parts = _primitive(argument, offset)
                scale = scale if constant is S.One else scale * constant**times
                for part, count in parts:
                    cancels |= change[part] * times < 0
                    change[part] += count * times
        if any(steps) and scale.is_Rational and scale != 0:
            offsets = sum(
                min(3, abs(c + step)) - min(3, abs(c)) for c, step in zip(constants, steps, strict=True)
            )
            moves.append(_Move(steps, scale, tuple(change.items()), offsets, cancels))
    return moves


def _gamma_steps(factor: Expr, steps: tuple[int, ...]) -> tuple[int, ...]:
    """How far each gamma function of `as_gammas` moves when the arguments move by `steps`."""
    if isinstance(factor, binomial):
        return steps[0], steps[0] - steps[1], steps[1]
    return (steps[0] + steps[1], steps[0]) if isinstance(factor, rf) else steps


def _is_defined(old: Expr, arguments: tuple[Expr, ...], power: int, region: Region) -> bool:
    """Whether the factor, with these arguments, still has the value of its gamma functions."""
    first, last = arguments[0], arguments[-1]
    if isinstance(old, binomial):
        if power < 0 or not region.is_integer(last):
            return region.nonnegative(last) and region.positive(first - last + 1)
        return True
    if isinstance(old, rf):
        return region.nonnegative(last) and (power > 0 or region.positive(first))
    return power < 0 or region.positive(first + int(isinstance(old, factorial)))


def with_powers_merged(term: Term, region: Region) -> Expr:
    """The term as one product, with a single power of each base."""
    constant, found = factors_of(_without_surd_divisors(term.rational))
    if constant == 0:
        return S.Zero
    exponents, others = _exponents(term, region)
    factors = dict(found) | {factor: power for factor, power in others.items() if factor.is_Add}
    for base, exponent in exponents.items():
        if base.is_Rational or base is S.Exp1:
            continue
        scale, parts = _primitive(base)
        if len(parts) == 1 and abs(scale) == 1 == parts[0][1] and parts[0][0] in factors:
            power = factors[parts[0][0]]
            if power < 0 or not _may_vanish(base, region) or region.nonnegative(exponent):
                exponents[base] += factors.pop(parts[0][0])
                constant *= scale**power
    constant, powers = _numeric_powers(constant, {b: e for b, e in exponents.items() if b.is_Rational})
    powers += [_power(base, exponent) for base, exponent in exponents.items() if not base.is_Rational]
    constant, oriented = _oriented(constant, factors, region)
    return Mul(constant, *oriented, *powers, *(f**power for f, power in others.items() if not f.is_Add))


def _without_surd_divisors(rational: Expr) -> Expr:
    """The same value, with constant factors such as 1/(sqrt(5) - 1) multiplied into the numerator."""
    if not any(p.exp.is_negative and p.base.is_Add and p.is_number for p in rational.atoms(Pow)):
        return rational
    constant, factors = factors_of(rational)
    top = Mul(*(radsimp(1 / f) ** -p if p < 0 else f**p for f, p in factors if p > 0 or f.is_number))
    return constant * top.expand() * Mul(*(f**p for f, p in factors if p < 0 and not f.is_number))


def _power(base: Expr, exponent: Expr) -> Expr:
    return exp(factored(exponent) if exponent.is_Mul else exponent) if base is S.Exp1 else base**exponent


def _exponents(term: Term, region: Region) -> tuple[dict[Expr, Expr], Factors]:
    """The total exponent of each base, and the factors that are not powers."""
    exponents: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    others = {}
    for factor, power in term.factors.items():
        pair = as_power(factor)
        if pair is None or pair[0] == 0:
            others[factor] = power
            continue
        base, exponent = pair[0], (pair[1] * power).expand()
        is_whole = region.is_integer(exponent)
        for part, times in _parts_of_base(base, is_whole):
            if (
                is_whole
                and part.is_Add
                and part.free_symbols
                and (-part in exponents or region.nonnegative(-part))
            ):
                exponents[S.NegativeOne] += times * exponent
                part = -part
            exponents[part] += times * exponent
    if region.is_integer(sign := exponents.get(S.NegativeOne, S.Half)):
        pairs = (monomial.as_coeff_Mul() for monomial in Add.make_args(sign))
        exponents[S.NegativeOne] = Add(*(count % 2 * monomial for count, monomial in pairs))
    return exponents, others


def _parts_of_base(base: Expr, is_whole_power: bool) -> Iterator[tuple[Expr, Expr | int]]:
    if base.is_Rational and (is_whole_power or base > 0):
        yield from ((S(prime), count) for prime, count in factorrat(base, limit=1000).items())
    elif is_whole_power and isinstance(base, exp):
        yield S.Exp1, base.args[0]
    elif is_whole_power and (base.is_Mul or (base.is_Pow and base.exp.is_Integer)) and not base.is_number:
        for part in Mul.make_args(base):
            inner, times = part.args if part.is_Pow and part.exp.is_Integer else (part, 1)
            yield from ((piece, count * times) for piece, count in _parts_of_base(inner, True))
    else:
        yield base, 1


def _numeric_powers(constant: Expr, exponents: dict[Expr, Expr]) -> tuple[Expr, list[Expr]]:
    """Gather powers of primes by their exponents, and let each take up its own powers from the constant."""
    bases: dict[Expr, Expr] = defaultdict(lambda: S.One)
    powers = []
    for prime, exponent in exponents.items():
        whole, rest = exponent.as_coeff_Add()
        content, shape = rest.as_content_primitive()
        if rest == 0 or not (whole.is_Integer and content.is_Integer):
            powers.append(prime**exponent)
            continue
        constant *= prime**whole
        sign = -1 if all(part.could_extract_minus_sign() for part in Add.make_args(shape)) else 1
        bases[sign * shape] *= prime ** (sign * content)
    for shape, base in bases.items():
        if base.p == 1:
            shape, base = -shape, 1 / base
        for step in (1, -1) if abs(base) != 1 else ():
            while constant.p % (base**step).p == 0 and constant.q % (base**step).q == 0:
                constant, shape = constant / base**step, shape + step
        powers.append(base**shape)
    return constant, powers


def _oriented(constant: Expr, factors: Factors, region: Region) -> tuple[Expr, list[Expr]]:
    """Turn factors round so that they are positive, and so that no minus sign is left in front."""
    turned = {f for f in factors if f.is_Add and len(f.args) <= _MOST_TERMS and region.nonnegative(-f)}
    constant *= (-1) ** sum(abs(factors[f]) for f in turned)
    if constant < 0:
        mixed = (f for f, power in factors.items() if power % 2 and f not in turned and _has_minus(f))
        if (spare := next((f for f in mixed if not region.nonnegative(f)), None)) is not None:
            turned.add(spare)
            constant = -constant
    return constant, [(-f if f in turned else f) ** power for f, power in factors.items()]


def looks_negative(expression: Expr) -> bool:
    """Whether a polynomial has a minus sign before each term that holds a symbol."""
    parts = [part for part in Add.make_args(expression) if part.free_symbols]
    return (
        bool(parts) and expression.is_polynomial() and all(part.could_extract_minus_sign() for part in parts)
    )


def _has_minus(factor: Expr) -> bool:
    return factor.is_Add and any(part.could_extract_minus_sign() for part in factor.args)
