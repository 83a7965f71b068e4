"""A linear recurrence with as many conditions as its order has one solution if a determinant is not 0.

If each term follows from the r before it, the solutions without a source form a space of dimension at most r.
Put r of them, the modes, into the r conditions. If that matrix is regular, the modes span the space, and only
their combination 0 meets the conditions without sources. So two solutions of the whole problem are equal.
"""

from sympy import Add, Matrix, Sum, Tuple

from symlink.kernel.definedness import require_defined
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.failure import Unproved
from symlink.kernel.identity import require_zero
from symlink.kernel.rules.uniqueness.iteration import open_terms
from symlink.kernel.systems.rates import linear_parts
from symlink.kernel.systems.solutions import Solution, region_of, with_formulas


def by_modes(solution: Solution) -> str | None:
    system, known, modes = solution.system, solution.known, solution.certificate.modes
    if not modes or system.time or len(system.unknowns) != 1 or len(system.unknowns[0].term.args) != 1:
        return None
    (unknown,), (n,) = system.unknowns, system.unknowns[0].term.args
    sides = {c: Tuple(c.left, c.right) for c in system.constraints}
    general = [c for c in sides if sides[c].has(n) and not sides[c].has(Sum)]
    conditions = [c for c in sides if not (sides[c].has(n, Sum) or c.where)][: len(modes)]
    parts = [linear_parts(c.left - c.right) for c in (*general, *conditions)]
    lows = [bound.lts for bound in unknown.domain if bound.rel_op in (">=", "<=") and bound.gts == n]
    if None in parts or len(conditions) != len(modes) or not lows:
        return None
    if not any(
        all(p.positive(lows[0] + len(modes) - n) for _, p in left)
        for left in open_terms(system, general, known)
    ):
        return None
    unforced = [Add(*(weight * term for term, weight in part[0].items())) for part in parts if part]
    try:
        for mode in modes:
            require_defined(mode, region_of(system, known, unknown.domain))
            for constraint, residual in zip(general, unforced, strict=False):
                require_zero(
                    with_formulas(residual, {unknown.term: mode}), region_of(system, known, constraint.where)
                )
    except Unproved:
        return None
    rows = [
        [with_formulas(residual, {unknown.term: mode}) for mode in modes]
        for residual in unforced[len(general) :]
    ]
    if not known.nonzero(cancelled(Matrix(rows).det(method="berkowitz"))):
        return None
    return "The conditions have a determinant that is not 0, so there is no other solution."
