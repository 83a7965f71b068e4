"""A claimed closed form, in the indices of the problem that it is about."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from sympy import And, Expr, Function, Not, Piecewise, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.errors import InputError
from symlink.kernel.problems import Facts, Problem, Quantity, parameters
from symlink.kernel.regions.region import Region
from symlink.syntax.expressions.cancelled_parts import without_reminders
from symlink.syntax.expressions.formulas import parse_expression
from symlink.syntax.expressions.guards import bounded, has_bare_infinity
from symlink.syntax.expressions.relations import read_relations
from symlink.syntax.expressions.trees import build_expression
from symlink.syntax.problems.statements import Statement, as_parameter, gather, statements_of, without_helpers
from symlink.syntax.recurrences.reindexing import Placed, place
from symlink.syntax.source import quoted
from symlink.syntax.tokens.lexer import NAMES
from symlink.syntax.tokens.lines import Line, runs_of
from symlink.syntax.tokens.names import USUAL_INDICES, Scope, scope_of
from symlink.syntax.tokens.unknowns import head_of

Values = Mapping[Symbol, Expr] | None


@bounded
def parse_claim(source: object, problem: Problem, values: Values = None) -> tuple[Expr, tuple[Boolean, ...]]:
    """A claim, and the part of the domain that it is about: `l(1,j) = ...` is about i = 1."""
    claim, part = _claim(source, problem, values or {})
    claim, needed = without_reminders(
        claim, Region.of(problem).given(*part), frozenset(problem.facts.integers)
    )
    return claim, (*part, *needed)


def _claim(
    source: object, problem: Problem, values: Mapping[Symbol, Expr]
) -> tuple[Expr, tuple[Boolean, ...]]:
    known = [*map(str, parameters(problem)), *map(str, values)]
    if isinstance(problem, Quantity):
        indices = list(map(str, problem.indices))
        return parse_expression(source, indices=indices, declared=known, values=values, answer=True), ()
    arguments = problem.unknown.args
    statements = [each.with_values(values) for each in _statements(source, problem.unknown, known)]
    fixed = set(parameters(problem)) - set(arguments)
    pieces = sorted((_piece(each, problem.unknown, fixed) for each in statements), key=_specificity)
    region = Region.of(problem)
    branches = [(piece.right, [r for r in piece.where if not region.implies(r)]) for piece in pieces]
    if len(branches) == 1:
        return branches[0][0], tuple(branches[0][1])
    return _joined(branches, region)


def names_in_claim(source: object) -> set[str]:
    found = gather(source) if source is not None else []
    names = {t.value for each in found if isinstance(each, Line) for t in each.tokens if t.type in NAMES}
    return names | {
        symbol.name for each in found if isinstance(each, Statement) for symbol in each.free_symbols
    }


def _statements(source: object, unknown: AppliedUndef, known: Sequence[str]) -> list[Statement]:
    """The lines of a claim, each with a term of the unknown on its left."""
    found = gather(source)
    lines = [each for each in found if isinstance(each, Line)]
    heads = [name for line in lines if len(line.members) > 1 and (name := head_of(line.members[0]))]
    base = unknown.name.rpartition("_")[0]
    name = base if base in heads and unknown.name not in heads else unknown.name
    if heads and name not in heads and all(len(line.members) > 1 for line in lines):
        raise InputError(f"The claim is about {heads[0]}, but the problem is about {name}.")
    runs = runs_of(lines)
    sequences = [name, *heads] if heads else []
    scope = scope_of(runs, sequences=sequences, indices=map(str, unknown.args), declared=known, answer=True)
    if heads and "i" not in scope.declared:  # `a(n) = i^n`
        scope = replace(scope, constants={**scope.constants, "i": S.ImaginaryUnit})
    statements = [statement for each in found for statement in _completed(each, scope, name, unknown)]
    statements = without_helpers(statements, [name, unknown.name])
    if not statements:
        raise InputError(f"The claim is empty. Write it as '{unknown} = ...'.")
    named = {term: as_parameter(term) for each in statements for term in each.terms}
    named = {term: symbol for term, symbol in named.items() if symbol.name in known}
    statements = [replace(each, right=each.right.xreplace(named)) for each in statements]
    return [replace(each, left=_as_term(each, unknown)) for each in statements]


def _completed(each: Line | Statement, scope: Scope, name: str, unknown: AppliedUndef) -> list[Statement]:
    """A bare expression claims the general term. Of a chain, the last form is the claim."""
    if isinstance(each, Statement):
        is_bare = each.right is S.Zero and not each.left.has(AppliedUndef)
        return [replace(each, left=unknown, right=each.left) if is_bare else each]
    if len(each.members) > 1:
        is_list = all(head_of(member) == name for member in each.members[:-1])
        return statements_of(
            each if is_list else replace(each, members=each.members[:: len(each.members) - 1]), scope, name
        )
    claim = build_expression(each.members[0], each.source, scope)
    strangers = {symbol.name for symbol in claim.free_symbols} - scope.declared
    if not claim.has(*unknown.args) and strangers & USUAL_INDICES:
        raise InputError(f"The claim does not use the index of {unknown}. Write it as '{unknown} = ...'.")
    return [Statement(unknown, claim, read_relations(each.range, each.source, scope), quoted(each.text))]


def _as_term(statement: Statement, unknown: AppliedUndef) -> AppliedUndef:
    """The left side, without the fixed index if the problem is about one row."""
    left = statement.left
    if not isinstance(left, AppliedUndef) or statement.right.has(AppliedUndef):
        raise InputError(f"A claim gives a closed form, as in '{unknown} = ...'; {statement.text} does not.")
    for at, argument in enumerate(left.args):
        if f"{left.name}_{argument}" == unknown.name:
            left = Function(unknown.name)(*left.args[:at], *left.args[at + 1 :])
            break
    if left.func != unknown.func or len(left.args) != len(unknown.args):
        raise InputError(f"The claim is about {left}, but the problem is about {unknown}.")
    if has_bare_infinity(statement.right):
        raise InputError(f"{statement.text} must be finite.")
    return left


def _piece(statement: Statement, unknown: AppliedUndef, fixed: set[Symbol]) -> Placed:
    """One line of a claim. What its range says of parameters narrows the claim too."""
    running = statement.left.free_symbols - fixed
    limits = tuple(relation for relation in statement.range.relations if relation.free_symbols & running)
    piece = place(replace(statement, range=Facts(limits)), statement.left, unknown.args, fixed)
    return replace(piece, range=piece.range + tuple(r for r in statement.range.relations if r not in limits))


def _specificity(piece: Placed) -> tuple[int, bool]:
    return -len(piece.pins), not piece.range


def _joined(
    branches: Sequence[tuple[Expr, list[Boolean]]], region: Region
) -> tuple[Expr, tuple[Boolean, ...]]:
    """Several lines as one Piecewise, and the bound on the part of the domain that they cover."""
    left = [region]
    for _, where in branches:
        if all(not part.where(And(*where)) for part in left):
            raise InputError("Two lines of the claim are about the same terms. Claim one thing at a time.")
        left = [piece for part in left for piece in part.without(where)]
    *first, (last, _) = branches
    claim = Piecewise(*((value, And(*where)) for value, where in first), (last, True))
    if not left:
        return claim, ()
    for beyond in left[0].relations():
        is_bound = all(region.given(beyond, *where).is_empty() for _, where in branches)
        if is_bound and all(part.implies(beyond) for part in left):
            return claim, (Not(beyond).canonical,)
    raise InputError("The lines of the claim leave gaps between them. Claim one thing at a time.")
