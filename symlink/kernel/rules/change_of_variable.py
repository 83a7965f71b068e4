"""A recurrence on n = start * scale^t, as an ordinary recurrence in t."""

from dataclasses import replace

from sympy import Basic, Expr, Product, Rational, S, Sum, Symbol, log
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Recurrence, Rule
from symlink.kernel.regions.inequalities import linear_form
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range


def by_exponent(problem: Recurrence, claim: Expr) -> tuple[Recurrence, Expr]:
    """The problem and the claim in t, which keeps the name of n."""
    (n,), scale = problem.indices, problem.scale
    start, end = Region.of(problem).bounds(n)
    if start is None or start <= 0 or end is not None or scale < 2:
        raise Unproved("a domain of powers needs a positive start and no end")

    def steps_to(ratio: Rational) -> tuple[int, bool]:
        """The least t >= 0 with scale^t >= ratio, and whether they are equal."""
        t = 0
        while scale**t < ratio:
            t += 1
        return t, scale**t == ratio

    def threshold(relation: Relational, form: dict[Symbol | None, Expr]) -> Basic:
        t, exact = steps_to(Rational(-form[None] / form[n]) / start)
        place = t if exact else t - S.Half  # every comparison treats it as it does the true threshold
        return relation.func(Rational(form[n]) * (n - place), 0)

    def moved(part: Basic) -> Basic:
        if not part.has(n):
            return part
        if part == n:
            return start * scale**n
        if isinstance(part, AppliedUndef):
            ratio = cancelled(n / part.args[0])
            if not (ratio.is_Rational and steps_to(ratio)[1]):
                raise Unproved(f"{part} is not on the domain of powers")
            return part.func(n - steps_to(ratio)[0])
        if isinstance(part, log) and (factor := cancelled(part.args[0] / n)).is_Rational and factor > 0:
            return log(factor * start) + n * log(scale)
        if (
            isinstance(part, Relational)
            and (form := linear_form(part.lhs - part.rhs))
            and set(form) == {n, None}
        ):
            return threshold(part, dict(form))
        if isinstance(part, Sum | Product):
            term, variable, *limits = Range.of(part).apart_from(Region([n]))
            return part.func(moved(term), (variable, *(cancelled(moved(end)) for end in limits)))
        return part.func(*map(moved, part.args))

    rules = tuple(Rule(tuple(map(moved, r.where)), moved(r.pivot), moved(r.right)) for r in problem.rules)
    return replace(problem, domain=(n >= 0,), rules=rules, scale=1), moved(claim)
