"""Figures of results and of network models."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache, partial
from typing import TYPE_CHECKING

from symlink.api.options import budget_for, in_time, in_worker, refusing, whole_between
from symlink.api.simulate import simulate
from symlink.errors import InputError, suggestion
from symlink.networks.figures import degrees, matrices
from symlink.networks.figures.paper import paper_figures
from symlink.networks.figures.subject import Subject
from symlink.progress import doing
from symlink.report.derivation import Derivation
from symlink.report.evaluation.pictures import picture_of
from symlink.report.plots import Chart, HeatMap, draw
from symlink.report.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from symlink.networks.models.catalogue import Source


MAX_PLOT_SIZE, MAX_INDEX_DRAWN = 3000, 10**9
_KINDS: dict[str, Callable[[Subject], Chart | HeatMap]] = {
    "link-space": matrices.link_space,
    "rows": matrices.rows,
    "cumulative": matrices.cumulative,
    "conditional": matrices.conditional,
    "knn": degrees.knn,
    "beta": degrees.beta,
    "degrees": degrees.degrees,
    "tail": degrees.tail,
}
_DIRECTED_KINDS = ("link-space", "rows", "degrees", "tail")


@refusing
def plot(
    model: Result | Derivation | Source | None = None,
    *,
    kind: str | None = None,
    kernel: object = None,
    distribution: object = None,
    parameters: Mapping[str, object] | None = None,
    directed: bool = False,
    size: int | None = None,
    nodes: int = 1_000_000,
    runs: int = 10,
    seed: int = 0,
    timeout: float | None = 60,
) -> Figure:
    """A Matplotlib figure of a result or of a model, for indices up to `size`.

    A result has one or two variables. `parameters` gives values to its other symbols, or to a variable; one
    value may be a list, for a curve each. Two indices make a heat map, unless `kind` is rows.

    For a model, `kind` is link-space (the default), rows, cumulative, conditional, knn, beta, degrees or
    tail. cumulative and tail add a simulation of `runs` networks of `nodes` nodes, unless `runs` is 0.
    degrees and tail draw several values of the parameter a if it is not set.
    """
    if isinstance(model, Result | Derivation):
        if kind not in (None, "rows") or kernel is not None or distribution is not None or directed:
            raise InputError('A result is drawn with `parameters`, `size` and kind="rows" only.')
        last = None if size is None else whole_between(size, "size of a plot", 1, MAX_INDEX_DRAWN)
        work = partial(picture_of, _only_result(model), parameters or {}, last, kind == "rows")
        return _drawn(work, timeout)
    name = str(kind or "link-space").lower().replace("_", "-")
    if name not in _KINDS:
        raise InputError(
            f"The kinds of plot are {', '.join(_KINDS)}, not {kind!r}.{suggestion(name, _KINDS)}"
        )
    size = None if size is None else whole_between(size, "size of a plot", 2, MAX_PLOT_SIZE)
    keywords = {"model": model, "kernel": kernel, "distribution": distribution, "parameters": parameters}
    subject = Subject(keywords | {"directed": directed}, size, nodes, runs, partial(simulate, seed=seed))
    return _drawn(partial(_of_model, subject, name), timeout)


def _of_model(subject: Subject, kind: str) -> Chart | HeatMap:
    if subject.model.directed and kind not in _DIRECTED_KINDS:
        raise InputError(f"The kinds of plot for a directed model are {', '.join(_DIRECTED_KINDS)}.")
    return _KINDS[kind](subject)


def _drawn(content: Callable[[], Chart | HeatMap], timeout: float | None) -> Figure:
    budget = budget_for(timeout)
    with in_time(budget, "plot"):
        return draw(in_worker(partial(_computed, content, timeout), budget))


def _computed(content: Callable[[], Chart | HeatMap], timeout: float | None) -> Chart | HeatMap:
    return budget_for(timeout).run(content)


def _only_result(source: Result | Derivation) -> Result:
    if isinstance(source, Result):
        return source
    drawable = [name for name, result in source.results.items() if result.variables] or list(source.results)
    if len(drawable) != 1:
        raise InputError(f"Choose a result to draw, as in plot(derivation[name]), of: {', '.join(drawable)}.")
    return source[drawable[0]]


def plot_paper(
    *, nodes: int = 1_000_000, runs: int = 10, seed: int = 0, timeout: float | None = None
) -> Iterator[tuple[str, Figure]]:
    """The counterpart of each result figure of the paper, with its name. Each has `timeout` to itself."""
    for number, name in enumerate(_paper(nodes, runs, seed), start=1):
        with doing(f"figure {number}"):
            figure = _drawn(partial(_of_paper, name, nodes, runs, seed), timeout)
        yield name, figure


@lru_cache(maxsize=1)  # a worker draws them in turn, and they share their theories
def _paper(nodes: int, runs: int, seed: int) -> dict[str, Callable[[], Chart | HeatMap]]:
    def subject(model: str, **parameters: object) -> Subject:
        return Subject(
            {"model": model, "parameters": parameters}, None, nodes, runs, partial(simulate, seed=seed)
        )

    return paper_figures(subject, seed)


def _of_paper(name: str, nodes: int, runs: int, seed: int) -> Chart | HeatMap:
    return _paper(nodes, runs, seed)[name]()
