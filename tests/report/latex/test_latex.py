import random
import re
import shutil
import subprocess
from dataclasses import replace

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Eq, Function, Integer, Lambda, Mul, Piecewise, Rational, RootSum, Sum, Symbol, expand
from sympy.abc import i, j, k, n, r, t, x

import symlink
from symlink.records.steps import Line, Step, Table
from symlink.report.derivation import Derivation
from symlink.report.latex.document import as_document
from symlink.report.latex.printer import Printer
from symlink.report.latex.widths import math_width

c, l, u = map(Function, "clu")
LONG = expand((n + x) ** 14)
AWKWARD = [
    LONG,
    LONG / (n + 1),
    1 / LONG,
    Symbol("w" * 150),
    LONG / expand((n - x + 1) ** 5),
    -(Integer(3) ** 500) / 7**200,
    sympy.pi.evalf(300),
    sympy.sqrt(LONG),
    2**LONG,
    sympy.exp(LONG),
    sympy.binomial(LONG, k),
    Mul(*(n + m for m in range(30))) / Mul(*(x + m for m in range(30))),
    Sum(LONG / (k + 1), (k, 0, n)),
    Sum(1 / k, (k, 1, LONG)),
    Piecewise(*((m * n, Eq(n, m)) for m in range(70)), (LONG, True)),
    x * Piecewise((LONG, n > 1), (0, True)),
    sympy.Limit(LONG, n, sympy.oo),
    x + Piecewise((LONG, n > LONG), (0, True)),
    RootSum(sum((m + 100) * r**m for m in range(19)), Lambda(r, r**n)),
]


class Uncuttable(sympy.AtomicExpr):
    is_commutative = True

    def _latex(self, printer):
        return "w" * 150


@pytest.fixture
def pdflatex(tmp_path):
    """Compiles a document, insists that it all stays on the page, and returns the log."""
    if not shutil.which("pdflatex"):
        pytest.skip("needs pdflatex")

    def run(source):
        (tmp_path / "report.tex").write_bytes(source.encode("ascii"))
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "report.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120)
        log = (tmp_path / "report.log").read_text(errors="replace")
        assert done.returncode == 0, log[-1500:]
        assert not re.findall(r"Overfull.*|Missing character.*", log)
        return log

    return run


def in_article(fragment, style="[12pt]{article}"):
    """A fragment in a section of a paper, with only the packages that it asks for."""
    packages = fragment.splitlines()[0].removeprefix("% Needs ")
    return (
        f"\\documentclass{style}{packages}\\begin{{document}}\\section{{Ours}}\n{fragment}\\end{{document}}"
    )


@pytest.mark.parametrize(
    ("expression", "source"),
    [
        ((i - 1) / 2 * l(i - 1, j), r"\frac{i - 1}{2} l_{i - 1,j}"),
        (Symbol("lam") * c(k), r"\lambda c_{k}"),
        (c(k - 1, t), "c_{k - 1}(t)"),
        (Function("knn")(k), r"\mathrm{knn}(k)"),
        (2 * 3**n * sympy.binomial(n, k), r"2 \cdot 3^{n} {\binom{n}{k}}"),
        (Symbol("C0") * (-1) ** n, "(-1)^{n} C_{0}"),
        (Symbol("mbar") * sympy.I, r"\mathrm{i} \mathrm{mbar}"),
        (sympy.factorial(n + 1) ** 2, "((n + 1)!)^{2}"),
        (
            Sum(k + x, (k, 1, n)) * Sum(k, (k, 0, n)) ** 2,
            r"\left(\sum_{k=0}^{n} k\right)^{2} \sum_{k=1}^{n} (k + x)",
        ),
    ],
)
def test_notation(expression, source):
    assert Printer().source(expression) == source


def test_a_sequence_keeps_its_time_in_brackets_throughout():
    assert Printer([c(k, t), c(k, 0)]).source(c(k, 0)) == "c_{k}(0)"


def test_an_index_that_is_once_called_x_stays_a_subscript():
    assert Printer([l(i, j), Sum(l(x, j), (x, 1, n))]).source(l(x, j)) == "l_{x,j}"


def test_long_expressions_break_and_are_never_scaled(pdflatex):
    steps = [Step("Long " * 60, ("Here is ", e, "."), (Line(u(n), e, (n >= 0,)),)) for e in AWKWARD]
    steps.append(Step("Both sides", (), (Line(LONG, 1 / LONG, (LONG > 0,)), Line(u(0), LONG))))
    derivation = Derivation("W" * 200, tuple(steps), {})
    document, fragment = derivation.to_latex(standalone=True), derivation.to_latex()
    assert r"\resizebox" not in document + fragment
    pdflatex(document)
    pdflatex(in_article(fragment))


def test_breaking_keeps_every_digit():
    number = Integer(3) ** 500
    source = Derivation("", (Step("", (), (Line(u(n), number),)),), {}).to_latex()
    assert "".join(re.findall(r"\d", source.partition("&=")[2])) == str(number)


def test_tables_and_what_cannot_be_cut_stay_on_the_page(pdflatex):
    long = Table(("label", "detail"), tuple((f"[{m}]", "words " * 40 if m % 2 else LONG) for m in range(80)))
    wide = Table(tuple("abcdefghijklmnopqrstuvwxyz"), (tuple(Rational(m, 12347) for m in range(26)),))
    tall = Table(("label", "detail"), (("one", "words " * 2000),))
    steps = [Step("Table", (), table=table) for table in (long, wide, tall)]
    steps.append(Step("Scaled", (Uncuttable(),), (Line(u(n), Uncuttable() + 1),)))
    derivation = Derivation("Tables", tuple(steps), {})
    pdflatex(derivation.to_latex(standalone=True))
    pdflatex(in_article(derivation.to_latex()))


def test_labels_stay_text(pdflatex, labelled):
    characters = [*map(chr, range(0x250)), *"αΩϵ≤−²中😀\u202e\ud800\u0301"]
    random.Random(1).shuffle(characters)
    labels = [r"\input{missing}", r"}\end{document}", "$ & # % _ ^ ~ ^^5c", "[1ex]*", "".join(characters)]
    fragments = [labelled(label).to_latex() for label in labels]
    assert r"\input" not in fragments[0] and r"\end{document}" not in fragments[1]
    pdflatex(as_document("".join(fragments)))


def test_a_short_fragment_needs_only_amsmath(derivation):
    fragment = derivation.to_latex()
    assert fragment.startswith("% Needs \\usepackage{amsmath}\n") and r"\documentclass" not in fragment


def test_widths_are_never_underestimated(pdflatex, expressions):
    sources = []

    @settings(max_examples=120)
    @given(st.lists(expressions, min_size=1, max_size=3))
    def collect(parts):
        sources.append(Printer().source(sympy.Add(*parts)))

    collect()
    measure = r"\settowidth{\dimen0}{$\displaystyle %s$}\typeout{width \the\dimen0}"
    log = pdflatex(as_document("\n".join(measure % source for source in sources) + " text\n"))
    widths = [float(points) / 10 for points in re.findall(r"^width ([\d.]+)pt", log, re.MULTILINE)]
    assert [s for s, width in zip(sources, widths, strict=True) if width > math_width(s) + 0.3] == []


@pytest.fixture(scope="module")
def model():
    return symlink.derive(
        "shifted", results=["degree_distribution", "link_space", "conditional"], timeout=None
    )


@pytest.mark.parametrize("style", ["{article}", "[twocolumn]{revtex4-2}"])
def test_a_fragment_fits_a_paper_and_its_results_can_be_cited(pdflatex, tmp_path, model, style):
    if "revtex" in style and subprocess.run(["kpsewhich", "revtex4-2.cls"], capture_output=True).returncode:
        pytest.skip("needs revtex4-2")
    rows = tuple((Integer(m), Rational(1, 3) ** m) for m in range(70))
    table = Derivation("Values", (Step("Table", (), table=Table((n, u(n)), rows)),), {}).to_latex()
    fragment = model.to_latex(label_prefix="ours") + table + model["link_space"].to_latex(label="eq:own")
    assert "section" not in fragment
    pdflatex(in_article(fragment, style))
    numbers = re.findall(r"\\newlabel\{(.*?)\}\{\{(\d+)\}", (tmp_path / "report.aux").read_text())
    labels = ["ours:degree_distribution", "ours:link_space", "ours:conditional", "eq:own"]
    assert [pair for pair in numbers if ":" in pair[0]] == list(zip(labels, "1234", strict=True))


def test_the_conditional_is_written_with_a_bar(model):
    assert model["conditional"].to_latex().count(r"P(j \mid i)") == 1
    assert "P(j|i) = " in model.to_text() and "P(i,j)" not in model.to_text()


def test_only_a_true_formula_and_a_safe_label_are_printed(proved):
    with pytest.raises(symlink.InputError, match="no formula"):
        replace(proved, status="refuted").to_latex()
    with pytest.raises(symlink.InputError, match="letters, digits"):
        Derivation("", (), {"a": proved}).to_latex(label_prefix="}{")
