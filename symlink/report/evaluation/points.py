"""The points at which a formula is wanted, from the mapping that a user gives."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np
from flint import fmpq
from sympy import Expr, Rational, Symbol

from symlink.errors import InputError, suggestion
from symlink.oracle.arithmetic.numbers import Value, from_rational, plain
from symlink.syntax.expressions.formulas import parse_expression
from symlink.syntax.source import quoted

LARGEST_INDEX = 2**40  # in an array of integers, so that sums of its multiples stay exact


@dataclass(frozen=True)
class Columns:
    """`count` points: one flat array for each symbol that varies."""

    arrays: Mapping[Symbol, Any]
    count: int

    def at(self, places: Any, symbols: Collection[Symbol]) -> "Columns":
        """The points at an array of positions, with only those symbols."""
        return Columns({s: array[places] for s, array in self.arrays.items() if s in symbols}, len(places))

    def distinct(self, symbols: Collection[Symbol]) -> tuple["Columns", Any]:
        """The distinct values of those symbols, in order, and the position of each point among them."""
        arrays = {symbol: array for symbol, array in self.arrays.items() if symbol in symbols}
        if not arrays:
            return Columns({}, 1), np.zeros(self.count, int)
        (symbol, array), *others = arrays.items()
        if not others and array.dtype.kind == "i" and np.ptp(array) < 4 * self.count:  # no need to sort
            offsets, is_present = array - array.min(), np.zeros(np.ptp(array) + 1, bool)
            is_present[offsets] = True
            values = np.flatnonzero(is_present) + array.min()
            places = offsets if is_present.all() else np.cumsum(is_present)[offsets] - 1
            return Columns({symbol: values}, len(values)), places
        order, is_new = in_order(list(arrays.values()))
        places = np.empty(self.count, int)
        places[order] = np.cumsum(is_new) - 1
        return self.at(order[is_new], symbols), places

    def exact(self) -> Iterator[dict[Symbol, Value]]:
        lists = {symbol: array.tolist() for symbol, array in self.arrays.items()}
        for n in range(self.count):
            yield {symbol: exact(values[n]) for symbol, values in lists.items()}


@dataclass(frozen=True)
class Points:
    """`fixed` and `irrational` hold the symbols that have one value for all points."""

    columns: Columns
    shape: tuple[int, ...]
    fixed: Mapping[Symbol, Value]
    irrational: Mapping[Symbol, Expr]


def exact(number: Any) -> Value:
    """A float stands for the decimal that it prints as."""
    if type(number) is not float:
        return number
    return plain(fmpq(*Fraction(repr(number)).as_integer_ratio()))


def place(point: Mapping[Symbol, Any]) -> str:
    """Words to follow a verb, such as ` at k = 3`."""

    def shown(value: Any) -> str:
        is_decimal = type(value) is fmpq and value.q > 10 and value.height_bits() < 1000
        return repr(float(value)) if is_decimal and exact(float(value)) == value else str(value)

    return (
        f" at {', '.join(f'{symbol} = {shown(value)}' for symbol, value in point.items())}" if point else ""
    )


def in_order(columns: Sequence[Any], within: Any = None) -> tuple[Any, Any]:
    """The positions that sort points, and which of the sorted points differ from the one before.

    `within` orders the points that are alike.
    """
    order = np.lexsort(columns if within is None else (within, *columns))
    is_new = np.arange(len(order)) == 0
    for column in columns:
        is_new[1:] |= np.diff(column[order]) != 0
    return order, is_new


def read_points(
    given: object, needed: Sequence[Symbol], allowed: Collection[Symbol], whole: Collection[Symbol]
) -> Points:
    example = ", ".join(f'"{symbol}": ...' for symbol in needed)
    if not isinstance(given, Mapping):
        raise InputError(f"The values go in a mapping, as in evaluate({{{example}}}).")
    names = {symbol.name: symbol for symbol in (*needed, *allowed)}
    for name in map(str, given):
        if name not in names:
            hint = suggestion(name, names) or f" It takes {', '.join(names) or 'no values'}."
            raise InputError(f"This result has no symbol {quoted(name)}.{hint}")
    values = {names[str(name)]: value for name, value in given.items()}
    if len(values) < len(given):
        raise InputError("A symbol is given twice.")
    if missing := [symbol.name for symbol in needed if symbol not in values]:
        raise InputError(f"A value is needed for {', '.join(missing)}, as in evaluate({{{example}}}).")
    arrays = {symbol: _array(symbol, value, symbol in whole) for symbol, value in values.items()}
    try:
        shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = " and ".join(f"{symbol} {array.shape}" for symbol, array in arrays.items() if array.shape)
        raise InputError(f"The shapes of {shapes} do not broadcast together.") from None
    single = {symbol: array.item() for symbol, array in arrays.items() if array.size == 1}
    varying = {s: np.broadcast_to(array, shape).ravel() for s, array in arrays.items() if s not in single}
    return Points(
        Columns(varying, int(np.prod(shape))),
        shape,
        {symbol: exact(value) for symbol, value in single.items() if not isinstance(value, Expr)},
        {symbol: value for symbol, value in single.items() if isinstance(value, Expr)},
    )


def _array(symbol: Symbol, value: object, is_whole: bool) -> Any:
    """Integers of a moderate size, floats, or else objects: exact numbers."""
    if np.ma.is_masked(value):
        raise InputError(f"Some values of {symbol} are masked. Leave them out, or fill them in.")
    try:
        array = np.asarray(value)
    except ValueError:
        raise InputError(f"The values of {symbol} do not form an array.") from None
    if array.dtype.kind in "iuf":
        low, high = float(array.min(initial=0)), float(array.max(initial=0))
        if not np.isfinite([low, high]).all():
            raise InputError(f"{symbol} must be finite, not {high if np.isfinite(low) else low}.")
        is_moderate = max(-low, high) <= LARGEST_INDEX
        if is_moderate and (array.dtype.kind != "f" or (array == np.floor(array)).all()):
            return array.astype(np.int64, copy=False)
        if array.dtype.kind == "f" and not is_whole:
            return array.astype(float, copy=False)
    numbers = np.empty(array.size, object)
    numbers[:] = [_number(symbol, item, is_whole, array.size == 1) for item in array.ravel().tolist()]
    return numbers.reshape(array.shape)


def _number(symbol: Symbol, item: Any, is_whole: bool, is_alone: bool) -> Value:
    if isinstance(item, mpmath.mpf) and mpmath.isfinite(item):
        item = Rational(*mpmath.libmp.to_rational(item._mpf_))
    try:
        number = parse_expression(item)
    except InputError:
        number = None
    if number is None or not (number.is_number and number.is_real):
        raise InputError(f"{symbol} must be a real number, not {quoted(item)}.")
    if is_whole and not number.is_Integer:
        raise InputError(f"The formula holds for whole {symbol} only, not at {symbol} = {item}.")
    if not (number.is_Rational or is_alone):
        raise InputError(f"An array for {symbol} may hold floats and fractions, but not {quoted(item)}.")
    return from_rational(number) if number.is_Rational else number
