"""The grammar of expressions and relations. A product stays a flat list, which `trees` groups."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from symlink.errors import InputError
from symlink.syntax.source import Source, Token, quoted

# Lists are written as left recursion: `x*` would give the parser many more states to work out at start-up.
# A lone item is not made a list, since nearly every operand would then be one at each level.
_GRAMMAR = """
?either: both | _either
_either: (both | _either) OR both
?both: relation | _both
_both: (relation | _both) AND relation
?relation: sum | _relation
_relation: (sum | _relation) RELATION sum
?sum: term | _sum
_sum: (term | _sum) SIGN term
?term: factor | _factors
_factors: SIGN _signed | (factor | _factors) factor | (factor | _factors) (TIMES | OVER | MOD) _signed
_signed: factor | SIGN _signed
?factor: postfix | power | leader | NOT postfix -> negation
leader: _leader
_leader: (BIG | PREFIX | DERIVATIVE) | _leader (UNDER | POWER) simple
power: postfix POWER _exponent
_exponent: postfix | power | SIGN _exponent
?postfix: simple
    | postfix BANG -> factorial
    | (FUNCTION | SEQUENCE) group -> call
    | NAME UNDER simple -> named
    | PAIR simple simple -> pair
?simple: NUMBER | NAME | SYMBOL | group
group: OPEN _list? CLOSE
_list: _items COMMA?
_items: either | _items (COMMA | INFIX) either

%declare NUMBER NAME SYMBOL FUNCTION SEQUENCE PREFIX BIG PAIR INFIX DERIVATIVE
%declare SIGN TIMES OVER MOD POWER UNDER BANG OPEN CLOSE COMMA RELATION AND OR NOT
"""
_ATOMS = ("NUMBER", "NAME", "SYMBOL")
_END = Token("$END", "", 0, 0)

Node = Any  # a Token or a Tree


@dataclass(slots=True, eq=False)
class Tree:
    """`type` is a rule's name, where that of a token is in capitals."""

    type: str
    children: list[Node]


@cache
def _first_state() -> dict[str, Any]:
    """Lark's LALR table. A state maps what comes next to a state, to a complete rule, or at the end to True.

    A rule is its length, its name, and the type of its tree, unless it hands its nodes on as they are.
    """
    from lark import Lark  # for start-up time: a model's kernel is often a bare name

    table = Lark(_GRAMMAR, parser="lalr", start="either").parse_interactive("").parser_state.parse_conf
    states: dict[Any, dict[str, Any]] = {number: {} for number in table.states}
    for number, actions in table.states.items():
        for symbol, (_, step) in actions.items():
            if isinstance(step, int):
                states[number][str(symbol)] = states[step]
            else:
                name, first = str(step.origin.name), step.expansion[0].name
                is_lone = step.options.expand1 and len(step.expansion) == 1 and first[0] != "_"
                tree = None if is_lone or name[0] == "_" else str(step.alias or name)
                states[number][str(symbol)] = len(step.expansion), name, tree
    states[table.end_state]["$END"] = True
    return states[table.start_state]


def parse(tokens: Sequence[Token], source: Source) -> Node:
    """The table is followed here, since lark's own loop takes several calls for each rule."""
    if not tokens:
        raise InputError(f"An expression is missing in {quoted(source.text)}.")
    if len(tokens) == 1 and tokens[0].type in _ATOMS:
        return tokens[0]
    nodes: list[Node] = []
    states, starts = [_first_state()], [0]  # where the nodes of each state begin
    for token in (*tokens, _END):
        step = states[-1].get(token.type)
        while type(step) is tuple:
            length, name, tree = step
            if length > 1:
                del states[1 - length :], starts[1 - length :]
            if tree:
                nodes[starts[-1] :] = [Tree(tree, nodes[starts[-1] :])]
            state = states[-1] = states[-2][name]
            step = state.get(token.type)
        if step is None:
            if token is _END:
                raise source.error("The expression ends too early.", tokens[-1], after=True)
            hint = " Write the pattern as a Sum or a Product." if token.type == "DOTS" else ""
            written = quoted(source.text[token.start_pos : token.end_pos])
            raise source.error(f"{written} is not expected here.{hint}", token)
        states.append(step)
        starts.append(len(nodes))
        nodes.append(token)
    return nodes[0]


def leaves(node: Node) -> list[Token]:
    return [node] if type(node) is Token else [leaf for child in node.children for leaf in leaves(child)]


def edge(node: Node, side: int) -> Token:
    """The first (side 0) or the last (side -1) token of a node."""
    while type(node) is not Token:
        node = node.children[side]
    return node
