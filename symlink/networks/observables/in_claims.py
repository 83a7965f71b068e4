"""The observables of a model or a graph as they stand in a claim, and what is known of each."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from sympy import Add, Basic, Expr, Float, S, Sum, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.algebra.identities import Identity
from symlink.deadline import Budget
from symlink.engine.claims.approximations import evaluated, judge_nearness, judge_sides
from symlink.errors import InputError, suggestion
from symlink.kernel.problems import Facts
from symlink.kernel.regions.scopes import Range, insert, substitute
from symlink.records.candidates import NoMethod
from symlink.report.result import Result
from symlink.syntax.expressions.facts import merged

_SPARSE = ("link_counts", "link_space", "conditional", "expected_counts", "master_equation")
_MOST_TERMS = 1_000


class Observables:
    """Results by their names, and by their symbols (`c`, `l`, `r`) unless a parameter has that name."""

    def __init__(self, results: Mapping[str, Result], parameters: Collection[str] = ()) -> None:
        self.results = dict(results)
        self._sparse = [results[name] for name in _SPARSE if name in results]
        for result in results.values():
            if (alias := getattr(result.symbol, "name", None)) and alias not in parameters:
                self.results.setdefault(alias, result)

    @property
    def sequences(self) -> dict[str, int]:
        return {name: count for name, result in self.results.items() if (count := len(_arguments(result)))}

    def behind(self, part: Basic) -> Result | None:
        """The result that a term or a symbol names."""
        if not isinstance(part, AppliedUndef | Symbol) or part.name not in self.results:
            return None
        result = self.results[part.name]
        return result if len(part.args) == len(_arguments(result)) else None

    def used_in(self, identity: Identity) -> dict[Expr, Result]:
        parts = sorted(identity.sides.atoms(AppliedUndef) | identity.sides.free_symbols, key=str)
        for part in parts:
            if part.is_Symbol and part.name in self.sequences and len(part.name) > 1:
                raise InputError(f"{part} needs its indices, as in {part}{_listed(self.results[part.name])}.")
        used = {part: result for part in parts if (result := self.behind(part))}
        if not used:
            hints = (suggestion(str(part), self.results) for part in parts if len(str(part)) > 2)
            hint = next(filter(None, hints), f" They are {', '.join(self.results)}.")
            raise InputError(f"The claim names no observable.{hint}")
        return used

    def shown(self, expression: Expr) -> Expr:
        """An expression with each observable under the symbol that reports give it, where that is free."""
        for part in expression.atoms(AppliedUndef) | expression.free_symbols:
            result = self.behind(part)
            symbol = result and result.symbol
            if symbol and self.behind(symbol) is result and not expression.has(Symbol(symbol.name)):
                expression = expression.xreplace({part: symbol.func(*part.args) if part.args else symbol})
        return expression

    def where_known(self, identity: Identity) -> Identity:
        """The identity under the conditions of the results that it uses."""
        for result in self.used_in(identity).values():
            integers = result.problem.facts.integers if result.problem else ()
            identity = replace(identity, facts=merged(identity.facts, Facts(integers=integers)))
        return identity.where_defined(self._needs)

    def _needs(self, part: Basic) -> list[Boolean]:
        if (result := self.behind(part)) is None:
            return []
        point = dict(zip(_arguments(result), part.args, strict=True))
        unbound = set(result.problem.indices if result.problem else ()) - set(point)
        return [substitute(need, point) for need in result.conditions if not need.has(*unbound)]

    def spelt_out(self, identity: Identity) -> Identity:
        """The identity with closed forms, or exact values, in place of the observables."""
        sides = identity.sides
        for part, result in self.used_in(identity).items():
            if result.status == "diverges" or _is_estimate(result):
                raise NoMethod(_why_not(part, result))
            if result.expression is None:
                sides = self._looked_up(sides, part.name)
            elif part.is_Symbol:
                sides = substitute(sides, {part: result.expression})
            else:
                sides = insert(sides, part.func(*_arguments(result)), result.expression)
        return replace(identity, left=sides[0], right=sides[1])

    def _looked_up(self, part: Basic, name: str) -> Basic:
        if isinstance(part, Sum) and _is_short(span := Range.of(part)):
            terms = (span.at(S(place)) for place in range(span.lower, span.upper + 1))
            return Add(*(self._looked_up(term, name) for term in terms))
        if isinstance(part, AppliedUndef | Symbol) and part.name == name and self.behind(part):
            return self.number(part).value
        return part.func(*(self._looked_up(each, name) for each in part.args)) if part.args else part

    def number(self, part: Expr) -> Result:
        """One listed value of an observable, with its error."""
        result = self.results[part.name]
        if result.status == "unsolved":
            raise NoMethod(_why_not(part, result))
        point = tuple(int(index) for index in part.args if index.is_Integer)
        value, error = (
            (result.values.get(point), result.errors.get(point)) if part.args else (result.value, None)
        )
        is_cell = len(point) == len(part.args) and result.status == "measured"
        if value is None and is_cell and any(result is each for each in self._sparse):
            value = S.Zero
        if value is None:
            raise NoMethod(f"{part.name} is known only by some of its values, and {part} is not among them")
        error = result.error if error is None else error
        return Result(result.status, part, value=value, error=error, numeric=result.numeric)


def judge_observed(
    observables: Observables, identity: Identity, tolerance: Expr | None, digits: int, budget: Budget
) -> Result:
    """The verdict on a claim about observables. It is never stronger than the results that it uses."""
    used = observables.used_in(identity)
    identity = observables.where_known(identity)
    if list(used) == [identity.left] and not identity.right.has(identity.left):
        if (source := used[identity.left]).status == "diverges":
            return _against_divergence(identity, source)
        if _is_estimate(source):
            truth = observables.number(identity.left)
            claimed = budget.run(lambda: evaluated(identity, identity.right, digits))
            is_bounded = source.status != "approximation"
            return judge_nearness(identity.left, truth, claimed, tolerance or S.Zero, is_bounded)
    plain = budget.run(lambda: observables.spelt_out(identity))
    result = judge_sides(plain, tolerance, digits, budget)
    if result.symbol == plain.left:
        result = replace(result, symbol=identity.left)
    for part, source in used.items():
        if result.status == "refuted" and source.status == "approximation":
            raise NoMethod(f"it disagrees with {part.name}, which is only an approximation")
        if result.status in ("proved", "checked") and source.status in ("checked", "approximation"):
            reason = f"it rests on {part.name}, whose status is {source.status}"
            result = replace(result, status=source.status, certificate=None, reason=reason)
    return result


def _against_divergence(identity: Identity, source: Result) -> Result:
    if identity.right is S.Infinity and source.expression in (None, S.Infinity):
        return source
    if source.certificate is None:
        raise NoMethod(f"it seems to diverge, but that is not proved: {source.reason}")
    return Result("refuted", identity.left, reason=f"it diverges: {source.reason}")


def _is_estimate(result: Result) -> bool:
    """Whether neither a formula nor exact values are known."""
    if result.expression is not None:
        return result.expression.has(Float)
    numbers = [*result.values.values(), *([] if result.value is None else [result.value])]
    return result.status != "measured" or not all(number.is_Rational for number in numbers)


def _arguments(result: Result) -> tuple[Symbol, ...]:
    """The indices of a result. One that has no value may name them only in its symbol."""
    if isinstance(result.symbol, AppliedUndef) and not result.variables:
        return tuple(each for each in result.symbol.args if each.is_Symbol)
    return result.variables


def _is_short(span: Range) -> bool:
    return span.lower.is_Integer and span.upper.is_Integer and span.upper - span.lower < _MOST_TERMS


def _listed(result: Result) -> str:
    return f"({','.join(map(str, _arguments(result)))})"


def _why_not(part: Expr, result: Result) -> str:
    if result.status == "unsolved":
        return f"{part.name} is unsolved: {result.reason}"
    state = "diverges" if result.status == "diverges" else "is only estimated"
    return f"{part.name} {state}, so a claim can have it only by itself, on the left"
