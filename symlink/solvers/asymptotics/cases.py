"""Work whose result turns on the parameters, done in each case that comes up."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from sympy import Add, Eq, Expr, Ge, Gt, Le, Lt
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.failure import Unproved
from symlink.kernel.regions.cases import Split, pin
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute
from symlink.kernel.rules.limits import MOST_SPLITS

T = TypeVar("T")
Tests = tuple[Boolean, ...]


def by_cases(
    work: Callable[[list[Expr], Region], T], parts: list[Expr], region: Region, tests: Tests = ()
) -> Iterator[tuple[Tests, T | Unproved]]:
    """The tests that pick out each case, and the result there or the reason why there is none."""
    try:
        pin(region)
        found: T | Unproved = work(parts, region)
    except Unproved as failure:
        found = failure
    except Split as split:
        changes = [pair for case in split.cases for pair in case.change.items()]
        if len(tests) < MOST_SPLITS and not any(value.has(symbol) for symbol, value in changes):
            for case in (case for case in split.cases if not case.region.is_empty()):
                new = [Eq(*pair) for pair in case.change.items()]
                new = new or [test for test in case.region.relations() if test not in region.relations()]
                moved = [substitute(part, case.change) for part in parts]
                yield from by_cases(work, moved, case.region, (*tests, *new))
            return
        found = Unproved("it turns on the parameters in too many ways")
    yield tests, found


def plain_tests(tests: Iterable[Boolean], region: Region) -> tuple[Boolean, ...]:
    """Those that are needed. Each is replaced by a fact less its end, such as t > 0, if that is enough."""
    opened = [fact.strict for fact in region.relations() if isinstance(fact, Ge | Le)]

    def plainest(test: Boolean) -> Boolean:
        enough = (fact for fact in opened if region.given(fact).implies(test))
        return next((fact for fact in enough if _is_needed(fact, test)), plain_test(test))

    return tuple(dict.fromkeys(map(plainest, region.essential(tests))))


def _is_needed(fact: Relational, test: Boolean) -> bool:
    return (
        fact.lhs.is_Symbol
        and isinstance(test, Gt | Lt)
        and cancelled(substitute(test.lhs - test.rhs, {fact.lhs: fact.rhs})) == 0
    )


def plain_test(test: Boolean) -> Boolean:
    """An inequality with no minus sign on either side, and with its number on the right."""
    if not isinstance(test, Relational) or test.rel_op in ("==", "!="):
        return test
    terms = Add.make_args((test.gts - test.lts).expand().as_content_primitive()[1])
    above = Add(*(term for term in terms if not term.could_extract_minus_sign()))
    below = above - Add(*terms)
    if below == 0 and above.as_coeff_Add()[0]:
        above, below = above.as_coeff_Add()[1], -above.as_coeff_Add()[0]
    elif above == 0:
        above, below = -below.as_coeff_Add()[0], below.as_coeff_Add()[1]
    scale, above = above.as_coeff_Mul() if below.is_number and above.is_Mul else (1, above)
    below /= scale
    plain = (Gt if test.rel_op in ("<", ">") else Ge)(above, below)
    return plain.reversed if above.is_number else plain
