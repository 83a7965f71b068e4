"""The best form of a proved answer that is itself proved, and no less widely."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import combinations, islice

from sympy import Add, Expr, Mul, Ne, fibonacci, lucas
from sympy.functions.special.polynomials import OrthogonalPolynomial
from sympy.logic.boolalg import Boolean

from symlink.forms.binomials import safe_to_substitute
from symlink.forms.rewriting.search import better_forms
from symlink.kernel.checker import Proof
from symlink.kernel.definedness import is_defined
from symlink.kernel.expressions.arithmetic import over, times
from symlink.kernel.expressions.parts import has_kind
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.identity import is_zero
from symlink.kernel.problems import Equations, Problem, Quantity
from symlink.kernel.quantities import DIVERGENT
from symlink.kernel.regions.region import Region
from symlink.records.candidates import Candidate, NoMethod, contained
from symlink.records.steps import Line, Step
from symlink.solvers.attempts import Attempt, attempt, attempts

_MOST_PROOFS = 4
NAMED_SEQUENCES = (fibonacci, lucas, OrthogonalPolynomial)


def shortened(problem: Problem, found: Candidate, proof: Proof) -> tuple[Candidate, Proof] | None:
    """None if the formula is best as it stands."""
    needs = tuple(test for test in proof.conditions if test not in found.conditions)
    with suppress(NoMethod), contained():
        for shown in islice(other_forms(problem, found, needs), _MOST_PROOFS):
            again = next(attempts(problem, [shown]))
            if not isinstance(again.outcome, Proof) or again.outcome.unique != proof.unique:
                continue
            narrow = Region.of(problem).given(*found.conditions, *needs)
            if all(_follows(test, found.expression, narrow) for test in again.outcome.conditions):
                return again.candidate, again.outcome
    return None


def shortened_before_proof(problem: Problem, found: Candidate) -> Attempt | None:
    """The best form, if it is proved with no condition of its own. Then the longer one needs no proof."""
    if any(has_kind(test, Ne) for test in found.conditions):  # the value that is left out may get a case
        return None
    with suppress(NoMethod), contained():
        shown = next(other_forms(problem, found), None)
        if shown is None or _names_a_sequence(shown.expression, found.expression):  # the steps show both
            return None
        if not is_defined(shown.expression, Region.of(problem).given(*found.conditions)):
            return None
        best = attempt(problem, shown)
        if isinstance(proof := best.outcome, Proof) and set(proof.conditions) <= set(found.conditions):
            return best if proof.unique is not False or isinstance(problem, Equations) else None
    return None


def other_forms(problem: Problem, found: Candidate, needs: tuple[Boolean, ...] = ()) -> Iterator[Candidate]:
    """The candidate in each form that reads better, best first. `needs` are conditions of its own form."""
    if found.expression in DIVERGENT or (isinstance(problem, Quantity) and problem.remainder is not None):
        return
    region = Region.of(problem).given(*found.conditions)
    for form in better_forms(found.expression, region, problem.indices, needs):
        if safe_to_substitute(problem, replace(found, expression=form)).expression == form:
            yield replace(found, expression=form, steps=tuple(_showing(form, found, problem)))


def _names_a_sequence(form: Expr, old: Expr) -> bool:
    return has_kind(form, *NAMED_SEQUENCES) and not has_kind(old, *NAMED_SEQUENCES)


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
    if not is_shown or _names_a_sequence(form, old):
        subject = problem.expression if isinstance(problem, Quantity) else problem.unknown
        yield from found.steps
        yield Step("Shorten the formula", ("The same value has a shorter form.",), (Line(subject, form),))
        return
    scale, shape = old.as_coeff_Mul()

    def rewritten(line: Line) -> Line:
        own_scale, own_shape = line.right.as_coeff_Mul() if isinstance(line.right, Expr) else (0, None)
        return replace(line, right=times(over(own_scale, scale), form)) if own_shape == shape else line

    for step in found.steps:
        yield replace(step, lines=tuple(dict.fromkeys(map(rewritten, step.lines))))
