"""Proof that a formula is a solution of some equations, or their general solution."""

from __future__ import annotations

from sympy import Add, And, Derivative, Dummy, Expr, Matrix

from symlink.algebra.certificates import Certificate
from symlink.algebra.polynomials import cancelled
from symlink.algebra.problems import Equations, parameters, references
from symlink.algebra.region import Region
from symlink.algebra.scopes import OverRoots, guard_empty_ranges, insert, substitute
from symlink.proof.branches import BY_CASES
from symlink.proof.failure import Unproved
from symlink.proof.finite_sums import written_out
from symlink.proof.identity import require_zero
from symlink.proof.normal_form import NormalForm
from symlink.proof.obligations import Obligations
from symlink.proof.recurrences import references_in_domain


def _with_derivatives_taken(expression: Expr, problem: Equations, claim: Expr) -> Expr:
    def taken(derivative: Derivative) -> Expr:
        inner = _with_derivatives_taken(derivative.expr, problem, claim)
        for part in inner.atoms(*BY_CASES):
            tests = [pair.cond for pair in part.args] if part.is_Piecewise else [part]
            if any(test.has(*derivative.variables) for test in tests):
                raise Unproved(f"{part} need not have a derivative")
        return inner.diff(*derivative.variables)

    values = {derivative: taken(derivative) for derivative in expression.atoms(Derivative)}
    return insert(expression.xreplace(values), problem.unknown, claim)


def _require_defined(
    residual: Expr, problem: Equations, claim: Expr, region: Region, record: Obligations
) -> None:
    marks = {derivative: Dummy() for derivative in residual.atoms(Derivative)}
    for derivative in marks:
        record.defined(_with_derivatives_taken(derivative, problem, claim), region)
    unmarked = {mark: derivative for derivative, mark in marks.items()}
    record.defined(
        residual.xreplace(marks),
        region,
        lambda part, _: _with_derivatives_taken(part.xreplace(unmarked), problem, claim),
    )


def prove_equations(problem: Equations, claim: Expr, certificate: Certificate, record: Obligations) -> None:
    whole = Region.of(problem)
    record.defined(claim, whole)
    for constraint in problem.constraints:
        for region in whole.where(And(*constraint.where)):
            residual = guard_empty_ranges(constraint.left - constraint.right, region)
            list(references_in_domain(problem, residual, region))
            _require_defined(residual, problem, claim, region, record)
            require_zero(_with_derivatives_taken(residual, problem, claim), region, certificate.telescopers)
    record.note("The formula has no pole in the domain, and each equation's residual is exactly 0.")
    if problem.general:
        _require_general(problem, claim, record)
        record.note(
            "The constants can match any first values, and those fix a solution, so this is every solution."
        )
    else:
        record.note("This shows that it is a solution, and not that it is the only one.")


def _require_general(problem: Equations, claim: Expr, record: Obligations) -> None:
    """The first `order` values fix a solution, and are an invertible affine function of the constants."""
    (n,), (constraint,), whole = problem.indices, problem.constraints, Region.of(problem)
    residual = constraint.left - constraint.right
    shifts = {cancelled(term.args[0] - n): term for term in references(residual, problem.name)}
    start = whole.bounds(n)[0]
    if start is None or not shifts or not all(shift.is_Integer for shift in shifts):
        raise Unproved("a general solution needs a lowest index and constant shifts")
    order, newest = int(max(shifts) - min(shifts)), Dummy()
    pivot = residual.xreplace({shifts[max(shifts)]: newest}).diff(newest)
    later = whole.given(n + min(shifts) >= start)
    if pivot.has(newest, problem.unknown.func) or later.without(constraint.where) or min(shifts) > 0:
        raise Unproved("the equation does not fix each later term")
    record.nonzero(pivot, later)
    constants = sorted(claim.free_symbols - {n, *parameters(problem)}, key=str)
    slopes = [_slope(claim, constant) for constant in constants]
    if len(constants) != order or any(slope.has(*constants) for slope in slopes):
        raise Unproved(f"a general solution is linear in {order} constants")
    first = Matrix(
        order, order, lambda row, column: _plain(substitute(slopes[column], {n: start + row}), whole)
    )
    record.nonzero(first.det(method="berkowitz"), whole)


def _slope(claim: Expr, constant: Expr) -> Expr:
    """The derivative, taken under the sum over roots too."""
    marks = {total: Dummy() for total in claim.atoms(OverRoots)}
    marked = claim.xreplace(marks)
    inner = (
        marked.diff(mark) * OverRoots(t.args[0], t.args[1].diff(constant))
        for t, mark in marks.items()
        if t.has(constant)
    )
    return (marked.diff(constant) + Add(*inner)).xreplace({mark: total for total, mark in marks.items()})


def _plain(value: Expr, region: Region) -> Expr:
    """A first value with its sums written out, so that its determinant can be told from 0."""
    form = NormalForm(region)
    rational = {total: form.of(total).value(pow, {}) for total in value.atoms(OverRoots)}
    if form.atoms.keys:
        raise Unproved("a sum over roots has no rational value")
    return written_out(value.xreplace(rational))
