"""The built-in models by name, and the settings of any model."""

import os
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from sympy import Basic, Expr, S, Symbol

from symlink.errors import InputError, suggestion
from symlink.kernel.problems import Facts, expressions_in, mapped, with_values
from symlink.networks.models.events import Event, read_events
from symlink.networks.models.model import Family, Model, a, alpha, events_model, growth_model, lam, m, z
from symlink.networks.models.validity import keeps_its_links, with_valid_events
from symlink.networks.names import SHARE, i, j, k, t
from symlink.syntax.expressions.facts import apply_settings, merged, names_in, parse_facts, parse_settings
from symlink.syntax.expressions.formulas import parse_expression, parse_function_of_degree, with_settings
from symlink.syntax.limits import MAX_LINKS_PER_NODE
from symlink.syntax.source import quoted

Source = str | os.PathLike[str] | Sequence[Mapping[str, object]]  # a name, a file, or a list of events


class _Entry(NamedTuple):
    title: str
    family: Family
    events: tuple[Event, ...] = ()
    facts: tuple[Basic, ...] = ()


def _growing(weight: Expr, links: Expr = m) -> tuple[Event]:
    return (Event("add node", links=links, kernel=weight),)


# A new node of the random graph links to each of the t others with chance alpha, so it is like any of them.
RANDOM_GRAPH = (Event("add node", links=alpha * t, born=SHARE),)
_CATALOGUE = {
    "ra": _Entry("Random attachment", "growth", _growing(S.One)),
    "ba": _Entry("Barabási–Albert preferential attachment", "growth", _growing(k)),
    "shifted": _Entry("Shifted preferential attachment", "growth", _growing(k + lam)),
    "gnr": _Entry(
        "Growing network with redirection", "growth", _growing(a + (1 - a) * (k - 1), S.One), (a > 0, a <= 1)
    ),
    "xnn": _Entry("External nearest neighbour model", "xnn", _growing(S.One, S.One), (a >= 0, a <= 1)),
    "er": _Entry("Erdős–Rényi random graph", "er", RANDOM_GRAPH, (alpha > 0, alpha <= 1, t > 0)),
    "rlr": _Entry("Random link removal", "decay", (Event("remove link"),)),
    "rnr": _Entry("Random node removal", "decay", (Event("remove node"),)),
    "nonassortative": _Entry("Non-assortative network", "nonassortative"),
}


def load_model(
    model: Source | None = None,
    *,
    kernel: object = None,
    distribution: object = None,
    parameters: Mapping[str, object] | None = None,
    symbolic: Iterable[str] = (),
    assume: Iterable[object] = (),
    directed: bool = False,
) -> Model:
    """A named model, a model file, a list of events or a kernel, with its parameters set and checked."""
    values, facts = parse_settings(parameters), parse_facts(assume)
    kept = {parse_expression(name) for name in ([symbolic] if isinstance(symbolic, str) else symbolic)}
    if (model is None) == (kernel is None):
        raise InputError("Give either a model, such as 'ba', or a kernel, such as 'k + 3'.")
    known = {*names_in(facts), *map(str, values), "m"}
    if model is None:
        bare = growth_model("kernel", "", parse_function_of_degree(kernel, known))
    elif isinstance(model, list | tuple | Mapping):
        bare = events_model("events", "", read_events(model, known))
    elif is_model_file(model):
        from symlink.networks.models.model_files import read_model  # for start-up time

        bare, defaults, symbols = read_model(str(model))
        kept |= symbols - set(values)
        values = {symbol: value for symbol, value in defaults.items() if symbol not in kept} | values
    else:
        bare = _named(str(model))
    if (distribution is None) == (bare.family == "nonassortative"):
        raise InputError("A degree distribution goes with the model 'nonassortative', which needs one.")
    if distribution is not None:
        bare = replace(bare, distribution=parse_function_of_degree(distribution, known))
    loaded = _with_settings(replace(bare, directed=directed or bare.directed), values, kept, facts)
    if loaded.directed and loaded.family != "growth" and not (bare.directed and bare.family == "equations"):
        raise InputError(
            f"Only growth by a kernel can be directed, and {quoted(bare.name)} is not such a model."
        )
    return loaded


def is_model_file(model: object) -> bool:
    return str(model).lower().endswith(".toml")


def _named(name: str) -> Model:
    key = name.strip().lower()
    if key not in _CATALOGUE:
        titled = [short for short, entry in _CATALOGUE.items() if _is_in_title(key, entry.title)]
        hint = suggestion(titled[0] if titled else key, _CATALOGUE)
        hint = hint or " A model file's name ends in .toml, and a formula in k is given as a kernel."
        raise InputError(f"There is no model {quoted(name)}. The models are {', '.join(_CATALOGUE)}.{hint}")
    entry = _CATALOGUE[key]
    if entry.family == "growth" and entry.events[0].links == m:
        return growth_model(key, entry.title, entry.events[0].kernel)
    return Model(key, entry.title, entry.family, Facts(entry.facts), entry.events)


def _is_in_title(name: str, title: str) -> bool:
    """Whether a name is like 'barabasi-albert' or 'redirection'."""
    name, title = (re.sub("[^a-z]", "", unicodedata.normalize("NFD", text.lower())) for text in (name, title))
    return len(name) > 4 and name in title


def _with_settings(model: Model, values: dict[Symbol, Expr], kept: set[Expr], facts: Facts) -> Model:
    parts = expressions_in((model.events, model.distribution, model.facts))
    symbols = {symbol for part in parts for symbol in part.free_symbols}
    is_process = model.family in ("growth", "events")
    if model.family == "events" and not any(event.kind.endswith("node") for event in model.events):
        symbols |= {z} if keeps_its_links(with_values(model.events, values)) else set()
    symbols = (symbols | model.links.free_symbols | model.masters.parameters) - {k}
    if clash := symbols & {i, j, t} if is_process else set():
        raise InputError(
            f"{min(clash, key=str)} is an index of the master equations, so it cannot be a parameter."
        )
    if lam in symbols and Symbol("lambda") not in symbols:  # it is typeset as that letter
        alias = {Symbol("lambda"): lam}
        values = {alias.get(symbol, symbol): value for symbol, value in values.items()}
        kept = {alias.get(symbol, symbol) for symbol in kept}
        facts = Facts(*mapped((facts.relations, facts.integers), lambda part: part.xreplace(alias)))
    if m not in symbols and values.get(m) == 1:
        del values[m]
    for symbol in (*kept, *(s for relation in facts.relations for s in relation.free_symbols)):
        if symbol not in symbols:
            raise InputError(
                f"{quoted(symbol)} is not a parameter of {quoted(model.name)}."
                + suggestion(str(symbol), map(str, symbols))
            )
        if symbol in kept and symbol in values:
            raise InputError(f"{symbol} cannot be both set and symbolic.")
    if model.family == "events":
        values = ({m: S.One} if m in set(model.facts.integers) - kept else {}) | values
    elif m in symbols and m not in kept and model.family != "nonassortative":
        links = values.setdefault(m, S.One)
        if not (links.is_Integer and 1 <= links <= MAX_LINKS_PER_NODE):
            raise InputError(
                "m, the number of links of a new node, must be a whole number "
                f"from 1 to {MAX_LINKS_PER_NODE}, not {links}."
            )
    facts = apply_settings(merged(model.facts, facts), values, symbols)
    links, distribution = (with_settings(part, values) for part in (model.links, model.distribution))
    model = replace(
        model,
        facts=facts,
        events=mapped(model.events, lambda part: with_settings(part, values)) if is_process else model.events,
        links=links,
        distribution=distribution,
        masters=mapped(model.masters, lambda part: with_settings(part, values)),
        values=values,
        free=tuple(sorted(symbols - set(values), key=str)),
    )
    return with_valid_events(model) if is_process else model
