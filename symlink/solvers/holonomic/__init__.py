"""Sums over a sequence that is known only by a linear recurrence with polynomial coefficients."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from sympy import S, Sum

from symlink.forms.collected import shortest_form
from symlink.kernel.certificates import Certificate
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.failure import Unproved
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import Quantity
from symlink.kernel.regions.cases import Split
from symlink.kernel.regions.region import Region, positivity
from symlink.kernel.regions.scopes import Range
from symlink.kernel.rules.holonomic.flows import summed_weight, with_moments_closed
from symlink.kernel.rules.holonomic.sequences import MOST_FIRST_TERMS, Holonomic, holonomic, summand_parts
from symlink.kernel.rules.moments import powers_in
from symlink.records.candidates import Candidate
from symlink.solvers.holonomic import generating_functions


def sequence_of(problem: Quantity) -> Holonomic | None:
    """The given sequence, if it is of that kind, with the first terms as far as its sums start."""
    starts = [Range.of(total).lower for total in problem.expression.atoms(Sum)]
    for count in range(1, MOST_FIRST_TERMS + 1):
        with suppress(Unproved, Split):
            sequence = holonomic(problem, count, Obligations(problem))
            if all(start in sequence.terms for start in starts):
                return sequence
    return None


def candidates(problem: Quantity, sequence: Holonomic) -> Iterator[Candidate]:
    with suppress(Unproved):
        yield _by_moments(problem, sequence)
    yield from generating_functions.candidates(problem, sequence)


def _by_moments(problem: Quantity, sequence: Holonomic) -> Candidate:
    region = Region.of(problem)
    sums = [
        summand_parts(Range.of(total), problem.given[0].unknown) for total in problem.expression.atoms(Sum)
    ]
    power = max((powers_in(polynomial, span.variable)[0][0] for polynomial, _, span in sums), default=0)
    pivot = factored(summed_weight(sequence, power).get(power, S.Zero))
    needed = (
        () if region.positive(pivot) else (positivity(pivot, sorted(pivot.free_symbols, key=str), factored),)
    )
    if region.given(*needed).is_empty():
        raise Unproved("a moment does not converge")
    problem = replace(problem, facts=problem.facts.given(*needed))
    value = shortest_form(with_moments_closed(problem, sequence, Obligations(problem)), Region.of(problem))
    return Candidate(value, (), Certificate(first_terms=(len(sequence.terms),)), needed)
