"""Rearrangements of finite sums and products.

Given upper >= lower - 1, a sum is linear in its term, and keeps its value when its index is shifted or its
range is cut in two. The last two hold for products as well.
"""

from collections import defaultdict
from collections.abc import Iterable

from sympy import Add, Expr, Mul, Product, S, Sum, Symbol

from symlink.kernel.expressions.building import rebuilt
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.failure import OutOfReach
from symlink.kernel.regions.cases import decide
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range, fresh_symbol, symbols_of

_MOST_TERMS = 5000


def outermost(expression: Expr) -> list[Expr]:
    """The sums and products that stand inside no other."""
    if isinstance(expression, Sum | Product):
        return [expression]
    return list(dict.fromkeys(total for part in expression.args for total in outermost(part)))


def replaced(expression: Expr, values: dict[Expr, Expr]) -> Expr:
    """Like xreplace, but it never looks inside a sum, where the same symbols may mean something else."""
    if isinstance(expression, Sum | Product) or not expression.has(Sum, Product):
        return values.get(expression, expression)
    return rebuilt(expression, [replaced(part, values) for part in expression.args])


def terms_between(span: Range, first: Expr, last: Expr) -> list[Expr]:
    number = cancelled(last - first + 1)
    if not 0 <= number <= _MOST_TERMS:
        raise OutOfReach("a range is reversed, or too long to write out")
    return [span.at(first + offset) for offset in range(number)]


def written_out(expression: Expr, most: int = _MOST_TERMS) -> Expr:
    """Each short range of constant length, term by term."""
    values = {}
    for total in outermost(expression):
        span = Range.of(total)
        length = S.NaN if span.is_infinite else cancelled(span.upper - span.lower)
        if length.is_Integer and length < most:
            values[total] = (Add if isinstance(total, Sum) else Mul)(
                *terms_between(span, span.lower, span.upper)
            )
    return replaced(expression, values)


def common_variable(expression: Expr, region: Region) -> Symbol:
    return fresh_symbol(symbols_of(region) | expression.atoms(Symbol))


def limits_key(span: Range) -> tuple[Expr, Expr]:
    """The limits, less their constants."""
    return cancelled(span.lower).as_coeff_Add()[1], cancelled(span.upper).as_coeff_Add()[1]


def common_range(
    spans: Iterable[Range], region: Region, head: int = 0, tail: int = 0
) -> tuple[Expr, Expr] | None:
    """The limits that ranges of one key share, less `head` and `tail` terms; None if that is reversed."""
    lowers, uppers = zip(*((cancelled(span.lower), cancelled(span.upper)) for span in spans), strict=True)
    lower = max(lowers, key=lambda end: end.as_coeff_Add()[0]) + head
    upper = min(uppers, key=lambda end: end.as_coeff_Add()[0]) - tail
    return (lower, upper) if decide(upper >= lower - 1, region) else None


def ends(span: Range, lower: Expr, upper: Expr) -> list[Expr]:
    """The terms of a range that lie outside lower..upper."""
    return terms_between(span, span.lower, lower - 1) + terms_between(span, upper + 1, span.upper)


def aligned(expression: Expr, region: Region) -> Expr:
    """Sums, and products, with the same term and nearly the same limits, written with one shared range."""
    if not expression.has(Sum, Product):
        return expression
    variable = common_variable(expression, region)
    groups: dict[tuple, dict[Expr, Range]] = defaultdict(dict)
    for total in outermost(expression):
        span = Range.of(total).renamed(variable)
        if not span.is_infinite:
            groups[total.func, span.term, limits_key(span)][total] = span
    values = {}
    for (kind, term, _), spans in groups.items():
        if len(spans) > 1 and (limits := common_range(spans.values(), region)):
            for total, span in spans.items():
                values[total] = (Add if kind is Sum else Mul)(
                    kind(term, (variable, *limits)), *ends(span, *limits)
                )
    return replaced(expression, values)


def linear_in_sums(expression: Expr) -> dict[Expr, Expr]:
    """Weights, by finite Sum, that add up to the expression; the key 1 holds the rest."""
    if isinstance(expression, Sum) and not Range.of(expression).is_infinite:
        return {expression: S.One}
    if expression.is_Add and expression.has(Sum):
        weights: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
        for part in expression.args:
            for total, weight in linear_in_sums(part).items():
                weights[total] += weight
        return {total: weight for total, weight in weights.items() if weight != 0}
    holders = [part for part in expression.args if part.has(Sum)] if expression.is_Mul else []
    if len(holders) != 1:
        return {S.One: expression}
    scale = Mul(*(part for part in expression.args if part is not holders[0]))
    return {total: scale * weight for total, weight in linear_in_sums(holders[0]).items()}
