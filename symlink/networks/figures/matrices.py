"""Figures of the link-space, and of the matrices that follow from it."""

from collections.abc import Callable

import numpy as np
from sympy import Integer

from symlink.errors import InputError
from symlink.networks.figures.scales import FAINT, Scale
from symlink.networks.figures.subject import Subject
from symlink.oracle import value_at
from symlink.report.plots import Chart, Curve, HeatMap, Style
from symlink.report.result import Result

_DEGREE = "degree $j$"
_DIGITS = 12


def link_space(subject: Subject) -> HeatMap:
    title = subject.title("Link-space, up to a factor" if subject.model.family == "decay" else "Link-space")
    return HeatMap(
        title, "$l_{i,j}$", subject.theory.link_space, subject.scale.first, subject.scale.logarithmic
    )


def rows(subject: Subject) -> Chart:
    theory, scale = subject.theory, subject.scale
    curves = _lines(scale, scale.rows(), lambda i: theory.link_space[i])
    styles: dict[Style, str] = {"line": "iteration" if theory.is_iterated else "closed form"}
    what = "Rows of the link-space"
    if theory.is_linear and (formula := theory.derived("link_space")):
        styles["points"] = "closed form"
        curves += [_evaluated(formula, i, scale.marks()) for i in scale.rows()]
    elif theory.is_iterated:
        what += ", with no closed form to set beside them"
    return Chart(subject.title(what), _DEGREE, "$l_{i,j}$", curves, scale.logarithmic, True, styles)


def _evaluated(formula: Result, i: int, marks: np.ndarray) -> Curve:
    points = (dict(zip(formula.variables, (Integer(i), Integer(j)), strict=True)) for j in marks)
    values = [float(value_at(formula.expression, point, _DIGITS)) for point in points]
    return Curve(marks, np.array(values), "points", _row_name(i))


def cumulative(subject: Subject) -> Chart:
    if subject.model.family == "decay":
        raise InputError(
            f"The link-space of {subject.model.name} has no finite total, so no cumulative form."
        )
    scale, chosen = subject.scale, subject.scale.rows()
    table = subject.theory.cumulative()
    styles: dict[Style, str] = {"line": "theory"}
    curves = []
    if simulated := subject.simulated("cumulative"):
        styles["points"] = subject.ensemble
        counted = np.unique([i for i, _ in simulated])
        chosen, marks = (
            _nearest(counted[counted <= scale.last], wanted) for wanted in (chosen, scale.marks())
        )
        for i in chosen:
            values = np.array([float(simulated.get((i, j), 0)) for j in marks])
            curves.append(Curve(marks, values, "points", _row_name(i)))
    curves = _lines(scale, chosen, lambda i: np.where(table[i] > FAINT, table[i], 0)) + curves
    label = r"sum of $l_{x,y}$ over $x \geq i$, $y \geq j$"
    return Chart(
        subject.title("Cumulative link-space"), _DEGREE, label, curves, scale.logarithmic, True, styles
    )


def _nearest(degrees: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    return np.unique(degrees[abs(degrees[:, None] - wanted).argmin(axis=0)]) if len(degrees) else degrees


def conditional(subject: Subject) -> Chart:
    theory, scale = subject.theory, subject.scale
    chosen = [i for i in scale.rows() if theory.row_sums[i] > 0]
    curves = _lines(scale, np.array(chosen), lambda i: theory.link_space[i] / theory.row_sums[i])
    styles: dict[Style, str] = {}
    if subject.model.family != "decay":
        curves.append(Curve(scale.degrees, theory.row_sums[scale.degrees] / 2, "dashed"))
        styles["dashed"] = "no correlation"
    title = subject.title("Degree of a neighbour of a node of degree i")
    return Chart(title, _DEGREE, r"$P(j \mid i)$", curves, scale.logarithmic, True, styles)


def _lines(scale: Scale, chosen: np.ndarray, row: Callable[[int], np.ndarray]) -> list[Curve]:
    return [Curve(scale.degrees, row(i)[scale.degrees], "line", _row_name(i)) for i in chosen]


def _row_name(i: int) -> str:
    return f"$i = {i}$"
