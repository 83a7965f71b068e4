"""The power series that solves A F' + B F = C, with polynomials A, B and C, by an integrating factor."""

from sympy import Add, Dummy, Expr, Function, Mul, RootSum, S, Symbol, atan, exp, log
from sympy.integrals.rationaltools import ratint

from symlink.algebra.linear_terms import by_term
from symlink.kernel.expressions.linear_systems import solve_linear
from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.expressions.polynomials import cancelled, factored, factors_of
from symlink.kernel.expressions.terms import is_rational
from symlink.kernel.growth.expander import Expander
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import Quantity
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute
from symlink.kernel.rules.holonomic.generating_functions import factors_in
from symlink.kernel.rules.limits import limit_of, patiently
from symlink.kernel.rules.moments import powers_in


def series_solution(slopes: list[Expr], head: Expr, w: Symbol, problem: Quantity) -> Expr | None:
    """The solution that begins with the terms `head`, if it is elementary. `slopes` are B, A and C."""
    b, a, c = slopes
    if (free := _exponential_of_integral(cancelled(-b / a), w)) is None:
        return None
    particular = _rational_solution(a, b, c, w)
    if particular is None and is_rational(free, w):
        integral = _integral(cancelled(c / (a * free)), w)
        particular = None if integral is None else free * integral
    if particular is None or not substitute(cancelled(-w * b / a), {w: S.Zero}).is_Integer:
        return particular  # the free solution is no power series
    share, region = substitute((head - particular) / free, {w: 1 / w}), Region.of(problem)
    scale = patiently(lambda count: limit_of(share, Expander(w, region, Obligations(problem), count)))
    return particular + scale * free


def _integral(rational: Expr, w: Symbol) -> Expr | None:
    """With each logarithm's argument scaled to 1 at 0, so that it is real there."""
    found = Add(*(_of_fraction(part, w) for part in Add.make_args(rational.apart(w))))
    calls = [call for call in found.atoms(Function) if call.has(w)]
    if found.has(S.ImaginaryUnit, RootSum) or not all(isinstance(call, log | atan) for call in calls):
        return None

    def split(argument: Expr) -> Expr:
        return Add(*(times * log(_unit(p, w)) for p, times in factors_of(argument)[1] if p.has(w)))

    return found.xreplace({call: split(call.args[0]) for call in calls if isinstance(call, log)})


def _of_fraction(fraction: Expr, w: Symbol) -> Expr:
    """A multiple of p'/p is seen at once, whatever the roots of p."""
    bottom = fraction.as_numer_denom()[1]
    multiple = cancelled(fraction * bottom / bottom.diff(w)) if bottom.has(w) else w
    return ratint(fraction, w, real=True) if multiple.has(w) else multiple * log(bottom)


def _unit(polynomial: Expr, w: Symbol) -> Expr:
    parts = dict(powers_in(polynomial, w))
    return Add(*(factored(c / parts[min(parts)]) * w**power for power, c in parts.items()))


def _exponential_of_integral(rational: Expr, w: Symbol) -> Expr | None:
    found = _integral(rational, w)
    parts = None if found is None else by_term(found, frozenset(f for f in found.atoms(log) if f.has(w)))
    if parts is None:
        return None
    rest = parts.pop(S.One, S.Zero)
    if is_undefined(start := substitute(rest, {w: S.Zero})):
        return None
    return exp(factored(rest - start)) * Mul(*(f.args[0] ** factored(power) for f, power in parts.items()))


def _rational_solution(a: Expr, b: Expr, c: Expr, w: Symbol) -> Expr | None:
    """By undetermined coefficients, over a power of the factors of A."""
    if c == 0:
        return S.Zero
    for times in (1, 2, 3):
        bottom = Mul(*factors_in(a, w)) ** times
        unknowns = [Dummy() for _ in range(powers_in(bottom * c.as_numer_denom()[0], w)[0][0] + 3)]
        trial = Add(*(u * w**i for i, u in enumerate(unknowns))) / (bottom * c.as_numer_denom()[1])
        residual = cancelled(a * trial.diff(w) + b * trial - c).as_numer_denom()[0]
        values = solve_linear([part for _, part in powers_in(residual, w)], unknowns)
        if values is not None:
            return factored(trial.xreplace(values).xreplace(dict.fromkeys(unknowns, S.Zero)))
    return None
