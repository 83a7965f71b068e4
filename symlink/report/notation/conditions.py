"""Conditions as a paper states them.

>>> from sympy import Ne
>>> from sympy.abc import m, q, z
>>> as_printed((z > -2, Ne(q + 1, 0), z < 2, -m > 0))
(Abs(z) < 2, Ne(q, -1), m < 0)
"""

from collections.abc import Iterable, Iterator
from itertools import groupby

from sympy import Abs, And, Basic, Ge, Gt, Le, Lt, Or
from sympy.core.relational import Relational

from symlink.records.steps import listed


def as_printed(conditions: Iterable[Basic]) -> tuple[Basic, ...]:
    """A lone symbol stands on the left, and two opposite bounds on it make one on its size."""
    plain = list(dict.fromkeys(map(_solved, conditions)))
    for upper in [test for test in plain if isinstance(test, Lt | Le) and test.lhs.is_Symbol]:
        lowers = (
            t for t in plain if isinstance(t, Gt if isinstance(upper, Lt) else Ge) and t.lhs == upper.lhs
        )
        if (lower := next((t for t in lowers if (t.rhs + upper.rhs).expand() == 0), None)) is not None:
            size = upper.func(Abs(upper.lhs), upper.rhs, evaluate=False)
            plain = list(dict.fromkeys(size if test in (lower, upper) else test for test in plain))
    return tuple(plain)


def with_conditions_as_printed(parts: Iterable[str | Basic]) -> Iterator[str | Basic]:
    """A sentence, with each list of conditions in it rewritten."""
    for is_list, run in groupby(parts, lambda part: isinstance(part, Relational | Or) or part == ", "):
        items = list(run)
        if is_list and len(items) % 2 and ", " not in items[::2]:
            items = listed(as_printed(items[::2]))
        yield from items


def _solved(test: Basic) -> Basic:
    if isinstance(test, And | Or):
        return test.func(*map(_solved, test.args))
    if not isinstance(test, Relational) or test.rel_op == "==":
        return test
    turned = test.reversed if test.lhs == 0 else test
    constant, rest = turned.lhs.as_coeff_Add()
    if turned.rhs == 0 and (-rest).is_Symbol:
        return turned.reversed.func(-rest, constant, evaluate=False)
    return turned.func(rest, -constant, evaluate=False) if turned.rhs == 0 and rest.is_Symbol else test
