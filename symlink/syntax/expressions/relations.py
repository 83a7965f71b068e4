"""Reads lists of relations, as in a fact (`0 < x < 1`, `n integer`) or a range (`i, j > 1`)."""

from collections.abc import Sequence

import sympy
from sympy import Basic, Symbol

from symlink.errors import suggestion
from symlink.kernel.expressions.arithmetic import is_unknown
from symlink.kernel.expressions.building import built
from symlink.kernel.problems import Facts
from symlink.syntax.expressions.sympy_objects import CONDITIONS
from symlink.syntax.expressions.trees import build, build_expression
from symlink.syntax.source import Source, Token
from symlink.syntax.tokens.brackets import closing, split
from symlink.syntax.tokens.lexer import NAMES, kinds_of, token_at
from symlink.syntax.tokens.lines import Run
from symlink.syntax.tokens.names import Scope

_FILLERS = frozenset({"is", "are", "a", "an", "in", "number", "numbers"})
_QUANTIFIERS = frozenset({"all", "every", "each", "any"})
_PROPERTIES = {  # whether the word makes an integer, and how it compares with 0
    **dict.fromkeys(("integer", "integers", "int", "Z", "Integers"), (True, None)),
    **dict.fromkeys(("natural", "N"), (True, sympy.Ge)),
    **dict.fromkeys(("real", "reals", "R"), (False, None)),
    "positive": (False, sympy.Gt),
    "negative": (False, sympy.Lt),
    "nonnegative": (False, sympy.Ge),
    "nonpositive": (False, sympy.Le),
    "nonzero": (False, sympy.Ne),
}
_FORMS = "Write a relation such as 'x > 0' or '0 < k < n', or 'n integer'."


def read_relations(pieces: Sequence[Run], source: Source, scope: Scope) -> Facts:
    """What comma-separated pieces say together. A lone name shares the relation of the next piece."""
    relations: list[Basic] = []
    integers: list[Symbol] = []
    for piece in _spelt_out([piece[piece[0] in _QUANTIFIERS :] or piece for piece in pieces], source):
        if len(piece) == 1 and piece[0].value in scope.indices:  # for all n
            continue
        if len(piece) == 1 and piece[0].type == "NUMBER":
            raise source.error("A comma cannot stand in a number: write 0.25 or 1000.", piece[0])
        if {"RELATION", "OPEN"}.isdisjoint(kinds_of(piece)):
            described = _described(piece, source, scope)
            relations += described.relations
            integers += described.integers
        elif isinstance(relation := build(_as_inequalities(piece), source, scope), CONDITIONS):
            relations += relation.args if isinstance(relation, sympy.And) else [relation]
        else:
            raise source.error(_FORMS, piece[0])
    return Facts(integers=tuple(dict.fromkeys(integers))).given(*map(_finite, relations))


def _finite(relation: Basic) -> Basic:
    """Every symbol is finite, so `x < oo` is true and `x > oo` false."""
    if not relation.is_Relational or not any(map(_is_infinite, relation.args)):
        return relation
    return relation.func(*(side if side.is_infinite else sympy.S.Zero for side in relation.args))


def _is_infinite(side: Basic) -> bool:
    return not is_unknown(side) and bool(side.is_infinite)


def _as_inequalities(piece: Run) -> Run:
    """`x in (0, 1]` becomes `0 < x <= 1`."""
    kinds = kinds_of(piece[:-1])
    at = kinds.index("IN") if "IN" in kinds else None
    if at is None or piece[at + 1] not in ("(", "[") or closing(piece, at + 1) != len(piece) - 1:
        return piece
    ends = split(piece[at + 2 : -1], ["COMMA"])
    if len(ends) != 2:
        return piece
    low, high = (token_at(t, "RELATION", "<=" if t in "[]" else "<") for t in (piece[at + 1], piece[-1]))
    return [*ends[0], low, *piece[:at], high, *ends[1]]


def _spelt_out(pieces: list[Run], source: Source) -> list[Run]:
    """`i, j > 1` becomes `i > 1, j > 1`, and `n = 1, 2, ...` becomes `n >= 1`."""
    dots = next((place for place, piece in enumerate(pieces) if piece[0].type == "DOTS"), None)
    if dots is not None:
        return _enumeration(pieces[:dots], pieces[dots + 1 :], pieces[dots][0], source)
    if len(pieces) > 1 and pieces[-1][0].type == "NUMBER" and len(pieces[-1]) == 1:  # n = 0, 1
        return _enumeration(pieces, pieces[-1:], pieces[-1][0], source)
    result: list[Run] = []
    for piece in reversed(pieces):
        shares = len(piece) == 1 and piece[0].type in NAMES and result and result[0][0].type in NAMES
        result.insert(0, [*piece, *result[0][1:]] if shares else piece)
    return result


def _enumeration(before: list[Run], after: list[Run], dots: Token, source: Source) -> list[Run]:
    if before and before[0][1:2] == ["="] and len(after) <= 1:
        index, first = before[0][0], before[0][2:]
        listed = ["".join(run) for run in (first, *before[1:])]
        steps = [f"{listed[0]}+{step}" for step in range(1, len(listed))]
        if listed[0].isdigit() and len(listed[0]) < 10:
            steps = [str(int(listed[0]) + step) for step in range(1, len(listed))]
        if listed[1:] == steps:
            ends = [(">=", first), *(("<=", last) for last in after)]
            return [[index, token_at(dots, "RELATION", sign), *end] for sign, end in ends]
    raise source.error("A list of indices must go up in steps of 1, as in 'n = 1, 2, ...'.", dots)


def _described(piece: Run, source: Source, scope: Scope) -> Facts:
    """`n integer`, `x is positive`, `n a non-negative integer`, `n in Z`."""
    subject, *rest = (
        piece[::-1] if len(piece) == 2 and len(piece[0]) > 1 and piece[0] in _PROPERTIES else piece
    )
    if subject.type not in (*NAMES, "SYMBOL") or not rest:
        raise source.error(_FORMS, subject)
    length = 2 if rest[0].type == "UNDER" else 0
    symbol = build_expression([subject, *rest[:length]], source, scope)
    words = " ".join(rest[length:]).replace("non - ", "non").split()
    meant = [word for word in words if word not in _FILLERS]
    unknown = next((word for word in meant if word not in _PROPERTIES), None)
    if unknown in ("even", "odd"):
        message = f"Write parity as Piecewise((..., Eq(Mod({symbol}, 2), 0)), (..., True))."
        raise source.error(message, rest[0])
    if unknown or not meant or not symbol.is_Symbol:
        raise source.error(_FORMS + suggestion(unknown or "", _PROPERTIES), rest[0])
    meanings = [_PROPERTIES[word] for word in meant]
    integers = (symbol,) if any(integer for integer, _ in meanings) else ()
    return Facts(tuple(built(sign, symbol, sympy.S.Zero) for _, sign in meanings if sign), integers)
