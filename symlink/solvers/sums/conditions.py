"""The conditions on parameters under which a sum is defined and converges."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import product
from math import prod

from sympy import Eq, Expr, Ge, Gt, Le, Lt, Ne, Or, Pow, S, radsimp
from sympy.logic.boolalg import Boolean

from symlink.errors import InputError
from symlink.forms.terms.merged_powers import looks_negative
from symlink.kernel.constants.decisions import sign_of
from symlink.kernel.definedness import conditions_for
from symlink.kernel.expressions.linear import linear_form
from symlink.kernel.expressions.parts import in_order, symbols_in
from symlink.kernel.expressions.poles import is_finite, is_undefined
from symlink.kernel.expressions.polynomials import factored, factors_of
from symlink.kernel.failure import Unproved
from symlink.kernel.regions.cases import lowest_point
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute
from symlink.kernel.rules.limits import limit_along_integers
from symlink.kernel.rules.standard_series import Bound, Bounds
from symlink.records.candidates import NoMethod
from symlink.solvers.sums.span import Span

_MOST_FACTORS = 4
_MOST_PROBES = 24


def is_unconstrained(symbol: Expr, region: Region) -> bool:
    return symbol not in frozenset().union(*map(symbols_in, region.relations()))


def defining_conditions(summand: Expr, span: Span) -> list[Boolean]:
    """What the parameters must meet for every term to be defined. InputError if some term plainly is not."""
    for assumed in _usual_assumptions(summand, span):
        if assumed and span.given(*assumed).inside.is_empty():
            continue
        try:
            found = conditions_for(summand, span.given(*assumed).inside, span.region.integers)
        except Unproved as error:
            failure = error
        else:
            return [*assumed, *(usable for condition in found for usable in _usable(condition, span))]
    early = (span.inside.given(Eq(span.index, span.lower + step)) for step in range(_MOST_PROBES))
    for point in (*failure.near, *(lowest_point(region) for region in early if not region.is_empty())):
        if is_undefined(substitute(summand, point)):
            place = ", ".join(f"{s} = {value}" for s, value in point.items() if summand.has(s))
            raise InputError(f"The term {summand} is undefined at {place}, which is inside the range.")
    return []


def _usual_assumptions(summand: Expr, span: Span) -> Iterator[list[Boolean]]:
    """What to suppose of parameters of which nothing is said, the least first."""
    yield []
    free = [
        s for s in in_order(symbols_in(summand) | symbols_in(span.lower)) if is_unconstrained(s, span.region)
    ]
    if counts := [symbol for symbol in free if symbol in span.region.integers]:
        yield from ([Ge(symbol, least) for symbol in counts] for least in (0, 1))
    if symbols_in(span.lower):  # as in the sum of 1/k from n to 2n
        yield from ([Ge(symbol, least) for symbol in in_order(symbols_in(span.lower))] for least in (0, 1))
    yield [Gt(symbol, 0) for symbol in free if symbol not in span.inside.integers]


def _usable(condition: Boolean, span: Span) -> list[Boolean]:
    """A series needs one inequality out of a choice; for a finite sum the checker states the whole choice."""
    if not isinstance(condition, Or):
        return [condition]
    return [choice for choice in condition.args if isinstance(choice, Gt)][:1] if span.is_infinite else []


def limit_and_conditions(expression: Expr, span: Span) -> tuple[Expr, tuple[Boolean, ...]]:
    """A finite limit along the range, and what it needs: that bases are small, or parameters are not 0."""
    bases = {power.base for power in expression.atoms(Pow) if power.exp.has(span.index)}
    small = [test for base in in_order(bases) if base.is_Symbol for test in (base > -1, base < 1)]
    nonzero = [Ne(symbol, 0) for symbol in in_order(symbols_in(expression) - {span.index})]
    for conditions in dict.fromkeys(((), tuple(small), tuple(nonzero))):
        with suppress(Unproved):
            region = span.region.given(*conditions)
            if not region.is_empty() and is_finite(
                limit := limit_along_integers(expression, span.index, region)
            ):
                return limit, tuple(span.region.essential(conditions))
    raise NoMethod(f"{expression} is not shown to have a limit")


def least_conditions(choices: Sequence[Bounds], region: Region) -> list[Boolean] | None:
    """Relations that put the region inside one of the choices; None if none can be met."""
    missing = ([bound for bound in bounds if not bound.holds(region)] for bounds in choices)
    found = (_relations(bounds, region) for bounds in sorted(missing, key=len))
    return next((relations for relations in found if relations is not None), None)


def _relations(bounds: Iterable[Bound], region: Region) -> list[Boolean] | None:
    relations: list[Boolean] = []
    for bound in bounds:
        if bound.holds(region):
            continue
        if not bound.gap.free_symbols or region.nonnegative(-bound.gap):
            return None
        relations += _solved(bound, region)
        region = region.given(*relations)
    return None if region.is_empty() else relations


def _solved(bound: Bound, region: Region) -> list[Boolean]:
    """A bound as linear inequalities, where its factors leave only one way to meet it."""
    constant, factors = factors_of(bound.gap)
    if len(factors) > _MOST_FACTORS or not all(linear_form(factor) for factor, _ in factors):
        x, *others = symbols_in(bound.gap)
        if not others and (slope := bound.gap.diff(x)).is_number and (side := sign_of(slope)):
            kind = ((Ge, Gt) if side > 0 else (Le, Lt))[bound.strict]
            return [kind(x, factored(radsimp(-substitute(bound.gap, {x: S.Zero}) / slope).expand()))]
        return [_relation(bound.gap, bound.strict)]
    ways = []
    for signs in product((1, -1), repeat=len(factors)):
        pairs = list(zip(signs, factors, strict=True))
        if constant * prod(sign ** abs(power) for sign, (_, power) in pairs) > 0:
            way = [_relation(sign * f, bound.strict or power < 0) for sign, (f, power) in pairs]
            ways += (
                [way] if not region.given(*(_relation(s * f, True) for s, (f, _) in pairs)).is_empty() else []
            )
    if len(ways) == 1:
        return [relation for relation in ways[0] if not region.implies(relation)]
    apart = [
        Ne(f - f.as_coeff_Add()[0], -f.as_coeff_Add()[0])
        for f, power in factors
        if (bound.strict or power < 0) and not region.nonzero(f)
    ]
    return [_relation(bound.gap, bound.strict), *apart] if ways else [S.false]


def _relation(gap: Expr, strict: bool) -> Boolean:
    """`gap > 0` or `gap >= 0`, with the constant on the right."""
    constant, rest = gap.as_coeff_Add()
    scale, rest = rest.as_content_primitive()
    if looks_negative(rest) or (not rest.is_Add and rest.could_extract_minus_sign()):
        return (Lt if strict else Le)(-rest, constant / scale)
    return (Gt if strict else Ge)(rest, -constant / scale)
