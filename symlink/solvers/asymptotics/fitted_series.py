"""A fit as a real expansion: the terms of the solutions that grow fastest, in falling order."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

from flint import acb, arb, fmpq
from sympy import Expr, Rational, S, Symbol, acos, cos, log, pi, sin

from symlink.kernel.growth.expansions import Expansion, Term
from symlink.kernel.growth.sizes import OF_LOGARITHM, OF_POWER, Size, logarithm
from symlink.records.candidates import NoMethod
from symlink.solvers.asymptotics.fitting import NEGLIGIBLE, Fit, is_known
from symlink.solvers.asymptotics.formal_solutions import Formal, is_nil
from symlink.solvers.asymptotics.recognition import Numbers, recognised

_KEY_BITS = 400
Share = tuple[Formal, acb, acb]  # a solution, its constant, and a coefficient of its series


@dataclass(frozen=True)
class FittedSeries:
    """The symbols of `expansion` stand for `numbers`. A faster solution may have been found `absent`."""

    expansion: Expansion
    numbers: Numbers
    absent: bool


def _key(ball: arb) -> int:
    """Equal for equal numbers, and ordered like them."""
    return int((ball * 2**_KEY_BITS + fmpq(1, 2)).mid().floor().unique_fmpz())


def _speed(solution: Formal) -> tuple[Fraction | int, ...]:
    """Its order of growth, apart from powers of n."""
    growth = solution.growth
    stretches = ((p, _key(q.real)) for p, q in growth.stretches if not is_nil(q.real))
    ranks = (part for p, q in stretches for part in (p if q > 0 else -p, q))
    return (growth.mu, _key(abs(growth.rate).log()), *ranks, 0)


def _turns(solution: Formal) -> list[arb]:
    growth = solution.growth
    return [growth.rate.imag, *(q.imag for _, q in growth.stretches), solution.power.imag]


def fitted_series(fit: Fit, n: Symbol, count: int) -> FittedSeries:
    """At most `count` sizes of terms: fewer if the next is not known well enough."""
    ranks = [(_speed(solution), _key(solution.power.real)) for solution, _ in fit.parts]
    first, chief = max((r, i) for i, r in enumerate(ranks) if is_known(fit.parts[i][1]))
    top = fit.parts[chief][0]
    numbers, floor = Numbers(), abs(fit.parts[chief][1]) * NEGLIGIBLE
    kin = [part for part, rank in zip(fit.parts, ranks, strict=True) if rank[0] == first[0] and rank <= first]
    rows: list[tuple[tuple[Expr, int], list[tuple[Expr, Expr]]]] = []
    last = None
    for drop, logarithms, shares in _by_size(kin, top):
        row = _row(shares, n, numbers, floor)
        if row is None or (row and len(rows) == count):
            last = (numbers.named(drop), logarithms)
            break
        rows += [((numbers.named(drop), logarithms), row)] if row else []
    if not rows:
        raise NoMethod("the leading constant could not be fitted")
    last = last or (rows[-1][0][0] + count, 0)
    growth, power = top.growth, numbers.named(top.power.real)
    rate = numbers.named(abs(growth.rate))
    stretches = [(p, numbers.named(q.real)) for p, q in growth.stretches]
    region, mu = numbers.region(n), Rational(growth.mu)
    rates = {(S.One, S.One): mu, (S.One, S.Zero): logarithm(rate, region) - mu}
    rates |= {(Rational(p), S.Zero): q for p, q in stretches}

    def size(drop: Expr, logarithms: int) -> Size:
        return Size.of(rates | {OF_POWER: power - drop, OF_LOGARITHM: S(logarithms)})

    terms = [Term(constant, size(*place), wave) for place, row in rows for constant, wave in row]
    return FittedSeries(Expansion(region, terms, [size(*last)]), numbers, max(ranks) > first)


def _by_size(parts: list[tuple[Formal, acb]], top: Formal) -> list[tuple[arb, int, list[Share]]]:
    """For each size, in falling order: how far its power is below the top, its logarithms, and its shares."""
    found: dict[tuple[int, int], tuple[arb, int, list[Share]]] = {}
    for solution, constant in parts:
        if next((turn for turn in _turns(solution) if not is_nil(turn)), arb(1)) < 0:
            continue  # of two conjugate solutions, one will do
        for k, polynomial in enumerate(solution.series):
            drop = (top.power - solution.power).real + fmpq(k, solution.growth.roots)
            for j, y in enumerate(polynomial):
                if not is_nil(y) and drop < len(top.series) // top.growth.roots - 1:
                    found.setdefault((_key(drop), -j), (drop, j, []))[2].append((solution, constant, y))
    return [found[place] for place in sorted(found)]


def _row(shares: list[Share], n: Symbol, numbers: Numbers, floor: arb) -> list[tuple[Expr, Expr]] | None:
    """The constant and the wave of each term of one size; None if one is neither known nor negligible."""
    by_phase: dict[Expr, list[Share]] = defaultdict(list)
    for share in shares:
        by_phase[_phase(share[0], n, numbers)].append(share)
    row = []
    for phase, group in by_phase.items():
        total = sum((constant * y for _, constant, y in group), acb(0))
        is_real = phase in (0, pi * n)
        waves = [(total.real, S.NegativeOne ** (phase / pi))]
        for ball, wave in waves if is_real else [(2 * total.real, cos(phase)), (-2 * total.imag, sin(phase))]:
            if is_known(acb(ball)) and is_real and len(group) == 1:  # the constant may stand before them all
                row.append((numbers.fitted(group[0][1].real) * numbers.named(group[0][2].real), wave))
            elif is_known(acb(ball)):
                row.append((numbers.fitted(ball), wave))
            elif not (is_nil(ball) and abs(ball) < floor):
                return None
    return row


def _phase(solution: Formal, n: Symbol, numbers: Numbers) -> Expr:
    growth = solution.growth
    angle = growth.rate.arg()
    if (half_turns := recognised(angle / arb.pi(), (1,))) is not None:
        step = pi * half_turns
    elif (square := recognised(angle.cos() ** 2)) is not None:
        step = acos(square**S.Half * (1 if angle.cos() > 0 else -1))
    else:
        step = numbers.named(angle)
    stretches = sum(numbers.named(q.imag) * n ** Rational(p) for p, q in growth.stretches)
    return step * n + stretches + numbers.named(solution.power.imag) * log(n)
