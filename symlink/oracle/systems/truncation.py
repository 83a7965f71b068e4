"""The equations of a system on finitely many states, each as a list of products of states."""

from collections.abc import Callable, Container, Iterator
from itertools import product
from typing import NamedTuple

from sympy import Basic, Derivative, Dummy, Expr, Mul, S, Sum, Tuple
from sympy.core.function import AppliedUndef

from symlink.kernel.problems import Constraint, System, Unknown
from symlink.oracle.arithmetic.numbers import Value, whole
from symlink.oracle.evaluation.closures import remembered
from symlink.oracle.evaluation.evaluator import Compiled, Evaluator, Scope
from symlink.oracle.evaluation.trees import key
from symlink.oracle.failure import Unable

State = tuple[str, tuple[int, ...]]
_MARGIN = 3  # how far a running index may lie from the states that its line is about


class Monomial(NamedTuple):
    """`weight` times the `states`, and times any function `varying` of the time and of other states."""

    weight: Value
    states: tuple[State, ...]
    varying: Callable[[Value], Value] | None = None


class Equation(NamedTuple):
    """The monomials add up to 0, or with `changing` to minus the derivative of that state times `inertia`.

    `is_cut` tells that states were left out, and `is_total` that this was in a sum over all of them.
    """

    monomials: list[Monomial]
    is_cut: bool
    is_total: bool
    changing: State | None = None
    inertia: Monomial = Monomial(1, ())


class _Pattern(NamedTuple):
    weight: Expr
    terms: tuple[Expr, ...]
    limits: tuple[Tuple, ...]


def _patterns(expression: Expr, whole: Container[Expr] = ()) -> list[_Pattern]:
    """The expression multiplied out. The sums in `whole`, and what is no polynomial, stay in the weight."""
    if isinstance(expression, AppliedUndef | Derivative):
        return [_Pattern(S.One, (expression,), ())]
    if not expression.has(AppliedUndef):
        return [_Pattern(expression, (), ())]
    if expression.is_Add:
        return [pattern for part in expression.args for pattern in _patterns(part, whole)]
    if isinstance(expression, Sum) and expression not in whole:
        fresh = {limit[0]: Dummy() for limit in expression.limits}
        limits = tuple(Tuple(*expression.limits[::-1]).xreplace(fresh))
        return [p._replace(limits=limits + p.limits) for p in _patterns(expression.function.xreplace(fresh))]
    is_power = expression.is_Pow and expression.exp.is_Integer and 0 < expression.exp <= 4
    if not (expression.is_Mul or is_power):
        return [_Pattern(expression, (), ())]
    factors = [expression.base] * int(expression.exp) if is_power else expression.args
    return [
        _Pattern(Mul(*(p.weight for p in parts)), *(sum((p[at] for p in parts), ()) for at in (1, 2)))
        for parts in product(*(_patterns(factor, whole) for factor in factors))
    ]


class Truncation:
    """The states up to `size` steps from the start of each range. `values` holds those that are known."""

    def __init__(self, system: System, evaluator: Evaluator, size: int) -> None:
        if not all(unknown.term.args for unknown in system.unknowns):
            raise Unable("a constant depends on the solution")
        self.system, self.evaluator, self.size = system, evaluator, size
        self.is_finite = True
        self.ranges = {unknown.name: self._ranges(unknown) for unknown in system.unknowns}
        self.states = [(name, point) for name, own in self.ranges.items() for point in product(*own)]
        evaluator.meter.spend(len(self.states))
        self.values: dict[State, Value] = {}
        self.unused: list[Equation] = []  # totals that the other equations made needless
        self._functions: dict[tuple, Callable[[Value], Value]] = {}
        self._inside = set(self.states)
        for name in self.ranges:
            evaluator.sequences[name] = lambda arguments, name=name: self._value(name, arguments)  # type: ignore[misc]

    def _ranges(self, unknown: Unknown) -> list[range]:
        found = []
        for index in unknown.term.args[: -1 if self.system.time else None]:
            ends = {
                b.rel_op: whole(self.evaluator.compile(b.rhs)({})) for b in unknown.domain if b.lhs == index
            }
            low = ends.get(">=", -self.size)
            high = ends.get("<=", max(low, 0) + self.size)
            self.is_finite &= len(ends) == 2
            found.append(range(low, high + 1))
        return found

    def _value(self, name: str, arguments: tuple[Value, ...]) -> Value:
        state = name, tuple(map(whole, arguments[: -1 if self.system.time else None]))
        if state in self._inside and state not in self.values:
            raise Unable("the equations are not linear, and cannot be iterated")
        return self.values.get(state, 0)

    def cut(self, expression: Basic) -> Basic:
        """With each endless sum over the unknowns ending at the last state."""
        ends = [end for own in self.ranges.values() for span in own for end in (span[0], span[-1])] or [0]
        limits = {S.Infinity: S(max(ends)), S.NegativeInfinity: S(min(ends))}
        sums = (total for total in expression.atoms(Sum) if total.has(AppliedUndef))
        return expression.xreplace({t: Sum(t.function, *Tuple(*t.limits).xreplace(limits)) for t in sums})

    def equations(self, constraint: Constraint) -> Iterator[Equation]:
        residual = constraint.left - constraint.right
        running = [index for index in self.system.running if index in residual.free_symbols]
        spans = [span for own in self.ranges.values() for span in own if span] or [range(1)]
        reach = range(min(s[0] for s in spans) - _MARGIN, max(s[-1] for s in spans) + _MARGIN + 1)
        is_endless = self.cut(residual) != residual
        tests = [self.evaluator.compile(test) for test in constraint.where]
        totals = [
            t for t in self.cut(residual).atoms(Sum) if residual.has(Derivative) and not t.has(*running)
        ]
        patterns = [self._compiled(pattern) for pattern in _patterns(self.cut(residual), totals)]
        for point in product(reach, repeat=len(running)):
            scope: Scope = dict(zip(map(key, running), point, strict=True))
            if not all(test(scope) for test in tests):
                continue
            monomials, is_cut, changing, inertia = [], False, None, Monomial(1, ())
            for weight, varying, terms, limits, is_rate in patterns:
                for inner in self._scopes(scope, limits):
                    states = tuple((name, tuple(whole(at(inner)) for at in places)) for name, places in terms)
                    if not self._inside.issuperset(states):
                        is_cut = True
                        changing = states[0] if is_rate else changing
                        continue
                    monomial = Monomial(weight(inner), states, self._varying(varying, inner))
                    if is_rate:
                        changing, inertia = states[0], monomial
                    elif type(monomial.weight) is not int or monomial.weight:
                        monomials.append(monomial)
            yield Equation(monomials, is_cut or is_endless, is_endless, changing, inertia)

    def _compiled(self, pattern: _Pattern) -> tuple:
        compile_, time = self.evaluator.compile, self.system.time
        plain = (term.expr if isinstance(term, Derivative) else term for term in pattern.terms)
        terms = [(term.name, [compile_(at) for at in term.args[: -1 if time else None]]) for term in plain]
        limits = [(key(index), compile_(lower), compile_(upper)) for index, lower, upper in pattern.limits]
        is_rate = any(isinstance(term, Derivative) for term in pattern.terms)
        if is_rate and len(terms) > 1:
            raise Unable("a derivative is multiplied by an unknown")
        fixed, varying = pattern.weight.as_independent(AppliedUndef, *filter(None, [time]), as_Add=False)
        names = self.evaluator.variables(fixed)
        weight = remembered(compile_(fixed), lambda scope: tuple(map(scope.__getitem__, names)))
        return weight, varying, terms, limits, is_rate

    def _varying(self, weight: Expr, scope: Scope) -> Callable[[Value], Value] | None:
        """One function for all the monomials that share the weight, so that it is worked out once a step."""
        if weight is S.One:
            return None
        own = {name: scope[name] for name in self.evaluator.variables(weight) if name in scope}
        label, clock = (weight, *own.values()), key(self.system.time) if self.system.time else ""
        if label not in self._functions:
            compiled = self.evaluator.compile(weight)
            self._functions[label] = lambda now: compiled({**own, clock: now})
        return self._functions[label]

    def _scopes(self, scope: Scope, limits: list[tuple[str, Compiled, Compiled]]) -> Iterator[Scope]:
        if not limits:
            self.evaluator.meter.spend(1)
            yield scope
            return
        name, lower, upper = limits[0]
        for value in range(whole(lower(scope)), whole(upper(scope)) + 1):
            yield from self._scopes({**scope, name: value}, limits[1:])
