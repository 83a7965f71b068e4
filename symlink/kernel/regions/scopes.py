"""Traversal that respects bound variables and the branches of a Piecewise."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from sympy import (
    Basic,
    Expr,
    Function,
    Ge,
    Le,
    Piecewise,
    Product,
    RootSum,
    S,
    Sum,
    Symbol,
)
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.kernel.expressions.arithmetic import minus, plus
from symlink.kernel.expressions.building import built, rebuilt
from symlink.kernel.expressions.parts import has_kind, parts_of, symbols_in
from symlink.kernel.expressions.poles import INFINITE
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.expressions.root_powers import ROOT, with_plain_powers
from symlink.kernel.expressions.substitution import fresh_symbol, substitute
from symlink.kernel.regions.region import Region, negated


class Range(NamedTuple):
    """The outermost level of a Sum or a Product."""

    term: Expr
    variable: Symbol
    lower: Expr
    upper: Expr

    @staticmethod
    def of(total: Sum | Product) -> Range:
        term, *inner, outer = total.args
        return Range(total.func(term, *inner) if inner else term, *outer.args)

    def at(self, value: Expr) -> Expr:
        return substitute(self.term, {self.variable: value})

    def renamed(self, variable: Symbol) -> Range:
        return Range(self.at(variable), variable, self.lower, self.upper)

    def apart_from(self, region: Region) -> Range:
        """The same range, with a variable that the region and the limits do not use."""
        used = symbols_of(region) | symbols_in(self.lower) | symbols_in(self.upper)
        return (
            self.renamed(fresh_symbol(used | parts_of(self.term, Symbol))) if self.variable in used else self
        )

    def inside(self, region: Region) -> Region:
        """The region widened by the variable, which must be new to it."""
        ends = [built(Ge, self.variable, self.lower)] if self.lower is not S.NegativeInfinity else []
        ends += [built(Le, self.variable, self.upper)] if self.upper is not S.Infinity else []
        return region.with_integers(self.variable).given(*ends)

    @property
    def is_infinite(self) -> bool:
        return self.upper is S.Infinity or self.lower is S.NegativeInfinity


class OverRoots(Function):
    """`OverRoots(p, f)` adds f over the roots of p, both in ROOT: a RootSum that never evaluates itself."""

    @property
    def free_symbols(self) -> set[Basic]:
        return set().union(*map(symbols_in, self.args)) - {ROOT}

    is_number = False


def inert_roots(expression: Expr) -> Expr:
    def inert(total: RootSum) -> Expr:
        (root,), term = total.fun.args
        return OverRoots(total.poly.as_expr(ROOT), substitute(with_plain_powers(term), {root: ROOT}))

    totals = parts_of(expression, RootSum)
    return expression.xreplace({total: inert(total) for total in totals}) if totals else expression


def symbols_of(region: Region) -> set[Symbol]:
    return set(region.integers).union(*map(symbols_in, region.relations()))


def cases_of(expression: Expr) -> Sequence[tuple[Expr, Boolean]]:
    """The values and tests of a Piecewise. Any other expression is one case that always holds."""
    return expression.args if isinstance(expression, Piecewise) else ((expression, S.true),)


def branches(choice: Piecewise, region: Region) -> Iterator[tuple[Expr | None, Region]]:
    """Each branch with each piece of the region where it is taken; None where no branch is."""
    left = [region]
    for term, test in choice.args:
        yield from ((term, piece) for part in left for piece in part.where(test))
        left = [piece for part in left for piece in part.where(negated(test))]
    yield from ((None, piece) for piece in left)


def inner_parts(expression: Basic, region: Region) -> list[tuple[Basic, Region]]:
    """The arguments of an expression, each with the region in which it is evaluated."""
    if isinstance(expression, Sum | Product):
        span = Range.of(expression).apart_from(region)
        ends = [(end, region) for end in span[2:] if type(end) not in INFINITE]
        return [*ends, (span.term, span.inside(region))]
    if isinstance(expression, Piecewise):
        terms = [(S.NaN if term is None else term, piece) for term, piece in branches(expression, region)]
        return [(test, region) for _, test in expression.args] + terms
    return [(part, region) for part in expression.args]


def occurrences(expression: Basic, region: Region, kind: type = Basic) -> Iterator[tuple[Basic, Region]]:
    """Every part of this kind, outermost first, with the region in which it is evaluated."""
    if isinstance(expression, kind):
        yield expression, region
    if expression.args and has_kind(expression, kind):
        for part, around in inner_parts(expression, region):
            yield from occurrences(part, around, kind)


def rewrite_ranges(expression: Expr, region: Region, change: Callable[[Expr, Region], Expr]) -> Expr:
    """Apply `change` to each Sum and Product, innermost first, with a region that holds where it stands."""
    if not has_kind(expression, Sum, Product):
        return expression
    if isinstance(expression, Sum | Product):
        span = Range.of(expression).apart_from(region)
        term = span.term
        if has_kind(term, Sum, Product):
            term = rewrite_ranges(term, span.inside(region), change)
        return change(built(expression.func, term, span[1:]), region)
    if isinstance(expression, Piecewise):
        cases, earlier = [], region
        for term, test in expression.args:
            cases.append((rewrite_ranges(term, earlier.given(test), change), test))
            earlier = earlier.given(negated(test))
        return Piecewise(*cases, evaluate=False)
    return rebuilt(expression, [rewrite_ranges(part, region, change) for part in expression.args])


def guard_empty_ranges(expression: Expr, region: Region) -> Expr:
    """Spell out that a reversed range is empty, since SymPy would run it backwards."""

    def guard(total: Expr, around: Region) -> Expr:
        span = Range.of(total)
        if span.is_infinite or around.nonnegative(plus(minus(span.upper, span.lower), 1)):
            return total
        test: Boolean = built(Ge, span.upper, cancelled(span.lower))
        empty = S.Zero if isinstance(total, Sum) else S.One
        return Piecewise((total, test), (empty, S.true), evaluate=not symbols_in(test))

    return rewrite_ranges(expression, region, guard)


def insert(expression: Expr, unknown: AppliedUndef, formula: Expr) -> Expr:
    """Put a formula, written in the arguments of `unknown`, in place of every term of that sequence."""
    if not has_kind(expression, AppliedUndef):
        return expression
    if isinstance(expression, Sum | Product):
        span = Range.of(expression)
        if span.variable in symbols_in(formula) - set(unknown.args):
            span = span.renamed(fresh_symbol(parts_of(expression, Symbol) | parts_of(formula, Symbol)))
        term, lower, upper = (insert(part, unknown, formula) for part in (span.term, span.lower, span.upper))
        return built(expression.func, term, (span.variable, lower, upper))
    parts = [insert(part, unknown, formula) for part in expression.args]
    if isinstance(expression, AppliedUndef) and expression.name == unknown.name:
        return substitute(
            formula, {old: new for old, new in zip(unknown.args, parts, strict=True) if old != new}
        )
    return rebuilt(expression, parts)
