"""A user's own model, read from a TOML file: a kernel, events, or master equations."""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from sympy import Expr, S, Symbol

from symlink.errors import InputError, suggestion
from symlink.networks.models.events import read_events
from symlink.networks.models.master_equations import read_masters
from symlink.networks.models.model import Model, events_model, growth_model, m
from symlink.syntax.expressions.facts import merged, names_in, parse_facts, parse_settings
from symlink.syntax.expressions.formulas import parse_expression, parse_function_of_degree
from symlink.syntax.files.text_files import read_toml
from symlink.syntax.source import quoted

SCHEMA = 1

_TEXT, _LINES, _FORMULA = (str,), (str, list), (str, int, float)
_KEYS: dict[str, tuple[tuple[type, ...], str]] = {
    "schema": ((int,), "a whole number"),
    "title": (_TEXT, "text"),
    "kernel": (_FORMULA, "a formula in k"),
    "events": ((list,), "a list of tables, each under [[events]]"),
    "degree_distribution": (_LINES, "a list of equations"),
    "link_space": (_LINES, "a list of equations"),
    "links": (_FORMULA, "a number or a formula"),
    "directed": ((bool,), "true or false"),
    "assume": (_LINES, "a list of facts"),
    "symbolic": (_LINES, "a list of names"),
    "parameters": ((dict,), "a table of values"),
}


def read_model(path: str | os.PathLike[str]) -> tuple[Model, dict[Symbol, Expr], set[Expr]]:
    """The model, the values that the file sets, and the parameters that it keeps symbolic."""
    table = read_toml(path)
    try:
        _require_known_keys(table)
        values = parse_settings(table.get("parameters"))
        kept = {parse_expression(name) for name in _listed(table, "symbolic")}
        return _model(table, Path(path).stem, set(map(str, values))), values, kept
    except InputError as error:
        raise InputError(f"In '{path}': {error}") from None


def _require_known_keys(table: dict[str, Any]) -> None:
    if table.get("schema", SCHEMA) != SCHEMA:
        raise InputError(f"This release reads model files of schema {SCHEMA} only.")
    for key, value in table.items():
        if key not in _KEYS:
            raise InputError(
                f"There is no key {quoted(key)}. The keys are {', '.join(_KEYS)}.{suggestion(key, _KEYS)}"
            )
        kinds, wanted = _KEYS[key]
        if type(value) not in kinds or (
            isinstance(value, list) and key != "events" and not all(isinstance(item, str) for item in value)
        ):
            raise InputError(f"'{key}' must be {wanted}.")
    if misplaced := _KEYS.keys() & table.get("parameters", {}).keys():
        raise InputError(
            f"'{min(misplaced)}' stands below [parameters], so it is read as one. Move it above that line."
        )
    if len(table.keys() & {"kernel", "events", "degree_distribution"}) != 1:
        raise InputError(
            "Give either 'kernel', or [[events]], or master equations under 'degree_distribution'."
        )
    if "events" in table and table.keys() & {"link_space", "links"}:
        raise InputError("The events fix the link-space, and 'links' belongs to an event that adds a node.")
    if "kernel" in table and table.keys() & {"link_space", "links"}:
        raise InputError("A kernel fixes the link-space, and adds m links a step. Set m under [parameters].")


def _listed(table: dict[str, Any], key: str) -> list[str]:
    value = table.get(key, [])
    return [value] if isinstance(value, str) else value


def _model(table: dict[str, Any], name: str, set_names: set[str]) -> Model:
    facts, directed = parse_facts(_listed(table, "assume")), table.get("directed", False)
    declared = {*names_in(facts), *set_names, "m"}
    if "degree_distribution" not in table:
        title = table.get("title", "")
        model = (
            events_model(name, title, read_events(table["events"], declared))
            if "events" in table
            else growth_model(name, title, parse_function_of_degree(table["kernel"], declared))
        )
        return replace(model, facts=merged(model.facts, facts), directed=directed)
    lines = _listed(table, "degree_distribution"), _listed(table, "link_space")
    masters = read_masters(*lines, facts, declared, directed)
    links = m if m in masters.parameters else S.One
    links = parse_expression(table["links"], declared=declared) if "links" in table else links
    for each in masters.recurrences:
        facts = merged(facts, each.facts)
    if m in facts.integers or links.has(m):
        facts = merged(facts, parse_facts(["m integer", "m >= 1"]))
    return Model(
        name,
        table.get("title") or name,
        "equations",
        facts,
        links=links,
        masters=masters,
        directed=directed,
    )
