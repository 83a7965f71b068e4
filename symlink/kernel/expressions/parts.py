"""The parts of an expression, remembered: a proof asks the same of the same formulas many times."""

from functools import lru_cache

from sympy import Basic


@lru_cache(maxsize=16384)
def parts_of(expression: Basic, *kinds: type) -> frozenset[Basic]:
    """As `expression.atoms(*kinds)`."""
    inner = frozenset().union(
        *(parts_of(part, *kinds) for part in expression.args if isinstance(part, Basic))
    )
    return inner | {expression} if isinstance(expression, kinds) else inner
