"""A problem and a claim, set up to be evaluated: which symbols are indices, and what each side is worth."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from copy import copy
from functools import cached_property, lru_cache
from typing import Any, TypeVar

import sympy
from flint import ctx
from sympy import Basic, Derivative, Expr, Function, Limit, Piecewise, Pow, Product, RootSum, S, Sum, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.kernel.problems import Equations, Problem, Quantity, Recurrence, expressions_in, parameters
from symlink.oracle.arithmetic.numbers import EXACT_BITS, POLE, Value, finite, to_sympy
from symlink.oracle.comparison.samples import Sample, Sampler
from symlink.oracle.evaluation.evaluator import Compiled, Evaluator, Scope, Sequence
from symlink.oracle.evaluation.summation import nesting
from symlink.oracle.evaluation.trees import is_arithmetic, key, scopes, survey, symbols_of
from symlink.oracle.failure import Divergent, Imprecise, Meter, Unable, Undefined
from symlink.oracle.iteration.points import Grid
from symlink.oracle.iteration.precision import Ladder
from symlink.oracle.iteration.terms import Iteration, Point

T = TypeVar("T")
Pair = tuple[Value, Value | None]  # what the problem gives, and what the claim gives if it is defined

_NODES_PER_STEP = 4
_NESTED_BITS = 48
_SUBSTITUTION_BITS = 1500  # a claim that is still undecided at this precision is handed to SymPy
_CHOICES = (
    *(sympy.floor, sympy.ceiling, sympy.frac, sympy.Mod),
    *(sympy.Abs, sympy.sign, sympy.Heaviside, sympy.Min, sympy.Max),
)


class _ClaimUndefined(Exception):
    """The claim has no value at a point where an equation needs one."""


class Setting:
    """In a quantity, integer parameters count as indices, so that they are walked through in order."""

    def __init__(
        self,
        problem: Problem,
        claim: Expr = S.Zero,
        conditions: Iterable[Boolean] = (),
        extrapolates: bool = False,
    ) -> None:
        self.extrapolates = extrapolates
        self.problem, self.claim, self.conditions = problem, claim, tuple(conditions)
        self.indices = problem.indices
        self.given = problem.given if isinstance(problem, Quantity) else ()
        self.times = problem.times if isinstance(problem, Equations) else ()
        free = (*parameters(problem, claim, *self.conditions), *self.times)
        facts = [problem.facts, *(recurrence.facts for recurrence in self.given)]
        integers = {symbol for fact in facts for symbol in fact.integers}
        if isinstance(problem, Quantity) and not self.given:
            self.indices += tuple(symbol for symbol in free if symbol in integers)
        self.parameters = tuple(dict.fromkeys(symbol for symbol in free if symbol not in self.indices))
        relations = [*problem.domain, *(r for fact in facts for r in fact.relations), *self.conditions]
        relations += [time > 0 for time in self.times if not any(r.has(time) for r in relations)]
        known = {*self.indices, *self.parameters}
        indices = set(self.indices)
        self.domain = [r for r in relations if (symbols := symbols_of(r)) <= known and symbols & indices]
        self._integers, self._relations = integers, relations
        self._grid: Grid | None = None

    @cached_property
    def sampler(self) -> Sampler:
        return Sampler(self.parameters, self._integers, self._relations)

    def extrapolating(self) -> Setting:
        """The same setting, with samples of its own, in which series are extrapolated."""
        other = copy(self)
        other.extrapolates, other.sampler = True, Sampler(self.parameters, self._integers, self._relations)
        return other

    @cached_property
    def parts(self) -> list[Basic]:
        """Every formula of the problem and the claim."""
        return list(dict.fromkeys([self.claim, *self.domain, *expressions_in(self.problem)]))

    @cached_property
    def nesting(self) -> int:
        return max(map(nesting, self.parts))

    @cached_property
    def claim_steps(self) -> float:
        """Roughly what it costs to evaluate the claim once."""
        return survey(self.claim).size / _NODES_PER_STEP

    @property
    def is_costly(self) -> bool:
        """Whether it takes infinite sums over sequences that have to be iterated."""
        return bool(self.given and self.nesting)

    def ladder(self, build: Callable[[], Callable[[Point], T]], goal: int) -> Ladder[T]:
        if self.is_costly and self.nesting > 1:
            goal = min(goal, _NESTED_BITS)
        return Ladder(build, goal, self.nesting, patient=not self.is_costly)

    def evaluator(self, sample: Sample, meter: Meter) -> Evaluator:
        """An evaluator for the working precision. Quantities over the same sequences share their terms."""
        evaluator = Evaluator(sample, meter, self.extrapolates)
        if self.is_costly and self.extrapolates:
            evaluator.memory = _shared_memory(self.given, tuple(sample.items()), ctx.prec)
        return evaluator

    def grid(self, sample: Sample | None = None) -> Grid:
        """One serves all samples, unless the domain depends on them."""
        if self._grid is None or not all(symbols_of(r).isdisjoint(self.parameters) for r in self.domain):
            scale = self.problem.scale if isinstance(self.problem, Recurrence) else 1
            self._grid = Grid(self.indices, self.domain, Evaluator(sample), scale)
        return self._grid

    def stated(self, evaluator: Evaluator) -> Callable[[Point], Value]:
        """What the problem itself gives at each point."""
        if isinstance(self.problem, Recurrence):
            return Iteration(self.problem, evaluator)
        if not isinstance(self.problem, Quantity):
            raise Unable("the equations do not fix their solution")
        for recurrence in self.given:
            Iteration(recurrence, evaluator, ctx.prec if self.nesting else EXACT_BITS)
        value, scope_at = evaluator.compile(self.problem.expression), scopes(self.indices)
        return lambda point: finite(value(scope_at(point)))

    def pairs(self, evaluator: Evaluator, grid: Grid) -> Callable[[Point], list[Pair]]:
        """The values that must be equal at each point."""
        if isinstance(self.problem, Equations):
            return self._residuals(self.problem, evaluator, grid)
        stated, claim = self.stated(evaluator), self._claim(evaluator)

        def at(point: Point) -> list[Pair]:
            try:
                expected = stated(point)
            except Divergent:
                if self.claim.has(S.Infinity, S.NegativeInfinity) and claim(grid.scope(point)) is POLE:
                    return [(0, 0)]
                raise
            return [(expected, _if_defined(claim, grid.scope(point)))]

        return at

    def _claim(self, evaluator: Evaluator) -> Compiled:
        """No ball can show that tan(pi n/2) has a pole, or that sqrt(2) sqrt(n) is 2. SymPy often can."""
        compiled = evaluator.compile(self.claim)
        if ctx.prec < _SUBSTITUTION_BITS or not _is_cheap_to_substitute(self.claim):
            return compiled

        def claim(scope: Scope) -> Value:
            try:
                return finite(compiled(scope))
            except Imprecise:
                values = {**evaluator.parameters, **{index: scope[key(index)] for index in self.indices}}
                if any(abs(value) > 1000 for value in values.values()):
                    raise
                return evaluator.compile(_simplified_at(self.claim, values))({})

        return claim

    def _residuals(
        self, problem: Equations, evaluator: Evaluator, grid: Grid
    ) -> Callable[[Point], list[Pair]]:
        claim = evaluator.compile(self.claim)
        evaluator.sequences[problem.name] = self._as_sequence(self.claim, evaluator, grid)
        constraints = [
            (
                evaluator.conjunction(c.where),
                *(self._side(side, evaluator, grid) for side in (c.right, c.left)),
            )
            for c in problem.constraints
        ]

        def at(point: Point) -> list[Pair]:
            scope = grid.scope(point)
            try:
                found = [
                    (finite(right(scope)), finite(left(scope)))
                    for applies, right, left in constraints
                    if applies(scope)
                ]
            except _ClaimUndefined:
                return [(0, None)]
            return found if _if_defined(claim, scope) is not None else [(0, None)]

        return at

    def _side(self, side: Expr, evaluator: Evaluator, grid: Grid) -> Compiled:
        """One side of an equation. Each derivative of the unknown becomes a sequence of its own."""
        renamed = {}
        for derivative in side.atoms(Derivative):
            term, name = derivative.expr, f"d{derivative.variables}"
            if not isinstance(term, AppliedUndef) or term.args[len(self.indices) :] != self.times:
                raise Unable("only the unknown itself can be differentiated")
            evaluator.sequences[name] = self._as_sequence(
                self.claim.diff(*derivative.variables), evaluator, grid
            )
            renamed[derivative] = Function(name)(*term.args)
        return evaluator.compile(side.xreplace(renamed))

    def _as_sequence(self, formula: Expr, evaluator: Evaluator, grid: Grid) -> Sequence:
        arguments: tuple[Symbol, ...] = (*self.indices, *self.times)
        value, scope_at = evaluator.binding(*arguments).compile(formula), scopes(arguments)
        stated = evaluator.conjunction(self.problem.domain)

        def term(point: tuple[Value, ...]) -> Value:
            scope = scope_at(point)
            reach = max((abs(x) for x in point if type(x) is int), default=0)  # exact terms lengthen with it
            evaluator.meter.spend(self.claim_steps * (1 + reach / 50))
            claimed_here = point[: len(self.indices)] in grid
            if not claimed_here and stated(scope):
                raise Undefined("nothing is claimed at this point")
            found = _if_defined(value, scope)
            if found is None:
                raise _ClaimUndefined if claimed_here else Undefined("a term lies outside the domain")
            return found

        return term


@lru_cache(maxsize=6)
def _shared_memory(given: tuple[Recurrence, ...], sample: tuple[Any, ...], bits: int) -> dict[Any, Any]:
    return {}


def _is_cheap_to_substitute(claim: Expr) -> bool:
    """No bound variables, and no towers of powers."""
    if claim.has(Sum, Product, RootSum, Limit, Piecewise):
        return False
    return all(is_arithmetic(power.exp) for power in claim.atoms(Pow))


def _simplified_at(part: Basic, values: Sample) -> Basic:
    """SymPy does the algebra. It would guess a floor or a sign, so those are left to the balls."""
    if not symbols_of(part):
        return part
    if part.is_Symbol:
        return to_sympy(values[part])
    arguments = [_simplified_at(argument, values) for argument in part.args]
    return part.func(*arguments, evaluate=False) if isinstance(part, _CHOICES) else part.func(*arguments)


def _if_defined(formula: Compiled, scope: Scope) -> Value | None:
    try:
        return finite(formula(scope))
    except Divergent as error:
        raise Unable("a series in the claim could not be summed") from error
    except Undefined:
        return None
