"""Constant coefficients, forced by a polynomial times a sine or a cosine.

Let C be the wave, w its frequency, and W = -sin(w) C'/w. A step back sends C to cos(w) C + W, and W to
cos(w) W - sin(w)^2 C. So A(n) C + B(n) W with polynomials A and B is a solution, and resonance of
multiplicity m raises their degree by m.
"""

from itertools import count

from sympy import Add, Dummy, Expr, Poly, S, Symbol, cos, sin
from sympy.simplify.fu import TR8

from symlink.kernel.expressions.linear_systems import solve_linear
from symlink.kernel.expressions.parts import parts_of, symbols_in
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.solvers.one_index.equation import substituted


def with_single_waves(expression: Expr, index: Symbol) -> Expr:
    """Products of waves as sums of waves, and those that only change sign as powers of 1 or -1."""
    if not any(index in symbols_in(wave) for wave in parts_of(expression, sin, cos)):
        return expression
    fixed = {wave: Dummy() for wave in expression.atoms(sin, cos) if not wave.has(index)}
    expression = TR8(expression.xreplace(fixed)).xreplace({mask: wave for wave, mask in fixed.items()})
    frequencies = {wave: wave.args[0].diff(index) for wave in expression.atoms(sin, cos)}
    flat = {wave: w for wave, w in frequencies.items() if sin(w) == 0}
    return expression.xreplace(
        {wave: substituted(wave, index, S.Zero) * cos(w) ** index for wave, w in flat.items()}
    )


def oscillating_solution(coefficients: list[Expr], amplitude: Expr, wave: Expr, n: Symbol) -> Expr | None:
    """A solution of `sum(coefficients[j] y(n-j)) = amplitude * wave`."""
    if not isinstance(wave, sin | cos) or not (amplitude := cancelled(amplitude)).is_polynomial(n):
        return None
    frequency = wave.args[0].diff(n)
    if any(part.has(n) for part in (frequency, *coefficients)):
        return None
    cosine = cos(frequency)
    shifts = [(S.One, S.Zero)]
    for _ in coefficients[1:]:
        shifts.append(_stepped(*shifts[-1], cosine))
    weights = [(p * along, p * across) for p, (along, across) in zip(coefficients, shifts, strict=True)]
    resonance = next(m for m in count() if any(_moment(side, m) != 0 for side in zip(*weights, strict=True)))
    powers = range(resonance, resonance + Poly(amplitude, n).degree() + 1)
    unknowns = [[Dummy() for _ in powers] for _ in range(2)]
    first, second = (Add(*(c * n**p for c, p in zip(row, powers, strict=True))) for row in unknowns)
    sides = [-amplitude, S.Zero]
    for j, (along, across) in enumerate(weights):
        a, b = substituted(first, n, n - j), substituted(second, n, n - j)
        sides = [sides[0] + a * along - b * across * (1 - cosine**2), sides[1] + a * across + b * along]
    equations = [c for side in sides for c in Poly(side.expand(), n).coeffs()]
    values = solve_linear(equations, [*unknowns[0], *unknowns[1]])
    if values is None:
        return None
    partner = sin(wave.args[0]) if isinstance(wave, cos) else -cos(wave.args[0])
    return (
        factored(first.xreplace(values)) * wave + factored(second.xreplace(values) * sin(frequency)) * partner
    )


def _stepped(along: Expr, across: Expr, cosine: Expr) -> tuple[Expr, Expr]:
    return (cosine * along - (1 - cosine**2) * across).expand(), (along + cosine * across).expand()


def _moment(weights: tuple[Expr, ...], power: int) -> Expr:
    return cancelled(Add(*(weight * j**power for j, weight in enumerate(weights))).expand())
