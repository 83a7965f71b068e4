"""The cross-check of an expansion: far out, its error must not outgrow the remainder that it states."""

from itertools import islice

from flint import acb, arb
from sympy import Expr, Symbol
from sympy.logic.boolalg import Boolean

from symlink.kernel.problems import Quantity, parameters
from symlink.oracle.arithmetic.numbers import finite, magnitude, working_precision
from symlink.oracle.comparison.samples import Sample, Sampler
from symlink.oracle.evaluation.evaluator import Evaluator
from symlink.oracle.evaluation.trees import key
from symlink.oracle.failure import Imprecise, Meter, TooCostly, Unable, Undefined
from symlink.oracle.iteration.precision import goal_for
from symlink.records.results import Agreement

_SAMPLES = 3
_SPREAD = 6  # points at each distance, so that a wave is seen near its crest
_SLACK = 3  # a logarithm grows fourfold from one distance to the next
_STEPS = 200_000
_DIGITS_PER_BIT = 0.301


def far_agreement(problem: Quantity, claim: Expr, conditions: tuple[Boolean, ...], digits: int) -> Agreement:
    """Unable if the error outgrows the remainder, since no values can refute a claim of this kind."""
    x, *others = problem.indices
    symbols = (*others, *parameters(problem, claim, *conditions))
    relations = (*problem.domain, *problem.facts.relations, *conditions)
    sampler = Sampler(symbols, {*others, *problem.facts.integers}, relations)
    found: list[float] = []
    failure: Exception = Unable("no values of the parameters meet the conditions")
    for sample in islice(sampler.ordinary(), 2 * _SAMPLES):
        try:
            found.append(_shared_bits((problem.expression, claim, problem.remainder), x, sample, digits))
        except (Undefined, Imprecise, TooCostly) as error:
            failure = error
        if len(found) == _SAMPLES:
            break
    if not found:
        raise Unable(f"the problem could not be evaluated far out: {failure}")
    return Agreement(int(max(0, min(digits, min(found) * _DIGITS_PER_BIT))), len(found) * _SPREAD)


def _shared_bits(formulas: tuple[Expr, ...], x: Symbol, sample: Sample, digits: int) -> float:
    """The bits to which the two agree at the greatest distance. A tiny remainder shows only nearer in."""
    goal = goal_for(digits)
    far = max(400, 2 * goal)
    for distances, scale in (((far // 4, far), 8), ((far // 4, far), 40), ((9, 12), 40), ((6, 8), 40)):
        with working_precision(scale * far):
            try:
                near, errors = (_errors(formulas, x, sample, bits) for bits in distances)
            except (Imprecise, TooCostly):
                continue
            slack = 0 if formulas[2] == 0 else _SLACK  # with no remainder, there may be no error
            low, high = _largest(errors)
            if high < arb(2) ** -goal or high < slack * _largest(near)[0]:
                return min(agreeing for _, agreeing in errors)
            if low > slack * _largest(near)[1]:
                raise Unable("far out, the error outgrows the remainder")
    raise Imprecise("the error cannot be told from 0")


def _largest(errors: list[tuple[arb, float]]) -> tuple[arb, arb]:
    """Bounds of the largest."""
    return max(ratio.lower() for ratio, _ in errors), max(ratio.upper() for ratio, _ in errors)


def _errors(formulas: tuple[Expr, ...], x: Symbol, sample: Sample, bits: int) -> list[tuple[arb, float]]:
    """At points near 2^bits: the error over the remainder, and the bits that agree."""
    evaluator = Evaluator(sample, Meter(_STEPS))
    compiled, rows = [evaluator.compile(formula) for formula in formulas], []
    for step in range(_SPREAD):
        scope = {key(x): 2**bits + step**3}
        rows.append([acb(finite(formula(scope))) for formula in compiled])
    found = []
    for value, claimed, remainder in rows:
        error = abs(value - claimed)
        if error.is_zero():
            found.append((error, float("inf")))
            continue
        size = max((row[0].abs_lower() for row in rows if value.contains(0)), default=value.abs_lower())
        ratio = error / (size if formulas[2] == 0 else abs(remainder))
        if not ratio.is_finite():
            raise Imprecise("the remainder cannot be told from 0")
        found.append((ratio, _bits_of(size / error.upper())))
    return found


def _bits_of(ratio: arb) -> float:
    return magnitude(ratio) if ratio.is_finite() else 0.0
