"""The verdict on a claim that a number is near a value."""

from contextlib import suppress
from dataclasses import replace

from sympy import Basic, Expr, Float, Rational, S, log

from symlink import oracle
from symlink.algebra.identities import Identity
from symlink.deadline import Budget
from symlink.engine.claims.identities import judge_identity, spelt_out
from symlink.engine.claims.proved_forms import is_endless, proved_form
from symlink.errors import InputError
from symlink.kernel.problems import Quantity, parameters
from symlink.oracle.failure import Unable
from symlink.records.candidates import NoMethod
from symlink.records.results import Agreement, Counterexample
from symlink.report.notation.values import approximately
from symlink.report.result import Result
from symlink.report.text.linear import linear

_FEWEST_DIGITS = 15
_FEWEST_SHOWN = 10


def judge_sides(identity: Identity, tolerance: Expr | None, digits: int, budget: Budget) -> Result:
    """Whether two sides are equal, or with a tolerance whether they are near each other."""
    if tolerance is None:
        return judge_identity(identity, digits, budget)
    truth, claimed = budget.run(lambda: [evaluated(identity, side, digits) for side in identity.sides])
    return judge_nearness(identity.left, truth, claimed, tolerance)


def evaluated(identity: Identity, side: Expr, digits: int) -> Result:
    """The value of one side, from the oracle."""
    plain = spelt_out(replace(identity, left=side, right=S.Zero))
    problem = Quantity(plain.left, given=plain.given)
    if unset := parameters(problem):
        raise InputError(f"An approximate claim compares numbers, but {unset[0]} has no value.")
    digits = max(digits, _FEWEST_DIGITS)
    try:
        found = oracle.value_with_error(problem, digits)
    except Unable:
        if not is_endless(problem):
            raise
        found = None
    if is_endless(problem) and (found is None or found[2] < _FEWEST_DIGITS):
        with suppress(NoMethod):
            found = oracle.value_with_error(proved_form(problem), digits)
    if found is None:
        raise NoMethod("no bound was found for what follows its first terms")
    value, error, sure = found
    return Result(
        "checked", side, value=value, error=error if sure < digits else None, numeric=Agreement(sure, 1)
    )


def judge_nearness(
    symbol: Basic, truth: Result, claimed: Result, tolerance: Expr, is_bounded: bool = True
) -> Result:
    """Compare two numbers. Where their own errors could change the verdict, there is none.

    A true value whose error is estimated, and not bounded, refutes nothing.
    """
    assert truth.value is not None and claimed.value is not None
    gap = abs(_exact(truth.value) - _exact(claimed.value))
    doubt = _error(truth) + _error(claimed)
    result = replace(truth, symbol=symbol)
    shown = linear(Float(tolerance, 3))
    if gap + doubt <= tolerance:
        return replace(result, reason=f"it is within {shown} of the claim")
    if gap - doubt <= tolerance:
        raise NoMethod(f"it is known only to {linear(Float(doubt, 2))}, which cannot settle the claim")
    if not is_bounded:
        raise NoMethod("an estimate of it disagrees with the claim, but its error has no sure bound")
    shown_digits = digits_to_tell(truth.value, claimed.value)
    example = Counterexample(
        {}, approximately(truth.value, shown_digits, truth.error), approximately(claimed.value, shown_digits)
    )
    reason = f"it is not within {shown} of the claim" if tolerance else ""
    return Result("refuted", symbol, reason=reason, counterexample=example)


def digits_to_tell(first: Expr, second: Expr) -> int:
    """Enough digits to show where two numbers part."""
    size, gap = abs(_exact(first)), abs(_exact(first) - _exact(second))
    shared = int(log(1 + size / gap, 10).evalf()) if gap.is_positive and (size / gap).is_finite else 0
    return max(_FEWEST_SHOWN, shared + 3)


def _exact(number: Expr) -> Expr:
    return number.xreplace({part: Rational(part) for part in number.atoms(Float)})


def _error(number: Result) -> Expr:
    assert number.value is not None
    if number.error is not None:
        return _exact(number.error)
    if number.value.is_Rational:
        return S.Zero
    digits = number.numeric.digits if number.numeric else _FEWEST_DIGITS
    return abs(_exact(number.value)) / S(10) ** (digits - 1)
