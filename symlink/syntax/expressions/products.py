"""How the factors of a product group. Where a reader could take them two ways, the error names both."""

from collections.abc import Sequence
from itertools import pairwise

from symlink.syntax.expressions.grammar import Node, edge
from symlink.syntax.source import Source
from symlink.syntax.tokens.lexer import touching
from symlink.syntax.vocabulary import TRIGONOMETRIC

OPERATORS = ("TIMES", "OVER", "MOD", "SIGN")


def check_grouping(parts: Sequence[Node], source: Source) -> None:
    """`parts` are the factors and operators of one product, in order."""

    def written(nodes: Sequence[Node]) -> str:
        return source.text[edge(nodes[0], 0).start_pos : edge(nodes[-1], -1).end_pos]

    if len(parts) < 2 + (parts[0].type == "SIGN"):
        return
    operator = None  # the place of the last operator, while only one factor has followed it
    for place, (first, second) in enumerate(pairwise(parts)):
        if (role := first.type) in OPERATORS:
            operator = operator if role == "SIGN" else place
            continue
        if role == "leader" or second.type in OPERATORS:
            continue
        position = edge(second, 0)
        joined = touching(edge(first, -1), edge(second, 0))
        if source.literal or first.type == second.type == "NUMBER":
            raise source.error("An operator is missing here.", position)
        divides = operator is not None and parts[operator].type == "OVER"
        if operator and divides and (joined or edge(second, 0).type not in ("SEQUENCE", "BIG")):
            start = int(parts[0].type == "SIGN")
            top, bottom = written(parts[start:operator]), written(parts[operator + 1 : place + 1])
            last = written([second])
            readings = f"{top}/({bottom}*{last}) or ({top}/{bottom})*{last}"
        elif joined and _ends_in_bare_exponent(first) and second.type == "NAME" and not source.is_latex:
            base, exponent = written(first.children[:1]), written(first.children[2:])
            readings = f"{base}^({exponent}*{second}) or ({base}^{exponent})*{second}"
        else:
            operator = None
            continue
        raise source.error(f"This is ambiguous: write {readings}.", position)


def reach(leader: Node, following: Sequence[Node], source: Source) -> int:
    """How many parts a leader acts on. A sum takes them all; `cos` takes the `2x` of `cos 2x a(n)`."""
    name = edge(leader, 0)
    if name.type != "PREFIX" or not following:
        return len(following)
    if name == "sqrt":
        return 2 if edge(following[0], 0) == "[" else 1
    if edge(following[0], 0).type == "OPEN":
        return 1
    count = 1
    while count < len(following) and edge(following[count], 0).type == "NAME":
        count += 1
    if name in TRIGONOMETRIC and following[count:] and following[count].type == "OVER":
        message = f"This is ambiguous: write {name}(x/y) or {name}(x)/y."
        raise source.error(message, edge(following[count], 0))
    return count


def _ends_in_bare_exponent(node: Node) -> bool:
    return node.type == "power" and edge(node, -1).type == "NUMBER"
