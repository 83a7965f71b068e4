"""The grammar of expressions and relations. A product stays a flat list, which `building` groups."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from lark import Lark, Token, Tree, UnexpectedToken
from lark.lexer import Lexer

from symlink.errors import InputError
from symlink.syntax.source import Source, quoted

_GRAMMAR = """
?start: either
?either: both (OR both)*
?both: relation (AND relation)*
?relation: sum (RELATION sum)*
?sum: term (SIGN term)*
?term: SIGN* factor (factor | (TIMES | OVER | MOD) SIGN* factor)*
?factor: postfix | power | big | prefix | DERIVATIVE | NOT postfix -> negation
power: postfix POWER SIGN* (postfix | power)
?postfix: atom | postfix BANG -> factorial
?atom: simple | call | named | PAIR simple simple -> pair
?simple: NUMBER | NAME | SYMBOL | group
group: OPEN [either (COMMA either)* COMMA?] CLOSE | OPEN sum INFIX sum CLOSE -> infix
call: (FUNCTION | SEQUENCE) group
named: (NAME | SEQUENCE) UNDER simple
big: BIG UNDER simple [POWER simple] | BIG POWER simple UNDER simple
prefix: PREFIX (UNDER simple)? (POWER simple)?

%declare NUMBER NAME SYMBOL FUNCTION SEQUENCE PREFIX BIG PAIR INFIX DERIVATIVE
%declare SIGN TIMES OVER MOD POWER UNDER BANG OPEN CLOSE COMMA RELATION AND OR NOT
"""

Node = Tree | Token


class _Ready(Lexer):
    """Hands over tokens that are already made."""

    def __init__(self, configuration: Any) -> None:
        pass

    def lex(self, tokens: Sequence[Token]) -> Iterator[Token]:  # type: ignore[override]
        return iter(tokens)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer=_Ready, maybe_placeholders=False)


def parse(tokens: Sequence[Token], source: Source) -> Node:
    if not tokens:
        raise InputError(f"An expression is missing in {quoted(source.text)}.")
    try:
        return _parser().parse(tokens)  # type: ignore[arg-type]
    except UnexpectedToken as error:
        token = error.token
        if token.type == "$END":
            raise source.error("The expression ends too early.", tokens[-1].end_pos) from None
        hint = " Write the pattern as a Sum or a Product." if token.type == "DOTS" else ""
        written = quoted(source.text[token.start_pos : token.end_pos])
        raise source.error(f"{written} is not expected here.{hint}", token.start_pos) from None


def kind(node: Node) -> str:
    """A token's type, in capitals, or a rule's name."""
    return node.type if isinstance(node, Token) else str(node.data)


def edge(node: Node, side: int) -> Token:
    """The first (side 0) or the last (side -1) token of a node."""
    while isinstance(node, Tree):
        node = node.children[side]
    return node
