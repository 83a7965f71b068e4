"""A derivation in a named format. Each format is imported when it is asked for, to keep start-up short."""

import os
from dataclasses import replace
from typing import TextIO

from symlink.records.results import DerivationRecord
from symlink.report.files import replacing
from symlink.report.formats import Layout
from symlink.report.notation.letters import lettered
from symlink.report.outline import outline
from symlink.workers.precision import own_precision


@own_precision()
def render(derivation: DerivationRecord, layout: Layout) -> str:
    if layout.format == "json":
        from symlink.report.saved.document import json_of

        return json_of(replace(derivation, steps=() if layout.brief else lettered(derivation).steps))
    blocks = outline(derivation, brief=layout.brief, main_last=layout.format == "text")
    if layout.format == "latex":
        from symlink.report.latex.document import latex_of

        return latex_of(blocks, standalone=layout.standalone, prefix=layout.label_prefix)
    if layout.format == "markdown":
        from symlink.report.markdown import markdown_of

        return markdown_of(blocks)
    from symlink.report.text.terminal import text_of

    return text_of(blocks)


def write(derivation: DerivationRecord, path: str | os.PathLike[str], layout: Layout) -> None:
    with replacing(path) as stream:
        stream.write(render(derivation, layout).encode())


def show(derivation: DerivationRecord, stream: TextIO, *, brief: bool = False) -> None:
    """Write the text format, which suits itself to a terminal."""
    from symlink.report.text.terminal import print_to

    print_to(stream, outline(derivation, brief=brief, main_last=True))
