"""The results of a posed problem: its unknowns, block by block, and then the quantities it asks for."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from sympy import Basic, Expr, Limit, Sum, Symbol, Tuple
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.algebra.systems import (
    as_recurrence,
    as_system,
    first_block,
    first_rows,
    formulas_in,
    without_block,
)
from symlink.deadline import Budget
from symlink.engine.outcomes import Outcome
from symlink.engine.restatement import restate
from symlink.engine.road import settle
from symlink.engine.systems.numbers import approximated, require_determined, without_law
from symlink.errors import InputError
from symlink.forms.contiguous import in_fewest_functions
from symlink.kernel.certificates import Certificate
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.problems import Equations, Facts, Quantity, Recurrence, System, Unknown
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import occurrences
from symlink.kernel.systems.solutions import with_formulas
from symlink.records.candidates import Candidate
from symlink.records.steps import Line, Step
from symlink.report.result import Result
from symlink.solvers.systems.proposals import Proposal, as_candidate
from symlink.syntax.posing import Posed
from symlink.workers.parts import keep


@dataclass
class Solving:
    """`results` holds each unknown and each asked quantity under its own name."""

    digits: int
    budget: Budget
    steps: list[Step] = field(default_factory=list)
    results: dict[str, Result] = field(default_factory=dict)
    _is_final: bool = False  # whether the unknowns' results reach the user as they are

    def solve(self, posed: Posed) -> None:
        problem = posed.problem
        if problem is not None:
            self.steps.append(restate(problem))
            names = [unknown.name for unknown in as_system(problem).unknowns]
            self._is_final = not posed.at and (len(names) > 1 or bool(posed.asked))
            if self._is_final:
                keep(dict.fromkeys([*names, *(line.left.name for line in posed.asked)]), self.steps)
            self._unknowns(problem, self.budget.part(0.6) if posed.asked or posed.at else self.budget)
        system = None if problem is None else as_system(problem)
        fixed = [Line(u.term, u.term) for u in system.unknowns if u.term.has(*posed.at)] if system else []
        found = {}
        if posed.asked:
            to_come = dict.fromkeys(line.left.name for line in (*fixed, *posed.asked))
            keep(self.results | to_come, () if self._is_final else self.steps)
        for number, line in enumerate(asked := [*fixed, *posed.asked]):
            line = replace(line, left=substitute(line.left, posed.at), right=substitute(line.right, posed.at))
            budget = self.budget.part(1 / (len(asked) - number))
            result, steps = self.quantity(line, problem, posed.facts, budget)
            opening = Step(f"Find {line.left.name}", ("Put the solution in.",), (line,))
            self.steps += steps if line.left == line.right else (opening, *steps)
            is_unknown = number < len(fixed) and result.status == "proved"
            found[line.left.name] = (
                replace(result, unique=self.results[line.left.name].unique) if is_unknown else result
            )
            if posed.asked:
                keep({line.left.name: result}, self.steps[-len(steps) - 1 :])
        self.results |= found

    def _unknowns(self, problem: Recurrence | Equations | System, budget: Budget) -> None:
        if not isinstance(problem, System):
            self._keep(problem.name, settle(problem, digits=self.digits, budget=budget))
            return
        require_determined(problem)
        rest: System | None = problem
        is_unique = True
        while rest is not None:
            block = first_block(rest)
            first = settle(as_recurrence(block) or block, digits=self.digits, budget=budget.part(0.8))
            if first.result.status != "proved":
                self._without_formulas(problem, rest, block, first, budget)
                return
            is_unique &= bool(first.result.unique)
            formulas = formulas_in(block, first.result.expression, first.result.certificate or Certificate())
            self._keep(block.subject.name, Outcome(replace(first.result, unique=is_unique), first.steps))
            needs = tuple(
                c for c in first.result.conditions if c not in (*block.domain, *block.facts.relations)
            )
            for unknown in block.unknowns[1:]:
                proposed = [_about(unknown, formulas, first.result, needs)]
                other = settle(block.about(unknown), digits=self.digits, budget=budget, proposed=proposed)
                self.results[unknown.name] = replace(other.result, unique=is_unique)
            rest = without_block(replace(rest, facts=rest.facts.given(*needs)), block, formulas)

    def _keep(self, name: str, outcome: Outcome) -> None:
        self.results[name] = outcome.result
        self.steps += outcome.steps
        if self._is_final:
            keep({name: outcome.result}, outcome.steps)

    def _without_formulas(
        self, whole: System, rest: System, block: System, first: Outcome, budget: Budget
    ) -> None:
        """Numbers for all the unknowns that are left, where they can be had."""
        self.steps += first.steps
        for unknown in rest.unknowns:
            is_first = unknown == block.unknowns[0]
            if is_first and (
                first.result.status != "unsolved" or not isinstance(first.result.problem, System)
            ):
                self.results[unknown.name] = first.result
                continue
            reason = first.result.reason if unknown in block.unknowns else f"it rests on {block.subject.name}"
            result, steps = approximated(whole.about(unknown), reason, self.digits, budget)
            self._keep(unknown.name, Outcome(result, steps if is_first else ()))

    def quantity(
        self, line: Line, problem: Recurrence | Equations | System | None, facts: Facts, budget: Budget
    ) -> Outcome:
        """The quantity `line.right`, under the name `line.left`."""
        system = as_system(problem) if problem else System((), (), (), line.left, facts=facts)
        stated = _stated(line, system)
        used = [
            self.results[u.name]
            for u in system.unknowns
            if line.right.has(u.term.func if u.term.args else u.term)
        ]
        if all(result.status in ("proved", "checked") for result in used):
            outcome = self._from_formulas(stated, used, budget)
        elif (rows := first_rows(stated)) is not None:
            inner = Solving(self.digits, budget)
            inner._unknowns(rows, budget.part(0.7))
            result, steps = inner.quantity(replace(line, right=rows.subject), rows, facts, budget)
            outcome = Outcome(result, (restate(rows, "The first rows"), *inner.steps, *steps))
        elif isinstance(problem, Recurrence):
            given = Quantity(line.right, stated.indices, stated.domain, problem.facts, (problem,))
            outcome = settle(given, digits=self.digits, budget=budget)
        else:
            outcome = without_law(stated, self.digits, budget)
        variables = tuple(argument for argument in line.left.args if argument.is_Symbol)
        return Outcome(
            replace(outcome.result, symbol=line.left, variables=variables, unique=None), outcome.steps
        )

    def _from_formulas(self, stated: System, used: Sequence[Result], budget: Budget) -> Outcome:
        formulas = {result.symbol: result.expression for result in used}
        expression = with_formulas(stated.subject, formulas)
        needs = [c for result in used for c in result.conditions if not c.has(*stated.running)]
        needs = [c for c in needs if not stated.time or not c.has(stated.time) or stated.times]
        domain = tuple(bound for bound in stated.domain if bound not in stated.period)
        problem = Quantity(expression, stated.indices, domain, stated.facts.given(*needs))
        is_plain = not stated.subject.has(Sum, Limit)
        proposed = [Candidate(in_fewest_functions(expression, Region.of(problem))), Candidate(expression)]
        result, steps = settle(
            problem, digits=self.digits, budget=budget, proposed=proposed if is_plain else None
        )
        if result.status in ("proved", "diverges") and any(each.status == "checked" for each in used):
            status = "checked" if result.status == "proved" else "unsolved"
            reason = "it rests on a solution that is checked, and not proved"
            result = replace(result, status=status, certificate=None, reason=reason)  # type: ignore[arg-type]
        return Outcome(result, steps[-1:] if is_plain else steps)


def _about(
    unknown: Unknown, formulas: dict[Expr, Expr], first: Result, needs: tuple[Boolean, ...]
) -> Candidate:
    """The same solution, as a claim about another of its unknowns."""
    hints = first.certificate or Certificate()
    hints = replace(hints, lemmas=tuple(lemma for lemma in hints.lemmas if lemma.subject not in formulas))
    return as_candidate(unknown.term, Proposal(formulas, (), needs, hints))


def _stated(line: Line, system: System) -> System:
    """The system with the quantity for its subject, which must keep to the ranges of the unknowns."""
    free = [term for term in line.right.atoms(AppliedUndef) if term.free_symbols <= line.right.free_symbols]
    places = Tuple(*(place for term in free for place in term.args[: -1 if system.time else None]))
    ends = Tuple(*(end for total in line.right.atoms(Sum) for limit in total.limits for end in limit[1:]))
    indices = tuple(s for s in line.left.args if isinstance(s, Symbol) and (places.has(s) or ends.has(s)))
    bounds = [b for term in free for b in system.bounds_at(term) if b.has(*indices)]
    domain = Region(indices, system.facts.relations).essential([*line.where, *bounds])
    is_timed = system.time in line.right.free_symbols
    stated = replace(system, subject=line.right, indices=indices, domain=(*domain, *system.period * is_timed))
    if ends.has(*indices) and not domain:
        stated = replace(stated, domain=(*(index >= 0 for index in indices), *stated.domain))
    for term, around in occurrences(_without_limits(line.right), Region.of(stated)):
        for bound in _needs(term, system) if not around.is_empty() else ():
            if not around.implies(bound):
                raise InputError(
                    f"{line.left} needs {term} outside the range of {term.name}, which is "
                    f"{', '.join(map(str, (*system.unknown_of(term).domain, *system.period)))}."
                )
    return stated


def _without_limits(expression: Expr) -> Expr:
    return expression.xreplace({limit: Symbol("limit") for limit in expression.atoms(Limit)})


def _needs(term: Basic, system: System) -> list[Boolean]:
    if not isinstance(term, AppliedUndef):
        return []
    moment = (substitute(bound, {system.time: term.args[-1]}) for bound in system.period)
    return [*system.bounds_at(term), *moment]
