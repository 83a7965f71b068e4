"""Compiles SymPy trees to closures, which give the values of plain substitution many times faster.

A closure takes a scope: a dict from `key(symbol)` to the value of each index. Parameters are fixed when
the closure is made. It remembers what it can, so it serves one working precision only.

>>> from sympy import Symbol, factorial
>>> n = Symbol("n")
>>> reciprocal = Evaluator().compile(1 / factorial(n))
>>> reciprocal({"n": 3}), reciprocal({"n": -1})
(1/6, 0)
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import lru_cache
from typing import Any

import sympy
from flint import acb, arb, fmpq
from sympy import Basic, Expr, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanFunction

from symlink.oracle.arithmetic import functions
from symlink.oracle.arithmetic.numbers import Value
from symlink.oracle.arithmetic.roots import indexed_root, roots
from symlink.oracle.evaluation.closures import all_hold, constant, once, remembered, weighted
from symlink.oracle.evaluation.lines import Line, Scope, within
from symlink.oracle.evaluation.operations import (
    Part,
    closure_of,
    comparison_of,
    power_of,
    quotient_of,
    sum_of,
)
from symlink.oracle.evaluation.summation import compile_accumulation, compile_limit
from symlink.oracle.evaluation.trees import (
    Survey,
    is_arithmetic,
    is_infinite,
    key,
    survey,
    symbols_of,
)
from symlink.oracle.failure import Meter, Unable, Undefined

Compiled = Callable[[Scope], Value]
Sequence = Callable[[tuple[Value, ...]], Value]

_CONSTANTS: dict[Basic, Callable[[], Value]] = {
    S.Pi: acb.pi,
    S.Exp1: lambda: acb(arb.const_e()),
    S.EulerGamma: lambda: acb(arb.const_euler()),
    S.ImaginaryUnit: lambda: acb(0, 1),
    S.true: lambda: True,
    S.false: lambda: False,
}


class Evaluator:
    """Makes closures for one choice of parameters.

    `sequences` gives the terms of each named sequence. `memory` holds finished terms and infinite sums.
    Every ball surely holds its value, unless the evaluator `extrapolates` series and limits.
    """

    def __init__(
        self,
        parameters: Mapping[Symbol, Value] | None = None,
        meter: Meter | None = None,
        extrapolates: bool = False,
    ) -> None:
        self.extrapolates = extrapolates
        self.parameters = dict(parameters or {})
        self.meter = meter or Meter(math.inf)
        self.sequences: dict[str, Sequence] = {}
        self.memory: dict[Any, dict[Any, Value]] = {}
        self._fixed = frozenset(self.parameters)
        self._parts: dict[Survey, Part] = {}

    def binding(self, *symbols: Symbol) -> Evaluator:
        """An evaluator in which `symbols` are variables, even if parameters share their names."""
        if self._fixed.isdisjoint(symbols):
            return self
        outside = {symbol: value for symbol, value in self.parameters.items() if symbol not in symbols}
        inner = Evaluator(outside, self.meter, self.extrapolates)
        inner.sequences, inner.memory = self.sequences, self.memory
        return inner

    def variables(self, node: Basic) -> list[str]:
        return self.varying(survey(node).symbols)

    def varying(self, symbols: frozenset[Symbol]) -> list[str]:
        return list(map(key, symbols - self._fixed))

    def compile(self, node: Basic) -> Compiled:
        part = self.part_of(survey(node))
        return part.closure() if type(part) is Line else part

    def part(self, node: Basic) -> Part:
        """A line if the node is one, and otherwise a closure."""
        return self.part_of(survey(node))

    def part_of(self, tree: Survey) -> Part:
        node = tree.node
        if tree.line and self._fixed.isdisjoint(tree.symbols):
            return tree.line
        if (part := self._parts.get(tree)) is None:
            if node.is_Mul or node.is_Pow or node.is_Add:
                part = self._arithmetic(tree)
            else:
                part = (Evaluator._term if isinstance(node, AppliedUndef) else _builder(node.__class__))(
                    self, node
                )
            part = self._parts[tree] = part if type(part) is Line else self._remembering(part, tree)
        return part

    def _remembering(self, compiled: Compiled, tree: Survey) -> Compiled:
        """A constant is computed once, and a function once for each value of the one thing that varies."""
        if not (variables := tree.symbols - self._fixed):
            return once(compiled)
        if not isinstance(node := tree.node, sympy.Function) or tree.has_sequence:
            return compiled
        varying = variables if len(variables) == 1 else [a for a in node.args if symbols_of(a) - self._fixed]
        label, *others = varying
        return compiled if others or not is_arithmetic(label) else remembered(compiled, self.compile(label))

    def _all(self, nodes: Any) -> list[Compiled]:
        return list(map(self.compile, nodes))

    def _parameter(self, node: Symbol) -> Part:
        value = self.parameters[node]
        return Line(value) if type(value) in (int, fmpq) else constant(value)

    def _constant(self, node: Basic) -> Compiled:
        if node in _CONSTANTS:
            return lambda scope: _CONSTANTS[node]()
        if isinstance(node, Expr) and not symbols_of(node):
            return lambda scope: functions.from_sympy(node)
        raise Unable(f"{type(node).__name__} cannot be evaluated")

    def _arithmetic(self, tree: Survey) -> Part:
        if tree.node.is_Add:
            return sum_of(map(self.part_of, tree.parts))
        if tree.node.is_Pow:
            return power_of(*map(self.part_of, tree.parts))
        if not tree.has_sequence:
            return self.quotient(tree.parts)
        terms = self.quotient([factor for factor in tree.parts if factor.has_sequence])
        known = self.quotient([factor for factor in tree.parts if not factor.has_sequence])
        if type(known) is Line and not known.slopes and known.start != 0:
            return quotient_of([known, terms], [])
        return weighted(closure_of(known), closure_of(terms))

    def quotient(self, factors: Iterable[Survey]) -> Part:
        above: list[Survey] = []
        below: list[tuple[Survey, int]] = []
        for factor in factors:
            if factor.node.is_Pow and (exponent := factor.parts[1].node).is_Integer and exponent.p < 0:
                below.append((factor.parts[0], -exponent.p))
            else:
                above.append(factor)
        tops = list(map(self.part_of, above))
        if not below:
            return quotient_of(tops, [])
        inverted = [base for base, exponent in below if exponent == 1 and type(base.node) is sympy.log]
        if inverted and sympy.log in (kinds := [type(factor.node) for factor in above]):
            below.remove((inverted[0], 1))  # so that log(8)/log(2) is exactly 3
            place = kinds.index(sympy.log)
            tops[place] = self._call(sympy.log, (above[place].node.args[0], inverted[0].node.args[0]))
        return quotient_of(tops, [power_of(self.part_of(base), Line(exponent)) for base, exponent in below])

    def _term(self, node: Expr) -> Compiled:
        name, sequences, places = type(node).__name__, self.sequences, [*map(self.part, node.args)]
        if name not in sequences:
            raise Unable(f"nothing defines {name}")
        if len(places) == 1 and type(line := places[0]) is Line and [*line.slopes.values()] == [1]:
            (index,), shift = line.slopes, line.start
            return lambda scope: sequences[name]((scope[index] + shift,))
        match arguments := [*map(closure_of, places)]:
            case [n]:
                return lambda scope: sequences[name]((n(scope),))
            case [i, j]:
                return lambda scope: sequences[name]((i(scope), j(scope)))
        return lambda scope: sequences[name](tuple([argument(scope) for argument in arguments]))

    def _function(self, node: Expr) -> Compiled:
        return self._call(node.func, node.args)

    def _call(self, function: Any, nodes: Any) -> Compiled:
        value = functions.on_numbers(function)
        match self._all(nodes):
            case [x]:
                return lambda scope: value(x(scope))
            case [x, y] if function is sympy.binomial:
                return functions.binomial_of(x, y, value)
            case [x, y]:
                return lambda scope: value(x(scope), y(scope))
            case arguments:
                return lambda scope: value(*[argument(scope) for argument in arguments])

    def _wave(self, node: Expr) -> Compiled:
        """A sine or a cosine. At multiples of pi its zeros are exact."""
        if (turns := _half_turns(node)) is None:
            return self._function(node)
        half_turns = self.compile(turns)
        return lambda scope: functions.cosine_of_turns(half_turns(scope))

    def _hyper(self, node: Expr) -> Compiled:
        upper, lower, z = self._all(node.ap), self._all(node.bq), self.compile(node.argument)
        return lambda scope: functions.hypergeometric(
            [a(scope) for a in upper], [b(scope) for b in lower], z(scope)
        )

    def _piecewise(self, node: Expr) -> Compiled:
        branches = [self._all(branch.args) for branch in node.args]

        def choose(scope: Scope) -> Value:
            for value, applies in branches:
                if applies(scope):
                    return value(scope)
            raise Undefined("no case applies")

        return choose

    def _relation(self, node: Relational) -> Compiled:
        if any(map(is_infinite, node.args)):
            return constant(bool(node.func(*(side if side.is_infinite else 0 for side in node.args))))
        left, right = self._all(node.args)
        return comparison_of(left, right, node.rel_op)

    def gap(self, condition: Basic) -> Line | None:
        """The left side less the right, if the condition is a relation between lines."""
        if not isinstance(condition, Relational) or (tree := survey(condition)).has_sequence:
            return None
        if tree.gap and self._fixed.isdisjoint(tree.symbols):
            return tree.gap
        left, right = map(self.part, condition.args)
        return left.minus(right) if type(left) is Line and type(right) is Line else None

    def conjunction(self, conditions: Collection[Basic]) -> Compiled:
        """Bounds on single variables, which most ranges consist of, are tested in one call."""
        bounds = []
        for condition in conditions:
            if not ((gap := self.gap(condition)) and (bound := gap.bound(condition.rel_op))):
                return all_hold(self._all(conditions))
            bounds.append(bound)
        return within(bounds, lambda scope: all(self.compile(c)(scope) for c in conditions))

    def _logic(self, node: Basic) -> Compiled:
        if isinstance(node, sympy.And):
            return self.conjunction(node.args)
        tests = self._all(node.args)
        if isinstance(node, sympy.Or):
            return lambda scope: any(test(scope) for test in tests)
        return lambda scope: bool(node.func(*(test(scope) for test in tests)))

    def _membership(self, node: Basic) -> Compiled:
        element, members = self.compile(node.args[0]), node.args[1]
        return lambda scope: functions.is_member(element(scope), members)

    def _root_sum(self, node: Expr) -> Compiled:
        (root,), body = node.fun.variables, node.fun.expr
        term, name = self.binding(root).compile(body), key(root)
        written = node.poly.all_coeffs()[::-1]
        coefficients, variables = self._all(written), [v for c in written for v in self.variables(c)]
        zeros: Compiled = remembered(
            lambda scope: roots([coefficient(scope) for coefficient in coefficients]),
            lambda scope: tuple(scope[v] for v in variables),
        )
        return lambda scope: sum([term({**scope, name: value}) for value in zeros(scope)])

    def _root(self, node: Expr) -> Compiled:
        return lambda scope: indexed_root(node)

    def _unevaluated(self, node: Expr) -> Compiled:
        is_derivative = isinstance(node, sympy.Derivative)
        done = node.expr.diff(*node.variables) if is_derivative else node.doit(deep=False)
        if done.has(type(node)):
            raise Unable(f"{type(node).__name__} cannot be evaluated")
        return self.compile(done)


@lru_cache(maxsize=256)
def _half_turns(wave: Expr) -> Expr | None:
    """x, if the wave is cos(pi x) and x holds no further pi."""
    (angle,) = wave.args
    if is_arithmetic(angle) or not angle.has(S.Pi) or (turns := sympy.expand_mul(angle / S.Pi)).has(S.Pi):
        return None
    return turns - S.Half if isinstance(wave, sympy.sin) else turns


@lru_cache(maxsize=256)
def _builder(kind: type) -> Callable[[Evaluator, Any], Part]:
    for kinds, build in _BUILDERS:
        if issubclass(kind, kinds):
            return build
    return Evaluator._constant


_BUILDERS: tuple[tuple[Any, Callable[[Evaluator, Any], Part]], ...] = (
    (Symbol, Evaluator._parameter),
    (Relational, Evaluator._relation),
    (BooleanFunction, Evaluator._logic),
    (sympy.Contains, Evaluator._membership),
    (sympy.Piecewise, Evaluator._piecewise),
    ((sympy.Sum, sympy.Product), compile_accumulation),
    (sympy.Limit, compile_limit),
    ((sympy.sin, sympy.cos), Evaluator._wave),
    (sympy.hyper, Evaluator._hyper),
    (sympy.RootSum, Evaluator._root_sum),
    (sympy.CRootOf, Evaluator._root),
    ((sympy.Derivative, sympy.UnevaluatedExpr), Evaluator._unevaluated),
    ((sympy.Function, sympy.Min, sympy.Max), Evaluator._function),
)
