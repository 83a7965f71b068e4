"""Ways to join small closures of one argument into larger ones."""

from collections.abc import Callable
from typing import Any, TypeVar

from flint import acb, fmpq

from symlink.oracle.arithmetic.numbers import Value

A = TypeVar("A")
Closure = Callable[[A], Value]


def constant(value: Value) -> Closure[Any]:
    return lambda at: value


def once(closure: Closure[A]) -> Closure[A]:
    """Computes when it is first asked, and never again."""
    found: list[Value] = []

    def recall(at: A) -> Value:
        if not found:
            found.append(closure(at))
        return found[0]

    return recall


def remembered(closure: Closure[A], label: Closure[A]) -> Closure[A]:
    """Computes once for each label, unless that is a fraction or a ball, which seldom recur."""
    known: dict[Any, Value] = {}

    def recall(at: A) -> Value:
        name = label(at)
        if type(name) is acb or type(name) is fmpq:
            return closure(at)
        if name not in known:
            known[name] = closure(at)
        return known[name]

    return recall


def fold(combine: Callable[[Value, Value], Value], parts: list[Closure[A]]) -> Closure[A]:
    """Joins the values of `parts` as a balanced tree, so that long sums do not nest deeply."""
    if len(parts) == 1:
        return parts[0]
    left, right = fold(combine, parts[: len(parts) // 2]), fold(combine, parts[len(parts) // 2 :])
    return lambda at: combine(left(at), right(at))


def summed(parts: list[Closure[A]]) -> Closure[A]:
    """As `fold` under +, with a call less for each term."""
    match parts:
        case [only]:
            return only
        case [a, b]:
            return lambda at: a(at) + b(at)
        case [a, b, c]:
            return lambda at: a(at) + b(at) + c(at)
    return summed([summed(parts[: len(parts) // 2]), summed(parts[len(parts) // 2 :])])


def multiplied(factor: Value, parts: list[Closure[A]]) -> Closure[A]:
    """An exact number times the values of `parts`."""
    match parts:
        case []:
            return constant(factor)
        case [a]:
            return a if factor == 1 else lambda at: factor * a(at)
        case [a, b]:
            return (lambda at: a(at) * b(at)) if factor == 1 else lambda at: factor * a(at) * b(at)
        case [a, b, c] if factor == 1:
            return lambda at: a(at) * b(at) * c(at)
    middle = len(parts) // 2
    return multiplied(factor, [multiplied(1, parts[:middle]), multiplied(1, parts[middle:])])


def all_hold(tests: list[Closure[A]]) -> Closure[A]:
    if len(tests) < 2:
        return tests[0] if tests else constant(True)
    first, rest = tests[0], all_hold(tests[1:])
    return lambda at: first(at) and rest(at)


def weighted(coefficient: Closure[A], terms: Closure[A]) -> Closure[A]:
    """A product in which a zero coefficient hides terms of a sequence, even those outside its domain."""

    def product(at: A) -> Value:
        weight = coefficient(at)
        return 0 if weight == 0 else weight * terms(at)

    return product
