"""Places where a formula may change its behaviour: the zeros of its linear parts, and its constants."""

from collections.abc import Callable, Iterable
from functools import lru_cache

from flint import fmpq, fmpz
from sympy import Basic, Expr, KroneckerDelta, Max, Min, Product, Sum, binomial, ff, preorder_traversal, rf
from sympy.core.relational import Relational

from symlink.oracle.arithmetic.numbers import Value
from symlink.oracle.evaluation.trees import is_arithmetic, is_infinite, symbols_of
from symlink.oracle.failure import Undefined

_LARGEST_FACTORED = 10**18


@lru_cache(maxsize=1024)
def turning_parts(node: Basic) -> frozenset[tuple[Expr, ...]]:
    """Tuples (a,) and (a, b), for each place where a = 0 or a = b may be special."""
    if node.is_Atom:
        return frozenset()
    found: set[tuple[Expr, ...]] = set()
    if node.is_Add:
        found.add((node,))
    elif isinstance(node, (Relational, binomial, ff, KroneckerDelta, Min, Max)):
        found.add(node.args[:2])
    elif isinstance(node, rf):
        found.add((node.args[0] + node.args[1],))
    elif isinstance(node, (Sum, Product)):
        for index, lower, upper in node.limits:
            found.add((lower, upper))
            inner = [p for p in turning_parts(node.function) if any(index in symbols_of(side) for side in p)]
            for end in (lower, upper):
                if not is_infinite(end):
                    found.update(tuple(side.xreplace({index: end}) for side in p) for p in inner)
    elif node.is_Function and node.args and node.args[0].is_Mul:
        found.add((node.args[0], node.args[0].func.identity))  # floor(n/1500) first moves where n/1500 = 1
    if node.is_Function and node.func.__name__ == "Mod":
        found.add(node.args)
    own = [part for part in found if all(map(is_arithmetic, part))]
    return frozenset(own).union(*map(turning_parts, node.args))


def constants(nodes: Iterable[Basic]) -> set[int]:
    """Every numerator and denominator that is written out."""
    numbers = (part for node in nodes for part in preorder_traversal(node) if part.is_Rational)
    return {abs(value) for number in numbers for value in (number.p, number.q)}


def with_divisors(numbers: Iterable[int]) -> set[int]:
    """A remainder or a wave is special at each divisor of its number. The primes are the first to show it."""
    numbers = set(numbers)
    return numbers | {
        int(prime) for n in numbers if 1 < n < _LARGEST_FACTORED for prime, _ in fmpz(n).factor()
    }


def zero_of(sides: list[Callable[..., Value]], scope: dict[str, Value], name: str) -> fmpq | None:
    """Where a compiled turning part is 0 or balanced, if it is linear in the variable `name`."""
    gaps, scope = [], {**scope}
    for scope[name] in (0, 1, 7):
        try:
            left, right = sides[0](scope), sides[1](scope) if sides[1:] else 0
        except Undefined:
            return None
        if type(left) not in (int, fmpq) or type(right) not in (int, fmpq):
            return None
        gaps.append(left - right)
    slope = gaps[1] - gaps[0]
    return fmpq(-gaps[0]) / slope if slope != 0 and gaps[2] == gaps[0] + 7 * slope else None
