"""LaTeX source as TeX cuts it up: commands and single characters, without comments or verbatim text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

BLANKS = {" ", "&", "~", r"\,", r"\;", r"\:", r"\!", "\\ ", r"\quad", r"\qquad"}
_VERBATIM = "verbatim|Verbatim|lstlisting|minted|comment|filecontents"
_TOKEN = re.compile(
    r"(?P<hidden>%.*\n?[ \t]*|\\verb\*?(?P<mark>[^A-Za-z\s])(?:(?!(?P=mark)).)*+.?"
    rf"|\\begin\{{(?P<block>(?:{_VERBATIM})\*?)\}}(?s:.*?)(?:\\end\{{(?P=block)\}}|\Z))"
    r"|(?P<space>\s+)|\\(?:[A-Za-z@]+|[\s\S])|#[1-9]|."
)


class Token(NamedTuple):
    """`place` is the file and the line. A `final` command is LaTeX's own, whatever took its name since."""

    text: str
    place: str = ""
    final: bool = False


@lru_cache(maxsize=32)
def tokens_of(text: str, name: str = "") -> tuple[Token, ...]:
    tokens, line, place = [], 1, f"{name}:1"
    for match in _TOKEN.finditer(text):
        if not match["hidden"]:
            tokens.append(Token(" " if match["space"] else match[0].replace("\n", " "), place))
        if "\n" in match[0]:
            line += match[0].count("\n")
            place = f"{name}:{line}"
    return tuple(tokens)


def text_of(tokens: Iterable[Token]) -> str:
    """One line, in which a command never runs into the letter after it."""
    texts = [token.text for token in tokens]
    spaced = (
        text + " " * (text[0] == "\\" and text[-1].isalpha() and after[0].isalpha())
        for text, after in zip(texts, [*texts[1:], " "], strict=False)
    )
    return re.sub(" +", " ", "".join(spaced)).strip()


class Stream:
    """Tokens to be read, in front of which more can be put."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self._left = list(reversed(tokens))

    def __iter__(self) -> Iterator[Token]:
        while self._left:
            yield self._left.pop()

    def push(self, tokens: Sequence[Token]) -> None:
        self._left += reversed(tokens)

    def takes(self, text: str) -> bool:
        """Reads that token if it is the next but for spaces."""
        ahead = len(self._left) - 1
        while ahead >= 0 and self._left[ahead].text == " ":
            ahead -= 1
        if is_next := ahead >= 0 and self._left[ahead].text == text:
            del self._left[ahead:]
        return is_next

    def until(self, closer: str) -> list[Token]:
        """All up to that token outside braces, which is read too."""
        found, depth = [], 0
        for token in self:
            if token.text == closer and not depth:
                break
            depth += (token.text == "{") - (token.text == "}")
            found.append(token)
        return found

    def argument(self) -> list[Token]:
        if self.takes("{"):
            return self.until("}")
        return next(([token] for token in self if token.text != " "), [])

    def option(self) -> list[Token] | None:
        return self.until("]") if self.takes("[") else None

    def name(self) -> str:
        return "".join(token.text for token in self.argument()).strip()
