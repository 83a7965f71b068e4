"""The cross-check of a quantity over balance equations, at numerical values of the parameters.

A power-law tail defeats truncation, so a moment comes from multiplying the equation by a plain power and
summing, in exact numbers. A tail comes from the continued fraction of the equation, at a vast index.
"""

from collections.abc import Callable
from functools import cache
from itertools import islice

from sympy import Add, Expr, Float, KroneckerDelta, Limit, Mul, Poly, S, Sum, Symbol, expand, sqrt
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.kernel.problems import Balance, Quantity, parameters, with_values
from symlink.oracle.arithmetic.numbers import to_sympy
from symlink.oracle.comparison.samples import Sampler
from symlink.oracle.failure import Unable
from symlink.records.results import Agreement, Counterexample

_SAMPLES = 3
_GUARD_DIGITS = 20


class _Infinite(Exception):
    """A moment has no positive solution."""


def balance_agreement(
    problem: Quantity, claim: Expr, conditions: tuple[Boolean, ...], digits: int
) -> Agreement | Counterexample:
    relations = (*problem.facts.relations, *conditions)
    sampler = Sampler(parameters(problem, claim, *conditions), problem.facts.integers, relations)
    count = 0
    for sample in islice(sampler.ordinary(), _SAMPLES):
        point = {symbol: to_sympy(value) for symbol, value in sample.items()}
        claimed, stated = with_values((claim, problem), point)
        expected = _value(stated, digits)
        if expected != claimed:
            gap = abs((expected - claimed).evalf(digits + _GUARD_DIGITS, chop=True))
            if not (gap.is_finite and gap <= abs(expected) / 10**digits):
                return Counterexample(point, expected, claimed)
        count += 1
    if not count:
        raise Unable("no values of the parameters meet the conditions")
    return Agreement(digits, count)


def _value(problem: Quantity, digits: int) -> Expr:
    expression = problem.expression
    if isinstance(expression, Limit):
        return _tail(next(each for each in problem.balances if expression.has(each.unknown)), digits)
    mean = _means({each.name: each for each in problem.balances})
    values = {}
    try:
        for total in expression.atoms(Sum):
            (term,) = total.function.atoms(AppliedUndef)
            values[total] = mean(term.name, total.function / term, term.args)
    except _Infinite:
        return S.Infinity
    return expression.xreplace(values)


def _means(balances: dict[str, Balance]) -> Callable[[str, Expr, tuple[Symbol, ...]], Expr]:
    def mean(name: str, polynomial: Expr, indices: tuple[Symbol, ...]) -> Expr:
        return Add(*(c * moment(name, powers) for powers, c in Poly(polynomial, *indices).terms() if c != 0))

    @cache
    def moment(name: str, powers: tuple[int, ...]) -> Expr:
        own = balances[name]
        if own.decay == 0 and not any(powers):
            return own.total
        test = Mul(*(x**power for x, power in zip(own.indices, powers, strict=True)))
        change = -own.decay * test
        for x in own.indices:
            up, down = (rate.subs(own.indices[0], x) for rate in (own.up, own.down))
            change += up * (test.subs(x, x + 1) - test) + down * (test.subs(x, x - 1) - test)
        pivot = -Poly(change, *own.indices).coeff_monomial(test)
        if not pivot > 0:
            raise _Infinite
        fed = (summed(term * test, own) for term in Add.make_args(own.source) if term != 0)
        return Add(mean(name, expand(change + pivot * test), own.indices), *fed) / pivot

    def summed(term: Expr, own: Balance) -> Expr:
        for x in own.indices:
            (mark,) = (part for part in term.atoms(KroneckerDelta, AppliedUndef) if part.has(x))
            term, factor = (term / mark).as_independent(x, as_Add=False)
            if isinstance(mark, KroneckerDelta):
                term *= factor.subs(x, Add(*mark.args) - x)
            else:
                term *= mean(mark.name, factor.subs(x, 2 * x - mark.args[0]), (x,))
        return term

    return mean


def _tail(balance: Balance, digits: int) -> Expr:
    """k (1 - u(k)/u(k-1)), at a vast k."""
    (x,), precision = balance.indices, 3 * (digits + _GUARD_DIGITS)
    if not (balance.up - balance.down).diff(x) > 0:
        return S.Infinity
    far = 10 ** (digits + _GUARD_DIGITS)
    decay, up, down, rise, fall = (
        Float(part.subs(x, far).evalf(precision), precision)
        for part in (balance.decay, balance.up, balance.down, balance.up.diff(x), balance.down.diff(x))
    )
    # This far out the rates hardly move, so the continued fraction is periodic but for a negligible part.
    middle, inflow, outflow = decay + up + down, up - rise, down + fall
    return far * (1 - 2 * inflow / (middle + sqrt(middle**2 - 4 * inflow * outflow)))
