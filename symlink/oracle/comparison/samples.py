"""Seeded values of the parameters that meet the facts and conditions."""

import random
from bisect import bisect_left
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import combinations, groupby, pairwise, product, repeat
from operator import call

from flint import fmpq
from sympy import Basic, Eq, Expr, Function, Integer, Poly, PolynomialError, Pow, Rational, Symbol, together
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symlink.oracle.arithmetic.numbers import Value, from_rational, plain, to_sympy
from symlink.oracle.evaluation.evaluator import Compiled, Evaluator, Scope
from symlink.oracle.evaluation.landmarks import zero_of
from symlink.oracle.evaluation.operations import difference_of
from symlink.oracle.evaluation.trees import key, relations_in, symbols_of
from symlink.oracle.failure import Imprecise, Undefined

Sample = dict[Symbol, Value]
_Limits = tuple[list[Compiled], list[fmpq]]

_ATTEMPTS = 40
_MARGINS, _DISTANCES = (Rational(1, 10**3), Rational(1, 10**9)), (10, 300)
_PLAIN_VALUES = [Rational(halves, 2) for halves in (0, 2, -2, 1, -1, 4, -4)]
_STEPS_ACROSS, _STEPS_OUTWARDS = 12, 17
_THINNEST = fmpq(1, 10**10)  # closer cuts may stand for one irrational bound
_UNITS = fmpq(-1), fmpq(0), fmpq(1)
_INTEGER_STEPS = (0, 1, 2, 5, 3, 7, 4, 1, 3)
_DENOMINATORS = (11, 13, 17, 19, 23, 29, 31, 37)  # distinct primes keep samples off special values


class Sampler:
    """Chooses one parameter after another, from the gaps between the places where some relation turns."""

    def __init__(
        self, symbols: Iterable[Symbol], integers: Collection[Symbol], facts: Iterable[Boolean]
    ) -> None:
        self._symbols, self._integers = sorted(symbols, key=lambda s: (s not in integers, s.name)), integers
        self._reals = [symbol for symbol in self._symbols if symbol not in integers]
        self._facts = [fact for fact in facts if self._is_about_parameters(fact)]
        self._evaluator = Evaluator()
        self._drawn: list[Sample] = []
        self._limits: dict[tuple[Symbol, tuple[Boolean, ...]], _Limits] = {}

    @cached_property
    def _random(self) -> random.Random:
        return random.Random(0)

    def _is_about_parameters(self, condition: Basic) -> bool:
        return symbols_of(condition) <= set(self._symbols)

    def ordinary(self) -> Iterator[Sample]:
        """Samples in general position. Integers start at their smallest values, and then grow."""
        for turn in range(12 if self._symbols else 1):
            sample = self.meeting((), turn)
            if sample is None:
                return
            yield sample

    def special(self, expressions: Iterable[Basic]) -> Iterator[Sample]:
        """Samples on the closed ends of ranges, and on each side of the cases that `expressions` draw."""
        if not self._symbols:
            return
        cases = [
            case
            for e in expressions
            for case in _relations(e)
            if self._is_about_parameters(case) and e not in self._facts
        ]
        wanted = [side for case in cases for side in (case, case.negated, Eq(*case.args, evaluate=False))]
        ends = [r for fact in self._facts for r in _relations(fact) if r.rel_op in ("<=", ">=", "==")]
        wanted += [Eq(*end.args, evaluate=False) for end in ends]
        singles = [(case,) for case in dict.fromkeys(wanted) if self._is_about_parameters(case)]
        equalities = [case for (case,) in singles if isinstance(case, Eq)][:4]
        pairs = [
            (a, b) for n, a in enumerate(equalities) for b in equalities[:n] if symbols_of(a) != symbols_of(b)
        ]
        for extra in (*singles, *pairs):
            if any(self._hold(extra, sample) for sample in self._drawn):
                continue
            several = isinstance(extra[0], Eq) and extra[0].has(Pow, Function)  # as in x^2 = 1
            for turn in (1, 2) if several else (1,):
                if (sample := self.meeting(extra, turn, _ATTEMPTS // 8)) is not None:
                    yield sample

    def past(self, marks: Iterable[int]) -> Iterator[Sample | None]:
        """Samples in which one integer parameter lies at a mark, or just past it."""
        for symbol, mark, step in product(self._symbols, marks, (0, 1)):
            if symbol in self._integers:
                yield self.at({symbol: Integer(mark + step)})

    def near_ends(self) -> Iterator[Sample | None]:
        """Samples just inside each end of a range of real parameters, and far out where it has no end."""
        ends = (end for fact in self._facts for end in _relations(fact) if end.rel_op != "==")
        gaps = [side * (end.lhs - end.rhs) for end in ends if end.has(*self._reals) for side in _sides(end)]
        wanted: list[tuple[Boolean, ...]] = [
            (gap > 0, gap < margin) for gap in gaps if gap.is_finite is not False for margin in _MARGINS
        ]
        for x, side in product(self._reals, (1, -1)):
            wanted += [(side * x > distance,) for distance in _DISTANCES]
            wanted += [(side * x > 0, side * x < _MARGINS[0])]
        for extra in wanted:
            yield self.meeting(extra, 1, _ATTEMPTS // 8)

    def plain(self) -> Iterator[Sample | None]:
        """Samples in which a real parameter is a small whole number or a half, or two are equal."""
        for x, value in product(self._reals, _PLAIN_VALUES):
            yield self.at({x: value})
        for pair in combinations(self._reals, 2):
            yield self.meeting([Eq(*pair, evaluate=False)], 1, _ATTEMPTS // 8)

    def across(self) -> Iterator[Sample | None]:
        """Samples at even steps through the range of each real parameter, and at longer ones outwards."""
        for x in self._reals:
            cuts = sorted(
                cut for fact in self._facts for r in _relations(fact) for cut in self._cuts(r, x, {})
            )
            low, high = (cuts[0], cuts[-1]) if len(set(cuts)) > 1 else (fmpq(-7), fmpq(7))
            places = [
                low + (high - low) * (step + fmpq(3, 7)) / _STEPS_ACROSS for step in range(_STEPS_ACROSS)
            ]
            places += [side * fmpq(5, 3) ** step for step in range(1, _STEPS_OUTWARDS) for side in (1, -1)]
            for place in places:
                if self._hold([fact for fact in self._facts if symbols_of(fact) == {x}], {x: place}):
                    yield self.at({x: to_sympy(place)})

    def at(self, point: Mapping[Symbol, Expr]) -> Sample | None:
        """A sample that takes whichever values `point` gives."""
        fixed = [Eq(s, point[s], evaluate=False) for s in self._symbols if s in point]
        return self.meeting(fixed, 0, _ATTEMPTS if len(fixed) < len(self._symbols) else 2)

    def meeting(self, extra: Iterable[Boolean], turn: int, attempts: int = _ATTEMPTS) -> Sample | None:
        facts, order = [*self._facts, *extra], list(self._symbols)
        if (fixed := [fact for fact in facts if not symbols_of(fact)]) and not self._hold(fixed, {}):
            return None
        for attempt in range(attempts):
            sample = self._attempt(order, facts, turn + attempt // 2)
            if sample is not None:
                self._drawn.append(sample)
                return sample
            order = order[1:] + order[:1] if attempt < len(order) else self._random.sample(order, len(order))
        return None

    def _attempt(self, order: list[Symbol], facts: list[Boolean], turn: int) -> Sample | None:
        sample: Sample = {}
        for position, symbol in enumerate(order):
            tests, marks = self._limits_of(symbol, facts, sample)
            scope, name = _scope(sample), key(symbol)
            for choices in self._choices(symbol, marks, position + turn):
                allowed = [value for value in choices if _pass(tests, {**scope, name: value})]
                if allowed:
                    step = self._step(symbol, position, turn)
                    sample[symbol] = plain(allowed[step % len(allowed)])
                    break
            else:
                return None
        return sample

    def _limits_of(self, symbol: Symbol, facts: list[Boolean], sample: Sample) -> _Limits:
        """What a parameter must pass, and where that may turn. Mostly no other parameter enters it."""
        own = tuple([fact for fact in facts if symbol in symbols_of(fact)])
        if (limits := self._limits.get((symbol, own))) is None:
            known = {symbol, *sample}
            tests = [self._evaluator.compile(fact) for fact in own if symbols_of(fact) <= known]
            relations = [relation for fact in own for relation in _relations(fact)]
            cuts = [cut for relation in relations for cut in self._cuts(relation, symbol, sample)]
            limits = tests, cuts if symbol in self._integers else _in_order([*cuts, *_UNITS])
            if all(len(symbols_of(fact)) == 1 for fact in own):
                self._limits[symbol, own] = limits
        return limits

    def _step(self, symbol: Symbol, position: int, turn: int) -> int:
        """Which of its allowed values a parameter takes, so that the turns cover every order of sizes."""
        if symbol in self._integers:
            return _INTEGER_STEPS[(turn if position % 2 == 0 else -turn) % len(_INTEGER_STEPS)]
        return turn + position * (turn // 2)

    def _choices(self, symbol: Symbol, marks: list[fmpq], turn: int) -> Iterator[list[Value]]:
        """Values in general position; failing those, the marks themselves."""
        if symbol in self._integers:
            near = {int(mark.floor()) + step for mark in (*marks, fmpq(0)) for step in range(-7, 8)}
            yield sorted(near, key=lambda n: (abs(n) if n >= 0 else 2 - 2 * n, n))
            return
        bottom = _DENOMINATORS[turn % len(_DENOMINATORS)]
        share = fmpq(self._random.randint(bottom // 4 + 1, 3 * bottom // 4), bottom)
        inner = [low + share * (high - low) for low, high in pairwise(marks) if high - low > _THINNEST]
        values = [marks[0] - 3 * share, *inner, marks[-1] + 3 * share]
        first = bisect_left(values, 0)
        yield values[first:] + values[:first][::-1]  # the positive ones first, and the small before the large
        yield [
            mark + side * share / 10**scale
            for scale in (1, 2, 4, 8, 16)
            for mark in marks
            for side in (1, -1)
        ]
        yield marks

    def _cuts(self, relation: Relational, symbol: Symbol, sample: Sample) -> list[fmpq]:
        """Rationals at, or very near, the values of `symbol` where a relation may turn."""
        if symbol not in symbols_of(relation):
            return []
        if not symbols_of(relation) <= {symbol, *sample}:
            return _written(relation)
        line = self._evaluator.gap(relation) or difference_of(*map(self._evaluator.part, relation.args))
        zero = zero_of(line, _scope(sample), key(symbol))
        if zero is not None:
            return [zero]
        gap = (relation.lhs - relation.rhs).xreplace({s: to_sympy(value) for s, value in sample.items()})
        return _written(relation) + [
            zero for part in together(gap).as_numer_denom() for zero in _real_roots(part, symbol)
        ]

    def _hold(self, facts: Iterable[Boolean], sample: Sample) -> bool:
        return _pass(map(self._evaluator.compile, facts), _scope(sample))


def _scope(sample: Sample) -> Scope:
    return dict(zip(map(key, sample), sample.values(), strict=True))


def _pass(tests: Iterable[Compiled], scope: Scope) -> bool:
    try:
        return all(map(call, tests, repeat(scope)))
    except (Undefined, Imprecise):
        return False


def _in_order(numbers: list[fmpq]) -> list[fmpq]:
    """Each once. A set would hash them, which is slow."""
    return [number for number, _ in groupby(sorted(numbers))]


def _written(relation: Relational) -> list[fmpq]:
    return [fmpq(n.p, n.q) * side for n in relation.atoms() if n.is_Rational for side in (1, -1)]


def _relations(node: Basic) -> list[Relational]:
    return [node] if isinstance(node, Relational) else sorted(relations_in(node), key=str)


def _sides(relation: Relational) -> tuple[int, ...]:
    """The signs that the left side less the right side may have."""
    return {"<": (-1,), ">": (1,), "!": (1, -1)}[relation.rel_op[0]]


def _real_roots(expression: Expr, symbol: Symbol) -> list[fmpq]:
    try:
        polynomial = Poly(expression, symbol)
    except PolynomialError:
        return []
    rough = [c if c.is_Rational else c.evalf(30) for c in polynomial.all_coeffs()]
    if polynomial.degree() < 1 or not all(c.is_Rational or c.is_Float for c in rough):
        return []
    polynomial = Poly(rough, symbol, domain="QQ")
    near = [low for (low, _), _ in polynomial.intervals(eps=1e-12)]
    return [fmpq(from_rational(root)) for root in (*polynomial.ground_roots(), *near)]
