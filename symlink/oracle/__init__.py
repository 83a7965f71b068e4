"""What the rest of the product asks of the oracle. It knows the problem, and nothing of how it was solved.

>>> from sympy import Sum, Symbol, oo, pi
>>> k = Symbol("k")
>>> cross_check(Quantity(Sum(1 / k**2, (k, 1, oo))), pi**2 / 6)
Agreement(digits=50, points=1)
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import islice

from flint import acb
from sympy import Expr, Rational, S, Symbol
from sympy.logic.boolalg import Boolean

from symlink.kernel.problems import Problem, Quantity, Recurrence, parameters, with_values
from symlink.oracle.arithmetic.numbers import Value, from_rational, to_sympy, working_precision
from symlink.oracle.comparison.agreement import agreement
from symlink.oracle.comparison.samples import Sampler
from symlink.oracle.comparison.sides import Setting
from symlink.oracle.evaluation.evaluator import Evaluator
from symlink.oracle.evaluation.trees import key
from symlink.oracle.failure import Meter, Unable, Undefined
from symlink.oracle.iteration.precision import Ladder, ball_at, goal_for, number_at
from symlink.oracle.iteration.terms import Iteration, Point
from symlink.records.results import Agreement, Counterexample

_VALUE_STEPS = 3_000_000
_DECISION_BITS = 128  # for conditions on indices and parameters, which are seldom irrational


def cross_check(
    problem: Problem, claim: Expr, conditions: Iterable[Boolean] = (), digits: int = 50
) -> Agreement | Counterexample:
    """Compare a proved formula with the problem wherever `conditions` hold. Unable if that cannot be done.

    Series are extrapolated, which is quick and may confirm the formula. Only `compare` can contradict it.
    """
    setting = Setting(problem, S(claim), conditions)
    if setting.nesting and not (_is_expansion(problem) or _has_balances(problem)):
        with working_precision(_DECISION_BITS), suppress(Unable):
            if isinstance(found := agreement(setting.extrapolating(), digits), Agreement):
                return found
    return _compared(setting, digits)


def compare(
    problem: Problem, claim: Expr, conditions: Iterable[Boolean] = (), digits: int = 50
) -> Agreement | Counterexample:
    """As `cross_check`, for any claim: each number is exact, or a ball that surely holds it."""
    return _compared(Setting(problem, S(claim), conditions), digits)


def _compared(setting: Setting, digits: int) -> Agreement | Counterexample:
    problem = setting.problem
    with working_precision(_DECISION_BITS):
        if isinstance(problem, Quantity) and _is_expansion(problem):
            from symlink.oracle.comparison.far_agreement import far_agreement  # for start-up time

            return far_agreement(problem, setting.claim, setting.conditions, digits)
        if isinstance(problem, Quantity) and _has_balances(problem):
            from symlink.oracle.comparison.balances import balance_agreement  # for start-up time

            return balance_agreement(problem, setting.claim, setting.conditions, digits)
        return agreement(setting, digits)


def _is_expansion(problem: Problem) -> bool:
    return isinstance(problem, Quantity) and problem.remainder is not None


def _has_balances(problem: Problem) -> bool:
    return isinstance(problem, Quantity) and bool(problem.balances)


def first_counterexample(
    problem: Problem,
    claim: Expr,
    conditions: Iterable[Boolean] = (),
    near: Iterable[Mapping[Symbol, Expr]] = (),
    digits: int = 50,
) -> Counterexample | None:
    """The first point, in natural order, where a claim fails. `near` holds partial points worth a look."""
    from symlink.oracle.comparison.refutation import first_failure  # for start-up time

    if _is_expansion(problem):
        return None  # no one point refutes an expansion
    if _has_balances(problem):
        found = compare(problem, claim, conditions, digits)
        return found if isinstance(found, Counterexample) else None
    with working_precision(_DECISION_BITS):
        return first_failure(Setting(problem, S(claim), conditions), list(near), digits)


def first_values(problem: Problem, count: int = 10, digits: int = 50) -> dict[Point, Expr]:
    """The first `count` values along each index, exact where rational. Points with no value are left out."""
    return estimate(problem, count, digits)[0]


def _ladder(setting: Setting, digits: int) -> Ladder[Value]:
    if setting.parameters or setting.indices != setting.problem.indices:
        raise Unable("some parameters have no values")
    meter = Meter(_VALUE_STEPS)
    return setting.ladder(lambda: setting.stated(setting.evaluator({}, meter)), goal_for(digits))


def value_with_error(number: Quantity, digits: int = 50) -> tuple[Expr, Expr, int]:
    """A value with no index, a sure bound on its error, and how many digits it has, however few."""
    return ball_at(_ladder(Setting(number), digits), (), digits)


def first_gap(recurrence: Recurrence, count: int = 1000) -> str | None:
    """Why one of the first terms has no value, if that is so."""
    setting = Setting(recurrence)
    with working_precision(8 * _DECISION_BITS), suppress(Unable):
        sequence = setting.stated(Evaluator(meter=Meter(10 * count)))
        for point in () if setting.parameters else islice(setting.grid().walk(), count):
            try:
                sequence(point)
            except Undefined as error:
                return f"{recurrence.name}({', '.join(map(str, point))}) has no value: {error}"
    return None


def is_defined_from(expression: Expr, index: Symbol, lower: int) -> bool:
    """Whether a formula in one index is shown to have a value at each whole number from `lower` on."""
    from symlink.oracle.enclosure.series import Formula, has_values  # for start-up time

    evaluator = Evaluator(meter=Meter(_VALUE_STEPS))
    with working_precision(4 * _DECISION_BITS), suppress(Unable, Undefined):
        compiled = evaluator.compile(expression)
        formula = Formula(expression, index, {}, lambda part: evaluator.compile(part)({}), evaluator.meter)
        return has_values(formula, lower, lambda n: compiled({key(index): n}))
    return False


def estimate(
    problem: Problem, count: int = 10, digits: int = 50, *, extrapolates: bool = False
) -> tuple[dict[Point, Expr], Agreement]:
    """The first values, and how many digits of them all are sure.

    Only series that are shown to converge, and whose terms keep their shape, may be extrapolated.
    """
    setting = Setting(problem, extrapolates=extrapolates)
    ladder = _ladder(setting, digits)
    found = {}
    failure: Exception = Undefined("the domain is empty")
    with working_precision(_DECISION_BITS):
        for point in setting.grid().block(count):
            try:
                found[point] = number_at(ladder, point, digits)
            except (Undefined, Unable) as error:
                failure = error
    if not found:
        raise failure
    values = {point: value for point, (value, _) in found.items()}
    return values, Agreement(min(sure for _, sure in found.values()), len(found))


def value_at(expression: Expr, point: Mapping[Symbol, Expr | int], digits: int = 50) -> Expr:
    """The value on plain substitution: a Rational if the arithmetic stays exact, and otherwise a Float."""
    values = {symbol: S(value) for symbol, value in point.items()}
    rational = {symbol: from_rational(value) for symbol, value in values.items() if value.is_Rational}
    setting = Setting(Quantity(S(expression).subs({s: v for s, v in values.items() if s not in rational})))
    if not rational.keys() >= set(setting.parameters):
        raise Unable("some parameters have no values")
    meter = Meter(_VALUE_STEPS)
    ladder = setting.ladder(lambda: setting.stated(Evaluator(rational, meter)), goal_for(digits))
    return number_at(ladder, (), digits)[0]


def exact_table(
    recurrence: Recurrence, size: int, values: Mapping[Symbol, Expr] | None = None
) -> dict[Point, Rational]:
    """The first `size` terms along each index, with `values` for the parameters. They must be rational."""
    if values:
        recurrence = with_values(recurrence, {symbol: S(value) for symbol, value in values.items()})
    if parameters(recurrence):
        raise Unable("some parameters have no values")
    with working_precision(_DECISION_BITS):
        evaluator = Evaluator(meter=Meter(_VALUE_STEPS))
        sequence = Iteration(recurrence, evaluator)
        table = {point: sequence(point) for point in Setting(recurrence).grid().block(size)}
    if any(type(value) is acb for value in table.values()):
        raise Unable("the terms are not rational, or are too long")
    return {point: to_sympy(value) for point, value in table.items()}


def some_point(problem: Problem) -> dict[Symbol, Expr]:
    """Values of the parameters that meet the facts, in general position."""
    sampler = Sampler(parameters(problem), problem.facts.integers, problem.facts.relations)
    return {symbol: to_sympy(value) for symbol, value in (sampler.meeting((), 2) or {}).items()}
