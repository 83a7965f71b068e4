"""Any constant weights: the generating function is a quotient, and three steps give a single sum.

With 0 outside the domain, whatever the rule fails to account for is a source. If the table shows only a few
sources, the generating function is their polynomial over 1 - sum(weight * monomial of step), and each source
spreads as a multinomial count of paths. A wall that absorbs a symmetric walk acts as one more source, of the
opposite sign, at the mirror image of the first.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import permutations

from sympy import Add, Expr, Function, Mul, Product, Rational, S, Sum, Symbol, binomial

from symlink.forms.cases import at_least_zero
from symlink.forms.rewriting.cost import cost
from symlink.kernel.expressions.polynomials import factored
from symlink.records.candidates import Candidate
from symlink.records.steps import Line, Step
from symlink.solvers.two_indices.green.paths import only_end_terms
from symlink.solvers.two_indices.guessing.evidence import SIZE, Evidence, Table
from symlink.solvers.two_indices.guessing.fitting import fitted_function
from symlink.solvers.two_indices.lattice import Lattice, Vector, at, fresh_symbols
from symlink.solvers.two_indices.stencil import Stencil

_NEAR = SIZE // 3  # sources must stop well inside the table
_MOST_SOURCES_IN_A_SUM = 3

Sources = dict[Vector, Expr]


def generating_function(evidence: Evidence, stencil: Stencil) -> Step | None:
    """The generating function that the table suggests, if it is rational."""
    if not _has_constant_weights(evidence, stencil) or any(min(step) < 0 for step in stencil.weights):
        return None
    x, y = _variables(evidence)
    bottom = 1 - Add(*(weight * x**a * y**b for (a, b), weight in stencil.weights.items()))
    # Constant edges, or a constant forcing, become finitely many sources after a difference each way.
    for extra in (S.One, (1 - x) * (1 - y), (1 - x) ** 2 * (1 - y) ** 2):
        sources = _sources(evidence, dict((bottom * extra).as_poly(x, y).terms()), evidence.values)
        if sources is not None:
            top = Add(*(v * Mul(*map(pow, (x, y), evidence.point(p).values())) for p, v in sources.items()))
            i, j = evidence.problem.indices
            reason = (
                "With constant weights, the sum of ",
                evidence.problem.unknown * x**i * y**j,
                " over the domain is a quotient. Its numerator is read from a table, and is not proved.",
            )
            line = Line(Function("F")(x, y), factored(top / extra) / bottom)
            return Step("The generating function", reason, (line,))
    return None


def row_polynomial(evidence: Evidence, stencil: Stencil) -> Step | None:
    """The generating polynomial of a row, as a product, if the weights depend on the row alone."""
    problem = evidence.problem
    row, column = problem.indices
    if stencil.forcing != 0 or any(step[0] != 1 or w.has(column) for step, w in stencil.weights.items()):
        return None
    x, (index,) = _variables(evidence)[0], fresh_symbols(problem, 1)
    factor = Add(*(weight * x ** step[1] for step, weight in stencil.weights.items()))
    sources = _sources(evidence, _operator(stencil), evidence.values)
    if not sources or len({place[0] for place in sources}) != 1:
        return None
    start = evidence.point(next(iter(sources)))[row]
    first = Add(*(value * x ** evidence.point(place)[column] for place, value in sources.items()))
    product = first * Product(at(factor, {row: index}), (index, start + 1, row))
    reason = (
        "The weights depend on the row alone, so the sum of ",
        problem.unknown * x**column,
        " over a row is that of the row before, times one factor. The first row is read from an exact table.",
    )
    return Step("The generating function", reason, (Line(Function("F")(row, x), product),))


def _variables(evidence: Evidence) -> list[Symbol]:
    return fresh_symbols(evidence.problem, 2, letters="xyzw")


def _operator(stencil: Stencil) -> dict[Vector, Expr]:
    return {(0, 0): S.One, **{step: -weight for step, weight in stencil.weights.items()}}


def multinomial_candidates(evidence: Evidence, stencil: Stencil) -> Iterator[Candidate]:
    if len(stencil.weights) != 3 or stencil.forcing != 0 or not _has_constant_weights(evidence, stencil):
        return
    sources = _sources(evidence, _operator(stencil), evidence.support)
    if not sources or len(sources) > _MOST_SOURCES_IN_A_SUM:
        return
    reason = (
        "An exact table shows that, with 0 outside the domain, the rule fails at only a few points. Each of"
        " them is a source. Its paths are counted by a multinomial coefficient, summed over how often one "
        "of the steps is taken."
    )
    row, column = evidence.problem.indices
    for chosen, remark in (
        (sources, ""),
        (_with_image(stencil, sources), " A mirror image stands for the wall."),
    ):
        for formula in _path_sums(evidence, stencil, chosen):
            for form in evidence.fitted(formula, [at_least_zero(row - column)]):
                step = Step(
                    "Count lattice paths", (reason + remark,), (Line(evidence.problem.unknown, form),)
                )
                yield Candidate(form, (step,), only_end_terms(*fresh_symbols(evidence.problem, 1)))
                return


def _has_constant_weights(evidence: Evidence, stencil: Stencil) -> bool:
    return bool(evidence.values) and not any(
        w.has(*evidence.problem.indices) for w in stencil.weights.values()
    )


def _sources(evidence: Evidence, operator: dict[Vector, Expr], among: Iterable[Vector]) -> Sources | None:
    """The nonzero values of an operator applied to the table, if they are all near the corner."""
    first = {place: _applied(evidence, operator, place, evidence.tables(1)[0])[place] for place in among}
    places = [place for place, value in first.items() if value and max(place) < SIZE - _NEAR]
    if any(max(map(abs, place)) > _NEAR for place in places):
        return None
    sources = {
        place: fitted_function(evidence, partial(_applied, evidence, operator, place)) for place in places
    }
    return None if None in sources.values() else sources


def _applied(
    evidence: Evidence, operator: dict[Vector, Expr], place: Vector, table: Table
) -> dict[Vector, Rational]:
    earlier = {step: table.values.get((place[0] - step[0], place[1] - step[1])) for step in operator}
    point = evidence.numbers_at(place, table)
    return {place: Add(*(at(operator[step], point) * value for step, value in earlier.items() if value))}


def _with_image(stencil: Stencil, sources: Sources) -> Sources:
    """For symmetric steps, the sources and their images in a wall below the edge or above the diagonal."""
    weights = stencil.weights
    if set(weights) == {(1, 1), (1, 0), (1, -1)}:
        bias = weights[1, -1] / weights[1, 1]
        return sources | {(i, -2 - j): -value * bias ** (j + 1) for (i, j), value in sources.items()}
    if set(weights) == {(1, 1), (1, 0), (0, 1)}:
        bias = weights[0, 1] / weights[1, 0]
        return sources | {(j - 1, i + 1): -value * bias ** (i - j + 1) for (i, j), value in sources.items()}
    return {}


def _reach(steps: tuple[Vector, ...]) -> int:
    """Summing over the longest step leaves the fewest terms on an edge."""
    return -sum(steps[-1])


def _path_sums(evidence: Evidence, stencil: Stencil, sources: Sources) -> Iterator[Expr]:
    """The responses to the sources, for each choice of the step whose uses are summed over."""
    problem = evidence.problem
    (index,) = fresh_symbols(problem, 1)
    for first, second, summed in sorted(permutations(stencil.weights), key=_reach) if sources else ():
        if first[0] * second[1] - first[1] * second[0] != 1:
            continue
        for position in (p for p in (0, 1) if summed[p] == 1 and min(first[p], second[p]) >= 0):
            sums = []
            for place, strength in sources.items():
                start = list(evidence.point(place).values())
                moved = tuple(value + index * length for value, length in zip(start, summed, strict=True))
                x, y = Lattice(problem.indices, moved, (first, second)).coordinates
                powers = (
                    stencil.weights[s] ** uses for s, uses in ((first, x), (second, y), (summed, index))
                )
                term = binomial(x + y + index, index) * binomial(x + y, min(x, y, key=cost)) * Mul(*powers)
                sums.append(strength * Sum(term, (index, 0, problem.indices[position] - start[position])))
            yield Add(*sums)
