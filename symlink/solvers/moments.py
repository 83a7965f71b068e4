"""Quantities that mention sequences: solve the equations of the sequences, and of their moments, in turn."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from sympy import Add, Expr, Mul, S, Sum, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.forms.cases import with_special_values_first
from symlink.kernel.certificates import Certificate, Lemma
from symlink.kernel.checker import Proof
from symlink.kernel.expressions.arithmetic import over, plus, times
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import has_kind, symbols_in
from symlink.kernel.expressions.polynomials import factored, factors_of
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Quantity, Recurrence, expressions_in
from symlink.kernel.quantities import explicit, with_lemmas
from symlink.kernel.regions.region import Region, positivity
from symlink.kernel.regions.scopes import Range
from symlink.kernel.rules.comparison import has_series
from symlink.kernel.rules.moments import Moments
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.attempts import attempts, first_proved
from symlink.solvers.shortest import shortened


@lru_cache(maxsize=32)  # the observables of a model share their first moments
def _solution(recurrence: Recurrence) -> Candidate:
    each = next(each for each in attempts(recurrence) if isinstance(each.outcome, Proof))
    assert isinstance(each.outcome, Proof)
    return (shortened(recurrence, each.candidate, each.outcome) or (each.candidate,))[0]


def candidates(problem: Quantity, known: tuple[Lemma, ...] = ()) -> Iterator[Candidate]:
    """`known` holds closed forms already found for the given sequences."""
    if isinstance(problem.expression, Sum) and _diverges(problem):
        yield Candidate(S.Infinity)
    problem, conditions = _where_convergent(problem)
    expression, lemmas, steps = reduced(problem, known)
    if any(has_series(total) and Range.of(total).term.has(Sum) for total in expression.atoms(Sum)):
        raise NoMethod("no method sums a series whose terms are sums themselves")
    rest = replace(problem, expression=expression, given=())
    found = first_proved(rest) if has_series(expression) else Candidate(expression)
    formula = with_special_values_first(found.expression, Region.of(problem))
    certificate = found.certificate + Certificate(lemmas=lemmas)
    yield Candidate(formula, (*steps, *found.steps), certificate, (*conditions, *found.conditions))
    raise NoMethod("the closed form that was found could not be confirmed")


def as_a_series(problem: Quantity, known: tuple[Lemma, ...]) -> Iterator[Candidate]:
    """For a multiple of one series: that series, with all that it is multiplied by taken into its terms."""
    problem, conditions = _where_convergent(problem)
    expression, lemmas, steps = reduced(problem, known)
    factors = Mul.make_args(expression)
    if len(series := [*filter(has_series, factors)]) == 1 and isinstance(series[0], Sum):
        span = Range.of(series[0])
        term = times(span.term, *(factor for factor in factors if factor is not series[0]))
        formula = built(Sum, term if has_kind(term, Sum) else _distributed(term, span.variable), span[1:])
        yield Candidate(formula, steps, Certificate(lemmas=lemmas), conditions)


def _distributed(term: Expr, index: Symbol) -> Expr:
    """A product with a bracket of unlike fractions as their sum, so that each can be shortened by itself."""
    factors = Mul.make_args(term)
    bracket = next((f for f in factors if f.is_Add and all(index in symbols_in(a) for a in f.args)), S.One)
    scale = over(term, bracket)
    return plus(*(times(scale, part) for part in Add.make_args(bracket)))


def _diverges(problem: Quantity) -> bool:
    try:
        return Moments(problem).diverges(problem.expression)
    except Unproved:
        return False


def _where_convergent(problem: Quantity) -> tuple[Quantity, tuple[Boolean, ...]]:
    try:
        conditions = convergence_conditions(problem)
    except Unproved as failure:
        raise NoMethod(str(failure)) from None
    if Region.of(problem).given(*conditions).is_empty():
        raise NoMethod("a moment that it needs does not converge")
    return replace(problem, facts=problem.facts.given(*conditions)), conditions


def convergence_conditions(problem: Quantity) -> tuple[Boolean, ...]:
    """Conditions on the parameters under which every moment in the quantity converges."""
    moments, region = Moments(problem), Region.of(problem)
    moments.in_moments(problem.expression, region)
    found: list[Boolean] = []
    # Later moments are higher, and their conditions tend to imply the earlier ones.
    for pivot, cell in reversed(moments.pivots):
        running = cell.integers - set(problem.facts.integers)
        if not pivot.has(*running) and not region.given(*found).positive(pivot):
            found = [old for old in found if not region.given(positive_condition(pivot, region)).implies(old)]
            found.append(positive_condition(pivot, region))
    return tuple(found)


def positive_condition(expression: Expr, region: Region) -> Boolean:
    """`expression > 0`, less the factors of known sign, and solved for a parameter if it is linear."""
    constant, factors = factors_of(expression)
    rest = S.One if constant > 0 else S.NegativeOne if constant else S.Zero
    for factor, power in factors:
        if not region.positive(factor):
            rest *= (S.NegativeOne if region.positive(-factor) else factor) ** abs(power)
    return positivity(rest, sorted(rest.free_symbols - region.integers, key=str), factored)


def reduced(
    problem: Quantity, known: tuple[Lemma, ...] = ()
) -> tuple[Expr, tuple[Lemma, ...], tuple[Step, ...]]:
    """The expression free of sequences, the lemmas that make it so, and the steps that show the moments."""
    moments = Moments(problem)
    expression = moments.in_moments(problem.expression, Region.of(problem))
    needed = {term.name for term in expression.atoms(AppliedUndef)}
    for name, recurrence in reversed(moments.sequences.items()):
        if name in needed:
            needed |= {term.name for part in expressions_in(recurrence) for term in part.atoms(AppliedUndef)}
    lemmas: list[Lemma] = []
    steps: list[Step] = []
    for recurrence in (each for name, each in moments.sequences.items() if name in needed):
        lemma = next((each for each in known if each.subject == recurrence.unknown), None)
        lemmas.append(lemma or _lemma(explicit(recurrence, lemmas)))
    if found := [lemma for lemma in lemmas if lemma.subject.name in moments.sums]:
        reason = (
            "Multiplying the equations by powers of an index and summing gives equations for the moments. "
            "No term is negative, so a moment converges when its own coefficient is positive."
        )
        lines = tuple(Line(moments.sums[lemma.subject.name], lemma.expression) for lemma in found)
        steps.append(Step("Moments", (reason,), lines))
    return with_lemmas(expression, lemmas), tuple(lemmas), tuple(steps)


def _lemma(recurrence: Recurrence) -> Lemma:
    if not recurrence.indices:
        (rule,) = recurrence.rules
        return Lemma(recurrence.unknown, factored(rule.right / rule.pivot), Certificate())
    found = _solution(recurrence)
    return Lemma(recurrence.unknown, found.expression, found.certificate)
