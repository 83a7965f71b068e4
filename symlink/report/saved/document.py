"""A derivation as JSON. docs/command-line.md describes the keys, which can never be withdrawn."""

import json
from collections.abc import Mapping
from math import isfinite
from numbers import Integral
from typing import Any

from sympy import Basic

from symlink.kernel.problems import expressions_in
from symlink.records.results import DerivationRecord, ResultRecord
from symlink.records.steps import Line, Step
from symlink.report.latex.printer import RELATIONS, Printer
from symlink.report.notation.decimals import DEFAULT_DIGITS
from symlink.report.outline import Part
from symlink.report.saved.codec import encode
from symlink.report.saved.results import SCHEMA, write_result
from symlink.report.text.linear import linear


def json_of(derivation: DerivationRecord) -> str:
    printer = Printer(expressions_in(derivation.steps))
    digits = derivation.request.get("digits", DEFAULT_DIGITS)
    results = derivation.results.items()
    statements = {name: encode(result.problem) for name, result in results if result.problem is not None}
    document = {
        "schema": SCHEMA,
        "problem": {**_plain(derivation.request), "statements": statements},
        **_plain(derivation.details),
        "steps": [_step(step, printer) for step in derivation.steps],
        "results": {name: write_result(r, latex=_latex(r, printer), digits=digits) for name, r in results},
    }
    return json.dumps(document, indent=2) + "\n"


def _latex(result: ResultRecord, printer: Printer) -> str | None:
    return None if result.expression is None else printer.source(result.expression)


def _plain(item: Any) -> Any:
    """A request or a detail in JSON's own types."""
    if isinstance(item, Mapping):
        return {str(key): _plain(value) for key, value in item.items()}
    if isinstance(item, tuple | list):
        return [_plain(part) for part in item]
    if isinstance(item, Basic):
        return encode(item)
    if item is None or isinstance(item, bool) or (isinstance(item, float) and isfinite(item)):
        return item
    return int(item) if isinstance(item, Integral) else str(item)


def _step(step: Step, printer: Printer) -> dict[str, Any]:
    entry = {
        "title": step.title,
        "reason": "".join(map(_text, step.reason)),
        "lines": [_line(line, printer) for line in step.lines],
    }
    if step.table is None:
        return entry
    header, *rows = ([_text(cell) for cell in row] for row in (step.table.header, *step.table.rows))
    return {**entry, "table": {"header": header, "rows": rows}}


def _text(part: Part) -> str:
    return part if isinstance(part, str) else linear(part)


def _line(line: Line, printer: Printer) -> dict[str, Any]:
    return {
        "text": f"{linear(line.left)} {line.relation} {linear(line.right)}",
        "latex": f"{printer.source(line.left)} {RELATIONS[line.relation]} {printer.source(line.right)}",
        "where": [linear(condition) for condition in line.where],
    }
