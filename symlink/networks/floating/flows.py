"""The steady state of any list of events, in floating point, with no cut-off.

The balance of c(k) is a banded system, and that of l(i,j) a Sylvester equation. Both are solved for weights
on an `Axis`, whose product with a function is its sum over the nodes or the links. At a whole degree, the
weight is c or l itself. The mean of a kernel that is not linear is the root of its own definition.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.optimize import root
from sympy import Add, Expr, KroneckerDelta, Symbol
from sympy.core.function import AppliedUndef

from symlink.errors import InputError
from symlink.kernel.problems import Balance
from symlink.networks.equations.balances import balances, mean_degree, unknown_means
from symlink.networks.equations.steady_state import NotSteady
from symlink.networks.floating.axis import Axis, solve_sylvester
from symlink.networks.floating.bands import turns_of
from symlink.networks.floating.steady import one_thread
from symlink.networks.floating.weights import values_of
from symlink.networks.models.model import Model
from symlink.networks.names import k

MOST_DEGREES = 2000  # in a table, whose cost is their cube

_MARGIN = 96  # kept degrees past the last that matters
_MOST_KEPT = 450
_TOLERATED = 1e-3
_FADED = 1e-15
_FAINT = 1e-130
_SETTLED = 2e-12


def steady_flows(model: Model) -> tuple[Flows, Flows]:
    """A coarse and a fine solution. More degrees are kept until they agree."""
    nodes, links = balances(model)
    kernels, z = unknown_means(model), float(mean_degree(model)[0])
    first = int(max(2 * z, *(event.links for event in model.events))) + _MARGIN
    if first > MOST_DEGREES:
        raise InputError(f"The mean degree {z:.4g} is too high for the link-space to be tabulated.")
    found = [turns_of(kernel, int(links.lowest)) for kernel in kernels.values()]
    turns = tuple(sorted({turn for own, _ in found for turn in own}))
    known = min((end for _, end in found), default=np.inf)
    means = {mean: float(values_of(w, np.array([np.ceil(z)]))[0]) for mean, w in kernels.items()}
    state = Flows(nodes, links, kernels, means, z, turns, known, Axis(int(nodes.lowest), first, 12, False))
    kept = first
    while True:
        coarse = state.consistent(kept, 12)
        state = coarse.consistent(3 * kept // 2, 14)
        gap = abs(coarse.degrees(first - _MARGIN // 2) - state.degrees(first - _MARGIN // 2)).max()
        if max(gap, state.doubt(1)) < _SETTLED or 2 * kept > max(_MOST_KEPT, 2 * first):
            break
        kept *= 2
    if not (state.has_moment(1) and state.mismatch < _TOLERATED):
        reason = "no steady state was found: no mean weight gives the mean degree that the events need"
        raise NotSteady(reason, certain=False)
    return coarse, state


@dataclass(frozen=True, eq=False)
class Flows:
    """`means` are those of the `kernels`, which below degree `known` are smooth but for the `turns`."""

    nodes: Balance
    links: Balance
    kernels: dict[Symbol, Expr]
    means: dict[Symbol, float]
    mean_degree: float
    turns: tuple[int, ...]
    known: float
    axis: Axis
    _found: dict[Any, Any] = field(default_factory=dict, init=False, repr=False)

    @property
    def lowest(self) -> int:
        """The lowest degree at the end of a link."""
        return int(self.links.lowest)

    @property
    def links_per_node(self) -> float:
        return self.mean_degree / 2

    def on(self, kept: int, order: int) -> Flows:
        """The same means on another axis, which goes on only if the tail has not faded."""
        short = replace(self, axis=Axis(self.axis.lowest, kept, order, False))
        if self.nodes.decay == 0 or short.node_weights(0)[-1] * kept**4 < _FADED:
            return short
        return replace(self, axis=Axis(self.axis.lowest, kept, order, True, self.turns))

    def consistent(self, kept: int, order: int) -> Flows:
        """On another axis, with the means that the degrees imply. A cut-off tail gives a safe first guess."""
        short = replace(self, axis=Axis(self.axis.lowest, kept, order, False))
        return (self if self.axis.tail else short._at_root()).on(kept, order)._at_root()

    def _at_root(self) -> Flows:
        if not self.means:
            return self
        start = np.log([*self.means.values()])
        return self._with_means(root(lambda x: self._with_means(x - 1)._excess(), start + 1, tol=1e-13).x - 1)

    def _with_means(self, logarithms: np.ndarray) -> Flows:
        return replace(self, means=dict(zip(self.means, np.exp(logarithms.clip(-600, 600)), strict=True)))

    def _excess(self) -> np.ndarray:
        weights = self.node_weights(1) / (self.axis.degrees + 1)
        return np.array(
            [weights @ self._values(self.kernels[s]) / mean - 1 for s, mean in self.means.items()]
        )

    @property
    def mismatch(self) -> float:
        """The relative error of the mean degree, which the counts of nodes and links give exactly."""
        return float(abs(self.moment(1) / self.mean_degree - 1))

    def doubt(self, power: int) -> float:
        """The relative error of a moment that no finer grid would show: its share past an unknown turn."""
        weights = self.node_weights(power)
        unseen = weights[self.axis.degrees >= max(self.known, self.axis.lowest + self.axis.kept - 1)]
        return float(10 * abs(unseen.sum() / weights.sum()) + self.mismatch)

    def _values(self, formula: Expr, index: Symbol = k, degrees: np.ndarray | None = None) -> np.ndarray:
        degrees = self.axis.degrees if degrees is None else degrees
        degrees = np.where(degrees < self.known, degrees, degrees.round())
        parts = (term.as_independent(index, as_Add=False) for term in Add.make_args(formula))
        return np.sum(
            [float(c.xreplace(self.means)) * values_of(f.xreplace({index: k}), degrees) for c, f in parts],
            axis=0,
        )

    def _slope_at(self, degree: float) -> float:
        return float(self._values(self.nodes.up - self.nodes.down, k, np.array([degree]))[0] / degree)

    @cached_property
    def slope(self) -> float:
        """The degree distribution falls as k^-(1 + 1/slope), and faster than any power at 0."""
        far = max(1e24, 1e6 * max(self.turns, default=0))
        return max(0.0, self._slope_at(far * 1e5 ** (self.axis.order - 12))) / (float(self.nodes.decay) or 1)

    def has_moment(self, power: int) -> bool:
        return power * self.slope < 1 - 1e-8

    def _ageing(self, balance: Balance, decay: float, power: int) -> np.ndarray:
        up, down = (self._values(rate, balance.indices[0]) for rate in (balance.up, balance.down))
        return self.axis.ageing(up, down.clip(0), decay, power)

    @one_thread
    def node_weights(self, power: int) -> np.ndarray:
        """The vector whose product with w is the mean of (k + 1)^power w(k) over the nodes."""
        if power not in self._found:
            scale = (self.axis.degrees + 1) ** power
            if self.nodes.decay == 0:  # no net flow passes between two degrees
                with np.errstate(divide="ignore"):
                    steps = np.log(self._values(self.nodes.up)[:-1] / self._values(self.nodes.down)[1:])
                shares = np.exp((logarithms := np.append(0, steps.cumsum())) - logarithms.max())
                self._found[power] = scale * shares / shares.sum()
            else:
                births = sum(self._measure(term, k, power) for term in Add.make_args(self.nodes.source))
                matrix = self._ageing(self.nodes, float(self.nodes.decay), power)
                self._found[power] = np.linalg.solve(matrix.T, births)
                if power:  # scaled, the system needs pivots, which spoil the tiniest of the first entries
                    head = slice(self.axis.kept // 2)
                    self._found[power][head] = (scale * self.node_weights(0))[head]
        return self._found[power]

    def moment(self, power: int) -> float:
        return float(self.node_weights(power) @ (self.axis.degrees / (self.axis.degrees + 1)) ** power)

    def _measure(self, factor: Expr, index: Symbol, power: int) -> np.ndarray:
        """The weights of a factor of a source, which holds one delta or one term of c."""
        (mark,), degrees = factor.atoms(KroneckerDelta, AppliedUndef), self.axis.degrees
        if isinstance(mark, KroneckerDelta):
            there = degrees == int(Add(*mark.args) - index)
            return there * self._values(factor / mark, index) * (degrees + 1) ** power
        shift = index - mark.args[0]
        weights = self._values((factor / mark).subs(index, index + shift), index) / (degrees + 1)
        weights = weights * self.node_weights(power + 1)
        return weights + weights @ self.axis.change(1, power) if shift else weights

    @one_thread
    def _link_weights(self, *powers: int) -> np.ndarray:
        """The matrix Z for which u Z v is the sum of (i + 1)^p u(i) (j + 1)^q v(j) l(i,j)."""
        if powers not in self._found:
            source = np.zeros((len(self.axis.degrees),) * 2)
            for term in Add.make_args(self.links.source):
                second, first = term.as_independent(self.links.indices[0], as_Add=False)
                factors = map(self._measure, (first, second), self.links.indices, powers)
                source = source + np.outer(*factors)
            # The decay is shared so that both sides fade alike.
            lean = (powers[1] - powers[0]) * self.slope * float(self.nodes.decay)
            left = self._ageing(self.links, (float(self.links.decay) - lean) / 2, powers[0])
            right = self._ageing(self.links, (float(self.links.decay) + lean) / 2, powers[1])
            self._found[powers] = solve_sylvester(left, left if powers[0] == powers[1] else right, source)
        return self._found[powers]

    def _reaching(self, size: int) -> Flows:
        """A state that keeps the degrees up to `size`, or as many of them as any node has."""
        if size + _MARGIN // 2 <= self.axis.lowest + self.axis.kept:
            return self
        if size > MOST_DEGREES:
            raise InputError(f"This model is tabulated up to degree {MOST_DEGREES} at most.")
        if ("wide", size) not in self._found:
            wide = self.on(size + size // 8 + _MARGIN, self.axis.order)
            present = int(np.count_nonzero(wide.node_weights(0)[: wide.axis.kept] > _FAINT)) + 2 * int(
                self.mean_degree
            )
            self._found["wide", size] = (
                wide if present > size else self.on(present + _MARGIN, self.axis.order)
            )
        return self._found["wide", size]

    def _listed(self, array: np.ndarray, size: int) -> np.ndarray:
        """Indexed by degree from 0 to `size`."""
        kept = np.pad(array[(slice(self.axis.kept - 1),) * array.ndim], (self.axis.lowest, size + 1))
        return np.where(kept > _FAINT, kept, 0)[(slice(size + 1),) * array.ndim]

    def degrees(self, size: int) -> np.ndarray:
        """c(k)."""
        state = self._reaching(size)
        return state._listed(state.node_weights(0), size)

    def link_space(self, size: int) -> np.ndarray:
        """l(i,j)."""
        state = self._reaching(size)
        table = state._listed(state._link_weights(0, 0), size)
        return table if self.links.total == 1 else (table + table.T) / 2

    def means_by_degree(self, power: int, size: int) -> np.ndarray:
        """The mean of j^power over the neighbours of each degree; nan where no node has that degree."""
        state, scaled = self._reaching(size), max(power, 0)
        degrees = state.axis.degrees
        sums = state._link_weights(0, scaled) @ (degrees.clip(1) ** power / (degrees + 1) ** scaled)
        ends = state._listed(degrees * state.node_weights(0) / self.links_per_node, size)
        return state._listed(sums, size) / np.where(ends > 0, ends, np.nan)

    def total(self) -> float:
        """The sum of the whole link-space."""
        return float(self._link_weights(0, 0).sum())

    def assortativity(self) -> float:
        degrees = self.axis.degrees / (self.axis.degrees + 1)
        mean, squares = (self.moment(power) / self.mean_degree for power in (2, 3))
        return float((degrees @ self._link_weights(1, 1) @ degrees / 2 - mean**2) / (squares - mean**2))
