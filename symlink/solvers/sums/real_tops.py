"""A sum of binomials with whole tops, as a special case of the same sum with real ones.

Among integers, a recurrence may break off at points that no inequality keeps out. With a real parameter
beside them, continuity bridges those points.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from sympy import Expr, Ne, Sum, Symbol, binomial, hyper

from symlink.kernel.certificates import Certificate
from symlink.kernel.expressions.parts import has_kind, in_order, parts_of, symbols_in
from symlink.kernel.expressions.terms import is_polynomial
from symlink.kernel.problems import Quantity
from symlink.kernel.quantities import DIVERGENT
from symlink.kernel.regions.region import Region
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Step

_MOST_TRIES = 3


def with_real_tops(problem: Quantity, prove: Callable[[Quantity], Candidate]) -> Iterator[Candidate]:
    """An infinite range may need one whole top, to end the terms."""
    tops = _only_in_tops(problem.expression) & set(problem.facts.integers) - set(problem.indices)
    choices = dict.fromkeys(tuple(in_order(tops - {kept})) for kept in (None, *in_order(tops)))
    for reals in islice(filter(None, choices), _MOST_TRIES):
        with suppress(NoMethod):
            found = prove(replace(problem, facts=problem.facts.with_reals(reals)))
            if _is_as_good(found, Region.of(problem), reals):
                names = [piece for symbol in reals for piece in (", ", symbol)][1:]
                step = Step("Prove more", ("The steps below hold for real values of ", *names, " too."))
                certificate = found.certificate + Certificate(reals=reals)
                yield replace(found, steps=(step, *found.steps), certificate=certificate)


def _only_in_tops(expression: Expr) -> set[Symbol]:
    """The symbols in the top of a binomial, and in no bottom or limit."""
    calls = parts_of(expression, binomial)
    counts = [call.args[1] for call in calls] + [end for s in parts_of(expression, Sum) for end in s.args[1:]]
    return {s for call in calls for s in symbols_in(call.args[0])}.difference(*map(symbols_in, counts))


def _is_as_good(found: Candidate, region: Region, reals: tuple[Symbol, ...]) -> bool:
    """Whether it is closed, and leaves out no more than single values of the symbols."""
    if found.expression in DIVERGENT or has_kind(found.expression, Sum, hyper):
        return False
    own = (test for test in found.conditions if test.has(*reals) and not region.implies(test))
    return all(isinstance(test, Ne) and is_polynomial(test.lhs - test.rhs) for test in own)
