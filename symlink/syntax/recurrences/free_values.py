"""A recurrence with too few first values, read with the constants C0, C1, ... in place of the others."""

from collections.abc import Callable, Sequence
from itertools import count
from typing import TypeVar

from sympy import Eq, Symbol

from symlink.syntax.limits import MAX_ORDER
from symlink.syntax.recurrences.gaps import MissingCondition

T = TypeVar("T")


def with_free_values(lines: Sequence[object], read: Callable[[Sequence[object]], T]) -> T:
    """What `read` makes of the lines, and of one more for each single term that they lack."""
    names = (name for number in count() if (name := f"C{number}") not in str(lines))
    added: list[Eq] = []
    complaints = []
    while len(added) < MAX_ORDER:
        try:
            return read([*lines, *added])
        except MissingCondition as complaint:
            complaints.append(complaint)
            term = complaint.term
            if term is None or len(term.args) != 1:
                break
            if any(line.lhs == term for line in added):
                break
            added.append(Eq(term, Symbol(next(names)), evaluate=False))
    raise complaints[0]
