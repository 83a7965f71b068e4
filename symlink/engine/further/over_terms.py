"""The further results as quantities over a general term: a closed form, or a term of a recurrence."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from sympy import And, Basic, Expr, Float, Product, S, Sum, Symbol, log

from symlink.deadline import Budget
from symlink.engine.further.fitted import fitted_expansion
from symlink.engine.further.names import TITLES, central_moment, series_variable, symbol_of
from symlink.engine.outcomes import Outcome
from symlink.engine.road import settle
from symlink.forms.collected import shortest_form
from symlink.kernel.certificates import Certificate, Lemma
from symlink.kernel.identity import is_zero
from symlink.kernel.problems import Quantity
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.report.result import Result
from symlink.solvers.asymptotics.closed_forms import expansion_of
from symlink.solvers.one_index.ranges import interval

_MOST_ZEROS = 8


def _sure_digits(solved: Result) -> int:
    """Of the decimals in a formula."""
    if solved.numeric is not None:
        return solved.numeric.digits
    shares = [abs(error / solved.values[at]) for at, error in solved.errors.items() if solved.values[at]]
    return int(-log(max(shares, default=1), 10).evalf()) - 1


@dataclass
class OverTerm:
    """`stated` has the general term as its expression."""

    stated: Quantity
    solved: Result
    digits: int
    _moments: dict[int, Outcome] = field(default_factory=dict)

    def settled(self, name: str, terms: int, budget: Budget) -> Outcome:
        if name == "asymptotics":
            return self._expansion(terms, budget)
        if self.stated.expression.has(Float):
            raise NoMethod("it needs a formula in exact numbers")
        if name == "generating_function":
            return self._generating_function(budget)
        return self._central_moment(name, budget)

    def _sum(self, weight: Expr, term: Expr | None = None) -> Expr:
        return Sum(weight * (self.stated.expression if term is None else term), self._range)

    @cached_property
    def _range(self) -> tuple[Symbol, Expr, Expr]:
        """A 0 that was given for a negative index is left out, or z^n would have a pole."""
        n, region = self.stated.indices[0], Region.of(self._quantity(S.Zero))
        lower, upper = interval(self.stated.domain, n, region)
        while lower.is_Integer and -_MOST_ZEROS <= lower < 0 and self._is_nil_at(lower, region):
            lower += 1
        return n, lower, upper

    def _is_nil_at(self, place: Expr, region: Region) -> bool:
        if self.stated.given:
            at = {self.stated.indices[0]: place}
            rules = (
                rule for rule in self.stated.given[0].rules if region.where(substitute(And(*rule.where), at))
            )
            return next((rule.right == 0 for rule in rules), False)
        return is_zero(substitute(self.stated.expression, {self.stated.indices[0]: place}), region)

    def _quantity(self, expression: Expr) -> Quantity:
        n, *others = self.stated.indices
        domain = tuple(test for test in self.stated.domain if not test.has(n))
        return replace(self.stated, expression=expression, indices=tuple(others), domain=domain)

    def _settle(self, expression: Expr, budget: Budget, *proposed: Candidate) -> Outcome:
        return settle(
            self._quantity(expression), digits=self.digits, budget=budget, proposed=proposed or None
        )

    def _defined(
        self, name: str, words: tuple[str | Basic, ...], lines: list[Line], outcome: Outcome
    ) -> Outcome:
        kept = [step for step in outcome.steps if step.title == "Proof" or outcome.result.status != "proved"]
        return Outcome(outcome.result, (Step(TITLES[name], words, tuple(lines)), *kept))

    def _generating_function(self, budget: Budget) -> Outcome:
        weight = series_variable(self.solved) ** self.stated.indices[0]
        line = Line(symbol_of("generating_function", self.solved), self._sum(weight, self.solved.symbol))
        return self._defined("generating_function", (), [line], self._settle(self._sum(weight), budget))

    def _moment(self, power: int, budget: Budget) -> Outcome:
        if power not in self._moments:
            self._moments[power] = self._settle(self._sum(self.stated.indices[0] ** power), budget)
        return self._moments[power]

    def _central_moment(self, name: str, budget: Budget) -> Outcome:
        """The terms are weights: they are divided by their total, unless that is 1."""
        n, powers = self.stated.indices[0], range(2 if name == "mean" else 3)
        moments: list[Result] = []
        lines = []
        for power in powers:
            outcome = self._moment(power, budget)
            moments.append(moment := outcome.result)
            if moment.expression is not None:
                lines.append(Line(self._sum(n**power, self.solved.symbol), moment.expression))
            if moment.status in ("diverges", "unsolved"):
                return self._defined(name, (), lines, self._without_value(name, power, outcome, moments[0]))

        is_law = moments[0].status == "proved" and moments[0].expression == 1

        def formula(sums: list[Expr]) -> Expr:
            return central_moment(name, [S.One, *sums[1:]] if is_law else sums)

        if moments[0].expression == 0:
            raise NoMethod("the terms add up to 0, so they are no distribution")
        sums = [self._sum(n**power) for power in powers]
        shown = formula([self._sum(n**power, self.solved.symbol) for power in powers])
        lines.insert(0, Line(symbol_of(name, self.solved), shown))
        proposed = []
        if all(moment.status == "proved" for moment in moments):
            conditions = [test for moment in moments for test in moment.conditions]
            region = Region.of(self._quantity(S.Zero))
            needed = tuple(region.essential(conditions))
            value = shortest_form(formula([moment.expression for moment in moments]), region.given(*needed))
            proposed = [Candidate(value, certificate=self._joint(sums, moments), conditions=needed)]
        words = () if is_law else ("The terms are divided by their total.",)
        result, steps = self._settle(formula(sums), budget, *proposed)
        return self._defined(name, words, lines, Outcome(result, outcome.steps if proposed else steps))

    def _joint(self, sums: list[Expr], moments: list[Result]) -> Certificate:
        hints = [moment.certificate or Certificate() for moment in moments]
        if self.stated.given:
            return sum(hints, Certificate())
        return Certificate(lemmas=tuple(map(Lemma, sums, (moment.expression for moment in moments), hints)))

    def _without_value(self, name: str, power: int, outcome: Outcome, total: Result) -> Outcome:
        if outcome.result.status == "unsolved":
            return outcome
        what = ("the total of the terms", "the first moment", "the second moment")[power]
        known = Region.of(self._quantity(S.Zero)).given(*total.conditions)
        is_last = power == (1 if name == "mean" else 2)
        if is_last and total.expression is not None and known.positive(total.expression):
            return Outcome(replace(outcome.result, reason=f"{what} diverges"), outcome.steps)
        reason = f"{what} diverges, so there is no {name}"
        return Outcome(replace(outcome.result, expression=None, reason=reason), outcome.steps)

    def _expansion(self, terms: int, budget: Budget) -> Outcome:
        stated = self.stated
        steps: tuple[Step, ...] = ()
        if stated.expression.has(Sum) and not (stated.given or stated.expression.has(Float)):
            closed = settle(stated, digits=self.digits, budget=budget.part(0.3), values=False).result
            is_everywhere = all(map(Region.of(stated).implies, closed.conditions))
            if closed.status == "proved" and is_everywhere:
                stated = replace(stated, expression=closed.expression)
                words = ("The sum is proved to have a closed form.",)
                steps = (Step("Close the sum", words, (Line(self.solved.symbol, closed.expression),)),)
        kept = any(stated.indices[0] in total.free_symbols for total in stated.expression.atoms(Sum, Product))
        if kept or stated.given or stated.expression.has(Float):
            digits = (
                min(self.digits, _sure_digits(self.solved)) if stated.expression.has(Float) else self.digits
            )
            return budget.run(lambda: fitted_expansion(stated, terms, digits))
        problem, candidate = budget.run(lambda: expansion_of(stated, terms))
        outcome = settle(problem, digits=self.digits, budget=budget, proposed=[candidate], values=False)
        if outcome.result.status != "proved":
            raise NoMethod(outcome.result.reason)
        return Outcome(outcome.result, (*steps, *outcome.steps))
