"""Verification of saved results."""

import os
from dataclasses import replace

from symlink.api.options import budget_for, guarded
from symlink.engine.restatement import restate
from symlink.engine.saved_results import reprove
from symlink.errors import InputError
from symlink.records.steps import Step
from symlink.report.derivation import Derivation
from symlink.report.result import Result
from symlink.report.saved.results import CERTIFIED, read_results
from symlink.syntax.files.text_files import read_json


@guarded
def verify(path: str | os.PathLike[str], *, timeout: float | None = 60) -> Derivation:
    """Prove each certified result of a saved JSON file again, with no solver.

    A result that was edited, or whose proof fails, comes back `refuted`. Results that claim no proof are
    named in a step, and left out.
    """
    budget = budget_for(timeout)
    results: dict[str, Result] = {}
    steps: list[Step] = []
    for name, saved in read_results(read_json(path)).items():
        if saved.result is None:
            results[name] = Result("refuted", reason=saved.damage.rstrip("."))
        elif saved.damage or (saved.result.status in CERTIFIED and saved.result.problem is not None):
            results[name], shown = reprove(saved.result, saved.damage, budget)
            if saved.result.problem is not None:
                steps.append(restate(saved.result.problem, f"The problem of {name}"))
            steps += (replace(step, title=f"{step.title} of {name}") for step in shown)
        else:
            steps.append(
                Step(f"Not verified: {name}", (f"Its status is {saved.result.status}, with no proof.",))
            )
    if not results:
        raise InputError("This file holds no proved result, so there is nothing to verify.")
    return Derivation("Verification of a saved result", tuple(steps), results, {"command": "verify"})
