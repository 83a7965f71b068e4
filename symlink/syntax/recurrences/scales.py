"""Recurrences that divide their index, such as `a(n) = 2 a(n/2) + n`, which live on the powers of a base."""

from collections.abc import Sequence
from dataclasses import replace

from sympy import Dummy, Expr, Ge, Integer, S, Symbol, multiplicity, perfect_power
from sympy.core.function import AppliedUndef
from sympy.core.intfunc import igcd

from symlink.errors import InputError
from symlink.kernel.expressions.linear import whole_form
from symlink.kernel.problems import Recurrence, references
from symlink.syntax.expressions.guards import substitute
from symlink.syntax.recurrences.reindexing import Placed, end_terms


def scale_of(lines: Sequence[Placed], indices: Sequence[Symbol]) -> int:
    """The base b if all the terms are at n/b, n/b², ...; 1 if every index is whole anyway."""
    terms = [
        (term, line)
        for line in lines
        for side in (line.left, line.right)
        for term in end_terms(side, line.target.name)
    ]
    broken = next(((term, line) for term, line in terms if not all(map(_is_whole, term.args))), None)
    if broken is None:
        return 1
    ratios = {indices[0] / term.args[0] for term, _ in terms if term.has(*indices)} - {S.One}
    if len(indices) == 1 and broken[0].has(*indices) and all(r.is_Integer and r > 1 for r in ratios):
        root = int((perfect_power(min(ratios)) or [min(ratios)])[0])
        powers = [multiplicity(root, ratio) for ratio in ratios]
        if {Integer(root) ** power for power in powers} == ratios:
            return root ** igcd(0, *powers)
    raise InputError(
        f"In {broken[1].text}, the index of {broken[0]} is not always whole. Round it with floor(...)."
    )


def _is_whole(argument: Expr) -> bool:
    if form := whole_form(argument):
        return form.scale == 1
    parts = argument.free_symbols | argument.atoms(AppliedUndef)
    return bool(argument.xreplace({part: Dummy(integer=True, nonnegative=True) for part in parts}).is_integer)


def on_powers(recurrence: Recurrence, lines: Sequence[Placed], start: Expr) -> Recurrence:
    """The recurrence from its lowest positive index on, once it is seen to need no other values."""
    (index,), scale = recurrence.indices, recurrence.scale
    named = [pin.rhs for line in lines for pin in line.pins]
    if not all(place.is_Integer for place in (start, *named)):
        raise InputError(f"A recurrence in {index}/{scale} must start at a number.")
    if start < 1:
        start = min((place for place in named if place > 0), default=S.One)
    for place in named:
        if place > 0 and start * scale ** multiplicity(scale, place / start) != place:
            grid = ", ".join(str(start * scale**power) for power in range(3))
            raise InputError(f"The recurrence runs over {index} = {grid}, ..., so it never meets {place}.")
    farthest = max(index / term.args[0] for line in lines for term in line.others if term.has(index))
    for power in range(multiplicity(scale, farthest) + len(lines)):
        _check_point(recurrence, start * scale**power, start)
    rules = (
        rule for rule in recurrence.rules if not any(r.rhs < start and r.is_Equality for r in rule.where)
    )
    return replace(recurrence, domain=(Ge(index, start),), rules=tuple(rules))


def _check_point(recurrence: Recurrence, place: Expr, start: Expr) -> None:
    point = {recurrence.indices[0]: place}
    rule = next((r for r in recurrence.rules if all(w.subs(point) is S.true for w in r.where)), None)
    needed = (
        [substitute(term, point).args[0] for term in references(rule.right, recurrence.name)] if rule else []
    )
    if rule is None or any((other - start).is_negative for other in needed):
        raise InputError(f"A condition is missing: give {recurrence.name}({place}).")
