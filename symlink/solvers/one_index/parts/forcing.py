"""A particular solution, one class of forcing terms at a time.

For a hypergeometric term t, a solution R t with rational R solves an equation with rational coefficients.
Harmonic numbers ride along as factors: H(n-1) = H(n) - 1/n, so solving for the highest power of H
leaves only lower ones.
"""

from dataclasses import dataclass, replace

from sympy import Add, Expr, S, Symbol, cos, cosh, exp, harmonic, radsimp, sin, sinh

from symlink.algebra.hypergeometric import classes_of, term_ratio
from symlink.kernel.expressions.arithmetic import (
    minus,
    over,
    plus,
    raised,
    times,
)
from symlink.kernel.expressions.parts import has_kind, parts_of, symbols_in
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.expressions.polynomials import factored, factors_of
from symlink.kernel.expressions.terms import Term
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.algorithms.abramov import rational_solution
from symlink.solvers.one_index.algorithms.q_rational import particular_in_powers
from symlink.solvers.one_index.equation import Linear
from symlink.solvers.one_index.parts.oscillations import oscillating_solution, with_single_waves

_MOST_POLES = 3


@dataclass(frozen=True)
class Particular:
    """The sum of `terms` solves the equation for all of its forcing but `rest`."""

    terms: tuple[Expr, ...]
    rest: Expr

    @property
    def expression(self) -> Expr:
        return plus(*self.terms)

    def remainder(self, equation: Linear) -> Linear:
        """The equation for what is left once this is subtracted, from beyond its poles."""
        if not self.terms:
            return equation
        bottoms = [factor for term in self.terms for factor, power in factors_of(term)[1] if power < 0]
        equation = equation.past(*[equation.at(bottom, minus(equation.index, 1)) for bottom in bottoms])
        for _ in range(_MOST_POLES):  # factorials have poles too
            if is_finite(equation.at(self.expression, equation.start)):
                break
            equation = equation.moved_to(plus(equation.start, 1))
        values = equation.values and tuple(
            factored(minus(value, equation.at(self.expression, plus(equation.start, step))))
            for step, value in enumerate(equation.values)
        )
        return replace(equation, forcing=self.rest, values=values)

    def steps(self, equation: Linear) -> tuple[Step, ...]:
        if not self.terms:
            return ()
        name = equation.helper("pqu")
        reason: tuple[str | Expr, ...] = (
            "Try each kind of term of the forcing times a rational function, and compare coefficients.",
        )
        if self.rest != 0:
            reason += (" That accounts for all of the forcing but ", self.rest, ".")
        return (Step("Find a particular solution", reason, (Line(name, self.expression),)),)


def particular_solution(equation: Linear) -> Particular:
    n = equation.index
    if equation.forcing is S.Zero:
        return Particular((), equation.forcing)
    if not equation.is_polynomial:
        solution = particular_in_powers(equation.coefficients, equation.forcing, n)
        return Particular((), equation.forcing) if solution is None else Particular((solution,), S.Zero)
    forcing = with_single_waves(equation.forcing, n)
    if has_kind(forcing, sinh, cosh):
        forcing = forcing.rewrite([sinh, cosh], exp)
    anchors = [_defined_at_start(number, equation) for number in sorted(parts_of(forcing, harmonic), key=str)]
    pending = _classes(_anchored(forcing, anchors), n)
    found, rest = [], S.Zero
    while pending:
        term = pending.pop()
        solution = _solution_for(equation, term)
        if solution is None:
            rest = plus(rest, times(factored(term.rational), term.special))
            continue
        found.append(solution)
        if _harmonic_degree(term):
            left = Add(term.expression, *(other.expression for other in pending))
            pending = _classes(left - _anchored(equation.applied_to(solution), anchors), n)
    return Particular(tuple(found), rest if found else equation.forcing)


def _defined_at_start(number: harmonic, equation: Linear) -> harmonic:
    """The solution starts before the forcing does, where H(n - 1) may have a pole."""
    first = equation.at(number.args[0], equation.start)
    return number.func(number.args[0] - first, *number.args[1:]) if first.is_Integer and first < 0 else number


def _solution_for(equation: Linear, term: Term) -> Expr | None:
    n = equation.index
    waves = [factor for factor in term.factors if isinstance(factor, sin | cos)]
    carried = (
        raised(f, p) for f, p in term.factors.items() if isinstance(f, harmonic) and p > 0 or f in waves
    )
    rider = times(*carried)
    kernel = over(term.special, rider)
    ratio = S.One if kernel is S.One else term_ratio(kernel, n)
    if ratio is None:
        return None
    coefficients = [
        over(p, times(*[equation.at(ratio, minus(n, back)) for back in range(1, j + 1)]))
        for j, p in enumerate(equation.coefficients)
    ]
    if not ratio.is_Rational and not symbols_in(ratio):  # so that resonance with a surd shows
        coefficients = [radsimp(p).expand() for p in coefficients]
    if waves:
        solution = oscillating_solution(coefficients, term.rational, rider, n)
        return None if solution is None else times(solution, kernel)
    multiple = rational_solution(coefficients, term.rational, n)
    return None if multiple is None else times(multiple, term.special)


def _harmonic_degree(term: Term) -> int:
    return sum(power for factor, power in term.factors.items() if isinstance(factor, harmonic))


def _classes(expression: Expr, index: Symbol) -> list[Term]:
    """One term for each class of similar terms, those with most harmonic factors last."""
    return sorted(classes_of(expression, index), key=_harmonic_degree)


def _anchored(expression: Expr, anchors: list[harmonic]) -> Expr:
    """Each harmonic number in terms of the first anchor that lies whole steps from it."""
    images = {}
    for number in parts_of(expression, harmonic):
        top, power = (*number.args, S.One)[:2]
        for anchor in anchors:
            base, steps = anchor.args[0], (top - anchor.args[0]).expand()
            if anchor.args[1:] == number.args[1:] and steps.is_Integer:
                between = Add(*((base + i + 1) ** -power for i in range(min(0, steps), max(0, steps))))
                images[number] = anchor + (between if steps > 0 else -between)
                break
    return expression.xreplace(images) if images else expression
