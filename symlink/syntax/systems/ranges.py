"""The range of each unknown of a system: the hull of all that its ranges, values and normalisation name.

Where no line says, an index starts just above any padding such as `P(-1) = 0`, or else at 0, and has no end.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import NamedTuple

from sympy import Dummy, Expr, Ne, S
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.algebra.intervals import at_most, interval
from symlink.errors import InputError
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range
from symlink.records.candidates import NoMethod
from symlink.syntax.problems.statements import terms_in
from symlink.syntax.systems.lines import SystemLine

Place = tuple[str, int]  # an unknown, and one of its indices


class Span(NamedTuple):
    low: Expr
    high: Expr

    def bounds(self, index: Expr) -> tuple[Boolean, ...]:
        low = () if self.low.is_infinite else (index >= self.low,)
        return (*low, *(() if self.high.is_infinite else (index <= self.high,)))


class Layout:
    """`padding` gives values outside the `spans`. `lines` are all the others."""

    def __init__(self, lines: Sequence[SystemLine], known: Region, *, has_states: bool = False) -> None:
        self.known = known
        self.has_states = has_states or any(line.time or line.is_normalisation for line in lines)
        self.lines = [line for line in lines if not self._may_pad(line)]
        self.padding = [line for line in lines if line not in self.lines and not self._is_among(line)]
        self.lines = [line for line in lines if line not in self.padding]
        terms = [term for line in lines for term in terms_in(line.left, line.right)]
        places = dict.fromkeys((term.name, at) for term in terms for at in range(len(lines[0].indices(term))))
        self.spans = {place: Span(low := self._low(place), self._high(place, low)) for place in places}

    def centres(self, line: SystemLine) -> list[AppliedUndef]:
        """The terms that a line is about. Those of a balance equation are at the index itself."""
        if line.changing:
            return [line.changing]
        if not line.running or line.is_initial:
            return line.terms
        balanced = [term for term in line.terms if set(line.indices(term)) <= set(line.running)]
        return balanced if self.has_states and balanced else [line.newest]

    def _may_pad(self, line: SystemLine) -> bool:
        if not isinstance(line.left, AppliedUndef) or line.is_initial or line.changing or line.totals:
            return False
        spans = [self.span_in(line, index) for index in line.indices(line.left)]
        if line.time:
            return any(not (span.low.is_infinite and span.high.is_infinite) for span in spans)
        is_below = any(s.high.is_negative or (s.low.is_infinite and not s.high.is_infinite) for s in spans)
        return line.is_value and (is_below or (self.has_states and line.right == 0))

    def _is_among(self, line: SystemLine) -> bool:
        """Whether other lines name places on both sides of this one."""
        for at, index in enumerate(line.indices(line.left)):
            low, high = self.span_in(line, index)
            spans = [span for _, span in self._named((line.left.name, at))]
            is_above = any(at_most(s.low, low, self.known) for s in spans if not s.low.is_infinite)
            is_below = any(at_most(high, s.high, self.known) for s in spans)
            if (
                line.time
                or high.is_infinite
                or not (is_above and is_below)
                or self._is_past_total(line, low, at)
            ):
                return False
        return True

    def _is_past_total(self, line: SystemLine, low: Expr, at: int) -> bool:
        totals = [span for other, span in self._named((line.left.name, at)) if other.is_normalisation]
        return bool(totals) and all(at_most(span.high + 1, low, self.known) for span in totals)

    def span_in(self, line: SystemLine, index: Expr) -> Span:
        """Between which values an index of a term runs in the line's own range."""
        moving = [symbol for symbol in line.running if index.has(symbol)]
        if not moving:
            return Span(index, index)
        if len(moving) > 1 or index.diff(moving[0]) != 1:
            return Span(S.NegativeInfinity, S.Infinity)
        others = set(line.running) - {moving[0]}
        own = [r for r in line.range if not (isinstance(r, Ne) or r.free_symbols & others)]
        try:
            return Span(*(end + index - moving[0] for end in interval(own, moving[0], self.known)))
        except NoMethod as failure:
            raise InputError(f"The range of {line.text} is not understood: {failure}.") from None

    def _named(self, place: Place) -> Iterator[tuple[SystemLine, Span]]:
        """What each line says is in range. An end that it leaves open is infinite."""
        name, at = place
        for line in self.lines:
            for total in map(Range.of, line.totals if line.is_normalisation else ()):
                if any(
                    term.name == name and term.args[at] == total.variable for term in terms_in(total.term)
                ):
                    yield line, Span(total.lower, total.upper)
            yield from ((line, self.span_in(line, t.args[at])) for t in self.centres(line) if t.name == name)

    def _padded(self, place: Place) -> list[Span]:
        return [self.span_in(p, p.left.args[place[1]]) for p in self.padding if p.left.name == place[0]]

    def _low(self, place: Place) -> Expr:
        named = list(self._named(place))
        if any(line.is_normalisation and span.low.is_infinite for line, span in named):
            return S.NegativeInfinity
        finite = [(line, span.low) for line, span in named if not span.low.is_infinite]
        # Neither an initial condition nor a wall at N says where the states begin.
        lows = [
            low
            for line, low in finite
            if not line.is_initial and (low.is_number or line.running or line.totals or not self.has_states)
        ]
        pads = [pad for pad in self._padded(place) if pad.high.is_number or pad.low.is_infinite]
        lows = (
            lows
            or [pad.high + 1 for pad in pads if not pad.high.is_infinite][:1]
            or [self._open_start(place)]
        )
        if lows[0].is_infinite:
            return lows[0]
        return self._extreme([*lows, *(low for line, low in finite if line.is_initial and low.is_number)], 1)

    def _high(self, place: Place, low: Expr) -> Expr:
        named = [(line, span) for line, span in self._named(place) if not (line.is_initial and line.running)]
        general = [(line, span.high) for line, span in named if line.running]
        highs = [span.high for _, span in named if not span.high.is_infinite]
        if all(not high.is_infinite for _, high in general) and (general or len(highs) == len(named)):
            return self._extreme(highs or [low], -1)
        ends = [pad.low - 1 for pad in self._padded(place) if not at_most(pad.low, low, self.known)]
        if not ends and not any(line.range for line, _ in general):
            fixed = (span.high for line, span in named if not (line.running or line.is_initial))
            ends = [high for high in fixed if high != low and not high.is_number]
            ends += [span.high for line, span in named if line.is_normalisation]
        return S.Infinity if not ends or S.Infinity in ends else self._extreme(ends, -1)

    def _open_start(self, place: Place) -> Expr:
        """A walk with the same rates everywhere has no lowest state. One that 0 cannot feed starts at 1."""
        name, at = place
        rises, falls, is_uniform, is_fed = False, False, True, False
        for line in (line for line in self.lines if line.changing and line.changing.name == name):
            index, marks = line.changing.args[at], {term: Dummy() for term in line.terms}  # type: ignore[union-attr]
            rate = line.rate.xreplace(marks)
            is_uniform &= not rate.has(index)
            for term in (term for term in line.terms if term.name == name):
                step = term.args[at] - index
                rises, falls = rises or step.is_negative, falls or step.is_positive
                is_fed |= bool(step.is_negative) and cancelled(rate.diff(marks[term]).subs(index, 1)) != 0
            lowest = [Range.of(total).lower for total in line.totals]
            if lowest and all(low == 1 for low in lowest):
                return S.One
        if rises and falls:
            return S.NegativeInfinity if is_uniform else S.Zero
        return S.One if rises and not is_fed else S.Zero

    def _extreme(self, values: Sequence[Expr], side: int) -> Expr:
        """The least (side 1) or the greatest. Where the facts do not tell, a symbol is taken to be large."""
        ordered = sorted(values, key=lambda value: side * bool(value.free_symbols))
        return reduce(
            lambda best, new: new if at_most(side * new, side * best, self.known) else best, ordered
        )
