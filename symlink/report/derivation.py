"""A derivation: numbered steps and named results."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from symlink.errors import InputError, suggestion
from symlink.records.results import DerivationRecord
from symlink.report.formats import EXTENSIONS, Layout, format_of
from symlink.report.latex.labels import DEFAULT_PREFIX
from symlink.report.notation.letters import with_conditionals
from symlink.report.notebook import derivation_markdown
from symlink.report.rendering import render, write
from symlink.report.result import Result

_MOST_NAMED = 8


@dataclass(frozen=True, repr=False)
class Derivation(DerivationRecord):
    """What every command returns. `derivation["link_space"]` is one of its results.

    `print` gives the text format, and Jupyter typesets it.
    """

    results: Mapping[str, Result]

    def __post_init__(self) -> None:
        if result := self.results.get("conditional"):
            shown = replace(result, symbol=with_conditionals(result.symbol))
            object.__setattr__(self, "results", {**self.results, "conditional": shown})

    def __getitem__(self, name: str) -> Result:
        if name not in self.results:
            known = _abridged(list(self.results))
            raise KeyError(f"No result is named {name!r}.{suggestion(str(name), self)} There are: {known}.")
        return self.results[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.results)

    def to_text(self, *, brief: bool = False) -> str:
        """Plain text, whose formulas can be pasted back as input. `brief` leaves out the steps."""
        return render(self, Layout("text", brief))

    def to_markdown(self, *, brief: bool = False) -> str:
        """Markdown, with LaTeX between dollar signs."""
        return render(self, Layout("markdown", brief))

    def to_latex(
        self, *, standalone: bool = False, brief: bool = False, label_prefix: str = DEFAULT_PREFIX
    ) -> str:
        """A LaTeX fragment, or with `standalone` a document for pdflatex.

        Each result is a numbered equation, with the label `label_prefix:name`.
        """
        return render(self, Layout("latex", brief, standalone, label_prefix))

    def to_json(self, *, brief: bool = False) -> str:
        """JSON text, from which `symlink.verify` can prove the results again."""
        return render(self, Layout("json", brief))

    def save(
        self,
        path: str | os.PathLike[str],
        *,
        standalone: bool = False,
        brief: bool = False,
        label_prefix: str = DEFAULT_PREFIX,
    ) -> None:
        """Write a .txt, .md, .tex or .json file, whole or not at all. The options are as in `to_latex`."""
        format = format_of(path)
        if format is None:
            raise InputError(f"The name {os.fspath(path)!r} must end in one of {', '.join(EXTENSIONS)}.")
        write(self, path, Layout(format, brief, standalone, label_prefix))

    def __str__(self) -> str:
        return self.to_text().rstrip("\n")

    def __repr__(self) -> str:
        verdicts = _abridged([f"{name} {result.status}" for name, result in self.results.items()])
        return f"<Derivation {self.title[:60]!r}: {verdicts}>"

    def _repr_markdown_(self) -> str:
        return derivation_markdown(self)


def _abridged(items: list[str]) -> str:
    more = f" and {len(items) - _MOST_NAMED} more" if len(items) > _MOST_NAMED else ""
    return ", ".join(items[:_MOST_NAMED]) + more
