"""A link-space table, and its two file formats."""

import os
from collections import deque
from collections.abc import Iterator
from operator import is_, methodcaller
from typing import Any, BinaryIO

import numpy as np
from flint import acb, arb, fmpq
from numpy.typing import DTypeLike, NDArray
from sympy import Expr

from symlink.deadline import paced
from symlink.errors import InputError
from symlink.oracle.arithmetic.numbers import bits_for, to_sympy, working_precision
from symlink.report.files import replacing
from symlink.workers.precision import own_precision


def is_npy(path: str | os.PathLike[str], *, floats: bool) -> bool:
    """Whether a file name asks for NumPy's format rather than CSV."""
    extension = os.path.splitext(path)[1].lower()
    if extension not in ("", ".csv", ".npy"):
        raise InputError(f"A table is written to a .csv or a .npy file, not to {os.fspath(path)!r}.")
    if extension == ".npy" and not floats:
        raise InputError("A .npy file holds float64. For exact values or chosen digits, write a .csv file.")
    return extension == ".npy"


class LinkTable:
    """The link-space l(i,j) for degrees up to `size`.

    `table[i, j]` is a Rational if the table is `exact`, a SymPy Float if it has `digits`, and otherwise a
    float. `numpy.asarray(table)` gives float64, indexed by degree from 0. `note` says how accurate it is.
    """

    def __init__(self, cells: NDArray[Any], *, digits: int | None, exact: bool, note: str) -> None:
        self._cells = cells
        self.size, self.digits, self.exact, self.note = len(cells) - 1, digits, exact, note

    def __getitem__(self, degrees: tuple[int, int]) -> Expr | float:
        i, j = degrees
        if not (0 <= i <= self.size and 0 <= j <= self.size):
            raise IndexError(f"the table holds degrees from 0 to {self.size}")
        cell = self._number(self._cells[i, j])
        if self.digits is not None:
            return to_sympy(acb(cell), self.digits)
        return to_sympy(cell) if self.exact else float(cell)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        cells = self._cells
        if isinstance(cells[-1, -1], str):
            cells = np.frompyfunc(fmpq if self.exact else float, 1, 1)(cells)
        return np.array(cells, dtype=dtype or float, copy=copy)

    def __getstate__(self) -> dict[str, Any]:
        """FLINT's numbers travel as text, which is read back only where a cell is used."""
        if self._cells.dtype == float:
            return vars(self)
        return vars(self) | {"_cells": np.array(list(_decimal_rows(self._cells, self.digits)), object)}

    def _number(self, cell: Any) -> Any:
        """A ball is read from its decimal text, so that it is the same whether or not the table travelled."""
        if self.digits is None:
            return fmpq(cell) if isinstance(cell, str) else cell
        with own_precision(), working_precision(2 * bits_for(self.digits)):
            return arb(cell if isinstance(cell, str) else cell.str(self.digits, radius=False))

    def __repr__(self) -> str:
        return f"<link-space up to degree {self.size}: {self.note}>"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write FILE.csv or FILE.npy, whole or not at all."""
        npy = is_npy(path, floats=self._cells.dtype == float)
        with replacing(path) as stream:
            if npy:
                np.lib.format.write_array_header_1_0(stream, _npy_header(self._cells))
                stream.writelines(row.tobytes() for row in paced(self._cells))
            else:
                write_csv(self, stream)


def _npy_header(cells: NDArray[Any]) -> dict[str, Any]:
    return {"descr": cells.dtype.str, "fortran_order": False, "shape": cells.shape}


def write_csv(table: LinkTable, stream: BinaryIO) -> None:
    """A header of the degrees j from 1, then a row for each degree i, which starts with i."""
    stream.write(",".join(["i", *map(str, range(1, table.size + 1))]).encode() + b"\n")
    for i, row in enumerate(paced(_decimal_rows(table._cells[1:, 1:], table.digits)), 1):
        stream.write(f"{i},{','.join(row)}\n".encode())


def _decimal_rows(cells: NDArray[Any], digits: int | None) -> Iterator[list[str]]:
    """Long numbers cost more to write than to compute, so a cell that is mirrored is written once."""
    written = (
        str if digits is None or isinstance(cells[-1, -1], str) else methodcaller("str", digits, radius=False)
    )
    if cells.dtype == float or not all(map(is_, cells.flat, cells.T.flat)):
        yield from (list(map(written, row.tolist())) for row in cells)
        return
    columns: deque[list[str]] = deque([] for _ in cells)
    for i, row in enumerate(cells):
        left, right = columns.popleft(), list(map(written, row[i:]))
        for column, text in zip(columns, right[1:], strict=True):
            column.append(text)
        yield left + right
