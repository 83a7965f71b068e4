import pytest

from symlink.syntax.expressions.grammar import _evident, _parser
from symlink.syntax.source import Token


def shape(node):
    return node if isinstance(node, Token) else (node.type, *map(shape, node.children))


@pytest.mark.parametrize("kinds", ["NAME", "SYMBOL RELATION NUMBER", "SEQUENCE OPEN NUMBER CLOSE"])
def test_an_evident_tree_is_that_of_the_grammar(kinds):
    tokens = [Token(kind, str(place), place, place + 1) for place, kind in enumerate(kinds.split())]
    assert shape(_evident(tokens)) == shape(_parser().parse(tokens))
