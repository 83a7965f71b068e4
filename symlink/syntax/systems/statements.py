"""The statements of a system, sorted into its equations and the quantities that are defined from them."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from sympy import Add, Derivative, Expr, Limit, S, Sum, Symbol, Tuple
from sympy.core.function import AppliedUndef

from symlink.algebra.linear_terms import by_term
from symlink.errors import InputError
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.syntax.expressions.guards import substitute
from symlink.syntax.problems.cases import case_by_case
from symlink.syntax.problems.statements import Statement, expanded, statements_of
from symlink.syntax.tokens.lexer import NAMES, touching
from symlink.syntax.tokens.lines import Line, runs_of
from symlink.syntax.tokens.names import ALSO_PARAMETERS, applications, bare_names, scope_of
from symlink.syntax.tokens.unknowns import head_of, sequence_names
from symlink.syntax.vocabulary import FUNCTIONS


class Sorted(NamedTuple):
    """Each of `asked` defines a quantity from the unknowns. None of them is left in the `equations`."""

    equations: list[Statement]
    asked: list[Statement]


def read_all(
    found: Sequence[Line | Statement], declared: Collection[str], *, has_open_sums: bool = False
) -> list[Statement]:
    """The statements, with as many sequences as they name."""
    lines = [each for each in found if isinstance(each, Line)]
    ready = [each for each in found if isinstance(each, Statement)]
    names = [*(term.name for each in ready for term in each.terms), *_sequences(lines, declared)]
    known = {*declared, *(symbol.name for each in ready for symbol in each.free_symbols)}
    known |= {line.members[0][0].value for line in lines if len(line.members[0]) == 1}
    scope = scope_of(runs_of(lines), sequences=names, declared=known)
    scope = replace(scope, has_open_sums=has_open_sums)
    statements: list[Statement] = []
    for each in found:
        statements += (
            statements_of(each, scope, head_of(each.members[0]) or "") if isinstance(each, Line) else [each]
        )
    return [line for statement in statements for line in case_by_case(statement)]


def _sequences(lines: Sequence[Line], declared: Collection[str]) -> list[str]:
    """Names that never stand alone, and are applied to an index: `b(n)`, or `b(n-1)` and `b(n+1)`."""
    names = sequence_names(lines)
    bare = {*declared}.union(*map(bare_names, runs_of(lines)))
    applied = [pair for line in lines for pair in applications(line.tokens)]
    indices = {t.value for name, inside, _ in applied if name in names for t in inside if t.type in NAMES}
    weights: Counter[str] = Counter()
    for line in lines:
        tokens = line.tokens
        for name, inside, _ in applications(tokens):
            after = next(token for before, token in zip(tokens, tokens[1:], strict=False) if before is name)
            is_function = name in FUNCTIONS or (name == "delta" and len(inside) > 1)
            if name in bare or is_function or not touching(name, after) or name == "H":
                continue
            if indices & {token.value for token in inside} and not any(applications(inside)):
                weights[name.value] += 2 if all(t.type in (*NAMES, "COMMA") for t in inside) else 1
    heads = (head_of(line.members[0]) for line in lines)
    defined = [
        name for name in heads if name and name not in bare and name not in {*FUNCTIONS} - ALSO_PARAMETERS
    ]
    return [*names, *defined, *(name for name, weight in weights.items() if weight > 1)]


def sorted_out(statements: Sequence[Statement]) -> Sorted:
    """Puts each definition, such as `P(n) = P0(n) + P1(n)` or `m = Sum(...)`, in place of its name."""
    equations: list[Statement] = list(statements)
    asked: list[Statement] = []
    while definition := next((each for each in reversed(equations) if _defines(each, equations)), None):
        equations.remove(definition)
        is_used = any(_mentions(each, definition.left) for each in (*equations, *asked))
        if not (is_used or definition.right.has(AppliedUndef) or _depends(definition, statements)):
            raise InputError(f"{definition.text} defines {definition.left.name}, which no other line uses.")
        equations = [_expanded(each, definition) for each in equations]
        asked = [replace(each, right=_put_in(each.right, definition)) for each in asked]
        if definition.right.has(AppliedUndef) or _depends(definition, statements):
            asked.insert(0, definition)
    return Sorted(equations, asked)


def _depends(definition: Statement, statements: Sequence[Statement]) -> bool:
    """Whether the line, as it was written, mentions a sequence."""
    return any(each.text == definition.text and each.right.has(AppliedUndef) for each in statements)


def _mentions(statement: Statement, defined: Expr) -> bool:
    if defined.is_Symbol:
        return defined in statement.free_symbols
    return any(term.func == defined.func for term in statement.terms)


def _defines(statement: Statement, statements: Sequence[Statement]) -> bool:
    left, others = statement.left, [each for each in statements if each is not statement]
    if left.is_Symbol:
        # A constant that the equations depend on, and that depends on them, is one of the unknowns.
        rates = (rate for each in others for rate in Tuple(each.left, each.right).atoms(Derivative))
        is_constant = not any(statement.right.has(*rate.variables) for rate in rates)
        feeds_back = (
            is_constant
            and statement.right.has(AppliedUndef)
            and any(_mentions(each, left) and not _is_formula(each) for each in others)
        )
        return not (feeds_back or statement.right.has_free(left) or statement.range.relations)
    if not _is_formula(statement):
        return False
    uses = [each for each in others if _mentions(each, left)]
    names = {term.name for term in statement.terms} - {left.name}
    if statement.range.relations:
        return not uses and (bool(names) or all(map(_is_formula, others)))
    # In `N(k,t) = t n(k)` all other lines are about N, and turn into lines about n.
    if names and _is_only_line(names, others):
        return True
    return not any(_is_about(each, left.name, is_given=not names) for each in uses)


def _is_about(statement: Statement, name: str, is_given: bool) -> bool:
    """Whether a line is an equation for the sequence, which makes `P(n,s) = 1` a condition and no formula."""
    rates = Tuple(statement.left, statement.right).atoms(Derivative)
    if any(term.name == name for term in Tuple(*rates).atoms(AppliedUndef)):
        return True
    if isinstance(statement.left, AppliedUndef) and statement.left.name == name:
        return True
    return is_given and not _is_formula(statement) and {term.name for term in statement.terms} == {name}


def _is_only_line(names: Collection[str], others: Sequence[Statement]) -> bool:
    equations = (each for each in others if not (each.left.is_Symbol and each.right.has(Sum, Limit)))
    return not any(term.name in names for each in equations for term in each.terms)


def _is_formula(statement: Statement) -> bool:
    left = statement.left
    if left.is_Symbol:
        return True
    is_general = isinstance(left, AppliedUndef) and len({a for a in left.args if a.is_Symbol}) == len(
        left.args
    )
    return is_general and not statement.right.has(left.func, Derivative)


def _put_in(expression: Expr, definition: Statement) -> Expr:
    if definition.left.is_Symbol:
        return substitute(expression, {definition.left: definition.right})
    result = expanded(expression, definition)
    return result.replace(lambda part: isinstance(part, Derivative), lambda part: part.doit(deep=False))


def _expanded(statement: Statement, definition: Statement) -> Statement:
    if not _mentions(statement, definition.left):
        return statement
    changed = replace(
        statement, left=_put_in(statement.left, definition), right=_put_in(statement.right, definition)
    )
    kept = Tuple(*changed.terms).free_symbols
    lost = [symbol for symbol in definition.left.args if symbol in changed.free_symbols - kept]
    is_substitution = definition.right.has(AppliedUndef) and not Tuple(*definition.terms[1:]).has(*lost)
    return _without(changed, lost, definition) if lost and is_substitution else changed


def _without(statement: Statement, lost: Sequence[Symbol], definition: Statement) -> Statement:
    """The equation without the time that a substitution such as `N(k,t) = t n(k)` has to remove."""
    parts = by_term(statement.left - statement.right, frozenset(statement.terms))
    if parts is None:
        sides = [cancelled(side) for side in (statement.left, statement.right)]
    else:
        scale = next(iter(parts.values())) if any(cancelled(p).has(*lost) for p in parts.values()) else S.One
        scale = factored(scale).as_independent(*lost, as_Add=False)[1]
        sides = [Add(*(factored(part / scale) * term for term, part in parts.items())), S.Zero]
    if Tuple(*sides).has(*lost):
        raise InputError(
            f"With {definition.text}, {lost[0]} does not cancel from {statement.text}, so no solution has "
            "that form exactly. Write the equation as it is for large times."
        )
    timeless = tuple(relation for relation in statement.range.relations if not relation.has(*lost))
    return Statement(sides[0], sides[1], replace(statement.range, relations=timeless), statement.text)
