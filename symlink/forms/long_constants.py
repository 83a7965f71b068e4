"""A constant that is too long to print as a fraction, in the harmonic numbers that it came from."""

from dataclasses import replace

from sympy import Expr, Rational, expand_mul, harmonic

from symlink.kernel.expressions.parts import has_kind, parts_of
from symlink.kernel.problems import Problem
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute
from symlink.records.candidates import Candidate

_LONGEST_BITS = 12_000


def with_short_constant(problem: Problem, candidate: Candidate) -> Candidate:
    """f(n) + c as f(n) - f(n0) + (f(n0) + c), where n0 is the first index."""
    formula = candidate.expression
    if len(problem.indices) != 1 or not has_kind(formula, harmonic) or not _is_long(formula):
        return candidate
    (n,) = problem.indices
    start = Region.of(problem).given(*candidate.conditions).bounds(n)[0]
    if start is None:
        return candidate
    constant, moving = expand_mul(formula, deep=False).as_independent(n, as_Add=True)
    first = substitute(moving, {n: start})
    shorter = moving - first + expand_mul(constant + first.doit())
    if _is_long(shorter):
        return candidate
    steps = tuple(
        replace(step, lines=tuple(replace(l, right=shorter) if l.right == formula else l for l in step.lines))
        for step in candidate.steps
    )
    return replace(candidate, expression=shorter, steps=steps)


def _is_long(formula: Expr) -> bool:
    return any(
        max(abs(number.p), number.q).bit_length() > _LONGEST_BITS for number in parts_of(formula, Rational)
    )
