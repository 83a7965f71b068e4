"""The words that head the two columns of an edge list."""

import re

_SOURCE = "source|src|from"
_TARGET = "target|tgt|trg|dst|dest|destination|to"
_NODE = (
    f"{_SOURCE}|{_TARGET}|start|end|origin|sink|head|tail|sender|receiver|recipient|ego|alter|parent|child"
    "|citing|cited|follower|followee|first|second|left|right"
)
_KIND = "node|vertex|id|name|label|user|person|actor|author|gene|protein|character|col|column"

_is_source = re.compile(f"({_KIND})*({_SOURCE})({_KIND})*").fullmatch
_is_target = re.compile(f"({_KIND})*({_TARGET})({_KIND})*").fullmatch
_is_end = re.compile(
    f"({_KIND})*({_NODE})({_KIND})*|({_KIND})+([0-9]+|[abijuvxy]|one|two)({_KIND})*|v[0-9]+"
).fullmatch
_is_counter = re.compile("|(edge|link|row)?(id|index|no|nr|number)?|unnamed0").fullmatch


def _word(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell[:60].lower())


def names_an_end(cell: str) -> bool:
    return bool(_is_end(_word(cell)))


def counts_rows(cell: str) -> bool:
    return bool(_is_counter(_word(cell)))


def named_columns(cells: list[str]) -> tuple[int, int] | None:
    """The positions of the source and the target, if the cells name them.

    >>> named_columns(["", "weight", "To", "From"]), named_columns(["Ann", "Bob"])
    ((3, 2), None)
    """
    ends = [position for position, cell in enumerate(cells) if names_an_end(cell)]
    if len(ends) < 2:
        return None
    if ends[:2] == [0, 1] and not _is_source(_word(cells[0])) and not _is_target(_word(cells[0])):
        return 0, 1
    sources = [position for position in ends if _is_source(_word(cells[position]))]
    targets = [position for position in ends if _is_target(_word(cells[position]))]
    return (sources[0], targets[0]) if sources and targets else (ends[0], ends[1])
