"""The examples of the manual run, and print what it says they print."""

import doctest
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

import symlink
from symlink.cli.main import main

ROOT = Path(__file__).parents[1]
PAGES = {
    path.name: path.read_text(encoding="utf-8")
    for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
}
TESTED_ELSEWHERE = ("symlink check derivations/paper.toml",)


def blocks(wanted):
    return [
        pytest.param(body, id=name)
        for name, text in PAGES.items()
        for language, body in re.findall(r"^```(\w*)\n(.*?)^```", text, re.S | re.M)
        if language == wanted
    ]


COMMANDS = [
    line.split("#")[0].strip()
    for block in blocks("sh")
    for line in block.values[0].splitlines()
    if line.startswith("symlink ") and not line.startswith(TESTED_ELSEWHERE)
]


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples")
    (tmp_path / "friends.csv").write_text("from,to\nann,bob\nbob,cy\ncy,ann\ncy,di\n")
    monkeypatch.chdir(tmp_path)


def exit_code(command):
    with pytest.raises(SystemExit) as end:
        main(shlex.split(command)[1:])
    return end.value.code


@pytest.mark.parametrize("line", COMMANDS)
def test_commands_succeed(line):
    assert {exit_code(command) for command in line.split(" && ")} == {0}


@pytest.mark.parametrize("block", blocks("console"))
def test_transcripts_match(block, capsys):
    command, expected = block.split("\n", 1)
    assert exit_code(command.removeprefix("$ ")) == 0
    printed = capsys.readouterr().out
    assert doctest.OutputChecker().check_output(
        expected, printed, doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    )


@pytest.mark.parametrize("block", blocks("python"))
def test_scripts_run(block, tmp_path):
    (tmp_path / "example.py").write_text(block, encoding="utf-8")
    assert runpy.run_path(str(tmp_path / "example.py")).keys() & {"symlink", *symlink.__all__}


@pytest.mark.parametrize("name", [name for name, text in PAGES.items() if ">>> " in text])
def test_doctests_match(name):
    examples = doctest.DocTestParser().get_doctest(PAGES[name], {}, name, name, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


@pytest.mark.parametrize("block", blocks("toml"))
def test_files_are_read(block, tmp_path):
    if "[[claims]]" in block:
        (tmp_path / "docs" / "examples" / "claims.toml").write_text(block, encoding="utf-8")
        assert symlink.check_claims("docs/examples/claims.toml").details["as_expected"]
    else:
        assert block in [path.read_text(encoding="utf-8") for path in ROOT.glob("docs/examples/*.toml")]


def test_each_example_model_is_derived():
    derivation = symlink.derive("docs/examples/attractiveness.toml", parameters={"A": 12}, timeout=None)
    assert str(derivation["assortativity"].expression) == "4/33"


def test_links_lead_somewhere():
    for name, text in PAGES.items():
        folder = ROOT if name == "README.md" else ROOT / "docs"
        for target in re.findall(r"\]\(([\w./-]+)[)#]", text):
            assert (folder / target).exists(), f"{name} links to {target}"


def test_the_python_page_names_every_export():
    assert [name for name in symlink.__all__ if not re.search(rf"\b{name}\b", PAGES["python.md"])] == []
