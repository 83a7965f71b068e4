"""Each notebook runs, gives the verdicts that it stores, and reads well without being run."""

import re
import runpy
from pathlib import Path

import pytest

nbformat = pytest.importorskip("nbformat")
pytest.importorskip("nbclient")

FOLDER = Path(__file__).resolve().parents[1] / "notebooks"
each_notebook = pytest.mark.parametrize("path", sorted(FOLDER.glob("*.ipynb")), ids=lambda path: path.stem)
STATUS = re.compile(r"\b(proved|checked|approximation|measured|diverges|refuted|unsolved)\b", re.IGNORECASE)


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def text_of(output):
    data = output.get("data", {})
    return data.get("text/markdown") or data.get("text/plain") or output.get("text", "")


def gist(notebook):
    """What must not drift: the kinds of output and their verdicts. Wording and pixels may."""
    return [
        (
            output.get("name"),
            sorted(output.get("data", {})),
            set(STATUS.findall(text_of(output).replace("ross-checked", ""))),
        )
        for output in outputs(notebook)
    ]


@each_notebook
def test_a_notebook_runs_and_agrees_with_its_stored_output(path):
    fresh = runpy.run_path(str(FOLDER / "execute.py"))["executed"](path)
    assert gist(fresh) == gist(nbformat.read(path, as_version=4))


@each_notebook
def test_stored_output_has_mathematics_and_a_plot_and_no_warning(path):
    notebook = nbformat.read(path, as_version=4)
    stored = outputs(notebook)
    assert any("$$" in text_of(output) for output in stored)
    assert any("image/png" in output.get("data", {}) for output in stored)
    assert not any(output.get("name") == "stderr" or output.output_type == "error" for output in stored)
    prose = " ".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    assert [link for link in re.findall(r"\]\(([^)]+)\)", prose) if not (FOLDER / link).exists()] == []
