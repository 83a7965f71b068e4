"""The equation of the generating function G = sum(u(n) z^n), for lines with polynomial coefficients.

A factor n becomes z d/dz, and a shift a power of z. Terms below the range of a line stay as they are.
"""

from contextlib import suppress

from sympy import (
    Add,
    Derivative,
    Dummy,
    Expr,
    Function,
    Poly,
    S,
    Sum,
    Symbol,
    Tuple,
    cancel,
    collect,
    factor_terms,
)
from sympy.core.function import AppliedUndef

from symlink.algebra.intervals import interval
from symlink.algebra.letters import unused_symbols
from symlink.algebra.linear_terms import by_term
from symlink.algebra.systems import is_general
from symlink.kernel.expressions.linear_systems import solve_linear
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.problems import System, expressions_in
from symlink.kernel.regions.region import Region
from symlink.records.candidates import NoMethod
from symlink.records.steps import Line, Step


def generating_equations(system: System) -> tuple[Step, ...]:
    """One step, or none if the equations are of another kind."""
    known = Region.of_facts(system.facts)
    if len(system.running) != 1 or any(len(u.term.args) != 1 + bool(system.time) for u in system.unknowns):
        return ()
    (n,), parts = system.running, expressions_in(system)
    z, letters = next(unused_symbols("zxy", *parts)), unused_symbols("GFH", *parts)
    series = {u.name: Function(next(letters).name)(z, *u.term.args[1:]) for u in system.unknowns}
    with suppress(NoMethod, ValueError):
        ranges = {u.name: interval(u.domain, n, known) for u in system.unknowns}
        general = [
            line
            for line in system.constraints
            if is_general(line, system) and (line.left - line.right).has(n)
        ]
        edges = [
            c.left - c.right
            for c in system.constraints
            if c not in general and not (c.left - c.right).has(Sum, n)
        ]
        sums = [
            _summed(line.left - line.right, n, z, interval(line.where, n, known), series, ranges)
            for line in general
        ]
        lines = [Line(series[u.name], Sum(u.term * z**n, (n, *ranges[u.name]))) for u in system.unknowns]
        lines += [Line(_plain(total, edges, system), S.Zero) for total in sums]
        return (Step("The generating function", ("Multiply by ", z**n, " and sum."), tuple(lines)),) * bool(
            sums
        )
    return ()


def _summed(
    residual: Expr,
    n: Symbol,
    z: Symbol,
    ends: tuple[Expr, Expr],
    series: dict[str, Expr],
    ranges: dict[str, tuple],
) -> Expr:
    terms = residual.atoms(Derivative) | residual.xreplace(
        dict.fromkeys(residual.atoms(Derivative), 0)
    ).atoms(AppliedUndef)
    parts = None if residual.has(Sum) else by_term(residual, frozenset(terms))
    if parts is None or not ends[0].is_Integer or not ends[1].is_infinite:
        raise NoMethod("the line is not linear on an endless range")
    scale, total = (
        Add(*(weight * Dummy() for weight in parts.values())).together().as_numer_denom()[1],
        S.Zero,
    )
    for term, weight in parts.items():
        weight, plain = cancel(weight * scale), term.expr if isinstance(term, Derivative) else term
        shift = S.Zero if term == 1 else plain.args[0] - n
        if not (
            weight.is_polynomial(n) and shift.is_Integer and (term == 1 or ranges[plain.name][0].is_Integer)
        ):
            raise NoMethod("a coefficient is no polynomial")
        if term == 1:
            tail = z ** ends[0] / (1 - z)
        else:
            heads = (
                plain.func(m, *plain.args[1:]) * z**m for m in range(ranges[plain.name][0], ends[0] + shift)
            )
            tail = (series[plain.name] - Add(*heads)) / z**shift
            tail = tail.diff(*term.variables) if isinstance(term, Derivative) else tail
        for coefficient in reversed(Poly(weight, n).all_coeffs()):
            total, tail = total + coefficient * tail, z * tail.diff(z)
    return total


def _plain(total: Expr, edges: list[Expr], system: System) -> Expr:
    """With as few first terms as the lines at the edge allow, and one coefficient for each term."""
    edges = [edge for edge in edges if not system.time or edge.has(Derivative)]
    firsts = Tuple(*edges).atoms(Derivative if system.time else AppliedUndef)
    marks = {term: Dummy() for term in sorted(firsts, key=str, reverse=True)}
    solution = solve_linear([edge.xreplace(marks) for edge in edges], list(marks.values())) if marks else None
    back = {mark: term for term, mark in marks.items()}
    top = (
        total.xreplace(marks).xreplace(solution or {}).xreplace(back).together().as_numer_denom()[0].expand()
    )
    terms = [*top.atoms(Derivative), *top.atoms(AppliedUndef)]
    hidden = {term: Dummy() for term in terms}
    return collect(
        factor_terms(top.xreplace(hidden)).as_independent(*hidden.values(), as_Add=False)[1].expand(),
        list(hidden.values()),
        factored,
    ).xreplace({d: t for t, d in hidden.items()})
