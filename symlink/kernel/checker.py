"""The checker's one entry point."""

from dataclasses import dataclass, replace
from functools import lru_cache

from sympy import Basic, Expr, Not, RootSum
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.kernel.certificates import Certificate
from symlink.kernel.expressions.parts import has_kind
from symlink.kernel.expressions.polynomials import TooLarge
from symlink.kernel.failure import OutOfReach, Unproved
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import Equations, Problem, Quantity, Recurrence, System, expressions_in, mapped
from symlink.kernel.quantities import prove_quantity
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import inert_roots
from symlink.kernel.rules.unique_solution import prove_recurrence
from symlink.kernel.well_formed import require_well_formed, with_facts

_NO_HINTS = Certificate()


@dataclass(frozen=True)
class Proof:
    """The claim holds wherever the domain, the facts and `conditions` do. `shown` says what was checked."""

    conditions: tuple[Boolean, ...]
    shown: tuple[str | Basic, ...]
    unique: bool | None = None  # whether a solution is shown to be the only one


def prove(
    problem: Problem, claim: Expr, certificate: Certificate = _NO_HINTS, conditions: tuple[Boolean, ...] = ()
) -> Proof:
    """Prove that the claim answers the problem wherever the conditions hold, or raise Unproved.

    The proof adds a condition wherever a value of a real parameter would make a formula undefined.
    """
    try:
        return _prove(problem, claim, certificate, tuple(conditions))
    except TooLarge as error:
        raise OutOfReach(str(error)) from None
    except ZeroDivisionError:
        raise Unproved("a denominator is zero", suspect=True) from None


@lru_cache(maxsize=64)  # the observables of a model all lean on the same few proofs
def _prove(problem: Problem, claim: Expr, certificate: Certificate, conditions: tuple[Boolean, ...]) -> Proof:
    if has_kind(claim, AppliedUndef):
        raise Unproved("the claim mentions a sequence")
    parts = expressions_in((problem, claim, certificate, conditions))
    require_well_formed(problem, parts)
    if any(has_kind(part, RootSum) for part in parts):
        problem, claim, certificate = mapped((problem, claim, certificate), inert_roots)
    if conditions:
        problem = _narrowed(problem, conditions)
    if not isinstance(problem, Quantity):
        problem = with_facts(problem, problem.facts)
    _require_a_point(Region.of(problem))
    wider = _widened(problem, certificate)
    record = Obligations(wider)
    try:
        _prove_by_kind(wider, claim, certificate, record)
    except Unproved as failure:
        failure.conditions = tuple(record.conditions)
        raise
    if record.conditions:
        _require_a_point(Region.of(problem).given(*record.conditions))
    return Proof(tuple(dict.fromkeys((*conditions, *record.conditions))), tuple(record.shown), record.unique)


def _require_a_point(region: Region) -> None:
    if region.is_empty() or any(region.implies(Not(fact)) for fact in region.others):
        raise Unproved("no point meets the conditions")


def _narrowed(problem: Problem, conditions: tuple[Boolean, ...]) -> Problem:
    on_indices = tuple(condition for condition in conditions if condition.has(*problem.indices))
    if on_indices and not isinstance(problem, Quantity):
        raise Unproved("a claim on a part of the domain needs a solution for the whole of it")
    facts = problem.facts.given(*(condition for condition in conditions if condition not in on_indices))
    return replace(problem, facts=facts, domain=problem.domain + on_indices)


def _widened(problem: Problem, certificate: Certificate) -> Problem:
    """What holds for real values of a parameter holds for whole ones."""
    if not (certificate.reals and isinstance(problem, Quantity)) or problem.given or problem.balances:
        return problem
    return replace(problem, facts=problem.facts.with_reals(certificate.reals))


def _prove_by_kind(problem: Problem, claim: Expr, certificate: Certificate, record: Obligations) -> None:
    if isinstance(problem, Recurrence):
        if problem.scale != 1:
            raise Unproved("a recurrence on a domain of powers must first be restated in its exponent")
        prove_recurrence(problem, claim, certificate, record)
        record.unique = True
    elif isinstance(problem, System):
        from symlink.kernel.systems.answers import prove_system  # for start-up time

        prove_system(problem, claim, certificate, record, lambda *lemma: prove(*lemma).conditions)
    elif isinstance(problem, Equations):
        from symlink.kernel.rules.residuals import prove_equations  # for start-up time

        prove_equations(problem, claim, certificate, record)
        record.unique = False
    elif problem.balances:
        from symlink.kernel.rules.balance_moments import prove_by_balances  # for start-up time

        prove_by_balances(problem, claim, record)
    else:
        prove_quantity(problem, claim, certificate, record, lambda *lemma: prove(*lemma).conditions)
