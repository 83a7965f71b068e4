"""A claim as a test: what the pytest plugin and `symlink.testing` share."""

from functools import lru_cache
from pathlib import Path

from symlink.api.claims.examiner import Examiner
from symlink.api.claims.verdicts import explanation_text
from symlink.api.options import refusing
from symlink.records.steps import Line
from symlink.report.result import Result
from symlink.report.text.linear import linear
from symlink.syntax.files.claim_files import Claim

_examiner = lru_cache(maxsize=4)(Examiner)  # each keeps the models that it has derived


def assert_expected(claim: Claim, folder: Path, *, digits: int = 50, timeout: float | None) -> Result:
    __tracebackhide__ = True
    verdict = refusing(_examiner(digits, timeout).verdict)(claim, folder)
    if verdict.as_expected:
        return verdict.result
    raise AssertionError(
        f"{verdict.opening}{explanation_text(verdict.result)}\n"
        f"{''.join(map(_reading, verdict.lines))}"
        f"  expected: {claim.expect}"
    )


def _reading(line: Line) -> str:
    where = f" for {', '.join(map(linear, line.where))}" if line.where else ""
    return f"  read as:  {linear(line.left)} {line.relation} {linear(line.right)}{where}\n"
