"""Divide and conquer: with n = n0 b^t, a recurrence in a(n/b) is an ordinary one in t."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import count

from sympy import Add, Eq, Expr, Function, Ge, Le, Or, Piecewise, S, Symbol, expand_log, log
from sympy.logic.boolalg import Boolean

from symlink.algebra.intervals import interval
from symlink.algebra.letters import unused_symbols
from symlink.kernel.problems import Recurrence, Rule, expressions_in, references
from symlink.kernel.regions.region import Region
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.equation import substituted


@dataclass(frozen=True)
class _Levels:
    """The change of index `n = lowest * base^t`."""

    n: Symbol
    t: Symbol
    lowest: Expr
    base: Expr

    def level(self, point: Expr) -> int:
        """The first level at or above a point."""
        return next(level for level in count() if self.lowest * self.base**level >= point)

    def range_in_t(self, relations: tuple[Boolean, ...]) -> tuple[Boolean, ...]:
        low, high = interval(relations, self.n, Region())
        if not (low.is_number and high.is_number):
            raise NoMethod("the ranges of a divide-and-conquer recurrence must be numbers")
        end = () if high is S.Infinity else (Le(self.t, self.level(high + 1) - 1),)
        return Ge(self.t, self.level(low)), *end

    def in_t(self, expression: Expr, old: str, new: str) -> Expr:
        images = {term: Function(new)(self._argument(term.args[0])) for term in references(expression, old)}
        expression = expression.xreplace(images)
        logarithms = {
            each: expand_log(each, force=True) for each in expression.atoms(log) if each.has(self.n)
        }
        expression = expression.xreplace(logarithms)
        images = {log(self.n): log(self.lowest) + self.t * log(self.base), self.n: self._power(S.One)}
        powers = (power for power in expression.find(lambda e: e.is_Pow) if power.base == self.n)
        return expression.xreplace(images | {power: self._power(power.exp) for power in powers})

    def _power(self, exponent: Expr) -> Expr:
        return self.lowest**exponent * self.base ** (self.t * exponent)

    def _argument(self, argument: Expr) -> Expr:
        if argument.is_Integer:
            return S(self.level(argument))
        steps = log(self.n / argument, self.base)
        if not steps.is_Integer:
            raise NoMethod(f"{argument} is not {self.n} divided by a power of {self.base}")
        return self.t - steps

    def in_n(self, expression: Expr) -> Expr:
        if isinstance(expression, Piecewise):
            return Piecewise(*((self.in_n(e), self._condition(c)) for e, c in expression.args))
        powers = expression.find(lambda e: e.is_Pow and e.base.is_positive and e.exp.has(self.t))
        expression = expression.xreplace({power: self._power_of_n(power) for power in powers})
        return substituted(expression, self.t, log(self.n / self.lowest) / log(self.base))

    def _power_of_n(self, power: Expr) -> Expr:
        slope = power.exp.diff(self.t)
        if slope.has(self.t):  # a tower, such as 2^(2^t - t)
            linear = Add(*(term for term in Add.make_args(power.exp) if not term.diff(self.t).has(self.t)))
            return self.in_n(power.base**linear) * power.base ** self.in_n(power.exp - linear)
        exponent = slope * _logarithm(power.base, self.base)
        return substituted(power, self.t, S.Zero) * (self.n / self.lowest) ** exponent

    def _condition(self, condition: Boolean) -> Boolean:
        if isinstance(condition, Or):
            return Or(*map(self._condition, condition.args))
        if condition.is_Relational and condition.lhs == self.t:
            return condition.func(self.n, self.lowest * self.base**condition.rhs)
        return substituted(condition, self.t, log(self.n / self.lowest) / log(self.base))


def _logarithm(number: Expr, base: Expr) -> Expr:
    exact = expand_log(log(number), force=True, factor=True) / expand_log(log(base), factor=True)
    return exact if exact.is_Rational else log(number) / log(base)


def by_levels(
    problem: Recurrence, solver: Callable[[Recurrence], Iterator[Candidate]]
) -> Iterator[Candidate]:
    (n,), parts = problem.indices, expressions_in(problem)
    lowest = interval(problem.domain, n, Region())[0]
    if not (lowest.is_Integer and lowest > 0):
        raise NoMethod("a divide-and-conquer recurrence must start at a positive whole number")
    levels = _Levels(n, next(unused_symbols("tsu", *parts)), lowest, S(problem.scale))
    t, name = levels.t, next(unused_symbols("bcd", problem.unknown, *parts)).name
    rules = tuple(
        Rule(
            levels.range_in_t(rule.where),
            *(levels.in_t(e, problem.name, name) for e in (rule.pivot, rule.right)),
        )
        for rule in problem.rules
    )
    plain = Recurrence(name, (t,), levels.range_in_t(problem.domain), rules, problem.facts)
    reason = (
        "Put ",
        Eq(n, lowest * levels.base**t),
        " and write ",
        plain.unknown,
        " for ",
        problem.unknown,
        ".",
    )
    first = Step("Count the divisions", reason, (Line(rules[-1].pivot * plain.unknown, rules[-1].right),))
    for candidate in solver(plain):
        expression = levels.in_n(candidate.expression)
        back = ("Put back ", Eq(t, levels.in_n(t)), ".")
        last = Step("Return to the original index", back, (Line(problem.unknown, expression),))
        yield replace(candidate, expression=expression, steps=(first, *candidate.steps, last))
