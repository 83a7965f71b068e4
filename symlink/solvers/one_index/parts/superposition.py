"""From a particular solution and some modes to the whole answer."""

from collections.abc import Iterator, Sequence

from sympy import Expr

from symlink.forms.collected import collected
from symlink.kernel.expressions.arithmetic import (
    plus,
)
from symlink.records.steps import Step
from symlink.solvers.one_index.equation import Linear, Solution
from symlink.solvers.one_index.parts.modes import Mode, fitted
from symlink.solvers.one_index.parts.roots import with_constants, written


def superposed(particular: Expr, modes: Sequence[Mode], rest: Linear) -> Iterator[Solution]:
    """The particular solution plus the modes that solve `rest`, if they do: in real form first."""
    if rest.values is None:
        chosen = modes if sum(mode.degree for mode in modes) == rest.order else None
        title, reason = "Combine the solutions", "Every solution is such a combination, with free constants."
    else:
        chosen = fitted(modes, rest, rest.values)
        title, reason = "Fit the first terms", f"The first {rest.order} terms fix the constants."
    if chosen is None:
        return
    seen = set()
    for real in (True, False):
        if rest.values is None:
            expression = plus(
                collected(particular, rest.index, rest.domain), with_constants(chosen, rest, real=real)
            )
        else:
            expression = written(chosen, rest, real=real, beside=particular)
        if expression not in seen:
            seen.add(expression)
            yield Solution(expression, rest.start, (Step(title, (reason,), (rest.answer(expression),)),))
