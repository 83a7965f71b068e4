"""Expressions as sums of terms, each a rational function times special factors.

Two terms are *similar* when their quotient is rational. That is decided formally: every factorial-like
factor is written in gamma functions, and gamma(x + 1) = x gamma(x) brings each argument to a standard one.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from sympy import Add, Expr, Mul, S, Symbol, beta, binomial, exp, factorial, factorrat, ff, gamma, rf

from symlink.kernel.expressions.polynomials import split_terms

Gammas = tuple[tuple[Expr, int], ...]
Signature = frozenset[tuple[tuple[Expr, ...], Expr]]


@dataclass(frozen=True)
class Term:
    """`rational` times each of `factors` to its integer power."""

    rational: Expr
    factors: Mapping[Expr, int] = field(default_factory=dict)

    def __hash__(self) -> int:
        return hash((self.rational, frozenset(self.factors.items())))

    def __mul__(self, other: Term) -> Term:
        factors = dict(self.factors)
        for factor, power in other.factors.items():
            factors[factor] = factors.get(factor, 0) + power
        return Term(self.rational * other.rational, {f: p for f, p in factors.items() if p})

    def __pow__(self, power: int) -> Term:
        return Term(self.rational**power, {f: p * power for f, p in self.factors.items()})

    @property
    def kernel(self) -> Term:
        """The term without its rational factor."""
        return Term(S.One, self.factors)

    @property
    def special(self) -> Expr:
        return Mul(*(factor**power for factor, power in self.factors.items()))

    @property
    def expression(self) -> Expr:
        return self.rational * self.special


def terms_of(expression: Expr, index: Symbol | None = None) -> list[Term]:
    """Multiply out whatever is not rational: in `index` if one is given, otherwise in every symbol."""
    if is_rational(expression, index):
        return [Term(expression)]
    if expression.is_Add:
        return _collected(term for part in expression.args for term in terms_of(part, index))
    if expression.is_Mul:
        return _product(terms_of(part, index) for part in expression.args)
    if expression.is_Pow and expression.exp.is_Integer:
        inner, power = terms_of(expression.base, index), int(expression.exp)
        if len(inner) == 1:
            return [inner[0] ** power]
        return _product([inner] * power) if power > 0 else [Term(S.One, {expression.base: power})]
    return [Term(S.One, {expression: 1})]


def is_rational(expression: Expr, index: Symbol | None = None) -> bool:
    """Whether this is a rational function of `index`, or else of all symbols over the algebraic numbers."""
    if index is not None and index not in expression.free_symbols:
        return True
    if expression.is_Add or expression.is_Mul:
        return all(is_rational(part, index) for part in expression.args)
    if expression.is_Pow and expression.exp.is_Integer:
        return is_rational(expression.base, index)
    is_surd = expression.is_Pow and expression.base.is_Rational and expression.exp.is_Rational
    return bool(expression.is_Symbol or expression.is_Rational or expression is S.ImaginaryUnit or is_surd)


def _product(sums: Iterable[list[Term]]) -> list[Term]:
    product = [Term(S.One)]
    for terms in sums:
        product = _collected(left * right for left in product for right in terms)
    return product


def _collected(terms: Iterable[Term]) -> list[Term]:
    rationals = defaultdict(list)
    for term in terms:
        rationals[frozenset(term.factors.items())].append(term)
    return [Term(Add(*(term.rational for term in like)), like[0].factors) for like in rationals.values()]


def as_power(factor: Expr) -> tuple[Expr, Expr] | None:
    """The base and exponent of a power or an exponential."""
    return factor.as_base_exp() if factor.is_Pow or isinstance(factor, exp) or factor is S.Exp1 else None


@lru_cache(maxsize=4096)
def spread(argument: Expr) -> Expr:
    """A form in which arguments that differ by an integer visibly do."""
    return argument.expand() if argument.is_polynomial() else Add(*split_terms(argument))


@lru_cache(maxsize=4096)
def as_gammas(factor: Expr) -> tuple[Expr, Gammas] | None:
    """`(n, gammas)` such that a factorial-like factor is (-1)^n times each gamma(argument)^power."""
    if not isinstance(factor, gamma | factorial | beta | binomial | rf | ff):
        return None
    args = [spread(argument) for argument in factor.args]
    if isinstance(factor, gamma | factorial):
        return S.Zero, ((args[0] + int(isinstance(factor, factorial)), 1),)
    if isinstance(factor, beta):
        return S.Zero, ((args[0], 1), (args[1], 1), (spread(args[0] + args[1]), -1))
    top, length = args
    below: Gammas = ((length + 1, -1),) if isinstance(factor, binomial) else ()
    if isinstance(factor, rf):
        if top.is_Integer and top <= 0:
            return length, ((1 - top, 1), (1 - top - length, -1))
        return S.Zero, ((top + length, 1), (top, -1))
    if top.is_Integer and top < 0:
        return length, ((length - top, 1), (-top, -1), *below)
    return S.Zero, ((top + 1, 1), (top - length + 1, -1), *below)


def gamma_shift(argument: Expr, steps: int) -> Expr:
    """gamma(argument + steps) / gamma(argument), as a product of linear factors."""
    if steps >= 0:
        return Mul(*(argument + step for step in range(steps)))
    return 1 / gamma_shift(argument + steps, -steps)


@lru_cache(maxsize=4096)
def standard_argument(argument: Expr) -> tuple[Expr, int]:
    """`(x, steps)` with `argument = x + steps`, where the constant term of x lies in (0, 1]."""
    constant = argument.as_coeff_Add(rational=True)[0]
    steps = -(-constant.p // constant.q) - 1
    return argument - steps, steps


@lru_cache(maxsize=4096)
def standard_form(term: Term) -> tuple[Expr, Signature]:
    """A rational function, and a signature that stands for the rest of the term. Similar terms share it."""
    rational = term.rational
    powers: dict[tuple[Expr, ...], Expr] = defaultdict(lambda: S.Zero)
    for factor, power in term.factors.items():
        if (found := as_gammas(factor)) is not None:
            rational *= _enter_power(powers, S.NegativeOne, found[0] * power)
            for argument, multiplicity in found[1]:
                standard, steps = standard_argument(argument)
                rational *= gamma_shift(standard, steps) ** (multiplicity * power)
                powers[standard, S.NaN, S.NaN] += multiplicity * power if standard != 1 else 0
        elif (pair := as_power(factor)) is not None and pair[0] != 0:
            rational *= _enter_power(powers, pair[0], pair[1] * power)
        else:
            powers[factor,] += power
    reduced = ((key, p % 2 if key[0] == -1 and len(key) == 2 else p) for key, p in powers.items())
    return rational, frozenset((key, power) for key, power in reduced if power != 0)


def _enter_power(powers: dict[tuple[Expr, ...], Expr], base: Expr, exponent: Expr) -> Expr:
    """Record `base^exponent` under (prime, monomial) keys, and return the rational factor left over."""
    whole, rest = exponent.expand().as_coeff_Add()
    if not (whole.is_Integer and is_rational(base)):
        whole, rest = S.Zero, whole + rest
    for part in Mul.make_args(base):
        inner, outer = part.as_base_exp() if not part.is_Rational else (part, S.One)
        for prime, count in factorrat(inner).items() if inner.is_Rational else [(inner, 1)]:
            for monomial in Add.make_args(rest):
                coefficient, variable = (monomial * outer).as_coeff_Mul()
                powers[S(prime), variable] += coefficient * count
    return base**whole


def signature_in(signature: Signature, index: Symbol) -> Signature:
    """The part of a signature that varies with the index."""
    return frozenset(entry for entry in signature if any(part.has(index) for part in entry[0]))


def signature_value(signature: Signature) -> Expr:
    """The product that a signature stands for."""
    value = S.One
    for key, power in signature:
        if len(key) == 2:
            value *= key[0] ** (key[1] * power)
        else:
            value *= (gamma(key[0]) if len(key) == 3 else key[0]) ** power
    return value
