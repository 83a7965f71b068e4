"""The command line around a stand-in for the library."""

import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

import symlink
from symlink.cli.main import COMMANDS, main
from symlink.report.derivation import Derivation
from symlink.report.result import Result


class Library:
    """Records each call, and answers it with `answer`."""

    def __init__(self):
        self.calls = []
        self.answer = answered(solution="proved")

    def __call__(self, *arguments, **keywords):
        self.calls.append((arguments, keywords))
        if isinstance(self.answer, BaseException):
            raise self.answer
        return self.answer


def answered(details=None, **statuses):
    return Derivation("Title", (), {name: Result(s) for name, s in statuses.items()}, details=details or {})


@pytest.fixture
def library(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    stand_in = Library()
    for name in ("derive", "solve", "summation", "check", "check_claims", "verify"):
        monkeypatch.setitem(vars(symlink), name, stand_in)
    return stand_in


def run(*arguments):
    return CliRunner().invoke(main, arguments)


def test_help_lists_every_command_and_imports_nothing_heavy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "symlink", "--help"],
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "click" in imported and not imported & {"sympy", "rich", "numpy", "mpmath", "lark"}
    assert all(f"\n  {name} " in done.stdout for name in COMMANDS) and "symlink derive ba" in done.stdout


def test_version():
    assert run("--version").stdout == f"symlink {symlink.__version__}\n"


def test_options_reach_the_library(library):
    run("derive", "ba", "--set", "m = 2", "--symbolic", "a", "--directed", "--digits=70", "--timeout", "inf")
    assert library.calls == [
        (
            ("ba",),
            {"kernel": None, "distribution": None, "parameters": {"m": "2"}, "symbolic": ("a",), "assume": ()}
            | {"directed": True, "digits": 70, "timeout": None, "results": (), "terms": 3},
        )
    ]


@pytest.mark.parametrize(
    "arguments",
    [
        ("sum", "-k^2", "k", "-oo", "-1"),
        ("sum", "-omega", "k", "-n", "-h(n)"),
        ("solve", "-a(n) = a(n-1)", "-a(0) = 1"),
    ],
)
def test_an_argument_may_start_with_a_minus_sign(library, arguments):
    assert run(*arguments[:2], "--assume", "-x > 0", *arguments[2:], "-o", "out.txt").exit_code == 0
    ((given, keywords),) = library.calls
    assert given == arguments[1:] and keywords["assume"] == ("-x > 0",)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("derve", "ba"), "Did you mean 'derive'"),
        (("solve", "a(n) = 1", "--formt", "json"), "--format"),
        (("solve", "a(n) = 1", "-format", "json"), "--format"),
        (("solve", "a(n) = 1", "--format", "html"), "markdown"),
        (("solve", "a(n) = 1", "--assume"), "needs a value"),
        (("solve", "a(n) = 1", "-o", "--standalone"), "needs a value"),
        (("sum", "k", "k", "1"), "UPPER"),
        (("derive", "ba", "--set", "m"), "NAME=VALUE"),
        (("derive", "ba", "--set", "m=1", "--set", "m=2"), "both 1 and 2"),
        (("derive", "ba", "--timeout", "nan"), "positive"),
        (("derive", "ba", "--digits", "0"), "--digits"),
        (("derive", "ba", "--standalone", "--format", "json"), "LaTeX"),
        (("derive", "ba", "-o", "missing/out.tex"), "no folder"),
        (("derive", "ba", "-o", "out.pdf"), "pdflatex"),
        (("check", "a(n) = a(n-1)"), "--claim"),
        (("check", "claims.toml", "--claim", "a(n) = 1"), "no --claim"),
        (("check", "claims.toml", "--set", "m=1"), "alone"),
    ],
)
def test_misuse_is_refused_before_any_work(library, arguments, message):
    done = run(*arguments)
    assert (done.exit_code, done.stdout, library.calls) == (2, "", [])
    assert message in done.stderr and done.stderr.count("Error") == 1


@pytest.mark.parametrize(
    ("arguments", "answer", "code"),
    [
        (("solve", "e"), answered(solution="checked"), 0),
        (("solve", "e"), answered(solution="unsolved"), 3),
        (("sum", "t", "k", "0", "oo"), answered(sum="diverges"), 0),
        (("check", "e", "--claim", "c"), answered(claim="refuted"), 1),
        (("derive", "m"), answered(link_space="proved", knn="unsolved"), 0),
        (("derive", "m"), answered(link_space="unsolved", knn="checked"), 3),
        (("verify", "r.json"), answered(one="unsolved", two="refuted"), 1),
        (("check", "c.toml"), answered({"as_expected": True}, one="refuted"), 0),
        (("check", "c.toml"), answered({"as_expected": False}, one="proved"), 1),
    ],
)
def test_exit_codes(library, arguments, answer, code):
    library.answer = answer
    done = run(*arguments)
    assert (done.exit_code, done.stdout) == (code, answer.to_text())


@pytest.mark.parametrize(
    ("failure", "code", "message"),
    [
        (symlink.InputError("Bad \x1b[2J name."), 2, "Error: Bad \\x1b[2J name.\n"),
        (symlink.InternalError("They disagree."), 70, "They disagree."),
        (ZeroDivisionError("oops"), 70, "Internal error (ZeroDivisionError): oops"),
        (KeyboardInterrupt(), 130, ""),
    ],
)
def test_a_failure_is_one_message_and_keeps_the_old_file(library, tmp_path, failure, code, message):
    library.answer = failure
    (path := tmp_path / "out.json").write_text("old")
    done = run("solve", "e", "-o", "out.json")
    assert done.exit_code == code and message in done.stderr and "Traceback" not in done.stderr
    assert path.read_text() == "old" and os.listdir() == ["out.json"]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_is_no_internal_error(library):
    done = run("solve", "e", "-o", "/dev/full")
    assert done.exit_code == 2 and "no space" in done.stderr


def test_the_format_follows_the_extension_unless_it_is_given(library, tmp_path):
    assert run("solve", "e", "-o", "a.json").stdout == ""
    run("solve", "e", "-o", "b.json", "--format", "MARKDOWN")
    assert json.loads((tmp_path / "a.json").read_text())["schema"] == 1
    assert (tmp_path / "b.json").read_text() == library.answer.to_markdown()
    assert run("solve", "e", "--standalone", "-o", "-").stdout == library.answer.to_latex(standalone=True)
