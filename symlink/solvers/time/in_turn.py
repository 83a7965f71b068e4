"""Equations that run one way: guess from the first few terms, or try a geometric form."""

from collections.abc import Iterator
from itertools import pairwise, product

from sympy import Add, Derivative, Dummy, Expr, Function, S, Sum, Symbol, exp, factor, factorial, powsimp
from sympy.core.function import AppliedUndef

from symlink.algebra.intervals import interval
from symlink.algebra.letters import unused_symbols
from symlink.forms.products import term_from_ratio
from symlink.kernel.expressions.linear_systems import solve_linear
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.problems import System, expressions_in
from symlink.kernel.regions.region import Region
from symlink.records.candidates import NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.systems.proposals import Proposal, Solver
from symlink.solvers.time.lines import general_rate, said_of, starting_state
from symlink.solvers.time.moments import closed_totals
from symlink.solvers.time.odes import Clock

_TERMS = 6


def in_turn(system: System, solver: Solver) -> Iterator[Proposal]:
    (unknown,), (n,), clock = system.unknowns, system.running, Clock.of(system)
    low, high = interval(unknown.domain, n, Region.of_facts(system.facts))
    looks_ahead = any((term.args[0] - n).is_positive for term in general_rate(system).atoms(AppliedUndef))
    if low.is_infinite or not high.is_infinite or looks_ahead:
        return
    totals, steps = closed_totals(system, clock)
    known: dict[Expr, Expr] = {}
    for term in (unknown.term.func(low + step, clock.time) for step in range(_TERMS)):
        rate = said_of(system, term, initial=False)
        rate = rate.xreplace({total: totals(total) for total in rate.atoms(Sum) if total.has(AppliedUndef)})
        rate = rate.xreplace({**known, term: (mark := Dummy())})
        if rate.has(AppliedUndef):
            return
        known[term] = clock.solved({mark: rate}, {mark: said_of(system, term, initial=True)})[mark]
        ratios = [_quotient(after, before) for before, after in pairwise(known.values()) if before != 0]
        if len(known) > 2 and (len(ratios) < 2 or _quotient(ratios[-1], ratios[0]).has(clock.time)):
            break
    lines = tuple(map(Line, known, known.values()))[:3]
    steps += (Step("Integrate the first equations", ("Each mentions only earlier terms.",), lines),)
    base = ratios[0].as_independent(clock.time, as_Add=False)[1] if len(ratios) == _TERMS - 1 else S.NaN
    shape = None if base is S.NaN else _shape([_quotient(ratio, base) for ratio in ratios], n, low, clock)
    if shape is None:
        raise NoMethod("the first terms show no pattern", steps)
    formula = next(iter(known.values())) * shape[1] * clock.plain(shape[0] * base) ** (n - low)
    reason = ("The ratio of neighbours is a fixed function of time, times one of ", n, ".")
    yield Proposal({unknown.term: formula}, (*steps, Step("Guess", reason, (Line(unknown.term, formula),))))


def _quotient(top: Expr, bottom: Expr) -> Expr:
    """SymPy's factoring knows that exp(-2t) is the square of exp(-t)."""
    return factor(top / bottom) if top.has(exp) else factored(top / bottom)


def _shape(ratios: list[Expr], n: Symbol, low: Expr, clock: Clock) -> tuple[Expr, Expr] | None:
    """`(z, h)` such that z^n h has these ratios. h is hypergeometric, or is that times a count of trees."""
    region, size = clock.region.given(n >= low), n + 1 - low
    for (rise, fall), gauge in product(
        product(range(2), repeat=2), (S.One, size ** (size - 1) / factorial(size))
    ):
        top, bottom = [Dummy() for _ in range(rise + 1)], [Dummy() for _ in range(fall)]
        above, below = (
            Add(*(c * n**power for power, c in enumerate(side))) for side in (top, [*bottom, S.One])
        )
        own = above * substitute(gauge, {n: n + 1}) / gauge
        equations = [substitute(own - ratio * below, {n: low + at}) for at, ratio in enumerate(ratios)]
        solution = solve_linear(equations, [*top, *bottom])
        ratio = None if solution is None else factored((above / below).xreplace(solution))
        if ratio is not None and not ratio.has(Dummy, clock.time):
            scale, rest = ratio.as_independent(n, as_Add=False)
            return scale, term_from_ratio(rest, n, low, region) * gauge
    return None


def geometric(system: System, solver: Solver) -> Iterator[Proposal]:
    """The initial values times A(t) B(t)^n, which solves equations whose rates are linear in n."""
    (unknown,), (n,), clock = system.unknowns, system.running, Clock.of(system)
    if starting_state(system) is not None or (rate := general_rate(system)).has(Sum):
        return
    initial, a, b = (
        said_of(system, unknown.term, clock.region.given(*unknown.domain), initial=True),
        Dummy(),
        Dummy(),
    )
    shares = {
        t: b ** (t.args[0] - n) * initial.subs(n, t.args[0]) / initial for t in rate.atoms(AppliedUndef)
    }
    growth = cancelled(powsimp(rate.xreplace(shares).combsimp())) if initial != 0 else n**2
    if (slope := cancelled(growth.diff(n))).has(n):
        return
    rates = {b: b * slope, a: a * growth.subs(n, 0)}
    found = clock.solved(rates, {a: S.One, b: S.One})
    formula = initial * powsimp(
        found[a] * (exp(n * found[b].exp) if isinstance(found[b], exp) else found[b] ** n)
    )
    letters = (next(unused_symbols(stems, *expressions_in(system))).name for stems in ("AUF", "BVG"))
    named = {x: Function(letter)(clock.time) for x, letter in zip((a, b), letters, strict=True)}
    lines = (
        Line(Derivative(named[x], clock.time), factored(own).xreplace(named)) for x, own in rates.items()
    )
    reason = (
        "Try ",
        initial * named[a] * named[b] ** n,
        ". The terms with and without ",
        n,
        " give two equations.",
    )
    yield Proposal(
        {unknown.term: formula}, (Step("A geometric form", reason, (*lines, Line(unknown.term, formula))),)
    )
