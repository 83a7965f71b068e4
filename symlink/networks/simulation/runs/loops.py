"""The inner loops, compiled by Numba. Each takes one stretch of the work, so that a run can stop between two.

A growing network starts from a clique of m + 1 nodes. `targets` lists the older end of every later link: node
m + 1 + n made the links from m n to m (n + 1). `marks[v]` is the last node that linked to v, or 0.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator

from symlink.errors import InputError

try:
    import numba
except ImportError as error:
    raise InputError(
        f"Simulation needs Numba, which cannot be imported ({error}). "
        "Install symlink with its extra, symlink-algebra[simulate], or run: pip install numba psutil"
    ) from None


def compiled(function: Callable[..., Any], **options: Any) -> Callable[..., Any]:
    compile_with: dict[str, Any] = {"nogil": True, "error_model": "numpy", **options}
    try:
        return numba.njit(function, cache=True, **compile_with)
    except RuntimeError:  # nowhere to write the cache
        return numba.njit(function, **compile_with)


def uncounted(function: Callable[..., Any]) -> Callable[..., Any]:
    """For code that makes no array. Counting references to those it is handed would take most of its time."""
    return compiled(function, _nrt=False)


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """For a part of such code, which Python never calls."""
    options: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(function, forceinline=True, error_model="numpy", **options)


@compiled
def _choose(uniform: float, nodes: int, links: int, slope: float) -> int:
    """A node with weight 1 + slope (k - m): a uniform node, or as ~n the older end of a uniform link n."""
    draw = uniform * (nodes + slope * links)
    link = int(min(max(0.0, (draw - nodes) / slope), links - 1.0))
    return int(draw) if draw < nodes else ~link


@compiled
def attach(
    rng: Generator, targets: np.ndarray, marks: np.ndarray, m: int, slope: float, start: int, stop: int
) -> None:
    for node in range(start, stop):
        links = made = m * (node - m - 1)
        while made < links + m:
            choice = _choose(rng.random(), node, links, slope)
            target = choice if choice >= 0 else targets[~choice]
            if marks[target] != node:
                marks[target] = node
                targets[made] = target
                made += 1


@compiled
def attach_one(rng: Generator, targets: np.ndarray, slope: float, start: int, stop: int) -> None:
    """With m = 1 nothing is drawn again, so all the draws come first and the reads from memory overlap."""
    for node in range(start, stop):
        targets[node - 2] = _choose(rng.random(), node, node - 2, slope)
    for link in range(start - 2, stop - 2):
        choice = targets[link]
        is_copy = choice >> 31  # a mask: a branch here would be mispredicted half of the time
        targets[link] = targets[(~choice & is_copy) | (link & ~is_copy)]


@compiled
def redirect(rng: Generator, targets: np.ndarray, a: float, start: int, stop: int) -> None:
    """Link to a uniform node, or else to its ancestor. Each of the first two is the other's ancestor."""
    for node in range(start, stop):
        chosen = int(rng.random() * node)
        ancestor = targets[chosen - 2] if chosen > 1 else 1 - chosen
        targets[node - 2] = chosen if rng.random() < a else ancestor


@compiled
def walk(
    rng: Generator, targets: np.ndarray, marks: np.ndarray, lists: tuple, a: float, start: int, stop: int
) -> None:
    """Link to a uniform node with probability a, or else to the next m other nodes of a walk from it."""
    first, degrees, pool, _, m = lists
    for node in range(start, stop):
        links = made = m * (node - m - 1)
        here = int(rng.random() * node)
        if rng.random() < a:
            targets[made] = here
            made += 1
        marks[here] = node
        while made < links + m:
            here = pool[first[here] + int(rng.random() * degrees[here])]
            if marks[here] != node:
                marks[here] = node
                targets[made] = here
                made += 1
        for target in targets[links:made]:
            _append_neighbour(lists, node, target)
            _append_neighbour(lists, target, node)


@compiled
def list_clique(lists: tuple, size: int) -> None:
    for node in range(size):
        for neighbour in range(size):
            if neighbour != node:
                _append_neighbour(lists, node, neighbour)


@compiled
def _append_neighbour(lists: tuple, node: int, neighbour: int) -> None:
    """Each list is a block of the pool. A full one moves to a block twice as long, after all the others."""
    first, degrees, pool, used, m = lists
    degree = degrees[node]
    blocks = degree // m
    if degree % m == 0 and blocks & (blocks - 1) == 0:
        for n in range(degree):
            pool[used[0] + n] = pool[first[node] + n]
        first[node] = used[0]
        used[0] += max(m, 2 * degree)
    pool[first[node] + degree] = neighbour
    degrees[node] += 1


@compiled
def choose_older(rng: Generator, counts: np.ndarray, marks: np.ndarray, start: int) -> np.ndarray:
    """For node start + n, counts[n] distinct older nodes, uniformly, by Floyd's algorithm."""
    targets = np.empty(counts.sum(), np.int32)
    made = 0
    for node in range(start, start + len(counts)):
        for last in range(node - counts[node - start], node):
            target = int(rng.random() * (last + 1))
            targets[made] = last if marks[target] == node else target
            marks[targets[made]] = node
            made += 1
    return targets


@compiled
def count(totals: np.ndarray, items: np.ndarray) -> None:
    for item in items:
        totals[item] += 1


@compiled
def gather(values: np.ndarray, items: np.ndarray) -> np.ndarray:
    """values[items]. In a loop of its own, many reads from memory overlap."""
    found = np.empty(len(items), values.dtype)
    for n in range(len(items)):
        found[n] = values[items[n]]
    return found


@compiled
def count_links(
    near: np.ndarray, far: np.ndarray, classes: np.ndarray, pairs: np.ndarray, sums: np.ndarray
) -> float:
    """Count links by the classes of the degrees at their ends, and return the sum of (i - j)^2.

    `sums` gains the degree, and the inverse degree, at the other end.
    """
    squares = 0.0
    for n in range(len(near)):
        i, j = float(near[n]), float(far[n])
        row, column = classes[near[n]], classes[far[n]]
        inverse = 1 / (i * j)
        pairs[row, column] += 1
        sums[row, 0] += j
        sums[row, 1] += i * inverse
        sums[column, 2] += i
        sums[column, 3] += j * inverse
        squares += (i - j) ** 2
    return squares
