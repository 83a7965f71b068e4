"""A product with its powers merged, and its brackets turned and scaled to suit them.

>>> from sympy.abc import a, b, n
>>> polished(a**n*b**(-n - 1)*(b - a), Region([n], [a > 0, b > a]))
(a/b)**n*(-a/b + 1)
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

from sympy import Add, Expr, Mul, Pow, Rational, S, Sum, exp, factor_terms

from symlink.forms.rewriting.cost import cost, is_subtracted
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.expressions.terms import is_rational
from symlink.kernel.regions.region import Region

_MOST_TERMS = 3  # of a bracket that is scaled

Member = tuple[Expr, Rational, Rational]  # base^(times * shape + whole)


@lru_cache(maxsize=4096)
def polished(term: Expr, region: Region) -> Expr:
    """The product after each small change that makes it cheaper."""
    while True:
        term = _oriented(term, region)
        changes = (_merged, _scaled, _without_content, _turned, _with_one_sign)
        best = min([term, *(form for change in changes for form in change(term, region))], key=cost)
        if best == term:
            return term
        term = best


def _merged(term: Expr, region: Region) -> Iterator[Expr]:
    factors = Mul.make_args(term)
    waves = [factor for factor in factors if isinstance(factor, exp)]
    if waves:
        total = Add(*(wave.exp for wave in waves))
        for exponent in dict.fromkeys((total, factor_terms(total), factored(total))):
            yield Mul(*(f for f in factors if f not in waves), exp(polished(exponent, region)))
    groups: dict[Expr, dict[Expr, Member]] = defaultdict(dict)
    for factor in factors:
        if factor.is_Pow and not factor.exp.is_Integer and not factor.is_number and factor.base != 0:
            whole, moving = factor.exp.as_coeff_Add()
            times, shape = (whole, S.One) if moving == 0 else moving.as_content_primitive()
            sign = -1 if shape.could_extract_minus_sign() else 1
            groups[sign * shape][factor] = factor.base, sign * times, whole if moving != 0 else S.Zero
    for shape, members in groups.items():
        unsigned = tuple(factor for factor in members if factor.base != -1)
        sides = (tuple(f for f in unsigned if members[f][1] * side > 0) for side in (1, -1))
        for chosen in filter(None, dict.fromkeys((tuple(members), unsigned, *sides))):
            others = Mul(*(factor for factor in factors if factor not in chosen))
            yield from _one_power(others, shape, [members[factor] for factor in chosen], region)
    exponents: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    for base, exponent in (factor.as_base_exp() for factor in factors):
        exponents[base] += exponent
    if len(exponents) < len(factors) and all(map(region.nonzero, (b for b in exponents if b not in factors))):
        yield Mul(*(base**exponent for base, exponent in exponents.items()))


def _one_power(others: Expr, shape: Expr, members: list[Member], region: Region) -> Iterator[Expr]:
    is_whole = region.is_integer(shape) and all(t.is_Integer and w.is_Integer for _, t, w in members)
    is_free = is_whole or all(region.nonnegative(base) for base, _, _ in members)
    if len(members) > 1 and not is_free:
        return
    unit = min(abs(times) for _, times, _ in members)
    for scale in dict.fromkeys((unit, -unit, S.One, -S.One) if is_free else (members[0][1],)):
        base = Mul(*(each ** (times / scale) for each, times, _ in members))
        if shape == 1 and scale.is_Integer or base == 1:
            continue
        bases = (base, factored(base) if is_rational(base) or base.is_number else base.expand(deep=False))
        bases += (base.expand(),) * base.is_number
        base = min((_with_polished_terms(each, region) for each in bases), key=cost)
        offsets = {whole * scale / times for _, times, whole in members}
        for offset in sorted(offsets | {S.Zero, S.One, -S.One} if shape != 1 else offsets):
            left = [each ** (whole - offset * times / scale) for each, times, whole in members]
            if offset.is_Integer and (offset in offsets or all(region.nonzero(m[0]) for m in members)):
                yield Mul(others, *left, Pow(base, scale * shape + offset))


def _with_polished_terms(value: Expr, region: Region) -> Expr:
    return Add(*(polished(term, region) for term in Add.make_args(value)))


def _brackets(term: Expr) -> Iterator[tuple[Expr, int, Expr]]:
    """`(bracket, power, others)` for each sum that is a factor."""
    factors = Mul.make_args(term) if not term.is_Add else ()
    for factor in factors:
        base, power = factor.args if factor.is_Pow else (factor, S.One)
        if base.is_Add and power.is_Integer:
            yield base, int(power), Mul(*(other for other in factors if other is not factor))


def _scaled(term: Expr, region: Region) -> Iterator[Expr]:
    """With a bracket divided by one of its terms. 1 - a/b reads well, but 1 + 1/n does not."""
    for bracket, power, others in _brackets(term):
        if len(bracket.args) > _MOST_TERMS or others.is_Rational:
            continue
        is_plain = (
            power < 0 or bracket.free_symbols & region.integers or any(t.is_number for t in bracket.args)
        )
        if is_plain and is_rational(bracket):
            continue
        for lead in bracket.args:
            if lead.free_symbols & others.free_symbols and region.nonzero(lead):
                inside = Add(*(_joined(part / lead, region) for part in bracket.args))
                yield _joined(others * lead**power, region) * inside**power


def _without_content(term: Expr, region: Region) -> Iterator[Expr]:
    for bracket, power, others in _brackets(term):
        content, rest = bracket.primitive()
        if content != 1:
            yield Mul(content**power, others, rest**power)


def _joined(term: Expr, region: Region) -> Expr:
    while (best := min([term, *_merged(term, region)], key=cost)) != term:
        term = best
    return term


def _turned(term: Expr, region: Region) -> Iterator[Expr]:
    """With the sign of a bracket changed."""
    for bracket, power, others in _brackets(term):
        if any(map(is_subtracted, bracket.args)) and not region.nonnegative(bracket):
            yield Mul(S.NegativeOne**power, others, (-bracket) ** power)


def _with_one_sign(term: Expr, region: Region) -> Iterator[Expr]:
    """With the powers of -1 inside and outside a sum brought together, and their exponent taken mod 2."""
    totals = [factor for factor in Mul.make_args(term) if isinstance(factor, Sum)]
    if len(totals) == 1 and totals[0].function.has(S.NegativeOne):
        (total,) = totals
        outside, inside = Mul.make_args(term / total), Mul.make_args(total.function)
        signs = [factor for factor in (*outside, *inside) if factor.as_base_exp()[0] == -1]
        exponent = Add(*(sign.as_base_exp()[1] for sign in signs))
        if region.with_integers(*total.variables).is_integer(exponent):
            parity = Add(*(count % 2 * part for part, count in exponent.as_coefficients_dict().items()))
            summand = Mul(S.NegativeOne**parity, *(factor for factor in inside if factor not in signs))
            yield Mul(Sum(summand, *total.limits), *(factor for factor in outside if factor not in signs))


def _oriented(term: Expr, region: Region) -> Expr:
    """With brackets that are known to be negative turned round, unless that leaves a minus sign in front."""
    turned = term
    for bracket, power, _ in _brackets(term):
        if any(map(is_subtracted, bracket.args)) and region.nonnegative(-bracket):
            turned = Mul(S.NegativeOne**power, turned / bracket**power, (-bracket) ** power)
    doubtful = [
        b for b, power, _ in _brackets(turned) if power % 2 and -1 in b.args and not region.nonnegative(b)
    ]
    if len(doubtful) == 2 and not any(map(is_rational, doubtful)):  # (1 - x^m)/(1 - x^n)
        turned = Mul(
            *(
                (-b) ** p if b in doubtful else b**p
                for b, p in (f.as_base_exp() for f in Mul.make_args(turned))
            )
        )
    return turned if cost(turned) <= cost(term) else term
