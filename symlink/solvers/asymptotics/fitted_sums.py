"""The expansion of a formula that keeps sums or products up to its index, by the Euler-Maclaurin formula.

That gives each sum but for a constant, which is fitted at two distances and keeps the digits that both share.
"""

from collections import defaultdict

from flint import acb, arb
from sympy import (
    Add,
    Dummy,
    Expr,
    Float,
    Function,
    Product,
    Rational,
    S,
    Sum,
    Symbol,
    bernoulli,
    exp,
    factorial,
    log,
)

from symlink.forms.asymptotic import size_form
from symlink.kernel.failure import Unproved
from symlink.kernel.growth.expansions import Expansion, Term
from symlink.kernel.growth.sizes import OF_LOGARITHM, OF_POWER, Level, Size
from symlink.kernel.problems import Quantity
from symlink.kernel.regions.scopes import Range
from symlink.oracle.arithmetic.numbers import finite, from_rational
from symlink.oracle.evaluation.evaluator import Evaluator
from symlink.oracle.evaluation.trees import key
from symlink.solvers.asymptotics.closed_forms import first_terms
from symlink.solvers.asymptotics.fitted_series import FittedSeries
from symlink.solvers.asymptotics.fitting import is_known
from symlink.solvers.asymptotics.known_series import OverSequences
from symlink.solvers.asymptotics.recognition import Numbers

_LONG = 24  # terms of the series from which a constant is fitted
_DISTANCES = (2000, 3001)
_SAFETY = 100
Powers = dict[Level, Expr]  # the coefficient of each x^p log(x)^q


def fitted_formula(problem: Quantity, terms: int, sure_digits: int) -> FittedSeries:
    """The decimals in the formula, if it has any, are good to `sure_digits`."""
    (n,), numbers = problem.indices, Numbers()
    blur = arb(1, arb(10) ** (1 - sure_digits))
    decimals = {
        f: numbers.fitted(from_rational(Rational(f)) * blur, ()) for f in problem.expression.atoms(Float)
    }
    formula, known, stand_ins = problem.expression.xreplace(decimals), {}, {}
    for total in sorted((total for total in formula.atoms(Sum, Product) if n in total.free_symbols), key=str):
        span, sequence = Range.of(total), Function(Dummy().name)
        if span.term.has(n, Sum, Product) or not span.lower.is_Integer:
            raise Unproved(f"the growth of {total} is not known")
        is_sum = isinstance(total, Sum)
        series = _antidifference(span.term if is_sum else log(span.term), span.variable, numbers)
        known[sequence(span.variable)] = series
        constant = numbers.fitted(_constant(total, series, numbers))
        stand_ins[total] = constant + sequence(span.upper) if is_sum else constant * exp(sequence(span.upper))
    region = numbers.region(n)
    known = {term: Expansion(region, each.terms, each.rest) for term, each in known.items()}
    at = OverSequences(
        n, region, terms + 3, {t: first_terms(each, 2 * terms + 12) for t, each in known.items()}
    )
    found = first_terms(at.of(formula.xreplace(stand_ins)).without_zeros(), terms)
    if at.record.conditions or not found.terms:
        raise Unproved("it turns on more digits of a fitted constant than are known")
    return FittedSeries(found, numbers, False)


def _antidifference(term: Expr, x: Symbol, numbers: Numbers) -> Expansion:
    """The sum of the term up to x, less a constant: its integral, half of itself, and its odd derivatives."""
    expansion = OverSequences(x, numbers.region(), _LONG, {}).of(term)
    expansion += expansion.like((), [_size((-S(_LONG), S.Zero))])

    def level_of(size: Size, wave: Expr = S.One) -> Level:
        level = size.level()
        if not (wave == 1 and level and size == _size(level) and level[1].is_Integer and level[1] >= 0):
            raise Unproved(f"a sum or a product has a term that is no series in powers of {x} and log({x})")
        return level

    powers = {level_of(each.size, each.wave): each.constant for each in expansion.terms}
    lowest, logarithms = max(map(level_of, expansion.rest))
    lowest += 1
    if lowest >= 0:
        raise Unproved("the series of a term falls too slowly")
    parts = [(S.One, _integral(powers)), (S.Half, powers)]
    for order in range(2, int(max((p for p, _ in powers), default=0) - lowest) + 3):
        powers = _derivative(powers)
        parts.append((bernoulli(order) / factorial(order), powers))
    terms = (Term(scale * c, _size(level)) for scale, part in parts for level, c in part.items())
    return expansion.like(terms, [_size((lowest, logarithms))])


def _size(level: Level) -> Size:
    return Size.of({OF_POWER: level[0], OF_LOGARITHM: level[1]})


def _derivative(powers: Powers) -> Powers:
    found: Powers = defaultdict(lambda: S.Zero)
    for (p, q), c in powers.items():
        found[p - 1, q] += p * c
        if q:
            found[p - 1, q - 1] += q * c
    return found


def _integral(powers: Powers) -> Powers:
    """By parts, until no logarithm is left."""
    found: Powers = defaultdict(lambda: S.Zero)
    for (p, q), c in powers.items():
        if p == -1:
            found[S.Zero, q + 1] += c / (q + 1)
        for j in range(q + 1) if p != -1 else ():
            found[p + 1, q - j] += c * (-1) ** j * factorial(q) / factorial(q - j) / (p + 1) ** (j + 1)
    return found


def _constant(total: Expr, series: Expansion, numbers: Numbers) -> arb:
    term, x, lower, _ = Range.of(total)
    n = Dummy()
    formal = Add(*(each.constant * size_form(each.size, n) for each in series.terms))
    whole = total.func(term, (x, lower, n))
    evaluator = Evaluator({symbol: acb(ball) for symbol, ball in numbers.balls.items()})
    gap = evaluator.compile(whole - formal if isinstance(total, Sum) else whole * exp(-formal))
    near, far = (acb(finite(gap({key(n): max(int(lower), 0) + distance}))) for distance in _DISTANCES)
    constant = far.real + arb(0, (abs(near - far) * _SAFETY).upper())
    is_nil = isinstance(total, Sum) and abs(constant) < 1e-20
    if not (far.imag.contains(0) and (is_known(acb(constant)) or is_nil)):
        raise Unproved("the constant of a sum or a product could not be fitted")
    return constant
