"""The grammar of expressions and relations. A product stays a flat list, which `trees` groups."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from symlink.errors import InputError
from symlink.syntax.source import Source, Token, quoted

# Lists are written as left recursion: `x*` would give the parser many more states to work out at start-up.
# A rule lists all the levels below it, since each level that an operand passes costs a step of the parser.
_GRAMMAR = """
?either: factor | term | sum | relation | both | _either
_either: (clause | _either) OR clause
?clause: test | both
both: _both
_both: (test | _both) AND test
?test: side | relation
relation: _relation
_relation: (side | _relation) RELATION side
?side: factor | term | sum
sum: _sum
_sum: (factor | term | _sum) SIGN (factor | term)
term: _factors
_factors: SIGN _signed | (factor | _factors) factor | (factor | _factors) (TIMES | OVER | MOD) _signed
_signed: factor | SIGN _signed
?factor: NUMBER | NAME | SYMBOL | group | suffixed | power | leader | NOT postfix -> negation
leader: _leader
_leader: (BIG | PREFIX | DERIVATIVE) | _leader (UNDER | POWER) simple
power: postfix POWER _exponent
_exponent: postfix | power | SIGN _exponent
?postfix: simple | suffixed
suffixed: postfix BANG -> factorial
    | (FUNCTION | SEQUENCE) group -> call
    | NAME UNDER simple -> named
    | PAIR simple simple -> pair
?simple: NUMBER | NAME | SYMBOL | group
group: OPEN ((either | _items) COMMA?)? CLOSE
_items: (either | _items) (COMMA | INFIX) either

%declare NUMBER NAME SYMBOL FUNCTION SEQUENCE PREFIX BIG PAIR INFIX DERIVATIVE
%declare SIGN TIMES OVER MOD POWER UNDER BANG OPEN CLOSE COMMA RELATION AND OR NOT
"""
_ATOMS = ("NUMBER", "NAME", "SYMBOL")

Node = Any  # a Token or a Tree


@dataclass(slots=True, eq=False)
class Tree:
    """`type` is a rule's name, where that of a token is in capitals."""

    type: str
    children: list[Node]


@cache
def _parser() -> Any:
    from lark import Lark  # for start-up time: a model's kernel is often a bare name
    from lark.lexer import Lexer

    class Ready(Lexer):
        """Hands over tokens that are already made."""

        def __init__(self, configuration: Any) -> None:
            pass

        def lex(self, tokens: Sequence[Token]) -> Iterator[Token]:  # type: ignore[override]
            return iter(tokens)

    def tree(name: str, children: list[Node]) -> Tree:
        return Tree(str(name), children)

    return Lark(
        _GRAMMAR, parser="lalr", lexer=Ready, start="either", maybe_placeholders=False, tree_class=tree
    )


def parse(tokens: Sequence[Token], source: Source) -> Node:
    if not tokens:
        raise InputError(f"An expression is missing in {quoted(source.text)}.")
    if len(tokens) < 5 and (tree := _evident(list(tokens))) is not None:
        return tree
    from lark import UnexpectedToken

    try:
        return _parser().parse(tokens)
    except UnexpectedToken as error:
        token = error.token
        if token.type == "$END":
            raise source.error("The expression ends too early.", tokens[-1], after=True) from None
        hint = " Write the pattern as a Sum or a Product." if token.type == "DOTS" else ""
        written = quoted(source.text[token.start_pos : token.end_pos])
        raise source.error(f"{written} is not expected here.{hint}", token) from None


def _evident(tokens: list[Token]) -> Node | None:
    """The tree of `n`, `n > 0` or `a(1)`. Facts and first values are mostly no more than these."""
    match ["ATOM" if token.type in _ATOMS else token.type for token in tokens]:
        case ["ATOM"]:
            return tokens[0]
        case ["ATOM", "RELATION", "ATOM"]:
            return Tree("relation", tokens)
        case ["SEQUENCE", "OPEN", "ATOM", "CLOSE"]:
            return Tree("call", [tokens[0], Tree("group", tokens[1:])])
    return None


def leaves(node: Node) -> list[Token]:
    return [node] if type(node) is Token else [leaf for child in node.children for leaf in leaves(child)]


def edge(node: Node, side: int) -> Token:
    """The first (side 0) or the last (side -1) token of a node."""
    while type(node) is not Token:
        node = node.children[side]
    return node
