"""Search for the hints that a proof lacks. The checker verifies each one, so a bad hint only wastes time."""

from collections.abc import Sequence

from sympy import Expr, Sum
from sympy.logic.boolalg import Boolean

from symlink.algebra.levels import prove_as_stated
from symlink.kernel.certificates import Certificate
from symlink.kernel.checker import Proof
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Problem, Quantity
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
    except Unproved:
        if isinstance(problem, Quantity) and (problem.expression.has(Sum) or claim.has(Sum)):
            from symlink.solvers.sums.hints import strategies  # most proofs never need the sum solvers

            for hints in strategies(problem, claim, certificate, Region.of(problem).given(*assumed)):
                try:
                    return _with_telescopers(problem, claim, hints, assumed)
                except Unproved:
                    continue
        raise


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
