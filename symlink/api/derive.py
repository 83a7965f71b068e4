"""Derivations of network models."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace

from symlink.api.options import budget_for, digits_of, guarded
from symlink.networks.models.catalogue import load_model
from symlink.networks.theory.families import derive_model
from symlink.report.derivation import Derivation


@guarded
def derive(
    model: str | os.PathLike[str] | None = None,
    *,
    kernel: object = None,
    distribution: object = None,
    parameters: Mapping[str, object] | None = None,
    symbolic: Iterable[str] = (),
    assume: Iterable[object] = (),
    directed: bool = False,
    digits: int = 50,
    timeout: float | None = 60,
) -> Derivation:
    """Derive the degree distribution, the link-space and the observables of a network model.

    `model` is a name such as "ba", or the path of a TOML file; or give `kernel`, an attachment weight in k.
    m is 1 unless `parameters` sets it or `symbolic` names it. Other parameters are symbolic unless set.

    >>> derive(kernel="k")["degree_distribution"].expression
    4/(k*(k + 1)*(k + 2))
    """
    budget = budget_for(timeout)
    loaded = load_model(
        model,
        kernel=kernel,
        distribution=distribution,
        parameters=parameters,
        symbolic=symbolic,
        assume=assume,
        directed=directed,
    )
    request = {
        "command": "derive",
        "model": loaded.name,
        "kernel": str(loaded.weight) if loaded.family == "growth" else None,
        "parameters": {str(symbol): str(value) for symbol, value in loaded.values.items()},
        "symbolic": [str(symbol) for symbol in loaded.free],
        "directed": loaded.directed,
    }
    return replace(derive_model(loaded, digits_of(digits), budget), request=request)
