"""Polynomial coefficients: a particular solution plus hypergeometric solutions of the unforced equation."""

from collections.abc import Iterator
from dataclasses import replace

from symlink.records.steps import Line, Step
from symlink.solvers.one_index.algorithms.petkovsek import hypergeometric_modes
from symlink.solvers.one_index.equation import Linear, Solution
from symlink.solvers.one_index.parts.forcing import particular_solution
from symlink.solvers.one_index.parts.modes import Mode
from symlink.solvers.one_index.parts.roots import basis
from symlink.solvers.one_index.parts.superposition import superposed
from symlink.solvers.one_index.transforms.gauges import regular


def polynomial_coefficients(equation: Linear) -> Iterator[Solution]:
    particular = particular_solution(equation)
    if particular.rest != 0:
        return
    rest = regular(particular.remainder(equation))
    modes = hypergeometric_modes(rest)
    for solution in superposed(particular.expression, modes, rest):
        found = (_modes_step(modes, rest),) if modes else ()
        yield solution.after(*found, *particular.steps(equation))


def _modes_step(modes: tuple[Mode, ...], equation: Linear) -> Step:
    name = equation.fresh("yuw").name
    solutions = [each for mode in modes for each in basis(mode, equation, real=True)]
    lines = (Line(replace(equation, name=f"{name}_{i}").term(), y) for i, y in enumerate(solutions, 1))
    reason = (
        "The ratio of successive terms of a hypergeometric solution is built from divisors of the first "
        "and the last coefficient (Petkovsek's algorithm). Without forcing, trying them gives:",
    )
    return Step("Find hypergeometric solutions", reason, tuple(lines))
