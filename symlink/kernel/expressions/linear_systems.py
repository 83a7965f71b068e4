"""Gaussian elimination over the rational functions.

>>> from sympy.abc import x, y
>>> solve_linear([x + y - 3, x - y - 1], [x, y])
{x: 2, y: 1}
"""

from collections.abc import Sequence

from sympy import Expr, S

from symlink.kernel.expressions.arithmetic import minus, plus, times
from symlink.kernel.expressions.polynomials import Ratio, RationalFunctions


def echelon_form(rows: list[list[Ratio]], columns: int) -> list[int]:
    """Reduce `rows` in place over their first `columns` columns, and give the pivot column of each row."""
    pivots: list[int] = []
    for column in range(columns):
        done = len(pivots)
        usable = [r for r in range(done, len(rows)) if rows[r][column]]
        if not usable:
            continue
        simplest = min(usable, key=lambda r: len(rows[r][column].top) + len(rows[r][column].bottom))
        rows[done], rows[simplest] = rows[simplest], rows[done]
        inverse = rows[done][column] ** -1
        lead = rows[done] = [entry * inverse if entry else entry for entry in rows[done]]
        for position, row in enumerate(rows):
            if position != done and row[column]:
                rows[position] = [a - row[column] * b if b else a for a, b in zip(row, lead, strict=True)]
        pivots.append(column)
    return pivots


def solve_linear(equations: Sequence[Expr], unknowns: Sequence[Expr]) -> dict[Expr, Expr] | None:
    """The solution of `equations = 0` for generic parameters, or None. A free unknown maps to itself."""
    field = RationalFunctions(*equations, *unknowns)
    positions = [field.generators.index(unknown) for unknown in unknowns]
    one = field.of(S.One).top
    rows = []
    for equation in equations:
        top = field.of(equation).top
        slopes = [top.derivative(position) for position in positions]
        if any(slope.degrees()[position] > 0 for slope in slopes for position in positions):
            raise ValueError("the equations are not linear in the unknowns")
        rest = top - sum(slope * field.context.gen(p) for slope, p in zip(slopes, positions, strict=True))
        rows.append([Ratio(entry, one) for entry in (*slopes, -rest)])
    pivots = echelon_form(rows, len(unknowns))
    if any(row[-1] for row in rows[len(pivots) :]):
        return None
    free = [column for column in range(len(unknowns)) if column not in pivots]
    solution = {unknown: unknown for unknown in unknowns}
    for row, column in zip(rows, pivots, strict=False):
        moved = (times(field.factored(row[other]), unknowns[other]) for other in free)
        solution[unknowns[column]] = minus(field.factored(row[-1]), plus(*moved))
    return solution
