"""A derivation in a named format. Each format is imported when it is asked for, to keep start-up short."""

import os
from typing import TextIO

from symlink.records.results import DerivationRecord
from symlink.report.files import replacing
from symlink.report.outline import outline


def render(derivation: DerivationRecord, format: str, *, standalone: bool = False) -> str:
    if format == "json":
        from symlink.report.saved.document import json_of

        return json_of(derivation)
    if format == "latex":
        from symlink.report.latex.document import latex_of

        return latex_of(outline(derivation), standalone=standalone)
    if format == "markdown":
        from symlink.report.markdown import markdown_of

        return markdown_of(outline(derivation))
    from symlink.report.text.terminal import text_of

    return text_of(outline(derivation))


def write(
    derivation: DerivationRecord, path: str | os.PathLike[str], format: str, *, standalone: bool
) -> None:
    with replacing(path) as stream:
        stream.write(render(derivation, format, standalone=standalone).encode())


def show(derivation: DerivationRecord, stream: TextIO) -> None:
    """Write the text format, which suits itself to a terminal."""
    from symlink.report.text.terminal import print_to

    print_to(stream, outline(derivation))
