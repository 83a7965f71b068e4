"""What all entry points do alike: check the common options, and leave global state as it was."""

from collections.abc import Callable, Collection, Iterable
from functools import wraps
from inspect import Parameter, signature
from numbers import Integral, Real
from typing import Any, ParamSpec, TypeVar

import flint
import mpmath

from symlink.deadline import Budget, OutOfTime
from symlink.errors import InputError, suggestion
from symlink.kernel.expressions.polynomials import TooLarge
from symlink.syntax.limits import MAX_PRECISION

P = ParamSpec("P")
T = TypeVar("T")

FURTHER_RESULTS = ("mean", "variance", "generating_function", "asymptotics")
_MOST_TERMS = 20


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


def terms_of(terms: object) -> int:
    return whole_between(terms, "number of terms", 1, _MOST_TERMS)


def results_among(results: object, known: Collection[str]) -> list[str]:
    """The names in a list, or in a text with commas between them."""
    items = [results] if isinstance(results, str) or not isinstance(results, Iterable) else list(results)
    if not all(isinstance(item, str) for item in items):
        raise InputError(f"The results must be a list of names, such as {[*known][-2:]}.")
    names = [name for item in items for part in str(item).split(",") if (name := part.strip())]
    for name in names:
        if name not in known:
            raise InputError(
                f"No result is named {name[:40]!r}.{suggestion(name, known)} There are: {', '.join(known)}."
            )
    return list(dict.fromkeys(names))


def guarded(function: Callable[P, T]) -> Callable[P, T]:
    """Restores working precisions, which a time limit may interrupt a library in the midst of changing.

    Work that outgrows Python's numbers or the polynomial arithmetic ends in a refusal, and so does a call
    that does not fit the signature.
    """

    @wraps(function)
    def restoring(*arguments: P.args, **keywords: P.kwargs) -> T:
        before = mpmath.mp.prec, flint.ctx.prec
        try:
            return function(*arguments, **keywords)
        except TypeError:
            _check_call(function, arguments, keywords)
            raise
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


def _check_call(function: Callable[..., Any], arguments: tuple[Any, ...], keywords: dict[str, Any]) -> None:
    form = signature(function)
    try:
        form.bind(*arguments, **keywords)
    except TypeError as error:
        unknown = next((name for name in keywords if name not in form.parameters), None)
        fault = f"there is no option {unknown!r}" if unknown else error
        bare = form.replace(
            parameters=[
                p.replace(annotation=Parameter.empty) for p in form.parameters.values() if p.name != "self"
            ],
            return_annotation=form.empty,
        )
        hint = suggestion(unknown or "", form.parameters)
        raise InputError(f"In this call, {fault}.{hint} The form is {function.__name__}{bare}.") from None
