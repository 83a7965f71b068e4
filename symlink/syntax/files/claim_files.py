"""Claims as they are written down, and the TOML file that lists them. docs/claims.md gives the format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from os import PathLike
from typing import Any

from symlink.errors import InputError, suggestion
from symlink.syntax.files.text_files import read_toml
from symlink.syntax.source import quoted

SCHEMA = 1
EXPECTATIONS = {  # the verdicts that meet each
    "holds": ("proved", "checked", "approximation", "diverges"),
    "proved": ("proved", "diverges"),
    "refuted": ("refuted",),
}


@dataclass(frozen=True)
class Claim:
    """A formula, and what it is about: a recurrence, a model, a graph, or nothing but itself.

    A `source` stands in for the formula. `part` chooses one of its equations, and `where` adds a range.
    """

    claim: object = None
    recurrence: Any = None
    model: str | PathLike[str] | Sequence[Mapping[str, object]] | None = None
    kernel: object = None
    distribution: object = None
    graph: Any = None
    parameters: Mapping[str, object] | None = None
    symbolic: Any = ()
    directed: bool = False
    assume: Any = ()
    define: Any = ()
    tolerance: Any = None
    expect: str = "holds"
    source: str | None = None
    part: int | None = None
    where: str | None = None

    def __post_init__(self) -> None:
        if self.claim is None and self.source is None:
            raise InputError("It has no claim, and no source to read one from.")
        if self.claim is not None and self.source is not None:
            raise InputError("A source is read in place of a claim, so give only one of them.")
        if self.where is not None and self.source is None:
            raise InputError("where goes with a source. A claim ends in its own range, as in 'for n > 1'.")
        if self.part is not None and (self.source is None or type(self.part) is not int or self.part < 1):
            raise InputError("part goes with a source, and counts its equations from 1.")
        if self.expect not in list(EXPECTATIONS):
            hint = suggestion(str(self.expect), EXPECTATIONS)
            raise InputError(f"expect is one of {', '.join(EXPECTATIONS)}, not {quoted(self.expect)}.{hint}")
        subjects = [
            key for key in ("recurrence", "model", "kernel", "graph") if getattr(self, key) is not None
        ]
        if len(subjects) > 1:
            raise InputError(
                f"A claim is about one thing, so it cannot have both {' and '.join(subjects[:2])}."
            )
        if not self.is_about_model and (self.distribution is not None or self.symbolic or self.directed):
            raise InputError("distribution, symbolic and directed go with a model or a kernel.")

    @property
    def is_about_model(self) -> bool:
        return self.model is not None or self.kernel is not None


CLAIM_KEYS = tuple(field.name for field in fields(Claim))
_TEXT, _LINES = "text in quotes", "text in quotes, or a list of such texts"
_FORMS = {
    **dict.fromkeys(("label", "note", "claim", "source", "where", "kernel", "distribution", "expect"), _TEXT),
    **dict.fromkeys(("recurrence", "symbolic", "assume", "define"), _LINES),
    "model": "text in quotes, or a list of events",
    "graph": 'a list of links, as in [["A", "B"], ["B", "C"]]',
    "parameters": "a table, as in { m = 2 }",
    "directed": "true or false",
    "tolerance": "a number",
    "part": "a whole number",
}


def check_keys(keys: Sequence[str], known: Sequence[str]) -> None:
    for key in keys:
        if key not in known:
            hint = suggestion(key, known) or f" The keys are {', '.join(known)}."
            raise InputError(f"There is no key {quoted(key)}.{hint}")


def read_claims(path: str | PathLike[str]) -> tuple[str, dict[str, Claim]]:
    """The title, and each claim by its label."""
    document = read_toml(path)
    schema = document.get("schema", SCHEMA)
    if type(schema) is not int or schema != SCHEMA:
        raise InputError(f"This release reads claims files of schema {SCHEMA}, not {quoted(schema)}.")
    if "label" in document or isinstance(document.get("claim"), str):
        raise InputError("Each claim needs a line [[claims]] above its keys.")
    check_keys(list(document), ("schema", "title", "claims"))
    title, entries = document.get("title", "Claims"), document.get("claims")
    if not isinstance(title, str):
        raise InputError(f"The title must be {_TEXT}.")
    if not (entries and isinstance(entries, list) and all(isinstance(entry, dict) for entry in entries)):
        raise InputError(f"'{path}' lists no claims. Start each with a line [[claims]].")
    claims: dict[str, Claim] = {}
    for number, entry in enumerate(entries, start=1):
        label = entry.get("label")
        try:
            claim = _claim(entry)
            if label in claims:
                raise InputError("An earlier claim has the same label.")
        except InputError as error:
            raise InputError(f"Claim {quoted(label) if label else number}: {error}") from None
        claims[entry["label"]] = claim
    return title, claims


def _claim(entry: dict[str, Any]) -> Claim:
    check_keys(list(entry), list(_FORMS))
    for key, value in entry.items():
        if not _has_form(key, value):
            raise InputError(f"{key} must be {_FORMS[key]}.")
    for key in ("label", "source" if "source" in entry else "claim"):
        if not entry.get(key, "").strip():
            raise InputError(f"It has no {key}.")
    return Claim(**{key: value for key, value in entry.items() if key in CLAIM_KEYS})


def _has_form(key: str, value: Any) -> bool:
    if _FORMS[key] in (_TEXT, _LINES):
        lines = value if _FORMS[key] == _LINES and isinstance(value, list) else [value]
        return all(isinstance(line, str) for line in lines)
    if key == "graph":
        return isinstance(value, list) and all(
            isinstance(link, list) and len(link) == 2 and all(type(end) in (str, int) for end in link)
            for link in value
        )
    types = {
        "model": (str, list),
        "parameters": (dict,),
        "directed": (bool,),
        "tolerance": (int, float, str),
        "part": (int,),
    }
    return type(value) in types[key]
