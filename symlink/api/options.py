"""What all entry points do alike: check the common options, and leave global state as it was."""

from collections.abc import Callable
from functools import wraps
from numbers import Integral, Real
from typing import ParamSpec, TypeVar

import flint
import mpmath

from symlink.deadline import Budget, OutOfTime
from symlink.errors import InputError
from symlink.kernel.expressions.polynomials import TooLarge
from symlink.syntax.limits import MAX_PRECISION

P = ParamSpec("P")
T = TypeVar("T")


def budget_for(timeout: object) -> Budget:
    if timeout is None:
        return Budget(None)
    if isinstance(timeout, bool) or not isinstance(timeout, Real) or not float(timeout) > 0:
        raise InputError("The timeout must be a positive number of seconds, or None.")
    return Budget(float(timeout))


def run_or_refuse(budget: Budget, what: str, work: Callable[[], T]) -> T:
    """For a table or a plot, which cannot come back unsolved."""
    try:
        return budget.run(work)
    except OutOfTime:
        raise InputError(
            f"The {what} took more than {budget.seconds:g} s. Raise the timeout, or ask for less."
        ) from None


def whole_between(value: object, what: str, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"The {what} must be a whole number from {least} to {most}.")
    return int(value)


def digits_of(digits: object) -> int:
    return whole_between(digits, "number of digits", 1, MAX_PRECISION)


def guarded(function: Callable[P, T]) -> Callable[P, T]:
    """Restores working precisions, which a time limit may interrupt a library in the midst of changing.

    Work that outgrows Python's numbers or the polynomial arithmetic ends in a refusal.
    """

    @wraps(function)
    def restoring(*arguments: P.args, **keywords: P.kwargs) -> T:
        before = mpmath.mp.prec, flint.ctx.prec
        try:
            return function(*arguments, **keywords)
        except TooLarge as error:
            raise InputError(f"This problem is too large: {error}.") from None
        except (OverflowError, ValueError) as error:
            if isinstance(error, ValueError) and "set_int_max_str_digits" not in str(error):
                raise
            raise InputError(
                "This problem is too large: it leads to a number with too many digits."
            ) from None
        finally:
            mpmath.mp.prec, flint.ctx.prec = before

    return restoring
