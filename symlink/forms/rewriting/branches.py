"""Cases that an answer can do without, and cases that its formula hides."""

from collections.abc import Iterator
from itertools import combinations

from sympy import (
    And,
    Eq,
    Expr,
    Le,
    Lt,
    Mul,
    Not,
    Piecewise,
    Pow,
    Product,
    S,
    Sum,
    binomial,
    factorial,
    gamma,
    piecewise_fold,
)
from sympy.logic.boolalg import Boolean

from symlink.forms.cases import agrees, at_least_zero, by_cases, with_early_values
from symlink.forms.terms import tidy
from symlink.kernel.expressions.arithmetic import minus
from symlink.kernel.expressions.parts import has_kind, parts_of, symbols_in
from symlink.kernel.expressions.poles import is_reciprocal_gamma, is_undefined
from symlink.kernel.expressions.polynomials import sort_key
from symlink.kernel.regions.region import Region, negated
from symlink.kernel.regions.scopes import cases_of, substitute

_MOST_HIDDEN = 4


def without_needless_cases(formula: Expr, region: Region) -> Expr:
    """Less each case in which the last one is right as well."""
    *special, (general, last) = cases_of(formula)
    if last is not S.true:
        return formula
    kept: list[tuple[Expr, Boolean]] = []
    count, special = len(special), _widest_first(special)
    for at, (value, test) in enumerate(special):
        later = by_cases([*special[at + 1 :], (general, S.true)])
        pieces = region.where(test, *[negated(earlier) for _, earlier in kept])
        if not all(agrees(later, value, piece) for piece in pieces):
            kept.append((value, test))
    return formula if len(kept) == count else by_cases([*kept, (general, S.true)])


def _widest_first(cases: list[tuple[Expr, Boolean]]) -> list[tuple[Expr, Boolean]]:
    """Two cases with one value as one, if the first is part of the second, or they are x < c and x = c."""
    for (value, test), (same, other) in combinations(cases, 2):
        is_edge = type(test) is Lt and type(other) is Eq and test.args == other.args
        if value == same and (is_edge or (isinstance(test, And) and other in test.args)):
            wider = Le(*test.args) if is_edge else other
            return _widest_first([(v, wider if t == test else t) for v, t in cases if t != other])
    return cases


def in_one_list_of_cases(formula: Expr, region: Region) -> Expr:
    """With every choice brought to the front, less those that cannot arise."""
    if not any(has_kind(value, Piecewise) for value, _ in cases_of(formula)):
        return formula
    if formula.has(Sum, Product):
        return with_free_cases_first(formula)
    cases: list[tuple[Expr, Boolean]] = []
    for value, test in cases_of(piecewise_fold(formula)):
        if region.where(And(test, *(Not(earlier) for _, earlier in cases))):
            cases.append((_at_its_value(value, test, region), test))
    return by_cases([*cases[:-1], (cases[-1][0], S.true)])


def _at_its_value(value: Expr, test: Boolean, region: Region) -> Expr:
    """In the case n = 1, with 1 for n."""
    if not (isinstance(test, Eq) and test.lhs in symbols_in(value) and test.rhs.is_Rational):
        return value
    there = substitute(value, {test.lhs: test.rhs})
    return value if is_undefined(there) else tidy(there, region.substituted(*test.args))


def with_free_cases_first(formula: Expr) -> Expr:
    """With each test that holds no bound index made once, at the front."""
    bound = {index for total in formula.atoms(Sum, Product) for index in total.variables}
    tests = {test for choice in formula.atoms(Piecewise) for _, test in choice.args if not test.has(*bound)}
    if (test := min(tests - {S.true}, key=str, default=None)) is None:
        return formula
    there, elsewhere = (with_free_cases_first(formula.xreplace({test: truth})) for truth in (S.true, S.false))
    return by_cases([(there, test), (elsewhere, S.true)])


def within_support(formula: Expr, region: Region) -> Iterator[Expr]:
    """The last case where its binomials are not 0, and 0 elsewhere. Its other factors may have poles."""
    general = cases_of(formula)[-1][0]
    sides = [f.args for f in Mul.make_args(general) if isinstance(f, binomial)]
    gaps = [gap for top, low in sides for gap in (low, top - low) if region.is_integer(gap)]
    if tests := region.essential(map(at_least_zero, gaps)):
        yield Piecewise((general, And(*tests)), (0, True))


def with_hidden_cases_shown(formula: Expr, region: Region) -> Expr:
    """Cases in place of a factor such as 1/(2 - n)!, which is 0 for all but the first few n."""
    powers = parts_of(formula, Pow) if has_kind(formula, gamma, factorial) else ()
    for power in sorted(filter(is_reciprocal_gamma, powers), key=sort_key):
        room = minus(power.base.args[0], int(isinstance(power.base, gamma)))
        if len(symbols_in(room)) != 1 or not symbols_in(room) <= symbols_in(formula) & region.integers:
            continue
        (n,) = symbols_in(room)
        if (most := region.bounds(room)[1]) is None or not 0 <= most < _MOST_HIDDEN:
            continue
        if not region.is_integer(room) or (low := region.bounds(n)[0]) is None:
            continue
        points = [low + step for step in range(most + 1)]
        early = {point: tidy(substitute(formula, {n: point}), region) for point in points}
        if not any(map(is_undefined, early.values())):
            late = formula.xreplace({power: S.Zero})
            return with_early_values(late, n, early, region)
    return formula
