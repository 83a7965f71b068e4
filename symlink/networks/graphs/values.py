"""Arrays of floats or fractions, and a view of them as the `values` of a result."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from mpmath.libmp import from_float
from sympy import Expr, Float, Integer, Rational

_fraction = np.frompyfunc(Fraction, 2, 1)


def ratio(numerators: Any, denominators: Any, exact: bool) -> np.ndarray:
    """Quotients of whole numbers: fractions if `exact`, else floats."""
    if exact:
        return _fraction(np.asarray(numerators).astype(object), np.asarray(denominators).astype(object))
    return np.true_divide(numerators, denominators)


def sums_by(labels: np.ndarray, terms: np.ndarray, size: int) -> np.ndarray:
    """The sum of the terms with each label below `size`, in the terms' own arithmetic."""
    totals = np.zeros(size, terms.dtype)
    np.add.at(totals, labels, terms)
    return totals


def to_sympy(number: Any) -> Expr:
    if isinstance(number, float) and not number.is_integer():
        return Float._new(from_float(float(number)), 53)  # several times as fast as Float(number)
    return (
        Rational(number.numerator, number.denominator)
        if isinstance(number, Fraction)
        else Integer(int(number))
    )


class Values(Mapping[tuple[int, ...], Expr]):
    """Numbers by index. Each becomes a SymPy number only when asked for, since there may be millions."""

    def __init__(self, numbers: np.ndarray, *indices: np.ndarray) -> None:
        self._numbers = numbers
        self._indices = indices

    @cached_property
    def _positions(self) -> dict[tuple[int, ...], int]:
        return {key: position for position, key in enumerate(self)}

    def __getitem__(self, key: tuple[int, ...]) -> Expr:
        return to_sympy(self._numbers[self._positions[key]])

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        return zip(*(index.tolist() for index in self._indices), strict=True)

    def __len__(self) -> int:
        return len(self._numbers)

    def __repr__(self) -> str:
        return repr(dict(self))
