"""The further results of a system with no closed form, from the numbers of its truncations."""

from dataclasses import dataclass, replace

from sympy import Sum

from symlink.algebra.intervals import interval
from symlink.deadline import Budget
from symlink.engine.further.fitted import fitted_expansion
from symlink.engine.further.names import TITLES, central_moment, symbol_of
from symlink.engine.outcomes import Outcome
from symlink.engine.systems.numbers import approximated
from symlink.kernel.problems import System
from symlink.kernel.regions.region import Region
from symlink.records.candidates import NoMethod
from symlink.records.steps import Line, Step
from symlink.report.result import Result
from symlink.solvers.systems.generating_function import generating_equations


@dataclass
class OverSystem:
    """The subject of `system` is a sequence in one index."""

    system: System
    solved: Result
    digits: int

    def settled(self, name: str, terms: int, budget: Budget) -> Outcome:
        system, (n,) = self.system, self.system.indices
        if name == "asymptotics":
            return budget.run(lambda: fitted_expansion(system, terms, self.digits))
        if name == "generating_function":
            raise NoMethod("no closed form was found for it", generating_equations(system))
        ends = interval(system.domain, n, Region.of_facts(system.facts))
        definition = central_moment(name, [Sum(n**power * system.subject, (n, *ends)) for power in range(3)])
        stated = replace(system, subject=definition, indices=(), domain=system.period)
        result, steps = approximated(stated, "no closed form was found for it", self.digits, budget)
        opening = Step(TITLES[name], (), (Line(symbol_of(name, self.solved), definition),))
        return Outcome(result, (opening, *(step for step in steps if not step.lines)))
