"""Limits, and expansions for a large index.

`kernel/growth` writes a function as terms plus a rest of known order, by the theorems of Taylor, Stirling and
Euler-Maclaurin. If the rest tends to 0, the limit is that of the terms. And f = g + O(r) if the rest of
f - g, and each term of it, is bounded by a multiple of one of the positive terms of r.
"""

from collections.abc import Callable
from typing import TypeVar

from sympy import Add, Dummy, Expr, Limit, Product, S, Sum, Symbol, Tuple
from sympy.core.function import AppliedUndef

from symlink.kernel.failure import OutOfReach, Unproved
from symlink.kernel.growth.expander import Expander
from symlink.kernel.growth.expansions import TooShort
from symlink.kernel.growth.sizes import UNIT, Size, falls
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import Quantity, at_infinity
from symlink.kernel.regions.branches import resolve
from symlink.kernel.regions.cases import Split, pin
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import fresh_symbol, substitute, symbols_of

T = TypeVar("T")

COUNTS = (2, 4, 6, 9, 13, 18, 25)  # how many terms of each series are taken, in turn
MOST_SPLITS = 8
_FEW_SPLITS = 4
_ENDLESS = (S.Infinity, S.NegativeInfinity, S.NaN)
_METHOD = (
    "Each part is expanded, by Taylor's, Stirling's or the Euler-Maclaurin formula, with a bound on the rest."
)


def patiently(work: Callable[[int], T]) -> T:
    """The work with longer and longer series, until they are long enough."""
    for count in COUNTS[:-1]:
        try:
            return work(count)
        except TooShort:
            continue
    return work(COUNTS[-1])


def limit_of(function: Expr, at: Expander) -> Expr:
    """A constant, oo, -oo, or nan if there is no limit."""
    expansion = at.of(function).without_zeros()
    if not any(size != UNIT and falls(size**-1, at.region, True) for size in expansion.sizes):
        lasting = expansion.parts()[0].terms
        swings = [term for term in lasting if term.wave != 1]
        if not swings:
            return Add(*(term.constant for term in lasting))
    else:
        swings = [expansion.leading()[0]]
        if swings[0].wave == 1:
            return at.sign(function) * S.Infinity
    if len(swings) == 1 and swings[0].wave == (-1) ** at.x and at.region.nonzero(swings[0].constant):
        return S.NaN
    raise Unproved("it oscillates")


def limit_along_integers(function: Expr, index: Symbol, region: Region) -> Expr:
    """The limit of a function that is defined for large indices, if one formula always gives it."""
    record, far = Obligations(Quantity(function)), region.with_integers(index)
    symbols, limits = Tuple(index, *(function.free_symbols - {index})), []

    def add_limit(parts: list[Expr], case: Region) -> None:
        limit = patiently(lambda count: limit_of(parts[0], Expander(index, case, record, count)))
        limits.append((parts[1], limit))

    try:
        add_limit([function, symbols], far)
    except Split:
        _in_each_case(add_limit, [function, symbols], far, record, 2 * MOST_SPLITS - _FEW_SPLITS)
    limit = next((own for values, own in limits if values == symbols), None)
    is_general = limit is not None and all(
        values[0] == index and substitute(limit, dict(zip(symbols, values, strict=True))) == own
        for values, own in limits
    )
    if not is_general or record.conditions:
        raise Unproved("the limit of ", function, " depends on the parameters")
    return limit


def taken_apart(expression: Expr, region: Region) -> tuple[Expr, list[Symbol], list[Expr], Symbol, Region]:
    """The expression with a symbol for each limit; those symbols; their functions of x; x; and the region."""
    limits = sorted(expression.atoms(Limit), key=str)
    if expression.has(AppliedUndef):
        raise Unproved("the limit mentions a sequence that has no closed form")
    if any(part.has(Limit) for whole in expression.atoms(Sum, Product, Limit) for part in whole.args):
        raise Unproved("a limit stands inside a sum or another limit")
    if any(str(limit.args[3]) == "+-" or limit.args[2].has(limit.args[1]) for limit in limits):
        raise Unproved("a limit is taken from one side only, at a fixed place")
    x = fresh_symbol(expression.atoms(Symbol) | symbols_of(region))
    functions = [substitute(function, {old: x}) for function, old in map(at_infinity, limits)]
    if all(limit.args[1] in region.integers and limit.args[2].is_infinite for limit in limits):
        region = region.with_integers(x)
    names: list[Symbol] = [Dummy() for _ in limits]
    return expression.xreplace(dict(zip(limits, names, strict=True))), names, functions, x, region


def value_of_limits(
    outer: Expr, names: list[Symbol], functions: list[Expr], x: Symbol, region: Region, record: Obligations
) -> Expr:
    """The value of what `taken_apart` gives. Raises Split where it turns on the parameters."""

    def limits(count: int) -> list[Expr]:
        return [limit_of(function, Expander(x, region, record, count)) for function in functions]

    values = dict(zip(names, patiently(limits), strict=True))
    if outer not in values:
        if any(value in _ENDLESS for value in values.values()):
            raise Unproved("a limit inside the expression is not finite")
        record.defined(outer, region, lambda part, _: substitute(part, values))
    return values[outer] if outer in values else substitute(outer, values)


def prove_limits(
    problem: Quantity, claim: Expr, record: Obligations, prove_equal: Callable[[Expr, Expr, Region], None]
) -> None:
    outer, names, functions, x, whole = taken_apart(problem.expression, Region.of(problem))

    def compare(parts: list[Expr], region: Region) -> None:
        claimed = resolve(parts[0], region)
        value = value_of_limits(parts[1], names, parts[2:], x, region, record)
        if value not in _ENDLESS and claimed not in _ENDLESS:
            prove_equal(value, claimed, region)
        elif value is not claimed:
            raise Unproved(f"the limit is {value}, and not {claimed}", suspect=True)

    if claim not in _ENDLESS:
        record.defined(claim, whole)
    _require_constants_defined(functions, x, whole, record)
    _in_each_case(compare, [claim, outer, *functions], whole, record)
    record.note(_METHOD, " The leading terms give the limit.")


def for_large_index(problem: Quantity) -> tuple[Symbol, Region]:
    """The first index, and what is known of the other symbols. The index must have no upper end."""
    if not problem.indices or problem.given:
        raise Unproved("an expansion needs a formula in an index")
    x, whole = problem.indices[0], Region.of(problem)
    region = Region(whole.integers, (relation for relation in whole.relations() if not relation.has(x)))
    for relation in (relation for relation in whole.relations() if relation.has(x)):
        try:
            is_met = Expander(x, region, Obligations(problem), COUNTS[0]).holds(relation)
        except (Split, Unproved):
            continue
        if is_met is False:
            raise Unproved(f"{x} cannot grow without bound while {relation}")
    return x, region


def prove_expansion(problem: Quantity, claim: Expr, record: Obligations) -> None:
    x, whole = for_large_index(problem)

    def bound(parts: list[Expr], at: Expander) -> None:
        function, claimed, remainder = parts
        scales = [at.of(part).leading()[0] for part in Add.make_args(remainder) if part != 0]
        if not all(scale.wave == 1 and at.region.positive(scale.constant) for scale in scales):
            raise Unproved("the remainder is not a sum of positive terms")
        gap = at.of(function) - at.of(claimed)

        def is_within(size: Size) -> bool:
            return any(falls(size / scale.size, at.region, False) for scale in scales)

        if gap.like(term for term in gap.terms if not is_within(term.size)).without_zeros().terms:
            raise Unproved("a term of the difference is not within the remainder", suspect=True)
        if not all(map(is_within, gap.rest)):
            raise TooShort

    def compare(parts: list[Expr], region: Region) -> None:
        patiently(lambda count: bound(parts, Expander(x, region, record, count)))

    stated = [problem.expression, claim, problem.remainder]
    _require_constants_defined(stated, x, whole, record)
    _in_each_case(compare, stated, whole, record)
    record.note(_METHOD, " What is left of the difference lies within the remainder.")


def _require_constants_defined(functions: list[Expr], x: Symbol, region: Region, record: Obligations) -> None:
    """As they stand, since taking a case may cancel a pole."""
    record.defined(Tuple(*functions), region, unless=lambda part: part.has(x))


def _in_each_case(
    work: Callable[[list[Expr], Region], None],
    parts: list[Expr],
    region: Region,
    record: Obligations,
    depth: int = 0,
) -> None:
    try:
        pin(region)
        return work(parts, region)
    except Split as split:
        cases = [case for case in split.cases if not case.region.is_empty()]
    if depth >= 2 * MOST_SPLITS:
        raise OutOfReach("there are too many cases")
    for case in cases:
        with record.in_coordinates(case.change):
            moved = [substitute(part, case.change) for part in parts]
            _in_each_case(work, moved, case.region, record, depth + 1)
    return None
