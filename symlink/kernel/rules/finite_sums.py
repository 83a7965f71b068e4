"""Rearrangements of finite sums and products.

Given upper >= lower - 1, a sum is linear in its term, and keeps its value when its index is shifted or its
range is cut in two. The last two hold for products as well.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache, reduce
from operator import ior

from sympy import Expr, Ge, Product, S, Sum, Symbol

from symlink.kernel.expressions.arithmetic import minus, plus, times
from symlink.kernel.expressions.building import built, rebuilt
from symlink.kernel.expressions.nodes import Node, expression_of, mask_of, node_of
from symlink.kernel.expressions.parts import has_kind, parts_of, symbols_in
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.expressions.terms import constant_term
from symlink.kernel.failure import OutOfReach
from symlink.kernel.regions.cases import decide, is_positive
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range, fresh_symbol, symbols_of

_MOST_TERMS = 5000
_FEW_LENGTHS = 4
_RANGES = mask_of([Sum, Product])


def outermost(expression: Expr) -> list[Expr]:
    """The sums and products that stand inside no other."""
    return [*map(expression_of, _outermost(node_of(expression)))]


@lru_cache(maxsize=1024)
def _outermost(node: Node) -> dict[Node, None]:
    if issubclass(node.head, (Sum, Product)):
        return {node: None}
    return reduce(ior, [_outermost(part) for part in node.parts if part.kinds & _RANGES], {})


def replaced(expression: Expr, values: dict[Expr, Expr]) -> Expr:
    """With values for its outermost sums. Inside one, the same symbols may mean something else."""
    if not (values and has_kind(expression, Sum, Product)):
        return expression
    if isinstance(expression, Sum | Product):
        return values.get(expression, expression)
    return rebuilt(expression, [replaced(part, values) for part in expression.args])


def terms_between(span: Range, first: Expr, last: Expr) -> list[Expr]:
    number = cancelled(plus(minus(last, first), 1))
    if not (number.is_Integer and 0 <= number.p <= _MOST_TERMS):
        raise OutOfReach("a range is reversed, or too long to write out")
    return [span.at(plus(first, offset)) for offset in range(number.p)]


def written_out(expression: Expr, most: int = _MOST_TERMS) -> Expr:
    """Each short range of constant length, term by term."""
    values = {}
    for total in outermost(expression):
        span = Range.of(total)
        length = S.NaN if span.is_infinite else cancelled(minus(span.upper, span.lower))
        if length.is_Integer and length.p < most:
            values[total] = (plus if isinstance(total, Sum) else times)(
                *terms_between(span, span.lower, span.upper)
            )
    return replaced(expression, values)


def split_by_length(expression: Expr, region: Region, most: int) -> None:
    """Raise a Split if a short range has only a few lengths here, so that each can be written out."""
    for span in map(Range.of, outermost(expression)):
        length = S.NaN if span.is_infinite else minus(span.upper, span.lower)
        low, high = region.bounds(length) if region.is_integer(length) else (None, None)
        if low is not None and high is not None and low < high < min(most, low + _FEW_LENGTHS):
            is_positive(minus(length, low), region)


def common_variable(expression: Expr, region: Region) -> Symbol:
    """A symbol that every sum may run over: their own, if they share one that means nothing else.

    The hints for an inner sum may name the outer variable, which is therefore always a fresh one.
    """
    used, totals = symbols_of(region), parts_of(expression, Sum, Product)
    own = {limit.args[0] for total in totals for limit in total.args[1:]}
    is_flat = not any(len(total.args) > 2 or has_kind(total.args[0], Sum, Product) for total in totals)
    if is_flat and len(own) == 1 and own.isdisjoint(used | symbols_in(expression)):
        return own.pop()
    return fresh_symbol(used | parts_of(expression, Symbol))


def limits_key(span: Range) -> tuple[Expr, Expr]:
    """The limits, less their constants."""
    return cancelled(span.lower).as_coeff_Add()[1], cancelled(span.upper).as_coeff_Add()[1]


def common_range(
    spans: Iterable[Range], region: Region, head: int = 0, tail: int = 0
) -> tuple[Expr, Expr] | None:
    """The limits that ranges of one key share, less `head` and `tail` terms; None if that is reversed."""
    lowers, uppers = zip(*((cancelled(span.lower), cancelled(span.upper)) for span in spans), strict=True)
    lower = plus(max(lowers, key=constant_term), head)
    upper = plus(min(uppers, key=constant_term), -tail)
    return (lower, upper) if decide(built(Ge, upper, plus(lower, -1)), region) else None


def ends(span: Range, lower: Expr, upper: Expr) -> list[Expr]:
    """The terms of a range that lie outside lower..upper."""
    return terms_between(span, span.lower, plus(lower, -1)) + terms_between(span, plus(upper, 1), span.upper)


def aligned(expression: Expr, region: Region) -> Expr:
    """Sums, and products, with the same term and nearly the same limits, written with one shared range."""
    totals = outermost(expression)
    if len(totals) < 2:
        return expression
    variable = common_variable(expression, region)
    groups: dict[tuple, dict[Expr, Range]] = defaultdict(dict)
    for total in totals:
        span = Range.of(total).renamed(variable)
        if not span.is_infinite:
            groups[total.func, span.term, limits_key(span)][total] = span
    values = {}
    for (kind, term, _), spans in groups.items():
        if len(spans) > 1 and (limits := common_range(spans.values(), region)):
            for total, span in spans.items():
                values[total] = (plus if kind is Sum else times)(
                    kind(term, (variable, *limits)), *ends(span, *limits)
                )
    return replaced(expression, values)


def linear_in_sums(expression: Expr) -> dict[Expr, Expr]:
    """Weights, by finite Sum, that add up to the expression; the key 1 holds the rest."""
    if isinstance(expression, Sum) and not Range.of(expression).is_infinite:
        return {expression: S.One}
    if expression.is_Add and has_kind(expression, Sum):
        shares: dict[Expr, list[Expr]] = defaultdict(list)
        for part in expression.args:
            for total, weight in linear_in_sums(part).items():
                shares[total].append(weight)
        return {total: weight for total, parts in shares.items() if (weight := plus(*parts)) is not S.Zero}
    holders = [part for part in expression.args if has_kind(part, Sum)] if expression.is_Mul else []
    if len(holders) != 1:
        return {S.One: expression}
    scale = times(*[part for part in expression.args if part is not holders[0]])
    return {total: times(scale, weight) for total, weight in linear_in_sums(holders[0]).items()}
