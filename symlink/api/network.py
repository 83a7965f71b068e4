"""The link-space of a real network."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from symlink.api.options import budget_for, in_worker, refusing
from symlink.api.unfinished import why_ended
from symlink.deadline import Budget, OutOfTime
from symlink.errors import InputError
from symlink.networks.graphs import survey
from symlink.networks.graphs.graph import Graph, Listing
from symlink.networks.graphs.link_space import LinkSpace
from symlink.networks.graphs.observables import observables
from symlink.networks.graphs.reading.hints import Hints
from symlink.networks.graphs.reading.objects import from_object
from symlink.networks.graphs.reading.sources import load_graph
from symlink.report.derivation import Derivation
from symlink.report.result import Result
from symlink.workers.calls import Ended
from symlink.workers.parts import Part, keep

COMPARED_DEGREES = 100
MAX_STEPS = 10_000
MAX_EXACT_LINKS = 50_000  # also the most nodes
MAX_EXACT_WORK = 500_000  # links times the square of the steps, as the fractions lengthen at each step


@refusing
def network(
    source: Any,
    *,
    directed: bool = False,
    compare: str | os.PathLike[str] | Sequence[Mapping[str, object]] | None = None,
    parameters: Mapping[str, object] | None = None,
    steps: int = 1,
    exact: bool = False,
    remove: str | None = None,
    input_format: str | None = None,
    header: bool | None = None,
    separator: str | None = None,
    columns: tuple[int, int] | None = None,
    timeout: float | None = 60,
) -> Derivation:
    """Measure the link-space of a file, a graph, a matrix or a table of links, and what follows from it.

    `compare` sets a model, with its `parameters`, beside the data. `steps` is the length of the random walk.
    `exact` gives fractions, and the walk's arrival at each node. `remove`, "link" or "node", adds the
    expected counts after one removal. `input_format`, `header`, `separator` and `columns` settle how the
    source is read, where it has more than one reading.

    >>> star = network([("hub", leaf) for leaf in "abc"], exact=True)
    >>> star["link_space"].values[1, 3], star["assortativity"].value, star["arrival"].values[3,]
    (1, -1, 3/4)
    """
    _check_options(directed, steps, remove)
    if parameters and compare is None:
        raise InputError("Parameters belong to a model, so name one with --compare.")
    hints, budget = Hints(header, separator, columns, input_format), budget_for(timeout)
    file = os.fspath(source) if isinstance(source, str | os.PathLike) else None
    request = {
        "command": "network",
        "file": file,
        "directed": directed,
        "compare": os.fspath(compare) if isinstance(compare, str | os.PathLike) else compare and "events",
        "parameters": {str(name): str(value) for name, value in (parameters or {}).items()},
        "steps": steps,
        "remove": remove,
    }
    title = f"Link-space of {os.path.basename(file) if file else 'a network'}"
    wanted = _Survey(directed, compare, parameters, steps, exact, remove)
    try:
        if file is None:  # an object may not bear sending to a worker, but its links do
            source = _plainly_named(budget.run(partial(from_object, source, hints)), exact)
        parts = in_worker(partial(wanted.parts, source, hints, budget.left()), budget, source)
        stopped = OutOfTime()
    except OutOfTime as failure:
        parts, stopped = failure.kept if isinstance(failure, Ended) else [], failure
    story = tuple(step for part in parts for step in part.steps)
    results = {name: result for part in parts for name, result in part.results.items()}
    for name in wanted.names[len(parts) :]:
        results[name] = Result("unsolved", reason=why_ended(stopped, budget))
    return Derivation(title, story, results, request, **(parts[0].about if parts else {}))


def _plainly_named(listing: Listing, exact: bool) -> Listing:
    """Only an exact survey shows the names, and as text."""
    shown = exact and len(listing.names) <= MAX_EXACT_LINKS
    names = np.array(list(map(str, listing.names)), object) if shown else np.arange(len(listing.names))
    return replace(listing, names=names)


@dataclass(frozen=True)
class _Survey:
    """What is asked of a network, in parts that each stand once they are finished."""

    directed: bool
    compare: Any
    parameters: Mapping[str, object] | None
    steps: int
    exact: bool
    remove: str | None

    @property
    def names(self) -> list[str]:
        """A result that stands for each part."""
        further = ["expected_counts"] * bool(self.remove) + ["model_link_space"] * (self.compare is not None)
        return ["link_space", "arrival", *further]

    def parts(self, source: Any, hints: Hints, seconds: float | None) -> list[Part]:
        """Those that are finished in time."""
        parts: list[Part] = []
        with suppress(OutOfTime):
            Budget(seconds).run(lambda: parts.extend(self._findings(source, hints)))
        return parts

    def _findings(self, source: Any, hints: Hints) -> Iterator[Part]:
        compare = None if self.compare is None else _comparer(self.compare, self.parameters, self.directed)
        graph = load_graph(source, self.directed, hints)
        _check_size(graph, self.steps, self.exact, self.remove)
        space = LinkSpace.of(graph)
        found = observables(graph, space, self.exact)
        story = survey.reading_step(graph), *survey.observable_steps(graph, space, found)
        yield keep(found, story, details=_details(graph, self.exact))
        yield keep(*survey.walk(graph, space, self.steps, self.exact)[::-1])
        if self.remove:
            yield keep(*survey.removal(graph, space, self.remove, self.exact)[::-1])
        if compare:
            yield keep(*compare(graph, found)[::-1])


def _comparer(model: Any, parameters: Any, directed: bool) -> Callable[..., survey.Findings]:
    """Loads the model now, so that a fault in it is reported before a large file is read."""
    from symlink.networks.graphs.comparison import comparison
    from symlink.networks.models.catalogue import load_model
    from symlink.networks.theory.arrays import theory

    if str(model).lower() == "nonassortative":
        raise InputError("The non-assortative null model is always shown, so it needs no --compare.")
    return partial(
        comparison, theory(load_model(model, parameters=parameters, directed=directed), COMPARED_DEGREES)
    )


def _check_options(directed: bool, steps: int, remove: str | None) -> None:
    if not isinstance(steps, int) or not 0 <= steps <= MAX_STEPS:
        raise InputError(f"The number of steps must be a whole number from 0 to {MAX_STEPS:,}.")
    if remove not in (None, "link", "node"):
        raise InputError(f"What is removed must be 'link' or 'node', not {remove!r}.")
    if remove and directed:
        raise InputError("The master equations of removal are for undirected graphs: leave out --directed.")


def _check_size(graph: Graph, steps: int, exact: bool, remove: str | None) -> None:
    if (exact or remove) and max(graph.nodes, len(graph.links)) > MAX_EXACT_LINKS:
        raise InputError(f"--exact and --remove take graphs of at most {MAX_EXACT_LINKS:,} links and nodes.")
    if exact and len(graph.links) * steps**2 > MAX_EXACT_WORK:
        most = int((MAX_EXACT_WORK / len(graph.links)) ** 0.5)
        raise InputError(
            f"An exact walk on this graph can have at most {most} steps. Leave out --exact for more."
        )


def _details(graph: Graph, exact: bool) -> dict[str, Any]:
    details: dict[str, Any] = {
        "nodes": graph.nodes,
        "links": len(graph.links),
        "repeats": graph.repeats,
        "self_loops": graph.self_loops,
        "notes": list(graph.notes),
    }
    return details | {"names": list(map(str, graph.names))} if exact else details
