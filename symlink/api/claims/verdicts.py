"""Verdicts in words and tables."""

from collections.abc import Mapping

from sympy import Expr

from symlink.api.claims.examiner import Verdict
from symlink.engine.claims.approximations import digits_to_tell
from symlink.records.steps import Step, Table
from symlink.report.notation.values import approximately
from symlink.report.outline import Part, remarks
from symlink.report.result import Result
from symlink.report.text.linear import linear

_SHOWN_DIGITS = 10
_LONGEST_EXACT = 24  # characters


def explanation(result: Result) -> list[Part]:
    """The verdict and its grounds, as sentences."""
    words: list[Part] = [f"Verdict: {result.status}."]
    if result.expression is None and result.value is not None:
        words += [" The value is ", approximately(result.value, _SHOWN_DIGITS, result.error), "."]
    return words + [part for sentence in remarks(result) for part in (" ", *sentence)]


def explanation_text(result: Result) -> str:
    return "".join(part if isinstance(part, str) else linear(part) for part in explanation(result))


def verdict_table(verdicts: Mapping[str, Verdict]) -> Step:
    surprises = sum(not verdict.as_expected for verdict in verdicts.values())
    summary = f"Not as expected: {surprises} of {len(verdicts)}." if surprises else "Each is as expected."
    rows = tuple(
        (label, verdict.result.status, "yes" if verdict.as_expected else "NO", _placed(verdict))
        for label, verdict in verdicts.items()
    )
    return Step("Verdicts", (summary,), table=Table(("claim", "verdict", "expected", "remark"), rows))


def _placed(verdict: Verdict) -> str:
    return ("" if verdict.as_expected else verdict.opening) + _remark(verdict)


def _remark(verdict: Verdict) -> str:
    result = verdict.result
    if example := result.counterexample:
        place = ", ".join(f"{symbol} = {linear(value)}" for symbol, value in example.at.items())
        claimed = example.claimed
        digits = _SHOWN_DIGITS if claimed is None else digits_to_tell(example.expected, claimed)
        shown = _brief(claimed, digits) if claimed is not None else "no finite value"
        return f"{f'at {place}: ' if place else ''}is {_brief(example.expected, digits)}, claimed {shown}"
    if result.expression is None and result.value is not None:
        return f"is {linear(approximately(result.value, _SHOWN_DIGITS, result.error))}"
    ranges = [linear(test) for line in verdict.lines for test in line.where]
    where = f"for {', '.join(ranges)}" if ranges else ""
    return "; ".join(filter(None, ("" if result.status == "unsolved" else where, result.reason)))


def _brief(number: Expr, digits: int) -> str:
    exact = linear(number)
    return exact if len(exact) <= _LONGEST_EXACT else linear(approximately(number, digits))
