"""A model's steady state as float64 arrays, indexed by degree from 0, to set beside data or to draw.

Sums over a row never stop at the edge of the table: a heavy tail would make them wrong.

>>> from symlink.networks.models.catalogue import load_model
>>> print(theory(load_model("ra"), 3).degrees)
[0.    0.5   0.25  0.125]
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from symlink.deadline import Budget
from symlink.errors import InputError
from symlink.kernel.problems import Recurrence
from symlink.networks.equations.balances import recurrences
from symlink.networks.equations.steady_state import NotSteady
from symlink.networks.floating.estimates import State
from symlink.networks.floating.rates import steady_state_of
from symlink.networks.models.kernels import slope_of
from symlink.networks.models.model import Model
from symlink.networks.observables.known_network import Work
from symlink.oracle.failure import Unable, Undefined
from symlink.oracle.tables.whole_tables import closed_form, float_table
from symlink.report.result import Result

_DIGITS = 20  # to which a closed form is cross-checked before it is tabulated
_SECONDS = 120  # a caller's own time limit may end it sooner
_LIGHT_TAIL = 1000  # degrees within which a light tail has faded


def theory(model: Model, size: int) -> Theory:
    if model.free:
        names = ", ".join(map(str, model.free))
        raise InputError(f"This needs a value for {names}, as in --set {model.free[0]}=1/2.")
    return Theory(model, size)


def steady_state(model: Model) -> State:
    """The floating-point steady state, or an InputError that says why there is none."""
    if model.family == "events" or (model.family == "growth" and slope_of(model.weight) is None):
        from symlink.networks.theory.event_networks import require_steady

        try:
            require_steady(model, Work(_DIGITS, Budget(_SECONDS)))
        except NotSteady as failure:
            raise InputError(f"For this model {failure}.") from None
    return steady_state_of(model)


@dataclass(frozen=True, eq=False)
class Theory:
    """Each array is computed when it is first used."""

    model: Model
    size: int
    _derived: dict[bool, Mapping[str, Result]] = field(default_factory=dict, repr=False)
    _states: list[State] = field(default_factory=list, repr=False)

    def up_to(self, size: int) -> Theory:
        """The same theory with other arrays. What has been derived is shared."""
        return self if size == self.size else replace(self, size=size)

    @property
    def is_iterated(self) -> bool:
        """Whether the arrays come from the master equations themselves, and not from a closed form."""
        return self.model.family in ("growth", "events", "xnn")

    @property
    def is_linear(self) -> bool:
        return self.model.family == "growth" and slope_of(self.model.weight) is not None

    def derived(self, name: str) -> Result | None:
        """A result of the model's derivation, if it has a closed form or diverges."""
        from symlink.networks.theory.families import derive_model

        observables = name not in ("degree_distribution", "link_space")
        if observables not in self._derived:
            derivation = derive_model(self.model, _DIGITS, Budget(_SECONDS), observables=observables)
            self._derived[observables] = derivation.results
        result = self._derived[observables].get(name)
        is_known = result and result.status != "unsolved" and result.expression is not None
        return result if is_known or (result and result.status == "diverges") else None

    @cached_property
    def degrees(self) -> np.ndarray:
        """c(k)."""
        if self.is_linear:
            return _tabulated(recurrences(self.model)[0], self.size)
        if self.is_iterated:
            return self._cropped(self._state.degrees(self._reach))
        return self._closed("degree_distribution")

    @cached_property
    def link_space(self) -> np.ndarray:
        """l(i,j)."""
        if self.is_linear:
            degrees, links = recurrences(self.model)
            return _tabulated(links, self.size, degrees)
        if self.is_iterated and self.model.directed:
            raise InputError("The directed link-space is tabulated only for a kernel that is linear in k.")
        if self.is_iterated:
            return self._cropped(self._state.link_space(self._reach))
        return self._closed("link_space")

    @cached_property
    def row_sums(self) -> np.ndarray:
        """The whole sum of l(i,j) over j, for an undirected model."""
        if self.is_iterated:
            return np.arange(self.size + 1) * self.degrees / self._state.links_per_node
        if self.model.family == "decay":
            return self._wide.sum(axis=1)
        if self.model.family == "equations":
            raise InputError(
                "Sums over the link-space are not drawn for a model that is given by its equations."
            )
        # With no correlations, l(i,j) is half the product of two row sums.
        return np.sqrt(2 * self.link_space.diagonal())

    def cumulative(self) -> np.ndarray:
        """The sum of l(x,y) over x >= i and y >= j: the total, less the rows above and the columns before."""
        before = np.append(0, np.cumsum(self.row_sums)[:-1])
        corner = np.pad(self.link_space.cumsum(axis=0).cumsum(axis=1), (1, 0))[:-1, :-1]
        return 2 - before[:, None] - before + corner

    def neighbour_means(self, power: int) -> np.ndarray | None:
        """knn for the power 1, and beta for -1; None if it diverges. nan where no node has the degree."""
        if self.is_iterated:
            return (
                self._state.means_by_degree(power, self.size) if self._state.has_moment(power + 1) else None
            )
        occupied = self.row_sums > 0
        if self.model.family == "decay":
            sums = self._wide[:, 1:] @ np.arange(1.0, self._wide.shape[1]) ** power
            return sums / np.where(occupied, self.row_sums, np.nan)
        mean = self._uncorrelated_mean(power, int(occupied.argmax()))
        return None if mean is None else np.where(occupied, mean, np.nan)

    def _uncorrelated_mean(self, power: int, first: int) -> float | None:
        """With no correlations it is the same at every degree, such as `first`: the mean over link ends."""
        shares = self.up_to(max(self.size, _LIGHT_TAIL)).degrees
        if shares[-2:].max() < 1e-30 and abs(shares.sum() - 1) < 1e-12:
            degrees = np.arange(1.0, len(shares))
            return float(shares[1:] @ degrees ** (power + 1) / (shares[1:] @ degrees))
        name = "knn" if power == 1 else "beta"
        if (result := self.derived(name)) and result.status == "diverges":
            return None
        return float(self.up_to(first)._closed(name)[first])

    @cached_property
    def _wide(self) -> np.ndarray:
        """Rows of a decaying network, to where they have faded: they fall geometrically past the diagonal."""
        return self.up_to(self.size + 12 * int(self.size**0.5) + 80).link_space[: self.size + 1]

    @cached_property
    def _state(self) -> State:
        if not self._states:
            self._states.append(steady_state(self.model))
        return self._states[0]

    @property
    def _reach(self) -> int:
        return max(self.size, self._state.lowest)

    def _cropped(self, array: np.ndarray) -> np.ndarray:
        return array[(slice(self.size + 1),) * array.ndim]

    def _closed(self, name: str) -> np.ndarray:
        result = self.derived(name)
        if result is None or result.status == "diverges":
            raise InputError(f"No closed form of {name} was found for this model; `symlink derive` says why.")
        return _tabulated(closed_form(result), self.size)


def _tabulated(recurrence: Recurrence, size: int, *given: Recurrence) -> np.ndarray:
    try:
        return float_table(recurrence, size, given=given)
    except (Unable, Undefined) as error:
        raise InputError(f"This model cannot be tabulated: {error}.") from None
