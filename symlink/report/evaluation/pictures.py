"""A result in one or two variables as a chart or a heat map, on ranges and scales that suit its values."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.mathtext import MathTextParser
from sympy import Basic, Product, Sum, Symbol

from symlink.errors import InputError
from symlink.records.results import ResultRecord
from symlink.report.evaluation.formulas import evaluate, inside, symbols_needed, whole_symbols
from symlink.report.latex.printer import Printer
from symlink.report.notation.values import symbol_of
from symlink.report.plots import Chart, Curve, HeatMap
from symlink.report.text.linear import linear

_USUAL_COUNT, _LONG_COUNT, _MOST_CELLS = 30, 1000, 1000  # values of an index
_USUAL_TIME, _STEPS = 10, 400
_SEARCHED = 10_000  # how far from 0 a range may start
_FAINT = 1e-12  # of the peak
_MOST_MARKS, _CURVES = 60, 6

Given = dict[str, Any]


def picture_of(result: ResultRecord, parameters: object, size: int | None, as_rows: bool) -> Chart | HeatMap:
    if not isinstance(parameters, Mapping):
        raise InputError('The parameters go in a mapping, as in {"lam": 3}.')
    given = {str(name): value for name, value in parameters.items()}
    lists = {name: given.pop(name) for name in list(given) if np.ndim(given[name])}
    free = [symbol for symbol in result.variables if symbol.name not in {*given, *lists}]
    if len(lists) > 1 or not free or len(free) + len(lists) > 2:
        left = f"this leaves {', '.join([*map(str, free), *lists]) or 'none'}"
        raise InputError(f"A plot takes one or two variables, or one and a list of values; {left}.")
    source = _Formula(result, given, size) if _has_formula(result) else _Values(result, given, size)
    across, *others = free
    if others and not as_rows and all(map(source.is_whole, free)):
        return _heat_map(source, *free)
    if others:
        across, other = (across, *others) if not source.is_whole(others[0]) else (*others, across)
        lists = {other.name: source.a_few(other)}
    groups = [(f"{name} = {value}", {name: value}) for name, values in lists.items() for value in values]
    return _chart(source, across, groups or [("", {})])


def _has_formula(result: ResultRecord) -> bool:
    if result.status in ("diverges", "refuted"):
        raise InputError(f"There is nothing to draw: the status of this result is {result.status}.")
    has_formula = result.expression is not None and result.status != "unsolved"
    if not (has_formula or result.values):
        raise InputError(
            "This result has no formula and no values. Give its parameters values when you solve."
        )
    return has_formula


class _Formula:
    def __init__(self, result: ResultRecord, given: Given, size: int | None) -> None:
        self.result, self.given, self.size = result, given, size

    def is_whole(self, symbol: Symbol) -> bool:
        return symbol in whole_symbols(self.result)

    def at(self, point: Given) -> Any:
        """The values, which are nan outside the conditions."""
        known = {**self.given, **point}
        if missing := [symbol.name for symbol in symbols_needed(self.result) if symbol.name not in known]:
            raise InputError(
                f'A value is needed for {", ".join(missing)}, as in parameters={{"{missing[0]}": 1}}.'
            )
        is_inside = inside(self.result, known)
        chosen = {
            name: np.broadcast_to(x, is_inside.shape)[is_inside] for name, x in point.items() if np.ndim(x)
        }
        found = evaluate(self.result, known | chosen, None)
        if np.iscomplexobj(found):
            raise InputError("The values are not real, so they are not drawn.")
        values = np.full(is_inside.shape, np.nan)
        values[is_inside] = found
        return values

    def span(self, symbol: Symbol, more: Given, count: int = _USUAL_COUNT) -> Any:
        """The values of a variable from the start of its range, or about 0 if it has no start."""
        if not self.is_whole(symbol):
            reach = self.size or _USUAL_TIME
            allowed = self._allowed(symbol, np.linspace(-reach, reach, 20 * _STEPS + 1).round(9), more)
            return np.linspace(allowed[0], allowed[-1], _STEPS)
        allowed = self._allowed(symbol, np.arange(-_SEARCHED, _SEARCHED + 1), more)
        first = int(allowed[0]) if allowed[0] > -_SEARCHED else -(self.size or count // 2)
        if self.size is None:
            return allowed[allowed >= first][:count]
        if self.size < first:
            raise InputError(f"{symbol} starts at {first}, which is beyond the size of the plot.")
        if self.size <= _SEARCHED:
            return allowed[(allowed >= first) & (allowed <= self.size)]
        return np.unique(first - 1 + np.geomspace(1, self.size - first + 1, _LONG_COUNT).round().astype(int))

    def curve(self, symbol: Symbol, more: Given) -> tuple[Any, Any]:
        """What may be a distribution is followed until it has faded, unless it holds costly sums."""
        x = self.span(symbol, more)
        y = self.at({symbol.name: x, **more})
        is_cheap = not self.result.expression.has(Sum, Product)  # type: ignore[union-attr]
        if self.size is None and self.is_whole(symbol) and is_cheap and ((y >= 0) & (y <= 1)).all():
            x = self.span(symbol, more, _LONG_COUNT)
            y = self.at({symbol.name: x, **more})
            seen = np.flatnonzero(y >= _FAINT * np.nanmax(y))
            is_settled = y[-1] > np.nanmax(y) / 100
            end = _USUAL_COUNT if is_settled and y[:_USUAL_COUNT].max() > y[-1] / 2 else max(seen[-1] + 1, 8)
            kept = slice(seen[0] if seen[0] > _USUAL_COUNT else 0, end)
            x, y = x[kept], y[kept]
        return x, y

    def a_few(self, symbol: Symbol) -> list[Any]:
        span = self.span(symbol, {})
        if self.is_whole(symbol):
            return np.unique(span[np.linspace(0, len(span) // 2, _CURVES).astype(int)]).tolist()
        start = max(span[0], 0) if span[-1] > 0 else span[0]
        return [float(f"{start + (span[-1] - start) * share:.3g}") for share in (0.02, 0.05, 0.1, 0.2, 0.5)]

    def _allowed(self, symbol: Symbol, candidates: Any, more: Given) -> Any:
        allowed = candidates[inside(self.result, {**self.given, **more, symbol.name: candidates})]
        if not len(allowed):
            conditions = ", ".join(map(linear, self.result.conditions))
            raise InputError(f"No point of the plot meets the conditions {conditions}.")
        return allowed


class _Values(_Formula):
    """A result that has only its first values."""

    def is_whole(self, symbol: Symbol) -> bool:
        return True

    def at(self, point: Given) -> Any:
        known, names = {**self.given, **point}, [symbol.name for symbol in self.result.variables]
        if extra := known.keys() - set(names):
            raise InputError(f"This result has only values, so {', '.join(sorted(extra))} cannot be set.")
        return np.vectorize(lambda *place: float(self.result.values.get(place, np.nan)), otypes=[float])(
            *(known[name] for name in names)
        )

    def span(self, symbol: Symbol, more: Given, count: int = 0) -> Any:
        places = np.unique([place[self.result.variables.index(symbol)] for place in self.result.values])
        return places[places <= max(places[0], self.size or places[-1])]

    def curve(self, symbol: Symbol, more: Given) -> tuple[Any, Any]:
        x = self.span(symbol, more)
        return x, self.at({symbol.name: x, **more})


def _chart(source: _Formula, across: Symbol, groups: list[tuple[str, Given]]) -> Chart:
    is_whole = source.is_whole(across)
    drawn = [(name, *source.curve(across, more)) for name, more in groups]
    curves = [Curve(x, y, "line", name) for name, x, y in drawn]
    curves += [Curve(x, y, "points", name) for name, x, y in drawn if is_whole and len(x) <= _MOST_MARKS]
    log_y = is_whole and _spans_decades(np.concatenate([y for _, _, y in drawn]))
    log_x = log_y and all(x[0] >= 0 for _, x, _ in drawn) and any(_is_power_law(x, y) for _, x, y in drawn)
    labels = _label(across), _label(symbol_of(source.result))
    return Chart(_title(source), *labels, curves, log_x, log_y, whole_x=is_whole)


def _heat_map(source: _Formula, down: Symbol, across: Symbol) -> HeatMap:
    rows, columns = (
        np.arange(span[0], span[-1] + 1) for span in (source.span(s, {}) for s in (down, across))
    )
    if len(rows) * len(columns) > (_MOST_CELLS + 1) ** 2:
        raise InputError(f'A heat map has at most {_MOST_CELLS} rows. Lower the size, or give kind="rows".')
    values = source.at({down.name: rows[:, None], across.name: columns})
    return HeatMap(
        _title(source),
        _label(symbol_of(source.result)),
        values,
        first=0,
        log_axes=False,
        names=(_label(down), _label(across)),
        origin=(int(rows[0]), int(columns[0])),
        log_colours=_spans_decades(values),
    )


def _spans_decades(values: Any) -> bool:
    positive = values[values > 0]
    return bool(len(positive) and not (values < 0).any() and positive.max() > 1000 * positive.min())


def _is_power_law(x: Any, y: Any) -> bool:
    """Whether the slope on logarithmic axes has settled by the end of a long curve."""
    x, y = x[(x > 0) & (y > 0)], y[(x > 0) & (y > 0)]
    if len(x) < 3 or x[-1] < 100 * x[0]:
        return False
    heights = np.interp(np.log(x[-1] / np.array([16, 4, 1])), np.log(x), np.log(y))
    early, late = np.abs(np.diff(heights))
    return bool(late < 2 * early)


def _title(source: _Formula) -> str:
    settings = ", ".join(f"{name} = {value}" for name, value in source.given.items())
    is_rough = source.result.status == "approximation" or source.result.remainder is not None
    return f"{linear(symbol_of(source.result))}{settings and ' for '}{settings}{' (approximate)' * is_rough}"


def _label(symbol: Basic) -> str:
    """Matplotlib reads only a part of LaTeX."""
    label = f"${Printer([symbol]).source(symbol)}$"
    try:
        MathTextParser("path").parse(label)
    except ValueError:
        return linear(symbol)
    return label
