"""Claimed formulas for the unknowns of a system, or for the quantities that it asks for."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from sympy import Expr, Symbol
from sympy.logic.boolalg import Boolean

from symlink.errors import InputError
from symlink.kernel.problems import System, Unknown, parameters
from symlink.records.steps import Line
from symlink.syntax.expressions.formulas import parse_expression
from symlink.syntax.expressions.sympy_objects import flattened
from symlink.syntax.problems.claims import parse_claim
from symlink.syntax.source import Source
from symlink.syntax.tokens import lines as typed


def parse_claims(
    claim: object, system: System, asked: Sequence[Line], values: Mapping[Symbol, Expr]
) -> list[Line]:
    """Each term with its formula, and the part of the range that it is about."""
    terms = {line.left.name: line.left for line in asked} | {u.name: u.term for u in system.unknowns}
    texts: dict[str, list[object]] = defaultdict(list)
    for item in flattened(claim):
        for name, text in _named(item, terms):
            if name is None and len(system.unknowns) != 1:
                raise InputError(f"Say what the claim is about, as in '{next(iter(terms.values()))} = ...'.")
            texts[name or system.unknowns[0].name].append(text)
    return [Line(terms[name], *_formula(items, terms[name], system, values)) for name, items in texts.items()]


def _named(item: object, terms: Mapping[str, Expr]) -> list[tuple[str | None, object]]:
    if not isinstance(item, str):
        name = getattr(getattr(item, "lhs", None), "name", None)
        return [(name if name in terms else None, item)]
    if "=" not in item or len(terms) == 1:
        return [(None, item)]
    found: list[tuple[str | None, object]] = []
    for part in item.split(";"):
        head = typed.single_run(Source(part))[:1]
        found.append((head[0].value if head and head[0] in terms and "=" in part else None, part))
    return found


def _formula(
    items: list[object], term: Expr, system: System, values: Mapping[Symbol, Expr]
) -> tuple[Expr, tuple[Boolean, ...]]:
    if term.is_Symbol:
        (item, *_), known = items, [*map(str, parameters(system)), *map(str, values)]
        right = item.partition("=")[2] if isinstance(item, str) else item.rhs  # type: ignore[attr-defined]
        return parse_expression(right, declared=known, values=values, answer=True), ()
    unknown = next((each for each in system.unknowns if each.term == term), Unknown(term))
    return parse_claim(items, system.about(unknown), values)
