"""A formula against the truncated system, and the system's own numbers."""

from collections.abc import Iterable
from itertools import islice

from flint import acb, fmpq
from sympy import Expr, Float
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.kernel.problems import System, expressions_in, parameters
from symlink.oracle.arithmetic.numbers import Value, magnitude, plain, to_sympy, working_precision
from symlink.oracle.comparison.samples import Sample, Sampler
from symlink.oracle.evaluation.evaluator import Evaluator
from symlink.oracle.evaluation.trees import key
from symlink.oracle.failure import Meter, Unable, Undefined
from symlink.oracle.iteration.precision import goal_for, shown, sure_digits
from symlink.oracle.systems.elimination import Open, solve
from symlink.oracle.systems.settling import Settled, settled, started
from symlink.oracle.systems.truncation import Truncation
from symlink.records.results import Agreement, Counterexample

_FIRST_STEPS = 20_000
_MORE_STEPS = 120_000
_VALUE_STEPS = 2_500_000
_ENOUGH_STEPS = 5_000
_POINTS = 8
_OFFSETS = (fmpq(1, 31), fmpq(1, 13))  # soon after the start, where few states are reached
_TRIAL_BITS = 400
_SLACK = 8  # bits by which an estimated error may be too small


def agreement(
    system: System, claim: Expr, conditions: Iterable[Boolean], digits: int
) -> Agreement | Counterexample:
    """The mismatch rests on an estimate, so it refutes nothing. Unable if no truncation settles."""
    conditions = (*system.facts.relations, *conditions)
    sampler = Sampler(parameters(system, claim), system.facts.integers, conditions)
    goal = goal_for(digits) + _SLACK
    found: list[int | Counterexample] = []
    failure: Exception = Unable("no values of the parameters meet the conditions")
    ordinary = list(islice(sampler.ordinary(), 6))
    ordinary = [*ordinary[2:], *ordinary[:2]]  # the smallest sizes come first, and tell the least
    special = [sample for sample in sampler.special([claim]) if sample not in ordinary]
    spent, slow = 0.0, []
    for sample in (*ordinary, *special):
        is_enough = spent > 3 * _FIRST_STEPS or len(found) >= (1 if spent > _ENOUGH_STEPS else 3)
        if sample in special or not is_enough:
            meter = Meter(_FIRST_STEPS)
            try:
                found.append(_at_sample(system, claim, sample, conditions, goal, meter))
            except _Slow as error:
                slow.append((error.bits, sample))
            except (Unable, Undefined) as error:
                failure = error
            spent += meter.spent
    if slow and not found:  # some samples need far fewer states than others
        easiest = max(slow, key=lambda pair: pair[0])[1]
        found.append(_at_sample(system, claim, easiest, conditions, goal, Meter(_MORE_STEPS)))
    if not found:
        raise Unable(str(failure))
    examples = [each for each in found if isinstance(each, Counterexample)]
    return examples[0] if examples else Agreement(digits, sum(found))  # type: ignore[arg-type]


class _Slow(Unable):
    def __init__(self, bits: float) -> None:
        super().__init__("the truncated equations settle too slowly")
        self.bits = bits


def _at_sample(
    system: System, claim: Expr, sample: Sample, conditions: Iterable[Boolean], goal: int, meter: Meter
) -> int | Counterexample:
    """How many points agree. A mismatch counts only once the truncation reaches past every stated number."""
    moments = _moments(system, sample, _OFFSETS, conditions)
    for wary in (False, True):
        numbers = settled(system, sample, moments, _POINTS, goal, meter, wary=wary)
        if numbers.bits < goal:
            raise _Slow(numbers.bits)
        if (example := _mismatch(system, claim, sample, numbers, goal - _SLACK)) is None:
            return len(numbers.values)
    assert example is not None
    return example


def _moments(
    system: System, sample: Sample, offsets: Iterable[Value], conditions: Iterable[Boolean] = ()
) -> list[Value]:
    if system.time is None:
        return []
    evaluator = Evaluator(sample)
    if not system.times:
        return [evaluator.compile(term.args[-1])({}) for term in system.subject.atoms(AppliedUndef)][:1]
    start = evaluator.compile(system.start)({})
    tests = [evaluator.compile(test) for test in (*system.period, *conditions) if test.has(system.time)]
    for scale in (1, 4, 64, 4096):
        moments = [plain(start + offset * fmpq(1, scale)) for offset in offsets]
        if all(test({key(system.time): moment}) for test in tests for moment in moments):
            return moments
    raise Unable("the period is too short")


def _mismatch(
    system: System, claim: Expr, sample: Sample, numbers: Settled, goal: int
) -> Counterexample | None:
    symbols = (*system.indices, *system.times)
    for bits in (2 * goal + 100, 8 * goal + 400):
        with working_precision(bits):
            formula = Evaluator(sample, Meter(_VALUE_STEPS)).compile(claim)
            scale = max(magnitude(abs(acb(value)).mid()) for value in numbers.values.values())
            gaps = {}
            for point, value in numbers.values.items():
                claimed = formula(dict(zip(map(key, symbols), point, strict=True)))
                allowed = max(magnitude(abs(acb(value)).mid()), scale - 60, -4 * goal) - goal
                if magnitude((gap := abs(acb(claimed) - acb(value).mid())).upper()) > allowed:
                    gaps[point] = claimed if magnitude(gap.abs_lower()) > allowed else None
            if not gaps:
                return None
            for point, claimed in gaps.items():
                if claimed is not None:
                    at = {
                        symbol: to_sympy(value)
                        for symbol, value in (*sample.items(), *zip(symbols, point, strict=True))
                    }
                    return Counterexample(at, shown(numbers.values[point], 15), shown(claimed, 15))
    raise Unable("the formula could not be evaluated to enough digits")


def numbers_of(
    system: System, count: int, digits: int
) -> tuple[dict[tuple[int, ...], Expr], dict[tuple[int, ...], Expr], int]:
    """The first values, their estimated errors, and how many digits are sure. The times are whole."""
    if parameters(system):
        raise Unable("some parameters have no values")
    with working_precision(goal_for(digits) + 100):
        moments = _moments(system, {}, (1, 2, 3) if system.indices else range(1, count))
        if system.times and not all(type(moment) is int for moment in moments):
            raise Unable(f"a value of {system.time} is needed")
        numbers = settled(
            system, {}, moments, count, goal_for(digits) + _SLACK, Meter(_VALUE_STEPS), wary=True
        )
        sure = sure_digits(numbers.bits - _SLACK, digits)
        values, errors = {}, {}
        for point, value in numbers.values.items():
            size, error = abs(acb(value)).mid(), numbers.errors[point] * 2**_SLACK
            if error == 0 and numbers.bits == float("inf"):
                values[point] = shown(value, sure)
            elif size > 10 * error:  # a small value has fewer sure digits than the large ones
                own = min(sure, int((magnitude(size) - magnitude(error)) * 0.301)) if error != 0 else sure
                values[point] = to_sympy(acb(value).mid(), max(own, 1))
                errors[point] = Float(
                    str((error + size * fmpq(1, 10 ** max(own, 1)) * 5).mid().str(3, radius=False)), 3
                )
    return values, errors, sure


def try_out(system: System) -> None:
    """Solves the first few states at one choice of the parameters. Raises Open or Conflict if that fails."""
    samples = list(
        islice(Sampler(parameters(system), system.facts.integers, system.facts.relations).ordinary(), 4)
    )
    if not samples:
        raise Unable("no values of the parameters meet the facts")
    places = [
        abs(n)
        for part in expressions_in(system)
        for t in part.atoms(AppliedUndef)
        for n in t.args
        if n.is_Integer
    ]
    places += [abs(value) for value in samples[-1].values() if type(value) is int]
    with working_precision(_TRIAL_BITS):
        truncation = Truncation(
            system, Evaluator(samples[-1], Meter(_MORE_STEPS)), int(max(places, default=0)) + _POINTS
        )
        if system.time:
            started(truncation, _TRIAL_BITS)
            return
        equations = [equation for line in system.constraints for equation in truncation.equations(line)]
        has_total = any(equation.is_total for equation in equations)
        try:
            solve(truncation, [equation for equation in equations if has_total or not equation.is_cut])
        except Open as fault:  # near the cut, a state may lack its equation
            if (
                truncation.is_finite
                or max(fault.state[1], default=0) <= max(places, default=0) + _POINTS // 2
            ):
                raise
