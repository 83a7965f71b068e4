"""Sums over a sequence with no closed form, from the differential equation of its generating function.

An equation of the first order is solved if it can be. Any other is only shown.
"""

from collections.abc import Iterator

from sympy import Add, Derivative, Dummy, Expr, Function, Mul, S, Sum, Symbol, real_roots, sqrt

from symlink.algebra.letters import unused_symbols
from symlink.forms.collected import shortest_form
from symlink.forms.generating_functions import generating_form
from symlink.kernel.certificates import Certificate, GeneratingFunction
from symlink.kernel.expressions.polynomials import factored, factors_of
from symlink.kernel.failure import Unproved
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import Quantity, expressions_in, parameters
from symlink.kernel.regions.cases import Split
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range, substitute
from symlink.kernel.rules.holonomic.generating_functions import factors_in, has_no_zero, summed
from symlink.kernel.rules.holonomic.sequences import Holonomic, summand_parts, with_values_of_sums
from symlink.kernel.rules.moments import powers_in
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.holonomic.first_order import series_solution

_OPEN = "no closed form was found for the solution of the generating function's differential equation"
_ROUNDING = 1000  # a radius that has no formula is rounded down to so many parts


def candidates(problem: Quantity, sequence: Holonomic) -> Iterator[Candidate]:
    region, unknown = Region.of(problem), problem.given[0].unknown
    w = next(unused_symbols("zxw", *expressions_in(problem)))
    steps: list[Step] = []
    try:
        totals = sorted(
            (total for total in problem.expression.atoms(Sum) if total.has(unknown.func)), key=str
        )
        points = list(dict.fromkeys(summand_parts(Range.of(total), unknown)[1] for total in totals))
        z = next((x for x in points if x.is_Symbol and not x.has(*parameters(problem.given[0]))), w)
        series = Function(next(unused_symbols("GFH", *expressions_in(problem))).name)
        slopes = _slopes(sequence, series(w), w)
        steps.append(_equation_step(sequence, unknown, series(z), [substitute(s, {w: z}) for s in slopes]))
        radius = _radius(sequence.characteristic(w), w, points, region)
        formula = generating_form(_solution(slopes, sequence, w, problem), w, region)
        steps.append(Step("Solve it", (), (Line(series(z), substitute(formula, {w: z})),)))
        if radius is None:
            raise Unproved(
                "the generating function has a closed form, but this series is not shown to converge"
            )
        answer = with_values_of_sums(
            problem,
            sequence,
            Obligations(problem),
            lambda *parts: summed(sequence, formula, w, parts, region),
        )
    except (Unproved, Split) as failure:
        raise NoMethod(_OPEN if isinstance(failure, Split) else str(failure), tuple(steps)) from None
    ends = [
        end
        for x in points
        if x.free_symbols and radius is not S.Infinity
        for end in (x > -radius, x < radius)
    ]
    hints = Certificate(
        first_terms=(len(sequence.terms),), generating_functions=(GeneratingFunction(w, formula, radius),)
    )
    answer = answer if answer.has(z) else shortest_form(answer, region)
    yield Candidate(answer, tuple(steps), hints, tuple(region.essential(ends)))
    raise NoMethod("the closed form of the generating function could not be confirmed", tuple(steps))


def _slopes(sequence: Holonomic, series: Expr, w: Symbol) -> list[Expr]:
    """The coefficients of F, F', ..., and last of all the right side, with no common factor."""
    order = max(powers_in(p, sequence.n)[0][0] for p in sequence.polynomials.values())
    names = [Dummy() for _ in range(order + 1)]
    left = sequence.applied(series, w).xreplace({series.diff(w, i): name for i, name in enumerate(names)})
    parts = [factored(left.diff(name)) for name in names] + [factored(sequence.source(w))]
    lists = [dict(factors_of(part)[1]) for part in parts if part != 0]
    shared = Mul(*(factor ** min(each.get(factor, 0) for each in lists) for factor in lists[0]))
    return [factored(part / shared) for part in parts]


def _equation_step(sequence: Holonomic, unknown: Expr, series: Expr, slopes: list[Expr]) -> Step:
    (z,), n = series.args, sequence.n
    left = Add(
        *(slope * (Derivative(series, (z, i)) if i else series) for i, slope in enumerate(slopes[:-1]))
    )
    lines = (Line(series, Sum(z**n * unknown, (n, min(sequence.terms), S.Infinity))), Line(left, slopes[-1]))
    return Step(
        "The equation of the generating function", ("Multiply the recurrence by ", z**n, " and sum."), lines
    )


def _solution(slopes: list[Expr], sequence: Holonomic, w: Symbol, problem: Quantity) -> Expr:
    if len(slopes) == 2:
        return factored(slopes[1] / slopes[0])
    found = series_solution(slopes, sequence.head(w), w, problem) if len(slopes) == 3 else None
    if found is None:
        raise Unproved(_OPEN)
    return found


def _radius(characteristic: Expr, w: Symbol, points: list[Expr], region: Region) -> Expr | None:
    """The largest radius that the checker will accept; or, if the points are numbers, one that holds them."""
    factors = factors_in(characteristic, w)
    if not factors:
        return S.Infinity
    tried = [side * x for x in points if x.is_number for side in (1, -1)]
    tried = tried or [*(r for factor in factors for r in _sizes_of_roots(factor, w)), S.One]
    usable = [
        r for r in tried if region.positive(r) and has_no_zero(characteristic, w, r, region, on_the_rim=False)
    ]
    return min(usable, key=lambda r: sum(region.positive(other - r) for other in usable), default=None)


def _sizes_of_roots(polynomial: Expr, w: Symbol) -> list[Expr]:
    """Numbers among which is the distance to the nearest root, or a little less."""
    parts = dict(powers_in(polynomial, w))
    degree = max(parts)
    if degree == 1:
        return [side * parts[0] / parts[1] for side in (1, -1)]
    if degree == 2:
        b = parts.get(1, S.Zero)
        root = sqrt(factored(b**2 - 4 * parts[0] * parts[2]))
        real = (((one * b + other * root) / (2 * parts[2])).expand() for one in (1, -1) for other in (1, -1))
        return [sqrt(parts[0] / parts[2]), *real]
    if not all(part.is_Rational for part in parts.values()):
        return []
    bound = real_roots(Add(*(abs(c) * w**power for power, c in parts.items())) - 2 * abs(parts[0]))[-1]
    return [S(int(bound.evalf() * _ROUNDING)) / _ROUNDING]
