"""Formulas with several lists of cases, rewritten for reading with one list on the outside."""

from sympy import Basic, Piecewise, S, preorder_traversal

from symlink.kernel.expressions.poles import is_undefined

_MOST_TESTS = 2  # with more, the outer list would repeat too much


def with_cases_outside(formula: Basic) -> Basic:
    """The same formula, split on the conditions that do not involve the index of a sum."""
    lists = [part for part in preorder_traversal(formula) if isinstance(part, Piecewise)]
    bound = {index for part in preorder_traversal(formula) for index in getattr(part, "variables", ())}
    tests = dict.fromkeys(case.cond for cases in lists for case in cases.args)
    free = [test for test in tests if test is not S.true and not test.free_symbols & bound]
    if len(lists) < 2 or not 0 < len(free) <= _MOST_TESTS:
        return formula
    split = Piecewise(*_cases(formula, free), evaluate=False)
    return formula if is_undefined(split) else split


def _cases(formula: Basic, tests: list[Basic]) -> list[tuple[Basic, Basic]]:
    if not tests:
        return [(formula, S.true)]
    test, *rest = tests
    return [(formula.xreplace({test: S.true}), test), *_cases(formula.xreplace({test: S.false}), rest)]
