"""Coefficients that are rational in n and q^n: solutions that are too, and terms whose ratio is.

Such a ratio is z q^(m n) A/B, where A divides the last coefficient and B the first, times the ratio of a
rational solution. The lowest powers of q^n give an equation for z. Each solution then lowers the order.
"""

from collections.abc import Iterator
from itertools import islice, product

from sympy import Add, Dummy, Expr, Mul, S

from symlink.kernel.expressions.linear_systems import solve_linear
from symlink.kernel.expressions.polynomials import cancelled, factored, factors_of
from symlink.records.steps import Step
from symlink.solvers.one_index.algorithms.q_rational import (
    Powers,
    X,
    extreme_terms,
    moving_factors,
    powers_in,
    rational_family,
)
from symlink.solvers.one_index.equation import Linear, Solution, constants, normalised

_MOST_RATIOS = 48


def rational_in_powers(equation: Linear) -> Iterator[Solution]:
    powers = powers_in(equation.index, *equation.coefficients)
    if powers is None:
        return
    operator = [powers.plain(p) for p in equation.coefficients]
    family = rational_family(operator, powers.plain(equation.forcing), powers)
    chosen = family and _constants(powers.restored(family[0]), family[1], equation)
    if family is None or chosen is None:
        return
    formula = family[0].xreplace(chosen).xreplace(dict.fromkeys(family[1], S.Zero))
    expression = powers.restored(factored(formula))
    reason = (
        "Try a rational function of ",
        equation.index,
        " and ",
        powers.restored(X),
        ". The first and the last coefficient bound its poles, and its numerator solves a linear system.",
    )
    step = Step("Find a rational solution", reason, (equation.answer(expression),))
    yield Solution(expression, equation.start, (step,))


def _constants(formula: Expr, free: list[Expr], equation: Linear) -> dict[Expr, Expr] | None:
    if equation.values is None:
        return dict(zip(free, constants(len(free)), strict=True)) if len(free) == equation.order else None
    gaps = [equation.at(formula, equation.start + step) - value for step, value in enumerate(equation.values)]
    return None if any(gap.has(S.NaN, S.ComplexInfinity) for gap in gaps) else solve_linear(gaps, free)


def ratios_in_powers(equation: Linear) -> Iterator[Expr]:
    """y(n)/y(n-1), for solutions y of the unforced equation."""
    n, z = equation.index, Dummy("z")
    powers = powers_in(n, *equation.coefficients)
    if powers is None:
        return
    operator = [powers.plain(p) for p in equation.coefficients]
    for ratio in islice(_trial_ratios(operator, powers), _MOST_RATIOS):
        divided = normalised(powers.divided(operator, ratio), S.Zero)[0]
        lowest = Add(*(c * z ** (equation.order - j) for j, c in enumerate(extreme_terms(divided, -1)[1])))
        for factor, _ in factors_of(lowest)[1]:
            if factor == z or not factor.has(z) or factor.has(n) or factor.diff(z).has(z):
                continue
            scaled = ratio * cancelled(z - factor / factor.diff(z))
            solution, free = rational_family(powers.divided(operator, scaled), S.Zero, powers) or (S.Zero, [])
            if free:
                one = solution.xreplace({unknown: S(int(unknown == free[0])) for unknown in free})
                yield powers.restored(factored(scaled * one / powers.shifted(one, -1)))


def _trial_ratios(operator: list[Expr], powers: Powers) -> Iterator[Expr]:
    above = moving_factors(powers.shifted(operator[-1], len(operator) - 2), powers.index)
    below = [(1 / factor, times) for factor, times in moving_factors(operator[0], powers.index)]
    choices = product(*([factor**power for power in range(times + 1)] for factor, times in above + below))
    for choice in sorted(islice(choices, _MOST_RATIOS), key=lambda choice: -choice.count(S.One)):
        yield from (Mul(*choice) * X**power for power in (0, 1, -1))
