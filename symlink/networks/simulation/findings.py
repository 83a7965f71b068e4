"""An ensemble as results, and as steps that set it beside its theory."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
from sympy import Basic, Expr, Integer

from symlink.networks.graphs.values import Values, to_sympy
from symlink.networks.names import SYMBOLS, variables_of
from symlink.networks.simulation.predictions import Prediction
from symlink.networks.simulation.runs.ensemble import LISTED, Ensemble, Estimate, Index
from symlink.networks.simulation.verdict import LEVEL, Comparison
from symlink.records.steps import Step, Table
from symlink.report.notation.values import approximately
from symlink.report.result import Result

NAMES = ("degree_distribution", "link_space", "conditional", "cumulative", "knn", "beta", "assortativity")

_SHOWN_SIDE = 4  # of the link-space
_DIGITS = 6
_FLAG = "disagrees"


def results_of(ensemble: Ensemble, with_mean: bool) -> dict[str, Result]:
    return {
        name: _result(name, ensemble.observables[name]) for name in (*NAMES, *["mean_degree"] * with_mean)
    }


def _values(numbers: Mapping[Index, float]) -> Mapping[Index, Expr]:
    return Values(np.array([*numbers.values()]), *np.array([*numbers]).T) if numbers else {}


def _result(name: str, estimates: Mapping[Index, Estimate]) -> Result:
    symbol = SYMBOLS[name]
    if not estimates:
        reason = "it is undefined in every run, which has no links or the same degree at every link end"
        return Result("unsolved", symbol, reason=reason)
    if whole := estimates.get(()):
        error = None if whole.error is None else to_sympy(whole.error)
        return Result("measured", symbol, value=to_sympy(whole.mean), error=error)
    values = _values({cell: e.mean for cell, e in estimates.items()})
    errors = _values({cell: e.error for cell, e in estimates.items() if e.error is not None})
    return Result("measured", symbol, variables=variables_of(name), values=values, errors=errors)


def comparison_steps(
    ensemble: Ensemble, first: int, prediction: Prediction, comparisons: list[Comparison]
) -> list[Step]:
    """Tables from the degree `first` on, and then the verdict."""
    flagged = {(c.name, c.cell) for c in comparisons if c.significant}

    def table(cells: list[tuple[str, Index]]) -> Table:
        rows = [(*_row(ensemble, prediction, *cell), _FLAG * (cell in flagged)) for cell in cells]
        width = 5 if flagged.intersection(cells) else 4
        return Table(
            ("", "simulated", "standard error", "theory", "")[:width], tuple(r[:width] for r in rows)
        )

    ends = range(max(1, first), max(1, first) + _SHOWN_SIDE)
    means: list[tuple[str, Index]] = [(name, (k,)) for name in ("knn", "beta") for k in ends]
    means = [
        (name, cell) for name, cell in (*means, ("assortativity", ())) if cell in ensemble.observables[name]
    ]
    return [
        Step(
            "Degree distribution",
            (f"The theory is {prediction.source}.",),
            table=table([("degree_distribution", (k,)) for k in range(first, first + LISTED)]),
        ),
        Step(
            "Link-space",
            ("It is symmetric, and sums to 2.",),
            table=table([("link_space", (i, j)) for i in ends for j in ends if i <= j]),
        ),
        Step(
            "Degree correlations",
            ("These are not tested, since hubs can keep them far from their limits at any size.",),
            table=table(means) if means else None,
        ),
        _verdict(prediction, comparisons),
    ]


def _at(name: str, cell: Index) -> Basic:
    return SYMBOLS[name].xreplace(dict(zip(variables_of(name), map(Integer, cell), strict=True)))


def _row(ensemble: Ensemble, prediction: Prediction, name: str, cell: Index) -> tuple[str | Basic, ...]:
    estimate, theory = ensemble.estimate(name, cell), prediction.values.get(name, {}).get(cell)
    error = None if estimate.error is None else to_sympy(estimate.error)
    if theory is not None and name == "assortativity":
        theory = round(theory, 10)  # so that a zero does not show its rounding
    return (
        _at(name, cell),
        approximately(to_sympy(estimate.mean), _DIGITS, error),
        "" if error is None else approximately(error, 2),
        prediction.notes.get(name, "") if theory is None else approximately(to_sympy(theory), _DIGITS),
    )


def _verdict(prediction: Prediction, comparisons: list[Comparison]) -> Step:
    if not comparisons:
        why = (
            "One run has no scatter to judge a gap by."
            if prediction.values
            else "There is no theory to test."
        )
        return Step("Not tested", (why,))
    failures = sum(c.significant for c in comparisons)
    method = (
        f"The margins allow for {len(comparisons)} comparisons at once, with a {LEVEL:.1%} chance of any "
        "false alarm, for the number of runs, and for the finite size of the networks."
    )
    if not failures:
        return Step("Theory and simulation agree", (f"No gap passes its margin. {method}",))
    worst = max(comparisons, key=lambda c: c.excess)
    reason = (
        f"The gap is significant in {failures} of the comparisons. It is clearest at ",
        _at(worst.name, worst.cell),
        f": {worst.estimate.mean:.5g} simulated against {worst.theory:.5g} in theory, "
        f"with a margin of {worst.margin:.2g}. {method} {prediction.caveat}".rstrip(),
    )
    return Step("Significant disagreement", reason)


def verdict_details(prediction: Prediction, comparisons: list[Comparison]) -> dict[str, Any]:
    """For JSON. `disagreement` is None where nothing could be tested."""
    rows = [
        {
            "result": c.name,
            "at": ",".join(map(str, c.cell)),
            **asdict(c.estimate),
            "theory": c.theory,
            "margin": c.margin,
            "significant": c.significant,
        }
        for c in comparisons
    ]
    return {
        "disagreement": any(c.significant for c in comparisons) if comparisons else None,
        "comparison": {"theory": prediction.source, "level": LEVEL, "cells": rows},
    }
