"""The conditional P(j|i), which is the term P(i,j): the degree that is given comes first."""

import re

_CONDITIONAL = re.compile(
    r"(?<![A-Za-z_])P\s*(?:\\left)?\(([\w+\-' ]+)"
    r"(?:\\,)?(?:\||\\mid\b|\\vert\b)(?:\\,)?([\w+\-' ]+)(?:\\right)?\)"
)


def without_conditionals(text: str) -> str:
    r"""
    >>> without_conditionals(r"P(j|i) = P(j \mid i+1)")
    'P(i,j) = P(i+1,j)'
    """
    return _CONDITIONAL.sub(lambda term: f"P({term[2].strip()},{term[1].strip()})", text)
