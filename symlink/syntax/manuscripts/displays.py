"""The displays of a manuscript and of the files that it takes in, each with the macros then in force."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from symlink.syntax.files.text_files import read_text
from symlink.syntax.manuscripts.macros import DEFINING, UNSEEN, Macro, read_definition
from symlink.syntax.manuscripts.tokens import Stream, Token, tokens_of

ENVIRONMENTS = ("equation", "align", "eqnarray", "gather", "multline", "flalign", "alignat", "subequations")
_TAKING_IN = {r"\input": ".tex", r"\include": ".tex", r"\subfile": ".tex", r"\usepackage": ".sty"}
_NO_CONDITIONALS = (r"\iff", r"\ifthenelse", r"\ifdef", r"\iftoggle", r"\ifbool")  # none needs a \fi
_MOST_EXPANSIONS = 100_000


@dataclass(frozen=True)
class Display:
    environment: str
    tokens: list[Token]
    macros: Mapping[str, Macro]


def displays_in(path: Path) -> Iterator[Display]:
    """A label of `subequations` stands for all the rows within it, so that is a display too."""
    stream, read = Stream(_tokens(path)), {path.resolve()}
    scopes, conditionals, expansions = [UNSEEN], 0, 0
    opened: list[Display] = []
    for token in stream:
        text, macros = token.text, scopes[-1]
        if text in DEFINING:
            name, macro = read_definition(text, stream, macros)
            is_unsure = conditionals and _meaning(macros.get(name, macro)) != _meaning(macro)
            for depth in range(0 if text in (r"\gdef", r"\xdef") else len(scopes) - 1, len(scopes)):
                scopes[depth] = {**scopes[depth], name: Macro(None) if is_unsure else macro}
        elif text in _TAKING_IN:
            for other in _files(stream, path.parent, _TAKING_IN[text])[::-1]:
                if other.resolve() not in read:
                    read.add(other.resolve())
                    stream.push(_tokens(other))
        elif text == r"\newif":
            stream.argument()
        elif text == r"\iffalse":
            conditionals += _skip_to_else(stream)
        elif text in macros and _frames(macros[text]) and (expansions := expansions + 1) < _MOST_EXPANSIONS:
            macros[text].expand(token, stream)
        elif text in (r"\begin", r"\end"):
            name = stream.name()
            if (text, name) == (r"\end", "document") and token.place.startswith(f"{path}:"):
                return
            if text == r"\end" and opened and opened[-1].environment == name:
                yield opened.pop()
            for display in opened:
                display.tokens.append(token._replace(text=f"{text}{{{name}}}"))
            if text == r"\begin" and name.rstrip("*") in ENVIRONMENTS:
                if name.startswith("alignat"):
                    stream.argument()
                opened.append(Display(name, [], macros))
            scopes = [*scopes, macros] if text == r"\begin" else scopes[:-1] or scopes
        else:
            conditionals = max(0, conditionals + _is_conditional(text) - (text == r"\fi"))
            if text in ("{", r"\begingroup", "}", r"\endgroup"):
                scopes = [*scopes, macros] if text in ("{", r"\begingroup") else scopes[:-1] or scopes
            for display in opened:
                display.tokens.append(token)


def _tokens(path: Path) -> tuple[Token, ...]:
    """Prose may be in any old encoding, since a formula that is not ASCII or UTF-8 is refused later."""
    return tokens_of(read_text(path, strict=False), str(path))


def _files(stream: Stream, folder: Path, suffix: str) -> list[Path]:
    """Those of the named files that lie with the manuscript; the rest belong to TeX."""
    stream.option()
    names = stream.until("}") if stream.takes("{") else stream.argument() + stream.until(" ")
    listed = "".join(token.text for token in names).split(",")
    paths = (folder / (name.strip().removesuffix(suffix) + suffix) for name in listed if len(name) < 200)
    return [path for path in paths if path.is_file()]


def _meaning(macro: Macro) -> list[str] | None:
    return None if macro.body is None else [token.text for token in macro.body]


def _frames(macro: Macro) -> bool:
    r"""Whether a macro opens or closes an environment, as `\be` and `\ee` often do."""
    return any(token.text in (r"\begin", r"\end") for token in macro.body or ())


def _is_conditional(text: str) -> bool:
    return text.startswith(r"\if") and text not in _NO_CONDITIONALS


def _skip_to_else(stream: Stream) -> bool:
    r"""Passes over what `\iffalse` hides, and says whether an `\else` ended it."""
    depth = 0
    for token in stream:
        if not depth and token.text in (r"\else", r"\fi"):
            return token.text == r"\else"
        depth += _is_conditional(token.text) - (token.text == r"\fi")
    return False
