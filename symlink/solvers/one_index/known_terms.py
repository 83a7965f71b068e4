"""The part of a sequence that has been worked out so far: single terms, and formulas on ranges."""

from sympy import Add, Eq, Expr, Function, Le, Mul, Piecewise, Product, Rational, S, Sum, Symbol
from sympy.core.function import AppliedUndef

from symlink.kernel.constants.balls import enclosure
from symlink.kernel.expressions.arithmetic import minus, plus
from symlink.kernel.expressions.building import rebuilt
from symlink.kernel.expressions.parts import has_kind, parts_of
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.problems import Rule
from symlink.kernel.regions.scopes import Range
from symlink.records.candidates import NoMethod
from symlink.solvers.one_index.equation import is_before, quotient, substituted

_BITS = 80


class KnownTerms:
    """`parts` lists `(first, last, formula)` in increasing order, with no gaps."""

    def __init__(self, name: str, index: Symbol, start: Expr) -> None:
        self.name, self.index, self.start = name, index, start
        self.parts: list[tuple[Expr, Expr, Expr]] = []
        self._single: dict[Expr, Expr] = {}

    @property
    def next(self) -> Expr:
        return plus(self.parts[-1][1], 1) if self.parts else self.start

    def value(self, point: Expr) -> Expr:
        if point in self._single:
            return self._single[point]
        for first, last, formula in reversed(self.parts):
            # A range of unknown length is taken to be long enough; the checker has the last word.
            if is_before(minus(point, 1), last) and not is_before(point, first):
                return self.written_out(substituted(formula, self.index, point))
        raise NoMethod(f"the recurrence needs {Function(self.name)(point)}, which no earlier step gives")

    def step(self, rule: Rule) -> Expr:
        """Work out the next term by the rule."""
        point = self.next
        right, pivot = (self.written_out(substituted(e, self.index, point)) for e in (rule.right, rule.pivot))
        value = self._single[point] = quotient(right, pivot, self.name, point)
        self.parts.append((point, point, value))
        return value

    def step_until(self, point: Expr, rule: Rule) -> None:
        """Work out the terms before `point`."""
        while is_before(self.next, point):
            self.step(rule)

    def written_out(self, expression: Expr) -> Expr:
        """With sums and products of known length spelt out, and values in place of terms."""
        if expression.is_Atom or not has_kind(expression, AppliedUndef, Sum, Product):
            return expression
        if isinstance(expression, Sum | Product):
            body, variable, lower, upper = Range.of(expression)
            if not (upper - lower).is_Integer:
                return expression
            terms = (substituted(body, variable, lower + step) for step in range(upper - lower + 1))
            return (Add if isinstance(expression, Sum) else Mul)(*map(self.written_out, terms))
        arguments = [self.written_out(argument) for argument in expression.args]
        is_term = isinstance(expression, AppliedUndef) and expression.func.__name__ == self.name
        return self.value(arguments[0]) if is_term else rebuilt(expression, arguments)

    def joined(self, formula: Expr, start: Expr) -> list[Expr]:
        """The whole sequence, given a formula from `start` on: first with as few branches as seem needed."""
        needed = [part for part in self.parts if not is_before(minus(start, 1), part[0])]
        fewest = list(needed)
        while fewest and fewest[-1][0] == fewest[-1][1] and self._fits(formula, *fewest[-1][1:]):
            fewest.pop()
        return list(dict.fromkeys(self._branches(parts, formula) for parts in (fewest, needed)))

    def _branches(self, parts: list[tuple[Expr, Expr, Expr]], formula: Expr) -> Expr:
        branches = [
            (value, (Eq if first == last else Le)(self.index, last, evaluate=False))
            for first, last, value in parts
        ]
        return Piecewise(*branches, (formula, S.true)) if branches else formula

    def _fits(self, formula: Expr, point: Expr, value: Expr) -> bool:
        claimed = substituted(formula, self.index, point)
        limits = [limit for each in parts_of(claimed, Sum, Product) for limit in each.limits]
        if not is_finite(claimed) or any(is_before(plus(upper, 1), lower) for _, lower, upper in limits):
            return False
        try:
            return seems_zero(cancelled(minus(self.written_out(claimed), value)))
        except ZeroDivisionError:
            return False


def seems_zero(expression: Expr) -> bool:
    """Exactly for a number, and otherwise at one arbitrary point: the answer only shapes a proposal."""
    if expression.is_Rational:
        return bool(expression == 0)
    symbols = sorted(expression.free_symbols, key=str)
    sample = expression.xreplace({symbol: Rational(17 + 6 * i, 13) for i, symbol in enumerate(symbols)})
    ball = enclosure(sample, _BITS)
    return ball is not None and bool(ball.contains(0))
