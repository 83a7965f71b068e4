"""Charts and heat maps as Matplotlib figures. Neither pyplot nor any global setting is touched."""

import io
import os
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogFormatter, MaxNLocator

from symlink.report.files import replacing

Style = Literal["line", "points", "dashed"]

_INCHES = {"chart": (6.4, 4.2), "heat map": (5.5, 4.2)}
_DOTS_AN_INCH = 200
_MOST_DECADES = 16  # of a heat map's colours; smaller values take the lowest colour
_STYLES: dict[str, dict[str, Any]] = {
    "line": {"linewidth": 1.3},
    "dashed": {"linewidth": 1.3, "linestyle": "--"},
    "points": {
        "linestyle": "none",
        "marker": "o",
        "markersize": 3.5,
        "fillstyle": "none",
        "markeredgewidth": 0.8,
    },
}


@dataclass(frozen=True, eq=False)
class Curve:
    """Curves of one `group` share a colour and an entry in the legend. With no group, a curve is black."""

    x: np.ndarray
    y: np.ndarray
    style: Style = "line"
    group: str = ""


@dataclass(frozen=True)
class Chart:
    """`styles` says what each style of curve stands for. Labels are mathtext, but the title is not."""

    title: str
    x_label: str
    y_label: str
    curves: Sequence[Curve]
    log_x: bool = False
    log_y: bool = False
    styles: Mapping[Style, str] = field(default_factory=dict)
    whole_x: bool = True


@dataclass(frozen=True, eq=False)
class HeatMap:
    """`values[0, 0]` stands at `origin`. It is drawn from row and column `first`.

    Cells that are nan stay blank, and so do those that are 0 where the colours are logarithmic.
    """

    title: str
    label: str
    values: np.ndarray
    first: int
    log_axes: bool
    names: tuple[str, str] = ("degree $i$", "degree $j$")
    origin: tuple[int, int] = (0, 0)
    log_colours: bool = True


class Picture(Figure):
    """A figure that a notebook displays even when pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        stream = io.BytesIO()
        self.savefig(stream, format="png", dpi=100)
        return stream.getvalue()


def draw(content: Chart | HeatMap) -> Figure:
    figure = Picture(
        figsize=_INCHES["chart" if isinstance(content, Chart) else "heat map"], layout="constrained"
    )
    axes = figure.add_subplot()
    if isinstance(content, Chart):
        _chart(axes, content)
    else:
        _heat_map(axes, content)
    lines = (_wrapped(line) for line in content.title.split("\n"))
    axes.set_title("\n".join(lines), fontsize=10, parse_math=False)
    return figure


def _wrapped(line: str) -> str:
    """A line of a title, broken anywhere but in a setting such as `p = 0.5`."""
    return textwrap.fill(line.replace(" = ", "\xa0=\xa0"), 62).replace("\xa0", " ")


def save(figure: Figure, path: str | os.PathLike[str], format: str) -> None:
    with replacing(path) as stream:
        figure.savefig(stream, format=format, dpi=_DOTS_AN_INCH)


def _chart(axes: Axes, chart: Chart) -> None:
    groups = [group for group in dict.fromkeys(curve.group for curve in chart.curves) if group]
    colours = dict(zip(groups, colormaps["viridis"](np.linspace(0.05, 0.82, len(groups))), strict=True))
    for curve in chart.curves:
        visible = (
            np.isfinite(curve.y) & ((curve.y > 0) | (not chart.log_y)) & ((curve.x > 0) | (not chart.log_x))
        )
        colour = colours.get(curve.group, "black")
        axes.plot(curve.x[visible], curve.y[visible], color=colour, label=curve.group, **_STYLES[curve.style])
    axes.set(xlabel=chart.x_label, ylabel=chart.y_label)
    if chart.whole_x:
        _degree_axis(axes, "x", chart.log_x)
    if chart.log_y:
        axes.set_yscale("log")
    elif axes.dataLim.ymin >= 0 and axes.dataLim.ymax > 0:
        axes.set_ylim(0, 1.08 * axes.dataLim.ymax)  # from 0, so that a flat curve does not show its rounding
    axes.grid(linewidth=0.4, alpha=0.4)
    keys = [
        Line2D([], [], color="black", label=text, **_STYLES[style]) for style, text in chart.styles.items()
    ]
    keys += [Line2D([], [], color=colour, linewidth=3, label=group) for group, colour in colours.items()]
    if keys:
        axes.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)


def _heat_map(axes: Axes, heat: HeatMap) -> None:
    values = np.ma.masked_invalid(heat.values[heat.first :, heat.first :])
    floor, norm = -np.inf, None
    if heat.log_colours:
        values = np.ma.masked_less_equal(values, 0)
        floor = values.max() / 10**_MOST_DECADES
        norm = LogNorm(max(values.min(), floor), values.max())
    rows, columns = (
        start + np.arange(heat.first, count + 1) - 0.5
        for start, count in zip(heat.origin, heat.values.shape, strict=True)
    )
    mesh = axes.pcolormesh(columns, rows, values, norm=norm, cmap="viridis", rasterized=True)
    axes.set(
        xlabel=heat.names[1], ylabel=heat.names[0], aspect="equal" if len(rows) == len(columns) else "auto"
    )
    for name in "xy":
        _degree_axis(axes, name, heat.log_axes)
    axes.figure.colorbar(mesh, label=heat.label, extend="min" if values.min() < floor else "neither")


def _degree_axis(axes: Axes, name: str, logarithmic: bool) -> None:
    axis = getattr(axes, f"{name}axis")
    if logarithmic:
        axes.set(**{f"{name}scale": "log"})
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter(LogFormatter())
    else:
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
