"""A linear recurrence on one range of its index, and what solving it gives."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import count

from sympy import Expr, Function, Ge, S, Symbol
from sympy.core.function import AppliedUndef

from symlink.algebra.letters import names_in, symbols_named
from symlink.algebra.linear_terms import by_term
from symlink.kernel.expressions.arithmetic import (
    applied,
    as_it_stands,
    minus,
    over,
    plus,
    times,
)
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import parts_of, symbols_in
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.expressions.polynomials import (
    Ratio,
    RationalFunctions,
    cancelled,
    common_denominator,
    factored,
    factors_of,
)
from symlink.kernel.expressions.polynomials import coefficients as coefficients_in
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.expressions.terms import is_rational
from symlink.kernel.regions.region import Region
from symlink.records.candidates import NoMethod
from symlink.records.steps import Line, Step

MOST_EARLY_TERMS = 120
MOST_ORDER = 100
_USUAL_HELPERS = {name: Function(name) for name in "hp"}  # SymPy is slow to make a class


@dataclass(frozen=True)
class Solution:
    """A formula that holds from the index `start` on."""

    expression: Expr
    start: Expr
    steps: tuple[Step, ...] = ()

    def after(self, *steps: Step) -> Solution:
        return Solution(self.expression, self.start, (*steps, *self.steps))


@dataclass(frozen=True)
class Linear:
    """`sum(coefficients[j] * a(index - j)) = forcing`, from `start + order` on.

    `values` are the terms from `start` up to there; None asks for the general solution. `region` holds
    what is known of the parameters.
    """

    name: str
    index: Symbol
    coefficients: tuple[Expr, ...]
    forcing: Expr
    start: Expr
    values: tuple[Expr, ...] | None
    region: Region

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def is_constant(self) -> bool:
        return not any(self.index in symbols_in(coefficient) for coefficient in self.coefficients)

    @property
    def is_polynomial(self) -> bool:
        return all(is_rational(coefficient, self.index) for coefficient in self.coefficients)

    @cached_property
    def domain(self) -> Region:
        return self.region.with_integers(self.index).given(as_it_stands(Ge, self.index, self.start))

    def term(self, shift: int = 0) -> Expr:
        return applied(Function(self.name), plus(self.index, shift))

    def at(self, expression: Expr, point: Expr) -> Expr:
        return substituted(expression, self.index, point)

    def applied_to(self, sequence: Expr) -> Expr:
        return plus(
            *[times(p, self.at(sequence, minus(self.index, j))) for j, p in enumerate(self.coefficients)]
        )

    def line(self) -> Line:
        leading, *others = map(factored, self.coefficients)
        right = plus(
            self.forcing, *[times(factored(minus(0, p)), self.term(-j)) for j, p in enumerate(others, 1)]
        )
        return Line(
            times(leading, self.term()), right, (built(Ge, self.index, plus(self.start, self.order)),)
        )

    def answer(self, expression: Expr) -> Line:
        return Line(
            self.term(),
            expression,
            () if self.values is None else (as_it_stands(Ge, self.index, self.start),),
        )

    @cached_property
    def _names(self) -> set[str]:
        parts = (self.index, self.forcing, self.start, *self.coefficients, *(self.values or ()))
        return {self.name, *names_in(*parts, *self.region.relations())}

    def fresh(self, names: str) -> Symbol:
        """A symbol, named by one of the letters, that the equation does not use."""
        return next(symbols_named(names, self._names))

    def helper(self, names: str) -> Expr:
        """A term of another sequence, named as `fresh` would name it."""
        name = self.fresh(names).name
        return applied(_USUAL_HELPERS.get(name) or Function(name), self.index)

    def moved_to(self, start: Expr) -> Linear:
        """The same sequence, stated from a later start."""
        if (steps := minus(start, self.start)) is S.Zero:
            return self
        if steps > MOST_EARLY_TERMS:
            raise NoMethod(f"a coefficient vanishes too far out, near {self.index} = {start}")
        if self.values is None:
            return replace(self, start=start)
        values = list(self.values)
        for step in range(steps):
            point = plus(self.start, self.order + step)
            pivot, *others = (self.at(p, point) for p in self.coefficients)
            rest = minus(self.at(self.forcing, point), plus(*map(times, others, reversed(values))))
            values.append(quotient(rest, pivot, self.name, point))
        return replace(self, start=start, values=tuple(values[steps:]))

    def past(self, *expressions: Expr) -> Linear:
        """The same sequence, from a start after which none of these has a whole zero or pole."""
        gaps = [
            minus(point, self.start) for each in expressions for point in zeros_and_poles(each, self.index)
        ]
        return self.moved_to(plus(self.start, max([0, *[gap.p for gap in gaps if gap.is_Integer]])))


Solver = Callable[[Linear], Iterator[Solution]]


def substituted(expression: Expr, index: Symbol, point: Expr) -> Expr:
    return substitute(expression, {index: point})


def is_before(first: Expr, second: Expr) -> bool:
    """Whether one index plainly lies below another: by a number, or by having no end."""
    if second is S.Infinity or first is S.Infinity:
        return first is not S.Infinity
    gap = minus(second, first)
    return bool(gap.is_Rational and gap.p > 0)


def constants(number: int, *used: Expr) -> list[Symbol]:
    """The next of the free constants C0, C1, ..."""
    unused = (c for c in (Symbol(f"C{i}") for i in count()) if not any(part.has(c) for part in used))
    return [next(unused) for _ in range(number)]


def quotient(top: Expr, pivot: Expr, name: str, point: Expr) -> Expr:
    """The value that `pivot * name(point) = top` gives the term."""
    if not is_finite(top) or not is_finite(pivot) or cancelled(pivot) is S.Zero:
        raise NoMethod(f"the recurrence does not fix {name}({point})")
    value = over(top, pivot)
    return value if value.is_Atom else factored(value)


def zeros_and_poles(expression: Expr, index: Symbol) -> list[Expr]:
    """Where the factors that are linear in the index vanish."""
    if index not in symbols_in(expression):
        return []
    lines = (by_power(f, index) for f, _ in factors_of(expression)[1] if is_rational(f, index))
    return [cancelled(over(minus(0, line[0]), line[1])) for line in lines if len(line) == 2]


def by_power(polynomial: Expr, variable: Symbol) -> list[Expr]:
    """The coefficients of the powers 0, 1, ... of the variable."""
    field = RationalFunctions(polynomial, variable)
    ratio = field.of(polynomial)
    parts = coefficients_in(ratio.top, field.generators.index(variable))
    return [field.expression(Ratio(part, ratio.bottom)) for part in parts]


def linear_parts(residual: Expr, name: str, index: Symbol) -> tuple[dict[int, Expr], Expr] | None:
    """`residual = 0` as `sum(p * a(index + shift)) = forcing`: each p by its shift, and the forcing."""
    terms = [term for term in parts_of(residual, AppliedUndef) if term.name == name]
    shifts = [minus(term.args[0], index) for term in terms]
    if not all(shift.is_Integer for shift in shifts):
        return None
    parts = by_term(residual, frozenset(terms))
    if parts is None:
        return None
    slopes = {shift.p: parts.get(term, S.Zero) for shift, term in zip(shifts, terms, strict=True)}
    return {shift: p for shift, p in slopes.items() if cancelled(p) is not S.Zero}, minus(
        0, parts.get(S.One, 0)
    )


def normalised(coefficients: list[Expr], forcing: Expr) -> tuple[tuple[Expr, ...], Expr]:
    """The same equation, with coefficients that are coprime polynomials."""
    field = RationalFunctions(*coefficients)
    inverse = field.of(coefficients[0]) ** -1
    ratios = [field.of(coefficient) * inverse for coefficient in coefficients]
    common = common_denominator(ratios)
    cleared = [ratio.top * (common / ratio.bottom) for ratio in ratios]
    whole = reduce(lambda a, b: a.lcm(b), (c.q for polynomial in cleared for c in polynomial.coeffs()))
    if forcing is not S.Zero:
        scale = Ratio(common * whole, field.of(S.One).top) * inverse
        forcing = times(forcing, field.factored(scale))
    return tuple([field.expanded(p * whole) for p in cleared]), forcing


def backward_coefficients(slopes: dict[int, Expr]) -> list[Expr]:
    """The coefficients of a(n), a(n-1), ..., from those of a(n + shift) with no shift above 0."""
    if -min(slopes) > MOST_ORDER:
        raise NoMethod(f"the order of the recurrence is above {MOST_ORDER}")
    return [slopes.get(-j, S.Zero) for j in range(1 - min(slopes))]
