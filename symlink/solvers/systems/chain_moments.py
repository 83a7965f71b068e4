"""Moments of a chain with linear rates, from their own equations. The law itself is not needed."""

from collections.abc import Iterator

from sympy import Derivative, Dummy, Poly, S, Sum

from symlink.forms.collected import shortest_form
from symlink.kernel.certificates import Certificate
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import System
from symlink.kernel.regions.region import Region, positivity
from symlink.kernel.rules.chain_moments import ChainMoments
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.time.odes import Clock

_HIGHEST = 8


def moment_candidates(system: System) -> Iterator[Candidate]:
    known, time = Region.of_facts(system.facts), system.time
    try:
        chain = ChainMoments(system, known)
        weights = [weight for weight in chain.weights().values() if weight.is_polynomial(chain.n)]
        order = min(_HIGHEST, max((Poly(weight, chain.n).degree() for weight in weights), default=0))
        marks = [S.One, *(Dummy() for _ in range(order))]
        changes = {mark: chain.change(power, marks).expand() for power, mark in enumerate(marks) if power}
        subject = chain.in_moments(marks)
    except Unproved as failure:
        raise NoMethod(f"the law has no closed form, and {failure}") from None
    needs: tuple = ()
    if time:
        found = Clock.of(system).solved(
            changes, {mark: chain.start**power for power, mark in enumerate(marks)}
        )
        claim = Clock.of(system).plain(subject.xreplace(found))
    elif chain.drift() == 0:
        raise NoMethod("the law has no closed form, and the equations of its moments do not fix them")
    else:
        found = {}
        for mark, change in changes.items():
            found[mark] = factored(-change.xreplace({**found, mark: S.Zero}) / change.diff(mark))
        fall = factored(-chain.drift())
        needs = (
            () if known.positive(fall) else (positivity(fall, sorted(fall.free_symbols, key=str), factored),)
        )
        claim = shortest_form(subject.xreplace(found), known.given(*needs))
    sums = {
        mark: Sum(chain.n**power * chain.whole.term, chain.whole[1:])
        for power, mark in enumerate(marks)
        if power
    }
    lines = (
        Line(Derivative(sums[m], time) if time else S.Zero, change.xreplace(sums))
        for m, change in changes.items()
    )
    reason = ("Multiply by powers of ", chain.n, " and sum. The rates are linear, so the equations close.")
    step = Step("The moments", reason, (*lines, *(Line(sums[mark], value) for mark, value in found.items())))
    yield Candidate(claim, (step,), Certificate(modes=tuple(found[mark] for mark in marks[1:])), needs)
    raise NoMethod("the moments that were found could not be confirmed")
