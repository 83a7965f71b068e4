"""Approximations for a sequence with only a recurrence, or kept sums: its expansion, its limits and sums.

They rest on constants that are fitted to the terms, so none is ever called proved, or said to diverge.
"""

from dataclasses import replace
from functools import lru_cache

from flint import acb, arb
from sympy import Add, Expr, Float, Limit, S, Sum, Symbol
from sympy.core.function import AppliedUndef

from symlink import oracle
from symlink.engine.outcomes import Outcome, unsolved
from symlink.forms.asymptotic import series_form, size_form
from symlink.forms.collected import shortest_form
from symlink.kernel.failure import Unproved
from symlink.kernel.growth.sizes import Size, falls
from symlink.kernel.problems import Quantity, Recurrence, System, parameters
from symlink.kernel.quantities import DIVERGENT
from symlink.kernel.regions.cases import Split
from symlink.kernel.regions.scopes import Range
from symlink.kernel.rules.limits import limit_of
from symlink.oracle.arithmetic.numbers import finite, to_sympy, working_precision
from symlink.oracle.evaluation.evaluator import Evaluator
from symlink.oracle.failure import Unable, Undefined
from symlink.oracle.iteration.precision import sure_digits
from symlink.records.candidates import NoMethod
from symlink.records.steps import Step, listed
from symlink.solvers.asymptotics.fitted_series import FittedSeries, fitted_series
from symlink.solvers.asymptotics.fitted_sums import fitted_formula
from symlink.solvers.asymptotics.fitting import fitted, precision_for
from symlink.solvers.asymptotics.known_series import OverSequences

_FEWEST_DIGITS, _MOST_DIGITS = 30, 100  # of a fit
_TERMS_FOR_LIMITS = 6
_SUMMABLE = Size.at((-S.One, -S(2)))
_TOO_FINE = "it turns on more digits of a fitted constant than are known"
_FITTED = "it rests on constants that are fitted to the terms"
_ABSENT = "; a solution of the recurrence that grows faster does not show in them, and is taken to be absent"


@lru_cache(maxsize=8)
def _series(problem: Recurrence | System, terms: int, digits: int) -> tuple[FittedSeries, Step]:
    digits = min(max(digits, _FEWEST_DIGITS), _MOST_DIGITS)
    with working_precision(precision_for(digits)):
        fit = fitted(problem, digits, terms)
        series = fitted_series(fit, problem.indices[0], terms)
    words = (
        f"The recurrence has {len(fit.parts)} formal solutions, by the method of Birkhoff and Trjitzinsky. "
        f"Their constants are fitted twice, to terms as far out as number {fit.reach}, and keep the digits "
        "that both fits share."
    )
    return series, Step("The formal series", (words,))


def _number(ball: arb, digits: int) -> tuple[Expr, Expr]:
    """Its sure digits, and the error of those."""
    if ball.is_zero():
        return S.Zero, S.Zero
    value = to_sympy(acb(ball), sure := sure_digits(ball.rel_accuracy_bits() - 1, digits))
    return value, Float(abs(value) / 10 ** (sure - 1), 3)


def _approximation(problem: Quantity | System, reason: str, step: Step, **entries: Expr | None) -> Outcome:
    result = replace(unsolved(problem, reason).result, status="approximation", **entries)  # type: ignore[arg-type]
    return Outcome(result, (step,))


def _series_of_formula(problem: Quantity, terms: int, digits: int) -> tuple[FittedSeries, Step]:
    if free := (*parameters(problem), *problem.indices[1:]):
        raise NoMethod(f"a constant is fitted to the terms, so {free[0]} needs a value")
    try:
        with working_precision(precision_for(min(digits, _MOST_DIGITS))):
            series = fitted_formula(problem, terms, digits)
    except (Unproved, Unable, Undefined) as failure:
        raise NoMethod(str(failure)) from None
    except Split:
        raise NoMethod(_TOO_FINE) from None
    words = "The Euler-Maclaurin formula gives each sum or product but for a constant, which is fitted twice."
    return series, Step("The series", (words,))


def fitted_expansion(problem: Quantity | System, terms: int, digits: int) -> Outcome:
    """For the general term of a system or a given sequence, or a formula with decimals of `digits` digits."""
    if isinstance(problem, System):
        series, step = _series(problem, terms, digits)
    elif problem.given:
        series, step = _series(problem.given[0], terms, digits)
    else:
        series, step = _series_of_formula(problem, terms, digits)
    expansion, n = series.expansion, problem.indices[0]
    formula = series_form(expansion.terms, n, expansion.region)
    remainder = Add(*(size_form(size, n) for size in expansion.rest))
    rounded: dict[Expr, tuple[Expr, Expr]] = {}

    def with_numbers(part: Expr) -> Expr:
        """Each constant is rounded once, so that its digits are its own."""
        if not part.has(*series.numbers.balls):
            return part
        if not part.has(n):
            return rounded.setdefault(part, _value(part, series, digits))[0]
        fixed, moving = part.as_independent(n) if part.is_Add or part.is_Mul else (None, part)
        if fixed is None or moving == part:
            return part.func(*map(with_numbers, part.args))
        return part.func(with_numbers(fixed), with_numbers(moving))

    try:
        formula, remainder = with_numbers(formula), with_numbers(remainder)
    except Unable:
        raise NoMethod("too few digits of a constant are sure") from None
    error = max(
        (error for _, error in rounded.values()), default=Float(10, 3) ** -min(digits, _FEWEST_DIGITS)
    )
    if rounded:
        numbers = listed(tuple(value for value, _ in rounded.values()))
        step = replace(
            step, reason=(*step.reason, " To all its sure digits, the expansion has ", *numbers, ".")
        )
    reason = _FITTED + _ABSENT * series.absent
    return _approximation(problem, reason, step, expression=formula, remainder=remainder, error=error)


def _value(constant: Expr, series: FittedSeries, digits: int) -> tuple[Expr, Expr]:
    with working_precision(4 * digits + 200):
        evaluator = Evaluator({symbol: acb(ball) for symbol, ball in series.numbers.balls.items()})
        return _number(acb(finite(evaluator.compile(constant)({}))).real, digits)


def _over(x: Symbol, series: FittedSeries, sequence: Recurrence) -> OverSequences:
    known = {sequence.unknown: series.expansion}
    return OverSequences(x, series.expansion.region, _TERMS_FOR_LIMITS + 2, known)


def fitted_value(problem: Quantity, digits: int) -> Outcome:
    """A limit over the one given sequence, or an expression in its infinite sums. It has no parameters."""
    series, step = _series(problem.given[0], _TERMS_FOR_LIMITS, digits)
    reason = _FITTED + _ABSENT * series.absent
    try:
        if limits := problem.expression.atoms(Limit):
            exact = problem.expression.xreplace(
                {each: _limit(each, problem.given[0], series) for each in limits}
            )
            if exact.has(AppliedUndef, Sum):
                raise Unproved("it holds both a limit and other terms of the sequence")
            value, error = _value(exact, series, digits)
            shown = None if exact.free_symbols else shortest_form(exact, series.expansion.region)
            return _approximation(problem, reason, step, expression=shown, value=value, error=error)
        for total in problem.expression.atoms(Sum):
            _require_summable(total, problem.given[0], series)
        values, agreement = oracle.estimate(problem, digits=digits, extrapolates=True)
    except (Unproved, Unable, Undefined) as failure:
        raise NoMethod(str(failure), (step,)) from None
    except Split:
        raise NoMethod(_TOO_FINE, (step,)) from None
    value = Float(values[()], agreement.digits)
    reason = "the terms are summed numerically, and the series converges by their fitted expansion"
    error = Float((abs(value) or 1) / 10 ** (agreement.digits - 1), 3)
    return _approximation(problem, reason + _ABSENT * series.absent, step, value=value, error=error)


def _limit(limit: Limit, sequence: Recurrence, series: FittedSeries) -> Expr:
    function, x, place, _ = limit.args
    if place is not S.Infinity:
        raise Unproved("a sequence has a limit at infinity only")
    at = _over(x, series, sequence)
    found = limit_of(function, at)
    if at.record.conditions:
        raise Split([], set())
    if found in DIVERGENT:
        what = "have no limit" if found is S.NaN else f"tend to {found}"
        raise Unproved(f"by the fitted expansion of the terms it appears to {what}, which is not proved")
    return found


def _require_summable(total: Sum, sequence: Recurrence, series: FittedSeries) -> None:
    span = Range.of(total)
    if span.is_infinite:
        at = _over(span.variable, series, sequence)
        if not all(falls(size / _SUMMABLE, at.region, False) for size in at.of(span.term).sizes):
            raise Unproved(f"by the fitted expansion of its terms, {total} does not converge absolutely")
