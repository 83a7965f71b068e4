"""An equation between any two expressions, with its range, its helper formulas and the operators in it."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from sympy import Basic, Expr, Product, Rational, S, Sum, Symbol, Tuple
from sympy.core.function import AppliedUndef

from symlink.algebra.identities import Identity
from symlink.algebra.operators import Operator
from symlink.errors import InputError
from symlink.kernel.expressions.linear import linear_form
from symlink.kernel.problems import Facts, Problem, parameters
from symlink.syntax.expressions.cancelled_parts import with_shared_parts
from symlink.syntax.expressions.facts import NO_FACTS, apply_settings, merged, names_in
from symlink.syntax.expressions.guards import bounded, exact_number
from symlink.syntax.expressions.relations import read_relations
from symlink.syntax.expressions.sympy_objects import facts_of
from symlink.syntax.expressions.trees import build_expression
from symlink.syntax.problems.statements import Statement, defines_helper, expanded, gather
from symlink.syntax.source import Source, quoted
from symlink.syntax.tokens.conditionals import without_conditionals
from symlink.syntax.tokens.lines import Line, runs_of
from symlink.syntax.tokens.names import USUAL_INDICES, Scope, applications, scope_of
from symlink.syntax.tokens.operators import operator_names, with_operators
from symlink.syntax.tokens.unknowns import head_of

_ROUGHLY = re.compile(r"\\approx|\\simeq|\\sim|≈|≃|~=")
_PRINTED_NUMBER = re.compile(r"[-+−]?\s*((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?)")


def as_equation(claim: object) -> tuple[object, bool]:
    """The claim with `=` for its `≈`, and whether it had one. In LaTeX, a lone `~` is only a space."""
    if not isinstance(claim, str):
        return claim, False
    claim = without_conditionals(claim)
    text = _ROUGHLY.sub(lambda sign: "=".ljust(len(sign[0])), claim)
    if "=" not in text and not Source(claim).is_latex:
        text = text.replace("~", "=")
    return text, text != claim


def printed_number(equation: object) -> Decimal | None:
    """The size of the number on the right, with the digits that were typed."""
    number = _PRINTED_NUMBER.fullmatch(str(equation).rpartition("=")[2].strip(" $\n"))
    return number and Decimal(number[1])


def printed_tolerance(equation: object) -> Rational:
    """Half a unit in the last digit of the number on the right.

    >>> printed_tolerance("x = 0.60")
    1/200
    """
    if (number := printed_number(equation)) is None:
        raise InputError("An approximate claim ends in a decimal number, or else needs a tolerance.")
    return exact_number(f"5e{int(number.as_tuple().exponent) - 1}")


def has_operators(claim: object, problem: Problem, values: Collection[Symbol]) -> bool:
    """Whether a claim about a problem uses S, W or G, and not as one of the problem's own names."""
    found = gather(claim)
    taken = {getattr(problem, "name", ""), *map(str, (*parameters(problem), *problem.indices, *values))}
    lines = [each for each in found if isinstance(each, Line)]
    taken.update(head_of(line.members[0]) or "" for line in lines if len(line.members) > 1)
    objects = Tuple(*(side for e in found if isinstance(e, Statement) for side in (e.left, e.right)))
    return objects.has(Operator) or bool(operator_names([line.tokens for line in lines], taken))


@bounded
def parse_identity(
    claim: object,
    facts: Facts = NO_FACTS,
    values: Mapping[Symbol, Expr] | None = None,
    *,
    define: object = (),
    sequences: Mapping[str, int] | None = None,
    declared: Collection[str] = (),
) -> Identity:
    """`sequences` gives the number of indices of each, and `declared` names parameters met elsewhere.

    >>> identity = parse_identity("S^n(x) = x K(n) for x > 0", define="K(y) = G(y) - G(y-1)")
    >>> identity.right, identity.facts
    (x*(G(n) - G(n - 1)), Facts(relations=(x > 0,), integers=(j, n)))
    """
    values, sequences = values or {}, sequences or {}
    found = gather(claim)
    if len(found) != 1:
        raise InputError("A claim is one equation, such as 'Sum(k, (k, 1, n)) = n(n+1)/2 for n >= 0'.")
    known = {*declared, *names_in(facts), *map(str, values)}
    statement, *helpers = _statements(found[0], gather(define), sequences, known)
    for helper in reversed(helpers):
        if not defines_helper(helper, sequences):
            raise InputError(f"{helper.text} must give a new name a formula, as in 'K(i) = i^2'.")
        left, right = expanded(statement.left, helper), expanded(statement.right, helper)
        statement = replace(statement, left=left, right=right)
    statement = _without_parameters(statement, sequences, declared)
    _check_terms(statement, sequences)
    facts = merged(merged(facts, facts_of([claim])), statement.range)
    facts = merged(facts, Facts(integers=_counters(Tuple(statement.left, statement.right))))
    facts = apply_settings(facts, values, {*statement.free_symbols, *map(Symbol, declared)})
    statement = statement.with_values(values)
    if S.false in facts.relations:
        raise InputError(f"The range of {statement.text} is empty.")
    return Identity(statement.left, statement.right, facts)


def _statements(
    claim: Line | Statement,
    helpers: Sequence[Line | Statement],
    sequences: Collection[str],
    known: Collection[str],
) -> list[Statement]:
    lines = [each for each in (claim, *helpers) if isinstance(each, Line)]
    defined = [
        head_of(e.members[0]) if isinstance(e, Line) else getattr(e.left, "name", None) for e in helpers
    ]
    applied = {name.value for line in lines for name, _, _ in applications(line.tokens)}
    names = {*filter(None, defined), *applied.intersection(sequences)}
    operators = operator_names([line.tokens for line in lines], {*names, *known})
    for line in lines:
        line.members = [with_operators(member, operators, line.source) for member in line.members]
    runs = runs_of(lines)
    scope = scope_of(runs, sequences=names, declared=known, answer=True)
    return [_built(each, scope) if isinstance(each, Line) else each for each in (claim, *helpers)]


def _built(line: Line, scope: Scope) -> Statement:
    if len(line.members) != 2:
        raise InputError(f"{quoted(line.text)} needs exactly one '=' or '≈'. Claim one thing at a time.")
    left, right = (build_expression(member, line.source, scope) for member in line.members)
    right = with_shared_parts(left, right)
    return Statement(left, right, read_relations(line.range, line.source, scope), quoted(line.text))


def _without_parameters(
    statement: Statement, sequences: Mapping[str, int], declared: Collection[str]
) -> Statement:
    """A term may show a parameter after its indices, as `c_k(t)` does."""
    plain = {
        term: term.func(*term.args[:count])
        for term in statement.terms
        if (count := sequences.get(term.name)) and all(str(extra) in declared for extra in term.args[count:])
    }
    return replace(statement, left=statement.left.xreplace(plain), right=statement.right.xreplace(plain))


def _check_terms(statement: Statement, sequences: Mapping[str, int]) -> None:
    for term in statement.terms:
        if term.name not in sequences:
            raise InputError(f"Nothing defines {quoted(term)}. A formula can use only the ones before it.")
        if len(term.args) != (count := sequences[term.name]):
            raise InputError(f"{quoted(term)} should have {count} ind{'ex' if count == 1 else 'ices'}.")


def _counters(sides: Tuple) -> tuple[Symbol, ...]:
    """The integers: i, j, k and n, and whatever stands in a limit, an index or a number of repeats."""
    counts: list[Basic] = [limit for total in sides.atoms(Sum, Product) for limit in total.limits]
    counts += [part for operator in sides.atoms(Operator) for part in (operator.repeats, operator.upper)]
    counts += [part for term in sides.atoms(AppliedUndef) for part in term.args if linear_form(part)]
    counted = Tuple(*counts).free_symbols
    symbols = sorted(sides.free_symbols, key=str)
    return tuple(symbol for symbol in symbols if symbol in counted or symbol.name in USUAL_INDICES)
