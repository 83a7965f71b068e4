"""Collects files of claims for pytest, with one test for each claim.

pytest loads this in every project, so the rest of symlink is imported only once such a file is found.
"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from symlink.errors import InputError

if TYPE_CHECKING:
    from symlink.syntax.files.claim_files import Claim


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("symlink_claims", "Patterns of claims files", type="args", default=["*.claims.toml"])
    parser.addini("symlink_timeout", "Seconds for each claim, or inf (default 60)", default="60")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> ClaimsFile | None:
    if file_path.suffix == ".toml" and any(map(file_path.match, parent.config.getini("symlink_claims"))):
        return ClaimsFile.from_parent(parent, path=file_path)
    return None


class ClaimsFile(pytest.File):
    def collect(self) -> Iterator[ClaimTest]:
        from symlink.syntax.files.claim_files import read_claims
        from symlink.syntax.files.text_files import read_text

        try:
            _, claims = read_claims(self.path)
        except InputError as error:
            raise self.CollectError(str(error)) from None
        starts = [
            n for n, line in enumerate(read_text(self.path).split("\n")) if line.lstrip().startswith("[[")
        ]
        for number, (label, claim) in enumerate(claims.items()):
            line = starts[number] if len(starts) == len(claims) else 0
            yield ClaimTest.from_parent(self, name=label, claim=claim, line=line)


class ClaimTest(pytest.Item):
    def __init__(self, *, claim: Claim, line: int, **others: Any) -> None:
        super().__init__(**others)
        self.claim, self.line = claim, line

    def runtest(self) -> None:
        from symlink.api.claims.assertions import assert_expected

        try:
            seconds = float(self.config.getini("symlink_timeout"))
        except ValueError:
            raise InputError("symlink_timeout must be a number of seconds, or inf.") from None
        assert_expected(self.claim, self.path.parent, timeout=None if seconds == float("inf") else seconds)

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        if isinstance(excinfo.value, AssertionError | InputError) and str(excinfo.value):
            return f"{excinfo.value}\n\n{self.location[0]}:{self.line + 1}"
        return super().repr_failure(excinfo, style)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.line, f"claim {self.name}"  # pytest would show a bare 2.1 as 2::1
