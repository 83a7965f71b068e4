"""From the lines of `solve` or `check` to a problem: a recurrence where they state one, and else a system."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from sympy import Derivative, Expr, Limit, Sum, Symbol, Tuple
from sympy.core.function import AppliedUndef

from symlink.errors import InputError
from symlink.kernel.problems import Equations, Facts, Recurrence, System
from symlink.records.steps import Line
from symlink.syntax.expressions.facts import (
    NO_FACTS,
    apply_settings,
    check_spelling,
    consistent,
    merged,
    names_in,
)
from symlink.syntax.expressions.guards import bounded
from symlink.syntax.expressions.sympy_objects import facts_of, flattened
from symlink.syntax.problems.claims import names_in_claim
from symlink.syntax.problems.statements import Statement, gather
from symlink.syntax.recurrences.gaps import MissingCondition
from symlink.syntax.recurrences.reader import parse_recurrence, recurrence_of
from symlink.syntax.systems.lines import outer_terms
from symlink.syntax.systems.open_sums import open_sums_in, with_limits
from symlink.syntax.systems.reader import parse_system
from symlink.syntax.systems.statements import read_all, sorted_out


class Posed(NamedTuple):
    """`problem` fixes the unknowns, if there are any. Each of `asked` names a quantity that follows.

    `at` holds the values that were set for an index or the time.
    """

    problem: Recurrence | Equations | System | None
    asked: tuple[Line, ...] = ()
    facts: Facts = NO_FACTS
    at: Mapping[Symbol, Expr] = {}


@bounded
def parse_problem(
    lines: object,
    facts: Facts = NO_FACTS,
    values: Mapping[Symbol, Expr] | None = None,
    *,
    claim: object = None,
) -> Posed:
    """`values` may also set the parameters of a `claim` about the problem.

    >>> posed = parse_problem(["P(n+1) = P(n)/2", "Sum(P(n), (n,0,oo)) = 1", "m = Sum(n P(n), (n,0,oo))"])
    >>> posed.problem.domain, [line.left for line in posed.asked]
    ((n >= 0,), [m])
    """
    items, values = list(flattened(lines)), dict(values or {})
    found = gather(items)
    as_recurrence = partial(recurrence_of, found, facts, facts_of(items), values, claim)
    plain: Equations | None = None
    refusal = None
    if not any(map(_may_total, found)):
        try:
            read = as_recurrence()
        except InputError as error:
            refusal = error
        else:
            if isinstance(read, Recurrence) or read.general or len(found) == 1:
                return Posed(read)
            plain = read
    try:
        statements = read_all(found, {*names_in(facts), *map(str, values)}, has_open_sums=True)
    except InputError:
        return Posed(plain or as_recurrence())
    if not (any(map(open_sums_in, statements)) or _is_system(statements, plain, refusal)):
        if refusal:
            raise refusal
        return Posed(plain or as_recurrence())
    try:
        return _posed(statements, merged(facts, facts_of(items)), values, claim)
    except InputError:
        if plain is None or claim is None:
            raise
        return Posed(plain)  # a claim can be put into equations that leave their solution open


def _may_total(item: object) -> bool:
    """Whether a line may be a normalisation or ask for a quantity, neither of which a recurrence can hold."""
    if isinstance(item, Statement):
        return Tuple(item.left, item.right).has(Sum, Limit)
    return not {"Sum", "sum", "summation", "Limit"}.isdisjoint(item.tokens)  # type: ignore[attr-defined]


def _is_system(statements: Sequence[Statement], plain: Equations | None, refusal: InputError | None) -> bool:
    try:
        equations, asked = sorted_out(statements)
    except InputError:
        return plain is None and refusal is not None and not isinstance(refusal, MissingCondition)
    terms = [term for each in equations for term in each.terms]
    has_time = any(Tuple(each.left, each.right).has(Derivative) for each in equations)
    if plain is not None and not has_time:
        return len(plain.indices) == 1 and all(_is_explicit(c.left - c.right) for c in plain.constraints)
    if (
        asked
        or has_time
        or len({term.name for term in terms}) > 1
        or any(_is_total(each, equations) for each in equations)
    ):
        return len(statements) > 1
    if len(equations) < len(statements) and any(each.left.is_Symbol for each in statements):
        return True  # it has an abbreviation, such as q = 1 - p
    is_ranged = any(each.range.relations for each in equations) and all(len(term.args) == 1 for term in terms)
    is_finite = len(equations) > 1 and not any(term.free_symbols for term in terms)
    return (isinstance(refusal, MissingCondition) and is_ranged and _has_far_end(equations)) or is_finite


def _is_explicit(residual: Expr) -> bool:
    terms = list(residual.atoms(AppliedUndef))
    return not any(residual.diff(term).has(*terms) for term in terms)


def _has_far_end(equations: Sequence[Statement]) -> bool:
    """Whether a missing first value is no fault: a line looks both ways, or other conditions stand in."""
    general = [each for each in equations if each.range.relations]
    shifts = [term.args[0].as_coeff_Add()[0] for each in general for term in each.terms]
    is_balance = min(shifts, default=0) < 0 < max(shifts, default=0) and len(general) < len(equations)
    return is_balance or len(equations) - len(general) >= max(shifts, default=0) - min(shifts, default=0) > 0


def _is_total(statement: Statement, equations: Sequence[Statement]) -> bool:
    """Whether a line sums the unknown between fixed limits, and says nothing for each index in turn."""
    sums = [total for total in Tuple(statement.left, statement.right).atoms(Sum) if total.has(AppliedUndef)]
    if not sums or any(term.free_symbols for term in outer_terms(statement.left, statement.right)):
        return False
    general = [outer_terms(each.left, each.right) for each in equations if each is not statement]
    running = [Tuple(*terms).free_symbols for terms in general if len(terms) > 1]
    ends = Tuple(*sums).free_symbols
    return bool(running) and not all(ends & symbols for symbols in running) or not ends


def _posed(statements: Sequence[Statement], facts: Facts, values: dict[Symbol, Expr], claim: object) -> Posed:
    equations, asked = sorted_out(statements)
    symbols = {symbol for each in statements for symbol in each.free_symbols}
    if any(map(open_sums_in, statements)):
        equations, asked = with_limits(equations, asked)
    symbols |= set(map(Symbol, names_in_claim(claim)))
    check_spelling(facts, symbols)
    general = [outer_terms(each.left, each.right) for each in equations]
    arguments = {
        s
        for terms in general
        for t in terms
        for s in t.args
        if sum(o.has(s) for o in terms) > 1 and s.is_Symbol
    }
    arguments |= {
        v for each in equations for d in Tuple(each.left, each.right).atoms(Derivative) for v in d.variables
    }
    at = {symbol: values.pop(symbol) for symbol in arguments & set(values)}
    symbols |= {symbol for relation in facts.relations for symbol in relation.free_symbols}
    facts = apply_settings(consistent(facts), values, symbols)
    equations, asked = ([each.with_values(values) for each in group] for group in (equations, asked))
    lines = tuple(Line(each.left, each.right, each.range.relations) for each in asked)
    if not equations:
        return Posed(None, lines, facts)
    problem = _plain_recurrence(equations, facts) or parse_system(equations, facts)
    return Posed(problem, lines, facts, at)


def _plain_recurrence(equations: Sequence[Statement], facts: Facts) -> Recurrence | Equations | None:
    sides = Tuple(*(side for each in equations for side in (each.left, each.right)))
    is_single = len({term.name for term in sides.atoms(AppliedUndef)}) == 1
    if not is_single or sides.has(Derivative) or any(_is_total(each, equations) for each in equations):
        return None
    try:
        problem = parse_recurrence(list(equations), facts)
    except MissingCondition:
        if len(equations) == 1 or not _has_far_end(equations):
            raise
        return None
    except InputError:
        if any(term.free_symbols for term in sides.atoms(AppliedUndef)):
            raise
        return None
    return problem if isinstance(problem, Recurrence) or problem.general else None
