"""A formula is a solution of some equations.

It is one if it is defined on the whole domain, and if putting it into each equation leaves exactly 0 wherever
that equation is in force.
"""

from sympy import And, Derivative, Dummy, Expr, Tuple

from symlink.kernel.certificates import Certificate
from symlink.kernel.failure import Unproved
from symlink.kernel.identity import require_zero
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import Equations
from symlink.kernel.regions.branches import BY_CASES
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import guard_empty_ranges, insert
from symlink.kernel.rules.general_solution import require_general
from symlink.kernel.rules.unique_solution import references_in_domain


def _with_derivatives_taken(expression: Expr, problem: Equations, claim: Expr) -> Expr:
    def taken(derivative: Derivative) -> Expr:
        inner = _with_derivatives_taken(derivative.expr, problem, claim)
        if not set(derivative.variables).isdisjoint(problem.indices):
            raise Unproved("there is no derivative in an integer")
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
        record.defined(Tuple(*constraint.where), whole)
        for region in whole.where(And(*constraint.where)):
            left, right = (guard_empty_ranges(side, region) for side in (constraint.left, constraint.right))
            for side in (left, right):  # a pole that both have would cancel in the residual
                list(references_in_domain(problem, side, region))
                _require_defined(side, problem, claim, region, record)
            residual = left - right
            require_zero(_with_derivatives_taken(residual, problem, claim), region, certificate.telescopers)
    record.note("The formula has no pole in the domain, and each equation's residual is exactly 0.")
    if problem.general:
        require_general(problem, claim, record)
        record.note(
            "The constants can match any first values, and those fix a solution, so this is every solution."
        )
    else:
        record.note("This shows that it is a solution, and not that it is the only one.")
