"""The lines of a system with formulas put in, as quantities that the oracle can evaluate."""

from collections.abc import Iterator, Mapping

from sympy import Expr, S, Sum, Tuple
from sympy.logic.boolalg import Boolean

from symlink import oracle
from symlink.algebra.systems import formulas_in
from symlink.kernel.certificates import Certificate
from symlink.kernel.problems import Facts, Quantity, System
from symlink.kernel.regions.region import Region
from symlink.kernel.systems.solutions import pieces_of, with_formulas, with_period
from symlink.oracle.failure import Unable
from symlink.oracle.systems import comparison
from symlink.records.results import Agreement, Counterexample
from symlink.records.steps import Line


def lines_with(system: System, formulas: Mapping[Expr, Expr]) -> Iterator[tuple[Line, Quantity, Expr]]:
    """Each line, with its left side as a problem and its right side as a claim. Conditions come first."""
    system = with_period(system)
    for line in sorted(system.constraints, key=lambda line: Tuple(line.left, line.right).count_ops()):
        indices = tuple(
            index for index in system.running if index in Tuple(line.left, line.right).free_symbols
        )
        for piece in pieces_of(system, line, Region.of_facts(system.facts)):
            domain = tuple(relation for relation in piece.relations() if relation.has(*indices))
            facts = Facts(tuple(r for r in piece.relations() if r not in domain), system.facts.integers)
            left, right = (with_formulas(side, formulas) for side in (line.left, line.right))
            yield Line(line.left, line.right, line.where), Quantity(left, indices, domain, facts), right


def cross_check_system(
    system: System, claim: Expr, certificate: Certificate, conditions: tuple[Boolean, ...], digits: int
) -> tuple[Agreement | Counterexample, str]:
    """What the oracle says, and how it got there: by truncation, or where that fails by the residuals."""
    try:
        found = comparison.agreement(system, claim, conditions, digits)
        return found, "The equations, solved numerically on enough states,"
    except Unable:
        if system.subject.has(Sum):
            raise
        formulas = formulas_in(system, claim, certificate)
    if system.start is not None and system.start.is_number:  # later, endless sums converge slowly
        conditions = (*conditions, system.time <= system.start + S.Half)
    agreements = []
    for _, problem, right in lines_with(system, formulas):
        if not Region.of(problem).given(*conditions).is_empty():
            found = oracle.cross_check(problem, right, conditions, digits)
            if isinstance(found, Counterexample):
                return found, ""
            agreements.append(found)
    total = Agreement(min(each.digits for each in agreements), sum(each.points for each in agreements))
    return total, "With the formula put in, the two sides of each line"
