import re
import runpy
import shutil
import subprocess
from pathlib import Path

import pytest

import symlink
from symlink.api.claims import examiner
from symlink.syntax.files.claim_files import read_claims

ROOT = Path(__file__).resolve().parents[3]
DERIVATIONS = ROOT / "derivations"
CLAIMS = read_claims(DERIVATIONS / "paper.toml")[1]
OWN_REJECTION = "ba-first-guess-rejected"


@pytest.fixture(scope="module", autouse=True)
def each_model_once():
    """The claims file and the scripts use the same few models, and deriving them is most of the work."""
    derived = {}

    def derive(model, *, timeout, **options):
        if (key := repr((model, options))) not in derived:
            derived[key] = symlink.derive(model, timeout=None, **options)
        return derived[key]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(examiner, "derive", derive)
        yield


@pytest.fixture(scope="module")
def appendix():
    return runpy.run_path(str(DERIVATIONS / "appendix.py"))["appendix"]()


def test_the_errata_list_every_refuted_claim():
    named = set(re.findall(r"`([\w-]+)`", (ROOT / "docs" / "errata.md").read_text(encoding="utf-8")))
    refuted = {label for label, claim in CLAIMS.items() if claim.expect == "refuted"}
    assert refuted - {OWN_REJECTION} <= named
    assert {name for name in named if "-" in name} <= set(CLAIMS)


def test_the_saved_verdicts_verify(tmp_path):
    """Of every twelfth claim, since the pytest plugin judges them all."""
    opening, *entries = (DERIVATIONS / "paper.toml").read_text(encoding="utf-8").split("[[claims]]")
    (tmp_path / "some.toml").write_text("[[claims]]".join([opening, *entries[::12]]), encoding="utf-8")
    paper = symlink.check_claims(tmp_path / "some.toml", timeout=None)
    paper.save(tmp_path / "paper.json")
    verified = symlink.verify(tmp_path / "paper.json", timeout=None).results
    certified = {name: r.status for name, r in paper.results.items() if r.status in ("proved", "diverges")}
    assert {name: result.status for name, result in verified.items()} == certified


def test_every_script_runs_to_its_end(appendix):
    assert appendix.count(r"\section*") == len(list(DERIVATIONS.glob("[0-9]*.py"))) >= 9


@pytest.mark.skipif(shutil.which("pdflatex") is None, reason="needs pdflatex")
def test_the_appendix_compiles_within_its_margins(appendix, tmp_path):
    (tmp_path / "appendix.tex").write_text(appendix, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "appendix.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout
    assert "Overfull" not in run.stdout
