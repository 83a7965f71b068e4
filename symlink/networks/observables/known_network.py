"""A network whose link-space is known, and the means to evaluate sums over it."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace

from sympy import Add, Basic, Expr, Ge, Mul, S, Sum, Symbol

from symlink.deadline import Budget, OutOfTime
from symlink.engine import outcomes
from symlink.engine.outcomes import Outcome
from symlink.engine.road import settle
from symlink.forms.rewriting.branches import with_free_cases_first
from symlink.kernel.certificates import Lemma
from symlink.kernel.checker import prove
from symlink.kernel.expressions.arithmetic import applied, times
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import has_kind
from symlink.kernel.expressions.terms import standard_form, terms_of
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Facts, Problem, Quantity, Recurrence
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import insert
from symlink.networks.names import LINKS, SYMBOLS, i, j, k
from symlink.oracle.failure import Unable, Undefined
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.report.result import Result
from symlink.solvers import moments
from symlink.workers.parts import keep

Words = str | tuple[str | Basic, ...]

_MOST_FACTORS = 14  # linear ones, once the factorials have cancelled
_NOT_CLOSED = "no closed form was found for this sum"


@dataclass(frozen=True)
class Solved:
    """`links` is l(i,j) for i, j >= `lowest`, and `degree_ratio` is c(k)/c(k-1) at large k.

    If recurrences are `given` for c and l, with their closed forms as `lemmas`, then sums over l are taken
    by the method of moments. Otherwise the closed form is summed.
    """

    links: Expr
    degree_ratio: Expr
    lowest: Expr
    links_per_node: Expr
    facts: Facts
    directed: bool = False
    given: tuple[Recurrence, ...] = ()
    lemmas: tuple[Lemma, ...] = ()

    @property
    def has_short_sums(self) -> bool:
        """Whether closed sums of the link-space are fit to print: they grow with each pole of its terms."""
        if has_kind(self.links, Sum):
            return False
        terms = (term for part in Add.make_args(self.links) for term in terms_of(part))
        return all(len(Mul.make_args(standard_form(term)[0])) <= _MOST_FACTORS for term in terms)

    def row_sum(self, weight: Expr) -> Expr:
        return built(Sum, times(weight, applied(LINKS.func, k, j)), (j, self.lowest, S.Infinity))

    def total(self, weight: Expr) -> Expr:
        return built(Sum, times(weight, LINKS), (j, self.lowest, S.Infinity), (i, self.lowest, S.Infinity))

    def quantity(self, definition: Expr, *indices: Symbol) -> Quantity:
        expression = definition if self.given else insert(definition, LINKS, self.links)
        domain = tuple(built(Ge, index, self.lowest) for index in indices)
        return Quantity(expression, indices, domain, self.facts, self.given)

    def series(self, total: Expr, *indices: Symbol) -> Quantity:
        """A sum that diverges only if this sum over the link-space does."""
        return self.quantity(total, *indices)

    def proposals(self, problem: Quantity) -> Iterable[Candidate] | None:
        return moments.candidates(problem, self.lemmas) if self.given else None


@dataclass(frozen=True)
class Work:
    """The digits and the time for one observable, and the symbol that it is shown with.

    `wanted` names the results that the user asked for; None stands for all of them.
    """

    digits: int
    budget: Budget
    symbol: Basic = S.Zero
    wanted: frozenset[str] | None = None

    def wants_only(self, *names: str) -> bool:
        return self.wanted is not None and self.wanted <= set(names)

    def sharing(self, share: float, symbol: Basic) -> Work:
        return Work(self.digits, self.budget.part(share), symbol)

    def settled(
        self, problem: Problem, proposed: Iterable[Candidate] | None = None, values: bool = True
    ) -> Outcome:
        return settle(problem, digits=self.digits, budget=self.budget, proposed=proposed, values=values)

    def diverging(self, network: Solved, total: Expr, *indices: Symbol) -> Outcome | None:
        """The proof that a sum over the link-space is infinite, if there is one."""
        problem, claim = network.series(total, *indices), Candidate(S.Infinity)
        try:
            proof = self.budget.run(lambda: prove(problem, S.Infinity), 0.3)
        except (Unproved, OutOfTime):
            return None
        result, steps = outcomes.proved(problem, claim, proof, self.digits)
        sums = (total,) if network.given else (problem.expression, total)
        lines = tuple(Line(each, S.Infinity, problem.domain) for each in sums)
        shown = Step("Divergence", proof.shown, lines)
        return Outcome(
            replace(result, reason="the sum grows without bound as the cut-off rises"), (shown, *steps)
        )

    def evaluated(
        self, network: Solved, definition: Expr, *indices: Symbol, patience: float = 0.6
    ) -> Outcome:
        """A closed form, or else a sum over the closed link-space: with a proof, or with checked values.

        The search for the first may take the share `patience` of the time.
        """
        problem = network.quantity(definition, *indices)
        proposed = network.proposals(problem) if patience else ()
        outcome = settle(
            problem, digits=self.digits, budget=self.budget.part(patience), proposed=proposed, values=False
        )
        if outcome.result.status != "unsolved":
            return outcome
        if network.given:
            kept = self.sharing(0.6, self.symbol).settled(
                problem, moments.as_a_series(problem, network.lemmas), False
            )
            if kept.result.status == "proved":
                return Outcome(replace(kept.result, reason=_NOT_CLOSED), kept.steps)
        with suppress(Unable, Undefined, OutOfTime, NoMethod, Unproved):
            return self.budget.run(lambda: self._left_as_a_sum(network, problem, outcome))
        return outcome

    def _left_as_a_sum(self, network: Solved, problem: Quantity, unsolved: Outcome) -> Outcome:
        from symlink.engine.checked.results import left_as_it_stands  # for start-up time

        formula, convergent = problem.expression, ()
        if network.given:
            convergent = moments.convergence_conditions(problem)
            problem = replace(problem, facts=problem.facts.given(*convergent))
            if Region.of(problem).is_empty():
                return unsolved
            formula = with_free_cases_first(moments.reduced(problem, network.lemmas)[0])
        why = _NOT_CLOSED if formula.has(Sum) else unsolved.result.reason
        result = replace(unsolved.result, reason=why)
        return Outcome(left_as_it_stands(result, problem, formula, convergent, self.digits), ())

    def explained(
        self, title: str, reason: Words, definition: Expr, outcome: Outcome, *notation: Line
    ) -> Outcome:
        """An observable's steps folded into one: its definition, the sums behind it, and its value."""
        result = outcome.result
        kept = [step for step in outcome.steps if step.title in ("Moments", "Divergence")]
        words = [part for step in kept for part in (" ", *step.reason)]
        lines = [Line(self.symbol, definition), *notation, *(line for step in kept for line in step.lines)]
        if result.status in ("proved", "checked") and kept:
            lines.append(Line(self.symbol, result.expression))
        return Outcome(
            result,
            (Step(title, (*((reason,) if isinstance(reason, str) else reason), *words), tuple(lines)),),
        )


@dataclass
class Findings:
    """The steps and results of a model, in the order they were found.

    What has been added outlives a worker that must be ended, unless it is named as `provisional`.
    """

    steps: list[Step] = field(default_factory=list)
    results: dict[str, Result] = field(default_factory=dict)
    provisional: tuple[str, ...] = ()
    _kept_steps: int = 0

    def add(self, name: str, outcome: Outcome) -> Result:
        self.steps += outcome.steps
        self.results[name] = outcome.result
        if name not in self.provisional:
            keep({name: outcome.result}, self.steps[self._kept_steps :])
        self._kept_steps = len(self.steps)
        return outcome.result


def named(name: str, outcome: Outcome) -> Outcome:
    return Outcome(replace(outcome.result, symbol=SYMBOLS[name]), outcome.steps)


def lacking(name: str, needed: str) -> Outcome:
    return Outcome(Result("unsolved", SYMBOLS[name], reason=f"it needs {needed}, which is unsolved"), ())
