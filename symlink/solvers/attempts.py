"""Each solver's candidates, with the checker's answer to each."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from sympy import Eq, Expr, Ge, Le, Limit, Ne, Piecewise, Pow, Rational, S, Sum, Symbol

from symlink.errors import InputError
from symlink.forms.binomials import safe_to_substitute
from symlink.forms.long_constants import with_short_constant
from symlink.kernel.certificates import Certificate
from symlink.kernel.checker import Proof
from symlink.kernel.expressions.linear import linear_form
from symlink.kernel.expressions.parts import has_kind, parts_of
from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.expressions.polynomials import TooLarge, factored
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import (
    Equations,
    Problem,
    Quantity,
    Recurrence,
    System,
    expressions_in,
    mapped,
    parameters,
    references,
    with_values,
)
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import cases_of
from symlink.kernel.regions.zeros import doubtful_factors
from symlink.records.candidates import Candidate, NoMethod, contained
from symlink.records.steps import Line, Step
from symlink.solvers.certify import certify

_MOST_SPECIAL_VALUES = 3


@dataclass(frozen=True)
class Attempt:
    candidate: Candidate
    outcome: Proof | Unproved


def candidates(problem: Problem) -> Iterator[Candidate]:
    """Ends by raising NoMethod. Each solver is imported only when it is needed."""
    if isinstance(problem, System):
        from symlink.solvers.systems import methods

        return methods.candidates(problem, first_proved)
    if isinstance(problem, Quantity) and problem.remainder is not None:
        raise NoMethod("an expansion is proposed together with its remainder")
    if isinstance(problem, Quantity) and problem.balances:
        from symlink.solvers import balances

        return balances.candidates(problem)
    if isinstance(problem, Quantity) and has_kind(problem.expression, Limit):
        from symlink.solvers.asymptotics import limits

        return limits.candidates(problem)
    if isinstance(problem, Quantity) and problem.given:
        from symlink.solvers import moments

        if _steps_back_twice(*problem.given):
            from symlink.solvers import holonomic

            if (sequence := holonomic.sequence_of(problem)) is not None:
                return holonomic.candidates(problem, sequence)
        return moments.candidates(problem)
    if isinstance(problem, Quantity):
        from symlink.solvers import sums

        return sums.candidates(problem, first_proved)
    if isinstance(problem, Equations) and (problem.times or len(problem.indices) > 1):
        raise NoMethod("these equations do not fix one solution; give boundary conditions, or check a claim")
    if len(problem.indices) == 1:
        from symlink.solvers import one_index

        return one_index.candidates(problem)
    if len(problem.indices) == 2 and not isinstance(problem, Equations):
        from symlink.solvers import two_indices

        return two_indices.candidates(problem)
    raise NoMethod("there is no method for more than two indices")


def _steps_back_twice(sequence: Recurrence, *others: Recurrence) -> bool:
    if others or len(sequence.indices) != 1:
        return False
    terms = (term for rule in sequence.rules for term in references(rule.right, sequence.name))
    return any((sequence.indices[0] - term.args[0] - 1).is_positive for term in terms)


def attempt(problem: Problem, candidate: Candidate) -> Attempt:
    try:
        certificate, proof = certify(
            problem, candidate.expression, candidate.certificate, candidate.conditions
        )
    except Unproved as failure:
        if failure.open_totals:
            from symlink.solvers.systems.hints import with_lemmas

            if (completed := with_lemmas(candidate, failure.open_totals, first_proved)) != candidate:
                return attempt(problem, completed)
        return Attempt(candidate, failure)
    return Attempt(replace(candidate, certificate=certificate), proof)


def attempts(
    problem: Problem,
    proposed: Iterable[Candidate] | None = None,
    ahead: Callable[[Candidate], Attempt | None] | None = None,
) -> Iterator[Attempt]:
    """Attempts, best first. Where a formula breaks at a value of a parameter, that value gets a branch.

    `ahead` may put an attempt before the first candidate's, which is then made only if it is asked for.
    """
    poles: list[tuple[Symbol, Expr]] = []
    tried: set[tuple[Symbol, Expr]] = set()

    def apart(*place: Any) -> Iterator[Attempt]:
        if place not in tried:
            tried.add(place)
            yield from _apart(problem, *place)

    with contained():
        try:
            if proposed is None and (tested := _tested_values(problem)):
                yield from apart(*tested[0])
            for candidate in candidates(problem) if proposed is None else proposed:
                if proposed is None and poles and candidate.expression.has(Sum):  # cases read better
                    yield from apart(*poles[0])
                if proposed is None:
                    candidate = with_short_constant(problem, safe_to_substitute(problem, candidate))
                if ahead and (earlier := ahead(candidate)):
                    yield earlier
                ahead = None
                yield _completed(problem, attempt(problem, candidate))
                poles += _integer_poles(problem, candidate.expression)
        except NoMethod:
            for symbol, end in (*poles, *_closed_ends(problem))[:1] if proposed is None else ():
                yield from apart(symbol, end)
            raise
        except TooLarge as error:
            raise NoMethod(str(error)) from None
        except OverflowError:
            raise NoMethod("the terms grow too large to work with") from None
    raise NoMethod("no proposed formula could be confirmed")


def first_proved(problem: Problem, proposed: Iterable[Candidate] | None = None) -> Candidate:
    """A proved candidate, with all the conditions of its proof; or NoMethod."""
    return next(
        replace(each.candidate, conditions=each.outcome.conditions)
        for each in attempts(problem, proposed)
        if isinstance(each.outcome, Proof)
    )


def _tested_values(problem: Problem) -> list[tuple[Symbol, Expr]]:
    """The values of real parameters that the problem itself singles out."""
    choices = [choice for part in expressions_in(problem) for choice in parts_of(part, Piecewise)]
    tests = {pair.cond for choice in choices for pair in choice.args if isinstance(pair.cond, Eq)}
    real = set(parameters(problem)) - set(problem.facts.integers) if tests else set()
    return sorted((test.args for test in tests if test.lhs in real and test.rhs.is_number), key=str)


def _closed_ends(problem: Problem) -> list[tuple[Symbol, Expr]]:
    """An end of the range of a real parameter, such as p = 1, where a problem may change its kind."""
    region = Region.of(problem)
    ends = (fact.args for fact in problem.facts.relations if isinstance(fact, Ge | Le))
    usable = [(s, end) for s, end in ends if s.is_Symbol and s not in region.integers and end.is_Rational]
    return [(symbol, end) for symbol, end in usable if not region.nonzero(symbol - end)]


def _integer_poles(problem: Problem, formula: Expr) -> list[tuple[Symbol, Expr]]:
    """Values of integer parameters at which a formula divides by zero, which the checker refuses."""
    region, poles = Region.of(problem), []
    # Constants are left out before sorting, which would evaluate them and can take seconds.
    divisors = (p.base for p in formula.atoms(Pow) if p.exp.is_negative and p.base.free_symbols)
    for divisor in sorted((d for d in divisors if d.free_symbols <= set(problem.facts.integers)), key=str):
        forms = filter(None, map(linear_form, doubtful_factors(divisor, region)))
        poles += [(s, Rational(-f[None] / f[s])) for f in forms for s in f if s is not None and len(f) == 2]
    return poles


def _apart(problem: Problem, symbol: Symbol, value: Expr) -> Iterator[Attempt]:
    general = mapped(problem, lambda part: part.xreplace({Eq(symbol, value): S.false}))
    general = replace(general, facts=general.facts.given(Ne(symbol, value)))
    try:
        yield _joined(problem, first_proved(general), symbol, value)
    except (NoMethod, InputError):
        return


def _excluded_value(condition: Expr, problem: Problem) -> tuple[Symbol, Expr] | None:
    if isinstance(condition, Ne):
        gap = condition.lhs - condition.rhs
        for symbol in sorted(gap.free_symbols - {*problem.facts.integers, *problem.indices}, key=str):
            if gap.diff(symbol).is_Rational and not gap.has(*problem.indices):
                return symbol, factored(symbol - gap / gap.diff(symbol))
    return None


def _completed(problem: Problem, best: Attempt) -> Attempt:
    if not isinstance(best.outcome, Proof):
        return best
    for condition in best.outcome.conditions[-_MOST_SPECIAL_VALUES:]:
        special = _excluded_value(condition, problem)
        if special is None or isinstance(problem, Equations):
            continue
        kept = tuple(other for other in best.candidate.conditions if other != condition)
        try:
            wider = _joined(problem, replace(best.candidate, conditions=kept), *special)
        except (NoMethod, InputError, ZeroDivisionError):
            continue
        if isinstance(wider.outcome, Proof) and condition not in wider.outcome.conditions:
            best = wider
    return best


def _joined(problem: Problem, general: Candidate, symbol: Symbol, value: Expr) -> Attempt:
    """The general formula, with a branch for one value of a parameter that is solved by itself."""
    try:
        narrowed = with_values(
            replace(problem, facts=problem.facts.given(*general.conditions)), {symbol: value}
        )
    except TypeError:  # SymPy refuses to compare a pole
        raise NoMethod(f"the problem is undefined at {symbol} = {value}") from None
    undefined = any(is_undefined(part) for part in expressions_in(narrowed))
    if (
        undefined
        or Region.of(narrowed).is_empty()
        or any(rule.pivot == 0 for rule in getattr(narrowed, "rules", ()))
    ):
        raise NoMethod(f"the problem is undefined at {symbol} = {value}")
    special = first_proved(narrowed)
    test = Eq(symbol, value)
    rest = cases_of(general.expression)
    step = Step(
        "A special value",
        ("The general formula does not hold at ", test, ", so that case is solved by itself."),
        (Line(getattr(problem, "unknown", None) or narrowed.expression, special.expression, (test,)),),  # type: ignore[union-attr]
    )
    joined = Candidate(
        Piecewise((special.expression, test), *rest),
        (*general.steps, step),
        _joint_hints(general.certificate, special.certificate, test, problem),
        general.conditions,
    )
    return attempt(problem, joined)


def _joint_hints(general: Certificate, special: Certificate, test: Eq, problem: Problem) -> Certificate:
    """The other unknowns of a system get the same branch."""
    terms = [unknown.term for unknown in problem.unknowns] if isinstance(problem, System) else []
    there = {lemma.subject: lemma.expression for lemma in special.lemmas if lemma.subject in terms}
    both = general + replace(
        special, lemmas=tuple(lemma for lemma in special.lemmas if lemma.subject not in there)
    )
    lemmas = (
        replace(lemma, expression=Piecewise((there[lemma.subject], test), *cases_of(lemma.expression)))
        if lemma.subject in there
        else lemma
        for lemma in both.lemmas
    )
    return replace(both, lemmas=tuple(lemmas))
