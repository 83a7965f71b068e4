"""What Jupyter shows. An output stands inside a notebook, so its headings are lower than a report's."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from symlink.algebra.results import Result
from symlink.report.markdown import markdown_of
from symlink.report.outline import Block, Heading, outline, result_blocks

if TYPE_CHECKING:
    from symlink.report.derivation import Derivation

_LOWER = 2  # levels, which leaves the first two to the notebook's own title and sections


def derivation_markdown(derivation: Derivation) -> str:
    return markdown_of([_lowered(block) for block in outline(derivation)])


def result_markdown(result: Result) -> str:
    return f"**{result.status.capitalize()}**\n\n{markdown_of(list(result_blocks(result)))}"


def _lowered(block: Block) -> Block:
    return replace(block, level=block.level + _LOWER) if isinstance(block, Heading) else block
