"""The names of the output formats, and the file extensions that imply them."""

import os
from pathlib import Path

FORMATS = ("text", "latex", "markdown", "json")
EXTENSIONS = {".txt": "text", ".tex": "latex", ".md": "markdown", ".markdown": "markdown", ".json": "json"}


def format_of(path: str | os.PathLike[str]) -> str | None:
    """The format that a file's extension implies, if any."""
    return EXTENSIONS.get(Path(path).suffix.lower())
