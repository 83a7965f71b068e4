"""A recurrence that only links terms g steps apart is g separate recurrences, one for each remainder."""

from collections.abc import Iterator
from dataclasses import replace
from math import gcd

from sympy import Eq, Expr, Mod, Piecewise, S, Symbol

from symlink.records.steps import Step
from symlink.solvers.one_index.equation import Linear, Solution, Solver, constants, substituted


def stride_of(equation: Linear) -> int:
    return gcd(*(back for back, p in enumerate(equation.coefficients) if p is not S.Zero))


def interlaced(equation: Linear, solver: Solver) -> Iterator[Solution]:
    if (stride := stride_of(equation)) == 1:
        return
    n, t = equation.index, equation.fresh("tsu")
    origin = S.Zero if equation.start.is_Integer else equation.start
    branches, starts, steps = [], [], []
    for remainder in range(stride):
        offset = origin + remainder
        strand = _strand(equation, t, stride, offset)
        solution = next(solver(strand), None)
        if solution is None:
            return
        formula = substituted(solution.expression, t, (n - offset) / stride)
        if equation.values is None:
            free = constants(equation.order)
            formula = formula.xreplace(dict(zip(free, free[remainder * strand.order :], strict=False)))
        branches.append(
            (formula, Eq(Mod(n - origin, stride), remainder) if remainder < stride - 1 else S.true)
        )
        starts.append(stride * (solution.start - 1) + remainder + 1)
        reason = ("The terms with ", Eq(n, stride * t + offset), " obey a recurrence of their own.")
        steps += [Step("Take one strand", reason, (strand.line(),)), *solution.steps]
    whole = replace(equation, start=origin + max(starts))
    expression = Piecewise(*branches)
    last = Step(
        "Interlace the strands", ("The remainder of ", n, " picks the strand."), (whole.answer(expression),)
    )
    yield Solution(expression, whole.start, (*steps, last))


def _strand(equation: Linear, t: Symbol, stride: int, offset: Expr) -> Linear:
    """The recurrence of a(stride * t + offset)."""
    point = stride * t + offset
    skipped = int((offset - equation.start) % stride)
    return Linear(
        equation.fresh("bcd").name,
        t,
        tuple(equation.at(p, point).expand() for p in equation.coefficients[::stride]),
        equation.at(equation.forcing, point),
        (equation.start + skipped - offset) / stride,
        equation.values and equation.values[skipped::stride],
        equation.region,
    )
