"""Steps of one, with rates linear in the index: the generating function, by the method of characteristics.

Let state n rise at rate b n + c and fall at rate d n, where b, c and d may depend on time. Then

    G_t = (z - 1) (b z - d) G_z + c (z - 1) G,

and along a characteristic 1/(z - 1) obeys a linear equation. With E' = (b - d) E and W' = (b - d) W + b,
the start z^m becomes (1 + (E - W)(z - 1))^m (1 - W (z - 1))^(-m - c/b).
"""

from collections.abc import Iterator
from typing import NamedTuple

import sympy
from sympy import (
    Add,
    Derivative,
    Eq,
    Expr,
    Function,
    Mul,
    Piecewise,
    S,
    Sum,
    Symbol,
    binomial,
    exp,
    factorial,
    rf,
)
from sympy.core.function import AppliedUndef

from symlink.algebra.intervals import interval
from symlink.algebra.letters import unused_symbols
from symlink.algebra.linear_terms import by_term
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.problems import System, expressions_in
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.zeros import doubtful_factors
from symlink.records.steps import Line, Step
from symlink.solvers.systems.proposals import Proposal, Solver
from symlink.solvers.time.lines import general_rate, starting_state
from symlink.solvers.time.odes import Clock


class _Series(NamedTuple):
    """The coefficient of z^n in `function` is `term` for n from `first` to `last`, and else 0."""

    function: Expr
    term: Expr
    first: Expr = S.Zero
    last: Expr = S.Infinity


def jumps_of(system: System) -> tuple[Expr, Expr, Expr] | None:
    """The rates at which state n rises, falls, and is lost."""
    (n,), rate = system.running, general_rate(system)
    terms = rate.atoms(AppliedUndef)
    parts = None if rate.has(Sum) else by_term(rate, frozenset(terms))
    if parts is None or parts.get(S.One, 0) != 0 or not {term.args[0] - n for term in terms} <= {-1, 0, 1}:
        return None
    rates = {term.args[0] - n: substitute(parts[term], {n: 2 * n - term.args[0]}) for term in terms}
    return rates.get(-1, S.Zero), rates.get(1, S.Zero), cancelled(-Add(*rates.values()))


def by_characteristics(system: System, solver: Solver) -> Iterator[Proposal]:
    (unknown,), (n,), clock = system.unknowns, system.running, Clock.of(system)
    jumps, start = jumps_of(system), starting_state(system)
    low, high = interval(unknown.domain, n, Region.of_facts(system.facts))
    if jumps is None or start is None or low.is_infinite or jumps[2].has(n):
        return
    (rise, fall, loss), (origin, weight) = jumps, start
    b, c, d = (cancelled(part) for part in (rise.diff(n), rise.subs(n, 0), fall.diff(n)))
    if (
        b.has(n)
        or d.has(n)
        or cancelled(fall.subs(n, 0)) != 0
        or (b != 0 and cancelled(c / b).has(clock.time))
    ):
        return
    z, j, letter = (
        next(unused_symbols(letters, *expressions_in(system))) for letters in ("zxy", "jlr", "GFH")
    )
    gain, spread = clock.gain(b - d), clock.linear(b - d, b, S.Zero)
    factors = [_binomial(origin, clock.plain(gain - spread), z, n, clock)] if origin != 0 else []
    if b != 0 and (size := cancelled(origin + c / b)) != 0:
        factors.append(_negative_binomial(size, spread, z, n, clock))
    elif b == 0 and c != 0:
        mean = clock.linear(-d, c, S.Zero)
        factors.append(_Series(exp(mean * (z - 1)), mean**n / factorial(n) * exp(-mean)))
    scale = weight * clock.gain(-loss)
    formula = _coefficient(factors, scale, n, j, clock, clock.region.given(*unknown.domain))
    function = Function(letter.name)(z, clock.time)
    flow = factored((z - 1) * (b * z - d)) * Derivative(function, z) + factored(c * (z - 1) - loss) * function
    equation = Step(
        "The generating function",
        (
            "Multiply by ",
            z**n,
            " and sum. The rates are linear in ",
            n,
            ", so the equation is of first order.",
        ),
        (
            Line(function, Sum(z**n * unknown.term, (n, low, high))),
            Line(Derivative(function, clock.time), flow),
        ),
    )
    solution = Step(
        "Follow the characteristics",
        (
            "Along each, ",
            1 / (z - 1),
            " obeys a linear equation. Go back to the start, and expand in ",
            z,
            ".",
        ),
        (Line(function, Mul(scale, *(factor.function for factor in factors))), Line(unknown.term, formula)),
    )
    # The checker may need to know that no constant divisor is 0.
    doubts = doubtful_factors(spread.as_numer_denom()[1], clock.region)
    needs = tuple(sympy.Ne(factor, 0) for factor in doubts if not factor.has(clock.time))
    yield Proposal({unknown.term: formula}, (equation, solution), needs)


def _binomial(size: Expr, chance: Expr, z: Symbol, n: Symbol, clock: Clock) -> _Series:
    if (miss := clock.plain(1 - chance)) == 0:
        return _Series(z**size, S.One, size, size)
    return _Series(
        (miss + chance * z) ** size, binomial(size, n) * chance**n * miss ** (size - n), S.Zero, size
    )


def _negative_binomial(size: Expr, mean: Expr, z: Symbol, n: Symbol, clock: Clock) -> _Series:
    if clock.region.is_integer(size) and clock.region.nonnegative(-size):
        return _binomial(-size, clock.plain(-mean), z, n, clock)
    stop, ratio = clock.plain(1 / (1 + mean)), clock.plain(mean / (1 + mean))
    count = binomial(n + size - 1, n) if clock.region.is_integer(size) else rf(size, n) / factorial(n)
    return _Series((stop / (1 - ratio * z)) ** size, (1 if size == 1 else count) * stop**size * ratio**n)


def _coefficient(
    factors: list[_Series], scale: Expr, n: Symbol, j: Symbol, clock: Clock, region: Region
) -> Expr:
    """The coefficient of z^n in a product of at most two series."""
    first, *others = factors or [_Series(S.One, S.One, S.Zero, S.Zero)]
    for other in others:
        if first.first == first.last:
            last = other.last if other.last.is_infinite else other.last + first.last
            first = _Series(S.One, substitute(other.term, {n: n - first.last}), first.last, last)
        elif first.last == 1 and not other.term.has(binomial, rf, factorial):
            miss, hit, lowest, second = (
                substitute(s.term, {n: S(k)}) for s in (first, other) for k in (0, 1)
            )
            later = clock.plain(scale * (miss * second + hit * lowest)) * clock.plain(second / lowest) ** (
                n - 1
            )
            return Piecewise(
                (clock.plain(scale * miss * lowest), Eq(n, 0) & ~S(region.positive(n))), (later, True)
            )
        else:
            lower = S.Zero if other.last.is_infinite else sympy.Max(0, n - other.last)
            term = substitute(first.term, {n: j}) * substitute(other.term, {n: n - j})
            return scale * Sum(term, (j, lower, sympy.Min(n, first.last)))
    tests = (n >= first.first, *([] if first.last.is_infinite else [n <= first.last]))
    return Piecewise((scale * first.term, sympy.And(*(t for t in tests if not region.implies(t)))), (0, True))


def free_walk(system: System, solver: Solver) -> Iterator[Proposal]:
    """Constant rates: exp(p z + q/z) generates the modified Bessel functions. A wall adds a mirror image."""
    (unknown,), (n,), clock = system.unknowns, system.running, Clock.of(system)
    jumps, start = jumps_of(system), starting_state(system)
    low, high = interval(unknown.domain, n, Region.of_facts(system.facts))
    if jumps is None or start is None or any(rate.has(n) for rate in jumps) or 0 in jumps[:2]:
        return
    if not high.is_infinite or (bias := cancelled(jumps[0] / jumps[1])).has(clock.time):
        return
    (up, down, lost), (origin, weight) = (factored(clock.integral(rate)) for rate in jumps), start
    scale, elapsed = down.as_independent(clock.time, as_Add=False)
    width = 2 * elapsed * (scale if bias == 1 else sympy.sqrt(factored(bias * scale**2)))
    front = weight * exp(-factored(up + down + lost)) * bias ** ((n - origin) / 2)
    direct = sympy.besseli(n - origin, width)
    z = next(unused_symbols("zxy", *expressions_in(system)))
    series = Sum(z**n * unknown.term, (n, S.NegativeInfinity, S.Infinity))
    function = weight * z**origin * exp(up * (z - 1) + down * (1 / z - 1) - lost)
    reason = ("Multiply by ", z**n, " and sum. The solution of that equation generates Bessel functions.")
    step = Step(
        "The generating function", reason, (Line(series, function), Line(unknown.term, front * direct))
    )
    if low.is_infinite:
        yield Proposal({unknown.term: front * direct}, (step,))
        return
    # A wall that absorbs lies one state below the lowest; one that reflects, half a state.
    for sign, wall in ((-1, low - 1), (1, low - S.Half))[: 1 + (bias == 1)]:
        formula = front * (direct + sign * sympy.besseli(n + origin - 2 * wall, width))
        words = ("That is the walk with no wall. Add its mirror image in ", Eq(n, wall), ".")
        yield Proposal(
            {unknown.term: formula}, (step, Step("The image", words, (Line(unknown.term, formula),)))
        )
