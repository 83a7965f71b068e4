"""Series over the numbers of labelled trees, k^(k-1)/k!, times powers of x exp(-x).

They are the sizes of clusters in a random graph, and of a branching process with Poisson offspring.
"""

from sympy import Add, Expr, Mul, Pow, S, Sum, Symbol, exp, factor, factorial, powsimp

from symlink.kernel.certificates import Certificate, SeriesReduction, StandardTerm
from symlink.kernel.expressions.parts import parts_of, symbols_in
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range
from symlink.kernel.rules.standard_series import STANDARD_SERIES
from symlink.records.candidates import Candidate
from symlink.records.steps import Line, Step


def tree_series(total: Sum, region: Region) -> Candidate | None:
    span = Range.of(total).apart_from(region)
    k = span.variable
    if (span.lower, span.upper) != (1, S.Infinity) or (parts := _taken_apart(span.term, k)) is None:
        return None
    constant, weight, base = parts
    x = _root_of(base)
    if x is None or not weight.is_polynomial(k):
        return None
    rows = tuple(
        StandardTerm("tree", (S(power - 1), x), factored(coefficient * constant))
        for (power,), coefficient in weight.as_poly(k).terms()
    )
    series = [STANDARD_SERIES["tree"](k, *row.arguments) for row in rows]
    value = powsimp(factor(Add(*(row.weight * own.value for row, own in zip(rows, series, strict=True)))))
    limits = (x >= 0, x < 1 if weight.as_poly(k).degree() > 1 else x <= 1)
    conditions = tuple(limit for limit in limits if limit is not S.true and not region.implies(limit))
    if S.false in conditions:
        return None
    reason = ("The generating function of the labelled trees is the inverse of ", x * exp(-x), ".")
    step = Step("The tree function", reason, (Line(total, value),))
    return Candidate(
        value, (step,), Certificate(series=(SeriesReduction(k, S.One, S.Zero, rows),)), conditions
    )


def _taken_apart(term: Expr, k: Symbol) -> tuple[Expr, Expr, Expr] | None:
    """`(constant, weight, base)` with `term = constant weight base^(k-1) k^(k-2)/k!`."""
    if not any(k in symbols_in(power.base) & symbols_in(power.exp) for power in parts_of(term, Pow)):
        return None
    weight, base, has_trees = S.One, S.One, False
    powers = (part.as_base_exp() for part in Mul.make_args(term))
    for own, exponent in ((each, exponent) for whole, exponent in powers for each in Mul.make_args(whole)):
        slope = cancelled(exponent.diff(k))
        if slope.has(k) or (slope != 0 and own.has(k) and (own, slope) != (k, 1)):
            return None
        weight *= own ** cancelled(exponent - slope * k)
        has_trees |= (own, slope) == (k, 1)
        base *= S.One if own.has(k) else own**slope
    constant, varying = (weight * k**2 * factorial(k)).as_independent(k, as_Add=False)
    return (powsimp(constant * base), cancelled(varying.combsimp()), base) if has_trees else None


def _root_of(base: Expr) -> Expr | None:
    """The x of `x exp(-x)`, where it can be read off."""
    powers = [part for part in Mul.make_args(base) if part.as_base_exp()[0] is S.Exp1]
    rest = Mul(*(part for part in Mul.make_args(base) if part not in powers))
    x = -Add(*(part.as_base_exp()[1] for part in powers))
    return x if powers and cancelled(rest - x) == 0 else None
