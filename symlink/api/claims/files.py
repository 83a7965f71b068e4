"""Files of claims."""

import os
from pathlib import Path

from symlink.api.claims.examiner import Examiner, Verdict
from symlink.api.claims.verdicts import explanation, verdict_table
from symlink.api.options import refusing
from symlink.errors import InputError
from symlink.progress import doing
from symlink.records.steps import Step
from symlink.report.derivation import Derivation
from symlink.syntax.files.claim_files import read_claims
from symlink.syntax.source import quoted


@refusing
def check_claims(path: str | os.PathLike[str], *, digits: int = 50, timeout: float | None = 60) -> Derivation:
    """Judge each claim of a TOML file, within `timeout` seconds for each.

    The results are named by the labels. `details["as_expected"]` says whether every verdict is the one
    that its claim expects; an unsolved claim never is.
    """
    examiner = Examiner(digits, timeout)
    title, claims = read_claims(path)
    verdicts: dict[str, Verdict] = {}
    for number, (label, claim) in enumerate(claims.items(), start=1):
        try:
            with doing(f"claim {number} of {len(claims)}, {label}"):
                verdicts[label] = examiner.verdict(claim, Path(path).parent)
        except InputError as error:
            raise InputError(f"Claim {quoted(label)}: {error}") from None
    surprises = [
        Step(f"Not as expected: {label}", (verdict.opening, *explanation(verdict.result)), verdict.lines)
        for label, verdict in verdicts.items()
        if not verdict.as_expected
    ]
    return Derivation(
        title,
        (*surprises, verdict_table(verdicts)),
        {label: verdict.result for label, verdict in verdicts.items()},
        {"command": "check", "file": os.fspath(path), "digits": examiner.digits},
        {"as_expected": not surprises},
    )
