"""What Jupyter shows. An output stands inside a notebook, so its headings are lower than a report's."""

from collections.abc import Sequence
from dataclasses import replace

from symlink.records.results import DerivationRecord, ResultRecord
from symlink.report.outline import Block, Heading, counted, result_blocks, sections, with_notation
from symlink.workers.precision import own_precision

_LOWER = 2  # levels, which leaves the first two to the notebook's own title and sections
_LOWEST = 4  # a lower heading looks like plain text


@own_precision()
def derivation_markdown(derivation: DerivationRecord) -> str:
    """The results, with the steps folded away beneath them."""
    title, steps, results = sections(derivation)
    if not (steps and results):
        return _markdown(with_notation([*title, *steps, *results]))
    blocks = with_notation([*title, *results[1:], *steps])
    fold = next(place for place, block in enumerate(blocks) if block is steps[0])
    return (
        f"{_markdown(blocks[:fold], blocks)}\n<details>\n"
        f"<summary>The derivation, in {counted(len(derivation.steps), 'step')}</summary>\n\n"
        f"{_markdown(blocks[fold:], blocks)}\n</details>\n"
    )


@own_precision()
def result_markdown(result: ResultRecord) -> str:
    return f"**{result.status.capitalize()}**\n\n{_markdown(with_notation(list(result_blocks(result))))}"


def _markdown(blocks: Sequence[Block], context: Sequence[Block] = ()) -> str:
    from symlink.report.markdown import markdown_of  # the LaTeX printer is slow to import

    return markdown_of([_lowered(block) for block in blocks], context)


def _lowered(block: Block) -> Block:
    return replace(block, level=min(block.level + _LOWER, _LOWEST)) if isinstance(block, Heading) else block
