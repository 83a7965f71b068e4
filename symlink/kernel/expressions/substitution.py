"""Substitution that respects bound variables and the branches of a Piecewise, and loses no pole."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import count, repeat

from sympy import (
    Add,
    Basic,
    Expr,
    Lambda,
    Limit,
    Mul,
    Piecewise,
    Product,
    RootSum,
    S,
    Sum,
    Symbol,
    Tuple,
    fibonacci,
    gamma,
    harmonic,
    lucas,
    polygamma,
)
from sympy.functions.combinatorial.factorials import CombinatorialFunction

from symlink.kernel.expressions.arithmetic import as_it_stands, minus
from symlink.kernel.expressions.building import built, rebuilt
from symlink.kernel.expressions.nodes import Node, mask_of, nodes_of
from symlink.kernel.expressions.parts import parts_of, symbols_in
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.expressions.polynomials import TooLarge

_LARGEST_ARGUMENT = 10**6
_REWRITTEN = mask_of([Sum, Product, Limit, Piecewise])  # empty ranges and dead branches go in any case
_GROWING = (CombinatorialFunction, gamma, harmonic, polygamma, fibonacci, lucas)


def fresh_symbol(used: Iterable[Symbol]) -> Symbol:
    """A new symbol. Its name depends only on the names in use, so that a certificate can mention it."""
    names = {symbol.name for symbol in used}
    return next(Symbol(name) for name in (f"x{number}" for number in count(1)) if name not in names)


def substitute(expression: Basic, values: Mapping[Symbol, Expr]) -> Basic:
    """Put values in place of free symbols, all at once, renaming bound variables to avoid capture."""
    nodes = nodes_of((expression, *values, *values.values()))
    return _substituted(nodes[0], _change(nodes[1:]))


class _Change:
    """Values for symbols, known by its address."""

    def __init__(self, nodes: tuple[Node, ...]) -> None:
        self.values = {}
        for symbol, value in zip(nodes, nodes[len(nodes) // 2 :]):  # noqa: B905
            if symbol is not value:
                self.values[symbol.expression] = value.expression
        self.symbols = frozenset(self.values)


_change = lru_cache(maxsize=1024)(_Change)


@lru_cache(maxsize=16384)
def _substituted(node: Node, change: _Change) -> Basic:
    expression, values = node.expression, change.values
    if change.symbols.isdisjoint(node.symbols) and not node.kinds & _REWRITTEN:
        return expression
    if node.head is Add or node.head is Mul:
        parts = [*map(_substituted, node.parts, repeat(change))]
        return rebuilt(expression, parts) if node.kinds & _REWRITTEN else built(node.head, *parts)
    if expression.is_Atom:
        return values.get(expression, expression)
    if isinstance(expression, Sum | Product):
        return _substitute_in_range(expression, values)
    if isinstance(expression, Piecewise):
        return _substitute_in_branches(expression, values)
    if isinstance(expression, Limit):
        function, variable, place, side = expression.args
        function, variable = _out_of_reach(function, variable, values, expression)
        return Limit(substitute(function, values), variable, substitute(place, values), side)
    if isinstance(expression, RootSum | Lambda):
        return expression.subs(values, simultaneous=True)
    parts = [*map(_substituted, node.parts, repeat(change))]
    if _is_too_costly(expression, parts) and tuple(parts) != expression.args:
        raise TooLarge(f"{expression} is too large to work out")
    return rebuilt(expression, parts)


def replaced(expression: Basic, changes: Mapping[Basic, Basic]) -> Basic:
    """As `expression.xreplace(changes)`, which is blind to bound variables, but with no guesses."""
    if not changes:
        return expression
    if (new := changes.get(expression)) is not None:
        return new
    return (
        rebuilt(expression, [replaced(part, changes) for part in expression.args])
        if expression.args
        else expression
    )


def _out_of_reach(
    body: Expr, variable: Symbol, values: Mapping[Symbol, Expr], whole: Basic
) -> tuple[Expr, Symbol]:
    """A body and its bound variable, renamed if the values use that name."""
    if variable not in values and not any(variable in parts_of(value, Symbol) for value in values.values()):
        return body, variable
    fresh = fresh_symbol(set(values).union(parts_of(whole, Symbol), *map(symbols_in, values.values())))
    return substitute(body, {variable: fresh}), fresh


def _substitute_in_range(total: Sum | Product, values: Mapping[Symbol, Expr]) -> Expr:
    *inner, (variable, *ends) = total.limits
    term = total.func(total.function, *inner) if inner else total.function
    term, variable = _out_of_reach(term, variable, values, total)
    lower, upper = (S(substitute(end, values)) for end in ends)
    limits = as_it_stands(Tuple, variable, lower, upper)
    if is_finite(limits) and minus(upper, lower) is S.NegativeOne:
        return S.Zero if isinstance(total, Sum) else S.One
    return built(total.func, substitute(term, values), limits)


def _is_large(number: Basic) -> bool:
    return number.is_Rational and abs(number.p) > _LARGEST_ARGUMENT * number.q


def _is_too_costly(expression: Basic, parts: list[Basic]) -> bool:
    """Whether SymPy would start on an enormous exact number, which no time limit can interrupt."""
    if expression.is_Pow:
        return _is_large(parts[1]) and parts[0] not in (0, 1, -1)
    return isinstance(expression, _GROWING) and _is_large(parts[-1])


def _substitute_in_branches(choice: Piecewise, values: Mapping[Symbol, Expr]) -> Expr:
    """Branches that cannot be taken are dropped unevaluated, as they may be undefined."""
    kept = []
    for term, test in choice.args:
        test = substitute(test, values)
        if test is S.NaN:
            break
        if test is not S.false:
            kept.append((substitute(term, values), test))
        if test is S.true:
            break
    if not kept:
        return S.NaN
    return kept[0][0] if kept[0][1] is S.true else Piecewise(*kept, evaluate=False)
