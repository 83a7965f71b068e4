"""A term as one product, with a single power of each base and with its factors turned to be positive."""

from collections import defaultdict
from collections.abc import Iterator

from flint import fmpq
from sympy import Add, Expr, Mul, Rational, S, exp, radsimp

from symlink.forms.rewriting.cost import is_subtracted
from symlink.kernel.expressions.arithmetic import applied, exact, minus, plus, raised, rational, times
from symlink.kernel.expressions.linear import whole_form
from symlink.kernel.expressions.nodes import Number
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.polynomials import factored, factors_of, indeterminates
from symlink.kernel.expressions.terms import (
    Term,
    as_power,
    constant_term,
    is_polynomial,
    multiplied_out,
    primes_of,
)
from symlink.kernel.regions.region import Region

Factors = dict[Expr, int]

_MOST_TERMS = 4  # of a factor whose sign is worth finding


def with_powers_merged(term: Term, region: Region) -> Expr:
    coefficient, found = _without_surd_divisors(term.rational)
    if coefficient is S.Zero:
        return S.Zero
    constant = fmpq(coefficient.p, coefficient.q)
    exponents, others = _exponents(term, region)
    factors = dict(found)
    for factor, power in others.items():
        if factor.is_Add:  # a divisor with a root in it may also stand in the rational part
            factors[factor] = factors.get(factor, 0) + power
    for base, exponent in exponents.items() if factors else ():
        if base.is_Rational or base is S.Exp1:
            continue
        scale, parts = factors_of(base)
        if len(parts) == 1 and abs(scale.p) == scale.q == 1 == parts[0][1] and parts[0][0] in factors:
            power = factors[parts[0][0]]
            if power < 0 or region.nonzero(base) or region.nonnegative(exponent):
                exponents[base] = plus(exponent, factors.pop(parts[0][0]))
                constant *= fmpq(scale.p) ** power
    constant, powers = _numeric_powers(constant, [pair for pair in exponents.items() if pair[0].is_Rational])
    powers += [_power(base, exponent) for base, exponent in exponents.items() if not base.is_Rational]
    constant, oriented = _oriented(constant, factors, region)
    return times(
        rational(constant), *oriented, *powers, *[raised(f, p) for f, p in others.items() if not f.is_Add]
    )


def _without_surd_divisors(rational: Expr) -> tuple[Rational, list[tuple[Expr, int]]]:
    """Its factors, with constant ones such as 1/(sqrt(5) - 1) multiplied into the numerator."""
    if all(part.is_Symbol for part in indeterminates([rational])):
        return factors_of(rational)
    constant, factors = factors_of(factored(rational))  # the first round works out the powers of surds
    if not any(power < 0 and f.is_Add and not symbols_in(f) for f, power in factors):
        return constant, factors
    top = Mul(*(radsimp(1 / f) ** -p if p < 0 else f**p for f, p in factors if p > 0 or f.is_number))
    return factors_of(constant * top.expand() * Mul(*(f**p for f, p in factors if p < 0 and not f.is_number)))


def _power(base: Expr, exponent: Expr) -> Expr:
    if base is S.Exp1:
        return applied(exp, factored(exponent) if exponent.is_Mul else exponent)
    return raised(base, exponent)


def _exponents(term: Term, region: Region) -> tuple[dict[Expr, Expr], Factors]:
    """The total exponent of each base, and the factors that are not powers."""
    shares: dict[Expr, list[Expr]] = defaultdict(list)
    others = {}
    for factor, power in term.factors.items():
        pair = as_power(factor)
        if pair is None or pair[0] is S.Zero:
            others[factor] = power
            continue
        exponent = multiplied_out(pair[1] if power == 1 else times(power, pair[1]))
        is_whole = region.is_integer(exponent)
        for part, count in _parts_of_base(pair[0], is_whole):
            share = exponent if count == 1 else times(count, exponent)
            may_turn = is_whole and part.is_Add and symbols_in(part)
            if may_turn and ((opposite := minus(0, part)) in shares or region.nonnegative(opposite)):
                shares[S.NegativeOne].append(share)
                part = opposite
            shares[part].append(share)
    exponents = {base: plus(*parts) for base, parts in shares.items()}
    if exponents and (sign := exponents.get(S.NegativeOne)) is not None and region.is_integer(sign):
        pairs = [monomial.as_coeff_Mul() for monomial in Add.make_args(sign)]
        exponents[S.NegativeOne] = plus(*[monomial for count, monomial in pairs if count.p % 2])
    return exponents, others


def _parts_of_base(base: Expr, is_whole_power: bool) -> Iterator[tuple[Expr, Expr | int]]:
    if base.is_Rational and (is_whole_power or base.p > 0):
        yield from primes_of(base, 1000)
    elif is_whole_power and isinstance(base, exp):
        yield S.Exp1, base.args[0]
    elif is_whole_power and (base.is_Mul or (base.is_Pow and base.exp.is_Integer)) and symbols_in(base):
        for part in Mul.make_args(base):
            inner, power = (part.base, part.exp.p) if part.is_Pow and part.exp.is_Integer else (part, 1)
            yield from ((piece, count * power) for piece, count in _parts_of_base(inner, True))
    else:
        yield base, 1


def _numeric_powers(constant: Number, exponents: list[tuple[Expr, Expr]]) -> tuple[Number, list[Expr]]:
    """Gather powers of primes by their exponents, and let each take up its own powers from the constant."""
    bases: dict[Expr, Number] = {}
    powers = []
    for prime, exponent in exponents:
        whole, rest = exponent.as_coeff_Add()
        content, shape = rest.as_content_primitive()
        if rest is S.Zero or not (whole.is_Integer and content.is_Integer):
            powers.append(raised(prime, exponent))
            continue
        constant *= fmpq(prime.p) ** whole.p
        sign = -1 if all(map(is_subtracted, Add.make_args(shape))) else 1
        shape = shape if sign > 0 else minus(0, shape)
        bases[shape] = bases.get(shape, 1) * fmpq(prime.p) ** (sign * content.p)
    for shape, base in bases.items():
        if base.p == 1:
            shape, base = minus(0, shape), 1 / base
        taken = 0
        for step in (1, -1) if abs(base) != 1 else ():
            while constant.p % (base**step).p == 0 and constant.q % (base**step).q == 0:
                constant, taken = constant / base**step, taken + step
        powers.append(raised(rational(base), plus(shape, taken) if taken else shape))
    return constant, powers


def _oriented(constant: Number, factors: Factors, region: Region) -> tuple[Number, list[Expr]]:
    """Turn factors round so that they are positive, and so that no minus sign is left in front."""
    turned = [f for f in factors if f.is_Add and len(f.args) <= _MOST_TERMS and _is_negative(f, region)]
    if sum([factors[f] for f in turned]) % 2:
        constant = -constant
    if constant < 0:
        mixed = [f for f, power in factors.items() if power % 2 and _has_minus(f) and f not in turned]
        mixed.sort(key=lambda f: (factors[f] < 0, exact(constant_term(f))))
        if (spare := next((f for f in mixed if not region.nonnegative(f)), None)) is not None:
            turned.append(spare)
            constant = -constant
    return constant, [raised(minus(0, f) if f in turned else f, power) for f, power in factors.items()]


def _is_negative(factor: Expr, region: Region) -> bool:
    """Whether it is nowhere above 0. One from `factors_of` is above 0 once its only symbol is large."""
    first, *others = indeterminates([factor])
    may_be = others or not first.is_Symbol or whole_form(factor) or region.bounds(first)[1] is not None
    return bool(may_be) and region.nonnegative(minus(0, factor))


def looks_negative(expression: Expr) -> bool:
    """Whether a polynomial has a minus sign before each term that holds a symbol."""
    parts = [*filter(symbols_in, Add.make_args(expression))]
    return bool(parts) and all(map(is_subtracted, parts)) and is_polynomial(expression)


def _has_minus(factor: Expr) -> bool:
    return factor.is_Add and any(map(is_subtracted, factor.args))
