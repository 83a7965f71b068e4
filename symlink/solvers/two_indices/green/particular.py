"""Particular solutions of the interior rule, by ansatz. Each one takes some sources away."""

from sympy import Add, Dummy, Expr, S, Symbol

from symlink.algebra.hypergeometric import ratio_in
from symlink.forms.terms import tidy
from symlink.kernel.expressions.arithmetic import minus, over, plus, raised, times
from symlink.kernel.expressions.linear_systems import solve_linear
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.expressions.terms import terms_of
from symlink.records.steps import Line, Step
from symlink.solvers.two_indices.green.influx import Influx
from symlink.solvers.two_indices.lattice import Vector, at, stepped_back

_MOST_DEGREE = 7


def without_forcing(influx: Influx, symbol: Expr) -> Influx:
    """Take out a solution of the forced rule: a polynomial times each kind of term in the forcing."""
    if influx.interior == 0:
        return influx
    indices = influx.lattice.indices
    parts = [
        _response(influx.weights, indices, term.rational, term.special) for term in terms_of(influx.interior)
    ]
    if None in parts:
        return influx
    # The sources on the boundary are those of the whole problem, so the forcing there is among them.
    reason = ("Undetermined coefficients give a solution of the interior rule with its forcing term.",)
    particular = Add(*parts)
    return influx.without(particular, Step("A particular solution", reason, (Line(symbol, particular),)))


def without_edges(influx: Influx, symbol: Expr) -> Influx:
    """Take out a multiple of the product of the two edge influxes, if that leaves only the corner."""
    if influx.interior != 0 or 0 in influx.edges:
        return influx
    indices, axes = influx.lattice.indices, [influx.lattice.axis(r) for r in (0, 1)]
    # The influx as the rules state it, before it was divided by their leading coefficient.
    pivots = [at(influx.weights.get(axis.vector, S.One).as_numer_denom()[1], axis.point) for axis in axes]
    guess = times(*influx.edges, *pivots)
    carried = _carried_weights(influx.weights, indices, guess) if axes[0].index != axes[1].index else None
    if carried is None or cancelled(plus(*carried.values())) != 1:
        return influx
    shares = [at(times(guess, minus(1, carried.get(axis.vector, 0))), axis.point) for axis in axes]
    ratios = [
        tidy(over(share, edge), influx.region) for share, edge in zip(shares, influx.edges, strict=True)
    ]
    if ratios[0] == 0 or not is_finite(ratios[0]) or ratios[0].has(*indices) or ratios[0] != ratios[1]:
        return influx
    particular = tidy(over(guess, ratios[0]), influx.region)
    reason = (
        "Try a multiple of the product of the two influxes, each times the leading coefficient of its rule. "
        "It meets the interior rule, and one multiple meets both edges as well. It misses only the corner.",
    )
    return influx.without(particular, Step("A separable solution", reason, (Line(symbol, particular),)))


def _carried_weights(
    weights: dict[Vector, Expr], indices: tuple[Symbol, ...], term: Expr
) -> dict[Vector, Expr] | None:
    """`weight * term(p - step) / term(p)` for each step; None unless the term is hypergeometric."""
    across, up = (ratio_in(term, index) for index in indices)
    if across is None or up is None:
        return None

    def ratio(step: Vector) -> Expr:
        first = _ratio_back(across, indices[0], step[0])
        return times(first, stepped_back(_ratio_back(up, indices[1], step[1]), indices, (step[0], 0)))

    return {step: times(weight, ratio(step)) for step, weight in weights.items()}


def _ratio_back(ratio: Expr, index: Symbol, length: int) -> Expr:
    """t(index - length) / t(index), given t(index + 1) / t(index)."""
    ratios = [at(ratio, {index: plus(index, shift)}) for shift in range(min(-length, 0), max(-length, 0))]
    return raised(times(*ratios), -1 if length > 0 else 1)


def _response(
    weights: dict[Vector, Expr], indices: tuple[Symbol, ...], rational: Expr, special: Expr
) -> Expr | None:
    """A polynomial times `special` that the rule turns into `rational * special`."""
    carried = _carried_weights(weights, indices, special)
    if carried is None:
        return None
    i, j = indices
    for degree in range(_MOST_DEGREE + 1):
        monomials = {
            Dummy(): i**a * j ** (total - a) for total in range(degree + 1) for a in range(total + 1)
        }
        trial = Add(*(unknown * monomial for unknown, monomial in monomials.items()))
        residual = trial - Add(*(w * stepped_back(trial, indices, s) for s, w in carried.items())) - rational
        equations = cancelled(residual).as_numer_denom()[0].as_poly(i, j)
        solution = equations and solve_linear(equations.coeffs(), list(monomials))
        if solution:
            return factored(at(at(trial, solution), dict.fromkeys(monomials, S.Zero))) * special
    return None
