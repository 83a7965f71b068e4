"""One claim of any kind, from its text to its verdict."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from sympy import Expr, Float, S, Symbol

from symlink.algebra.identities import Identity
from symlink.api.derive import derive
from symlink.api.options import budget_for, digits_of, in_worker
from symlink.api.unfinished import why_ended
from symlink.deadline import Budget, OutOfTime
from symlink.engine.claims.approximations import judge_sides
from symlink.engine.claims.judge import judge
from symlink.engine.outcomes import late
from symlink.engine.restatement import restate, rule_line
from symlink.errors import InputError
from symlink.kernel.expressions.polynomials import TooLarge
from symlink.kernel.problems import Equations, Recurrence, Rule, System, parameters
from symlink.networks.models.catalogue import is_model_file, load_model
from symlink.networks.observables.in_claims import Observables, judge_observed
from symlink.oracle.failure import Unable, Undefined
from symlink.records.candidates import NoMethod
from symlink.records.steps import Line, Step
from symlink.report.derivation import Derivation
from symlink.report.notation.letters import with_conditionals
from symlink.report.result import Result
from symlink.syntax.expressions.facts import parse_facts, parse_settings
from symlink.syntax.expressions.formulas import parse_expression
from symlink.syntax.expressions.sympy_objects import flattened
from symlink.syntax.files.claim_files import EXPECTATIONS, Claim
from symlink.syntax.manuscripts.equations import is_reference, printed_equations, printed_rows
from symlink.syntax.posing import Posed, parse_problem
from symlink.syntax.problems.claims import parse_claim
from symlink.syntax.problems.identities import (
    as_equation,
    has_operators,
    parse_identity,
    printed_number,
    printed_tolerance,
)
from symlink.workers.calls import Ended

Values = dict[Symbol, Expr]
_WEAKEST_FIRST = ("refuted", "unsolved", "approximation", "measured", "checked", "diverges", "proved")


@dataclass(frozen=True)
class Verdict:
    """`line` is the claim as it was understood, unless the work had to be ended.

    `setting` states its recurrence, if it has one. `place` says where in a manuscript it is printed.
    """

    result: Result
    line: Line | None
    expect: str
    setting: Step | None = None
    place: str = ""

    @property
    def lines(self) -> tuple[Line, ...]:
        return () if self.line is None else (self.line,)

    @property
    def opening(self) -> str:
        return self.place and f"{self.place}: "

    @property
    def as_expected(self) -> bool:
        return self.result.status in EXPECTATIONS[self.expect]


class Examiner:
    """Judges claims, each within the time limit. A model is derived once, with a limit of its own."""

    def __init__(self, digits: int, timeout: float | None) -> None:
        budget_for(timeout)
        self.digits, self.timeout = digits_of(digits), timeout
        self._derived: dict[str, Derivation] = {}

    def verdict(self, claim: Claim, folder: Path = Path()) -> Verdict:
        """Model files and manuscripts are found from `folder`."""
        claim = replace(
            claim,
            model=folder / str(claim.model) if is_model_file(claim.model) else claim.model,
            recurrence=_with_printed_lines(claim.recurrence, folder),
            define=_with_printed_lines(claim.define, folder),
        )
        return self._of_formula(claim) if claim.source is None else self._of_source(claim, folder)

    def _of_source(self, claim: Claim, folder: Path) -> Verdict:
        """Of several equations under one label, the weakest verdict counts."""
        equations, verdicts = printed_equations(str(claim.source), folder, claim.where), []
        if claim.part is not None and claim.part > len(equations):
            raise InputError(
                f"{equations[0].place}: There is no part {claim.part}, but only {len(equations)}."
            )
        for part, printed in enumerate(equations, start=1):
            place = printed.place + (f" (part {part} of {len(equations)})" if len(equations) > 1 else "")
            if claim.part in (None, part):
                try:
                    verdict = self._of_formula(
                        replace(claim, claim=printed.text, source=None, part=None, where=None)
                    )
                except InputError as error:
                    raise InputError(f"{place}: {error}") from None
                verdicts.append(replace(verdict, place=place))
        return min(verdicts, key=lambda verdict: _WEAKEST_FIRST.index(verdict.result.status))

    def _of_formula(self, claim: Claim) -> Verdict:
        """Each claim is a call of its own to a worker, so one that must be ended takes no other with it."""
        is_network = claim.recurrence is None and (claim.is_about_model or claim.graph is not None)
        try:
            derivation = replace(self._derivation(claim), steps=()) if is_network else None
            unburdened = Examiner(self.digits, self.timeout)
            work = partial(unburdened._judged, claim, derivation)
            return in_worker(work, budget_for(self.timeout))
        except Ended as ended:
            reason = why_ended(ended, budget_for(self.timeout))
            return Verdict(Result("unsolved", reason=reason), None, claim.expect)

    def _judged(self, claim: Claim, derivation: Derivation | None) -> Verdict:
        equation, is_rough = as_equation(claim.claim)
        tolerance = _tolerance(claim, equation) if is_rough or claim.tolerance is not None else None
        claim = replace(claim, claim=equation, tolerance=tolerance)
        if claim.recurrence is not None:
            return self._of_recurrence(claim)
        if derivation is not None:
            return self._of_network(claim, derivation)
        facts, values = parse_facts(claim.assume), parse_settings(claim.parameters)
        identity = parse_identity(equation, facts, values, define=claim.define)
        return self._of_identity(claim, identity)

    def _timed(self, claim: Claim, identity: Identity, work: Callable[[Budget], Result]) -> Verdict:
        budget = budget_for(self.timeout)
        try:
            result = work(budget)
        except (NoMethod, Unable, Undefined, TooLarge) as failure:
            result = Result("unsolved", identity.left, reason=str(failure))
        except OutOfTime:
            result = Result("unsolved", identity.left, reason=late(budget))
        where = tuple(dict.fromkeys((*identity.facts.relations, *result.conditions)))
        if claim.tolerance is None:
            return Verdict(result, Line(identity.left, identity.right, where), claim.expect)
        return Verdict(
            result, Line(identity.left, _as_decimal(identity.right, claim.claim), where, "≈"), claim.expect
        )

    def _of_identity(self, claim: Claim, identity: Identity) -> Verdict:
        return self._timed(
            claim, identity, lambda budget: judge_sides(identity, claim.tolerance, self.digits, budget)
        )

    def _of_recurrence(self, claim: Claim) -> Verdict:
        values = parse_settings(claim.parameters)
        posed = parse_problem(claim.recurrence, parse_facts(claim.assume), values, claim=claim.claim)
        problem = posed.problem
        if problem is None or isinstance(problem, System) or posed.asked:
            return self._of_system(claim, posed, values)
        if claim.tolerance is not None or claim.define or has_operators(claim.claim, problem, values):
            verdict = self._of_identity(claim, _about_terms(claim, problem, values))
        else:
            verdict = self._of_solution(claim, problem, values)
        return replace(verdict, setting=restate(problem))

    def _of_system(self, claim: Claim, posed: Posed, values: Values) -> Verdict:
        from symlink.engine.systems.judging import claims_about, judge_claims  # for start-up time

        if claim.tolerance is not None or claim.define:
            raise InputError("A claim about a system is a formula, with no tolerance and no definitions.")
        lines = claims_about(posed, claim.claim, values)
        result = judge_claims(posed, lines, self.digits, budget_for(self.timeout)).result
        return Verdict(
            result, lines[0], claim.expect, setting=restate(posed.problem) if posed.problem else None
        )

    def _of_solution(self, claim: Claim, problem: Recurrence | Equations, values: Values) -> Verdict:
        try:
            formula, where = parse_claim(claim.claim, problem, values)
        except InputError as error:
            try:  # it may be a relation between terms
                identity = _about_terms(claim, problem, values)
            except InputError:
                raise error from None
            return self._of_identity(claim, identity)
        budget = budget_for(self.timeout)
        result = judge(problem, formula, conditions=where, digits=self.digits, budget=budget).result
        line = rule_line(problem, Rule(where, S.One, formula))  # type: ignore[arg-type]
        return Verdict(result, line, claim.expect)

    def _of_network(self, claim: Claim, derivation: Derivation) -> Verdict:
        settings, free = derivation.request.get("parameters", {}), derivation.request.get("symbolic", [])
        names = [*settings, *free]
        observables = Observables(derivation.results, names)
        facts = parse_facts(claim.assume)
        values = parse_settings(settings if claim.graph is None else claim.parameters)
        identity = parse_identity(
            claim.claim, facts, values, define=claim.define, sequences=observables.sequences, declared=names
        )
        verdict = self._timed(
            claim,
            identity,
            lambda budget: judge_observed(observables, identity, claim.tolerance, self.digits, budget),
        )
        (line,) = verdict.lines
        line = replace(line, left=observables.shown(line.left), right=observables.shown(line.right))
        return replace(verdict, line=with_conditionals(line))

    def _derivation(self, claim: Claim) -> Derivation:
        if claim.graph is not None:
            from symlink.api.network import network

            return network(claim.graph, exact=True, remove="link", timeout=self.timeout)
        options: dict[str, Any] = {
            "kernel": claim.kernel,
            "distribution": claim.distribution,
            "parameters": claim.parameters,
            "symbolic": claim.symbolic,
            "assume": claim.assume,
            "directed": claim.directed,
        }
        key = in_worker(partial(_key_of, claim.model, options), budget_for(self.timeout))
        if key not in self._derived:
            self._derived[key] = derive(claim.model, **options, digits=self.digits, timeout=self.timeout)
        return self._derived[key]


def _key_of(model: Any, options: dict[str, Any]) -> str:
    return repr(load_model(model, **options))


def _with_printed_lines(lines: object, folder: Path) -> object:
    """Each reference to a manuscript gives way to the rows that it points to."""
    if not any(map(is_reference, items := list(flattened(lines)))):
        return lines if lines is None else items
    return [[row.text for row in printed_rows(str(x), folder)] if is_reference(x) else x for x in items]


def _tolerance(claim: Claim, equation: object) -> Expr:
    if claim.tolerance is None:
        return printed_tolerance(equation)
    tolerance = parse_expression(claim.tolerance)
    if not (tolerance.is_Rational and tolerance > 0):
        raise InputError("The tolerance must be a positive number, such as 0.01 or 1e-9.")
    return tolerance


def _as_decimal(number: Expr, equation: object) -> Expr:
    """The number with the digits that it was typed with."""
    typed = printed_number(equation)
    return number if typed is None or number.is_Integer else Float(number, len(typed.as_tuple().digits))


def _about_terms(claim: Claim, problem: Recurrence | Equations, values: Values) -> Identity:
    if not isinstance(problem, Recurrence):
        raise InputError(
            f"These lines do not fix {problem.unknown}, so a claim can only be a formula for it."
        )
    identity = parse_identity(
        claim.claim,
        problem.facts,
        values,
        define=claim.define,
        sequences={problem.name: len(problem.indices)},
        declared=[str(symbol) for symbol in (*parameters(problem), *values)],
    )
    if not identity.sides.has(problem.unknown.func):
        raise InputError(f"The claim says nothing about {problem.unknown}.")
    return replace(identity, given=(problem,))
