"""Rewrite an expression the way an appendix would print it, keeping its values on a region.

Similar terms are added, gamma functions become factorials, binomials and rising factorials, and these take
up what they can of the rational factor.

>>> from sympy.abc import k, n
>>> tidy(binomial(n, k) + binomial(n, k + 1), Region([n, k], [n >= 0]))
binomial(n + 1, k + 1)
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from functools import lru_cache
from itertools import combinations_with_replacement, permutations, product
from math import gcd

from flint import fmpq
from sympy import (
    Add,
    Expr,
    Mul,
    Piecewise,
    Pow,
    S,
    beta,
    binomial,
    factorial,
    gamma,
    harmonic,
    polygamma,
    rf,
)

from symlink.forms.factorials import absorbed, doubtful_poles
from symlink.forms.merged_powers import looks_negative, with_powers_merged
from symlink.forms.rewriting.cost import cost
from symlink.kernel.expressions.arithmetic import applied, minus, over, plus, raised, rational, times
from symlink.kernel.expressions.building import rebuilt
from symlink.kernel.expressions.parts import parts_of, symbols_in
from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.expressions.polynomials import factored, factors_of, sort_key
from symlink.kernel.expressions.terms import (
    Signature,
    Term,
    as_gammas,
    gamma_shift,
    is_polynomial,
    is_rational,
    multiplied_out,
    product_of,
    spread,
    standard_argument,
    standard_form,
    terms_of,
)
from symlink.kernel.regions.region import Region

_WITH_ARGUMENTS = (binomial, factorial, gamma, harmonic, polygamma, rf)
_MOST_UNSHARED = 36
MOST_FACTORS = 12  # beyond this, a quotient of factorials reads better than its linear factors


@lru_cache(maxsize=1024)
def tidy(expression: Expr, region: Region) -> Expr:
    """A readable form of the expression, equal to it wherever it is defined in the region."""
    if isinstance(expression, Piecewise):
        return Piecewise(*((tidy(e, region.given(c)), c) for e, c in expression.args), evaluate=False)
    if expression.is_Atom or is_undefined(expression):
        return expression
    if (
        not symbols_in(expression)
        and expression.is_number
        and any(p.base.is_Add and p.exp.is_negative and not is_rational(p) for p in parts_of(expression, Pow))
    ):
        constant, factors = factors_of(expression)
        return with_powers_merged(Term(constant, dict(factors)), region)
    terms = [_in_factorials(raw, region) for raw in terms_of(expression)]
    terms = [term for term in terms if term.rational is not S.Zero]
    classes: dict[Signature | None, list[Term]] = defaultdict(list)
    for term in terms:
        classes[standard_form(term.kernel)[1] if len(terms) > 1 else None].append(term)
    return plus(*[_added(members, region) for members in classes.values()])


def _added(members: list[Term], region: Region) -> Expr:
    """The sum of similar terms, as one term unless that would bring in a pole."""
    if len(members) > 1 and not _lie_far_apart(rationals := [standard_form(term)[0] for term in members]):
        total = factored(plus(*rationals))
        if total is S.Zero:
            return S.Zero
        known = set().union(*[doubtful_poles(term.rational, region) for term in members])
        for term in members:
            merged = _readable(Term(over(total, standard_form(term.kernel)[0]), term.factors), region)
            if doubtful_poles(merged.rational, region) <= known:
                return with_powers_merged(merged, region)
    return plus(*[with_powers_merged(_readable(term, region), region) for term in members])


def _lie_far_apart(rationals: list[Expr]) -> bool:
    """Whether their sum would have a numerator of very high degree in several variables."""
    factors = [set(Mul.make_args(rational)) for rational in rationals]
    unshared = set.union(*factors) - set.intersection(*factors)
    return len(unshared) > _MOST_UNSHARED and len(set().union(*map(symbols_in, unshared))) > 1


def _readable(term: Term, region: Region) -> Term:
    if not any(type(factor) in _WITH_ARGUMENTS for factor in term.factors):
        return term
    for rewrite in (_cancel_factorials, _pair_gammas, _gather_binomials, absorbed):
        term = rewrite(term, region)
    plain = {
        rebuilt(f, [_plain_argument(a, region) for a in f.args])
        if isinstance(f, _WITH_ARGUMENTS)
        else f: power
        for f, power in term.factors.items()
    }
    return Term(term.rational, plain) if len(plain) == len(term.factors) else term


def _as_term(expression: Expr) -> Term:
    terms = terms_of(expression)
    return terms[0] if len(terms) == 1 else Term(S.One, {expression: 1})


def _is_natural(expression: Expr, region: Region) -> bool:
    return region.is_integer(expression) and region.nonnegative(expression)


def _factorial(count: Expr) -> Expr:
    return applied(factorial, count)


def _in_factorials(term: Term, region: Region) -> Term:
    """The term with factorials wherever its arguments allow them."""
    if not term.factors:
        return term
    parts = [Term(term.rational)]
    for factor, power in term.factors.items():
        if as_gammas(factor) is not None:
            factor = _plainer(applied(type(factor), *map(spread, factor.args)), region)
        if power < 0 and type(factor) is factorial and _is_natural(minus(-1, factor.args[0]), region):
            return Term(S.Zero)
        parts.append(_as_term(factor) ** power)
    return _multiplication_formula(product_of(*parts))


def _plain_argument(argument: Expr, region: Region) -> Expr:
    """Multiplied out, except that what is not an integer stays over one denominator."""
    argument = multiplied_out(argument)
    if is_polynomial(argument):
        return argument
    moving = plus(*[part for part in Add.make_args(argument) if symbols_in(part) and region.is_integer(part)])
    rest = minus(argument, moving)
    has_sum_below = any(p.base.is_Add for p in parts_of(rest, Pow)) and not all(
        (below := part.as_numer_denom()[1]).is_Mul or below.is_Atom for part in Add.make_args(rest)
    )
    return (
        plus(moving, with_powers_merged(Term(rest), region))
        if has_sum_below and is_rational(rest)
        else argument
    )


def _plainer(factor: Expr, region: Region) -> Expr:
    kind = type(factor)
    if kind is beta:
        x, y, both = (_plainer(applied(gamma, z), region) for z in (*factor.args, spread(plus(*factor.args))))
        return over(times(x, y), both)
    if kind is factorial and region.is_integer(factor.args[0]):
        return factor
    if kind in (gamma, factorial):
        argument = plus(factor.args[0], int(kind is factorial))
        if region.is_integer(argument):
            return _factorial(plus(argument, -1))
        constant, whole = argument.as_coeff_Add()
        if whole is not S.Zero and _is_natural(whole, region):
            return times(gamma(constant), _plainer(applied(rf, constant, whole), region))
    if kind is binomial:
        return _plainer_binomial(factor, region)
    return _plainer_rising(factor, region) if kind is rf and _is_natural(factor.args[1], region) else factor


def _plainer_binomial(factor: Expr, region: Region) -> Expr:
    top, length = factor.args
    if length.is_Integer and length.p <= 1:
        return raised(top, length) if length.p >= 0 else S.Zero
    rest = minus(top, length)
    is_counting = _is_natural(top, region) and region.is_integer(length)
    if is_counting and region.positive(minus(length, top)):
        return S.Zero
    if rest.is_Integer and 0 <= rest.p <= MOST_FACTORS and _is_natural(length, region):
        return over(gamma_shift(plus(length, 1), rest.p), _factorial(rest))
    is_shorter = 0 < len(symbols_in(rest)) < len(symbols_in(length))
    return applied(binomial, top, rest) if is_shorter and is_counting else factor


def _plainer_rising(factor: Expr, region: Region) -> Expr:
    top, length = factor.args
    if top.is_Rational and top.p > 2 * MOST_FACTORS * top.q:
        return factor  # its factorials would bring a very long constant
    if region.is_integer(top) and region.positive(top):
        return over(_factorial(plus(top, length, -1)), _factorial(plus(top, -1)))
    constant, whole = top.as_coeff_Add()
    if not constant.is_Integer and whole is not S.Zero and _is_natural(whole, region):
        return over(
            *[_plainer(applied(rf, constant, count), region) for count in (plus(whole, length), whole)]
        )
    if top.is_Rational and not top.is_Integer:
        fraction, steps = standard_argument(top)
        moved = over(gamma_shift(plus(fraction, length), steps), gamma_shift(fraction, steps))
        return times(applied(rf, fraction, length), moved)
    opposite = minus(0, top)
    if region.nonnegative(opposite) or (looks_negative(top) and not region.nonnegative(top)):
        return times(raised(S.NegativeOne, length), _factorial(length), applied(binomial, opposite, length))
    return factor


def _multiplication_formula(term: Term) -> Term:
    """Replace rising factorials of all the fractions r/q by Gauss's (q m)! / q^(q m)."""
    rising = [f.args for f in term.factors if type(f) is rf and f.args[0].is_Rational]
    for first, length in sorted(rising, key=lambda args: -args[0].q):
        if not 0 < first.p < (q := first.q) <= MOST_FACTORS:
            continue
        fractions = {r: applied(rf, rational(fmpq(r, q)), length) for r in range(1, q)}
        powers = [term.factors.get(f, 0) for r, f in fractions.items() if gcd(r, q) == 1]
        if power := max(min(powers), 0) + min(max(powers), 0):
            whole = times(*fractions.values(), _factorial(length), raised(rational(q**q), length))
            exchange = over(_factorial(multiplied_out(times(q, length))), whole)
            return _multiplication_formula(term * _as_term(exchange) ** power)
    return term


def _cancel_factorials(term: Term, region: Region) -> Term:
    """Cancel factorials whose arguments differ by an integer, opening up binomials where that helps."""
    signs: dict[Expr, set[bool]] = defaultdict(set)
    for factor, power in term.factors.items():
        for argument, multiplicity in (as_gammas(factor) or (0, ()))[1]:
            signs[standard_argument(argument)[0]].add(power * multiplicity > 0)
    cancelling = {argument for argument, seen in signs.items() if len(seen) == 2 and argument is not S.One}
    if not cancelling:
        return term
    for factor, power in term.factors.items():
        found = as_gammas(factor)
        if isinstance(factor, binomial) and found and _is_natural(factor.args[0], region):
            touched = any(standard_argument(argument)[0] in cancelling for argument, _ in found[1])
            if touched and region.is_integer(factor.args[1]):
                opened = times(
                    *[raised(_factorial(plus(argument, -1)), count) for argument, count in found[1]]
                )
                term *= _as_term(over(opened, factor)) ** power
    for above, below in product(list(term.factors), repeat=2):
        count = min(term.factors.get(above, 0), -term.factors.get(below, 0))
        if count > 0 and above.func is below.func and (left := _quotient(above, below)) is not None:
            term *= Term(left, {above: -1, below: 1}) ** count
    return term


def _quotient(above: Expr, below: Expr) -> Expr | None:
    """The rational quotient of two factorials or rising factorials that lie close together."""
    if not isinstance(above, factorial | gamma | rf):
        return None
    gaps = map(minus, above.args, below.args)
    if not all(gap.is_Integer and abs(gap.p) <= MOST_FACTORS for gap in gaps):
        return None
    return standard_form(Term(S.One, {above: 1, below: -1}))[0]


def _pair_gammas(term: Term, region: Region) -> Term:
    """gamma(x + n)/gamma(x) as a rising factorial, and that over n! as a binomial."""
    gammas = [f for f in term.factors if type(f) is gamma]
    lengths = {(high, low): spread(minus(high.args[0], low.args[0])) for high, low in permutations(gammas, 2)}
    pairs = [pair for pair, length in lengths.items() if symbols_in(length) and _is_natural(length, region)]
    for high, low in _in_order(pairs):
        term = _exchanged(term, {high: 1, low: -1}, applied(rf, low.args[0], lengths[high, low]))
    rising = [f for f in term.factors if type(f) is rf]
    if len(rising) == 1 and symbols_in(rising[0].args[0]) and _is_natural(rising[0].args[1], region):
        top, length = rising[0].args
        term = _exchanged(
            term, {rising[0]: 1, _factorial(length): -1}, applied(binomial, plus(top, length, -1), length)
        )
    return term


def _in_order(groups: list[tuple[Expr, ...]]) -> list[tuple[Expr, ...]]:
    return sorted(groups, key=lambda group: [*map(sort_key, group)]) if len(groups) > 1 else groups


def _exchanged(term: Term, pattern: Mapping[Expr, int], value: Expr) -> Term:
    """The term with `value` in place of the factors of `pattern`, as often as they occur."""
    counts = [int(term.factors.get(factor, 0) / power) for factor, power in pattern.items()]
    count = max(min(counts), 0) + min(max(counts), 0)
    return product_of(term, _as_term(value) ** count, Term(S.One, pattern) ** -count) if count else term


def _gather_binomials(term: Term, region: Region) -> Term:
    """A!/(B! C!) as a binomial, where A and B + C differ by a small integer."""
    powers = {f.args[0]: power for f, power in term.factors.items() if type(f) is factorial}
    near = [
        (whole, *pair)
        for whole, pair in product(powers, combinations_with_replacement(powers, 2))
        if powers[whole] * powers[pair[0]] < 0 < powers[pair[0]] * powers[pair[1]]
        and (gap := minus(whole, plus(*pair))).is_Integer
        and abs(gap.p) <= MOST_FACTORS
    ]
    for whole, left, right in _in_order(near):
        top, gap = plus(left, right), minus(whole, plus(left, right)).p
        small = min(left, right, key=lambda count: (len(Add.make_args(count)), cost(count)))
        large = minus(top, small)
        if _is_natural(top, region):
            value = times(gamma_shift(plus(top, 1), gap), applied(binomial, top, small))
        elif gap > 0 and _is_natural(whole, region):
            value = times(gamma_shift(plus(large, 1), gap), applied(binomial, whole, small))
        else:
            continue
        pattern = {
            _factorial(whole): 1,
            **{_factorial(x): -count for x, count in Counter((left, right)).items()},
        }
        if powers[whole] > 0 or (_is_natural(small, region) and _is_natural(large, region)):
            term = _exchanged(term, pattern, value)
    return term
