"""Closed forms of master equations, recurrences and sums: derived, proved, cross-checked and typeset."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Loaded on first use, so that `symlink --help` does not wait for SymPy.
_HOMES = {
    "Derivation": "report.derivation",
    "G": "api.operators",
    "InputError": "errors",
    "InternalError": "errors",
    "Result": "algebra.results",
    "ansatz": "api.ansatz",
    "S": "api.operators",
    "W": "api.operators",
    "Worksheet": "api.worksheet",
    "check": "api.solving",
    "check_claims": "api.claims",
    "derive": "api.deriving",
    "solve": "api.solving",
    "summation": "api.solving",
    "verify": "api.verifying",
    "network": "api.graphs",
    "plot": "api.plots",
    "simulate": "api.simulating",
    "table": "api.tables",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'symlink' has no attribute {name!r}")
    return getattr(import_module(f"symlink.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
