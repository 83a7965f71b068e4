"""The simple macros of a manuscript: those that only put their arguments into a text."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from symlink.errors import InputError
from symlink.syntax.manuscripts.tokens import Stream, Token, text_of, tokens_of

_NEW = ("newcommand", "renewcommand", "providecommand", "DeclareRobustCommand")
_ELABORATE = ("edef", "xdef", "NewDocumentCommand", "RenewDocumentCommand", "DeclareDocumentCommand")
DEFINING = {
    f"\\{name}"
    for name in (*_NEW, *_ELABORATE, "def", "gdef", "let", "DeclareMathOperator", "DeclarePairedDelimiter")
}
_MOST_TOKENS = 100_000  # that the macros of one equation may make


@dataclass(frozen=True)
class Macro:
    """With no `body`, it is not simple. `default` makes the first of the arguments optional."""

    body: Sequence[Token] | None
    count: int = 0
    default: Sequence[Token] | None = None

    def expand(self, use: Token, stream: Stream) -> int:
        """Puts its text in place of its arguments, and says how long that is."""
        if self.body is None:
            raise InputError(f"{use.text} has no simple definition, so it is not expanded.")
        arguments: list[Sequence[Token]] = []
        if self.default is not None:
            given = stream.option()
            arguments.append(self.default if given is None else given)
        arguments += [stream.argument() for _ in range(self.count - len(arguments))]
        given_for = {f"#{number}": argument for number, argument in enumerate(arguments, start=1)}
        tokens = [t for each in self.body for t in given_for.get(each.text, [each._replace(place=use.place)])]
        stream.push(tokens)
        return len(tokens)


# Commands that change how a formula looks, and not what it says.
UNSEEN: dict[str, Macro] = {
    **dict.fromkeys((r"\boxed", r"\ensuremath", r"\smash", r"\lefteqn"), Macro(tokens_of("#1"), 1)),
    **dict.fromkeys((r"\shoveleft", r"\shoveright", r"\mathclap", r"\mathop"), Macro(tokens_of("#1"), 1)),
    **dict.fromkeys((r"\phantom", r"\hphantom", r"\vphantom", r"\color", r"\vspace"), Macro((), 1)),
    **dict.fromkeys((r"\intertext", r"\shortintertext"), Macro((), 1)),
    **dict.fromkeys((r"\xspace", r"\qedhere", r"\allowbreak", r"\protect", r"\relax"), Macro(())),
    **dict.fromkeys((r"\displaybreak", r"\MoveEqLeft"), Macro((), 1, ())),
    r"\textcolor": Macro(tokens_of("#2"), 2),
}


def read_definition(command: str, stream: Stream, known: Mapping[str, Macro]) -> tuple[str, Macro]:
    """The name and the meaning that follow one of the DEFINING commands."""
    stream.takes("*")
    name, kind = stream.name(), command[1:]
    if kind == "let":
        stream.takes("=")
        other = stream.name()
        return name, known.get(other, Macro([Token(other or " ", final=True)]))
    if kind == "DeclareMathOperator":
        return name, Macro([*tokens_of(r"\operatorname{"), *stream.argument(), Token("}")])
    if kind == "DeclarePairedDelimiter":  # the star or the size is an argument that is thrown away
        return name, Macro([*stream.argument(), Token("#2"), *stream.argument()], 2, ())
    if kind in _NEW:
        count, default, body = text_of(stream.option() or ()), stream.option(), stream.argument()
        if kind == "providecommand" and name in known:
            return name, known[name]
        return name, Macro(body, int(count or 0), default) if count in ("", *"0123456789") else Macro(None)
    pattern, body = [token.text for token in stream.until("{") if token.text != " "], stream.until("}")
    is_simple = kind not in _ELABORATE and pattern == [f"#{n + 1}" for n in range(len(pattern))]
    return name, Macro(body if is_simple else None, len(pattern))


def expanded(tokens: Sequence[Token], macros: Mapping[str, Macro]) -> list[Token]:
    stream, found, made = Stream(tokens), [], 0
    for token in stream:
        if token.final or token.text not in macros:
            found.append(token)
            continue
        if macros[token.text].count:
            stream.takes("*")
        if (made := made + 1 + macros[token.text].expand(token, stream)) > _MOST_TOKENS:
            raise InputError(f"The expansion of {token.text} does not end.")
    return found
