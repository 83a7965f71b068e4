"""Faults that make a recurrence ill-posed although each of its lines can be read."""

from sympy import Eq, Expr, Pow, S, Symbol
from sympy.core.function import AppliedUndef

from symlink.errors import InputError
from symlink.kernel.expressions.linear import linear_form
from symlink.kernel.expressions.parts import has_kind, name_of, parts_of, symbols_in
from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.problems import Problem, Recurrence
from symlink.kernel.regions.cases import lowest_point
from symlink.kernel.regions.region import Region, rule_regions
from symlink.kernel.regions.scopes import substitute
from symlink.kernel.regions.zeros import doubtful_factors


def require_well_posed(problem: Problem) -> None:
    """Refuse a rule that divides by zero, or loses its own term, at a point where it is in force."""
    if not isinstance(problem, Recurrence) or problem.scale != 1:
        return
    for rule, region in rule_regions(problem):
        powers = parts_of(rule.right, Pow) | parts_of(rule.pivot, Pow)
        divisors = [power.base for power in powers if _divides(power)]
        for expression in (rule.pivot, *(sorted(divisors, key=name_of) if divisors[1:] else divisors)):
            point = _a_zero(expression, region)
            if point is None:
                continue
            place = ", ".join(f"{symbol} = {value}" for symbol, value in point.items())
            term = substitute(problem.unknown, point)
            starts = [symbol for symbol in point if symbol not in problem.indices]
            advice = f" Or assume a fact such as {starts[0]} > {max(0, point[starts[0]])}." if starts else ""
            if is_undefined(substitute(rule.right + rule.pivot, point)):
                raise InputError(
                    f"At {place} the equation divides by zero. Give {term} as a condition.{advice}"
                )
            if expression is rule.pivot:
                raise InputError(
                    f"At {place} the coefficient of {problem.unknown} is 0, so the equation reads "
                    f"0 = {substitute(rule.right, point)} and does not fix {term}. Give it as a condition."
                    + advice
                )


def _divides(power: Pow) -> bool:
    base, exponent = power.args
    is_negative = exponent.p < 0 if exponent.is_Rational else exponent.is_negative
    return bool(is_negative) and not has_kind(base, AppliedUndef)


def _a_zero(expression: Expr, region: Region) -> dict[Symbol, Expr] | None:
    """An integer point of the region where the expression is 0, whatever the real parameters."""
    for factor in doubtful_factors(expression, region):
        if linear_form(factor) and symbols_in(factor) <= region.integers:
            for piece in region.where(Eq(factor, 0)):
                point = lowest_point(piece)
                if all(substitute(relation, point) is not S.false for relation in piece.relations()):
                    return point
    return None
