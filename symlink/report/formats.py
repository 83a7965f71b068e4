"""The names of the output formats, and the file extensions that imply them."""

import os
from dataclasses import dataclass
from pathlib import Path

from symlink.report.latex.labels import DEFAULT_PREFIX, checked_label

FORMATS = ("text", "latex", "markdown", "json")
EXTENSIONS = {".txt": "text", ".tex": "latex", ".md": "markdown", ".markdown": "markdown", ".json": "json"}


@dataclass(frozen=True)
class Layout:
    """How a derivation is written. `standalone` and `label_prefix` bear on LaTeX alone."""

    format: str
    brief: bool = False
    standalone: bool = False
    label_prefix: str = DEFAULT_PREFIX

    def __post_init__(self) -> None:
        checked_label(self.label_prefix)


def format_of(path: str | os.PathLike[str]) -> str | None:
    """The format that a file's extension implies, if any."""
    return EXTENSIONS.get(Path(path).suffix.lower())
