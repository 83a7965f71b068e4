"""Statements that need not fix their solution: implicit or differential ones, or with no conditions."""

from collections.abc import Sequence
from dataclasses import replace

from sympy import Add, Dummy, Expr, Ge, Integer, KroneckerDelta, Pow, S, Symbol, together
from sympy.logic.boolalg import Boolean

from symlink.errors import InputError
from symlink.kernel.expressions.polynomials import factors_of
from symlink.kernel.problems import Constraint, Equations, Facts, Rule, references
from symlink.kernel.regions.region import Region
from symlink.syntax.problems.statements import Statement
from symlink.syntax.recurrences.domains import starts_of
from symlink.syntax.recurrences.reindexing import Placed, end_terms

_LATEST_START = 10  # how far to look for a corner past the poles of an equation in several indices


def general_equation(line: Placed, rule: Rule, index: Symbol, facts: Facts) -> Equations | None:
    """One linear equation in one index, from the first place where it has its full order; else None.

    The domain starts at the lowest term, and the constraint holds wherever all its terms lie in the domain.
    """
    name = line.target.name
    terms = references(rule.right, name)
    stand_ins = {term: Dummy() for term in terms}
    right = rule.right.xreplace(stand_ins)
    slopes = {index - term.args[0]: right.diff(stand_in) for term, stand_in in stand_ins.items()}
    if not all(lag.is_Integer for lag in slopes) or any(s.has(*stand_ins.values()) for s in slopes.values()):
        return None
    order = max(slopes)
    if line.range:
        first = starts_of([line], [index], facts)[index]
        if any(relation.rel_op not in (">", ">=") for relation in line.range):
            return None
    else:
        first = order
    breaking = [rule.pivot, slopes[order], *_denominators(rule.pivot), *_denominators(rule.right)]
    singular = [root for part in breaking for root in _integer_roots(part, index)]
    if not line.range:
        first = max([first, *(root + 1 for root in singular)])
        if any(place < first for place in _named_places(line, index) if place.is_number and place >= 0):
            raise InputError(
                f"{line.text} singles out a place before its general solution starts. Give its range."
            )
    elif first.is_number and (
        poles := [root for root in singular if root >= first and _is_pole(rule, index, root)]
    ):
        raise InputError(
            f"At {index} = {max(poles)}, {line.text} divides by zero or does not fix its last term. "
            "Narrow its range."
        )
    constraint = Constraint((Ge(index, first),), rule.pivot * line.target, rule.right)
    return Equations(name, (index,), (Ge(index, first - order),), (constraint,), facts, general=True)


def _is_pole(rule: Rule, index: Symbol, place: Expr) -> bool:
    divisors = (rule.pivot, *_denominators(rule.pivot), *_denominators(rule.right))
    return any(place in _integer_roots(divisor, index) for divisor in divisors)


def _named_places(line: Placed, index: Symbol) -> list[Expr]:
    """Where a source such as `[k = 1]` stands."""
    gaps = (delta.args[0] - delta.args[1] for delta in (line.left - line.right).atoms(KroneckerDelta))
    return [index - gap / gap.diff(index) for gap in gaps if gap.diff(index) in (1, -1)]


def with_named_start(line: Placed, indices: Sequence[Symbol]) -> Placed:
    """A line with a source and no range holds at least from that source on."""
    places = [] if line.range or len(indices) > 1 else _named_places(line, indices[0])
    numbers = [place for place in places if place.is_Integer]
    return replace(line, range=(Ge(indices[0], min(numbers), evaluate=False),)) if numbers else line


def _denominators(expression: Expr) -> list[Expr]:
    return [power.base for power in expression.atoms(Pow) if power.exp.is_negative]


def _integer_roots(expression: Expr, index: Symbol) -> list[Expr]:
    if not expression.has(index):
        return []
    _, factors = factors_of(together(expression))
    lines = [
        factor for factor, _ in factors if factor.is_polynomial(index) and factor.diff(index).is_Rational
    ]
    roots = [-factor.subs(index, 0) / factor.diff(index) for factor in lines if factor.has(index)]
    return [root for root in roots if root.is_Integer]


def equation_alone(
    statement: Statement, name: str, indices: Sequence[Symbol], facts: Facts, times: Sequence[Symbol] = ()
) -> Equations:
    """One equation as written. Without a range, it starts where it has no negative index and no pole.

    The domain also holds the terms that the equation reaches from there.
    """
    limited = {symbol for relation in statement.range.relations for symbol in relation.free_symbols}
    terms = [term for side in (statement.left, statement.right) for term in end_terms(side, name)]
    lags = {index: _lag(index, [term.args[at] for term in terms]) for at, index in enumerate(indices)}
    bounded = Region(indices, statement.range.relations)
    free = [index for index in indices if index not in limited or bounded.bounds(index)[0] is None]
    free = [
        index
        for index in free
        if not any(r.has(index) and r.has(*facts.integers) for r in bounded.relations())
    ]
    poles = [d for d in _denominators(Add(statement.left, statement.right)) if d.free_symbols <= set(indices)]
    poles = [pole for pole in poles if not references(pole, name)]

    def domain(start: int) -> tuple[Boolean, ...]:
        lows = (index > 0 if index in times else Ge(index, max(start, lags[index])) for index in free)
        return (*lows, *statement.range.relations)

    def is_regular(start: int) -> bool:
        region = Region((*indices, *facts.integers), (*domain(start), *facts.relations))
        return all(map(region.nonzero, poles))

    where = domain(next(filter(is_regular, range(_LATEST_START)), 0))
    reached = _reached(where, terms, indices, times)
    constraint = Constraint(tuple(r for r in where if r not in reached), statement.left, statement.right)
    return Equations(name, tuple(indices), reached, (constraint,), facts)


def _reached(
    where: tuple[Boolean, ...], terms: Sequence[Expr], indices: Sequence[Symbol], times: Sequence[Symbol]
) -> tuple[Boolean, ...]:
    """Bounds that are just wide enough for all the terms. A corner that none of them reaches stays out."""
    moves = [dict(zip(indices, term.args, strict=True)) for term in terms]

    def widened(bound: Boolean) -> Boolean:
        if bound.rel_op in ("==", "!=") or bound.has(*times):
            return bound
        slack = bound.gts - bound.lts
        changes = [(slack.xreplace(move) - slack).expand() for move in moves]
        loss = -min([S.Zero, *(change for change in changes if change.is_Integer)])
        return bound.func(bound.lhs, bound.rhs + (-loss if bound.rel_op[0] == ">" else loss))

    bounds = tuple(map(widened, where))
    lowered = [old for old in where if old not in bounds and old.lhs in indices and old.rel_op[0] == ">"]
    if len(lowered) < 2:
        return bounds
    lowest = sum(bound.rhs + int(bound.rel_op == ">") for bound in lowered)
    corner = widened(Ge(Add(*(bound.lhs for bound in lowered)), lowest))
    return bounds if Region(indices, bounds).implies(corner) else (*bounds, corner)


def _lag(index: Symbol, arguments: Sequence[Expr]) -> Integer:
    return max([S.Zero, *(lag for argument in arguments if (lag := index - argument).is_Integer)])


def equations_with_conditions(lines: Sequence[Placed], indices: Sequence[Symbol], facts: Facts) -> Equations:
    """Each line on its range, or else wherever its terms lie in the domain."""
    starts = starts_of(lines, indices, facts)
    for line in lines:  # a stated range is kept whole, so the domain takes in all that it reaches
        for at, index in enumerate(indices):
            if _starts_itself(line, index):
                reach = starts_of([line], [index], facts)[index] - _lag(
                    index, [t.args[at] for t in line.others]
                )
                starts[index] = reach if (starts[index] - reach).is_positive else starts[index]
    domain = tuple(Ge(index, start) for index, start in starts.items())
    constraints = []
    for line in lines:
        inside = [
            Ge(index, start + _lag(index, [term.args[at] for term in line.others]))
            for at, (index, start) in enumerate(starts.items())
            if line.target.args[at] == index and not _starts_itself(line, index)
        ]
        where = (*line.where, *(bound for bound in inside if bound not in domain))
        constraints.append(Constraint(where, line.left, line.right))
    return Equations(lines[0].target.name, tuple(indices), domain, tuple(constraints), facts)


def _starts_itself(line: Placed, index: Symbol) -> bool:
    return any(relation.lhs == index and relation.rel_op[0] == ">" for relation in line.range)


def is_boundary_problem(lines: Sequence[Placed]) -> bool:
    """Whether one equation in one index has as many values as its order, as a walk between two walls has."""
    places = [line.target for line in lines if line.pins]
    general = [line for line in lines if not line.pins]
    if len(general) != 1 or len(general[0].target.args) != 1 or len(set(places)) != len(places):
        return False
    (index,) = general[0].target.args
    order = _lag(index, [term.args[0] for term in general[0].others])
    return len(places) == order and order > 1


def with_times(equations: Equations, times: Sequence[Symbol]) -> Equations:
    """The equations with their last indices real. A condition at one time holds as it is written."""

    def timeless(relations: Sequence[Boolean]) -> tuple[Boolean, ...]:
        return tuple(relation for relation in relations if not relation.has(*times))

    constraints = tuple(Constraint(timeless(c.where), c.left, c.right) for c in equations.constraints)
    later = [relation for relation in equations.domain if relation.has(*times)]
    later = [r.lhs > r.rhs if r.rel_op == ">=" else r for r in later]
    indices = equations.indices[: -len(times)]
    domain = (*timeless(equations.domain), *later)
    return Equations(equations.name, indices, domain, constraints, equations.facts, tuple(times))
