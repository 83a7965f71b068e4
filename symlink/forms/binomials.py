"""Formulas that survive substitution in any order. SymPy makes binomial(-1, n) infinite for a symbol n."""

from dataclasses import replace

from sympy import Expr, Ge, Piecewise, S, binomial, factorial, ff

from symlink.kernel.expressions.arithmetic import plus
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import has_kind, parts_of, symbols_in
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.problems import Problem, expressions_in
from symlink.kernel.regions.branches import resolve_region
from symlink.kernel.regions.cases import Split
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import occurrences, substitute
from symlink.records.candidates import Candidate


def safe_to_substitute(problem: Problem, candidate: Candidate) -> Candidate:
    """Falling factorials in place of binomials that could break where the problem's own do not."""
    formula = candidate.expression
    if not has_kind(formula, binomial):
        return candidate
    whole = Region.of(problem).given(*candidate.conditions)
    stated = {b.args[0] for part in expressions_in(problem) for b in parts_of(part, binomial)}
    whole = whole.given(*(built(Ge, top, S.Zero) for top in stated if top.is_Symbol))
    risky, signed, fractional = set(), set(), set()
    for part, around in occurrences(formula, whole, binomial):
        top, low = part.args
        if symbols_in(low) - symbols_in(top) and not around.positive(plus(top, 1)):
            risky.add(part)
        if not _is_whole(low, around):
            fractional.add(part)
        if not around.nonnegative(low):
            signed.add(part)
    falling = {part: _falling(*part.args, signed=part in signed) for part in risky - fractional}
    return replace(candidate, expression=formula.xreplace(falling)) if falling else candidate


def _falling(top: Expr, low: Expr, *, signed: bool) -> Expr:
    value = ff(top, low) / factorial(low)
    return Piecewise((value, low >= 0), (0, True)) if signed else value


def _is_whole(value: Expr, region: Region) -> bool:
    """As `is_integer`, but n/2 is whole where n is even."""
    try:
        plain = resolve_region(region)
    except Split as split:
        return all(_is_whole(cancelled(substitute(value, c.change)), c.region) for c in split.cases)
    return plain.is_integer(value) or plain.is_empty()
