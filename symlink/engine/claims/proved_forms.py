"""A quantity in forms that are proved equal to it, and whose series the oracle can bound."""

from dataclasses import replace

from sympy import Limit

from symlink.kernel.certificates import Certificate, Lemma
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Problem, Quantity
from symlink.kernel.quantities import DIVERGENT, explicit, with_lemmas
from symlink.kernel.regions.region import Region
from symlink.kernel.rules.comparison import has_series
from symlink.kernel.rules.moments import Moments
from symlink.records.candidates import NoMethod


def is_endless(problem: Problem) -> bool:
    """Whether it is a quantity with a series or a limit."""
    return isinstance(problem, Quantity) and (has_series(problem.expression) or problem.expression.has(Limit))


def proved_form(problem: Quantity) -> Quantity:
    """Its closed form, or else itself with those of its sequences. The facts say where. Raises NoMethod."""
    from symlink.solvers.attempts import first_proved

    try:
        found = first_proved(problem)
    except NoMethod:
        if not problem.given:
            raise
    else:
        if found.expression in DIVERGENT:
            raise NoMethod("it diverges")
        facts = problem.facts.given(*found.conditions)
        return replace(problem, expression=found.expression, facts=facts, given=())
    try:
        Moments(problem).require_known(problem.expression, Region.of(problem))
    except Unproved as failure:
        raise NoMethod(str(failure)) from None
    lemmas: list[Lemma] = []
    facts = problem.facts
    for recurrence in problem.given:
        found = first_proved(explicit(recurrence, lemmas))
        lemmas.append(Lemma(recurrence.unknown, found.expression, Certificate()))
        facts = facts.given(*found.conditions)
    return replace(problem, expression=with_lemmas(problem.expression, lemmas), facts=facts, given=())
