"""Closed forms of master equations, recurrences and sums: derived, proved, cross-checked and typeset."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Loaded on first use, so that `symlink --help` does not wait for SymPy.
_HOMES = {
    "Derivation": "report.derivation",
    "G": "api.claims.operators",
    "InputError": "errors",
    "InternalError": "errors",
    "Result": "report.result",
    "ansatz": "api.ansatz",
    "S": "api.claims.operators",
    "W": "api.claims.operators",
    "Worksheet": "api.claims.worksheet",
    "check": "api.solve",
    "check_claims": "api.claims.files",
    "derive": "api.derive",
    "solve": "api.solve",
    "summation": "api.solve",
    "product": "api.solve",
    "verify": "api.verify",
    "network": "api.network",
    "plot": "api.plot",
    "simulate": "api.simulate",
    "table": "api.table",
}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name == "testing":
        return import_module("symlink.testing")
    if name not in _HOMES:
        raise AttributeError(f"module 'symlink' has no attribute {name!r}")
    return getattr(import_module(f"symlink.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
