"""Whether an ensemble and its theory disagree by more than chance and finite size explain.

Each cell of c(k), and of l(i,j) with i <= j, is one comparison, and they share `LEVEL` by Bonferroni's rule.
The allowance for finite size is taken off a gap first. What is left is held against two margins:

- Student's t times the standard error, but never less than the noise of counting, which guards rare cells;
- the normal quantile times a generous bound on that noise, which needs no scatter and so serves a few runs.

knn and the assortativity are not tested: hubs rule them, and they near their limits too slowly.
"""

from dataclasses import dataclass

from scipy.special import ndtri, stdtrit

from symlink.networks.simulation.predictions import Prediction
from symlink.networks.simulation.runs.ensemble import Ensemble, Estimate, Index

LEVEL = 0.001  # the chance of a false alarm, over all the comparisons together
_TESTED = ("degree_distribution", "link_space")


@dataclass(frozen=True)
class Comparison:
    """One cell, and the largest gap that chance and finite size explain."""

    name: str
    cell: Index
    estimate: Estimate
    theory: float
    margin: float

    @property
    def excess(self) -> float:
        """The gap in units of its margin."""
        gap = abs(self.estimate.mean - self.theory)
        return gap and gap / self.margin

    @property
    def significant(self) -> bool:
        return self.excess > 1


def compare(ensemble: Ensemble, prediction: Prediction) -> list[Comparison]:
    """The comparisons that can be made; none for a single run whose noise has no bound."""
    cells = [
        (name, cell, theory)
        for name in _TESTED
        for cell, theory in prediction.values.get(name, {}).items()
        if cell == tuple(sorted(cell)) and ensemble.units(cell)
    ]
    if ensemble.runs == 1 and not prediction.local:
        return []
    found = []
    for name, cell, theory in cells:
        estimate = ensemble.estimate(name, cell)
        value = max(theory, estimate.mean)
        chance = _chance_margin(ensemble, cell, value, estimate, LEVEL / (4 * len(cells)), prediction.local)
        found.append(
            Comparison(name, cell, estimate, theory, chance + prediction.allowance(ensemble, cell, value))
        )
    return found


def _chance_margin(
    ensemble: Ensemble, cell: Index, value: float, estimate: Estimate, tail: float, local: bool
) -> float:
    """`tail` is the chance of passing one of the two margins on one side."""
    counted = len(cell) - len(set(cell)) + 1  # a link on the diagonal counts twice
    noise = (counted * value / (ensemble.units(cell) * ensemble.runs)) ** 0.5
    scatter = estimate.error or 0
    margins = []
    if ensemble.runs > 1:
        margins.append(-stdtrit(ensemble.runs - 1, tail) * max(scatter, noise))
    if local:
        together = sum(cell) if len(cell) == 2 else 2  # how many can enter a cell at once
        margins.append(-ndtri(tail) * max(scatter, together**0.5 * noise))
    return float(min(margins))
