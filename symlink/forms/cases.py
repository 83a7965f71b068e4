"""Answers with cases, and the conditions that tell the cases apart."""

from collections.abc import Mapping, Sequence

from sympy import (
    Add,
    And,
    Eq,
    Expr,
    Ge,
    Le,
    Piecewise,
    S,
    Sum,
    Symbol,
    binomial,
    harmonic,
)
from sympy.logic.boolalg import Boolean

from symlink.algebra.harmonic_numbers import aligned
from symlink.forms.rewriting.cost import cost, is_subtracted
from symlink.forms.terms import tidy
from symlink.kernel.definedness import is_defined
from symlink.kernel.expressions.arithmetic import minus, plus
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import has_kind, in_order, parts_of, symbols_in
from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.expressions.terms import has_negative_top
from symlink.kernel.identity import is_zero
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import cases_of, substitute

_LATE = 10  # how far past its lowest value an index must be for short binomials to have run out


def by_cases(cases: Sequence[tuple[Expr, Boolean]]) -> Expr:
    """One flat Piecewise, whose last case is the general one."""
    flat: list[tuple[Expr, Boolean]] = []
    for value, test in cases:
        flat += [
            (part, test if further is S.true else And(test, further)) for part, further in cases_of(value)
        ]
    while len(flat) > 1 and flat[-2][0] == flat[-1][0]:
        del flat[-2]
    return flat[0][0] if len(flat) == 1 else Piecewise(*flat, evaluate=False)


def agrees(formula: Expr, value: Expr, region: Region) -> bool:
    """Whether a formula, perhaps undefined, equals a value all over the region."""
    if not is_defined(formula, region):
        return False
    return is_zero(minus(formula, value), region)


def with_early_values(formula: Expr, n: Symbol, early: Mapping[Expr, Expr], region: Region) -> Expr:
    """The formula, with a case for each of the consecutive early values that it misses."""
    cases: list[tuple[Expr, Boolean]] = []
    for count, (point, value) in enumerate(early.items()):
        if not agrees(substitute(formula, {n: point}), value, region.substituted(n, point)):
            is_run = count > 0 and all(other == value for other in list(early.values())[:count])
            cases = [(value, built(Le, n, point))] if is_run else [*cases, (value, built(Eq, n, point))]
    return by_cases([*cases, (formula, S.true)])


def without_spent_binomials(value: Expr, region: Region) -> Expr:
    """Cases in place of a factor such as binomial(n - 1, n), which is 0 for all but the first few n."""
    spent = [b for b in parts_of(value, binomial) if b.args[0].is_Integer or minus(*b.args).is_Integer]
    for n in in_order(region.integers & frozenset().union(*map(symbols_in, spent))):
        low = region.bounds(n)[0]
        if low is None:
            continue
        late = tidy(value, region.given(built(Ge, n, low + _LATE)))
        if parts_of(late, binomial).isdisjoint(spent):
            early = {low + step: tidy(substitute(value, {n: low + step}), region) for step in range(_LATE)}
            if not any(
                is_undefined(v) or any(map(has_negative_top, parts_of(v, binomial))) for v in early.values()
            ):
                return with_early_values(late, n, early, region)
    return value


def at_least(gap: Expr) -> Boolean:
    """`gap >= 0`, with the terms that are subtracted on the right."""
    taken = plus(*[part for part in Add.make_args(gap) if is_subtracted(part) or part.is_number])
    return built(Ge, minus(gap, taken), minus(0, taken))


def at_least_zero(gap: Expr) -> Boolean:
    """`gap >= 0` for a linear expression, with no fraction and no minus sign on either side."""
    top = gap.together().as_numer_denom()[0].expand()
    taken = -Add(*(part for part in Add.make_args(top) if part.could_extract_minus_sign()))
    return top + taken >= taken


def with_special_values_first(expression: Expr, region: Region) -> Expr:
    """Tidied, with the special values of parameters and indices brought to the front."""
    tests = {pair.cond for choice in parts_of(expression, Piecewise) for pair in choice.args}
    special = [t for t in tests if isinstance(t, Eq) and t.lhs in expression.free_symbols and t.rhs.is_number]
    if not special:
        if has_kind(expression, Sum):
            return expression
        return min(tidy(expression, region), expression, key=cost)
    test = min(special, key=str)
    there = with_special_values_first(
        substitute(expression, {test.lhs: test.rhs}), region.substituted(*test.args)
    )
    elsewhere = with_special_values_first(expression.xreplace({test: S.false}), region.given(~test))
    return Piecewise((there, test), *cases_of(elsewhere))


def state_by_state(general: Expr, values: Mapping[Expr, Expr]) -> Expr:
    """A formula for the general term of a short sequence, from the value of each of its terms."""
    *own, (_, last) = [(term, value) for term, value in values.items() if term.func == general.func]
    return Piecewise(*((value, Eq(general.args[0], term.args[0])) for term, value in own), (last, True))


def without_first_case(value: Expr, index: Symbol, region: Region) -> Expr:
    """The last case alone, if it holds everywhere, perhaps once H(n-1) is written by H(n)."""
    general = cases_of(value)[-1][0]
    forms = (general, cancelled(aligned(general, [harmonic(index)]))) if general != value else ()
    return next((form for form in forms if agrees(form, value, region)), value)
