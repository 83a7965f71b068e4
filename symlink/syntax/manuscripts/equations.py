"""The equations that a reference such as `paper.tex#eq:degrees` points to, as text for the usual reader."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from symlink.errors import InputError
from symlink.syntax.manuscripts.displays import ENVIRONMENTS, Display, displays_in
from symlink.syntax.manuscripts.macros import expanded
from symlink.syntax.manuscripts.rows import EQUALS, rows_for
from symlink.syntax.manuscripts.tokens import BLANKS, Stream, Token, text_of
from symlink.syntax.source import Source, quoted
from symlink.syntax.tokens.brackets import outside_brackets, scan
from symlink.syntax.tokens.conditionals import without_conditionals
from symlink.syntax.tokens.lines import Line, Run, lines_of

_REFERENCE = re.compile(r"([^#\n]+\.(?:tex|ltx))\s*#(.+)", re.IGNORECASE)
_ROUGHLY = re.compile(r"\\(?:approx|simeq|sim)(?![a-z])|[≈≃]")
_EQUALS = re.compile(r"[=≈]|\\equiv|\\coloneqq")
_SPACING = " &"
_PAIRS = {rf"\{size}{name}" for size in ("", "d", "t", "c") for name in ("frac", "binom")}
_WITH_ARGUMENT = re.compile(
    r"[_^\]]|\\(sqrt|text\w*|math\w+|mbox|operatorname|underline|hspace|begin\{array\})"
)
_LOOSE = {
    "",
    "+",
    ",",
    "(",
    "[",
    "{",
    ")",
    "]",
    "}",
    "\\\\",
    r"\left",
    r"\right",
    r"\over",
    r"\choose",
    *EQUALS,
}


@dataclass(frozen=True)
class Printed:
    """One equation, and the file and line where it starts. `signs` has those of each `=` in it."""

    text: str
    place: str
    signs: tuple[str, ...] = ()


def is_reference(text: object) -> bool:
    return isinstance(text, str) and bool(_REFERENCE.fullmatch(text.strip()))


def printed_rows(reference: str, folder: Path) -> list[Printed]:
    """Each row as it stands, with macros expanded. The file is found from `folder`."""
    if not (parts := _REFERENCE.fullmatch(reference.strip())):
        raise InputError(
            f"A source is a file and a label, as in 'paper.tex#eq:degrees', not {quoted(reference)}."
        )
    label = parts[2].strip()
    display, place = _labelled(folder / parts[1].strip(), label)
    try:
        rows = rows_for(label, display.environment, expanded(display.tokens, display.macros))
        if not rows:
            raise InputError("There is no formula here.")
        for row in rows:
            _check_braces(row)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    return [
        Printed(
            f"${without_conditionals(text_of(row))}$",
            row[0].place,
            tuple(t.place for t in row if t.text in EQUALS),
        )
        for row in rows
    ]


def printed_equations(reference: str, folder: Path, where: str | None = None) -> list[Printed]:
    """Each equation on its own, without punctuation. The chain `a = b = c` gives `a = b` and `a = c`.

    `where` is a range that only the prose states.
    """
    found, more = [], f", {where.replace('$', '')}" if where else ""
    for row in printed_rows(reference, folder):
        try:
            source = Source(_ROUGHLY.sub("≈", row.text))
            for text, before in (link for line in lines_of(source) for link in _links(line, source.text)):
                found.append(Printed(f"${text}{more}$", next(iter(row.signs[before:]), row.place)))
        except InputError as error:
            raise InputError(f"{row.place}: {error}") from None
    return found


def _links(line: Line, text: str) -> Iterator[tuple[str, int]]:
    """Each equation of a chain, and how many signs of equality stand before its own."""
    if len(line.members) < 2:
        raise InputError(f"{quoted(line.text)} is not an equation.")
    whole, where = _span(line.tokens), "".join(f", {text[_span(run)]}" for run in line.range)
    signs = [
        _span([token])
        for _, token in outside_brackets(scan(line.source))
        if token.type == "RELATION" and whole.start <= (token.start_pos or 0) < whole.stop
    ]
    left = text[whole.start : signs[0].start].strip(_SPACING)
    for sign, end in zip(signs, [*(sign.start for sign in signs[1:]), whole.stop], strict=True):
        is_rough = any(text[each] == "≈" for each in signs if each.start <= sign.start)
        right = re.sub(r"[\s,&]*\\\\[\s&]*$", "", text[sign.stop : end])
        yield (
            f"{left} {'≈' if is_rough else '='} {right.strip(_SPACING)}{where}",
            len(_EQUALS.findall(text, 0, sign.start)),
        )


def _span(run: Run) -> slice:
    return slice(min(token.start_pos or 0 for token in run), max(token.end_pos or 0 for token in run))


def _labelled(path: Path, label: str) -> tuple[Display, str]:
    """The display with that label, and the place of the label. An inner display comes before its outer."""
    places: dict[str, dict[int, tuple[Display, str]]] = {}
    seen: set[tuple[str, str]] = set()
    for display in displays_in(path):
        found = set(_labels(display))
        for name, place in found - seen if display.environment == "subequations" else found:
            places.setdefault(name, {})[id(display)] = display, place
        seen |= found
    if label not in places:
        close = get_close_matches(label, list(places), n=1, cutoff=0)
        hint = (
            f"The nearest is {quoted(close[0])}."
            if close
            else f"It has no label in {', '.join(ENVIRONMENTS[:5])}."
        )
        raise InputError(f"No equation of '{path}' has the label {quoted(label)}. {hint}")
    first, *others = places[label].values()
    if others:
        raise InputError(f"The label {quoted(label)} is at both {first[1]} and {others[0][1]}.")
    return first


def _labels(display: Display) -> Iterator[tuple[str, str]]:
    try:
        stream = Stream(expanded(display.tokens, display.macros))
    except InputError:  # it is told if this display is asked for
        stream = Stream(display.tokens)
    for token in stream:
        if token.text == r"\label":
            yield stream.name(), token.place


def _check_braces(row: Sequence[Token]) -> None:
    """`2{a+b}` prints as 2a + b, and would be read as 2(a + b)."""
    marks = ["", *(token.text for token in row if token.text not in BLANKS), ""]
    opened: list[int] = []
    has_sign: set[int] = set()
    second_arguments: set[int] = set()
    for place, mark in enumerate(marks):
        if mark in ("{", "(", "["):
            opened.append(place)
        elif mark in ("+", "-") and opened:
            has_sign.add(opened[-1])
        elif mark in (r"\over", r"\choose") and opened:
            second_arguments.add(opened[-1])
        elif mark in ("}", ")", "]") and opened:
            start = opened.pop()
            before = marks[start - 1]
            if before in _PAIRS:
                second_arguments.add(place + 1)
            is_argument = (
                start in second_arguments
                or _PAIRS & {*marks[max(start - 2, 0) : start]}
                or _WITH_ARGUMENT.fullmatch(before)
            )
            is_alone = before in _LOOSE and marks[place + 1] in _LOOSE | {"-", "."}
            if marks[start] == "{" and start in has_sign and not (is_argument or is_alone):
                group = quoted("".join(marks[start : place + 1]))
                raise InputError(
                    f"The braces of {group} do not print. Add brackets, or take the braces away."
                )
