"""The verdict on a trial form: a solution, the equation that it leaves, or the lines that it fails."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from sympy import And, Eq, Expr, S, Symbol
from sympy.core.function import AppliedUndef

from symlink.algebra.levels import by_exponent
from symlink.deadline import Budget, OutOfTime
from symlink.engine import outcomes
from symlink.engine.claims.judge import judge
from symlink.engine.outcomes import Outcome
from symlink.forms.terms import tidy
from symlink.kernel.checker import prove
from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.expressions.polynomials import TooLarge
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Constraint, Equations, Recurrence, with_values
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import insert, substitute
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step, Table, listed
from symlink.report.result import Result
from symlink.solvers.ansatz.constants import Values, best_fit, fits, is_hopeless
from symlink.solvers.ansatz.functions import functions_for, reduced_problem, reduction_step
from symlink.solvers.ansatz.residuals import as_equations, shown, with_border

_VERDICTS = {"proved": "holds", "checked": "holds at the points tried", "refuted": "fails"}


@dataclass
class Trial:
    """One form tried on one problem. `steps` and `details` keep what is learnt, even if time runs out."""

    problem: Recurrence | Equations
    digits: int
    budget: Budget
    steps: list[Step] = field(default_factory=list)
    details: dict[str, Any] = field(default_factory=lambda: {"constants": {}, "reduced": [], "failures": []})

    def verdict(self, form: Expr, constants: tuple[Symbol, ...], function: AppliedUndef | None) -> Result:
        def decide() -> Result:
            return (
                self._by_constants(form, constants) if function is None else self._by_function(form, function)
            )

        try:
            return self.budget.run(decide)
        except (NoMethod, TooLarge) as failure:
            return outcomes.unsolved(self.problem, str(failure)).result
        except OutOfTime:
            return outcomes.unsolved(self.problem, outcomes.late(self.budget)).result

    @property
    def _is_scaled(self) -> bool:
        return isinstance(self.problem, Recurrence) and self.problem.scale > 1

    def _judged(self, problem: Recurrence | Equations, claim: Expr, values: Values) -> Outcome:
        verdict = partial(judge, claim=claim, digits=self.digits, budget=self.budget.part(0.5))
        problem = with_values(problem, values)
        if isinstance(problem, Recurrence):
            return verdict(problem)
        problem = replace(problem, general=False)
        if len(problem.constraints) == 1 and not problem.constraints[0].where:
            bordered = with_border(problem)
            with suppress(Unproved):
                prove(bordered, claim)
                return verdict(bordered)
        return verdict(problem)

    def _by_function(self, form: Expr, function: AppliedUndef) -> Result:
        if self._is_scaled:
            raise NoMethod("an unknown function cannot be put into a recurrence that divides its index")
        lines = as_equations(self.problem)
        simpler = reduced_problem(lines, form, function)
        self.steps.append(reduction_step(lines, form, simpler))
        self.details["reduced"] = [_equation(shown(simpler, line)) for line in simpler.constraints]
        for found in self._formulas(simpler, function):
            claim = tidy(insert(form, function, found.expression), Region.of(lines))
            result, steps = self._judged(self.problem, claim, {})
            if result.status in ("proved", "checked"):
                back = Step("Put it back", ("The form becomes:",), (Line(lines.unknown, claim),))
                self.steps += (*found.steps, back, *steps)
                return result
        raise NoMethod(f"no formula for {function} was found that solves the reduced equations")

    def _formulas(self, simpler: Equations, function: AppliedUndef) -> Iterator[Candidate]:
        return functions_for(simpler, function) if simpler.constraints else iter([Candidate(S.One)])

    def _by_constants(self, form: Expr, constants: tuple[Symbol, ...]) -> Result:
        plain, trial = by_exponent(self.problem, form) if self._is_scaled else (self.problem, form)  # type: ignore[arg-type]
        lines = as_equations(plain)
        found = self._solutions(form, self._fits(lines, trial, constants))
        if first := next(found, None):
            values, outcome = first
            self._record(form, constants, values, "Equating coefficients in every line gives the constants.")
            self.steps += outcome.steps
            if isinstance(self.problem, Equations):
                self._record_others([other.result for _, other in found])
            return outcome.result
        values = best_fit(lines, trial, constants)
        self._record(form, constants, values, "These meet the most lines, taken from the interior outwards.")
        if not self._is_scaled:
            self._line_by_line(lines, substitute(form, values), values)
        result, steps = self._judged(self.problem, substitute(form, values), values)
        self.steps += steps
        if result.status != "refuted" or not constants:
            return result
        return replace(result, reason=self._why_none(lines, trial, constants))

    def _fits(self, lines: Equations, form: Expr, constants: tuple[Symbol, ...]) -> Iterator[Values]:
        """Where the equations do not fix their solution, 0 is of no interest."""
        yield from fits(lines, form, constants) if constants else [{}]
        if constants and isinstance(self.problem, Recurrence):
            yield from fits(lines, form, constants, zero_counts=True)

    def _solutions(self, form: Expr, choices: Iterator[Values]) -> Iterator[tuple[Values, Outcome]]:
        seen = set()
        for values in choices:
            if (claim := substitute(form, values)) not in seen and not is_undefined(claim):
                seen.add(claim)
                outcome = self._judged(self.problem, claim, values)
                if outcome.result.status in ("proved", "checked"):
                    yield values, outcome

    def _record_others(self, results: list[Result]) -> None:
        lines = tuple(
            Line(result.symbol, result.expression) for result in results if result.status == "proved"
        )
        if lines:
            self.steps.append(
                Step("Other solutions of this form", ("Each is proved in the same way.",), lines)
            )

    def _why_none(self, lines: Equations, form: Expr, constants: tuple[Symbol, ...]) -> str:
        """A form is refuted only if no other values could do better."""
        names = ", ".join(map(str, constants))
        with suppress(OutOfTime):
            if self.budget.run(lambda: is_hopeless(lines, form, constants, zero_counts=True), 0.4):
                return f"no choice of {names} meets every line"
            if self.budget.run(lambda: is_hopeless(lines, form, constants, zero_counts=False), 0.4):
                return f"no choice of {names} meets every line, unless it makes the form start as 0"
        raise NoMethod(
            f"no choice of {names} was found that meets every line, nor a proof that there is none"
        )

    def _record(self, form: Expr, constants: tuple[Symbol, ...], values: Values, reason: str) -> None:
        fixed = {constant: values[constant] for constant in constants if constant in values}
        self.details["constants"] = {constant.name: value for constant, value in fixed.items()}
        words: list[str | Expr] = [reason if fixed else "No line fixes a constant."]
        if free := tuple(constant for constant in constants if constant not in fixed):
            words += [" Left free: ", *listed(free), "."]
        lines = (
            *(Line(*pair) for pair in fixed.items()),
            Line(self.problem.unknown, substitute(form, values)),
        )
        if constants:
            self.steps.append(Step("Fix the constants", tuple(words), lines))

    def _line_by_line(self, lines: Equations, claim: Expr, values: Values) -> None:
        rows = [self._row(lines, line, claim, values) for line in lines.constraints]
        table = Table(("line", "range", "verdict", "first at", "left side", "right side"), tuple(rows))
        self.steps.append(
            Step("Each line by itself", ("The form is put into both sides of each line.",), (), table)
        )

    def _row(self, lines: Equations, line: Constraint, claim: Expr, values: Values) -> tuple[str | Expr, ...]:
        result = self._judged(replace(lines, constraints=(line,)), claim, values).result
        written = shown(lines, line)
        row = (
            _equation(written),
            And(*written.where) if written.where else "",
            _VERDICTS.get(result.status, "unknown"),
        )
        if (example := result.counterexample) is None:
            return (*row, "", "", "")
        at = {symbol.name: value for symbol, value in example.at.items()}
        sides = {"left": example.claimed, "right": None if example.claimed is None else example.expected}
        self.details["failures"].append({"line": _equation(written), "at": at, **sides})
        place = ", ".join(f"{name} = {value}" for name, value in at.items())
        return (*row, place, *("undefined" if side is None else side for side in sides.values()))


def _equation(line: Line) -> Eq:
    return Eq(line.left, line.right, evaluate=False)
