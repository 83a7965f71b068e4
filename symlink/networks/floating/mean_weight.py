"""The self-consistent mean weight mu of a non-linear kernel.

With f(k) = m w(k)/mu, the mean degree is 2m exactly when the products P(k) of f/(1 + f) over the degrees from
m to k add up to m. That sum falls as mu rises, so there is one root. Past a cut-off K, the rate goes on as
a straight line of slope b, whose terms add up to P(K) f(K+1)/(1 - b). K is doubled until the root stays put.
"""

from typing import Any, NamedTuple

import mpmath
from flint import acb, arb
from sympy import Expr, Float

from symlink.networks.models.model import Model
from symlink.networks.names import k
from symlink.oracle.arithmetic.numbers import working_precision
from symlink.oracle.evaluation.evaluator import Evaluator

_GUARD_DIGITS = 10
_FIRST_CUT_OFF = 64
_MOST_WORK = (
    2**15
)  # terms at 50 digits; the limit rises with the square of the digits, as a square root needs


class MeanWeight(NamedTuple):
    value: Expr
    error: Expr
    cut_off: int
    digits: int


class NoRoot(Exception):
    """No mean weight gives the right mean degree."""


def mean_weight_of(model: Model, digits: int) -> MeanWeight:
    context = mpmath.MPContext()
    context.dps = digits + _GUARD_DIGITS
    m, cut_off, root = int(model.links), _FIRST_CUT_OFF, None
    weights: list[arb] = []
    with working_precision(2 * context.prec):  # the root finder asks for more than it returns
        weight = Evaluator().compile(model.weight)
        while True:
            weights += (acb(weight({k.name: m + n})).real for n in range(len(weights), cut_off + 2))
            before, root = root, _root(context, weights, m, root)
            error = root if before is None else max(abs(root - before), root * context.eps * cut_off)
            if error < root / 10 ** (digits + 2) or cut_off >= _MOST_WORK * max(1, digits / 50) ** 2:
                sure = max(3, min(digits + 5, int(context.log10(root / error)) + 3))
                return MeanWeight(
                    Float(root, sure), Float(max(error, root / 10 ** (sure - 1)), 2), m + cut_off, sure
                )
            cut_off *= 2


def _root(context: Any, weights: list[arb], m: int, guess: Any) -> Any:
    def number(ball: arb) -> Any:
        return context.mpf(tuple(map(int, ball.mid().man_exp())))

    rise = number(m * (weights[-1] - weights[-2]))

    def excess(mu: Any) -> Any:
        product, total, scale = arb(1), arb(0), arb(mu) / m
        for weight in weights[:-2]:
            product *= weight / (weight + scale)
            total += product
        return number(total - m) + number(product * m * weights[-2]) / (mu - rise)

    if guess is None or guess <= rise:
        low, high = max(rise, 0), max(map(number, weights)) + 2 * abs(rise)
        for _ in range(context.prec):
            guess = (low + high) / 2
            low, high = (guess, high) if excess(guess) > 0 else (low, guess)
            if high - low < (low - max(rise, 0)) / 1000:
                break
    try:
        root = context.findroot(excess, (guess, guess * (1 + context.mpf(10) ** -6)))
    except (ValueError, ZeroDivisionError):
        raise NoRoot from None
    if not root > max(rise, 0):
        raise NoRoot
    return root
