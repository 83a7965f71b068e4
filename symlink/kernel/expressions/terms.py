"""Expressions as sums of terms, each a rational function times special factors.

Two terms are *similar* when their quotient is rational. That is decided formally: every factorial-like
factor is written in gamma functions, and gamma(x + 1) = x gamma(x) brings each argument to a standard one.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache, reduce
from itertools import chain, repeat

from sympy import (
    Add,
    Expr,
    Mul,
    Pow,
    Rational,
    S,
    Symbol,
    beta,
    binomial,
    exp,
    factorial,
    factorint,
    ff,
    gamma,
    rf,
)

from symlink.kernel.expressions.arithmetic import applied, exact, minus, plus, raised, rational, times
from symlink.kernel.expressions.nodes import Node, Number, by_node, node_of
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.polynomials import cancelled, indeterminates, is_whole_power, split_terms

Gammas = tuple[tuple[Expr, int], ...]
Signature = frozenset[tuple[tuple[Expr, ...], Expr]]


@dataclass(slots=True)
class Term:
    """`rational` times each of `factors` to its integer power. It is never changed."""

    rational: Expr
    factors: Mapping[Expr, int] = field(default_factory=dict)

    def __hash__(self) -> int:
        return hash((self.rational, frozenset(self.factors.items())))

    def __mul__(self, other: Term) -> Term:
        return product_of(self, other)

    def __pow__(self, power: int) -> Term:
        if power == 1:
            return self
        return Term(raised(self.rational, power), {f: p * power for f, p in self.factors.items()})

    def without(self, factors: Container[Expr]) -> Term:
        """The term with these special factors left out."""
        return Term(self.rational, {f: p for f, p in self.factors.items() if f not in factors})

    @property
    def kernel(self) -> Term:
        """The term without its rational factor."""
        return Term(S.One, self.factors)

    @property
    def special(self) -> Expr:
        return times(*map(raised, self.factors, self.factors.values()))

    @property
    def expression(self) -> Expr:
        return times(self.rational, *map(raised, self.factors, self.factors.values()))


def product_of(*terms: Term) -> Term:
    factors: dict[Expr, int] = {}
    for term in terms:
        for factor, power in term.factors.items():
            factors[factor] = total = factors.get(factor, 0) + power
            if not total:
                del factors[factor]
    return Term(times(*[term.rational for term in terms if term.rational is not S.One]), factors)


def terms_of(expression: Expr, index: Symbol | None = None) -> list[Term]:
    """Multiply out whatever is not rational: in `index` if one is given, otherwise in every symbol."""
    return [*_terms(node_of(expression), None if index is None else node_of(index))]


@lru_cache(maxsize=8192)
def _terms(node: Node, index: Node | None) -> list[Term]:
    obstacles = _obstacles(node)
    if obstacles is None or (index and not index.symbols <= obstacles):
        return [Term(node.expression)]
    if node.head is Add:
        return _collected(chain(*map(_terms, node.parts, repeat(index))))
    if node.head is Mul:
        return _product([*map(_terms, node.parts, repeat(index))])
    if is_whole_power(node):
        base, power = node.parts[0], node.parts[1].expression.p
        if len(inner := _terms(base, index)) == 1:
            return [inner[0] ** power]
        return _product([inner] * power) if power > 0 else [Term(S.One, {base.expression: power})]
    return [Term(S.One, {node.expression: 1})]


def is_rational(expression: Expr, index: Symbol | None = None) -> bool:
    """Whether this is a rational function of `index`, or else of all symbols over the algebraic numbers."""
    obstacles = _obstacles(node_of(expression))
    return obstacles is None or (index is not None and index not in obstacles)


@lru_cache(maxsize=16384)
def _obstacles(node: Node) -> frozenset[Symbol] | None:
    """The symbols in the parts that are not rational; None if there is no such part."""
    if not node.parts:
        is_plain = node.number is not None or node.symbols or node.expression is S.ImaginaryUnit
        return None if is_plain else node.symbols
    if node.head is Add or node.head is Mul:
        found = None
        for inner in map(_obstacles, node.parts):
            if inner is not None:
                found = found | inner if found else inner
        return found
    if is_whole_power(node):
        return _obstacles(node.parts[0])
    is_surd = node.head is Pow and node.parts[0].number is not None and node.parts[1].number is not None
    return None if is_surd else node.symbols


def _product(sums: list[list[Term]]) -> list[Term]:
    if max(map(len, sums)) == 1:
        return [product_of(*chain(*sums))]
    return reduce(lambda done, terms: _collected([left * right for left in done for right in terms]), sums)


def _collected(terms: Iterable[Term]) -> list[Term]:
    rationals = defaultdict(list)
    for term in terms:
        rationals[frozenset(term.factors.items())].append(term)
    return [Term(plus(*[term.rational for term in like]), like[0].factors) for like in rationals.values()]


def as_power(factor: Expr) -> tuple[Expr, Expr] | None:
    """The base and exponent of a power or an exponential."""
    return factor.as_base_exp() if factor.is_Pow or isinstance(factor, exp) or factor is S.Exp1 else None


def _is_polynomial(node: Node) -> bool:
    if not (node.symbols and node.parts):
        return True
    if node.head is Add or node.head is Mul:
        return all(map(_is_polynomial, node.parts))
    return is_whole_power(node) and node.parts[1].number > 0 and _is_polynomial(node.parts[0])


is_polynomial = by_node(_is_polynomial)  # as `expression.is_polynomial()`


@by_node
def multiplied_out(node: Node) -> Expr:
    """As `expression.expand()`."""
    expression = node.expression
    if _is_multiplied_out(node):
        return expression
    is_plain = _is_polynomial(node) and all(part.is_Symbol for part in indeterminates([expression]))
    return cancelled(expression) if is_plain else expression.expand()


def _is_multiplied_out(node: Node) -> bool:
    """Whether it is a sum of products of atoms and of whole powers of symbols."""
    for term in node.parts if node.head is Add else (node,):
        for factor in term.parts if term.head is Mul else (term,):
            if factor.parts and not (is_whole_power(factor) and factor.parts[0].expression.is_Symbol):
                return False
    return True


@by_node
def spread(node: Node) -> Expr:
    """A form in which arguments that differ by an integer visibly do."""
    return multiplied_out(node.expression) if _is_polynomial(node) else plus(*split_terms(node.expression))


def has_negative_top(factor: Expr) -> bool:
    """Whether it is like C(-1, k), which is (-1)^k, as its gamma functions say, only while k >= 0."""
    return type(factor) is binomial and factor.args[0].is_Integer and factor.args[0].p < 0


@lru_cache(maxsize=4096)
def as_gammas(factor: Expr) -> tuple[Expr, Gammas] | None:
    """`(n, gammas)` such that a factorial-like factor is (-1)^n times each gamma(argument)^power."""
    kind = type(factor)
    if kind not in (gamma, factorial, beta, binomial, rf, ff):
        return None
    args = [*map(spread, factor.args)]
    if kind in (gamma, factorial):
        return S.Zero, ((args[0] if kind is gamma else plus(args[0], 1), 1),)
    if kind is beta:
        return S.Zero, ((args[0], 1), (args[1], 1), (spread(plus(*args)), -1))
    top, length = args
    below: Gammas = ((plus(length, 1), -1),) if kind is binomial else ()
    if kind is rf:
        if top.is_Integer and top.p <= 0:
            return length, ((minus(1, top), 1), (minus(1 - top.p, length), -1))
        return S.Zero, ((plus(top, length), 1), (top, -1))
    if top.is_Integer and top.p < 0:
        return length, ((minus(length, top), 1), (minus(0, top), -1), *below)
    above = plus(top, 1)
    return S.Zero, ((above, 1), (minus(above, length), -1), *below)


def gamma_shift(argument: Expr, steps: int) -> Expr:
    """gamma(argument + steps) / gamma(argument), as a product of linear factors."""
    if steps < 0:
        return raised(gamma_shift(plus(argument, steps), -steps), -1)
    return times(*[plus(argument, step) if step else argument for step in range(steps)])


def constant_term(expression: Expr) -> Rational:
    """The rational number among the terms of a sum."""
    first = expression.args[0] if expression.is_Add else expression
    return first if first.is_Rational else S.Zero


@lru_cache(maxsize=4096)
def standard_argument(argument: Expr) -> tuple[Expr, int]:
    """`(x, steps)` with `argument = x + steps`, where the constant term of x lies in (0, 1]."""
    constant = constant_term(argument)
    steps = -(-constant.p // constant.q) - 1
    return plus(argument, -steps) if steps else argument, steps


def standard_form(term: Term) -> tuple[Expr, Signature]:
    """A rational function, and a signature that stands for the rest of the term. Similar terms share it."""
    rational, signature = _standard_form(frozenset(term.factors.items()))
    return term.rational if rational is S.One else times(term.rational, rational), signature


@lru_cache(maxsize=4096)
def _standard_form(factors: frozenset[tuple[Expr, int]]) -> tuple[Expr, Signature]:
    parts = []
    powers: dict[tuple[Expr, ...], Number] = defaultdict(int)
    for factor, power in factors:
        if (found := as_gammas(factor)) is not None:
            if found[0] is not S.Zero:
                parts.append(_enter_power(powers, S.NegativeOne, found[0], power))
            for argument, multiplicity in found[1]:
                standard, steps = standard_argument(argument)
                if steps:
                    parts.append(raised(gamma_shift(standard, steps), multiplicity * power))
                if standard is not S.One:
                    powers[standard, None, None] += multiplicity * power
        elif (pair := as_power(factor)) is not None and pair[0] is not S.Zero:
            parts.append(_enter_power(powers, *pair, power))
        else:
            powers[factor,] += power
    reduced = [
        (key, p - p.numerator // (2 * p.denominator) * 2 if key[0] is S.NegativeOne and len(key) == 2 else p)
        for key, p in powers.items()
    ]
    return times(*parts), frozenset([(key, rational(power)) for key, power in reduced if power])


def _enter_power(powers: dict[tuple[Expr, ...], Number], base: Expr, exponent: Expr, power: int) -> Expr:
    """Record `base^(exponent power)` under (prime, monomial) keys; return the rational factor left over."""
    monomials = Add.make_args(multiplied_out(exponent if power == 1 else times(power, exponent)))
    whole = S.Zero
    if monomials[0].is_Integer and is_rational(base):
        whole, monomials = monomials[0], monomials[1:]
    elif monomials[0].is_Rational and len(monomials) == 1 and symbols_in(base) and is_rational(base):
        whole = rational(monomials[0].p // monomials[0].q)
        monomials = (minus(monomials[0], whole),)
    for part in Mul.make_args(base):
        inner, outer = part.as_base_exp() if not part.is_Rational else (part, S.One)
        for prime, count in primes_of(inner) if inner.is_Rational else [(inner, 1)]:
            for monomial in monomials:
                whole_monomial = monomial if outer is S.One else times(monomial, outer)
                coefficient, variable = whole_monomial.as_coeff_Mul(rational=True)
                powers[prime, variable] += exact(coefficient) * count
    return S.One if whole is S.Zero else raised(base, whole)


@lru_cache(maxsize=1024)
def primes_of(number: Rational, limit: int | None = None) -> list[tuple[Rational, int]]:
    """The primes, and -1, with their powers. A factor with no prime up to `limit` may be left whole."""
    sign = [(S.NegativeOne, 1)] if number.p < 0 else []
    sides = [(whole, side) for whole, side in ((abs(number.p), 1), (number.q, -1)) if whole != 1]
    found = [(p, side * count) for whole, side in sides for p, count in factorint(whole, limit).items()]
    return [*[(rational(prime), count) for prime, count in found], *sign]


def signature_in(signature: Signature, index: Symbol) -> Signature:
    """The part of a signature that varies with the index."""
    return frozenset([entry for entry in signature if index in frozenset().union(*map(symbols_in, entry[0]))])


def signature_value(signature: Signature) -> Expr:
    """The product that a signature stands for."""
    parts = [
        raised(key[0], times(key[1], power))
        if len(key) == 2
        else raised(applied(gamma, key[0]) if len(key) == 3 else key[0], power)
        for key, power in signature
    ]
    return times(*parts)
