"""Proof that an expression has a finite value, on plain substitution, at every point of a region."""

from collections.abc import Callable, Iterator
from functools import lru_cache, partial, reduce
from operator import ior
from typing import NamedTuple

import sympy
from sympy import Basic, Expr, Gt, Mod, Ne, Not, Or, Product, S, Sum, Symbol
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symlink.kernel.expressions.arithmetic import minus, plus
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.derivatives import derivative
from symlink.kernel.expressions.linear import linear_form
from symlink.kernel.expressions.nodes import Node, expression_of, mask_beyond, node_of
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.expressions.poles import is_finite, is_reciprocal_gamma, is_undefined
from symlink.kernel.expressions.polynomials import (
    RationalFunctions,
    cancelled,
    coefficients,
    factored,
    is_whole_power,
    split_terms,
)
from symlink.kernel.expressions.root_powers import ROOT
from symlink.kernel.failure import Unproved
from symlink.kernel.function_domains import ALWAYS_FINITE, NEEDS, Known, Need, Nonzero, NoPole
from symlink.kernel.regions.bounds import is_real
from symlink.kernel.regions.branches import resolve, resolve_region
from symlink.kernel.regions.cases import Case, Split, lowest_point, slices
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import OverRoots, Range, inner_parts, substitute
from symlink.kernel.regions.zeros import cartesian, doubtful_factors
from symlink.kernel.rules.continuity import almost_never_whole, almost_never_zero

Meaning = Callable[[Basic, Region], Basic]  # puts proved values in place of sequences and infinite sums
Test = Callable[[Basic], bool]

_SCOPES = (Sum, Product, sympy.Piecewise, OverRoots)
_EXCUSES = {Nonzero: almost_never_zero, NoPole: almost_never_whole}
_BEYOND_SUMS_AND_PRODUCTS = mask_beyond(sympy.Add, sympy.Mul, sympy.Tuple)
_DEEPEST = 40


class _Site(NamedTuple):
    """A part of an expression, and what it needs of its arguments in a region."""

    part: Basic
    needs: Callable[..., list[Need]]
    arguments: tuple[Basic, ...]
    region: Region


def _never(region: Region) -> list[Need]:
    return [Known(False)]


def _ordered(region: Region, gap: Expr) -> list[Need]:
    return [Known(is_real(gap, region))]


def _forward(region: Region, lower: Expr, upper: Expr) -> list[Need]:
    return [
        Known(
            region.is_integer(lower)
            and region.is_integer(upper)
            and region.nonnegative(plus(minus(upper, lower), 1))
        )
    ]


def _leading_coefficient(polynomial: Expr) -> Expr:
    field = RationalFunctions(polynomial, ROOT)
    return field.expanded(coefficients(field.of(polynomial).top, field.generators.index(ROOT))[-1])


def _power_of_root(polynomial: Expr, region: Region, base: Expr, exponent: Expr) -> list[Need]:
    if not (base.is_polynomial(ROOT) and region.is_integer(exponent)):
        return [Known(False)]
    return [] if region.nonnegative(exponent) else [Nonzero(sympy.resultant(polynomial, base, ROOT))]


@lru_cache(maxsize=16384)
def _delicate_parts(node: Node) -> dict[Node, None]:
    """The parts that are more than sums and products, outermost first. Scopes are not entered."""
    if not node.kinds & _BEYOND_SUMS_AND_PRODUCTS:
        return {}
    if issubclass(node.head, _SCOPES):
        return {node: None}
    is_plain = node.head is sympy.Add or node.head is sympy.Mul or node.head is sympy.Tuple
    if is_whole_power(node):
        if is_reciprocal_gamma(node.expression):  # it is finite everywhere
            return _delicate_parts(node.parts[0].parts[0])
        is_plain = node.parts[1].number > 0
    return reduce(ior, map(_delicate_parts, node.parts), {} if is_plain else {node: None})


def _site(part: Basic, region: Region, meaning: Meaning, roots_of: Expr | None) -> _Site | None:
    if isinstance(part, OverRoots):
        return _Site(part, NEEDS[sympy.log], (_leading_coefficient(part.args[0]),), region)
    if ROOT in symbols_in(part):
        needs, arguments = (partial(_power_of_root, roots_of), part.args) if part.is_Pow else (_never, ())
        return _Site(part, needs, arguments, region)
    if type(part) in NEEDS:
        return _Site(part, NEEDS[type(part)], tuple([meaning(each, region) for each in part.args]), region)
    if isinstance(part, Relational) and part.rel_op not in ("==", "!="):
        return _Site(part, _ordered, (meaning(minus(part.lhs, part.rhs), region),), region)
    if isinstance(part, Sum | Product):
        if not (span := Range.of(part)).is_infinite:
            return _Site(part, _forward, span[2:], region)
        has_value = is_finite(meaning(part, region))
    elif part.is_Atom:
        has_value = is_finite(part) and not part.is_Float
    else:
        has_value = isinstance(part, ALWAYS_FINITE)
    return None if has_value else _Site(part, _never, (), region)


def _sites(
    expression: Basic,
    region: Region,
    meaning: Meaning,
    unless: Test | None = None,
    roots_of: Expr | None = None,
) -> Iterator[_Site]:
    for part in map(expression_of, _delicate_parts(node_of(expression))):
        if not (unless and unless(part)) and (site := _site(part, region, meaning, roots_of)):
            yield site
        if isinstance(part, _SCOPES):
            polynomial = part.args[0] if isinstance(part, OverRoots) else roots_of
            for inner, around in inner_parts(part, region):
                yield from _sites(inner, around, meaning, unless, polynomial)


def _lowest_factor(product: Expr, region: Region) -> Expr | None:
    """z, if the expression is z (z+1) (z+2) ... times something that is never 0."""
    if not isinstance(product, sympy.rf | sympy.ff | sympy.binomial):
        return None
    start, length = product.args
    if not (region.is_integer(length) and region.nonnegative(length)):
        return None
    return start if isinstance(product, sympy.rf) else -start


def _never_hits(shift: Expr, whole: Expr, region: Region, *, below: bool) -> Boolean:
    """A condition on `shift` under which `shift + whole` is not 0, nor with `below` a negative integer."""
    shift, (low, high) = factored(shift), region.bounds(whole)
    cases = [built(Gt, shift, -low)] if low is not None else []
    cases += [built(Gt, -high, shift)] if high is not None and not below else []
    return built(Or, *cases, built(Ne, built(Mod, shift, S.One), S.Zero))


def _conditions(need: Need, region: Region, running: frozenset[Symbol]) -> list[Boolean] | None:
    """Conditions on the parameters that meet a need; None if it cannot be met in that way."""
    if isinstance(need, Known):
        return [] if need.holds else None
    if is_undefined(need.value):
        return None
    if isinstance(need, NoPole):
        if region.positive(need.value):
            return []
        terms = split_terms(need.value)
        whole = plus(*[term for term in terms if region.is_integer(term)])
        shift = minus(plus(*terms), whole)
        if shift.is_number and almost_never_whole(shift, region):
            return []
        if shift.has(sympy.I):  # no inequality can speak of it
            parts = cartesian(shift, region)
            return [] if parts and region.nonzero(parts[1]) else None
        if shift.free_symbols & running or shift.free_symbols <= region.integers:
            return None
        return [_never_hits(shift, whole, region, below=True)]
    found: list[Boolean] = []
    for factor in doubtful_factors(need.value, region):
        moving = sorted(factor.free_symbols & running, key=str)
        if (lowest := _lowest_factor(factor, region)) is not None:
            poles = _conditions(NoPole(lowest), region, running)
            if poles is not None:
                found += poles
                continue
        if factor.free_symbols <= region.integers:
            return None
        if not moving:
            found.append(Ne(factor, 0, evaluate=False))
            continue
        slope = cancelled(derivative(factor, moving[0]))
        if slope.free_symbols & running or slope == 0:
            return None
        whole, shift = sympy.Add(*split_terms(factor / slope)).as_independent(*moving, as_Add=True)[::-1]
        if not (linear_form(whole) and region.is_integer(whole)):
            return None
        divisors = _conditions(Nonzero(slope), region, running)
        if divisors is None:
            return None
        found += [*divisors, _never_hits(shift, whole, region, below=False)]
    return found


def _zeros(need: Nonzero | NoPole, region: Region) -> list[Region]:
    """Pieces of the region where a need plainly fails."""
    if isinstance(need, NoPole):
        tests = [need.value <= 0] if linear_form(need.value) and region.is_integer(need.value) else []
    else:
        tests = [sympy.Eq(f, 0) for f in doubtful_factors(need.value, region) if linear_form(f)]
    return [piece for test in tests for piece in region.where(test)]


def _finer_cases(site: _Site, *, or_layers: bool) -> list[tuple[Case, tuple[Basic, ...]]] | None:
    """Cases, with their arguments, in which more may be known; None if there are none."""
    try:
        region = resolve_region(site.region)
        arguments = tuple(resolve(argument, region) for argument in site.arguments)
    except Split as split:
        return [(case, tuple(substitute(a, case.change) for a in site.arguments)) for case in split.cases]
    if (region, arguments) != (site.region, site.arguments):
        return [(Case(region, {}), arguments)]
    layers = slices(region) if arguments and or_layers else None
    return None if layers is None else [(layer, arguments) for layer in layers]


def _meet(site: _Site, parameters: frozenset[Symbol], generic: bool = False, depth: int = 0) -> list[Boolean]:
    region, missing = site.region, []
    if region.is_empty():
        return []
    for need in site.needs(region, *site.arguments):
        if generic and (excuse := _EXCUSES.get(type(need))) and excuse(need[0], region):
            continue
        if (found := _conditions(need, region, region.integers - parameters)) == []:
            continue
        if found is not None and any(c is S.NaN or region.implies(Not(c)) for c in found):
            found = None
        found = found and [condition for condition in found if not region.implies(condition)]
        cases = _finer_cases(site, or_layers=found is None) if found != [] and depth < _DEEPEST else None
        if cases is None and found is not None:
            missing += found
            continue
        if cases is None:
            places = [] if isinstance(need, Known) else _zeros(need, region)
            near = tuple(map(lowest_point, places))
            raise Unproved(site.part, " may be undefined", near=near, suspect=bool(places))
        # A symbol that takes a new meaning in a case may not stand in a condition.
        finer = (
            (site._replace(arguments=a, region=case.region), parameters - set(case.change))
            for case, a in cases
        )
        return [condition for each, free in finer for condition in _meet(each, free, generic, depth + 1)]
    return missing


def _as_written(part: Basic, region: Region) -> Basic:
    return part


def conditions_for(
    expression: Expr,
    region: Region,
    parameters: frozenset[Symbol],
    meaning: Meaning | None = None,
    unless: Test | None = None,
) -> list[Boolean]:
    """Conditions on real parameters under which the expression is defined all over the region.

    They may mention the integers among `parameters`, but no other integer. `meaning` is applied to each
    argument by itself, since applying it to the whole could cancel a 0/0 unseen. A part that `unless` picks
    is left to the caller, though the parts inside it are not.
    """
    sites = dict.fromkeys(_sites(expression, region, meaning or _as_written, unless))
    return [condition for site in sites for condition in _meet(site, parameters)]


def require_defined(expression: Expr, region: Region, *, generic: bool = False) -> None:
    """With `generic`, at each integer point it need be defined only for almost all real parameters."""
    for site in dict.fromkeys(_sites(expression, region, _as_written)):
        if missing := _meet(site, frozenset(), generic):
            raise Unproved(site.part, " is defined only if ", missing[0])


def is_defined(expression: Expr, region: Region) -> bool:
    try:
        require_defined(expression, region)
    except Unproved:
        return False
    return True
