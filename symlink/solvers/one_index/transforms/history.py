"""Sums over all earlier terms, removed by taking differences.

Write each sum as u(n) T(n), where the summand of T is free of n. Dividing the equation by u and
subtracting its copy at n - 1 leaves of T only the terms at its ends. Each such step removes one sum.
"""

from collections.abc import Iterator

from sympy import Add, Dummy, Expr, S, Sum, Symbol, expand_mul

from symlink.kernel.expressions.parts import parts_of
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.problems import references
from symlink.records.candidates import NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.equation import linear_parts, substituted

_BEYOND = "the sum over earlier terms does not go away on taking differences"


def without_history(residual: Expr, name: str, n: Symbol) -> tuple[Expr, int, tuple[Step, ...]]:
    """An equation free of such sums, how many steps later it starts to hold, and the reasoning."""
    sums = sorted((total for total in parts_of(residual, Sum) if references(total, name)), key=str)
    if not sums:
        return residual, 0, ()
    gains: dict[Dummy, Expr] = {}
    residual = residual.xreplace({total: _separated(total, name, n, gains) for total in sums})
    earlier = {n: n - 1} | {total: total - gain for total, gain in gains.items()}
    delay = 0
    for total in gains:
        weight = factored(residual.diff(total))
        if weight.has(*gains) or references(weight, name):
            raise NoMethod(_BEYOND)
        if weight != 0:
            residual = residual - factored(weight / substituted(weight, n, n - 1)) * residual.xreplace(
                earlier
            )
            delay += 1
        residual = residual.xreplace({total: S.Zero})
    parts = linear_parts(residual, name, n)
    if parts is None:
        raise NoMethod(_BEYOND)
    sequence = references(sums[0], name)[0].func
    parts = {shift: factored(p.expand()) for shift, p in parts[0].items()}, parts[1]
    left = Add(*(p * sequence(n + shift) for shift, p in parts[0].items()))
    reason = ("Divide by the factor in front of the sum, and subtract the same equation at ", n - 1, ".")
    forcing = factored(parts[1])
    return left - forcing, delay, (Step("Remove the sum", reason, (Line(left, forcing),)),)


def _separated(total: Sum, name: str, n: Symbol, gains: dict[Dummy, Expr]) -> Expr:
    """The sum as a combination of new symbols T; `gains` receives each T(n) - T(n-1)."""
    (k, *ends), *others = total.limits
    if others or not all((end - n).is_Integer or not end.has(n) for end in ends):
        raise NoMethod(_BEYOND)
    combination = S.Zero
    for summand, lower, upper in _forwards(total, name, n):
        for outer, inner in _products(summand, n, k).items():
            symbol = Dummy()
            gained = substituted(inner, k, upper) if upper.has(n) else S.Zero
            gains[symbol] = gained - (substituted(inner, k, lower - 1) if lower.has(n) else S.Zero)
            combination += outer * symbol
    return combination


def _forwards(total: Sum, name: str, n: Symbol) -> Iterator[tuple[Expr, Expr, Expr]]:
    """Summands and limits, with the parts that count back from n turned round."""
    ((k, lower, upper),) = total.limits
    backwards = [term for term in references(total, name) if (term.args[0] + k - n).is_Integer]
    parts = Add.make_args(expand_mul(total.function) if backwards else total.function)
    turned = Add(*(part for part in parts if part.has(*backwards)))
    if (straight := Add(*parts) - turned) != 0:
        yield straight, lower, upper
    if backwards:
        mirror = backwards[0].args[0] + k
        yield substituted(turned, k, mirror - k), mirror - upper, mirror - lower


def _products(summand: Expr, n: Symbol, k: Symbol) -> dict[Expr, Expr]:
    """The summand as a sum of u(n) v(k): each v by its u."""
    if summand.has(n):
        outer, inner = factored(summand).as_independent(k, as_Add=False)
        parts = [outer * part for part in Add.make_args(inner.expand(power_base=False))]
    else:
        parts = [summand]
    products: dict[Expr, Expr] = {}
    for part in parts:
        inner, outer = part.as_independent(n, as_Add=False)
        if outer.has(k):
            raise NoMethod(_BEYOND)
        products[outer] = cancelled(products.get(outer, S.Zero) + inner)
    return products
