"""Real problems through the command line, in this process where that will do."""

import json
import os
import re
import signal
import subprocess
import sys
from functools import partial

import pytest
import sympy
from click.testing import CliRunner

from symlink.cli.main import main

HANOI = ("a(n) = 2a(n-1) + 1", "a(0) = 0")
PROGRAM = (sys.executable, "-m", "symlink")


def run(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


@pytest.fixture(scope="module")
def ba(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "ba.json"
    assert run("derive", "BA", "-o", path).exit_code == 0
    return path


def test_json_gives_a_formula_that_plain_sympy_can_use(ba):
    entry = json.loads(ba.read_text())["results"]["link_space"]
    assert (entry["status"], entry["variables"], entry["numeric"]["digits"]) == ("proved", ["i", "j"], 50)
    assert sympy.sympify(entry["expression"]).subs({"i": 1, "j": 2}) == sympy.Rational(2, 15)
    assert len(entry["values"]) == 100 and entry["values"]["1,2"] == "0.1" + "3" * 49


def test_a_saved_derivation_verifies(ba):
    done = run("verify", ba)
    assert done.exit_code == 0 and "Link-space: proved" in done.stdout


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("", "", 0),
        ("2**n - 1", "2**n", 1),
        ('"511"', '"512"', 1),
        ('"hints": {', '"hints": {"x": 1,', 1),
        ("{", "", 2),
    ],
)
def test_verify_notices_edits(tmp_path, old, new, code):
    saved = run("solve", *HANOI, "--format", "json").stdout
    assert old in saved
    (path := tmp_path / "result.json").write_text(saved.replace(old, new))
    assert run("verify", path).exit_code == code


@pytest.mark.parametrize(
    "problem",
    [
        HANOI,
        ("-a(n) = -x a(n-1) - 1", "a(0) = 0"),
        ("a(n) = a(n-1) + a(n-2)", "a(0) = 0", "a(1) = 1"),
        ("S(n) = lambda S(n-1) + N", "S(0) = gamma"),
    ],
)
def test_a_printed_answer_pastes_back_as_a_claim(problem):
    printed = re.search(r"Solution: proved\n(.*?)\n\n", run("solve", *problem).stdout, re.DOTALL)[1]
    done = run("check", *problem, "--claim", printed)
    assert done.exit_code == 0 and "Claim: proved" in done.stdout, done.output


@pytest.mark.parametrize("format", ["text", "markdown", "latex", "json"])
@pytest.mark.parametrize(
    ("arguments", "code", "status"),
    [
        (("sum", "-k^2", "k", "-1", "n"), 0, "proved"),
        (("check", *HANOI, "--claim", "a(n) = n"), 1, "refuted"),
        (("solve", "a(n) = a(n-1)^3 + 1/3", "a(0) = 1"), 3, "unsolved"),
    ],
)
def test_each_verdict_in_each_format(arguments, code, status, format):
    done = run(*arguments, "--format", format)
    assert (done.exit_code, done.stderr) == (code, "") and status in done.stdout


@pytest.mark.parametrize(
    "arguments",
    [
        ("derive",),
        ("derive", "bb"),
        ("derive", "ba", "--set", "m=0"),
        ("solve", "a(n) = ("),
        ("verify", "none.json"),
    ],
)
def test_bad_input_is_one_message(arguments):
    done = run(*arguments)
    assert (done.exit_code, done.stdout) == (2, "") and done.stderr.startswith("Error: ")


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*PROGRAM, "solve", *HANOI], stdout=writer, stderr=subprocess.PIPE, timeout=120)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_output_survives_an_ascii_stream(tmp_path):
    (path := tmp_path / "r.json").write_text(
        run("solve", *HANOI, "--format=json").stdout.replace('"solution"', '"λ"'), "utf-8"
    )
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*PROGRAM, "verify", path], capture_output=True, env=environment, timeout=120)
    assert done.returncode == 0 and b"proved" in done.stdout and done.stdout.isascii()


def test_a_redirected_document_is_utf_8_whatever_the_console():
    environment = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    command = [*PROGRAM, "derive", "ba", "--results", "degree_distribution", "--format", "markdown"]
    done = subprocess.run(command, capture_output=True, env=environment, timeout=120)
    assert "Barabási–Albert" in done.stdout.decode("utf-8")


def test_ctrl_c_leaves_nothing_behind(tmp_path):
    """Opening a named pipe waits for its reader, so the signal comes while the command is at work."""
    os.mkfifo(pipe := tmp_path / "result.json")
    command = [*PROGRAM, "verify", pipe, "-o", tmp_path / "out.md"]
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job inherits SIG_IGN
    with subprocess.Popen(command, stderr=subprocess.PIPE, preexec_fn=listen) as process, open(pipe, "wb"):
        process.send_signal(signal.SIGINT)
        _, complaint = process.communicate(timeout=120)
    assert (process.returncode, complaint, list(tmp_path.iterdir())) == (130, b"", [pipe])
