"""Values for the unknown constants of a trial form.

Equating coefficients gives equations that suffice. The residuals at the first few points give equations
that are necessary: they find what the first way misses, and if they contradict one another (their Gröbner
basis is 1), then no values will do.

>>> from sympy.abc import a, r
>>> list(solutions([a*(r**2 - 4), a*r - 6], [a, r]))
[{r: 2, a: 3}, {r: -2, a: -3}]
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice, product

from sympy import Add, Dummy, Expr, Integer, S, Sum, Symbol, groebner, radsimp, solve

from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.expressions.polynomials import cancelled, factored, factors_of, indeterminates
from symlink.kernel.problems import Constraint, Equations
from symlink.kernel.regions.scopes import substitute
from symlink.solvers.ansatz.residuals import coefficient_equations, pins, region_of, residual

Values = dict[Symbol, Expr]
_MOST_SOLUTIONS = 12
_SPARE_POINTS = 2


def solutions(equations: Sequence[Expr], unknowns: Sequence[Symbol]) -> Iterator[Values]:
    """Solutions of `equations = 0` for generic parameters, one factor at a time. Some may be missed."""
    if any(map(is_undefined, equations)):
        return
    tops = {cancelled(equation).as_numer_denom()[0].expand() for equation in equations} - {S.Zero}
    if not tops:
        yield {}
        return
    first, *rest = sorted(
        tops, key=lambda top: (len(top.free_symbols & {*unknowns}), top.count_ops(), str(top))
    )
    for unknown, value in _roots(first, unknowns):
        for found in solutions([substitute(top, {unknown: value}) for top in rest], unknowns):
            if not is_undefined(settled := substitute(value, found)):
                yield {unknown: _plain(settled), **found}


def _plain(value: Expr) -> Expr:
    return radsimp(value).expand() if value.is_number else factored(value)


def _roots(equation: Expr, unknowns: Sequence[Symbol]) -> Iterator[tuple[Symbol, Expr]]:
    for factor in sorted((factor for factor, _ in factors_of(equation)[1]), key=str, reverse=True):
        if (unknown := _simplest(factor, unknowns)) is not None:
            with suppress(NotImplementedError):
                roots = solve(factor, unknown, simplify=False)
                roots.sort(key=lambda root: (root.could_extract_minus_sign(), root.count_ops()))
                yield from ((unknown, root) for root in roots)


def _simplest(factor: Expr, unknowns: Sequence[Symbol]) -> Symbol | None:
    """The unknown to solve for; among equals, the one named last. Not x, if there is also sin(x)."""
    parts = indeterminates([factor])
    usable = [u for u in reversed(unknowns) if factor.has(u) and (u not in parts or factor.is_polynomial(u))]
    return min(usable, key=lambda u: (factor.diff(u).has(u), factor.diff(u).has(*unknowns)), default=None)


def _first_points(problem: Equations, line: Constraint, count: int) -> list[Values]:
    region, fixed = region_of(problem, line), pins(problem, line)
    free = [index for index in problem.indices if index not in fixed]
    starts = [region.bounds(index)[0] or S.Zero for index in free]
    offsets = sorted(product(range(count), repeat=len(free)), key=sum)
    points = (
        {index: start + step for index, start, step in zip(free, starts, offset, strict=True)}
        for offset in offsets
    )
    tests = [substitute(test, fixed) for test in (*problem.domain, *line.where) if test.has(*free)]
    return list(islice((p for p in points if all(substitute(test, p) is S.true for test in tests)), count))


def _at_points(problem: Equations, line: Constraint, expression: Expr, count: int) -> list[Expr]:
    values = (substitute(expression, point) for point in _first_points(problem, line, count + _SPARE_POINTS))
    return [value.replace(lambda part: isinstance(part, Sum), Sum.doit) for value in values]


def fits(
    problem: Equations,
    form: Expr,
    unknowns: Sequence[Symbol],
    lines: Sequence[Constraint] | None = None,
    *,
    zero_counts: bool = False,
) -> Iterator[Values]:
    """Values that may make the form meet the lines, or all lines. It may be 0 only if `zero_counts`."""
    residuals = [(line, residual(problem, line, form)) for line in lines or problem.constraints]

    def systems() -> Iterator[list[Expr]]:
        yield [e for _, whole in residuals for e in coefficient_equations(whole, problem.unknown.args)]
        sampled = [v for line, whole in residuals for v in _at_points(problem, line, whole, len(unknowns))]
        yield [e for value in sampled for e in coefficient_equations(value, problem.times)]

    seen = []
    for system in systems():
        found = (values for values in solutions(system, unknowns) if zero_counts or _is_proper(form, values))
        for values in islice(found, _MOST_SOLUTIONS):
            if values not in seen:
                seen.append(values)
                yield values


def _is_proper(form: Expr, values: Values) -> bool:
    filled = substitute(form, values)
    powers_of_zero = {part: S.Zero for part in indeterminates([filled]) if part.is_Pow and part.base == 0}
    return not is_undefined(filled) and filled.xreplace(powers_of_zero) != 0


def best_fit(problem: Equations, form: Expr, unknowns: Sequence[Symbol]) -> Values:
    """Values that meet as many lines as can be added one by one, from the interior outwards."""
    met: list[Constraint] = []
    best: Values = {}
    for line in problem.constraints:
        if (values := next(fits(problem, form, unknowns, [*met, line]), None)) is not None:
            met, best = [*met, line], values
    return best


def is_hopeless(problem: Equations, form: Expr, unknowns: Sequence[Symbol], *, zero_counts: bool) -> bool:
    """Whether it is certain, for generic parameters, that no values give a solution.

    Unless `zero_counts`, values that make the form 0 at all its first points are left aside.
    """
    count = len(unknowns)
    needs = [
        value
        for line in problem.constraints
        for value in _at_points(problem, line, residual(problem, line, form), count)
    ]
    if any(map(is_undefined, needs)):
        return True
    inverses = []
    if not zero_counts:
        firsts = _at_points(problem, Constraint((), S.Zero, S.Zero), form, count)
        inverses = [Dummy() for _ in firsts]
        needs.append(Add(*(inverse * first for inverse, first in zip(inverses, firsts, strict=True))) - 1)
    moments = [dict.fromkeys(problem.times, Integer(time)) for time in (1, 2)]
    needs = [substitute(need, moment) for need in dict.fromkeys(needs) for moment in moments]
    if any(map(is_undefined, needs)):
        return False
    # Irrational parts may take any value here, which can only hide a contradiction.
    atoms = {part: Dummy() for part in indeterminates(needs) if not part.is_Symbol}
    tops = [cancelled(need.xreplace(atoms)).as_numer_denom()[0] for need in needs]
    return groebner(tops, *inverses, *unknowns, *atoms.values(), order="grevlex", field=True).exprs == [1]
