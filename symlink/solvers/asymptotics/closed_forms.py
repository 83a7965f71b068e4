"""The first terms of a formula for a large index, and the order of the rest."""

from dataclasses import replace

from sympy import Add, Eq, Expr

from symlink.forms.asymptotic import series_form, size_form
from symlink.kernel.failure import Unproved
from symlink.kernel.growth.expander import Expander
from symlink.kernel.growth.expansions import Expansion, TooShort
from symlink.kernel.growth.sizes import Size, falls
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import Quantity
from symlink.kernel.regions.region import Region
from symlink.kernel.rules.limits import COUNTS, for_large_index
from symlink.records.candidates import Candidate, NoMethod
from symlink.solvers.asymptotics.cases import by_cases, plain_tests


def expansion_of(problem: Quantity, terms: int) -> tuple[Quantity, Candidate]:
    """The problem with its remainder, and the answer. If the parameters matter, it is for one case."""
    try:
        x, whole = for_large_index(problem)
    except Unproved as failure:
        raise NoMethod(str(failure)) from None

    def work(parts: list[Expr], region: Region) -> Expansion:
        found = None
        for count in dict.fromkeys(
            min(more, COUNTS[-1]) for more in (terms + 2, 2 * terms + 3, 2 * terms + 7)
        ):
            try:
                found = Expander(x, region, Obligations(problem), count).of(parts[0]).without_zeros()
            except TooShort:
                continue
            if not found.rest or len(_in_falling_order(found)) > terms:
                break
        if found is None or (found.rest and not found.terms):
            raise TooShort
        return first_terms(found, terms)

    failures = []
    for tests, found in by_cases(work, [problem.expression], whole):
        if isinstance(found, Unproved):
            failures.append(str(found))
        elif not any(isinstance(test, Eq) for test in tests) or _is_forced(tests, whole):
            remainder = Add(*(size_form(size, x) for size in found.rest))
            conditions = plain_tests(tests, whole)
            formula = series_form(found.terms, x, found.region)
            return replace(problem, remainder=remainder), Candidate(formula, conditions=conditions)
    raise NoMethod(failures[0] if failures else "it turns on the parameters in too many ways")


def _is_forced(tests: tuple[Expr, ...], region: Region) -> bool:
    return all(region.implies(test) for test in tests if isinstance(test, Eq))


def _in_falling_order(expansion: Expansion) -> list[Size]:
    sizes = list(dict.fromkeys(term.size for term in expansion.terms))
    return sorted(
        sizes, key=lambda size: sum(falls(size / other, expansion.region, False) for other in sizes)
    )


def first_terms(expansion: Expansion, count: int) -> Expansion:
    """The terms of the `count` largest sizes, in order. The others join the rest."""
    sizes = _in_falling_order(expansion)
    kept = (term for size in sizes[:count] for term in expansion.terms if term.size == size)
    return expansion.like(kept, (*sizes[count:], *expansion.rest))
