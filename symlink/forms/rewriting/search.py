"""The forms of an answer that read better than it does, best first. None of them is trusted.

>>> from sympy.abc import i, N, r
>>> better_forms(1/(1 - r**-N) - r**-i/(1 - r**-N), Region([i, N], [r > 1, N > 0]))[0]
(1 - 1/r**i)/(1 - 1/r**N)
"""

from collections.abc import Callable, Iterator, Sequence

from sympy import Add, Expr, Mul, Not, Piecewise, Product, RootSum, Sum, Symbol, exp
from sympy.logic.boolalg import Boolean

from symlink.forms.cases import by_cases
from symlink.forms.fibonacci import in_fibonacci_numbers
from symlink.forms.rewriting.branches import (
    in_one_list_of_cases,
    with_hidden_cases_shown,
    within_support,
    without_needless_cases,
)
from symlink.forms.rewriting.classical import classical_forms
from symlink.forms.rewriting.cost import cost
from symlink.forms.rewriting.fractions import (
    by_functions,
    by_powers_of_an_index,
    multiplied_out,
    over_one_denominator,
    with_whole_parts_out,
    without_conjugates,
)
from symlink.forms.rewriting.gamma_quotients import GAMMA_LIKE, gamma_forms
from symlink.forms.rewriting.powers import polished
from symlink.forms.terms import tidy
from symlink.kernel.definedness import is_defined
from symlink.kernel.expressions.terms import is_rational
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range

Rewriting = Callable[[Expr, Region], Expr]


def better_forms(
    formula: Expr, region: Region, indices: Sequence[Symbol] = (), needs: Sequence[Boolean] = ()
) -> list[Expr]:
    """`needs` are conditions that only the formula asks for; a form that does without them comes first."""
    narrow = region.given(*needs)
    shown = with_hidden_cases_shown(formula, narrow)
    trail = [shown, in_fibonacci_numbers(shown), in_one_list_of_cases(shown, narrow)]
    trail.append(min(trail, key=cost))
    for rewriting in (_polished, _shortest):
        trail.append(_inside_out(trail[-1], narrow, rewriting))
    if trail[-1] != trail[-2]:  # a new form may have parts of its own to shorten
        trail.append(_inside_out(trail[-1], narrow, _shortest))
    trail.append(_inside_out(trail[-1], narrow, _rationalised))
    if isinstance(trail[-1], Piecewise):
        trail.append(without_needless_cases(trail[-1], narrow))
    if len(indices) == 1 and not is_rational(formula):
        trail += [
            _inside_out(form, narrow, _polished) for form in classical_forms(formula, indices[0], narrow)
        ]
    better = (form for form in dict.fromkeys(reversed(trail)) if cost(form) <= cost(shown) and form != shown)
    forms = sorted(better, key=cost)
    if needs:
        guarded = (_inside_out(form, region, _shortest) for form in within_support(formula, region))
        forms[:0] = [form for form in guarded if is_defined(form, region)]
    return forms + [shown] * (shown != formula)


def _inside_out(part: Expr, region: Region, rewriting: Rewriting) -> Expr:
    """Rewrite each sum and product, innermost first, in the region where it is evaluated."""
    if part.is_Atom or isinstance(part, RootSum):
        return part
    if isinstance(part, Piecewise):
        cases = []
        for value, test in part.args:
            cases.append((_inside_out(value, region.given(test), rewriting), test))
            region = region.given(Not(test))
        return part if cases == [tuple(pair) for pair in part.args] else by_cases(cases)
    if isinstance(part, Sum | Product):
        span = Range.of(part)
        if span.apart_from(region) != span:
            return part
        term = _inside_out(span.term, span.inside(region), rewriting)
        return part if term == span.term else part.func(term, span[1:])
    if part.is_Add or part.is_Mul or isinstance(part, exp):
        inner = [_inside_out(each, region, rewriting) if _has_parts(each) else each for each in part.args]
    elif part.is_Pow:
        inner = [_inside_out(part.base, region, rewriting) if _has_parts(part.base) else part.base, part.exp]
    else:
        return rewriting(part, region)
    rebuilt = part if inner == list(part.args) else part.func(*inner)
    return rewriting(min(rebuilt, part, key=cost), region)


def _has_parts(part: Expr) -> bool:
    """Whether it is more than a linear form with numbers for coefficients."""
    return not all(term.as_coeff_Mul()[1].is_Atom for term in Add.make_args(part))


def _polished(part: Expr, region: Region) -> Expr:
    return part if part.is_Add else polished(part, region)


def _rationalised(part: Expr, region: Region) -> Expr:
    return min([part, *(_polished(form, region) for form in without_conjugates(part))], key=cost)


def _shortest(part: Expr, region: Region) -> Expr:
    forms = (
        _inside_out(form, region, _polished) for form in dict.fromkeys(_others(part, region)) if form != part
    )
    shorter = sorted((form for form in forms if cost(form) < cost(part)), key=cost)
    return next((form for form in shorter if is_defined(form, region) or not is_defined(part, region)), part)


def _shortest_product(part: Expr, region: Region) -> Expr:
    return part if part.is_Add else _shortest(part, region)


def _others(part: Expr, region: Region) -> Iterator[Expr]:
    if part.is_Add:
        yield from by_functions(part)
        yield from by_powers_of_an_index(part, region)
        yield from with_whole_parts_out(part) if part.as_coeff_Add()[0] != 0 else ()
        if sum(term.has(*GAMMA_LIKE) for term in part.args) > 1 and not part.has(Sum, Product):
            yield _inside_out(tidy(part, region), region, _shortest_product)
        for single in over_one_denominator(part):
            if cost(single) < 3 * cost(part):
                yield single
                yield from gamma_forms(single, region)
    elif part.is_Mul:
        yield from gamma_forms(part, region)
        yield from multiplied_out(part)
        if any(
            not factor.is_polynomial() and factor.as_base_exp()[0].is_Add for factor in Mul.make_args(part)
        ):
            yield from over_one_denominator(part)
