"""What Jupyter shows. An output stands inside a notebook, so its headings are lower than a report's."""

from collections.abc import Iterable
from dataclasses import replace

from symlink.records.results import DerivationRecord, ResultRecord
from symlink.report.outline import Block, Heading, outline, result_blocks

_LOWER = 2  # levels, which leaves the first two to the notebook's own title and sections


def derivation_markdown(derivation: DerivationRecord) -> str:
    return _markdown(outline(derivation))


def result_markdown(result: ResultRecord) -> str:
    return f"**{result.status.capitalize()}**\n\n{_markdown(result_blocks(result))}"


def _markdown(blocks: Iterable[Block]) -> str:
    from symlink.report.markdown import markdown_of  # the LaTeX printer is slow to import

    return markdown_of([_lowered(block) for block in blocks])


def _lowered(block: Block) -> Block:
    return replace(block, level=block.level + _LOWER) if isinstance(block, Heading) else block
