"""Figures of the degree distribution, and of the means over a node's neighbours."""

from collections.abc import Mapping

import numpy as np
from sympy import Expr

from symlink.networks.figures.scales import FAINT, Scale
from symlink.networks.figures.subject import Subject
from symlink.report.plots import Chart, Curve, Style

DEGREE = "degree $k$"
KNN = r"$\langle k_{nn} \rangle_k$"
TAIL = "fraction of nodes of degree at least $k$"

_CUT_OFFS = 5


def degrees(subject: Subject) -> Chart:
    curves = []
    for name, case in subject.cases().items():
        shown = np.flatnonzero(case.theory.degrees > FAINT)
        curves.append(Curve(shown, case.theory.degrees[shown], "line", name))
    styles: dict[Style, str] = {}
    if subject.model.family == "decay":
        theory, marks = subject.theory, subject.scale.marks()
        recovered = theory.row_sums[marks] / marks
        curves.append(Curve(marks, recovered * theory.degrees[marks[0]] / recovered[0], "points"))
        styles = {"line": "closed form", "points": "row sums over $k$,\nscaled at $k = 1$"}
    return Chart(
        subject.title("Degree distribution"), DEGREE, "$c_k$", curves, _is_heavy(subject), True, styles
    )


def tail(subject: Subject) -> Chart:
    curves = []
    styles: dict[Style, str] = {"line": "theory"}
    for name, case in subject.cases().items():
        shown = case.scale.degrees
        above = 1 - np.cumsum(case.theory.degrees)[shown - 1]
        curves.append(Curve(shown, np.where(above > 1e3 * FAINT, above, 0), "line", name))
        if simulated := case.simulated("degree_distribution"):
            styles["points"] = case.ensemble
            curves.append(measured_tail(simulated, case.scale.marks(), name))
    title = subject.title("Cumulative degree distribution")
    return Chart(title, DEGREE, TAIL, curves, _is_heavy(subject), True, styles)


def measured_tail(fractions: Mapping[tuple[int, ...], Expr], marks: np.ndarray, name: str = "") -> Curve:
    seen, shares = np.array([(degree, float(share)) for (degree,), share in fractions.items()]).T
    return Curve(marks, (seen >= marks[:, None]) @ shares, "points", name)


def _is_heavy(subject: Subject) -> bool:
    return any(case.scale.logarithmic for case in subject.cases().values())


def knn(subject: Subject) -> Chart:
    scale = subject.scale
    means = subject.theory.neighbour_means(1)
    if means is None:
        title = subject.title("Mean neighbour degree: it diverges with the cut-off K")
        curves = cut_off_curves(subject)
        return Chart(title, DEGREE, KNN + r" over neighbours of degree $\leq K$", curves, scale.logarithmic)
    shown = means[scale.degrees]
    steep = scale.logarithmic and np.nanmax(shown) > 30 * np.nanmin(shown)
    title = subject.title("Mean neighbour degree")
    return Chart(title, DEGREE, KNN, [Curve(scale.degrees, shown)], scale.logarithmic, bool(steep))


def cut_off_curves(subject: Subject) -> list[Curve]:
    """knn over the neighbours up to each of a few degrees, which are evenly spaced in their logarithm."""
    scale = subject.scale
    rounded = (float(f"{limit:.0e}") for limit in np.geomspace(scale.first, scale.last, _CUT_OFFS + 2)[2:])
    curves = []
    for limit in sorted({min(scale.last, max(scale.first + 1, int(limit))) for limit in rounded}):
        shown = Scale(scale.first, limit, False).degrees
        table = subject.theory.link_space[np.ix_(shown, shown)]
        with np.errstate(invalid="ignore"):  # a degree that no node has
            curves.append(Curve(shown, table @ shown / table.sum(axis=1), "line", f"$K = {limit}$"))
    return curves


def beta(subject: Subject) -> Chart:
    scale = subject.scale
    means = subject.theory.neighbour_means(-1)
    assert means is not None  # a mean of numbers below 1 cannot diverge
    curves = [Curve(scale.degrees, means[scale.degrees])]
    title = subject.title("Mean inverse degree of a neighbour")
    return Chart(title, DEGREE, r"$\beta_k$", curves, scale.logarithmic)
