"""Rewrite an expression the way an appendix would print it, keeping its values on a region.

Similar terms are added, gamma functions become factorials, binomials and rising factorials, and these take
up what they can of the rational factor.

>>> from sympy.abc import k, n
>>> tidy(binomial(n, k) + binomial(n, k + 1), Region([n, k], [n >= 0]))
binomial(n + 1, k + 1)
"""

from collections import Counter, defaultdict
from itertools import combinations_with_replacement, product
from math import gcd

from sympy import (
    Add,
    Expr,
    Mul,
    Piecewise,
    Pow,
    Rational,
    S,
    beta,
    binomial,
    count_ops,
    default_sort_key,
    factorial,
    gamma,
    harmonic,
    polygamma,
    rf,
)

from symlink.forms.factorials import absorbed, doubtful_poles, looks_negative, with_powers_merged
from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.expressions.polynomials import factored, factors_of
from symlink.kernel.expressions.terms import (
    Signature,
    Term,
    as_gammas,
    gamma_shift,
    is_rational,
    spread,
    standard_argument,
    standard_form,
    terms_of,
)
from symlink.kernel.regions.region import Region

_WITH_ARGUMENTS = (binomial, factorial, gamma, harmonic, polygamma, rf)
_MOST_UNSHARED = 36
MOST_FACTORS = 12  # beyond this, a quotient of factorials reads better than its linear factors


def tidy(expression: Expr, region: Region) -> Expr:
    """A readable form of the expression, equal to it wherever it is defined in the region."""
    if isinstance(expression, Piecewise):
        return Piecewise(*((tidy(e, region.given(c)), c) for e, c in expression.args), evaluate=False)
    if expression.is_Atom or is_undefined(expression):
        return expression
    if expression.is_number and any(
        p.exp.is_negative and p.base.is_Add and not is_rational(p) for p in expression.atoms(Pow)
    ):
        constant, factors = factors_of(expression)
        return with_powers_merged(Term(constant, dict(factors)), region)
    classes: dict[Signature, list[tuple[Term, Expr]]] = defaultdict(list)
    for raw in terms_of(expression):
        term = _in_factorials(raw, region)
        if term.rational != 0:
            rational, signature = standard_form(term)
            classes[signature].append((term, rational))
    return Add(*(_added(members, region) for members in classes.values()))


def _added(members: list[tuple[Term, Expr]], region: Region) -> Expr:
    """The sum of similar terms, as one term unless that would bring in a pole."""
    if len(members) > 1 and not _lie_far_apart([rational for _, rational in members]):
        total = Add(*(rational for _, rational in members))
        if factored(total) == 0:
            return S.Zero
        known = set().union(*(doubtful_poles(term.rational, region) for term, _ in members))
        for term, _ in members:
            kernel = term.kernel
            merged = _readable(Term(total / standard_form(kernel)[0], term.factors), region)
            if doubtful_poles(merged.rational, region) <= known:
                return with_powers_merged(merged, region)
    return Add(*(with_powers_merged(_readable(term, region), region) for term, _ in members))


def _lie_far_apart(rationals: list[Expr]) -> bool:
    """Whether their sum would have a numerator of very high degree in several variables."""
    factors = [set(Mul.make_args(rational)) for rational in rationals]
    unshared = set.union(*factors) - set.intersection(*factors)
    return len(unshared) > _MOST_UNSHARED and len(set().union(*(f.free_symbols for f in unshared))) > 1


def _readable(term: Term, region: Region) -> Term:
    for rewrite in (_cancel_factorials, _pair_gammas, _gather_binomials):
        term = rewrite(term, region)
    term = absorbed(term, region)
    plain = {
        f.func(*(_plain_argument(a, region) for a in f.args)) if isinstance(f, _WITH_ARGUMENTS) else f: power
        for f, power in term.factors.items()
    }
    return Term(term.rational, plain) if len(plain) == len(term.factors) else term


def _as_term(expression: Expr) -> Term:
    terms = terms_of(expression)
    return terms[0] if len(terms) == 1 else Term(S.One, {expression: 1})


def _is_natural(expression: Expr, region: Region) -> bool:
    return region.is_integer(expression) and region.nonnegative(expression)


def _in_factorials(term: Term, region: Region) -> Term:
    """The term with factorials wherever its arguments allow them."""
    result = Term(term.rational)
    for factor, power in term.factors.items():
        if as_gammas(factor) is not None:
            factor = _plainer(factor.func(*map(spread, factor.args)), region)
        if power < 0 and isinstance(factor, factorial) and _is_natural(-factor.args[0] - 1, region):
            return Term(S.Zero)
        result *= _as_term(factor) ** power
    return _multiplication_formula(result)


def _plain_argument(argument: Expr, region: Region) -> Expr:
    """Multiplied out, except that what is not an integer stays over one denominator."""
    argument = argument.expand()
    if argument.is_polynomial():
        return argument
    moving = Add(*(part for part in Add.make_args(argument) if part.free_symbols and region.is_integer(part)))
    rest = argument - moving
    if not is_rational(rest) or all(
        part.as_numer_denom()[1].is_Mul or part.as_numer_denom()[1].is_Atom for part in Add.make_args(rest)
    ):
        return argument
    return moving + with_powers_merged(Term(rest), region)


def _plainer(factor: Expr, region: Region) -> Expr:
    if isinstance(factor, beta):
        x, y = factor.args
        return (
            _plainer(gamma(x), region) * _plainer(gamma(y), region) / _plainer(gamma(spread(x + y)), region)
        )
    if isinstance(factor, gamma | factorial):
        argument = factor.args[0] + int(isinstance(factor, factorial))
        if region.is_integer(argument):
            return factorial(argument - 1)
        constant, whole = argument.as_coeff_Add()
        if whole != 0 and _is_natural(whole, region):
            return gamma(constant) * _plainer(rf(constant, whole), region)
    if not isinstance(factor, binomial | rf):
        return factor
    top, length = factor.args
    if isinstance(factor, binomial):
        if length.is_Integer and length <= 1:
            return top**length if length >= 0 else S.Zero
        rest = top - length
        if _is_natural(top, region) and region.is_integer(length) and region.positive(-rest):
            return S.Zero
        if rest.is_Integer and 0 <= rest <= MOST_FACTORS and _is_natural(length, region):
            return gamma_shift(length + 1, int(rest)) / factorial(rest)
        is_shorter = len(rest.free_symbols) < len(length.free_symbols) and not rest.is_number
        return (
            binomial(top, rest)
            if is_shorter and _is_natural(top, region) and region.is_integer(rest)
            else factor
        )
    if not _is_natural(length, region):
        return factor
    if top.is_Rational and top > 2 * MOST_FACTORS:
        return factor  # its factorials would bring a very long constant
    if region.is_integer(top) and region.positive(top):
        return factorial(top + length - 1) / factorial(top - 1)
    constant, whole = top.as_coeff_Add()
    if not constant.is_Integer and whole != 0 and _is_natural(whole, region):
        return _plainer(rf(constant, whole + length), region) / _plainer(rf(constant, whole), region)
    if top.is_Rational and not top.is_Integer:
        fraction, steps = standard_argument(top)
        return rf(fraction, length) * gamma_shift(fraction + length, steps) / gamma_shift(fraction, steps)
    if region.nonnegative(-top) or (looks_negative(top) and not region.nonnegative(top)):
        return (-1) ** length * factorial(length) * binomial(-top, length)
    return factor


def _multiplication_formula(term: Term) -> Term:
    """Replace rising factorials of all the fractions r/q by Gauss's (q m)! / q^(q m)."""
    rising = [f for f in term.factors if isinstance(f, rf) and f.args[0].is_Rational and 0 < f.args[0] < 1]
    for factor in sorted(rising, key=lambda f: -f.args[0].q):
        q, length = factor.args[0].q, factor.args[1]
        if q > MOST_FACTORS:
            continue
        powers = [term.factors.get(rf(Rational(r, q), length), 0) for r in range(1, q) if gcd(r, q) == 1]
        if power := max(min(powers), 0) + min(max(powers), 0):
            whole = Mul(*(rf(Rational(r, q), length) for r in range(1, q))) * factorial(length)
            exchange = factorial((q * length).expand()) / (whole * S(q**q) ** length)
            return _multiplication_formula(term * _as_term(exchange) ** power)
    return term


def _cancel_factorials(term: Term, region: Region) -> Term:
    """Cancel factorials whose arguments differ by an integer, opening up binomials where that helps."""
    signs: dict[Expr, set[bool]] = defaultdict(set)
    for factor, power in term.factors.items():
        for argument, multiplicity in (as_gammas(factor) or (0, ()))[1]:
            signs[standard_argument(argument)[0]].add(power * multiplicity > 0)
    cancelling = {argument for argument, seen in signs.items() if len(seen) == 2 and argument != 1}
    if not cancelling:
        return term
    for factor, power in term.factors.items():
        found = as_gammas(factor)
        if isinstance(factor, binomial) and found and _is_natural(factor.args[0], region):
            touched = any(standard_argument(argument)[0] in cancelling for argument, _ in found[1])
            if touched and region.is_integer(factor.args[1]):
                opened = Mul(*(factorial(argument - 1) ** times for argument, times in found[1]))
                term *= _as_term(opened / factor) ** power
    for above, below in product(list(term.factors), repeat=2):
        count = min(term.factors.get(above, 0), -term.factors.get(below, 0))
        if count > 0 and above.func is below.func and (left := _quotient(above, below)) is not None:
            term *= Term(left, {above: -1, below: 1}) ** count
    return term


def _quotient(above: Expr, below: Expr) -> Expr | None:
    """The rational quotient of two factorials or rising factorials that lie close together."""
    if not isinstance(above, factorial | gamma | rf):
        return None
    gaps = [mine - theirs for mine, theirs in zip(above.args, below.args, strict=True)]
    if not all(gap.is_Integer and abs(gap) <= MOST_FACTORS for gap in gaps):
        return None
    return standard_form(Term(S.One, {above: 1, below: -1}))[0]


def _pair_gammas(term: Term, region: Region) -> Term:
    """gamma(x + n)/gamma(x) as a rising factorial, and that over n! as a binomial."""
    gammas = sorted((f for f in term.factors if isinstance(f, gamma)), key=default_sort_key)
    for high, low in product(gammas, repeat=2):
        length = spread(high.args[0] - low.args[0])
        if not length.is_number and _is_natural(length, region):
            term = _exchanged(term, Term(S.One, {high: 1, low: -1}), rf(low.args[0], length))
    rising = [f for f in term.factors if isinstance(f, rf)]
    if len(rising) == 1 and not rising[0].args[0].is_number and _is_natural(rising[0].args[1], region):
        top, length = rising[0].args
        pattern = Term(S.One, {rising[0]: 1, factorial(length): -1})
        term = _exchanged(term, pattern, binomial(top + length - 1, length))
    return term


def _exchanged(term: Term, pattern: Term, value: Expr) -> Term:
    """The term with `value` in place of the special factors of `pattern`, as often as they occur."""
    counts = [int(term.factors.get(factor, 0) / power) for factor, power in pattern.factors.items()]
    count = max(min(counts), 0) + min(max(counts), 0)
    return term * (_as_term(value) * pattern**-1) ** count if count else term


def _gather_binomials(term: Term, region: Region) -> Term:
    """A!/(B! C!) as a binomial, where A and B + C differ by a small integer."""
    factorials = sorted((f for f in term.factors if isinstance(f, factorial)), key=default_sort_key)
    for whole, (left, right) in product(factorials, combinations_with_replacement(factorials, 2)):
        top = left.args[0] + right.args[0]
        gap = whole.args[0] - top
        if whole in (left, right) or not gap.is_Integer or abs(gap) > MOST_FACTORS:
            continue
        small, large = sorted((left.args[0], right.args[0]), key=lambda e: (count_ops(e), str(e)))
        if _is_natural(top, region):
            value = gamma_shift(top + 1, int(gap)) * binomial(top, small)
        elif gap > 0 and _is_natural(whole.args[0], region):
            value = gamma_shift(large + 1, int(gap)) * binomial(whole.args[0], small)
        else:
            continue
        pattern = Term(S.One, {whole: 1, **{f: -count for f, count in Counter((left, right)).items()}})
        if term.factors.get(whole, 0) > 0 or (_is_natural(small, region) and _is_natural(large, region)):
            term = _exchanged(term, pattern, value)
    return term
