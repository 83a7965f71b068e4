"""The closed forms of a list of events with linear kernels, as far as there are any."""

from collections.abc import Collection

from symlink.networks.models.model import Model
from symlink.networks.observables.known_network import Findings, Work


def add_formulas(findings: Findings, model: Model, work: Work, wanted: Collection[str]) -> None:
    pass
