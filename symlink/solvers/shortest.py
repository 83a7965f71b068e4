"""The best form of a proved answer that is itself proved, and no less widely."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

from sympy import Add, Expr, Mul, Ne, fibonacci, lucas
from sympy.functions.special.polynomials import OrthogonalPolynomial
from sympy.logic.boolalg import Boolean

from symlink.forms.binomials import safe_to_substitute
from symlink.forms.rewriting.search import better_forms
from symlink.kernel.checker import Proof
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.identity import is_zero
from symlink.kernel.problems import Problem, Quantity
from symlink.kernel.quantities import DIVERGENT
from symlink.kernel.regions.region import Region
from symlink.records.candidates import Candidate, NoMethod, contained
from symlink.records.steps import Line, Step
from symlink.solvers.attempts import attempts

_MOST_PROOFS = 4
NAMED_SEQUENCES = (fibonacci, lucas, OrthogonalPolynomial)


def shortened(problem: Problem, found: Candidate, proof: Proof) -> tuple[Candidate, Proof] | None:
    """None if the formula is best as it stands."""
    if found.expression in DIVERGENT or (isinstance(problem, Quantity) and problem.remainder is not None):
        return None
    region = Region.of(problem).given(*found.conditions)
    needs = [test for test in proof.conditions if test not in found.conditions]
    with suppress(NoMethod), contained():
        for form in better_forms(found.expression, region, problem.indices, needs)[:_MOST_PROOFS]:
            if safe_to_substitute(problem, replace(found, expression=form)).expression != form:
                continue
            shown = replace(found, expression=form, steps=tuple(_showing(form, found, problem)))
            again = next(attempts(problem, [shown]))
            if not isinstance(again.outcome, Proof) or again.outcome.unique != proof.unique:
                continue
            narrow = region.given(*needs)
            if all(_follows(test, found.expression, narrow) for test in again.outcome.conditions):
                return again.candidate, again.outcome
    return None


def _follows(test: Boolean, formula: Expr, region: Region) -> bool:
    """Whether a condition leaves out no point of a region in which the formula is defined."""
    if region.implies(test):
        return True
    if not isinstance(test, Ne):
        return False
    gap, known = test.lhs - test.rhs, [fact.lhs - fact.rhs for fact in region.others if isinstance(fact, Ne)]
    if any(is_zero(gap + sign * other, region) for other in known for sign in (1, -1)):
        return True
    factors = (factor for term in Add.make_args(formula) for factor in Mul.make_args(term))
    divisors = [f.base for f in factors if f.is_Pow and f.exp.is_negative and f.base.is_Add]
    return any(
        not cancelled((one * other).expand() / gap).free_symbols for one, other in combinations(divisors, 2)
    )


def _showing(form: Expr, found: Candidate, problem: Problem) -> Iterator[Step]:
    """The steps, ending in the new form. The old one stays if it says what the new functions are."""
    old = found.expression
    is_shown = any(line.right == old for step in found.steps for line in step.lines)
    if not is_shown or (form.has(*NAMED_SEQUENCES) and not old.has(*NAMED_SEQUENCES)):
        subject = problem.expression if isinstance(problem, Quantity) else problem.unknown
        yield from found.steps
        yield Step("Shorten the formula", ("The same value has a shorter form.",), (Line(subject, form),))
        return
    scale, shape = old.as_coeff_Mul()

    def rewritten(line: Line) -> Line:
        own_scale, own_shape = line.right.as_coeff_Mul() if isinstance(line.right, Expr) else (0, None)
        return replace(line, right=own_scale / scale * form) if own_shape == shape else line

    for step in found.steps:
        yield replace(step, lines=tuple(dict.fromkeys(map(rewritten, step.lines))))
