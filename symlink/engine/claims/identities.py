"""The verdict on an identity, whose sides may hold sums, operators and given sequences."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial

from sympy import Basic, Expr, S, Sum, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink import oracle
from symlink.algebra.identities import Identity
from symlink.algebra.operator_definitions import operator_needs, without_operators
from symlink.deadline import Budget, OutOfTime
from symlink.engine.claims.judge import judge
from symlink.kernel.checker import prove
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Quantity, with_values
from symlink.kernel.quantities import DIVERGENT
from symlink.kernel.regions.scopes import substitute
from symlink.kernel.rules.comparison import has_series
from symlink.oracle.failure import Divergent, Unable, Undefined
from symlink.report.result import Result


def spelt_out(identity: Identity) -> Identity:
    """The identity where its terms are defined, and free of operators. NoMethod if there is no such form."""

    def needs(part: Basic) -> list[Boolean]:
        for recurrence in identity.given:
            if part.func == recurrence.unknown.func:
                point = dict(zip(recurrence.indices, part.args, strict=True))
                return [substitute(bound, point) for bound in recurrence.domain]
        return operator_needs(part)

    return without_operators(identity.where_defined(needs))


def judge_identity(identity: Identity, digits: int, budget: Budget) -> Result:
    """A counterexample gives the left side as the true value, and the right side as the claimed one."""
    plain = spelt_out(identity)
    if plain.left.has(AppliedUndef) and plain.right.has(AppliedUndef):
        # A claimed formula cannot mention a sequence, so the difference is claimed to be 0.
        shown, subject, claim = identity.left - identity.right, plain.left - plain.right, S.Zero
    elif _weight(plain.right) > _weight(plain.left):
        shown, subject, claim = identity.right, plain.right, plain.left
    else:
        shown, subject, claim = identity.left, plain.left, plain.right
    result = replace(judge(plain.quantity(subject), claim, digits=digits, budget=budget).result, symbol=shown)
    if result.status == "unsolved" and claim not in DIVERGENT and _diverges(plain.quantity(subject), budget):
        return Result("refuted", shown, reason="the sum diverges")
    if (example := result.counterexample) is not None and subject != plain.left:
        with suppress(Unable, Undefined, OutOfTime):
            true, claimed = budget.run(partial(_values_at, plain, example.at, digits))
            example = replace(example, expected=true, claimed=claimed)
            return replace(result, symbol=identity.left, expression=None, counterexample=example)
    return result


def _diverges(problem: Quantity, budget: Budget) -> bool:
    for limit in DIVERGENT if has_series(problem.expression) else ():
        with suppress(Unproved, OutOfTime):
            return not budget.run(partial(prove, problem, limit)).conditions
    if isinstance(problem.expression, Sum) and has_series(problem.expression):
        try:
            budget.run(lambda: oracle.value_with_error(problem, 1))
        except (Unable, Undefined, OutOfTime) as failure:
            return isinstance(failure, Divergent)
    return False


def _weight(side: Expr) -> tuple[bool, ...]:
    """The side that needs working out is the problem, and the other is the claim about it."""
    return side not in DIVERGENT, side.has(AppliedUndef), has_series(side)


def _values_at(identity: Identity, point: Mapping[Symbol, Expr], digits: int) -> list[Expr]:
    values = []
    for side in identity.sides:
        problem = identity.quantity(side)
        given = with_values(problem.given, {s: v for s, v in point.items() if s not in problem.indices})
        values.append(oracle.first_values(Quantity(substitute(side, point), given=given), digits=digits)[()])
    return values
