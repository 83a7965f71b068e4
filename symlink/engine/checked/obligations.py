"""All that a proof would show but the identity: every formula is defined, and every series converges."""

from dataclasses import replace

from sympy import (
    And,
    Basic,
    Derivative,
    Dummy,
    Expr,
    Ge,
    Gt,
    Le,
    Limit,
    Lt,
    Pow,
    S,
    Sum,
    Symbol,
    ceiling,
    exp,
)
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink import oracle
from symlink.algebra.levels import by_exponent
from symlink.engine.checked.convergence import conditions_to_converge
from symlink.kernel.definedness import Meaning
from symlink.kernel.expressions.polynomials import TooLarge
from symlink.kernel.failure import Unproved
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import Equations, Problem, Quantity, Recurrence, mapped, parameters
from symlink.kernel.regions.bounds import is_real
from symlink.kernel.regions.region import Region, rule_regions
from symlink.kernel.regions.scopes import Range, guard_empty_ranges, inert_roots, insert, rewrite_ranges
from symlink.kernel.rules.general_solution import require_general
from symlink.kernel.rules.moments import Moments
from symlink.kernel.rules.series_reduction import halves
from symlink.kernel.rules.unique_solution import references_in_domain, require_well_founded
from symlink.oracle.failure import Unable, Undefined

_ROUGH_DIGITS, _TERMS_TO_TRY = 3, 3


def conditions_to_stand(
    problem: Problem, claim: Expr, conditions: tuple[Boolean, ...] = (), *, narrows: bool = False
) -> tuple[Boolean, ...]:
    """`conditions`, and any others under which the problem and the claim have values. Raises Unproved.

    With `narrows`, parameters are also confined to where the series converge.
    """
    audit = _Audit(problem, narrows)
    problem, claim = mapped((problem, claim), inert_roots)
    problem = replace(problem, facts=problem.facts.given(*conditions))
    try:
        if isinstance(problem, Quantity):
            audit.quantity(problem, claim)
        elif isinstance(problem, Recurrence):
            audit.recurrence(*(by_exponent(problem, claim) if problem.scale != 1 else (problem, claim)))
        elif isinstance(problem, Equations):
            audit.equations(problem, claim)
        else:
            raise Unproved("a problem of this kind needs a proof")
    except (TooLarge, ZeroDivisionError) as error:
        raise Unproved(str(error)) from None
    region = Region.of(problem)
    tests = (test for condition in audit.record.conditions for test in condition.atoms(Gt, Ge, Lt, Le))
    if not all(is_real(test.lhs - test.rhs, region) for test in tests):
        raise Unproved("a condition would compare numbers that may not be real")
    if region.given(*audit.record.conditions).is_empty():
        raise Unproved("no point meets the conditions")
    return (*conditions, *region.essential(audit.record.conditions))


class _Audit:
    def __init__(self, problem: Problem, narrows: bool) -> None:
        self.record, self._narrows = Obligations(problem), narrows
        self._series: dict[Symbol, set[Symbol]] = {}  # the stand-in of each, and what it depends on

    def quantity(self, problem: Quantity, claim: Expr) -> None:
        if not (problem.expression.has(AppliedUndef) or problem.indices or parameters(problem, claim)):
            return  # the oracle's ball around a constant shows it all
        region = Region.of(problem)
        for recurrence in problem.given:
            self.recurrence(replace(recurrence, facts=problem.facts.given(*recurrence.facts.relations)), None)
        if problem.given:
            Moments(problem).require_known(guard_empty_ranges(problem.expression, region), region)
        self._defined(problem.expression, region)
        self._defined(claim, region)

    def recurrence(self, problem: Recurrence, claim: Expr | None) -> None:
        whole = Region.of(problem)
        require_well_founded(problem, whole)
        if claim is not None:
            claim = self._defined(claim, whole)
        for rule, region in rule_regions(problem, whole):
            self._defined(rule.pivot, region)
            self._defined(Pow(rule.pivot, -1, evaluate=False), region)
            self._defined(rule.right, region, problem.unknown, claim)

    def equations(self, problem: Equations, claim: Expr) -> None:
        whole = Region.of(problem)
        self._defined(claim, whole)
        for constraint in problem.constraints:
            residual = constraint.left - constraint.right
            taken = {
                part: insert(part.expr, problem.unknown, claim).diff(*part.variables)
                for part in residual.atoms(Derivative)
            }
            for region in whole.where(And(*constraint.where)):
                list(references_in_domain(problem, guard_empty_ranges(residual, region), region))
                self._defined(residual.xreplace(taken), region, problem.unknown, claim)
        if problem.general:
            require_general(problem, claim, self.record)

    def _defined(
        self, expression: Expr, region: Region, unknown: Expr | None = None, claim: Expr | None = None
    ) -> Expr:
        """The expression with stand-ins for its series, once it is shown to have a value."""
        if expression.has(Limit):
            raise Unproved("a limit is not shown to exist")

        def meaning(part: Basic, _: Region) -> Basic:
            plain = part if claim is None else insert(part, unknown, claim)
            if plain != part and claim.has(*self._series):  # type: ignore[union-attr]
                return Dummy()  # a stand-in does not move with the index, as the series does
            return plain

        plain = rewrite_ranges(guard_empty_ranges(expression, region), region, self._stand_in)
        try:
            self.record.defined(plain, region.given(*self.record.conditions), meaning)
        except Unproved:
            if not _has_values(plain, region, meaning):
                raise
        if any(condition.has(Dummy) for condition in self.record.conditions):
            raise Unproved("it is not known where a series makes a formula undefined")
        return plain

    def _stand_in(self, total: Expr, region: Region) -> Expr:
        """A number of which only the sign may be known, in place of a series that converges."""
        span = Range.of(total).apart_from(region)
        if not span.is_infinite:
            return total
        inner = set().union(*(self._series.get(symbol, ()) for symbol in total.free_symbols))
        if not isinstance(total, Sum) or span.variable in inner or total.has(AppliedUndef):
            raise Unproved(f"{total} is not shown to converge")
        parts = halves(total) if span.lower is S.NegativeInfinity else [total]
        signs = [self._converges(Range.of(part).apart_from(region), region) for part in parts]
        self._series[stand_in := Dummy("series")] = total.free_symbols | inner
        return exp(stand_in) if all(signs) else stand_in

    def _converges(self, span: Range, region: Region) -> bool:
        """Whether the sum is also known to be positive."""
        region, first = region.given(*self.record.conditions), region.bounds(span.lower)[0]
        if span.term.free_symbols <= {span.variable} and first is not None:
            whole = Sum(span.term, (span.variable, ceiling(first), S.Infinity))
            try:
                value, error, _ = oracle.value_with_error(Quantity(whole), _ROUGH_DIGITS)
            except (Unable, Undefined) as failure:
                raise Unproved(f"{whole} is not shown to converge: {failure}") from None
            if span.lower.is_number:
                return bool(value.is_real and value > error)
        else:
            self.record.defined(span.term, span.inside(region))
            region = region.given(*self.record.conditions)
            self.record.need(*conditions_to_converge(span, region, narrows=self._narrows))
        firsts = (span.at(span.lower + step) for step in range(_TERMS_TO_TRY))
        return span.inside(region).nonnegative(span.term) and any(map(region.positive, firsts))


def _has_values(expression: Expr, region: Region, meaning: Meaning) -> bool:
    """With one index and no parameter, balls can show it: for the first terms singly, then for all the rest.

    Each part is looked at by itself, since the poles of two parts may cancel in the whole.
    """
    parts = [expression, *(part for part in expression.atoms(Pow) if part.has(AppliedUndef))]
    parts = [meaning(part, region) for part in parts]
    symbols = set().union(*(part.free_symbols for part in parts))
    if len(symbols) != 1 or not symbols <= region.integers:
        return False
    lower = region.bounds(index := symbols.pop())[0]
    return lower is not None and all(
        oracle.is_defined_from(part, index, int(ceiling(lower))) for part in parts
    )
