"""Terms over shifts of one sequence, such as 1/(F(k) F(k+2)), whose antidifference is guessed.

Its denominator can only hold the shifts from the lowest up to just before the highest. Times those, the
partial sums obey a linear recurrence with constant coefficients, if the term is built from such sequences.
"""

from contextlib import suppress
from itertools import permutations

from sympy import Expr, Mul, S, Symbol, fibonacci, lucas

from symlink.forms.fibonacci import in_fibonacci_numbers
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.polynomials import factors_of
from symlink.kernel.expressions.terms import is_rational
from symlink.records.candidates import NoMethod
from symlink.solvers.one_index.equation import Linear, normalised
from symlink.solvers.one_index.guessing import fitted_recurrence
from symlink.solvers.one_index.linear.methods import linear_solutions
from symlink.solvers.sums.span import Span

_MOST_SHIFT = 6
_TERMS = 30


def reciprocal_antidifference(summand: Expr, span: Span) -> Expr | None:
    k, start = span.index, span.lower if span.lower.is_Integer else S.One
    is_likely = symbols_in(summand) == {k} and not is_rational(summand, k)
    if not is_likely or (bottom := _denominator(summand, k)) == 1:
        return None
    total, tops = S.Zero, []
    for point in range(start, start + _TERMS):
        tops.append(total * span.at(bottom, S(point)))
        total += span.at(summand, S(point))
        if not (total.is_Rational and tops[-1].is_Rational):
            return None
    if (coefficients := fitted_recurrence(tops, start, k)) is None:
        return None
    values = tuple(tops[: len(coefficients) - 1])
    equation = Linear("a", k, *normalised(coefficients, S.Zero), start, values, span.region)
    with suppress(NoMethod):
        return in_fibonacci_numbers(next(linear_solutions(equation)).expression) / bottom
    return None


def _denominator(summand: Expr, k: Symbol) -> Expr:
    below = {f: -times for f, times in factors_of(summand)[1] if times < 0 and not is_rational(f, k)}
    found: dict[Expr, int] = {}
    for low, high in permutations([f for f in below if f.is_Add or isinstance(f, fibonacci | lucas)], 2):
        shifts = [low.xreplace({k: k + step}) for step in range(_MOST_SHIFT + 1)]
        steps = (
            step for step, moved in enumerate(shifts) if moved.expand() in (high.expand(), -high.expand())
        )
        for moved in shifts[: next(steps, 0)]:
            found[moved] = max(found.get(moved, 0), min(below[low], below[high]))
    return Mul(*(factor**times for factor, times in found.items()))
