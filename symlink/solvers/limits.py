"""The limit of a rational function at infinity."""

from collections.abc import Iterator

from sympy import LC, Limit, S, degree

from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.problems import Quantity
from symlink.records.candidates import Candidate, NoMethod


def applies(problem: Quantity) -> bool:
    return isinstance(problem.expression, Limit)


def candidates(problem: Quantity) -> Iterator[Candidate]:
    function, variable, place = problem.expression.args[:3]
    if place is S.Infinity and function.is_rational_function(variable):
        top, bottom = cancelled(function).as_numer_denom()
        excess = degree(top, variable) - degree(bottom, variable)
        if excess > 0:
            yield from (Candidate(S.Infinity), Candidate(S.NegativeInfinity))
        else:
            yield Candidate(factored(LC(top, variable) / LC(bottom, variable)) if excess == 0 else S.Zero)
    raise NoMethod("only limits of rational functions at infinity can be taken")
