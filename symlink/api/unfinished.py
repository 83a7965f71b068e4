"""The answer of a call whose worker was ended: what it had finished, and the rest as unsolved."""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import replace
from typing import Any, NamedTuple

from symlink.deadline import Budget, OutOfTime
from symlink.engine.outcomes import late
from symlink.networks.names import SYMBOLS
from symlink.report.derivation import Derivation
from symlink.report.result import Result
from symlink.workers.calls import Ended

_OBSERVABLES = ("conditional", "cumulative", "knn", "beta", "assortativity", "tail_exponent")


class _Outline(NamedTuple):
    command: str
    title: str
    names: tuple[str, ...]
    details: Mapping[str, Any] = {}


_OUTLINES = {
    "solve": _Outline("solve", "Solution of a recurrence", ("solution",)),
    "summation": _Outline("sum", "Closed form of a sum", ("sum",)),
    "product": _Outline("product", "Closed form of a product", ("product",)),
    "check": _Outline("check", "Check of a claim", ("claim",)),
    "ansatz": _Outline(
        "ansatz", "Trial of a form", ("solution",), {"constants": {}, "reduced": [], "failures": []}
    ),
    "verify": _Outline(
        "verify",
        "Verification of a saved result",
        ("file",),
        {"not_checked": ["problem", "steps", "results"]},
    ),
    "derive": _Outline("derive", "A network model", ("degree_distribution", "link_space", *_OBSERVABLES)),
}


def why_ended(failure: OutOfTime, budget: Budget) -> str:
    died = isinstance(failure, Ended) and failure.died
    return "the process that did the work died, perhaps for lack of memory" if died else late(budget)


def unfinished(function: str, keywords: Mapping[str, Any], ended: Ended, budget: Budget) -> Derivation:
    command, title, usual, details = _OUTLINES[function]
    kept = {name: result for part in ended.kept for name, result in part.results.items()}
    asked = _names(keywords.get("results"))
    if function == "derive":
        names = asked or [*usual, *kept]
    else:
        names = [*(kept or usual), *(name for name in asked if name not in usual)]
    reason, symbols = why_ended(ended, budget), SYMBOLS if function == "derive" else {}
    results = {name: kept.get(name) or Result("unsolved", symbols.get(name), reason=reason) for name in names}
    steps = tuple(step for part in ended.kept for step in part.steps)
    about = {field: value for part in ended.kept for field, value in part.about.items()}
    return replace(Derivation(title, steps, results, {"command": command}, deepcopy(details)), **about)


def _names(results: object) -> list[str]:
    items = [results] if isinstance(results, str) else results if isinstance(results, Iterable) else []
    return [name for item in items for part in str(item).split(",") if (name := part.strip())]
