"""The constants by which the formal solutions of a recurrence add up to its terms.

They are solved for twice, from terms at two distances and with series of two lengths. The gap between the two
gives the radius of each, so a constant has only the digits that both fits share.
"""

from dataclasses import dataclass

from flint import acb, acb_mat, arb, ctx
from sympy import Expr, S, Symbol

from symlink.algebra.hypergeometric import classes_of
from symlink.kernel.expressions.term_ratios import ratio_of
from symlink.kernel.expressions.terms import is_rational
from symlink.kernel.problems import Recurrence, System, parameters
from symlink.oracle.arithmetic.numbers import bits_for, finite
from symlink.oracle.evaluation.evaluator import Evaluator
from symlink.records.candidates import NoMethod
from symlink.solvers.asymptotics.formal_solutions import Formal, formal_solutions, is_nil
from symlink.solvers.asymptotics.late_terms import late_equation, late_terms, spread
from symlink.solvers.one_index.equation import Linear, by_power, normalised

_DISTANCES = (300, 1500, 8000)
_MOST_ORDER = 12
_SAFETY = 1000
_LEAST_DIGITS = 8
NEGLIGIBLE = 1e-20


@dataclass(frozen=True)
class Fit:
    """Each solution with its constant. One whose constant is not known adds nothing that the terms show."""

    parts: list[tuple[Formal, acb]]
    reach: int  # the last term that was used


def precision_for(digits: int) -> int:
    return 1500 + 10 * bits_for(digits)


def fitted(problem: Recurrence | System, digits: int, terms: int) -> Fit:
    """To be called at the working precision `precision_for(digits)`."""
    if free := parameters(problem):
        raise NoMethod(f"a constant is fitted to the terms, so {free[0]} needs a value")
    coefficients, start = _homogeneous(late_equation(problem))
    orders = max(digits * 3 // 4 + 10, 2 * terms + 4)
    try:
        solutions = formal_solutions(coefficients, orders)
    except (ValueError, ZeroDivisionError):
        solutions = []
    if len(solutions) != max(coefficients) - min(coefficients):
        raise NoMethod("the formal solutions of the recurrence could not be told apart")
    best: tuple[int, Fit] | None = None
    for distance in _DISTANCES:
        near, far = max(start, 0) + distance, max(start, 0) + distance * 3 // 2 + 1
        windows = late_terms(problem, start, (near, far), len(solutions), bits_for(digits + 30))
        fit = _compared(solutions, (near, far), windows, orders)
        if fit is not None and (best is None or fit[0] > best[0]):
            best = fit
        if best is not None and best[0] >= bits_for(digits + 1):
            break
    if best is None:
        raise NoMethod(f"the terms up to {problem.indices[0]} = {far} do not yet follow the formal series")
    return best[1]


def _homogeneous(equation: Linear) -> tuple[dict[int, list[acb]], int]:
    """A recurrence with no forcing that the late terms obey, and about where those begin."""
    n, coefficients, forcing = equation.index, list(equation.coefficients), equation.forcing
    if not equation.is_polynomial:
        raise NoMethod("the coefficients of the recurrence are not polynomials")
    while classes := classes_of(forcing, n):
        ratio = ratio_of(classes[0], n)
        if ratio is None or not is_rational(ratio, n) or len(coefficients) > _MOST_ORDER:
            raise NoMethod("the forcing term is not hypergeometric")
        ratio, before = equation.at(ratio, n - 1), [equation.at(p, n - 1) for p in coefficients]
        coefficients = [
            p - ratio * q for p, q in zip([*coefficients, S.Zero], [S.Zero, *before], strict=True)
        ]
        others = sum((each.expression for each in classes[1:]), S.Zero)
        forcing = others - ratio * equation.at(others, n - 1)
    if not 1 < len(coefficients) <= _MOST_ORDER + 1:
        raise NoMethod(f"the order of the recurrence is not from 1 to {_MOST_ORDER}")
    polynomials = {-j: _balls(p, n) for j, p in enumerate(normalised(coefficients, S.Zero)[0])}
    return {i: p for i, p in polynomials.items() if p}, int(equation.start)


def _balls(polynomial: Expr, n: Symbol) -> list[acb]:
    found = [acb(finite(Evaluator().compile(c)({}))) for c in by_power(polynomial, n)]
    while found and is_nil(found[-1]):
        found.pop()
    return found


def _constants(solutions: list[Formal], end: int, window: list[acb], orders: int) -> list[tuple[acb, arb]]:
    """Each constant, and the share of the terms that it accounts for."""
    columns = [
        [each.at(end - back, orders * each.growth.roots) for back in range(len(window))] for each in solutions
    ]
    scales, size = [each.scale(end) for each in solutions], max(term.abs_upper() for term in window)
    rows = [
        [(column[row] / scale).mid() for column, scale in zip(columns, scales, strict=True)]
        for row in range(len(window))
    ]
    found = acb_mat(rows).solve(acb_mat([[term.mid()] for term in window]), algorithm="approx").entries()
    constants = [(c / scale).mid() for c, scale in zip(found, scales, strict=True)]
    sizes = (max(value.abs_upper() for value in column) for column in columns)
    return [(c, c.abs_upper() * own / size) for c, own in zip(constants, sizes, strict=True)]


def _compared(
    solutions: list[Formal], ends: tuple[int, int], windows: list[list[acb]], orders: int
) -> tuple[int, Fit] | None:
    """The sure bits of the chief constant, and the fit; None if a constant that matters is in doubt."""
    try:
        first, second = map(_constants, [solutions] * 2, ends, windows, (orders - 2, orders))
    except ZeroDivisionError:
        return None
    parts, shares = [], []
    noise = arb(2) ** (-ctx.prec // 4) + max(map(spread, windows))  # an error that both fits may share
    for solution, (rough, before), (fine, share) in zip(solutions, first, second, strict=True):
        blur = arb(0, (abs(rough - fine) * _SAFETY + abs(fine) * noise * _SAFETY).upper())
        constant = fine + acb(blur, blur)
        if not (is_known(constant) or max(before, share) < NEGLIGIBLE):
            return None
        parts.append((solution, constant))
        shares.append((share.mid(), constant.rel_accuracy_bits()))
    return max(shares)[1], Fit(parts, ends[1])


def is_known(constant: acb) -> bool:
    return not is_nil(constant) and constant.rel_accuracy_bits() >= bits_for(_LEAST_DIGITS)
