"""Guess a rational function or a hypergeometric term from an exact table. The checker then proves it, or not.

A hypergeometric term is known by its ratios along two steps. The steps are the two sides of the cone that the
nonzero values fill, so triangles, slanted triangles and values on every other point are all one case.
"""

from collections.abc import Iterator
from functools import partial
from math import atan2

from sympy import Add, Eq, Expr, Mod, Rational, S
from sympy.logic.boolalg import Boolean

from symlink.forms.cases import at_least_zero
from symlink.forms.rewriting.cost import cost
from symlink.forms.terms import tidy
from symlink.kernel.regions.region import Region
from symlink.records.candidates import Candidate
from symlink.records.steps import Line, Step
from symlink.solvers.two_indices.gauge import term_with_ratios
from symlink.solvers.two_indices.guessing.evidence import Evidence, Table
from symlink.solvers.two_indices.guessing.fitting import fitted_function, fitted_value
from symlink.solvers.two_indices.lattice import Lattice, Vector, stepped_back


def guessed_candidates(evidence: Evidence) -> Iterator[Candidate]:
    if evidence.inner:
        yield from _rational_candidates(evidence)
        inner = sorted(place for place in evidence.inner if evidence.values[place])
        found = list(_hypergeometric_candidates(evidence, inner, inner))
        # Where the apex of a triangle lies on an edge, the inner values alone fill too wide a cone.
        yield from found or _hypergeometric_candidates(evidence, inner, sorted(evidence.support))


def _rational_candidates(evidence: Evidence) -> Iterator[Candidate]:
    formula = fitted_function(evidence, lambda table: {p: table.values[p] for p in evidence.inner})
    for form in [] if formula is None else evidence.fitted(formula):
        reason = (
            f"{_evidence_text(evidence)} Away from its edges, one rational function fits it.",
            _ONLY_A_GUESS,
        )
        yield Candidate(form, (Step("Guess from a table", reason, (Line(evidence.problem.unknown, form),)),))


_ONLY_A_GUESS = (
    " There are at least twice as many values as unknowns in the fit, but it is a guess until proved."
)


def _evidence_text(evidence: Evidence) -> str:
    samples = ", for several values of the parameters" if evidence.parameters else ""
    return f"Iterating the recurrence gives an exact table of {len(evidence.values)} values{samples}."


def _hypergeometric_candidates(
    evidence: Evidence, places: list[Vector], cone: list[Vector]
) -> Iterator[Candidate]:
    basis = _sides_of_cone(cone)
    if basis is None or (cone != places and basis == _sides_of_cone(places)):
        return
    ratios = []
    for step in basis:
        if (ratio := fitted_function(evidence, partial(_ratios_along, places, step))) is None:
            return
        ratios.append(ratio)
    problem = evidence.problem
    lines = (
        Line(problem.unknown / stepped_back(problem.unknown, problem.indices, step), ratio)
        for step, ratio in zip(basis, ratios, strict=True)
    )
    reason = (
        f"{_evidence_text(evidence)} Rational functions fit the ratios of its neighbours.",
        _ONLY_A_GUESS,
    )
    guess = Step("Guess from a table", reason, tuple(lines))
    multiply = ("Multiplying up these ratios from the first value gives a hypergeometric term.",)
    for form in _terms(evidence, cone[0], basis, (ratios[0], ratios[1])):
        yield Candidate(form, (guess, Step("Multiply the ratios", multiply, (Line(problem.unknown, form),))))


def _ratios_along(places: list[Vector], step: Vector, table: Table) -> dict[Vector, Rational]:
    known = {place: table.values[place] for place in places if table.values.get(place)}
    before = {(i, j): (i - step[0], j - step[1]) for i, j in known}
    return {place: known[place] / known[back] for place, back in before.items() if back in known}


def _sides_of_cone(places: list[Vector]) -> tuple[Vector, Vector] | None:
    """The shortest steps from the first place along the two sides of the cone that holds the others."""
    steps = [(i - places[0][0], j - places[0][1]) for i, j in places[1:]]
    if not steps:
        return None
    lowest, highest = (
        min(steps, key=lambda s: (round(side * atan2(s[1], s[0]), 9), abs(s[0]) + abs(s[1])))
        for side in (1, -1)
    )
    return (lowest, highest) if lowest != highest else None


def _terms(
    evidence: Evidence, apex: Vector, basis: tuple[Vector, Vector], ratios: tuple[Expr, Expr]
) -> list[Expr]:
    """The term with these ratios, started as near to the edges of the table as it can be."""
    problem = evidence.problem
    region = Region.of(problem)
    for back in ((1, 1), (0, 1), (1, 0), (0, 0)):
        move = Lattice(problem.indices, (), basis).vector(*back)
        place = (apex[0] - move[0], apex[1] - move[1])
        if not evidence.values.get(place):
            continue
        lattice = Lattice(problem.indices, tuple(evidence.point(place).values()), basis)
        term, first = term_with_ratios(lattice, ratios, region), fitted_value(evidence, place)
        if term is None or first is None:
            continue
        support = _support(lattice)
        forms = (tidy(first * term, region.given(*support)), first * term)
        fitted = [found for form in dict.fromkeys(forms) for found in evidence.fitted(form, support)]
        if fitted:
            return sorted(fitted, key=cost)
    return []


def _support(lattice: Lattice) -> list[Boolean]:
    """That the coordinates are whole numbers, and not negative."""
    relations = []
    for coordinate in lattice.coordinates:
        top, bottom = coordinate.together().as_numer_denom()
        top = Add(*(slope % bottom * part for part, slope in top.expand().as_coefficients_dict().items()))
        relations += [at_least_zero(coordinate), Eq(Mod(top, bottom), 0) if bottom != 1 else S.true]
    return relations
