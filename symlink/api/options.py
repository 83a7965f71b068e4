"""What all entry points do alike: check the common options, and leave global state as it was."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from numbers import Integral, Real
from typing import ParamSpec, TypeVar

import flint
import mpmath

from symlink.algebra.polynomials import TooLarge
from symlink.deadline import Budget
from symlink.errors import InputError
from symlink.syntax.limits import MAX_PRECISION

P = ParamSpec("P")
T = TypeVar("T")


def budget_for(timeout: object) -> Budget:
    if timeout is None:
        return Budget(None)
    if isinstance(timeout, bool) or not isinstance(timeout, Real) or not float(timeout) > 0:
        raise InputError("The timeout must be a positive number of seconds, or None.")
    return Budget(float(timeout))


def digits_of(digits: object) -> int:
    if isinstance(digits, bool) or not isinstance(digits, Integral) or not 1 <= int(digits) <= MAX_PRECISION:
        raise InputError(f"The number of digits must be a whole number from 1 to {MAX_PRECISION}.")
    return int(digits)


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
