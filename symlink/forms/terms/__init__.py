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

from sympy import (
    Add,
    Expr,
    Mul,
    Piecewise,
    Pow,
    S,
    binomial,
    factorial,
    gamma,
    harmonic,
    polygamma,
    rf,
)

from symlink.forms.rewriting.cost import cost
from symlink.forms.terms.absorbing import absorbed, doubtful_poles
from symlink.forms.terms.merged_powers import with_powers_merged
from symlink.forms.terms.plain_factorials import (
    MOST_FACTORS,
    as_term,
    factorial_of,
    in_factorials,
    is_natural,
)
from symlink.kernel.expressions.arithmetic import applied, minus, over, plus, raised, times
from symlink.kernel.expressions.building import rebuilt
from symlink.kernel.expressions.parts import parts_of, symbols_in
from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.expressions.polynomials import factored, factors_of, sort_key
from symlink.kernel.expressions.terms import (
    Signature,
    Term,
    as_gammas,
    gamma_shift,
    has_negative_top,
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
    terms = [in_factorials(raw, region) for raw in terms_of(expression)]
    terms = [term for term in terms if term.rational is not S.Zero]
    classes: dict[Signature | Term, list[Term]] = defaultdict(list)
    for term in terms:
        lows = [factor.args[1] for factor in filter(has_negative_top, term.factors)]
        stands_alone = len(terms) == 1 or not all(map(region.nonnegative, lows))
        classes[term if stands_alone else standard_form(term.kernel)[1]].append(term)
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
        if isinstance(factor, binomial) and found and is_natural(factor.args[0], region):
            touched = any(standard_argument(argument)[0] in cancelling for argument, _ in found[1])
            if touched and region.is_integer(factor.args[1]):
                opened = times(
                    *[raised(factorial_of(plus(argument, -1)), count) for argument, count in found[1]]
                )
                term *= as_term(over(opened, factor)) ** power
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
    pairs = [pair for pair, length in lengths.items() if symbols_in(length) and is_natural(length, region)]
    for high, low in _in_order(pairs):
        term = _exchanged(term, {high: 1, low: -1}, applied(rf, low.args[0], lengths[high, low]))
    rising = [f for f in term.factors if type(f) is rf]
    if len(rising) == 1 and symbols_in(rising[0].args[0]) and is_natural(rising[0].args[1], region):
        top, length = rising[0].args
        term = _exchanged(
            term, {rising[0]: 1, factorial_of(length): -1}, applied(binomial, plus(top, length, -1), length)
        )
    return term


def _in_order(groups: list[tuple[Expr, ...]]) -> list[tuple[Expr, ...]]:
    return sorted(groups, key=lambda group: [*map(sort_key, group)]) if len(groups) > 1 else groups


def _exchanged(term: Term, pattern: Mapping[Expr, int], value: Expr) -> Term:
    """The term with `value` in place of the factors of `pattern`, as often as they occur."""
    counts = [int(term.factors.get(factor, 0) / power) for factor, power in pattern.items()]
    count = max(min(counts), 0) + min(max(counts), 0)
    return product_of(term, as_term(value) ** count, Term(S.One, pattern) ** -count) if count else term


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
        if is_natural(top, region):
            value = times(gamma_shift(plus(top, 1), gap), applied(binomial, top, small))
        elif gap > 0 and is_natural(whole, region):
            value = times(gamma_shift(plus(large, 1), gap), applied(binomial, whole, small))
        else:
            continue
        pattern = {
            factorial_of(whole): 1,
            **{factorial_of(x): -count for x, count in Counter((left, right)).items()},
        }
        if powers[whole] > 0 or (is_natural(small, region) and is_natural(large, region)):
            term = _exchanged(term, pattern, value)
    return term
