"""Rational functions of the indices and parameters that fit exact data.

A fit N / D is a null vector of the linear system D * value - N = 0. It is found modulo a large prime, and is
accepted only if there are at least twice as many equations as unknowns.
"""

import random
from collections.abc import Callable
from itertools import product
from math import comb, isqrt, prod

from flint import nmod_mat
from sympy import Add, Expr, Mul, Rational

from symlink.kernel.expressions.polynomials import factored
from symlink.solvers.two_indices.guessing.evidence import Evidence, Table
from symlink.solvers.two_indices.lattice import Vector

_PRIME = 2**61 - 1
_SURPLUS = 2
_MOST_INDEX_DEGREE = 5
_MOST_PARAMETER_DEGREE = 3
_MOST_UNKNOWNS = 320
_MOST_TABLES = 45

Data = dict[Vector, Rational]
Powers = tuple[int, ...]
Row = tuple[Powers, Rational]  # the values of the variables, and that of the function


def fitted_function(evidence: Evidence, data: Callable[[Table], Data]) -> Expr | None:
    """A rational function that takes the values `data(table)` at their places, in every table."""
    first = list(data(evidence.tables(1)[0]).items())
    degree = _index_degree(first)
    if degree is None:
        return None
    count = len(evidence.parameters)
    offsets = [index - start for index, start in evidence.point((0, 0)).items()]
    for parameter_degree in range(_MOST_PARAMETER_DEGREE + 1 if count else 1):
        powers = [a + b for a, b in product(_monomials(2, degree), _monomials(count, parameter_degree))]
        needed = 2 * comb(count + parameter_degree, count) + 3 if count else 1
        if 2 * len(powers) > _MOST_UNKNOWNS or needed > _MOST_TABLES:
            return None
        rows = _rows(evidence.tables(needed), data, 6 * comb(degree + 2, 2) if count else len(first))
        if rows and (vector := _null_vector(rows, powers)) is not None:
            return _quotient(vector, powers, [*offsets, *evidence.parameters])
    return None


def fitted_value(evidence: Evidence, place: Vector) -> Expr | None:
    """The value at one place, as a rational function of the parameters."""
    return fitted_function(evidence, lambda table: {place: table.values[place]})


def _index_degree(rows: list[tuple[Vector, Rational]]) -> int | None:
    if len(rows) == 1:
        return 0
    degrees = [d for d in range(_MOST_INDEX_DEGREE + 1) if _SURPLUS * 2 * comb(d + 2, 2) <= len(rows)]
    if not degrees or _null_vector(list(rows), _monomials(2, degrees[-1])) is None:
        return None
    return next(d for d in degrees if _null_vector(list(rows), _monomials(2, d)) is not None)


def _rows(tables: list[Table], data: Callable[[Table], Data], each: int) -> list[Row]:
    """About `each` equations from every table, drawn from all over it."""
    rows: list[Row] = []
    for number, table in enumerate(tables):
        entries = list(data(table).items())
        sample = tuple(map(int, table.parameters.values()))
        chosen = random.Random(number).sample(entries, min(each, len(entries)))
        rows += [((*place, *sample), value) for place, value in chosen]
    return rows


def _monomials(variables: int, degree: int) -> list[Powers]:
    return [powers for powers in product(range(degree + 1), repeat=variables) if sum(powers) <= degree]


def _null_vector(rows: list[Row], powers: list[Powers]) -> list[int] | None:
    """The coefficients of N and then of D, modulo the prime."""
    entries = []
    for point, value in rows:
        monomials = [prod(map(pow, point, exponents)) for exponents in powers]
        top, bottom = value.p % _PRIME, -value.q % _PRIME
        entries.append([m * side % _PRIME for side in (bottom, top) for m in monomials])
    basis, nullity = nmod_mat(entries, _PRIME).nullspace()
    return [int(basis[row, 0]) for row in range(2 * len(powers))] if nullity else None


def _quotient(vector: list[int], powers: list[Powers], variables: list[Expr]) -> Expr | None:
    scale = pow(next(entry for entry in reversed(vector) if entry), -1, _PRIME)
    coefficients = [_smallest_fraction(entry * scale % _PRIME) for entry in vector]
    monomials = [Mul(*map(pow, variables, exponents)) for exponents in powers]
    top, bottom = (Add(*map(Mul, coefficients[start:], monomials)) for start in (0, len(powers)))
    return factored(top / bottom) if bottom != 0 else None


def _smallest_fraction(residue: int) -> Rational:
    """Rational reconstruction: stop Euclid's algorithm half way."""
    (above, before), (top, bottom) = (_PRIME, 0), (residue, 1)
    while top > isqrt(_PRIME // 2):
        times = above // top
        (above, before), (top, bottom) = (top, bottom), (above - times * top, before - times * bottom)
    return Rational(top, bottom)
