"""Where a defined expression is analytic in a real variable.

Sums, products, quotients and entire functions of analytic functions are analytic, and so are powers and
logarithms of positive ones. A positive power of a function that may be 0 is still continuous.
"""

from collections.abc import Callable

import sympy
from sympy import Basic, Symbol
from sympy.core.function import AppliedUndef

from symlink.kernel.regions.bounds import is_real
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import occurrences

_MEROMORPHIC = (
    *(sympy.Add, sympy.Mul, sympy.Tuple, AppliedUndef, sympy.exp, sympy.erf, sympy.erfc, sympy.erfi),
    *(sympy.sin, sympy.cos, sympy.tan, sympy.sinh, sympy.cosh, sympy.tanh, sympy.Piecewise),
    *(sympy.Sum, sympy.Product, sympy.gamma),
)


def is_analytic(
    expression: Basic,
    time: Symbol,
    region: Region,
    meaning: Callable[[Basic], Basic] = lambda part: part,
    *,
    at_ends: bool = True,
) -> bool:
    """Without `at_ends`, continuity is enough. `meaning` puts formulas in place of the unknowns."""
    for part, around in occurrences(expression, region):
        if part.is_Atom or time not in part.free_symbols or around.is_empty():
            continue
        if isinstance(part, sympy.Sum | sympy.Product):
            holds = not any(end.has(time) or end.is_infinite for limit in part.limits for end in limit[1:])
        elif part.is_Pow:
            base, exponent = meaning(part.base), part.exp
            is_whole = around.is_integer(exponent) and not exponent.has(time)
            may_touch = not (at_ends or exponent.has(time)) and around.positive(exponent)
            holds = is_whole or around.positive(base) or (may_touch and around.nonnegative(base))
        elif isinstance(part, sympy.log):
            holds = around.positive(meaning(part.args[0]))
        elif isinstance(part, sympy.atan | sympy.asinh):
            holds = is_real(meaning(part.args[0]), around)
        elif isinstance(part, sympy.besseli | sympy.besselj):
            holds = around.is_integer(part.order) or (
                around.positive(meaning(part.argument)) and not part.order.has(time)
            )
        elif isinstance(part, sympy.uppergamma | sympy.lowergamma):
            holds = around.is_integer(part.args[0]) and around.positive(part.args[0])
        else:
            holds = isinstance(part, _MEROMORPHIC)
        if not holds:
            return False
    return True
