"""A formula in the constants C0, C1, ... is every solution of a recurrence.

If each term follows from the `order` terms before it, the first `order` values fix a solution. So a family of
solutions holds them all if those values are its constants, or an invertible affine function of them.
"""

from sympy import Add, Dummy, Expr, Mul, Piecewise, Product, S, Sum, Symbol

from symlink.kernel.expressions.arithmetic import rational
from symlink.kernel.expressions.polynomials import RationalFunctions, cancelled
from symlink.kernel.failure import Unproved
from symlink.kernel.identity import is_zero
from symlink.kernel.normal_form.conversion import NormalForm
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import Equations, parameters, references
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import OverRoots, substitute
from symlink.kernel.rules.finite_sums import written_out


def require_general(problem: Equations, claim: Expr, record: Obligations) -> None:
    if len(problem.indices) != 1 or len(problem.constraints) != 1 or problem.times:
        raise Unproved("a general solution needs one index and one equation")
    (n,), (constraint,), whole = problem.indices, problem.constraints, Region.of(problem)
    residual = constraint.left - constraint.right
    terms = references(residual, problem.name)
    shifts = {cancelled(term.args[0] - n): term for term in terms}
    start = whole.bounds(n)[0]
    is_plain = len(shifts) == len(terms) > 0 and not any(t.has(*terms) for t in residual.atoms(Sum, Product))
    if start is None or not is_plain or not all(shift.is_Integer for shift in shifts):
        raise Unproved("a general solution needs a lowest index and constant shifts")
    order, newest = int(max(shifts) - min(shifts)), Dummy()
    marked = residual.xreplace({shifts[max(shifts)]: newest})
    pivot, later = marked.diff(newest), whole.given(n + min(shifts) >= start)
    lines = (substitute(bound, {n: n - max(shifts)}) for bound in problem.domain)
    if (
        not _is_affine(marked, pivot, [newest])
        or pivot.has(problem.unknown.func)
        or later.without(constraint.where)
        or not all(map(whole.given(n >= start + order).implies, lines))
    ):
        raise Unproved("the equation does not fix each later term")
    record.nonzero(pivot, later)
    constants = sorted(claim.free_symbols - {n, *parameters(problem)}, key=str)
    first_values = (substitute(claim, {n: start + row}) - constant for row, constant in enumerate(constants))
    if len(constants) == order and all(is_zero(gap, whole.given(*record.conditions)) for gap in first_values):
        return
    slopes = [_slope(claim, constant) for constant in constants]
    if len(constants) != order or not all(_is_affine(claim, slope, constants) for slope in slopes):
        raise Unproved(f"a general solution is linear in {order} constants")
    first = [[_plain(substitute(slope, {n: start + row}), whole) for slope in slopes] for row in range(order)]
    record.nonzero(_determinant(first), whole)


def _determinant(matrix: list[list[Expr]]) -> Expr:
    """Up to its sign. It is a polynomial in the entries, so their surds may count as indeterminates."""
    field = RationalFunctions(*(entry for row in matrix for entry in row))
    rows, value = [[field.of(entry) for entry in row] for row in matrix], field.of(S.One)
    while rows:
        lead = next((row for row in rows if row[0]), None)
        if lead is None:
            return S.Zero
        value *= lead[0]
        scaled = [entry / lead[0] for entry in lead]
        rows = [
            [a - row[0] * b for a, b in zip(row, scaled, strict=True)][1:] for row in rows if row is not lead
        ]
    return field.expression(value)


def _is_affine(expression: Expr, slope: Expr, symbols: list[Expr]) -> bool:
    """A jump does not show in the slope."""
    tests = (test for part in expression.atoms(Piecewise) for _, test in part.args)
    return not (slope.has(*symbols) or any(test.has(*symbols) for test in tests))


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
    values = {total: _rational_value(total, region) for total in value.atoms(OverRoots)}
    return written_out(value.xreplace(values))


def _rational_value(total: Expr, region: Region) -> Expr:
    form = NormalForm(region)
    value, field = form.of(total), form.atoms.field()
    ratio = field.of(value)
    if not all(isinstance(atom.key, Symbol) for atom in field.atoms):
        raise Unproved("a sum over roots has no rational value")
    top, bottom = (
        Add(
            *(
                rational(c) * Mul(*(atom.key**p for atom, p in powers.items()))
                for c, powers in field.terms(part)
            )
        )
        for part in (ratio.top, ratio.bottom)
    )
    return top / bottom
