"""What all entry points do alike: check the common options, and do their work in a worker process."""

from collections.abc import Callable, Collection, Iterable, Iterator, MappingView
from contextlib import contextmanager
from functools import partial, wraps
from importlib import import_module
from inspect import Parameter, signature, unwrap
from numbers import Integral, Real
from pathlib import PurePath
from typing import Any, ParamSpec, TypeVar

from symlink.api.unfinished import Outline, why_ended
from symlink.deadline import Budget, OutOfTime
from symlink.errors import InputError, suggestion
from symlink.kernel.expressions.polynomials import TooLarge
from symlink.report.derivation import Derivation
from symlink.syntax.limits import MAX_PRECISION
from symlink.workers.calls import Ended, here, isolated

P = ParamSpec("P")
T = TypeVar("T")

FURTHER_RESULTS = ("mean", "variance", "generating_function", "asymptotics")
_MOST_TERMS = 20
_OPEN_FILES = ("/dev/stdin", "/dev/fd/", "/proc/self/")  # paths that mean something else in a worker


def budget_for(timeout: object) -> Budget:
    if timeout is None:
        return Budget(None)
    if isinstance(timeout, bool) or not isinstance(timeout, Real) or not float(timeout) > 0:
        raise InputError("The timeout must be a positive number of seconds, or None.")
    return Budget(float(timeout))


@contextmanager
def in_time(budget: Budget, what: str) -> Iterator[None]:
    """For a table or a plot, which cannot come back unsolved."""
    try:
        yield
    except OutOfTime as failure:
        if isinstance(failure, Ended) and failure.died:
            raise InputError(f"The process that made the {what} died, perhaps for lack of memory.") from None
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


def guarded(outline: Outline) -> Callable[[Callable[P, Derivation]], Callable[P, Derivation]]:
    """Makes each call of a function with a `timeout` in a worker. If that is ended, the outline answers."""

    def guard(function: Callable[P, Derivation]) -> Callable[P, Derivation]:
        default = signature(function).parameters["timeout"].default

        @wraps(function)
        def calling(*arguments: Any, **keywords: Any) -> Derivation:
            budget = budget_for(keywords.get("timeout", default))
            arguments, keywords = tuple(map(_listed, arguments)), {k: _listed(v) for k, v in keywords.items()}
            call = partial(_call_by_name, function.__module__, function.__name__, arguments, keywords)
            try:
                return in_worker(call, budget, *arguments, *keywords.values())
            except Ended as ended:
                return outline.answer(ended, why_ended(ended, budget), keywords.get("results"))

        return calling

    return guard


def in_worker(work: Callable[[], T], budget: Budget, *sources: object) -> T:
    """`work()`, or Ended soon after the budget. Some `sources` can be read by this process alone."""
    work = partial(_refusing, work)
    if any(isinstance(each, str | PurePath) and str(each).startswith(_OPEN_FILES) for each in sources):
        return here(work)
    return isolated(work, budget)


def _listed(argument: object) -> object:
    """A generator cannot be sent to a worker, but its items can."""
    is_lazy = isinstance(argument, Iterator | MappingView) and not hasattr(argument, "read")
    return list(argument) if is_lazy else argument  # type: ignore[call-overload]


def _call_by_name(module: str, name: str, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    return _refusing(unwrap(getattr(import_module(module), name)), *arguments, **keywords)


def refusing(function: Callable[P, T]) -> Callable[P, T]:
    @wraps(function)
    def calling(*arguments: P.args, **keywords: P.kwargs) -> T:
        return _refusing(function, *arguments, **keywords)

    return calling


def _refusing(function: Callable[..., T], /, *arguments: Any, **keywords: Any) -> T:
    """Refuses work that outgrows Python's numbers or the polynomials, and a call that does not fit."""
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
        raise InputError("This problem is too large: it leads to a number with too many digits.") from None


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
