"""Search for the hints that a proof lacks. The checker verifies each one, so a bad hint only wastes time."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from sympy import Expr, Product, Sum
from sympy.logic.boolalg import Boolean

from symlink.algebra.levels import prove_as_stated
from symlink.kernel.certificates import Certificate
from symlink.kernel.checker import Proof
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Problem, Quantity, Recurrence
from symlink.kernel.regions.region import Region

_NO_HINTS = Certificate()
_MOST_ROUNDS = 8


def certify(
    problem: Problem,
    claim: Expr,
    certificate: Certificate = _NO_HINTS,
    conditions: Sequence[Boolean] = (),
) -> tuple[Certificate, Proof]:
    """The completed certificate and its proof, or the Unproved of the first attempt."""
    assumed = tuple(conditions)
    try:
        return _with_telescopers(problem, claim, certificate, assumed)
    except Unproved as failure:
        for hints in _further_hints(problem, claim, certificate, assumed, failure):
            with suppress(Unproved):
                return _with_telescopers(problem, claim, hints, assumed)
        raise


def _further_hints(
    problem: Problem, claim: Expr, known: Certificate, conditions: tuple[Boolean, ...], failure: Unproved
) -> Iterator[Certificate]:
    """The sum solvers are imported late, since most proofs never need them."""
    if isinstance(problem, Quantity) and (problem.expression.has(Sum, Product) or claim.has(Sum, Product)):
        from symlink.solvers.sums.hints import strategies

        yield from strategies(problem, claim, known, Region.of(problem).given(*conditions))
    elif isinstance(problem, Recurrence) and failure.open_sums and not claim.has(Sum):
        from symlink.solvers.sums.hints import inductions_for

        yield from (known + hints for hints in inductions_for(failure.open_sums, problem))


def _with_telescopers(
    problem: Problem, claim: Expr, certificate: Certificate, conditions: tuple[Boolean, ...]
) -> tuple[Certificate, Proof]:
    """Prove the claim, adding a telescoper for each sum that the checker leaves open."""
    for _ in range(_MOST_ROUNDS):
        try:
            return certificate, prove_as_stated(problem, claim, certificate, conditions)
        except Unproved as failure:
            if not failure.open_sums:
                raise
            from symlink.solvers.sums.hints import telescopers_for

            completed = certificate + telescopers_for(failure.open_sums)
            if completed == certificate:
                raise
            certificate = completed
    return certificate, prove_as_stated(problem, claim, certificate, conditions)
