"""Stirling numbers of the first kind, which SymPy has only for arguments that are numbers."""

from sympy import Expr, Function, S
from sympy.functions.combinatorial.numbers import stirling

_LARGEST = 1000


class stirling1(Function):
    """The coefficient of x^k in x (x + 1) ... (x + n - 1), for integers n >= 0 and k. It has no sign.

    >>> stirling1(5, 2)
    50
    """

    @classmethod
    def eval(cls, n: Expr, k: Expr) -> Expr | None:
        if n.is_Integer and k.is_Integer and 0 <= n <= _LARGEST:
            return stirling(n, k, kind=1) if k >= 0 else S.Zero
        return None
