"""Conditions as a paper states them.

>>> from sympy import Ne
>>> from sympy.abc import m, q, z
>>> as_printed((z > -2, Ne(q + 1, 0), z < 2, -m > 0))
(Abs(z) < 2, Ne(q, -1), m < 0)
>>> as_printed(((1 - m > -1) | Ne(Mod(-m, 1), 0),))
((m < 2) | Ne(Mod(m, 1), 0),)
>>> as_printed((q > 0, q <= 1, q > 1 - q, Ne(q - 1, 0)))
(q > 1 - q, q < 1)
"""

from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise

from sympy import Abs, And, Basic, Ge, Gt, Le, Lt, Mod, Ne, Or
from sympy.core.relational import Relational

from symlink.kernel.expressions.linear import whole_form
from symlink.kernel.regions.region import Region
from symlink.records.steps import listed


def as_printed(conditions: Iterable[Basic]) -> tuple[Basic, ...]:
    """None follows from another, a lone symbol stands on the left, and opposite bounds make one on a size."""
    plain = _tightest(list(dict.fromkeys(map(_solved, conditions))))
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


def _tightest(tests: list[Basic]) -> list[Basic]:
    """With x <= c and x != c as x < c, and less each linear condition that the other ones imply."""
    for bound in [test for test in tests if isinstance(test, Le | Ge)]:
        if any(isinstance(test, Ne) and test.args == bound.args for test in tests):
            strict = (Lt if isinstance(bound, Le) else Gt)(*bound.args, evaluate=False)
            tests = [strict if test == bound else test for test in tests]
    linear = [t for t in tests if isinstance(t, Le | Lt | Ge | Gt | Ne) and all(map(whole_form, t.args))]
    needed = Region().essential(linear) if len(linear) > 1 else linear
    kept = [test for test in tests if test in needed or test not in linear]
    for at, (first, second) in enumerate(pairwise([*kept])):
        if isinstance(first, Le | Lt) and isinstance(second, Ge | Gt) and first.lhs == second.lhs:
            kept[at : at + 2] = second, first
    return kept


def _solved(test: Basic) -> Basic:
    if isinstance(test, And | Or):
        return test.func(*map(_solved, test.args))
    if not isinstance(test, Relational) or test.rel_op == "==":
        return test
    turned = test.reversed if test.lhs.is_Rational else test
    constant, rest = turned.lhs.as_coeff_Add()
    if isinstance(rest, Mod) and turned.rel_op == "!=" and turned.rhs == constant == 0:  # either sign will do
        top, modulus = rest.args
        return Ne(Mod(-top if top.could_extract_minus_sign() else top, modulus), 0, evaluate=False)
    if turned.rhs.is_Rational and (-rest).is_Symbol:
        return turned.reversed.func(-rest, constant - turned.rhs, evaluate=False)
    is_plain = turned.rhs.is_Rational and rest.is_Symbol
    return turned.func(rest, turned.rhs - constant, evaluate=False) if is_plain else test
