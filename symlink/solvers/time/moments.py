"""Moments from their own equations: multiply by n^p and sum. That closes if the rates are linear.

A convolution with a polynomial kernel turns into products of moments.
"""

from collections.abc import Callable

from sympy import Add, Derivative, Dummy, Expr, Poly, S, Sum, Symbol
from sympy.core.function import AppliedUndef

from symlink.algebra.intervals import interval
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.problems import System
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range
from symlink.records.candidates import NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.time.lines import general_rate, starting_state
from symlink.solvers.time.odes import Clock

_HIGHEST = 4
_OPEN = "the equations of the moments do not close"


def closed_totals(system: System, clock: Clock) -> tuple[Callable[[Sum], Expr], tuple[Step, ...]]:
    """The value of each endless sum in the rates, and the step that finds them."""
    (unknown,), (n,), rate = system.unknowns, system.running, general_rate(system)
    marks = [Dummy() for _ in range(_HIGHEST + 1)]

    def in_moments(total: Sum) -> Expr:
        return _summed(Range.of(total).term, [Range.of(total).variable], marks)

    endless = {total: in_moments(total) for total in rate.atoms(Sum) if Range.of(total).is_infinite}
    if not endless:
        return in_moments, ()
    if (start := starting_state(system)) is None:
        raise NoMethod("the moments at the start are not known")
    needed, rates = [mark for mark in marks if any(own.has(mark) for own in endless.values())], {}
    while left := [mark for mark in needed if mark not in rates]:
        terms = (n ** marks.index(left[0]) * term for term in Add.make_args(rate.xreplace(endless)))
        rates[left[0]] = Add(*(_moment_of(term, n, marks) for term in terms)).expand()
        needed += [mark for mark in marks if rates[left[0]].has(mark)]
    found = clock.solved(rates, {mark: start[1] * start[0] ** marks.index(mark) for mark in rates})
    low = interval(unknown.domain, n, Region.of_facts(system.facts))[0]
    sums = {mark: Sum(n**power * unknown.term, (n, low, S.Infinity)) for power, mark in enumerate(marks)}
    lines = [Line(Derivative(sums[mark], clock.time), own.xreplace(sums)) for mark, own in rates.items()]
    lines += [Line(sums[mark], value) for mark, value in found.items()]
    step = Step(
        "The totals", ("Sum the equations over ", n, ". Their sums obey closed equations."), tuple(lines)
    )
    return lambda total: in_moments(total).xreplace(found), (step,)


def _moment_of(term: Expr, n: Symbol, marks: list[Dummy]) -> Expr:
    """The sum of one term of a rate over all n. In a convolution, the two parts of n run freely."""
    for total in (total for total in term.atoms(Sum) if total.has(AppliedUndef)):
        span, rest = Range.of(total), Dummy()
        return _summed(
            substitute(term.xreplace({total: span.term}), {n: span.variable + rest}),
            [span.variable, rest],
            marks,
        )
    return _summed(term, [n], marks)


def _summed(term: Expr, indices: list[Symbol], marks: list[Dummy]) -> Expr:
    total = S.Zero
    for part in Add.make_args(term.expand()):
        for index in indices:
            own = [each for each in part.atoms(AppliedUndef) if each.args[0].has(index)]
            if len(own) != 1 or not (own[0].args[0] - index).is_Integer:
                raise NoMethod(_OPEN)
            weight = substitute(cancelled(part / own[0]), {index: 2 * index - own[0].args[0]})
            if not weight.is_polynomial(index) or Poly(weight, index).degree() > _HIGHEST:
                raise NoMethod(_OPEN)
            part = Add(*(coefficient * marks[power] for (power,), coefficient in Poly(weight, index).terms()))
        total += part
    return total
