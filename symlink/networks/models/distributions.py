"""A user's formula as a degree distribution: the degrees it covers, and the proof that it is not negative."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

from sympy import Expr, KroneckerDelta, Max, Mul, Piecewise, S, Sum, beta, binomial, gamma, piecewise_fold
from sympy.logic.boolalg import Boolean

from symlink.errors import InputError
from symlink.kernel.definedness import is_defined
from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.problems import Facts
from symlink.kernel.regions.branches import resolve
from symlink.kernel.regions.cases import Split
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import branches
from symlink.networks.models.kernels import value_at
from symlink.networks.models.model import m
from symlink.networks.names import i, j, k
from symlink.syntax.expressions.facts import consistent

LATEST_START = 200
_DEGREES_TO_TRY = (*range(200), 10**3, 10**4)


@dataclass(frozen=True)
class Law:
    """`weight` is defined and not negative from degree `lowest` to `highest`, given the facts."""

    weight: Expr
    lowest: Expr
    highest: Expr
    facts: Facts

    @property
    def region(self) -> Region:
        above = () if self.highest is S.Infinity else (k <= self.highest,)
        return Region((k, *self.facts.integers), (k >= self.lowest, *above, *self.facts.relations))

    def at(self, degree: Expr | int) -> Expr:
        return value_at(self.weight, degree)

    def moment(self, power: int = 0) -> Expr:
        return Sum(k**power * self.weight, (k, self.lowest, self.highest))

    def given(self, *relations: Boolean) -> Law:
        """The law with more facts, less those that the others imply."""
        facts = consistent(self.facts.given(*relations))
        kept = Region(facts.integers).essential(reversed(facts.relations))
        return replace(self, facts=replace(facts, relations=tuple(reversed(kept))))


def law_of(formula: Expr, facts: Facts) -> Law:
    """The formula on all the degrees that it can cover. Its parameters get the signs that this needs."""
    if clash := formula.free_symbols & {i, j}:
        raise InputError(
            f"A degree distribution is written in k, and {min(clash, key=str)} is another index."
        )
    if not formula.has(k):
        raise InputError(f"A degree distribution must depend on k, and {formula} does not.")
    weight = piecewise_fold(formula.rewrite(KroneckerDelta, Piecewise).rewrite(beta, gamma))
    law = _with_highest(Law(weight, S.One, S.Infinity, facts))
    law = _with_signs(replace(law, lowest=_first_degree(law)))
    with_zero = replace(law, lowest=S.Zero)
    has_zero = law.at(0) != 0 and _is_defined(with_zero) and _is_nonnegative(with_zero)
    law = with_zero if has_zero else law
    with suppress(Split):
        return replace(law, weight=resolve(law.weight, law.region))
    return law


def _has_no_value(value: Expr) -> bool:
    return is_undefined(value) or value.is_infinite is True


def _first_degree(law: Law) -> Expr:
    """The first degree above 0 where the weight is neither 0 nor undefined."""
    for degree in range(1, LATEST_START + 1):
        if (value := law.at(degree)) != 0 and not _has_no_value(value):
            return S(degree)
    raise InputError(f"This distribution gives no weight to any degree from 1 to {LATEST_START}.")


def _with_highest(law: Law) -> Law:
    """A list of cases may end, and so does a multiple of binomial(n, k), whose n is then a whole number."""
    if law.weight.is_Piecewise:
        ends = [part.bounds(k)[1] for value, part in branches(law.weight, law.region) if value != 0]
        return law if None in ends or not ends else replace(law, highest=Max(*ends))
    for factor in Mul.make_args(law.weight):
        if isinstance(factor, binomial) and factor.args[1] == k and (top := factor.args[0]) != k:
            if top.is_Symbol:
                integers = tuple(dict.fromkeys((*law.facts.integers, top)))
                return replace(law, highest=top, facts=replace(law.facts, integers=integers)).given(top >= 1)
            if top.is_Integer and top > 0:
                return replace(law, highest=top)
    return law


def _is_defined(law: Law) -> bool:
    return is_defined(_shape(law.weight), law.region)


def _shape(weight: Expr) -> Expr:
    """The weight without a constant factor in the parameters, whose sign shows in the total."""
    constant, moving = weight.as_independent(k, as_Add=False)
    return weight if constant.is_number else moving


def _is_nonnegative(law: Law) -> bool:
    pieces = (
        branches(law.weight, law.region) if law.weight.is_Piecewise else [(_shape(law.weight), law.region)]
    )
    return all(value is not None and part.nonnegative(value) for value, part in pieces)


def _with_signs(law: Law) -> Law:
    """Assumes, as far as needed, that the bases of powers are positive, and then that the parameters are."""
    powers = (factor.as_base_exp() for factor in Mul.make_args(law.weight))
    bases = [
        (base > 0).simplify()
        for base, power in powers
        if power.has(k) and base.free_symbols and not base.has(k)
    ]
    signs = [symbol > 0 for symbol in sorted(_shape(law.weight).free_symbols - {k}, key=str)]
    for needs in ([], bases, *([*bases, sign] for sign in signs), bases + signs):
        if not law.region.given(*needs).is_empty():
            narrowed = law.given(*needs)
            if _is_nonnegative(narrowed) and _is_defined(narrowed):
                return narrowed
    raise _refusal(law)


def _refusal(law: Law) -> InputError:
    for degree in (law.lowest + step for step in _DEGREES_TO_TRY):
        if law.highest.is_Integer and degree > law.highest:
            break
        value = law.at(degree)
        if _has_no_value(value):
            return InputError(f"This degree distribution is undefined at k = {degree}.")
        if value.is_real is False or law.region.positive(-value):
            return InputError(f"A degree distribution cannot be negative, but at k = {degree} it is {value}.")
    return InputError(
        f"{law.weight} could not be shown to be defined and not negative for all k >= {law.lowest}."
        + (" Set its parameters, or assume their signs." if law.weight.free_symbols - {k} else "")
    )


def from_degree_m(law: Law) -> Law | None:
    """The law from the degree m on, as in growth by m links a step; None if it has no m."""
    if m not in law.weight.free_symbols or law.highest is not S.Infinity:
        return None
    integers = tuple(dict.fromkeys((*law.facts.integers, m)))
    later = replace(law, lowest=m, facts=replace(law.facts, integers=integers).given(m >= max(law.lowest, 1)))
    return None if later.region.is_empty() else later.given()
