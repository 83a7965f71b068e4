"""What people want after a solution: its mean, variance, generating function and asymptotic expansion.

Each is a `Quantity` that goes down the one road: over the closed form, or else over the recurrence itself.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

from sympy import And, Basic, Expr, Float, Function, Pow, Product, RootSum, S, Sum, Symbol, log

from symlink.algebra.letters import unused_symbols
from symlink.deadline import Budget, OutOfTime
from symlink.engine import outcomes
from symlink.engine.fitted_results import fitted_expansion
from symlink.engine.outcomes import Outcome
from symlink.engine.road import settle
from symlink.forms.collected import shortest_form
from symlink.kernel.certificates import Certificate, Lemma
from symlink.kernel.identity import is_zero
from symlink.kernel.problems import Facts, Quantity, Recurrence
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.report.result import Result
from symlink.solvers.asymptotics.closed_forms import expansion_of
from symlink.solvers.one_index.ranges import interval
from symlink.workers.parts import keep

_MOST_ZEROS = 8
_BEST_FIRST = ("proved", "diverges", "checked", "approximation", "unsolved")
_TITLES = {
    "mean": "The mean",
    "variance": "The variance",
    "generating_function": "The generating function",
    "asymptotics": "The asymptotic expansion",
}


def further_results(
    names: Iterable[str],
    solved: Result,
    *,
    terms: int = 3,
    digits: int = 50,
    budget: Budget | None = None,
    suffix: str = "",
) -> dict[str, Outcome]:
    """The named results, along the first index of `solved`. Each may take half of the time that is left."""
    found, names, budget = {}, list(names), budget or Budget(60)
    ways = _ways(solved, digits)
    for name in names:
        share = budget if name == names[-1] else budget.part(0.5)
        tried = []
        for way in ways:
            tried.append(way.settled(name, terms, share if way is ways[-1] else share.part(0.5)))
            if tried[-1].result.status in _BEST_FIRST[:2]:
                break
        tried.append(Outcome(Result("unsolved", reason=_why_not(solved)), ()))
        best = _named(name, min(tried, key=lambda each: _BEST_FIRST.index(each.result.status)), solved)
        found[name + suffix] = best
        keep({name + suffix: best.result}, best.steps)
    return found


def _why_not(solved: Result) -> str:
    if not _indices(solved):
        return "it needs a sequence in an index"
    return "it needs a closed form, or a recurrence in one index"


def _indices(solved: Result) -> tuple[Symbol, ...]:
    return solved.variables if solved.problem is None else solved.problem.indices


def _ways(solved: Result, digits: int) -> list["_Sequence"]:
    """The closed form, if there is one, and the recurrence. That is first if the form has sums or surds."""
    problem, formula, indices, ways = solved.problem, solved.expression, _indices(solved), []
    if indices and formula is not None and solved.status in ("proved", "checked", "approximation"):
        domain = tuple(test for test in solved.conditions if test.has(*indices))
        facts = Facts(integers=() if problem is None else problem.facts.integers)
        facts = facts.given(*(test for test in solved.conditions if test not in domain))
        if formula.has(Float) or solved.status != "approximation":
            ways.append(_Sequence(Quantity(formula, indices, domain, facts), solved, digits))
    if isinstance(problem, Recurrence) and len(indices) == 1 and problem.scale == 1:
        stated = Quantity(problem.unknown, indices, problem.domain, problem.facts, (problem,))
        ways.insert(0 if formula is None or _is_unwieldy(formula) else 1, _Sequence(stated, solved, digits))
    return ways


def _sure_digits(solved: Result) -> int:
    """Of the decimals in a formula."""
    if solved.numeric is not None:
        return solved.numeric.digits
    shares = [abs(error / solved.values[at]) for at, error in solved.errors.items() if solved.values[at]]
    return int(-log(max(shares, default=1), 10).evalf()) - 1


def _is_unwieldy(formula: Expr) -> bool:
    bases = (power.base for power in formula.atoms(Pow) if power.exp.free_symbols)
    return formula.has(Sum, Product, RootSum) or not all(
        S.Half not in (root.exp for root in base.atoms(Pow)) for base in bases
    )


def _named(name: str, outcome: Outcome, solved: Result) -> Outcome:
    result, steps = outcome
    others = solved.variables[1:]
    if name == "asymptotics":
        result = replace(result, symbol=solved.symbol, variables=solved.variables)
    else:
        variables = (_series_variable(solved), *others) if name == "generating_function" else others
        result = replace(result, symbol=_symbol(name, solved), variables=variables)
    is_over_formula = not (isinstance(result.problem, Quantity) and result.problem.given)
    if solved.status == "checked" and is_over_formula and result.status in ("proved", "diverges"):
        reason = "it rests on a solution that is checked, and not proved"
        status = "checked" if result.status == "proved" else "unsolved"
        reason = reason if status == "checked" else f"it appears to diverge, but {reason}"
        result = replace(result, status=status, certificate=None, reason=reason)  # type: ignore[arg-type]
    return Outcome(result, _as_one_step(_TITLES[name], steps))


def _as_one_step(title: str, steps: tuple[Step, ...]) -> tuple[Step, ...]:
    """The working of the sums would bury the solution. The result itself says how it was cross-checked."""
    kept = [step for step in steps if step.title != "Cross-check"]
    words = [part for step in kept if step.reason for part in (" ", *step.reason)][1:]
    lines = tuple(line for step in kept for line in step.lines)
    return (Step(title, tuple(words), lines),) if words or lines else ()


def _taken(solved: Result) -> list[Basic]:
    return [*solved.variables, *solved.conditions, *filter(None, (solved.expression, solved.symbol))]


def _series_variable(solved: Result) -> Symbol:
    return next(unused_symbols("zsx", *_taken(solved)))


def _symbol(name: str, solved: Result) -> Basic:
    arguments = solved.variables[1:]
    if name == "generating_function":
        return Function(next(unused_symbols("GFH", *_taken(solved))).name)(
            _series_variable(solved), *arguments
        )
    return Function(name)(*arguments) if arguments else Symbol(name)


@dataclass
class _Sequence:
    """`stated` has the general term as its expression."""

    stated: Quantity
    solved: Result
    digits: int
    _moments: dict[int, Outcome] = field(default_factory=dict)

    def settled(self, name: str, terms: int, budget: Budget) -> Outcome:
        try:
            if name == "asymptotics":
                return self._expansion(terms, budget)
            if self.stated.expression.has(Float):
                raise NoMethod("it needs a formula in exact numbers")
            if name == "generating_function":
                return self._generating_function(budget)
            return self._central_moment(name, budget)
        except NoMethod as failure:
            return Outcome(Result("unsolved", reason=str(failure)), failure.findings)
        except OutOfTime:
            return Outcome(Result("unsolved", reason=outcomes.late(budget)), ())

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
        return Outcome(outcome.result, (Step(_TITLES[name], words, tuple(lines)), *kept))

    def _generating_function(self, budget: Budget) -> Outcome:
        weight = _series_variable(self.solved) ** self.stated.indices[0]
        line = Line(_symbol("generating_function", self.solved), self._sum(weight, self.solved.symbol))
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

        def formula(sums: list[Expr]) -> Expr:
            total = S.One if moments[0].expression == 1 else sums[0]
            return sums[1] / total if name == "mean" else sums[2] / total - (sums[1] / total) ** 2

        if moments[0].expression == 0:
            raise NoMethod("the terms add up to 0, so they are no distribution")
        sums = [self._sum(n**power) for power in powers]
        shown = formula([self._sum(n**power, self.solved.symbol) for power in powers])
        lines.insert(0, Line(_symbol(name, self.solved), shown))
        proposed = []
        if all(moment.status == "proved" for moment in moments):
            conditions = [test for moment in moments for test in moment.conditions]
            region = Region.of(self._quantity(S.Zero))
            needed = tuple(region.essential(conditions))
            value = shortest_form(formula([moment.expression for moment in moments]), region.given(*needed))
            proposed = [Candidate(value, certificate=self._joint(sums, moments), conditions=needed)]
        words = () if moments[0].expression == 1 else ("The terms are divided by their total.",)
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
        is_infinite = power == (1 if name == "mean" else 2) and Region.of(total.problem).given(  # type: ignore[arg-type]
            *total.conditions
        ).positive(S.Zero if total.expression is None else total.expression)
        if is_infinite:
            return Outcome(replace(outcome.result, reason=f"{what} diverges"), outcome.steps)
        reason = f"{what} diverges, so there is no {name}"
        return Outcome(replace(outcome.result, expression=None, reason=reason), outcome.steps)

    def _expansion(self, terms: int, budget: Budget) -> Outcome:
        stated = self.stated
        steps: tuple[Step, ...] = ()
        if stated.expression.has(Sum) and not (stated.given or stated.expression.has(Float)):
            closed = settle(stated, digits=self.digits, budget=budget.part(0.3), values=False).result
            if closed.status == "proved" and set(closed.conditions) <= {
                *stated.domain,
                *stated.facts.relations,
            }:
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
