"""Formulas solve a system if they are defined on the ranges of their unknowns and meet every constraint.

In time they must also be continuous from the start on, and differentiable after it.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

from sympy import And, Basic, Derivative, Dummy, Expr, Ge, Gt, Piecewise, Pow, S, Sum, Tuple
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symlink.kernel.certificates import Certificate
from symlink.kernel.expressions.building import rebuilt
from symlink.kernel.expressions.parts import parts_of, symbols_in
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.failure import OpenSum, Unproved
from symlink.kernel.identity import require_zero
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import Constraint, Facts, Quantity, System
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range, guard_empty_ranges, insert, occurrences
from symlink.kernel.rules.analytic import is_analytic
from symlink.kernel.systems.totals import bare_sums, same_sum

Prover = Callable[[Quantity, Expr, Certificate], tuple[Boolean, ...]]
Formulas = Mapping[Expr, Expr]  # by the general term of each unknown


def with_formulas(expression: Expr, formulas: Formulas) -> Expr:
    """The expression with formulas in place of the unknowns, and its derivatives taken."""
    rates = {
        rate: with_formulas(rate.expr, formulas).diff(*rate.variables)
        for rate in parts_of(expression, Derivative)
    }
    expression = expression.xreplace(rates)
    for term, formula in formulas.items():
        expression = insert(expression, term, formula) if term.args else expression
    return substitute(expression, {term: formula for term, formula in formulas.items() if not term.args})


def region_of(
    system: System, known: Region, where: tuple[Boolean, ...], *, after_start: bool = False
) -> Region:
    period = (Gt(*r.args) if after_start and isinstance(r, Ge) else r for r in system.period)
    return known.with_integers(*system.running).given(*where, *period)


def pieces_of(system: System, constraint: Constraint, known: Region) -> list[Region]:
    """Where a constraint is in force. A derivative is needed only after the start."""
    sides = Tuple(constraint.left, constraint.right)
    if system.time not in sides.free_symbols:
        return known.with_integers(*system.running).where(And(*constraint.where))
    return region_of(system, known, (), after_start=sides.has(Derivative)).where(And(*constraint.where))


def quantity_in(expression: Expr, region: Region) -> Quantity:
    """The problem of evaluating an expression all over a region."""
    return Quantity(expression, facts=Facts(region.relations(), tuple(sorted(region.integers, key=str))))


class Solution:
    """`named` holds symbols for the sums whose values are known only to be positive."""

    def __init__(
        self,
        system: System,
        formulas: Formulas,
        known: Region,
        named: Mapping[Sum, Expr],
        certificate: Certificate,
        record: Obligations,
        prover: Prover,
    ) -> None:
        self.system, self.formulas, self.known, self.named = system, formulas, known, named
        self.certificate, self.record, self.prover = certificate, record, prover
        self.open_sums: list[OpenSum] = []

    def require_defined(self) -> None:
        system, time = self.system, self.system.time
        for unknown in system.unknowns:
            formula = self.formulas[unknown.term]
            if formula.has(AppliedUndef) or (formula.free_symbols - set(unknown.term.args)) & {
                *system.running,
                time,
            }:
                raise Unproved(f"the formula for {unknown.term} depends on more than its arguments")
            region = region_of(system, self.known, unknown.domain)
            self.record.defined(formula, region)
            if time and not is_analytic(formula, time, region.given(*self.record.conditions), at_ends=False):
                raise Unproved(f"the formula for {unknown.term} is not shown to be continuous in {time}")

    def require(self, constraint: Constraint) -> None:
        for region in pieces_of(self.system, constraint, self.known):
            self.require_equal(constraint.left, constraint.right, region)

    def require_equal(self, left: Expr, right: Expr, region: Region) -> None:
        sides = guard_empty_ranges(Tuple(left, right), region)
        self._require_in_range(sides, region)
        self.open_sums = []
        sides = self._summed(sides, region)
        marks = {rate: Dummy() for rate in parts_of(sides, Derivative)}
        rates = {mark: with_formulas(rate, self.formulas) for rate, mark in marks.items()}
        for rate in rates.values():
            self.record.defined(rate, region)
        self.record.defined(sides.xreplace(marks), region, lambda part, _: self._meant(part.xreplace(rates)))
        try:
            residual = self._meant(sides[0]) - self._meant(sides[1])
            require_zero(residual, region.given(*self.record.conditions), self.certificate.telescopers)
        except Unproved as failure:
            failure.open_totals = tuple(self.open_sums)
            failure.suspect &= not self.open_sums
            raise

    def _meant(self, part: Basic) -> Expr:
        return with_formulas(part, self.formulas)

    def _require_in_range(self, sides: Basic, region: Region) -> None:
        system = self.system
        arguments = {unknown.name: unknown.term.args for unknown in system.unknowns}
        for term, around in occurrences(sides, region):
            if isinstance(term, AppliedUndef) and not around.is_empty():
                if len(term.args) != len(arguments.get(term.name, ())) or Tuple(*term.args).has(AppliedUndef):
                    raise Unproved(f"{term} is not a plain term of an unknown")
                places = term.args[:-1] if system.time else term.args
                moment = [substitute(r, {system.time: term.args[-1]}) for r in system.period]
                if not all(
                    (
                        *map(around.is_integer, places),
                        *map(around.implies, (*system.bounds_at(term), *moment)),
                    )
                ):
                    raise Unproved(f"{term} may lie outside the range of {term.name}")

    def _summed(self, part: Basic, region: Region) -> Basic:
        """With a proved value, where there is one, in place of each sum over an unknown."""
        if not (part.has(Sum) and part.has(AppliedUndef)):
            return part
        if isinstance(part, Piecewise):
            cases, earlier = [], region
            for value, test in part.args:
                cases.append((self._summed(value, earlier.given(test)), test))
                earlier = earlier.given(~test)
            return Piecewise(*cases, evaluate=False)
        if not isinstance(part, Sum):
            inner = [self._summed(each, region) for each in part.args]
            if part.is_Pow:  # before a quotient of two sums can cancel
                self.record.defined(Pow(*inner, evaluate=False), region, lambda each, _: self._meant(each))
            return rebuilt(part, inner)
        span = Range.of(part).apart_from(region)
        self.record.defined(span.term, span.inside(region), lambda inner, _: self._meant(inner))
        parts = bare_sums(span._replace(term=self._meant(span.term)), region)
        return sum((factor * self._value(total, region) for factor, total in parts), S.Zero)

    def _value(self, total: Sum, region: Region) -> Expr:
        for other, symbol in self.named.items():
            if same_sum(total, other):
                return symbol
        region = narrowed(region.given(*self.record.conditions), total)
        for lemma in (lemma for lemma in self.certificate.lemmas if same_sum(total, lemma.subject)):
            try:
                needed = self.prover(quantity_in(total, region), lemma.expression, lemma.certificate)
            except Unproved:
                continue
            if lemma.expression.is_finite is not False and lemma.expression is not S.NaN:
                self.record.need(*needed)
                return lemma.expression
        self.open_sums.append(OpenSum(*Range.of(total), region))
        if Range.of(total).is_infinite:
            failure = Unproved("the value of ", total, " is not known")
            failure.open_totals = tuple(self.open_sums)
            raise failure
        return total


def narrowed(region: Region, total: Sum) -> Region:
    """The region without the integers that neither the sum nor any relation mentions."""
    used = symbols_in(total).union(*map(symbols_in, region.relations()))
    return Region(region.integers & used, region.relations())


def with_period(system: System) -> System:
    """The system with each fact about the time in its period, which must be an interval around the start."""
    time, start = system.time, system.start
    if time is None:
        if system.period or any(
            c.left.has(Derivative) or c.right.has(Derivative) for c in system.constraints
        ):
            raise Unproved("a derivative needs a time")
        return system
    period, facts = (*system.period, *system.facts.about(time)), system.facts.without(time)
    if start is None or start.has(time, *system.running) or time in system.running:
        raise Unproved("the time needs a start")
    for bound in period:
        is_end = isinstance(bound, Relational) and bound.rel_op not in ("==", "!=") and time in bound.args
        if not is_end or bound.has(*system.running) or all(side.has(time) for side in bound.args):
            raise Unproved(f"{bound} is not one end of a period")
        if not Region.of_facts(facts).implies(substitute(bound, {time: start})):
            raise Unproved(f"the start may not meet {bound}")
    return replace(system, facts=facts, period=period)
