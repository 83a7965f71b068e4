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
import operator
from collections.abc import Callable, Mapping
from typing import Any

import sympy
from flint import acb, arb
from sympy import Basic, Expr, Poly, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.logic.boolalg import BooleanFunction

from symlink.oracle.arithmetic import functions
from symlink.oracle.arithmetic.numbers import Value, divide, finite, from_rational, is_zero, power, sign
from symlink.oracle.arithmetic.roots import indexed_root, roots
from symlink.oracle.evaluation.closures import all_hold, constant, fold, remembered, weighted
from symlink.oracle.evaluation.landmarks import turning_parts, zero_of
from symlink.oracle.evaluation.summation import compile_accumulation, compile_limit
from symlink.oracle.evaluation.trees import has_sequence, key, symbols_of
from symlink.oracle.failure import Meter, Unable, Undefined

Scope = dict[str, Value]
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
COMPARISONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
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
        self._compiled: dict[Basic, Compiled] = {}

    def binding(self, *symbols: Symbol) -> Evaluator:
        """An evaluator in which `symbols` are variables, even if parameters share their names."""
        if self.parameters.keys().isdisjoint(symbols):
            return self
        outside = {symbol: value for symbol, value in self.parameters.items() if symbol not in symbols}
        inner = Evaluator(outside, self.meter, self.extrapolates)
        inner.sequences, inner.memory = self.sequences, self.memory
        return inner

    def variables(self, node: Basic) -> list[str]:
        return [key(symbol) for symbol in symbols_of(node) if symbol not in self.parameters]

    def compile(self, node: Basic) -> Compiled:
        if node.is_Rational:
            return constant(from_rational(node))
        if node.is_Symbol:
            return (
                constant(self.parameters[node]) if node in self.parameters else operator.itemgetter(key(node))
            )
        if node not in self._compiled:
            compiled, variables = self._build(node), self.variables(node)
            if not variables:
                compiled = remembered(compiled, lambda scope: None)
            elif len(variables) == 1 and isinstance(node, sympy.Function) and not has_sequence(node):
                compiled = remembered(compiled, operator.itemgetter(*variables))
            self._compiled[node] = compiled
        return self._compiled[node]

    def landmarks(self, node: Basic, index: Symbol) -> Callable[[Scope], set[int]]:
        """The values of `index` near which `node` may change, given the variables of a scope."""
        parts = [part for part in turning_parts(node) if any(index in symbols_of(side) for side in part)]
        lines = [
            (self._all(part), {name for side in part for name in self.variables(side)}) for part in parts
        ]
        name = key(index)

        def places(scope: Scope) -> set[int]:
            scope = {**scope, name: 0}
            zeros = (zero_of(sides, scope, name) for sides, names in lines if names <= scope.keys())
            return {int(zero.floor()) for zero in zeros if zero is not None}

        return places

    def _all(self, nodes: Any) -> list[Compiled]:
        return [self.compile(node) for node in nodes]

    def _build(self, node: Basic) -> Compiled:
        for kind, build in _BUILDERS:
            if isinstance(node, kind):
                return build(self, node)
        if node in _CONSTANTS:
            return lambda scope: _CONSTANTS[node]()
        if isinstance(node, Expr) and not symbols_of(node):
            return lambda scope: functions.from_sympy(node)
        raise Unable(f"{type(node).__name__} cannot be evaluated")

    def _add(self, node: Expr) -> Compiled:
        return fold(operator.add, self._all(node.args))

    def _multiply(self, node: Expr) -> Compiled:
        terms = [factor for factor in node.args if has_sequence(factor)]
        known = [factor for factor in node.args if not has_sequence(factor)]
        if not (terms and known):
            return self.quotient(node.args)
        return weighted(self.quotient(known), self.quotient(terms))

    def quotient(self, factors: Any) -> Compiled:
        below = [f for f in factors if f.is_Pow and f.exp.is_Integer and f.exp.p < 0]
        above = [f for f in factors if f not in below]
        tops = self._all(above)
        inverted = [f for f in below if f.exp.p == -1 and isinstance(f.base, sympy.log)]
        logarithms = [f for f in above if isinstance(f, sympy.log)]
        if inverted and logarithms:  # so that log(8)/log(2) is exactly 3
            below.remove(inverted[0])
            arguments = (logarithms[0].args[0], inverted[0].base.args[0])
            tops[above.index(logarithms[0])] = self._call(sympy.log, arguments)
        top = fold(operator.mul, tops) if tops else constant(1)
        if not below:
            return top
        bottom = fold(operator.mul, [self._raised(f.base, -f.exp.p) for f in below])
        return lambda scope: divide(top(scope), bottom(scope))

    def _raised(self, node: Expr, exponent: int) -> Compiled:
        base = self.compile(node)
        return base if exponent == 1 else lambda scope: power(base(scope), exponent)

    def _power(self, node: Expr) -> Compiled:
        base, exponent = self._all(node.args)
        return lambda scope: power(base(scope), exponent(scope))

    def _term(self, node: Expr) -> Compiled:
        name, sequences, point = node.func.__name__, self.sequences, self.point(node)
        if name not in sequences:
            raise Unable(f"nothing defines {name}")
        return lambda scope: sequences[name](point(scope))

    def point(self, term: Expr) -> Callable[[Scope], tuple[Value, ...]]:
        """The arguments of a term of a sequence."""
        arguments = self._all(term.args)
        if len(arguments) == 1:
            only = arguments[0]
            return lambda scope: (only(scope),)
        return lambda scope: tuple([argument(scope) for argument in arguments])

    def _function(self, node: Expr) -> Compiled:
        return self._call(node.func, node.args)

    def _call(self, function: Any, nodes: Any) -> Compiled:
        arguments = self._all(nodes)
        return lambda scope: functions.apply(function, [argument(scope) for argument in arguments])

    def _wave(self, node: Expr) -> Compiled:
        """A sine or a cosine. At multiples of pi its zeros are exact."""
        turns = sympy.expand_mul(node.args[0] / S.Pi) if node.args[0].has(S.Pi) else S.Pi
        if turns.has(S.Pi):
            return self._function(node)
        half_turns = self.compile(turns - S.Half if isinstance(node, sympy.sin) else turns)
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
        if node.lhs.is_infinite or node.rhs.is_infinite:
            return constant(bool(node.func(*(side if side.is_infinite else 0 for side in node.args))))
        left, right = self._all(node.args)
        holds = COMPARISONS[node.rel_op]
        measure = sign if node.rel_op not in ("==", "!=") else lambda gap: not is_zero(gap)

        def compare(scope: Scope) -> bool:
            a, b = left(scope), right(scope)
            return (
                holds(a, b) if type(a) is int and type(b) is int else holds(measure(finite(a) - finite(b)), 0)
            )

        return compare

    def conjunction(self, conditions: Any) -> Compiled:
        return all_hold(self._all(conditions))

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
        coefficients = self._all(Poly(node.poly.as_expr(), node.poly.gen).all_coeffs()[::-1])
        variables = [v for c in node.poly.all_coeffs() for v in self.variables(c)]
        zeros: Compiled = remembered(
            lambda scope: roots([coefficient(scope) for coefficient in coefficients]),
            lambda scope: tuple(scope[v] for v in variables),
        )
        return lambda scope: sum(term({**scope, name: value}) for value in zeros(scope))

    def _root(self, node: Expr) -> Compiled:
        return lambda scope: indexed_root(node)

    def _unevaluated(self, node: Expr) -> Compiled:
        done = (
            node.doit(deep=False)
            if not isinstance(node, sympy.Derivative)
            else node.expr.diff(*node.variables)
        )
        if done.has(type(node)):
            raise Unable(f"{type(node).__name__} cannot be evaluated")
        return self.compile(done)


_BUILDERS: tuple[tuple[Any, Callable[[Evaluator, Any], Compiled]], ...] = (
    (sympy.Add, Evaluator._add),
    (sympy.Mul, Evaluator._multiply),
    (sympy.Pow, Evaluator._power),
    (AppliedUndef, Evaluator._term),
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
