"""Closed forms of sums."""

from collections.abc import Iterator

from sympy import Expr, S, Symbol, fibonacci, lucas
from sympy.core.function import AppliedUndef

from symlink.forms.fibonacci import with_fibonacci_numbers
from symlink.kernel.expressions.polynomials import TooLarge
from symlink.kernel.problems import Quantity
from symlink.kernel.quantities import DIVERGENT
from symlink.kernel.regions.region import Region
from symlink.records.candidates import Candidate, NoMethod
from symlink.solvers.sums.methods import close
from symlink.solvers.sums.quantities import closed_quantity
from symlink.solvers.sums.span import Span


def candidates(problem: Quantity) -> Iterator[Candidate]:
    """Proposed answers, best first. Ends by raising NoMethod."""
    if problem.expression.has(AppliedUndef):
        raise NoMethod("the expression mentions a sequence that has no closed form")
    try:
        found = closed_quantity(problem.expression, Region.of(problem))
    except TooLarge as error:
        raise NoMethod(str(error)) from None
    if problem.expression.has(fibonacci, lucas):
        yield from with_fibonacci_numbers(found, problem.expression)
    yield found
    raise NoMethod("the closed form that was found could not be confirmed")


def closed_sum(term: Expr, index: Symbol, lower: Expr, upper: Expr, region: Region) -> Expr | None:
    """An unproved closed form of a sum with upper >= lower - 1, for other solvers to build on."""
    outside = Region(region.integers - {index}, (fact for fact in region.relations() if not fact.has(index)))
    span = Span(index, S(lower), S(upper), outside)
    try:
        found = close(term, span if span.is_forward else span.given(span.length >= 0))
    except (NoMethod, TooLarge):
        return None
    return None if found.conditions or found.expression in DIVERGENT else found.expression
