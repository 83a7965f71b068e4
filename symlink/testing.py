"""Claims as assertions, for tests that are written in Python."""

from pathlib import Path
from typing import Any

from symlink.api.claims.assertions import assert_expected
from symlink.report.result import Result
from symlink.syntax.files.claim_files import CLAIM_KEYS, Claim, check_keys

__all__ = ["assert_holds"]


def assert_holds(
    claim: object = None, *, digits: int = 50, timeout: float | None = 60, **keys: Any
) -> Result:
    """The result of a claim, or AssertionError, with the counterexample, if it is refuted or unsolved.

    The keys are those of a claims file, and a model is derived once for all calls.

    >>> assert_holds("a(n) = 2^n - 1", recurrence=["a(n) = 2 a(n-1) + 1", "a(0) = 0"]).status
    'proved'
    """
    __tracebackhide__ = True
    check_keys(list(keys), CLAIM_KEYS)
    return assert_expected(Claim(claim, **keys), Path(), digits=digits, timeout=timeout)
