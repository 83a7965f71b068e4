"""From a user's lines to statements about one unknown, with the values of parameters put in."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from sympy import Expr, Function, S, Symbol

from symlink.errors import InputError
from symlink.kernel.expressions.parts import symbols_in
from symlink.syntax.expressions.guards import has_bare_infinity
from symlink.syntax.expressions.sizes import size_of
from symlink.syntax.limits import MAX_INDEX, MAX_ORDER
from symlink.syntax.problems.cases import case_by_case
from symlink.syntax.problems.statements import Statement, statements_of, without_helpers
from symlink.syntax.tokens.lines import Line, runs_of
from symlink.syntax.tokens.names import scope_of
from symlink.syntax.tokens.unknowns import sequence_names


def read_statements(
    found: Sequence[Line | Statement], declared: Collection[str]
) -> tuple[str, list[Statement]]:
    """The name of the unknown, and what is said of it."""
    lines = [each for each in found if isinstance(each, Line)]
    ready = [each for each in found if isinstance(each, Statement)]
    names = list(dict.fromkeys([*_names_in_objects(ready), *sequence_names(lines)]))
    if not names:
        raise InputError("No sequence is named. Write a recurrence such as 'a(n) = 2a(n-1) + 1'.")
    known = {*declared, *(symbol.name for each in ready for symbol in each.free_symbols)}
    runs = runs_of(lines)
    scope = scope_of(runs, sequences=names, declared=known)
    statements = [
        statement
        for each in found
        for statement in (statements_of(each, scope, names[0]) if isinstance(each, Line) else [each])
    ]
    statements = [line for each in without_helpers(statements, names[:1]) for line in case_by_case(each)]
    used = {symbol for each in statements for side in (each.left, each.right) for symbol in symbols_in(side)}
    for statement in statements:
        for relation in statement.range.relations:
            if symbols_in(relation) and not symbols_in(relation) & used:
                raise InputError(f"In {statement.text}, {relation} is about nothing in the equations.")
    return names[0], statements


def _names_in_objects(statements: Sequence[Statement]) -> list[str]:
    """Those that recur in one equation come first."""
    counts = [pair for each in statements for pair in Counter(term.name for term in each.terms).items()]
    return [name for name, _ in sorted(counts, key=lambda pair: -pair[1])]


def check_terms(statement: Statement, name: str, count: int) -> None:
    """Refuses terms with the wrong number of indices or too far apart, and infinite values."""
    terms = statement.terms
    for term in terms:
        if len(term.args) != count:
            wanted = "1 index" if count == 1 else f"{count} indices"
            raise InputError(f"In {statement.text}, {term} should have {wanted}, as {name} has elsewhere.")
    for place in range(count):
        offsets = [term.args[place].as_coeff_Add()[0] for term in terms if symbols_in(term.args[place])]
        shifts = [offset.p if offset.is_Integer else offset for offset in offsets]
        if shifts and max(shifts) - min(shifts) > MAX_ORDER:
            raise InputError(f"The order of {statement.text} is above the limit of {MAX_ORDER}.")
    limits = [side for relation in statement.range.relations for side in relation.args]
    if any(size_of(part) > MAX_INDEX for part in (*limits, *(part for term in terms for part in term.args))):
        raise InputError(f"An index in {statement.text} is above the limit of {MAX_INDEX:,}.")
    for side in (statement.left, statement.right):
        if has_bare_infinity(side):
            raise InputError(f"{statement.text} must be finite.")
    if S.false in statement.range.relations:
        raise InputError(f"The range of {statement.text} is empty.")


def single_row(name: str, statements: Sequence[Statement]) -> tuple[str, list[Statement]]:
    """Lines about one row alone, such as `l(1,j)`, are about a sequence `l_1(j)` with fewer indices."""
    terms = [term for statement in statements for term in statement.terms]
    for place, value in enumerate(terms[0].args):
        if len(terms[0].args) > 1 and value.is_Integer and all(term.args[place] == value for term in terms):
            row = f"{name}_{value}"
            shorter: Mapping[Symbol, Expr] = {
                term: Function(row)(*term.args[:place], *term.args[place + 1 :]) for term in terms
            }
            return row, [
                replace(s, left=s.left.xreplace(shorter), right=s.right.xreplace(shorter)) for s in statements
            ]
    return name, list(statements)
