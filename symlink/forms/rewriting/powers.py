"""A product with its powers merged, and its brackets turned and scaled to suit them.

>>> from sympy.abc import a, b, n
>>> polished(a**n*b**(-n - 1)*(b - a), Region([n], [a > 0, b > a]))
(a/b)**n*(-a/b + 1)
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from math import gcd
from typing import NamedTuple

from flint import fmpq
from sympy import (
    Add,
    Expr,
    Piecewise,
    Pow,
    Product,
    S,
    Sum,
    exp,
    factor_terms,
    radsimp,
)

from symlink.forms.rewriting.cost import common_factor, cost, is_subtracted
from symlink.forms.rewriting.fractions import INCOMPLETE_GAMMAS
from symlink.kernel.expressions.arithmetic import applied, minus, over, plus, raised, rational, times
from symlink.kernel.expressions.parts import has_kind, symbols_in
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.expressions.terms import is_polynomial, is_rational
from symlink.kernel.regions.bounds import is_real
from symlink.kernel.regions.region import Region

_MOST_TERMS = 3  # of a bracket that is scaled
_SAVED_NEARBY = 30  # by a bracket or a power, in the factors beside it


class _Member(NamedTuple):
    """base^(slope * shape + whole), for a shape that it may share with other factors."""

    base: Expr
    slope: fmpq
    whole: fmpq


@lru_cache(maxsize=4096)
def polished(term: Expr, region: Region) -> Expr:
    """The product after each small change that makes it cheaper."""
    if term.is_Add or not (term.is_Mul or term.is_Pow or type(term) is exp):
        return term
    term = _oriented(term, region)
    forms = [term, *_merged(term, region)]
    for bracket, power in _brackets(term):
        forms += _with_bracket_changed(term, bracket, power, region)
    if has_kind(term, Sum):
        forms += [*_with_one_sign(term, region), *_with_constants_outside(term)]
    best = min(forms, key=cost) if len(forms) > 1 else term
    return term if best is term else polished(best, region)


@lru_cache(maxsize=4096)
def most_saved(form: Expr) -> int:
    """A generous guess at what polishing all its products could save: every power, and a little a bracket."""
    if form.is_Add or form.is_Mul:
        return sum(map(most_saved, form.args)) + _SAVED_NEARBY * form.is_Add
    if form.is_Pow and form.exp.is_Integer:
        return most_saved(form.base)
    return cost(form) + _SAVED_NEARBY if form.is_Pow or type(form) in (exp, Sum, Product, Piecewise) else 0


def _factors(term: Expr) -> tuple[Expr, ...]:
    return term.args if term.is_Mul else (term,)


def _without(term: Expr, *factors: Expr) -> Expr:
    return times(*[factor for factor in _factors(term) if factor not in factors])


@lru_cache(maxsize=4096)
def _base_and_exponent(factor: Expr) -> tuple[Expr, Expr]:
    return factor.as_base_exp()


@lru_cache(maxsize=4096)
def _merged(term: Expr, region: Region) -> tuple[Expr, ...]:
    factors = _factors(term)
    powers = [f for f in factors if type(f) is exp or (f.is_Pow and not f.exp.is_Integer)]
    if not powers:
        return ()
    forms = [*_with_one_exponential(term, powers, region)]
    groups: dict[Expr, dict[Expr, _Member]] = defaultdict(dict)
    for power in powers:
        if power.is_Pow and power.base is not S.Zero and symbols_in(power):
            shape, member = _as_member(power)
            groups[shape][power] = member
            if (flat := _flattened(power, region)) is not None:
                forms.append(times(_without(term, power), flat))
    for shape, members in groups.items():
        unsigned = tuple(factor for factor, member in members.items() if member.base is not S.NegativeOne)
        sides = [tuple(f for f in unsigned if members[f].slope * side > 0) for side in (1, -1)]
        for chosen in filter(None, dict.fromkeys((tuple(members), unsigned, *sides))):
            forms += _one_power(_without(term, *chosen), shape, [members[f] for f in chosen], region)
    exponents: dict[Expr, list[Expr]] = defaultdict(list)
    for factor in factors:
        base, exponent = (factor, S.One) if type(factor) is exp else _base_and_exponent(factor)
        exponents[base].append(exponent)
    if len(exponents) < len(factors) and all(region.nonzero(b) for b in exponents if b not in factors):
        forms.append(times(*[raised(base, plus(*parts)) for base, parts in exponents.items()]))
    return tuple(forms)


def _with_one_exponential(term: Expr, powers: list[Expr], region: Region) -> Iterator[Expr]:
    if waves := [power for power in powers if type(power) is exp]:
        total = plus(*[wave.exp for wave in waves])
        exponents = [total, factored(total)] if has_kind(total, Add) else [total]
        if total.is_Add and not is_polynomial(total):  # its fractions may read better apart
            exponents.insert(1, factor_terms(total))
        best = min([polished(exponent, region) for exponent in exponents], key=cost)
        yield times(_without(term, *waves), applied(exp, best))


def _flattened(power: Pow, region: Region) -> Expr | None:
    """(x^a)^b as x^(a b), where the two agree."""
    if not (power.base.is_Pow or type(power.base) is exp):
        return None
    base, inner = _base_and_exponent(power.base)
    if not (region.is_integer(power.exp) or (region.positive(base) and is_real(inner, region))):
        return None
    exponent = times(inner, power.exp)
    return applied(exp, exponent) if base is S.Exp1 else raised(base, exponent)


@lru_cache(maxsize=4096)
def _as_member(power: Pow) -> tuple[Expr, _Member]:
    whole, moving = power.exp.as_coeff_Add(rational=True)
    if moving is S.Zero:
        return S.One, _Member(power.base, fmpq(whole.p, whole.q), fmpq(0))
    slope, shape = (S.One, moving) if moving.is_Atom else moving.as_content_primitive()
    if not shape.is_Symbol and shape.could_extract_minus_sign():
        slope, shape = -slope, minus(0, shape)
    return shape, _Member(power.base, fmpq(slope.p, slope.q), fmpq(whole.p, whole.q))


def _distinct(numbers: list[fmpq]) -> list[fmpq]:
    """A set would have to hash them, which is slow."""
    return [number for place, number in enumerate(numbers) if number not in numbers[:place]]


def _one_power(others: Expr, shape: Expr, members: list[_Member], region: Region) -> Iterator[Expr]:
    """The members as one power, whose exponent may gain or lose a whole number."""
    is_whole = all(m.slope.q == m.whole.q == 1 for m in members) and region.is_integer(shape)
    is_free = is_whole or all(region.nonnegative(member.base) for member in members)
    if len(members) > 1 and not is_free:
        return
    unit = min([abs(member.slope) for member in members])
    for scale in _distinct([unit, -unit, fmpq(1), fmpq(-1)]) if is_free else [members[0].slope]:
        if (shape is S.One and scale.q == 1) or (base := _common_base(members, scale, region)) is None:
            continue
        offsets = own = _distinct([member.whole * scale / member.slope for member in members])
        if shape is not S.One and _may_take_up(others, members):
            offsets = _distinct([*own, fmpq(0), fmpq(1), fmpq(-1)])
        elif shape is not S.One and len(own) > 1:
            offsets = _distinct([*own, fmpq(0)])
        for offset in sorted(offsets):
            if offset.q == 1 and (offset in own or all(region.nonzero(m.base) for m in members)):
                left = [raised(m.base, rational(m.whole - offset * m.slope / scale)) for m in members]
                power = raised(base, plus(times(rational(scale), shape), rational(offset)))
                yield times(others, *left, power)


def _common_base(members: list[_Member], scale: fmpq, region: Region) -> Expr | None:
    """None if it is 1, or a reciprocal: the opposite scale gives that a better form."""
    sides = [member.slope / scale > 0 for member in members]
    if not any(sides) and not any(map(_is_fraction, (member.base for member in members))):
        return None
    base = times(*[raised(member.base, rational(member.slope / scale)) for member in members])
    return None if base is S.One else _best_base(base, region)


def _is_fraction(base: Expr) -> bool:
    """Whether a denominator stands in it, though not that of a root such as (1 + sqrt(5))/2."""
    if has_kind(base, Add) and not (symbols_in(base) and is_rational(base)):
        return False
    if base.is_Add or base.is_Mul:
        return any(map(_is_fraction, base.args))
    return base.q > 1 if base.is_Rational else is_subtracted(_base_and_exponent(base)[1])


@lru_cache(maxsize=4096)
def _best_base(base: Expr, region: Region) -> Expr:
    if base.is_Atom:
        return base
    bases = [base]
    if has_kind(base, Add):
        is_number = not symbols_in(base)
        bases.append(factored(base) if is_number or is_rational(base) else base.expand(deep=False))
        bases += [base.expand(), radsimp(base).expand()] if is_number and not base.is_Add else []
    sums = (plus(*[polished(term, region) for term in Add.make_args(each)]) for each in bases)
    return min(sums, key=cost)


def _may_take_up(others: Expr, members: list[_Member]) -> bool:
    """Whether a base that leaves its power, or joins it, could merge with another factor."""
    beside = {_base_and_exponent(factor)[0] for factor in _factors(others)}
    number = first.p * first.q if (first := _factors(others)[0]).is_Rational else 1
    for base, _, whole in members:
        for part in _factors(base):
            if not part.is_Rational:
                if _base_and_exponent(part)[0] in beside:
                    return True
            elif part.p < 0 or gcd(part.p * part.q, number) > 1 or whole:
                return True
    return False


@lru_cache(maxsize=4096)
def _brackets(term: Expr) -> list[tuple[Expr, int]]:
    """Each sum that is a factor, with its whole power."""
    pairs = [factor.args if factor.is_Pow else (factor, S.One) for factor in _factors(term)]
    return (
        [] if term.is_Add else [(base, power.p) for base, power in pairs if base.is_Add and power.is_Integer]
    )


def _with_bracket_changed(term: Expr, bracket: Expr, power: int, region: Region) -> Iterator[Expr]:
    """Divided by one of its terms, by its common factor, or by -1."""
    leads = _leads(term, bracket, power, region)
    has_content = common_factor(bracket) > 1 or any(_coefficient(each).q > 1 for each in bracket.args)
    may_turn = is_subtracted(bracket) or (power % 2 and is_subtracted(term) and _has_minus(bracket))
    if not (leads or has_content or may_turn):
        return
    others = _without(term, raised(bracket, power))
    for lead in leads:
        inside = plus(*[_joined(over(part, lead), region) for part in bracket.args])
        yield times(_joined(times(others, raised(lead, power)), region), raised(inside, power))
    if has_content:
        content, rest = bracket.primitive()
        yield times(raised(content, power), others, raised(rest, power))
    if may_turn and not region.nonnegative(bracket):
        yield _turned(term, bracket, power)


def _leads(term: Expr, bracket: Expr, power: int, region: Region) -> list[Expr]:
    """The terms to divide a bracket by. 1 - a/b reads well, but 1 + 1/n does not, nor 1/lowergamma."""
    parts = bracket.args
    if len(parts) > _MOST_TERMS or not term.is_Mul:
        return []
    is_plain = power < 0 or symbols_in(bracket) & region.integers or not all(map(symbols_in, parts))
    if is_plain and is_rational(bracket):
        return []
    beside = symbols_in(_without(term, raised(bracket, power)))
    leads = [_without(part, *(f for f in _factors(part) if type(f) in INCOMPLETE_GAMMAS)) for part in parts]
    return [lead for lead in leads if symbols_in(lead) & beside and region.nonzero(lead)]


def _coefficient(term: Expr) -> Expr:
    first = _factors(term)[0]
    return first if first.is_Rational else S.One


def _has_minus(bracket: Expr) -> bool:
    return any(map(is_subtracted, bracket.args))


def _joined(term: Expr, region: Region) -> Expr:
    while (best := min([term, *_merged(term, region)], key=cost)) is not term:
        term = best
    return term


def _turned(term: Expr, bracket: Expr, power: int) -> Expr:
    others = _without(term, raised(bracket, power))
    return times(-1 if power % 2 else 1, others, raised(minus(0, bracket), power))


def _with_one_sign(term: Expr, region: Region) -> Iterator[Expr]:
    """With the powers of -1 inside and outside a sum brought together, and their exponent taken mod 2."""
    totals = [factor for factor in _factors(term) if isinstance(factor, Sum)]
    if len(totals) == 1 and totals[0].function.has(S.NegativeOne):
        (total,) = totals
        outside, inside = _factors(_without(term, total)), _factors(total.function)
        signs = [factor for factor in (*outside, *inside) if _base_and_exponent(factor)[0] is S.NegativeOne]
        exponent = plus(*(_base_and_exponent(sign)[1] for sign in signs))
        if signs and region.with_integers(*total.variables).is_integer(exponent):
            parity = Add(*(count % 2 * part for part, count in exponent.as_coefficients_dict().items()))
            summand = times(raised(S.NegativeOne, parity), _without(total.function, *signs))
            yield times(Sum(summand, *total.limits), _without(term, total, *signs))


def _with_constants_outside(term: Expr) -> Iterator[Expr]:
    """With the factors of a sum's term that do not vary brought in front, where they may cancel."""
    for total in _factors(term):
        if isinstance(total, Sum) and total.function.is_Mul:
            fixed = [
                factor for factor in total.function.args if symbols_in(factor).isdisjoint(total.variables)
            ]
            if fixed:
                yield times(
                    _without(term, total), *fixed, Sum(_without(total.function, *fixed), *total.limits)
                )


def _oriented(term: Expr, region: Region) -> Expr:
    """With brackets that are known to be negative turned round, unless that leaves a minus sign in front."""
    signed = [(bracket, power) for bracket, power in _brackets(term) if _has_minus(bracket)]
    if not signed or (len(signed) == 1 and signed[0][1] % 2 and not _leads_with_minus(term, signed[0][0])):
        return term
    turned = term
    for bracket, power in signed:
        if region.nonnegative(minus(0, bracket)):
            turned = _turned(turned, bracket, power)
    odd = [(b, power) for b, power in _brackets(turned) if power % 2 and S.NegativeOne in b.args]
    doubtful = [(b, power) for b, power in odd if not region.nonnegative(b)] if len(odd) > 1 else []
    if len(doubtful) == 2 and not any(is_rational(b) for b, _ in doubtful):  # (1 - x^m)/(1 - x^n)
        (first, above), (second, below) = doubtful
        rest = _without(turned, raised(first, above), raised(second, below))
        turned = times(rest, raised(minus(0, first), above), raised(minus(0, second), below))
    return turned if cost(turned) <= cost(term) else term


def _leads_with_minus(term: Expr, bracket: Expr) -> bool:
    return is_subtracted(term) or is_subtracted(bracket)
