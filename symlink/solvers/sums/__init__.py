"""Closed forms of sums."""

from collections.abc import Callable, Iterable, Iterator

from sympy import Expr, Ge, S, Sum, Symbol
from sympy.core.function import AppliedUndef

from symlink.forms.cases import at_least
from symlink.forms.rewriting.classical import classical_forms
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import has_kind, symbols_in
from symlink.kernel.expressions.polynomials import TooLarge
from symlink.kernel.problems import Problem, Quantity
from symlink.kernel.quantities import DIVERGENT
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.sums.methods import close
from symlink.solvers.sums.quantities import closed_quantity
from symlink.solvers.sums.real_tops import with_real_tops
from symlink.solvers.sums.span import Span


def candidates(
    problem: Quantity, prove: Callable[[Problem, Iterable[Candidate]], Candidate]
) -> Iterator[Candidate]:
    """Proposed answers, best first. Ends by raising NoMethod."""
    try:
        yield from _as_stated(problem)
    except NoMethod as failure:
        if not failure.findings:
            yield from with_real_tops(problem, lambda wider: prove(wider, _as_stated(wider)))
        raise


def _as_stated(problem: Quantity) -> Iterator[Candidate]:
    if has_kind(problem.expression, AppliedUndef):
        raise NoMethod("the expression mentions a sequence that has no closed form")
    try:
        found = closed_quantity(problem.expression, Region.of(problem))
    except TooLarge as error:
        raise NoMethod(str(error)) from None
    except NoMethod:
        yield from _classical_polynomials(problem)
        raise
    yield found
    raise NoMethod("the closed form that was found could not be confirmed")


def _classical_polynomials(problem: Quantity) -> Iterator[Candidate]:
    total, region = problem.expression, Region.of(problem)
    if not isinstance(total, Sum) or Range.of(total).is_infinite:
        return
    needs = tuple(region.essential([at_least(Range.of(total).upper - Range.of(total).lower)]))
    for n in sorted(total.free_symbols & region.integers, key=str):
        for form in classical_forms(total, n, region.given(*needs)):
            reason = ("The first values are those of a classical polynomial. That is a guess until proved.",)
            yield Candidate(
                form, (Step("Recognise the sum", reason, (Line(total, form),)),), conditions=needs
            )


def closed_sum(term: Expr, index: Symbol, lower: Expr, upper: Expr, region: Region) -> Expr | None:
    """An unproved closed form of a sum with upper >= lower - 1, for other solvers to build on."""
    outside = Region(
        region.integers - {index}, (fact for fact in region.relations() if index not in symbols_in(fact))
    )
    span = Span(index, S(lower), S(upper), outside)
    try:
        found = close(term, span if span.is_forward else span.given(built(Ge, span.length, S.Zero)))
    except (NoMethod, TooLarge):
        return None
    return None if found.conditions or found.expression in DIVERGENT else found.expression
