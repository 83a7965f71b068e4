"""The moments of a Markov chain with linear rates, from its master equation alone.

Let nothing be lost, let the jumps be bounded, and let each rate be linear in the state n >= n_0. The
generator then takes n^p to a polynomial Q_p of degree at most p, so its mean grows at most exponentially.

- From finitely many initial states there is one law, its moments are finite, and M_p' is the mean of Q_p.
- If the mean jump falls with n, and one state can be reached from all, there is one stationary law. By
  Foster's criterion its moments are finite, and the mean of Q_p is 0.

Either way these equations fix M_1, M_2, ... one after another.
"""

from sympy import Add, Dummy, Expr, KroneckerDelta, Poly, S, Sum, Tuple
from sympy.core.function import AppliedUndef

from symlink.kernel.certificates import Certificate
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.failure import Unproved
from symlink.kernel.identity import is_zero, require_zero
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import System
from symlink.kernel.regions.branches import resolve
from symlink.kernel.regions.cases import Split
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range
from symlink.kernel.rules.analytic import is_analytic
from symlink.kernel.rules.uniqueness.differential import has_initial_values
from symlink.kernel.rules.uniqueness.markov import chain_of, given_total, total_of
from symlink.kernel.systems.solutions import region_of

_FAR = 50  # past every edge, where a rate has its general form


class ChainMoments:
    """Raises Unproved unless the theorem applies."""

    def __init__(self, system: System, known: Region) -> None:
        chain = chain_of(system, known) if len(system.unknowns) == 1 else None
        if chain is None or not chain.is_closed:
            raise Unproved("the equations are not those of a Markov chain that loses nothing")
        self.system, self.whole, self.n = system, Range.of(total_of(system)), chain.n
        (rates,) = chain.rates.values()
        self.rates = {shift: self._linear(rate, chain.region) for (_, shift), rate in rates.items() if shift}
        if system.time:
            is_smooth = all(is_analytic(rate, system.time, chain.region) for rate in self.rates.values())
            self.start: Expr = (
                self._first_state(known) if is_smooth and has_initial_values(system, known) else None
            )
            is_fixed = self.start is not None and chain.lines + 1 == len(system.constraints)
        else:
            is_fixed = (
                given_total(system) == 1 and chain.has_hub and chain.lines + 1 == len(system.constraints)
            )
        if not is_fixed:
            raise Unproved("the chain must start in one state, or have one stationary law, and nothing more")

    def _linear(self, rate: Expr, region: Region) -> Expr:
        ends = [
            self.n >= self.whole.lower + _FAR,
            *([] if self.whole.is_infinite else [self.n <= self.whole.upper - _FAR]),
        ]
        try:
            general = cancelled(resolve(rate, region.given(*ends)))
        except Split:
            general = rate
        if (
            general.is_polynomial(self.n) is not True
            or general.diff(self.n).has(self.n)
            or not is_zero(rate - general, region)
        ):
            raise Unproved("a rate is not linear on the whole range")
        return general

    def _first_state(self, known: Region) -> Expr | None:
        """m, if one line says that the initial value is 1 at n = m and 0 elsewhere."""
        term = self.whole.term.func(self.n, self.system.start)
        for line in (
            line
            for line in self.system.constraints
            if line.left == term and isinstance(line.right, KroneckerDelta)
        ):
            for state in (
                side for side in line.right.args if self.n in line.right.args and not side.has(self.n)
            ):
                is_inside = all(
                    known.implies(bound) for bound in self.system.bounds_at(term.func(state, S.Zero))
                )
                return state if is_inside and known.is_integer(state) else None
        return None

    def change(self, power: int, moments: list[Expr]) -> Expr:
        """The mean of Q_power, given the moments from the 0th on."""
        jumps = (rate * ((self.n + shift) ** power - self.n**power) for shift, rate in self.rates.items())
        return self.mean_of(Add(*jumps), moments)

    def mean_of(self, polynomial: Expr, moments: list[Expr]) -> Expr:
        if polynomial.is_polynomial(self.n) is not True or Poly(polynomial, self.n).degree() >= len(moments):
            raise Unproved(f"the mean of {polynomial} needs other moments")
        return Add(*(weight * moments[power] for (power,), weight in Poly(polynomial, self.n).terms()))

    def weights(self) -> dict[Sum, Expr]:
        """Each sum of the subject, with what multiplies the unknown in it."""
        found = {}
        for total in (total for total in self.system.subject.atoms(Sum) if total.has(AppliedUndef)):
            span = Range.of(total).renamed(self.n)
            found[total] = cancelled(span.term / self.whole.term)
            if span[2:] != self.whole[2:] or found[total].has(AppliedUndef) or self.n in total.free_symbols:
                raise Unproved(f"{total} is no moment")
        return found

    def in_moments(self, moments: list[Expr]) -> Expr:
        return self.system.subject.xreplace(
            {total: self.mean_of(w, moments) for total, w in self.weights().items()}
        )

    def drift(self) -> Expr:
        return Add(*(shift * rate.diff(self.n) for shift, rate in self.rates.items()))


def prove_moments(system: System, claim: Expr, certificate: Certificate, record: Obligations) -> None:
    """The hints are M_1, M_2, ..."""
    known, time = Region.of_facts(system.facts), system.time
    chain, moments = ChainMoments(system, known), [S.One, *certificate.modes]
    region = region_of(system, known, ())
    if Tuple(*moments, claim).has(AppliedUndef, chain.n) or not (time or known.positive(-chain.drift())):
        raise Unproved("the moments are not shown to be finite")
    for power, moment in enumerate(moments):
        record.defined(moment, region)
        change = chain.change(power, moments[: power + 1])
        if time:
            if not is_analytic(moment, time, region):
                raise Unproved(f"{moment} is not shown to be smooth")
            require_zero(
                substitute(moment, {time: system.start}) - chain.start**power, known.given(*record.conditions)
            )
        require_zero(change - (moment.diff(time) if time else 0), region.given(*record.conditions))
    values = {total: chain.mean_of(weight, moments) for total, weight in chain.weights().items()}
    if system.subject.xreplace(values).has(AppliedUndef):
        raise Unproved("the quantity needs more than moments")
    marks = {total: Dummy() for total in values}
    meant = {marks[total]: value for total, value in values.items()}
    record.defined(system.subject.xreplace(marks), region, lambda part, _: part.xreplace(meant))
    record.defined(claim, region)
    require_zero(chain.in_moments(moments) - claim, region.given(*record.conditions))
    if any(condition.has(*filter(None, [time])) for condition in record.conditions):
        raise Unproved("a moment may be undefined at some time")
    record.note("The rates are linear, so the moments of the chain's one law are finite.")
    record.note("They obey the summed equations, whose one solution these formulas are.")
