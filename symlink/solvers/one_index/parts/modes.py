"""Solutions of the form h(n) w(n, z) z^n, and the combination of them that has given first terms.

Here h is a hypergeometric term and z runs over the roots of an irreducible polynomial. Summed over those
roots, every term is rational in the parameters (Newton's identities), so fitting needs no radicals.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from operator import mul

from sympy import Expr, S

from symlink.kernel.expressions.arithmetic import (
    minus,
    over,
    plus,
    rational,
    times,
)
from symlink.kernel.expressions.linear_systems import echelon_form
from symlink.kernel.expressions.polynomials import Ratio, RationalFunctions, cancelled
from symlink.solvers.one_index.equation import Linear

Coordinates = tuple[Expr, ...]  # the coefficients of 1, z, z^2, ...


@dataclass(frozen=True)
class Mode:
    """`h(n) * weight * z^(n - start)`, where h(start) = 1 and h(n)/h(n-1) = `ratio`.

    `minimal` is the monic polynomial of z, without its leading 1.
    """

    ratio: Expr
    minimal: Coordinates
    weight: Coordinates

    @property
    def degree(self) -> int:
        return len(self.minimal)

    def times_root(self, power: int) -> Mode:
        weight = self.weight
        for _ in range(power):
            pairs = zip((S.Zero, *weight[:-1]), self.minimal, strict=True)
            weight = tuple([cancelled(minus(w, times(weight[-1], q))) for w, q in pairs])
        for _ in range(-power):
            pairs = zip((*weight[1:], S.Zero), (*self.minimal[1:], S.One), strict=True)
            weight = tuple(
                [cancelled(minus(w, over(times(weight[0], q), self.minimal[0]))) for w, q in pairs]
            )
        return Mode(self.ratio, self.minimal, weight)


def independent(modes: Sequence[Mode], equation: Linear) -> list[Mode]:
    """The modes that are no combination of earlier ones."""
    _, rows = _first_terms(modes, equation, ())
    pivots = echelon_form(rows, len(rows[0]))
    return [mode for column, (mode, power) in enumerate(_columns(modes)) if not power and column in pivots]


def fitted(modes: Sequence[Mode], equation: Linear, values: Sequence[Expr]) -> list[Mode] | None:
    """Modes whose sums over their roots add up to these first terms, or None if there are none."""
    field, rows = _first_terms(modes, equation, values)
    columns = _columns(modes)
    pivots = echelon_form(rows, len(columns))
    if any(row[-1] for row in rows[len(pivots) :]):
        return None
    parts: dict[tuple[Expr, Coordinates], list[Coordinates]] = {}
    for row, (mode, power) in zip(rows, (columns[pivot] for pivot in pivots), strict=False):
        if row[-1]:
            scale = field.expression(row[-1])
            weight = tuple([times(scale, w) for w in mode.times_root(power).weight])
            parts.setdefault((mode.ratio, mode.minimal), []).append(weight)
    return [Mode(*key, tuple(map(plus, *weights))) for key, weights in parts.items()]


def _columns(modes: Sequence[Mode]) -> list[tuple[Mode, int]]:
    return [(mode, power) for mode in modes for power in range(mode.degree)]


def _first_terms(
    modes: Sequence[Mode], equation: Linear, values: Sequence[Expr]
) -> tuple[RationalFunctions, list[list[Ratio]]]:
    """One row for each first term: each mode times each power of its root, and then the value."""
    points = [plus(equation.start, step) for step in range(equation.order)]
    samples = [[[equation.at(w, point) for w in mode.weight] for point in points] for mode in modes]
    ratios = [[S.One, *(equation.at(mode.ratio, point) for point in points[1:])] for mode in modes]
    entries = (entry for table in (*samples, ratios) for row in table for entry in row)
    field = RationalFunctions(*values, *entries, *(q for mode in modes for q in mode.minimal))
    zero, rows = field.of(S.Zero), [list[Ratio]() for _ in points]
    for mode, weights, steps in zip(modes, samples, ratios, strict=True):
        sums = _power_sums(mode.minimal, equation.order + 2 * mode.degree - 2, field)
        product = field.of(S.One)
        for step, row in enumerate(rows):
            product *= field.of(steps[step])
            weight = [
                (step + i, product * field.of(w)) for i, w in enumerate(weights[step]) if w is not S.Zero
            ]
            row += [sum([w * sums[i + power] for i, w in weight], zero) for power in range(mode.degree)]
    for row, value in zip(rows, values, strict=False):
        row.append(field.of(value))
    return field, rows


def _power_sums(minimal: Coordinates, count: int, field: RationalFunctions) -> list[Ratio]:
    descending = [field.of(q) for q in reversed(minimal)]
    sums = [field.of(rational(len(minimal)))]
    for power in range(1, count):
        own = descending[power - 1] * field.of(rational(power)) if power <= len(minimal) else field.of(S.Zero)
        sums.append(-sum(map(mul, descending, sums[:0:-1]), own))
    return sums
