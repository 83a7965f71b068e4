"""Results as JSON entries, and back.

The certificate of a proved or diverging result holds a digest of its statement and of all its other
entries. The digest shows edits that a proof would not notice, such as a changed digit in `values`. It is no
signature: only proving the result again shows that it is true.
"""

import hashlib
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from sympy import Basic, Expr, Integer, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.errors import InputError
from symlink.kernel.certificates import Certificate
from symlink.kernel.problems import Problem, Quantity, System, expressions_in, references
from symlink.records.results import Agreement, Counterexample, ResultRecord, Status
from symlink.report.notation.decimals import decimal_text, float_of, is_short_fraction
from symlink.report.result import Result
from symlink.report.saved.codec import decode, encode

SCHEMA = 1
CERTIFIED = ("proved", "diverges")
_ERROR_DIGITS, _COUNTEREXAMPLE_DIGITS = 3, 4000
_DECIMAL = re.compile(r"-?[0-9]{1,100000}(\.[0-9]{1,100000})?(e[-+]?[0-9]{1,400})?")
_POINT = re.compile(r"-?[0-9]{1,18}(,-?[0-9]{1,18})*")


@dataclass(frozen=True)
class SavedResult:
    """A result from a file. `damage` says what is wrong with it; `result` is None if it is unreadable."""

    result: Result | None
    damage: str = ""
    entry: Mapping[str, Any] = field(default_factory=dict)
    exact: Mapping[tuple[int, ...], Expr] = field(default_factory=dict)


def write_result(result: ResultRecord, *, latex: str | None, digits: int) -> dict[str, Any]:
    """The entry of one result. Its statement, `encode(result.problem)`, is kept under "problem"."""
    digits = result.numeric.digits if result.numeric else digits
    entry = {
        "status": result.status,
        "expression": encode(result.expression),
        "remainder": encode(result.remainder),
        "variables": [variable.name for variable in result.variables],
        "conditions": encode(result.conditions),
        "latex": latex,
        "numeric": encode(result.numeric),
        "values": _write_values(result.values, digits),
        "value": _write_number(result.value, digits),
        "error": _write_values(result.errors, _ERROR_DIGITS) or _write_number(result.error, _ERROR_DIGITS),
        "exact": _write_fractions(result),
        "reason": result.reason,
        "unique": result.unique,
        "counterexample": result.counterexample and _write_counterexample(result.counterexample),
    }
    entry = {key: value for key, value in entry.items() if value not in (None, "", {})}
    if result.status in CERTIFIED:
        hints = encode(result.certificate or Certificate())
        entry["certificate"] = {"claim": entry.get("expression"), "hints": hints}
        entry["certificate"]["digest"] = digest(encode(result.problem), entry)
    return entry


def digest(statement: Any, entry: Mapping[str, Any]) -> str:
    """The SHA-256 of a statement and a result's entry, less the digest itself, as canonical JSON."""
    certificate = {key: value for key, value in entry["certificate"].items() if key != "digest"}
    content = {"statement": statement, "result": {**entry, "certificate": certificate}}
    return hashlib.sha256(json.dumps(content, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def _write_number(number: Expr | None, digits: int) -> str | None:
    return decimal_text(number, digits) if number is not None and number.is_number else encode(number)


def _write_values(values: Mapping[tuple[int, ...], Expr], digits: int) -> dict[str, str | None]:
    return {_key(point): _write_number(v, digits) for point, v in values.items() if point}


def _write_fractions(result: ResultRecord) -> Any:
    """The fractions behind `value` or `values`, where no expression gives them."""
    if result.expression is not None:
        return None
    if result.value is not None:
        return encode(result.value) if is_short_fraction(result.value) and result.value.q > 1 else None
    exact = {
        _key(point): value for point, value in result.values.items() if point and is_short_fraction(value)
    }
    return (
        {key: encode(value) for key, value in exact.items()} if any(v.q > 1 for v in exact.values()) else None
    )


def _key(point: tuple[int, ...]) -> str:
    return ",".join(map(str, point))


def _write_counterexample(example: Counterexample) -> dict[str, Any]:
    """Exact values where they are known, since the two may differ only past the last printed digit."""
    at = {symbol.name: int(v) if v.is_Integer else encode(v) for symbol, v in example.at.items()}
    return {
        "at": at,
        "expected": _write_exactly(example.expected),
        "claimed": _write_exactly(example.claimed),
    }


def _write_exactly(number: Expr | None) -> str | None:
    is_rounded = number is not None and number.is_Number and not is_short_fraction(number)
    return _write_number(number, _COUNTEREXAMPLE_DIGITS) if is_rounded else encode(number)


def read_results(document: Any) -> dict[str, SavedResult]:
    """Each result of a JSON document, with any damage. A document that holds none is an InputError."""
    results = document.get("results") if isinstance(document, dict) else None
    if not isinstance(results, dict) or not results or "schema" not in document:
        raise InputError(
            "This is not a saved result: it needs the 'schema' and 'results' that symlink writes."
        )
    if type(document["schema"]) is not int or document["schema"] != SCHEMA:
        raise InputError(f"This release reads results of schema {SCHEMA} only.")
    problem = document.get("problem")
    statements = problem.get("statements") if isinstance(problem, dict) else None
    if not isinstance(statements, dict):
        raise InputError("This is not a saved result: it does not state its problem.")
    return {name: _read_saved(statements.get(name), entry) for name, entry in results.items()}


def _read_saved(statement: Any, entry: Any) -> SavedResult:
    try:
        result = _read_result(statement, decode(dict, entry, "the result"))
        certified = result.status in CERTIFIED or "certificate" in entry
        exact = entry.get("exact", {})
        fractions: Mapping[tuple[int, ...], Any] = (
            _read_values(exact, "exact") if isinstance(exact, dict) else {(): _read_number(exact, "exact")}
        )
        return SavedResult(result, _damage(statement, entry) if certified else "", entry, fractions)
    except InputError as error:
        return SavedResult(None, f"the saved result is damaged: {error}")
    except RecursionError:
        return SavedResult(None, "the saved result is nested too deeply.")


def _damage(statement: Any, entry: dict[str, Any]) -> str:
    certificate = entry.get("certificate")
    if certificate is None:
        return "the certificate is missing."
    if certificate.get("claim") != entry.get("expression"):
        return "the expression is not the claim that its certificate proves."
    if certificate.get("digest") != digest(statement, entry):
        return "the result, its statement or its certificate was edited: the digest does not match."
    return ""


def _read_result(statement: Any, entry: dict[str, Any]) -> Result:
    def read(kind: Any, key: str, default: Any = None) -> Any:
        return decode(kind, entry.get(key, default), key)

    problem, certificate = decode(Problem | None, statement, "statement"), read(dict | None, "certificate")
    if problem is not None:
        _check_indices(problem)
    error = entry.get("error")
    return Result(
        status=read(Status, "status"),
        symbol=getattr(problem, "unknown", None),
        expression=read(Expr | None, "expression"),
        remainder=read(Expr | None, "remainder"),
        variables=tuple(map(Symbol, read(tuple[str, ...], "variables", []))),
        conditions=read(tuple[Boolean, ...], "conditions", []),
        values=_read_values(entry.get("values", {}), "values"),
        value=_read_number(entry.get("value"), "value"),
        error=None if isinstance(error, dict) else _read_number(error, "error"),
        errors=_read_values(error, "error") if isinstance(error, dict) else {},
        reason=read(str, "reason", ""),
        unique=read(bool | None, "unique"),
        numeric=read(Agreement | None, "numeric"),
        counterexample=_read_counterexample(read(dict | None, "counterexample")),
        problem=problem,
        certificate=None if certificate is None else decode(Certificate, certificate.get("hints"), "hints"),
    )


def _check_indices(problem: Problem) -> None:
    if isinstance(problem, System):
        return _check_unknowns(problem)
    for sequence in problem.given if isinstance(problem, Quantity) else (problem,):
        count = len(sequence.unknown.args)
        terms = (term for part in expressions_in(problem) for term in references(part, sequence.name))
        if not count or any(len(term.args) != count for term in terms):
            raise InputError("the terms of its statement do not match its indices.")
    return None


def _check_unknowns(system: System) -> None:
    if not system.unknowns or not all(isinstance(u.term, AppliedUndef | Symbol) for u in system.unknowns):
        raise InputError("the unknowns of its statement are no terms.")
    counts = {unknown.name: len(unknown.term.args) for unknown in system.unknowns}
    terms = (term for part in expressions_in(system) for term in part.atoms(AppliedUndef))
    if len(counts) < len(system.unknowns) or any(len(term.args) != counts.get(term.name) for term in terms):
        raise InputError("the terms of its statement do not match its unknowns.")


def _read_number(data: Any, place: str) -> Basic | None:
    if type(data) is int:
        return Integer(data)
    if isinstance(data, str) and (match := _DECIMAL.fullmatch(data)):
        return float_of(data, max(len(data), 15)) if any(match.groups()) else Integer(int(Decimal(data)))
    return decode(Expr | None, data, place)


def _read_values(data: Any, place: str) -> dict[tuple[int, ...], Expr]:
    values = {}
    for point, number in decode(dict, data, place).items():
        if not _POINT.fullmatch(point) or number is None:
            raise InputError(f'{place} must map indices, such as "1,2", to numbers.')
        values[tuple(map(int, point.split(",")))] = _read_number(number, f"{place}[{point}]")
    return values


def _read_counterexample(data: dict[str, Any] | None) -> Counterexample | None:
    if data is None:
        return None
    place = "counterexample"
    at = {Symbol(name): _read_number(v, place) for name, v in decode(dict, data.get("at"), place).items()}
    expected, claimed = (_read_number(data.get(key), place) for key in ("expected", "claimed"))
    if expected is None or None in at.values():
        raise InputError("counterexample lacks a value.")
    return Counterexample(at, expected, claimed)
