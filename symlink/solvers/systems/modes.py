"""The solutions of one stretch: a particular one, and modes that may be added to it."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from sympy import Add, Dummy, Expr, S, Sum, Symbol, gamma, lowergamma, uppergamma

from symlink.algebra.hypergeometric import quotient
from symlink.algebra.letters import unused_symbols
from symlink.forms.cases import without_first_case
from symlink.forms.collected import without_constant
from symlink.forms.contiguous import in_fewest_functions
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.expressions.terms import terms_of
from symlink.kernel.regions.region import Region
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.equation import Linear, constants, normalised
from symlink.solvers.one_index.linear.methods import linear_solutions
from symlink.solvers.one_index.parts.products import running_product
from symlink.solvers.sums import closed_sum
from symlink.solvers.systems.minimal import minimal_solution
from symlink.solvers.systems.stretches import Stretch


class Modes(NamedTuple):
    """`particular` plus any combination of `modes` solves a stretch, on its terms from `low` to `high`."""

    particular: Expr
    modes: tuple[Expr, ...]
    low: Expr
    high: Expr
    steps: tuple[Step, ...] = ()


def as_linear(stretch: Stretch, known: Region) -> Linear:
    n, shifts, (name,) = stretch.n, stretch.shifts, {name for name, _ in stretch.weights}
    back = {n: n - shifts[-1]}
    weights = [substitute(stretch.weights.get((name, s), S.Zero), back) for s in reversed(shifts)]
    coefficients, forcing = normalised(weights, substitute(-stretch.source, back))
    return Linear(name, n, coefficients, forcing, stretch.first + shifts[0], None, known)


def modes_of(stretch: Stretch, known: Region, *, is_summable: bool) -> Iterator[Modes]:
    """With `is_summable`, the modes that grow may be missing."""
    equation = as_linear(stretch, known)
    low, high = equation.start, stretch.last + stretch.shifts[-1]
    if equation.order == 1 and equation.forcing == 0:
        ratio = factored(-equation.coefficients[1] / equation.coefficients[0])
        yield Modes(S.Zero, (running_product(ratio, equation),), low, high)
        return
    is_flat = not high.is_infinite and equation.order == 2 and cancelled(sum(equation.coefficients)) == 0
    if is_flat and not (equation.is_constant and equation.forcing.is_polynomial(stretch.n)):
        yield _by_differences(equation, low, high)
    if is_summable and high.is_infinite and (minimal := minimal_solution(equation)) is not None:
        yield Modes(S.Zero, (minimal[0],), low, high, (minimal[1],))
    for solution in islice(linear_solutions(equation), 2):
        free = constants(equation.order)
        modes = tuple(solution.expression.diff(constant) for constant in free)
        modes = tuple(
            _bare(mode, stretch.n, equation.domain, is_tail=is_summable and high.is_infinite)
            for mode in modes
        )
        yield Modes(
            solution.expression.xreplace(dict.fromkeys(free, S.Zero)), modes, low, high, solution.steps
        )


def _bare(mode: Expr, n: Symbol, region: Region, *, is_tail: bool) -> Expr:
    """A partial sum of the exponential series without the multiple of the other mode that came with it.

    With `is_tail`, it gives way to the rest of that series, which falls off.
    """
    if not any(function.args[0].has(n) for function in mode.atoms(uppergamma)):
        return mode
    mode = in_fewest_functions(mode, region)
    for function in (f for f in mode.atoms(uppergamma, lowergamma) if f.args[0].has(n)):
        weight = factored(mode.xreplace({function: (mark := Dummy())}).diff(mark))
        other = terms_of(weight * gamma(function.args[0]), n)[0]
        beside = terms_of(mode.xreplace({function: S.Zero}), n)
        rest = Add(*(term.expression for term in beside if quotient(term, other).has(n)))
        part = (lowergamma if is_tail else uppergamma)(*function.args)
        if rest == 0:
            return without_constant(weight, n) * part
        return weight * (-part if is_tail else part) + rest
    return mode


def _by_differences(equation: Linear, low: Expr, high: Expr) -> Modes:
    """Constants solve the equation, so the differences of a solution obey one of first order."""
    n, (pivot, _, back), known = equation.index, equation.coefficients, equation.region
    m, j = islice(unused_symbols("mjlr", equation.term(), equation.forcing, low, high, pivot, back), 2)
    lower = Linear("d", n, (pivot, -back), S.Zero, low + 1, None, known.with_integers(n).given(n <= high))
    gain = running_product(factored(back / pivot), lower)

    def total(term: Expr, index: Symbol, first: Expr, last: Symbol) -> Expr:
        if term == 0:
            return S.Zero
        region = known.with_integers(last).given(last >= first - 1, last <= high)
        closed = None if term.has(Sum) else closed_sum(term, index, first, last, region)
        return Sum(term, (index, first, last)) if closed is None else without_first_case(closed, last, region)

    pushes = total(factored(equation.at(equation.forcing / pivot / gain, j)), j, low + 2, m)
    particular, rise = (total(equation.at(gain, m) * part, m, low + 1, n) for part in (pushes, S.One))
    reason = (
        "Any constant solves the equation without its source, so the differences obey one of first order."
    )
    line = Line(equation.term() - equation.term(-1), gain * (constants(2)[1] + substitute(pushes, {m: n})))
    return Modes(particular, (S.One, rise), low, high, (Step("Take differences", (reason,), (line,)),))
