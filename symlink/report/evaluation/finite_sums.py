"""A finite sum at many points. Points that differ only in the upper limit share their terms."""

from collections.abc import Callable
from typing import Any

import numpy as np
from sympy import Symbol

from symlink.errors import InputError
from symlink.report.evaluation import wide
from symlink.report.evaluation.points import Columns, in_order
from symlink.report.evaluation.wide import Wide

_BATCH = 2**17  # terms
_MOST_TERMS = 10**10


def finite_sums(term: Callable[[Columns], Wide], at: Columns, index: Symbol, lower: Any, upper: Any) -> Wide:
    """`at` holds the other symbols of the term. A sum that runs backwards is 0."""
    counts = np.maximum(upper - lower + 1, 0)
    order, is_new = in_order([lower, *at.arrays.values()], within=counts)
    shared = np.where(is_new, 0, np.roll(counts[order], 1))
    lengths = counts[order] - shared
    if lengths.sum(dtype=float) > _MOST_TERMS:
        raise InputError(
            f"The sums in the formula have {lengths.sum(dtype=float):.0e} terms at these points."
        )
    sums = _stretches(term, at.at(order, at.arrays), index, lower[order] + shared, lengths)
    _accumulate(sums, is_new)
    return sums.at(np.argsort(order))


def _stretches(term: Callable[[Columns], Wide], at: Columns, index: Symbol, first: Any, lengths: Any) -> Wide:
    """The sum of so many terms from the first, at each point. All the terms stand in one long row."""
    sums, ends = wide.ZERO.spread(at.count), np.cumsum(lengths)
    for start in range(0, ends[-1], _BATCH):
        stop = min(start + _BATCH, ends[-1])
        owners = np.arange(np.searchsorted(ends, start, "right"), np.searchsorted(ends, stop) + 1)
        owners = owners[lengths[owners] > 0]
        begins = ends[owners] - lengths[owners]
        sizes = np.minimum(ends[owners], stop) - np.maximum(begins, start)
        arrays = {symbol: np.repeat(array[owners], sizes) for symbol, array in at.arrays.items()}
        arrays[index] = np.repeat(first[owners] - begins, sizes) + np.arange(start, stop)
        terms = term(Columns(arrays, stop - start))
        terms = terms if np.ndim(terms.mantissa) else terms.spread(stop - start)
        found = wide.totals_of_runs(terms, np.cumsum(sizes) - sizes, sizes)
        sums.put(owners, wide.total([sums.at(owners), found]))
    return sums


def _accumulate(sums: Wide, is_new: Any) -> None:
    """Running totals that restart where `is_new`, by doubling, so that each meets few roundings."""
    places = np.arange(len(is_new))
    depth, reach = places - np.maximum.accumulate(np.where(is_new, places, 0)), 1
    while len(later := np.flatnonzero(depth >= reach)):
        sums.put(later, wide.total([sums.at(later), sums.at(later - reach)]))
        reach *= 2
