"""A derivation: numbered steps and named results."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from symlink.algebra.results import Result, Step


@dataclass(frozen=True)
class Derivation:
    """What every command returns. `derivation["link_space"]` is one of its results.

    `request` records what was asked, and `details` holds further top-level JSON entries such as `nodes`.
    """

    title: str
    steps: tuple[Step, ...]
    results: Mapping[str, Result]
    request: Mapping[str, Any] = field(default_factory=dict)
    details: Mapping[str, Any] = field(default_factory=dict)

    def __getitem__(self, name: str) -> Result:
        return self.results[name]
