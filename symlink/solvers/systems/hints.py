"""The values of the sums over the unknowns that a proof of a system asks for."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from sympy import Sum

from symlink.kernel.certificates import Certificate, Lemma
from symlink.kernel.failure import OpenSum
from symlink.kernel.systems.solutions import quantity_in
from symlink.records.candidates import Candidate, NoMethod
from symlink.solvers.systems.proposals import Solver


def with_lemmas(candidate: Candidate, totals: Sequence[OpenSum], solver: Solver) -> Candidate:
    """With the value of each sum that has none yet, and the conditions under which it converges."""
    for each in totals:
        total = Sum(each.summand, (each.index, each.lower, each.upper))
        with suppress(NoMethod):
            found = solver(quantity_in(total, each.region))
            hints = Certificate(lemmas=(Lemma(total, found.expression, found.certificate),))
            needs = (
                c for c in found.conditions if not c.has(*each.region.integers) and not each.region.implies(c)
            )
            conditions = tuple(dict.fromkeys((*candidate.conditions, *needs)))
            candidate = replace(candidate, certificate=candidate.certificate + hints, conditions=conditions)
    return candidate
