"""The forms of an answer that read better than it does, best first. None of them is trusted.

>>> from sympy.abc import i, N, r
>>> better_forms(1/(1 - r**-N) - r**-i/(1 - r**-N), Region([i, N], [r > 1, N > 0]))[0]
(1 - 1/r**i)/(1 - 1/r**N)
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice

from sympy import Add, Expr, Mul, Piecewise, Pow, Product, S, Sum, Symbol, exp, factorial, ff, rf
from sympy.logic.boolalg import Boolean

from symlink.forms.cases import agrees, by_cases
from symlink.forms.fibonacci import in_fibonacci_numbers
from symlink.forms.products import with_whole_exponents
from symlink.forms.rewriting.binomial_products import binomial_forms
from symlink.forms.rewriting.branches import (
    in_one_list_of_cases,
    with_hidden_cases_shown,
    within_support,
    without_needless_cases,
)
from symlink.forms.rewriting.classical import classical_forms
from symlink.forms.rewriting.cost import cost
from symlink.forms.rewriting.counting_numbers import with_counting_numbers
from symlink.forms.rewriting.fractions import (
    INCOMPLETE_GAMMAS,
    around_incomplete_gamma,
    by_functions,
    by_powers_of_an_index,
    multiplied_out,
    over_one_denominator,
    with_whole_parts_out,
    without_conjugates,
)
from symlink.forms.rewriting.gamma_products import GAMMA_LIKE
from symlink.forms.rewriting.gamma_quotients import gamma_forms
from symlink.forms.rewriting.indices import with_indices_moved
from symlink.forms.rewriting.powers import most_saved, polished
from symlink.forms.rewriting.waves import in_real_waves
from symlink.forms.terms import tidy
from symlink.kernel.definedness import is_defined
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import has_kind, parts_of, symbols_in
from symlink.kernel.expressions.terms import is_polynomial
from symlink.kernel.regions.region import Region, negated
from symlink.kernel.regions.scopes import Range, cases_of

Rewriting = Callable[[Expr, Region], Expr]

_MOST_BINOMIAL_FORMS = 2


@lru_cache(maxsize=64)  # a formula is shortened before its proof, and again after it
def better_forms(
    formula: Expr, region: Region, indices: tuple[Symbol, ...] = (), needs: tuple[Boolean, ...] = ()
) -> list[Expr]:
    """`needs` are conditions that only the formula asks for; a form that does without them comes first."""
    if formula.is_Atom:
        return []
    narrow = region.given(*needs) if needs else region
    shown = with_hidden_cases_shown(formula, narrow)
    if len(parts_of(shown, Piecewise)) > 1 and not has_kind(shown, Sum, Product):
        shown = in_one_list_of_cases(shown, narrow)  # however long: nobody multiplies two lists of cases
    listed = in_one_list_of_cases(shown, narrow)
    trail = [shown, in_fibonacci_numbers(shown), listed]
    trail.append(with_counting_numbers(min(trail, key=cost), narrow))
    for rewriting in (polished, _shortest):
        trail.append(_inside_out(trail[-1], narrow, rewriting))
    if len(parts_of(trail[-1], Add)) > 1:
        trail.append(_inside_out(trail[-1], narrow, _rationalised))
    if any(not power.exp.is_Atom and parts_of(power.exp, Pow) for power in parts_of(trail[-1], Pow)):
        trail.append(with_whole_exponents(trail[-1]))
    if has_kind(trail[-1], Sum, Product):
        trail.append(with_indices_moved(trail[-1]))
    if isinstance(trail[-1], Piecewise):
        trail.append(without_needless_cases(trail[-1], narrow))
    if (real := in_real_waves(shown, narrow)) is not shown:
        trail.append(_inside_out(real, narrow, polished))
    if has_kind(formula, factorial, ff, rf) and len(symbols_in(formula) & region.integers) > 1:
        trail += islice(_in_binomials(listed, narrow), _MOST_BINOMIAL_FORMS)
    if len(indices) == 1:
        trail += [
            _inside_out(form, narrow, polished) for form in classical_forms(formula, indices[0], narrow)
        ]
    better = (form for form in dict.fromkeys(reversed(trail)) if form != shown and cost(form) <= cost(shown))
    forms = sorted(better, key=cost)
    if needs:
        guarded = (_inside_out(form, region, _shortest) for form in within_support(formula, region))
        forms[:0] = [form for form in guarded if is_defined(form, region)]
    return forms + [shown] * (shown != formula)


def _in_binomials(formula: Expr, region: Region) -> Iterator[Expr]:
    """Binomials may cover the cases in which a product is 0."""
    values = [value for value, _ in cases_of(formula) if value is not S.Zero]
    for form in binomial_forms(values[0], region) if len(values) == 1 and values[0].is_Mul else ():
        if cost(form) < cost(formula) and agrees(form, formula, region):
            yield form


@lru_cache(maxsize=8192)
def _inside_out(part: Expr, region: Region, rewriting: Rewriting) -> Expr:
    """Rewrite each sum and product, innermost first, in the region where it is evaluated."""
    if part.is_Add or part.is_Mul or type(part) is exp:
        inner = tuple(
            [_inside_out(each, region, rewriting) if _has_parts(each) else each for each in part.args]
        )
    elif part.is_Pow:
        inner = _inside_out(part.base, region, rewriting) if _has_parts(part.base) else part.base, part.exp
    elif type(part) is Piecewise:
        cases = []
        for value, test in part.args:
            is_plain = not _has_parts(value)
            cases.append((value if is_plain else _inside_out(value, region.given(test), rewriting), test))
            region = region.given(negated(test)) if test is not S.true else region
        return part if cases == [tuple(pair) for pair in part.args] else by_cases(cases)
    elif type(part) in (Sum, Product):
        span = Range.of(part)
        if span.apart_from(region) != span:
            return part
        term = _inside_out(span.term, span.inside(region), rewriting)
        return part if term == span.term else part.func(term, span[1:])
    else:
        return part
    return rewriting(part if inner == part.args else min(built(part.func, *inner), part, key=cost), region)


@lru_cache(maxsize=8192)
def _has_parts(part: Expr) -> bool:
    """Whether it is more than a linear form with numbers for coefficients."""
    if part.is_Add:
        return any(map(_has_parts, part.args))
    is_multiple = part.is_Mul and len(part.args) == 2 and part.args[0].is_Rational and part.args[1].is_Atom
    return not (part.is_Atom or is_multiple)


def _rationalised(part: Expr, region: Region) -> Expr:
    forms = without_conjugates(part, region) if part.is_Mul else ()
    return min([part, *(polished(form, region) for form in forms)], key=cost)


@lru_cache(maxsize=8192)
def _shortest(part: Expr, region: Region) -> Expr:
    others = [form for form in dict.fromkeys(_others(part, region)) if form != part]
    others = [form for form in others if cost(form) - most_saved(form) < cost(part)]
    forms = [_inside_out(form, region, polished) for form in others]
    shorter = sorted([form for form in forms if cost(form) < cost(part)], key=cost)
    best = next((form for form in shorter if is_defined(form, region) or not is_defined(part, region)), part)
    has_new_parts = best is not part and (part.is_Add or _has_brackets(best))
    return _inside_out(best, region, _shortest) if has_new_parts else best


def _has_brackets(form: Expr) -> bool:
    """Whether it is a sum, or has one among its factors."""
    return form.is_Add or any((f.base if f.is_Pow else f).is_Add for f in Mul.make_args(form))


def _shortest_product(part: Expr, region: Region) -> Expr:
    return part if part.is_Add else _shortest(part, region)


def _others(part: Expr, region: Region) -> Iterator[Expr]:
    if has_kind(part, *INCOMPLETE_GAMMAS):
        yield from around_incomplete_gamma(part)
    if part.is_Add:
        yield from by_functions(part)
        yield from by_powers_of_an_index(part, region)
        yield from with_whole_parts_out(part) if part.args[0].is_Rational else ()
        if sum(has_kind(term, *GAMMA_LIKE) for term in part.args) > 1 and not has_kind(part, Sum, Product):
            yield _inside_out(tidy(part, region), region, _shortest_product)
        for single in over_one_denominator(part):
            if cost(single) < 3 * cost(part):
                yield single
                yield from gamma_forms(single, region)
    elif part.is_Mul:
        yield from gamma_forms(part, region)
        yield from multiplied_out(part)
        if any((f.base if f.is_Pow else f).is_Add and not is_polynomial(f) for f in part.args):
            yield from over_one_denominator(part)
