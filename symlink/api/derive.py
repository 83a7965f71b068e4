"""Derivations of network models."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from symlink.api.options import FURTHER_RESULTS, budget_for, digits_of, guarded, results_among, terms_of
from symlink.api.unfinished import Chosen
from symlink.networks.models.catalogue import Source, load_model
from symlink.networks.names import RESULTS, SYMBOLS
from symlink.networks.theory.families import derive_model
from symlink.report.derivation import Derivation
from symlink.report.result import Result
from symlink.workers.parts import keep

_USUAL = ("link_space", "conditional", "cumulative", "knn", "beta", "assortativity", "tail_exponent")


@guarded(Chosen("derive", "A network model", "degree_distribution", symbols=SYMBOLS, usual=_USUAL))
def derive(
    model: Source | None = None,
    *,
    kernel: object = None,
    distribution: object = None,
    parameters: Mapping[str, object] | None = None,
    symbolic: Iterable[str] = (),
    assume: Iterable[object] = (),
    directed: bool = False,
    digits: int = 50,
    timeout: float | None = 60,
    results: Iterable[str] | None = None,
    terms: int = 3,
) -> Derivation:
    """Derive the degree distribution, the link-space and the observables of a network model.

    `model` is a name such as "ba", the path of a TOML file, or a list of events such as
    `[{"kind": "add node", "links": 2}, {"kind": "remove node"}]`; or give `kernel`, a weight in k.
    m is 1 unless `parameters` sets it or `symbolic` names it. Other parameters are symbolic unless set.
    `results` names those that are wanted. "generating_function" and "asymptotics", of the degrees, come only
    if they are named; the second has `terms` terms.

    >>> derive(kernel="k")["degree_distribution"].expression
    4/(k*(k + 1)*(k + 2))
    """
    budget, digits, terms = budget_for(timeout), digits_of(digits), terms_of(terms)
    named = [] if results is None else results_among(results, (*RESULTS, *FURTHER_RESULTS))
    loaded = load_model(
        model,
        kernel=kernel,
        distribution=distribution,
        parameters=parameters,
        symbolic=symbolic,
        assume=assume,
        directed=directed,
    )
    request = {
        "command": "derive",
        "model": loaded.name,
        "kernel": str(loaded.weight) if loaded.family == "growth" else None,
        "parameters": {str(symbol): str(value) for symbol, value in loaded.values.items()},
        "symbolic": [str(symbol) for symbol in loaded.free],
        "directed": loaded.directed,
    } | ({"events": [event.as_table() for event in loaded.events]} if loaded.listed else {})
    keep({}, title=loaded.title, request=request)
    if not named:
        return replace(derive_model(loaded, digits, budget), request=request)
    further = [name for name in named if name in FURTHER_RESULTS]
    own = frozenset("degree_distribution" if name in further else name for name in named)
    derivation = derive_model(loaded, digits, budget.part(0.5) if further else budget, wanted=own)
    found, steps = dict(derivation.results), derivation.steps
    if further:
        from symlink.engine.further_results import further_results

        degrees = found["degree_distribution"]
        for name, outcome in further_results(
            further, degrees, terms=terms, digits=digits, budget=budget
        ).items():
            found[name], steps = outcome.result, steps + outcome.steps
    chosen = {name: found.get(name) or _absent(name, found) for name in named}
    return replace(derivation, steps=steps, results=chosen, request=request)


def _absent(name: str, found: Mapping[str, Result]) -> Result:
    gaps = [
        each
        for each in ("degree_distribution", "link_space")
        if each in found and found[each].expression is None
    ]
    reason = (
        f"it needs the {gaps[0].replace('_', ' ')}, which has no formula"
        if gaps
        else "this model has no such result"
    )
    return Result("unsolved", SYMBOLS.get(name), reason=reason)
