"""The parts of an expression that may have no value, and those that SymPy's evaluation drops.

>>> from sympy.abc import k, x
>>> dropped([k, 1 / k], k * (1 / k)), dropped([1 / k, 1 / k], 1 / k**2), dropped([x**k], x**-k)
([1/k], [], [])
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import sympy
from sympy import Add, Basic, Expr, Mul, Piecewise, S, default_sort_key
from sympy.concrete.expr_with_limits import ExprWithLimits

from symlink.kernel.constants.decisions import is_finite_constant, is_nonzero
from symlink.kernel.expressions.arithmetic import minus
from symlink.kernel.expressions.nodes import Node, node_of, nodes_of
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.poles import is_reciprocal_gamma
from symlink.kernel.function_domains import NEEDS

SCOPES = (
    ExprWithLimits,
    Piecewise,
    sympy.Limit,
    sympy.Lambda,
    sympy.RootSum,
)  # their parts mean nothing alone
_NEVER_ZERO = (sympy.exp, sympy.gamma, sympy.factorial)
_WITH_POLES = {*NEEDS, sympy.acoth} - {sympy.Pow, sympy.Min, sympy.Max}

Hazard = tuple[tuple[str, Basic], Basic]  # what may go wrong, and a part that has no value if it does


def _divisors(base: Expr) -> Iterable[Expr]:
    """The factors that may be 0, each in one form whatever its sign and scale."""
    for factor in Mul.make_args(base):
        factor = (factor.base if factor.is_Pow else factor).as_content_primitive()[1]
        if not (isinstance(factor, _NEVER_ZERO) or (factor.is_number and is_nonzero(factor))):
            yield (
                min(factor, minus(0, factor), key=lambda each: node_of(each).order)
                if factor.is_Add
                else factor
            )


@lru_cache(maxsize=4096)
def _hazards(part: Basic) -> frozenset[Hazard]:
    if part.is_Atom or is_finite_constant(part):
        return frozenset()
    if is_reciprocal_gamma(part):
        return _hazards(part.base.args[0]) | {(("harmless", part.base), part)}
    inner = frozenset().union(*map(_hazards, part.args))
    if isinstance(part, SCOPES):
        is_endless = part.has(S.Infinity, S.NegativeInfinity)
        return frozenset({(("value", part), part)} if inner or is_endless else ())
    if part.is_Pow and not (part.exp.is_Rational and part.exp >= 0):
        return inner | {(("zero", factor), part) for factor in _divisors(part.base)}
    return inner | {(("value", part), part)} if type(part) in _WITH_POLES else inner


@lru_cache(maxsize=4096)
def _operands(node: Node) -> frozenset[Node]:
    """What is left, besides atoms, when sums and products are taken apart. All hazards lie in these."""
    if node.head is Add or node.head is Mul:
        return frozenset().union(*map(_operands, node.parts))
    return frozenset((node,) if node.parts else ())


def may_cancel(first: Basic, second: Basic) -> bool:
    """Whether a part that may have no value could drop out of their difference."""
    return not frozenset.isdisjoint(*map(_operands, nodes_of((first, second))))


def dropped(arguments: Sequence[Basic], result: Basic) -> list[Basic]:
    """Parts of the arguments that may have no value where the result, which was built from them, has one."""
    left, *given = map(_operands, nodes_of((result, *arguments)))
    if all(map(left.issuperset, given)):
        return []
    if result.args == tuple(arguments) and symbols_in(result) and not isinstance(result, SCOPES):
        return []
    before = frozenset().union(*map(_hazards, arguments))
    dangers = {danger for danger, _ in before}
    kept = {danger for danger, _ in _hazards(result)} if before else set()
    kept |= {
        ("value", part) for kind, part in kept - dangers if kind == "harmless"
    }  # k! has just become 1/k!
    lost = {part for danger, part in before if danger not in kept and danger[0] != "harmless"}
    return sorted(lost, key=default_sort_key)
