"""Verification of saved results."""

import os
from dataclasses import replace

from symlink.api.options import budget_for, guarded
from symlink.api.unfinished import InParts
from symlink.engine.restatement import restate
from symlink.engine.saved_results import verified
from symlink.errors import InputError
from symlink.kernel.problems import Recurrence
from symlink.records.steps import Step
from symlink.report.derivation import Derivation
from symlink.report.result import Result
from symlink.report.saved.results import CERTIFIED, read_results
from symlink.syntax.files.text_files import read_json
from symlink.workers.parts import keep


@guarded(
    InParts(
        "verify", "Verification of a saved result", "file", {"not_checked": ["problem", "steps", "results"]}
    )
)
def verify(path: str | os.PathLike[str], *, timeout: float | None = 60) -> Derivation:
    """Prove each certified result of a saved JSON file again, with no solver.

    A result comes back `refuted` if it was edited, if its proof fails, or if its numbers or its LaTeX
    contradict its formula. All that is not vouched for is named in the last step, and in `not_checked`.
    """
    budget, document = budget_for(timeout), read_json(path)
    results: dict[str, Result] = {}
    steps: list[Step] = []
    unchecked: dict[str, list[str]] = {}
    sequences: set[Recurrence] = set()
    found = read_results(document)
    keep(dict.fromkeys(found))
    for name, saved in found.items():
        if saved.result is None:
            results[name] = Result("refuted", reason=saved.damage.rstrip("."))
            keep({name: results[name]})
        elif saved.damage or (saved.result.status in CERTIFIED and saved.result.problem is not None):
            (results[name], shown), unchecked[name] = verified(saved, budget)
            keep({name: results[name]})
            for given in (g for g in getattr(saved.result.problem, "given", ()) if g not in sequences):
                sequences.add(given)
                steps.append(restate(given, f"The sequence {given.name} in {name}"))
            if saved.result.problem is not None:
                steps.append(restate(saved.result.problem, f"The problem of {name}"))
            steps += (replace(step, title=f"{step.title} of {name}") for step in shown)
        else:
            unchecked[name] = list(saved.entry)
            steps.append(
                Step(f"Not verified: {name}", (f"Its status is {saved.result.status}, with no proof.",))
            )
    if not results:
        raise InputError("This file holds no proved result, so there is nothing to verify.")
    elsewhere = [key for key in document if key not in ("schema", "problem", "results")]
    elsewhere += [f"problem.{key}" for key in document["problem"] if key != "statements"]
    steps.append(_limits(elsewhere, {name: unchecked[name] for name in results if unchecked.get(name)}))
    paths = [f"results.{name}.{key}" for name, keys in unchecked.items() for key in keys]
    details = {"not_checked": [*elsewhere, *paths]}
    return Derivation("Verification of a saved result", tuple(steps), results, {"command": "verify"}, details)


def _limits(elsewhere: list[str], entries: dict[str, list[str]]) -> Step:
    words = [
        "Each formula is proved for the problem restated above. It is for you to see that this is the "
        "problem which the result's name suggests. The cross-check is made anew, and the saved count of its "
        "points is not compared."
    ]
    if elsewhere:
        words.append(f" These entries of the file are not checked: {', '.join(elsewhere)}.")
    for key in dict.fromkeys(key for keys in entries.values() for key in keys):
        words.append(
            f" Not checked: '{key}' of {', '.join(n for n, keys in entries.items() if key in keys)}."
        )
    return Step("What is not checked", tuple(words))
