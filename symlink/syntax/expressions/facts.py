"""What the user says of the parameters: facts, and values."""

from collections.abc import Collection, Mapping
from difflib import get_close_matches

import sympy
from sympy import Basic, Expr, S, Symbol
from sympy.core.relational import Relational

from symlink.errors import InputError, suggestion
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.problems import Facts
from symlink.kernel.regions.region import Region, conjuncts
from symlink.syntax.expressions.formulas import parse_expression, with_settings
from symlink.syntax.expressions.guards import bounded
from symlink.syntax.expressions.sympy_objects import CONDITIONS, adopt, facts_of, flattened
from symlink.syntax.source import Source, quoted

NO_FACTS = Facts()


@bounded
def parse_facts(items: object) -> Facts:
    """The facts that hold together.

    >>> parse_facts(["0 < x < 1", "n, m integer"])
    Facts(relations=(x > 0, x < 1), integers=(n, m))
    """
    facts = Facts()
    for item in flattened(() if items is None else items):
        new = _read_fact(item)
        if any(relation is S.false for relation in new.relations):
            raise InputError(f"The fact {quoted(item)} is false.")
        if not all(isinstance(relation, Relational) for relation in new.relations):
            raise InputError(f"A fact is an inequality or 'n integer'; {quoted(item)} is neither.")
        facts = merged(facts, new)
    return consistent(facts)


def _read_fact(item: object) -> Facts:
    if isinstance(item, str):
        from symlink.syntax.expressions.relations import read_relations  # for start-up time
        from symlink.syntax.tokens.lines import pieces_of
        from symlink.syntax.tokens.names import scope_of

        source = Source(item)
        pieces = pieces_of(source)
        if not pieces:
            raise InputError("A fact is empty. Write an inequality such as 'x > 0', or 'n integer'.")
        subjects = [piece[0].value for piece in pieces if piece[0] != "pi"]
        facts = read_relations(pieces, source, scope_of(pieces, declared=subjects))
        return Facts(tuple(map(_symbol_first, facts.relations)), facts.integers)
    if isinstance(item, sympy.Contains) and item.args[0].is_Symbol and item.args[1] is S.Integers:
        return Facts(integers=(adopt(item.args[0]),))
    relation = S(item) if isinstance(item, bool) else adopt(item)
    if not isinstance(relation, CONDITIONS):
        raise InputError(f"A fact is an inequality or 'n integer'; {quoted(relation)} is neither.")
    return facts_of([item]).given(*conjuncts([relation]))


def _symbol_first(relation: Basic) -> Basic:
    return relation.reversed if isinstance(relation, Relational) and relation.lhs.is_number else relation


def merged(first: Facts, second: Facts) -> Facts:
    if not (second.relations or second.integers):
        return first
    integers = tuple(dict.fromkeys(first.integers + second.integers))
    return Facts(first.relations, integers).given(*second.relations)


def consistent(facts: Facts) -> Facts:
    """The same facts, unless nothing can meet them all."""
    if facts.relations and Region.of_facts(facts).is_empty():
        stated = [*map(str, facts.relations), *(f"{symbol} integer" for symbol in facts.integers)]
        raise InputError(f"These facts contradict each other: {', '.join(stated)}.")
    return facts


def names_in(facts: Facts) -> set[str]:
    return {symbol.name for part in (*facts.relations, *facts.integers) for symbol in symbols_in(part)}


@bounded
def parse_settings(values: Mapping[str, object] | None) -> dict[Symbol, Expr]:
    """Exact values for parameters.

    >>> parse_settings({"λ": "0.25", "m": 2})
    {lambda: 1/4, m: 2}
    """
    if not isinstance(values or {}, Mapping):
        raise InputError("Parameters are given as a mapping from names to values, such as {'m': 2}.")
    settings: dict[Symbol, Expr] = {}
    for name, given in (values or {}).items():
        symbol = parse_expression(name, declared=[str(name).strip()])
        if not isinstance(symbol, Symbol):
            raise InputError(f"{quoted(name)} is not the name of a parameter.")
        value = parse_expression(given, answer=True)
        if not value.is_number or value.is_real is False:
            raise InputError(f"The value of {symbol} must be a finite real number, not {quoted(value)}.")
        if settings.setdefault(symbol, value) != value:
            raise InputError(f"{symbol} is given two values.")
    return settings


def check_spelling(facts: Facts, used: Collection[Symbol]) -> None:
    """Refuses a fact about an unused name that is nearly one which no fact mentions: `lamda > 0`."""
    stated, known = names_in(facts), {symbol.name for symbol in used}
    unstated = {name.lower(): name for name in known - stated}
    for name in sorted(stated - known):
        for close in get_close_matches(name.lower(), unstated, n=1, cutoff=0.75):
            raise InputError(f"The problem has no {quoted(name)}. Did you mean {quoted(unstated[close])}?")


def apply_settings(facts: Facts, values: Mapping[Symbol, Expr], parameters: Collection[Symbol]) -> Facts:
    """The facts that remain once the values, which must suit them, stand in place of parameters."""
    if not values:
        return consistent(facts)
    names = sorted(symbol.name for symbol in parameters)
    for symbol, value in values.items():
        if symbol not in parameters:
            listed = f"its parameters are {', '.join(names)}" if names else "it has none"
            hint = suggestion(symbol.name, names)
            raise InputError(f"{quoted(symbol)} is not a parameter of the problem; {listed}.{hint}")
        if symbol in facts.integers and not value.is_Integer:
            raise InputError(f"{symbol} is an integer, so it cannot be {quoted(value)}.")
    remaining = [with_settings(relation, values) for relation in facts.relations]
    for relation, outcome in zip(facts.relations, remaining, strict=True):
        if outcome is S.false:
            used = ", ".join(
                f"{symbol} = {value}" for symbol, value in values.items() if relation.has(symbol)
            )
            raise InputError(f"The setting {used} contradicts the fact {relation}.")
    return consistent(Facts(integers=tuple(s for s in facts.integers if s not in values)).given(*remaining))
