"""The limit of a formula, by cases if it turns on the parameters, and where it is finite."""

from collections.abc import Iterator

from sympy import And, Eq, Expr, Not, Or, Piecewise
from sympy.logic.boolalg import Boolean

from symlink.forms.collected import shortest_form
from symlink.kernel.failure import Unproved
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import Quantity
from symlink.kernel.quantities import DIVERGENT
from symlink.kernel.regions.region import Region
from symlink.kernel.rules.limits import taken_apart, value_of_limits
from symlink.records.candidates import Candidate, NoMethod
from symlink.solvers.asymptotics.cases import Tests, by_cases, plain_test


def candidates(problem: Quantity) -> Iterator[Candidate]:
    try:
        outer, names, functions, x, whole = taken_apart(problem.expression, Region.of(problem))
    except Unproved as failure:
        raise NoMethod(str(failure)) from None

    def value(parts: list[Expr], region: Region) -> Expr:
        found = value_of_limits(parts[0], names, parts[1:], x, region, Obligations(problem))
        return shortest_form(found, region)

    cases = list(by_cases(value, [outer, *functions], whole))
    known = [(tests, found) for tests, found in cases if not isinstance(found, Unproved)]
    finite = [(tests, found) for tests, found in known if found not in DIVERGENT]
    gaps = [
        Not(tests[-1])
        for tests, found in cases
        if tests and isinstance(tests[-1], Eq) and (tests, found) not in finite
    ]
    for chosen in (finite, finite[:1], known[:1]):
        if chosen:
            yield _joined(chosen, gaps, whole)
    failures = (str(found) for _, found in cases if isinstance(found, Unproved))
    raise NoMethod(next(failures, "the limit that was found could not be confirmed"))


def _joined(cases: list[tuple[Tests, Expr]], gaps: list[Boolean], region: Region) -> Candidate:
    """One formula for the cases, under the conditions that they share. `gaps` leave out single values."""
    tests = dict.fromkeys(test for own, _ in cases for test in own)
    shared = [test for test in tests if all(region.given(*own).implies(test) for own, _ in cases)]
    conditions = tuple(map(plain_test, region.essential((*gaps, *shared))))
    region = region.given(*conditions)
    where: dict[Expr, list[Boolean]] = {}
    for own, value in sorted(cases, key=lambda case: not any(isinstance(test, Eq) for test in case[0])):
        where.setdefault(value, []).append(And(*map(plain_test, region.essential(own))))
    *special, usual = sorted(where, key=lambda value: not all(test.has(Eq) for test in where[value]))
    formula = Piecewise(*((value, Or(*where[value])) for value in special), (usual, True))
    return Candidate(formula, conditions=conditions)
