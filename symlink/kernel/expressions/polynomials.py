"""Exact rational functions over FLINT, with SymPy expressions at the borders.

Whatever is not a sum, a product, a whole power or a rational number counts as an indeterminate.

>>> from sympy.abc import x
>>> factored(1/x - 1/(x + 1))
1/(x*(x + 1))
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache, reduce
from itertools import chain, repeat
from math import comb, gcd, prod
from operator import add, mul
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx
from sympy import Add, Expr, Mul, Pow, Rational, S, default_sort_key

from symlink.kernel.expressions.arithmetic import (
    combination,
    exact,
    over,
    plus,
    raised,
    rational,
    times,
)
from symlink.kernel.expressions.linear import Linear, form_of
from symlink.kernel.expressions.nodes import Node, Number, by_node, expression_of, node_of, nodes_of, order_of

Polynomial = Any  # flint.fmpq_mpoly

# A call into FLINT cannot be interrupted, so these keep each one short enough for a time limit to hold.
_MOST_TERM_PRODUCTS = 20_000_000
_MOST_TERMS_OF_POWER = 200_000
_MOST_DEGREE = 20_000
_MOST_DEGREE_TO_FACTOR = 1_200
_MOST_DEGREE_IN_PLACE = 8

_GENERATORS: dict[int, tuple[Polynomial, ...]] = {}
_NONE: frozenset[Node] = frozenset()
sort_key = lru_cache(maxsize=4096)(default_sort_key)


class TooLarge(ArithmeticError):
    """A polynomial has grown past what can be handled promptly."""


def bounded_product(left: Polynomial, right: Polynomial) -> Polynomial:
    if left.is_one() or right.is_one():  # FLINT takes ten times as long to say so
        return right if left.is_one() else left
    if len(left) * len(right) > _MOST_TERM_PRODUCTS:
        raise TooLarge("a polynomial has too many terms")
    return left * right


def bounded_power(base: Polynomial, exponent: int) -> Polynomial:
    if len(base) > 1 and exponent > 1:
        degree, used = int(base.total_degree()) * exponent, sum(d > 0 for d in base.degrees())
        if degree > _MOST_DEGREE:
            raise TooLarge("a polynomial has too high a degree")
        if min(comb(degree + used, used), comb(exponent + len(base) - 1, exponent)) > _MOST_TERMS_OF_POWER:
            raise TooLarge("a polynomial has too many terms")
    return base**exponent


def _coprime(top: Polynomial, bottom: Polynomial) -> tuple[Polynomial, Polynomial]:
    if bottom.is_one() or top.is_one() or (common := top.gcd(bottom)).is_one():
        return top, bottom
    return top / common, bottom / common


class Ratio:
    """A quotient of coprime polynomials, which is never changed."""

    __slots__ = ("bottom", "top")

    def __init__(self, top: Polynomial, bottom: Polynomial) -> None:
        self.top, self.bottom = top, bottom

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ratio) and self.top == other.top and self.bottom == other.bottom

    @staticmethod
    def reduced(top: Polynomial, bottom: Polynomial) -> Ratio:
        common = top.gcd(bottom) * bottom.leading_coefficient()
        return Ratio(top, bottom) if common.is_one() else Ratio(top / common, bottom / common)

    def __add__(self, other: Ratio) -> Ratio:
        if self.bottom.is_one() and other.bottom.is_one():
            return Ratio(self.top + other.top, self.bottom)
        if self.bottom.is_one() or other.bottom.is_one():  # no factor can cancel
            top = bounded_product(self.top, other.bottom) + bounded_product(other.top, self.bottom)
            return Ratio(top, self.bottom * other.bottom)
        common = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / common, other.bottom / common
        top = bounded_product(self.top, theirs) + bounded_product(other.top, mine)
        return Ratio.reduced(top, bounded_product(self.bottom, theirs))

    def __neg__(self) -> Ratio:
        return Ratio(-self.top, self.bottom)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        if self.bottom.is_one() and other.bottom.is_one():
            return Ratio(bounded_product(self.top, other.top), self.bottom)
        (mine, their_bottom), (theirs, my_bottom) = (
            _coprime(self.top, other.bottom),
            _coprime(other.top, self.bottom),
        )
        return Ratio(bounded_product(mine, theirs), bounded_product(my_bottom, their_bottom))

    def __truediv__(self, other: Ratio) -> Ratio:
        return self * other**-1

    def __pow__(self, exponent: int) -> Ratio:
        if exponent == 1:
            return self
        if exponent >= 0:
            return Ratio(bounded_power(self.top, exponent), bounded_power(self.bottom, exponent))
        if not self:
            raise ZeroDivisionError("division by a rational function that is zero")
        leading = self.top.leading_coefficient()
        top, bottom = (self.bottom, self.top) if leading == 1 else (self.bottom / leading, self.top / leading)
        return Ratio(top, bottom) ** -exponent

    def __bool__(self) -> bool:
        return not self.top.is_zero()


def is_whole_power(node: Node) -> bool:
    return node.head is Pow and type(node.parts[1].number) is int


@lru_cache(maxsize=16384)
def _indeterminates(node: Node) -> frozenset[Node]:
    if node.head is Add or node.head is Mul:
        return _NONE.union(*map(_indeterminates, node.parts))
    if is_whole_power(node):
        return _indeterminates(node.parts[0])
    return _NONE if node.number is not None else frozenset((node,))


def indeterminates(expressions: Iterable[Expr]) -> list[Expr]:
    """The parts that the expressions are rational functions of, in a fixed order."""
    return _in_order(_NONE.union(*map(_indeterminates, nodes_of([*expressions]))))


def _in_order(parts: Iterable[Node]) -> list[Expr]:
    return [*map(expression_of, sorted(parts, key=order_of))]


def irreducible_factors(polynomial: Polynomial) -> tuple[Rational, list[tuple[Polynomial, int]]]:
    """The constant, and the irreducible factors with their multiplicities."""
    if polynomial.is_constant():
        return rational(polynomial.leading_coefficient()), []
    if (degree := polynomial.total_degree()) == 1:
        content = reduce(fmpq.gcd, polynomial.coeffs(), fmpq(0))
        content = content if polynomial.leading_coefficient() > 0 else -content
        return rational(content), [(polynomial / content, 1)]
    if degree > _MOST_DEGREE_TO_FACTOR and len(polynomial) > 1:
        raise TooLarge("a polynomial has too high a degree to factor")
    degrees = [*map(int, polynomial.degrees())]
    if max(degrees) <= _MOST_DEGREE_IN_PLACE or len(polynomial) < 3 or sum(map(bool, degrees)) < 2:
        constant, factors = polynomial.factor()
        return rational(constant), [(factor, int(power)) for factor, power in factors]
    return _factors_elsewhere(polynomial, degrees)


def _factors_elsewhere(
    polynomial: Polynomial, degrees: list[int]
) -> tuple[Rational, list[tuple[Polynomial, int]]]:
    """The same, found after a move of the origin.

    FLINT tries small integers for all variables but one, and then every subset of the factors that remain.
    A difference of two long products falls apart at small integers, and that search would not end.
    """
    if not (common := polynomial.term_content()).is_one():
        constant, factors = irreducible_factors(polynomial / common)
        return constant, factors + irreducible_factors(common)[1]
    if (
        min(
            prod(degree + 1 for degree in degrees),
            comb(int(polynomial.total_degree()) + len(degrees), len(degrees)),
        )
        > _MOST_TERMS_OF_POWER
    ):
        raise TooLarge("a polynomial has too many terms to factor")
    moves = [(x, 1009 * (place + 2) ** 2 + place) for place, x in enumerate(polynomial.context().gens())]
    constant, factors = polynomial.compose(*(x + move for x, move in moves)).factor()
    return rational(constant), [
        (factor.compose(*(x - move for x, move in moves)), int(power)) for factor, power in factors
    ]


def coefficients(polynomial: Polynomial, position: int) -> list[Polynomial]:
    """The coefficients of the powers 0, 1, ... of the generator at `position`."""
    groups: list[dict[tuple[int, ...], Any]] = [{} for _ in range(int(polynomial.degrees()[position]) + 1)]
    for powers, coefficient in polynomial.terms():
        groups[powers[position]][(*powers[:position], 0, *powers[position + 1 :])] = coefficient
    return [polynomial.context().from_dict(group) for group in groups]


def common_denominator(ratios: Iterable[Ratio]) -> Polynomial:
    """The least common multiple of one or more denominators."""
    return reduce(lambda common, bottom: common * (bottom / common.gcd(bottom)), (r.bottom for r in ratios))


Factors = tuple[Rational, list[tuple[Expr, int]]]


def generators_for(size: int) -> tuple[Polynomial, ...]:
    """1, and that many indeterminates. FLINT keeps each of its rings for good, but is slow to find one."""
    if size not in _GENERATORS:
        context = fmpq_mpoly_ctx.get(("x", max(1, size)), "lex")
        _GENERATORS[size] = context.constant(1), *context.gens()
    return _GENERATORS[size]


class _Ring:
    """The polynomials in some indeterminates. Fields with the same ones share it, and its conversions."""

    def __init__(self, parts: frozenset[Node]) -> None:
        self.generators = _in_order(parts)
        self.one, *variables = generators_for(len(parts))
        self.context = self.one.context()
        self.variables = dict(zip(self.generators, variables, strict=False))


_ring = lru_cache(maxsize=1024)(_Ring)


@lru_cache(maxsize=8192)
def _converted(ring: _Ring, node: Node) -> Ratio:
    if node.number is not None:
        return Ratio(ring.one * node.number, ring.one)
    if node.head is Add or node.head is Mul:
        number = node.parts[0].number
        parts = map(_converted, repeat(ring), node.parts[number is not None :])
        ratio = reduce(add if node.head is Add else mul, parts)
        if number is None:
            return ratio
        if node.head is Add:
            return Ratio(
                ratio.top + (number if ratio.bottom.is_one() else number * ratio.bottom), ratio.bottom
            )
        return Ratio(number * ratio.top, ratio.bottom if number else ring.one)
    if is_whole_power(node):
        return _converted(ring, node.parts[0]) ** node.parts[1].expression.p
    if (variable := ring.variables.get(node.expression)) is None:
        raise ValueError(f"{node.expression} is not in this field")
    return Ratio(variable, ring.one)


@lru_cache(maxsize=8192)
def _monomial(ring: _Ring, powers: tuple[Any, ...]) -> Expr:
    return times(
        *[g if p == 1 else raised(g, int(p)) for g, p in zip(ring.generators, powers, strict=False) if p]
    )


class RationalFunctions:
    """The field of rational functions that holds the given expressions."""

    def __init__(self, *expressions: Expr) -> None:
        self._ring = _ring(_NONE.union(*map(_indeterminates, nodes_of(expressions))))
        self.generators, self.context = self._ring.generators, self._ring.context

    def of(self, expression: Expr) -> Ratio:
        return _converted(self._ring, node_of(expression))

    def expanded(self, polynomial: Polynomial) -> Expr:
        monomials = [*map(_monomial, repeat(self._ring), polynomial.monoms())]
        weights = polynomial.coeffs()
        if (whole := [*map(int, weights)]) == weights:
            weights = whole  # which are quicker to work with
        return combination(weights, nodes_of(monomials)).expression

    def expression(self, ratio: Ratio) -> Expr:
        top = self.expanded(ratio.top)
        return top if ratio.bottom.is_one() else over(top, self.expanded(ratio.bottom))

    def factors(self, ratio: Ratio) -> Factors:
        """The constant and the irreducible factors; those of the denominator have negative powers."""
        constant, factors = irreducible_factors(ratio.top)
        if not ratio.bottom.is_one():
            below, bottom = irreducible_factors(ratio.bottom)
            constant, factors = over(constant, below), factors + [(f, -power) for f, power in bottom]
        return constant, [(self.expanded(factor), power) for factor, power in factors]

    def factored(self, ratio: Ratio) -> Expr:
        return _product(*self.factors(ratio))


def _product(constant: Rational, factors: list[tuple[Expr, int]]) -> Expr:
    return times(constant, *[factor if power == 1 else raised(factor, power) for factor, power in factors])


@lru_cache(maxsize=4096)
def _factors_of(node: Node) -> tuple[Number, list[tuple[Expr, int]]]:
    """A product is taken part by part, since FLINT would multiply it out only to factor it again."""
    if node.head is Add:
        if (form := form_of(node)) and form.terms:
            return _linear_factors(form)
        field = RationalFunctions(node.expression)
        constant, factors = field.factors(field.of(node.expression))
        return exact(constant), factors
    if is_whole_power(node):
        (constant, factors), exponent = _factors_of(node.parts[0]), node.parts[1].expression.p
        if not constant and exponent < 0:
            raise ZeroDivisionError("division by a rational function that is zero")
        constant = 1 if constant == 1 else fmpq(constant) ** exponent
        return constant, [(factor, power * exponent) for factor, power in factors]
    if node.head is not Mul:
        return (1, [(node.expression, 1)]) if node.number is None else (node.number, [])
    constants, parts = zip(*map(_factors_of, node.parts), strict=True)
    powers: dict[Expr, int] = {}
    for factor, power in chain(*parts):
        powers[factor] = powers.get(factor, 0) + power
    if not (constant := prod(constants)):
        return 0, []
    return constant, [pair for side in (1, -1) for pair in powers.items() if side * pair[1] > 0]


def _linear_factors(form: Linear) -> tuple[Number, list[tuple[Expr, int]]]:
    """As FLINT gives them: coprime whole coefficients, of which the first is positive."""
    terms, constant, scale = form
    content = gcd(constant, *terms.values()) * (1 if terms[min(terms, key=order_of)] > 0 else -1)
    if content != 1:
        terms = {symbol: slope // content for symbol, slope in terms.items()}
    primitive = Linear(terms, constant // content, 1).expression
    return content if scale == 1 else fmpq(content, scale), [(primitive, 1)]


def factors_of(expression: Expr) -> Factors:
    constant, factors = _factors_of(node_of(expression))
    return rational(constant), [*factors]


@by_node
def factored(node: Node) -> Expr:
    constant, factors = _factors_of(node)
    return _product(rational(constant), factors)


@by_node
def cancelled(node: Node) -> Expr:
    """One expanded numerator over one expanded denominator, with no common factor."""
    if is_monomial(node):
        return node.expression
    if form := form_of(node):
        return form.expression
    field = RationalFunctions(node.expression)
    return field.expression(field.of(node.expression))


def is_monomial(term: Node) -> bool:
    """Whether it is a product of indeterminates and of positive powers of symbols."""
    for factor in term.parts if term.head is Mul else (term,):
        if factor.head is Add or factor.head is Mul:
            return False
        if is_whole_power(factor) and not (
            factor.parts[1].number > 0 and factor.parts[0].expression.is_Symbol
        ):
            return False
    return True


@by_node
def split_terms(node: Node) -> tuple[Expr, ...]:
    """The monomials of the polynomial part, then those of the remainder, each over the denominator."""
    terms = node.parts if node.head is Add else (node,)
    if all(map(is_monomial, terms)):
        return () if node.number == 0 else (*map(expression_of, terms),)
    if node.head is Mul and len(sums := [part for part in node.parts if not is_monomial(part)]) == 1:
        (total,), others = sums, [part.expression for part in node.parts if part not in sums]
        if total.head is Add and all(map(is_monomial, total.parts)):
            whole = plus(*[times(*others, term.expression) for term in total.parts])
            return () if whole is S.Zero else Add.make_args(whole)
    field = RationalFunctions(node.expression)
    ratio = field.of(node.expression)
    quotient, remainder = divmod(ratio.top, ratio.bottom)
    bottom = field.expanded(ratio.bottom)
    whole, proper = Add.make_args(field.expanded(quotient)), Add.make_args(field.expanded(remainder))
    return tuple(term for term in (*whole, *(over(term, bottom) for term in proper)) if term is not S.Zero)
