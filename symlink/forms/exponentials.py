"""Functions of time, with exponentials that decay and with oscillations as sines and cosines."""

from sympy import Add, Dummy, Expr, I, Mul, S, Symbol, cos, exp, factor_terms, powsimp, sin

from symlink.forms.rewriting.cost import cost
from symlink.kernel.expressions.polynomials import cancelled, factored, factors_of
from symlink.kernel.regions.region import Region

_E = Dummy("e")


def with_plain_exponentials(expression: Expr, time: Symbol, region: Region) -> Expr:
    """The shortest of: multiplied out by exponentials, and factored."""
    if expression.has(I):
        expression = expression.replace(exp, _with_waves).expand()
    parts: dict[Expr, Expr] = {}
    for term in Add.make_args(expression.expand(power_base=False, log=False)):
        weight, kind = powsimp(term, combine="exp").as_independent(time, as_Add=False)
        parts[kind] = parts.get(kind, 0) + weight
    spread = Add(*(factored(weight) * _gathered(kind) for kind, weight in parts.items()))
    constant, factors = factors_of(expression)
    product = Mul(constant, *(_decaying(factor, power, time, region) for factor, power in factors))
    return min(_gathered(product), factor_terms(spread), spread, key=cost)


def with_powers_of_e_cancelled(expression: Expr) -> Expr:
    """Polynomial arithmetic takes exp(6) and exp(-6) for two unrelated numbers."""
    powers = {part: _E**part.exp for part in expression.atoms(exp) if part.exp.is_Integer}
    if len(powers) < 2:
        return expression
    return min(expression, factored(expression.xreplace(powers)).xreplace({_E: S.Exp1}), key=cost)


def _with_waves(exponent: Expr) -> Expr:
    real, turning = exponent.expand().as_independent(I, as_Add=True)
    return exp(real) * (cos(turning / I) + I * sin(turning / I))


def _gathered(expression: Expr) -> Expr:
    """With one exponential in each product, and its exponent factored."""
    return powsimp(expression, combine="exp").replace(
        exp, lambda exponent: exp(factor_terms(factored(exponent)))
    )


def _decaying(factor: Expr, power: int, time: Symbol, region: Region) -> Expr:
    """`1 - exp(-t)` for `exp(t) - 1`, with the exponential outside."""
    terms = Add.make_args(factor)
    growths = [
        cancelled(Add(*(part.exp.diff(time) * n for part, n in _exponentials(term)))) for term in terms
    ]
    top = max(
        range(len(terms)), key=lambda at: sum(region.nonnegative(growths[at] - other) for other in growths)
    )
    lead = Mul(*(part**n for part, n in _exponentials(terms[top])))
    sign = -1 if terms[top].could_extract_minus_sign() and len(terms) > 1 else 1
    weights: dict[Expr, Expr] = {}
    for term in terms:
        weight, kind = _gathered(sign * term / lead).as_independent(time, as_Add=False)
        weights[kind] = weights.get(kind, S.Zero) + weight
    return (sign * lead) ** power * Add(*(weight * kind for kind, weight in weights.items())) ** power


def _exponentials(term: Expr) -> list[tuple[Expr, int]]:
    return [(factor, 1) for factor in Mul.make_args(term) if isinstance(factor, exp)]
