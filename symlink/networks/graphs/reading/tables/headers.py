"""The words that head the columns of an edge list."""

import re
from itertools import combinations

_SOURCES = ("source", "src", "from")
_TARGETS = ("target", "tgt", "trg", "dst", "destination", "dest", "to")
_COUPLES = [
    *((source, target) for source in (*_SOURCES, "origin") for target in (*_TARGETS, "sink")),
    *(("start", "end"), ("head", "tail"), ("sender", "receiver"), ("sender", "recipient"), ("ego", "alter")),
    *(
        ("parent", "child"),
        ("citing", "cited"),
        ("follower", "followee"),
        ("first", "second"),
        ("left", "right"),
    ),
]
_SUFFIXES = [("1", "2"), ("0", "1"), ("a", "b"), ("i", "j"), ("u", "v"), ("one", "two")]
_ROLE = "|".join(dict.fromkeys(word for couple in _COUPLES for word in couple))
_KIND = "node|vertex|id|name|label|user|person|actor|author|gene|protein|character|col|column"
_MEASURE = (
    "weights?|value|score|count|strength|distance|length|cost|capacity|amount|rating|sign|probability|pvalue"
    "|t|ts|time|times|timestamp|datetime|date|year|month|week|day|hour|duration|period|step|layer|season"
    "|type|kind|category|relation|relationship|interaction|predicate|lat|lon|lng|latitude|longitude|age|sex|gender"
)

_role_in = re.compile(f"(?:{_KIND})*({_ROLE})(?:{_KIND})*").fullmatch
_suffix_in = re.compile(f"(?:{_KIND})+([0-9]+|[abijuvxy]|one|two)(?:{_KIND})*|v([0-9]+)").fullmatch
_is_counter = re.compile("(edge|link|row)?(id|index|no|nr|number)?|unnamed[0-9]+").fullmatch
_is_measure = re.compile(_MEASURE).fullmatch


def _word(cell: str) -> str:
    return re.sub(r"[\W_]", "", cell[:60].lower())


def _words(cell: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+|[^\W_]+", cell[:60])]


def role(cell: str) -> str | None:
    """The part of a heading that says which end it names: 'from' in FromNodeId, '2' in node2_id."""
    found = _role_in(_word(cell)) or _suffix_in(_word(cell))
    return found[found.lastindex or 0] if found else None


def counts_rows(cell: str) -> bool:
    return bool(_is_counter(_word(cell)))


def names_a_measure(cell: str) -> bool:
    """Whether the heading is that of a property of a link, such as its weight or its time."""
    return any(map(_is_measure, _words(cell)[-1:]))


def names_an_id(cell: str) -> bool:
    return "id" in _words(cell) or _word(cell).endswith("id")


def lists_nodes(cells: list[str]) -> bool:
    """Whether this is the header of a table of nodes, such as Gephi writes beside the table of links."""
    return [cell.lower() for cell in cells[:2]] in (["id", "label"], ["id", "name"]) and not named_pairs(
        cells
    )


def is_placeholder(cell: str) -> bool:
    """Whether a program made the heading up."""
    return bool(re.fullmatch("(v|x|var|col|column)?[0-9]+", _word(cell)))


def named_pairs(cells: list[str]) -> list[tuple[int, int]]:
    """The positions of the source and the target, if the cells name them. They may, by id and by name.

    >>> named_pairs(["node1_id", "node1_name", "node2_name", "node2_id"])
    [(0, 3), (1, 2)]
    """
    sides: dict[str, list[int]] = {}
    for position, cell in enumerate(cells):
        if name := role(cell):
            sides.setdefault(name, []).append(position)
    if len(sides) < 2:
        return []
    first, second = list(sides)[:2]
    leading = sides[first][0] == 0 and sides[second][0] <= len(sides[first])
    if not leading or first in _SOURCES + _TARGETS:
        couples = (couple for couple in _COUPLES + _SUFFIXES if sides.keys() >= set(couple))
        couple = next(couples, (first, second))
        first, second = couple if couple[0] in _SOURCES else sorted(couple, key=sides.__getitem__)
    alike = [
        (source, target)
        for source in sides[first]
        for target in sides[second]
        if _word(cells[source]).replace(first, "", 1) == _word(cells[target]).replace(second, "", 1)
    ]
    return alike or [(sides[first][0], sides[second][0])]


def named_columns(cells: list[str]) -> tuple[int, int] | None:
    """
    >>> named_columns(["", "weight", "To", "From"]), named_columns(["Ann", "Bob"])
    ((3, 2), None)
    """
    return next(iter(named_pairs(cells)), None)


def twin_columns(cells: list[str]) -> list[tuple[int, int]]:
    """Headings of any kind that differ as the two ends of a link do.

    >>> twin_columns(["start time", "end time", "start station", "end station", "InteractorA", "InteractorB"])
    [(2, 3), (4, 5)]
    """
    words = {at: _words(cell) for at, cell in enumerate(cells[:200]) if not names_a_measure(cell)}
    twins = []
    for (first, these), (second, those) in combinations(words.items(), 2):
        differences = [pair for pair in zip(these, those, strict=False) if pair[0] != pair[1]]
        if len(these) == len(those) and len(differences) == 1 and differences[0] in _COUPLES + _SUFFIXES:
            twins += [] if any(map(_is_measure, these)) else [(first, second)]
    return twins
