"""Uniqueness for the master equation of a Markov chain on the integers from some point on.

Read off the equations a rate that is not negative for each jump, of bounded length. If the rates of upward
jumps grow at most linearly, the chain cannot explode.

- If nothing is lost, and one state can be reached from all, there is at most one stationary law (Miller).
- If nothing is lost, only one solution in time is not negative and keeps its initial total (Feller): any
  such solution is at least the minimal one, which has that total already.
- Let each state lose something, and all rates grow at most linearly. For the difference d of two summable
  stationary solutions, add the equations of |d| up to N. The flux across N comes arbitrarily near 0, so the
  losses of |d| add up to 0, and d = 0. The equations may have sources.
"""

from sympy import Add, Expr, S, Sum
from sympy.core.function import AppliedUndef

from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.failure import Unproved
from symlink.kernel.identity import is_zero
from symlink.kernel.problems import System
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range
from symlink.kernel.rules.analytic import is_analytic
from symlink.kernel.rules.uniqueness.differential import has_initial_values
from symlink.kernel.systems.rates import Row, everywhere, is_at_most_linear, rates_out, rows_of
from symlink.kernel.systems.solutions import Solution, region_of


class Chain:
    """The rates out of each unknown's state n, on the one range that all the unknowns share."""

    def __init__(self, system: System, known: Region, rows: list[Row]) -> None:
        self.rates = {unknown.name: rates_out(rows, unknown.name, system) for unknown in system.unknowns}
        self.has_sources = any(not is_zero(row.source, region_of(system, known, row.where)) for row in rows)
        (self.n,), self.lines, self.domain = system.running, len(rows), system.unknowns[0].domain
        self.region = region_of(system, known, self.domain)

    @property
    def is_closed(self) -> bool:
        return not self.has_sources and all(
            is_zero(Add(*own.values()), self.region) for own in self.rates.values()
        )

    def is_tame(self, *sides: int) -> bool:
        jumps = ((shift, rate) for own in self.rates.values() for (_, shift), rate in own.items())
        return all(
            is_at_most_linear(r, self.n, self.region) for s, r in jumps if any(s * side > 0 for side in sides)
        )

    def can_jump(self, source: str, target: str, shift: int) -> bool:
        """Whether that jump has a positive rate wherever it stays in range."""
        region = self.region.given(*(substitute(bound, {self.n: self.n + shift}) for bound in self.domain))
        return everywhere(Region.positive, self.rates[source].get((target, shift), S.Zero), region)

    @property
    def has_hub(self) -> bool:
        """Whether all unknowns lead to one, in which the lowest state can be reached from every other."""
        for hub in self.rates:
            reached = {hub}
            for _ in self.rates:
                reached |= {
                    name for name in self.rates if any(self.can_jump(name, r, 0) for r in reached - {name})
                }
            falls = any(shift < 0 and self.can_jump(hub, hub, shift) for _, shift in self.rates[hub])
            is_endless = len(self.domain) == 1
            if len(reached) == len(self.rates) and (
                self.can_jump(hub, hub, -1) or (falls and is_endless and self.can_jump(hub, hub, 1))
            ):
                return True
        return False


def chain_of(system: System, known: Region) -> Chain | None:
    """The chain, if there is one that cannot explode."""
    rows = rows_of(system, known)
    if rows is None or len({unknown.domain for unknown in system.unknowns}) > 1 or total_of(system) is None:
        return None
    chain = Chain(system, known, rows)
    return chain if chain.is_tame(1) else None


def _chain(solution: Solution) -> Chain | None:
    """The chain, if the formulas are nowhere negative."""
    chain = chain_of(solution.system, solution.known)
    if chain is None or not all(
        everywhere(Region.nonnegative, f, chain.region) for f in solution.formulas.values()
    ):
        return None
    return chain


def total_of(system: System) -> Sum | None:
    """The sum of all unknowns over their range, if that has a lowest state."""
    (n,), domain = system.running, system.unknowns[0].domain
    lows, highs = ([b.rhs for b in domain if b.lhs == n and b.rel_op == side] for side in (">=", "<="))
    if len(lows) != 1 or len(lows) + len(highs) != len(domain) or len(highs) > 1:
        return None
    return Sum(Add(*(unknown.term for unknown in system.unknowns)), (n, lows[0], *(highs or [S.Infinity])))


def given_total(system: System) -> Expr | None:
    """What a line says of the total of all the unknowns."""
    whole = Range.of(total_of(system))
    for constraint in system.constraints:
        for side, other in ((constraint.left, constraint.right), (constraint.right, constraint.left)):
            parts = Add.make_args(side)
            if not (constraint.where or other.has(AppliedUndef)) and all(isinstance(p, Sum) for p in parts):
                spans = [Range.of(part).renamed(whole.variable) for part in parts]
                if (
                    all(span[2:] == whole[2:] for span in spans)
                    and Add(*(s.term for s in spans)) == whole.term
                ):
                    return other
    return None


def one_stationary_law(solution: Solution) -> str | None:
    chain = None if solution.system.time else _chain(solution)
    if chain is None or not (given_total(solution.system) is not None and chain.is_closed and chain.has_hub):
        return None
    return (
        "The equations are those of a Markov chain that cannot explode and has one closed class, so it has "
        "no other stationary law: no other solution is nowhere negative and has this total."
    )


def one_with_losses(solution: Solution) -> str | None:
    chain = None if solution.system.time else _chain(solution)
    if chain is None or not (given_total(solution.system) is not None and chain.is_tame(-1)):
        return None
    if not all(
        everywhere(Region.positive, -Add(*own.values()), chain.region) for own in chain.rates.values()
    ):
        return None
    return "Each state loses weight and the rates grow at most linearly, so no other solution is summable."


def one_law_in_time(solution: Solution) -> str | None:
    system = solution.system
    chain = _chain(solution) if system.time and has_initial_values(system, solution.known) else None
    if chain is None or not chain.is_closed:
        return None
    if not all(
        is_analytic(rate, system.time, chain.region) for own in chain.rates.values() for rate in own.values()
    ):
        return None
    total, before = total_of(system), list(solution.record.conditions)
    try:
        later = Region(
            solution.known.integers, region_of(system, solution.known, (), after_start=True).relations()
        )
        solution.require_equal(total, S.One, later)
        solution.require_equal(substitute(total, {system.time: system.start}), S.One, solution.known)
    except Unproved:
        return None
    finally:
        is_free, solution.record.conditions = solution.record.conditions == before, before
    if not is_free:
        return None
    return (
        "The formula is a probability law at all times. The rates grow at most linearly, so the chain cannot "
        "explode, and no other solution is one."
    )
