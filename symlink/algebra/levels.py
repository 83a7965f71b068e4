"""A recurrence on n = start * scale^t, restated as an ordinary one in t. The kernel proves only that kind.

Like the reading of a text, this comes before the proof, and the proof says so. Every part is either restated
or refused, and the oracle cross-checks the formula against the recurrence in n.
"""

from dataclasses import replace

from sympy import Basic, Eq, Expr, Ge, Product, Rational, S, Sum, log
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symlink.algebra.hazards import SCOPES, dropped
from symlink.algebra.letters import unused_symbols
from symlink.kernel.certificates import Certificate
from symlink.kernel.checker import Proof, prove
from symlink.kernel.expressions.building import built, rebuilt
from symlink.kernel.expressions.linear import linear_form
from symlink.kernel.expressions.polynomials import TooLarge, cancelled
from symlink.kernel.failure import OutOfReach, Unproved
from symlink.kernel.problems import Problem, Recurrence, Rule, expressions_in
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range

_NO_HINTS = Certificate()


class _Levels:
    """The exponent t keeps the name of n, which is how certificates speak of it."""

    def __init__(self, problem: Recurrence) -> None:
        first = problem.domain[0] if len(problem.indices) == len(problem.domain) == 1 else S.true
        is_ray = isinstance(first, Relational) and isinstance(first := first.canonical, Ge)
        if not (is_ray and (first.lhs,) == problem.indices and first.rhs.is_Integer and first.rhs > 0):
            raise Unproved("a domain of powers needs a positive whole start and no end")
        if problem.scale < 2:
            raise Unproved("a domain of powers needs a base of 2 or more")
        self.n, self.start, self.scale = first.lhs, first.rhs, problem.scale

    def _steps_to(self, ratio: Rational) -> tuple[int, bool]:
        """The least t >= 0 with scale^t >= ratio, and whether they are equal."""
        t = 0
        while self.scale**t < ratio:
            t += 1
        return t, self.scale**t == ratio

    def _level(self, term: AppliedUndef) -> Expr:
        """The level of the term at a fixed place, or at n divided by a power."""
        place = term.args[0] if len(term.args) == 1 else S.NaN
        form = linear_form(place) or {}
        if place.is_Rational and (found := self._steps_to(place / self.start))[1]:
            return S(found[0])
        is_share = set(form) == {self.n, None} and form[self.n] and not form[None]
        if is_share and (found := self._steps_to(1 / Rational(form[self.n])))[1]:
            return self.n - found[0]
        raise Unproved(f"{term} is not on the domain of powers")

    def _threshold(self, relation: Relational, slope: Rational, constant: Rational) -> Basic:
        t, exact = self._steps_to(-constant / slope / self.start)
        place = t if exact else t - S.Half  # every comparison treats it as it does the true threshold
        return relation.func(slope * (self.n - place), 0)

    def moved(self, part: Basic) -> Basic:
        n = self.n
        if not part.has(n, AppliedUndef):
            return part
        if part == n:
            return self.start * self.scale**n
        if isinstance(part, AppliedUndef):
            return part.func(self._level(part))
        if isinstance(part, log) and (factor := part.args[0] / n).is_Rational and factor > 0:
            return log(factor * self.start) + n * log(self.scale)
        form = linear_form(part.lhs - part.rhs) if isinstance(part, Relational) else None
        if form and set(form) == {n, None} and all(map(linear_form, part.args)):
            return self._threshold(part, Rational(form[n]), Rational(form[None]))
        if isinstance(part, Sum | Product):
            term, variable, *ends = Range.of(part).apart_from(Region([n]))
            return built(part.func, self.moved(term), (variable, *(cancelled(self.moved(e)) for e in ends)))
        parts = [self.moved(argument) for argument in part.args]
        result = rebuilt(part, parts)
        if isinstance(part, Expr) and not isinstance(part, SCOPES) and dropped(parts, result):
            raise Unproved(f"a part of {part} cancels on the domain of powers, and may have no value")
        return result


def by_exponent(problem: Recurrence, claim: Expr) -> tuple[Recurrence, Expr]:
    """The problem and the claim in t, which keeps the name of n."""
    moved, (n,) = _Levels(problem).moved, problem.indices
    rules = tuple(Rule(tuple(map(moved, r.where)), moved(r.pivot), moved(r.right)) for r in problem.rules)
    return replace(problem, domain=(n >= 0,), rules=rules, scale=1), moved(claim)


def prove_as_stated(
    problem: Problem, claim: Expr, certificate: Certificate = _NO_HINTS, conditions: tuple[Boolean, ...] = ()
) -> Proof:
    """`prove`, for a problem that may live on a domain of powers."""
    if not isinstance(problem, Recurrence) or problem.scale == 1:
        return prove(problem, claim, certificate, conditions)
    try:
        proof = prove(*by_exponent(problem, claim), certificate, conditions)
    except TooLarge as error:
        raise OutOfReach(str(error)) from None
    levels, t = _Levels(problem), next(unused_symbols("tsu", claim, *expressions_in(problem)))
    change = Eq(levels.n, levels.start * levels.scale**t)
    opening = ("With ", change, ", what follows is shown for the recurrence and the formula in ", t, ". ")
    return replace(proof, shown=(*opening, *proof.shown))
