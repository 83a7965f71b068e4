import io
import json
from dataclasses import replace

import pytest
from markdown_it import MarkdownIt
from sympy import Float, Function, Rational, S, Symbol, pi
from sympy.abc import i, j, n

from symlink import InputError
from symlink.records.results import Counterexample
from symlink.records.steps import Step, Table
from symlink.report.derivation import Derivation
from symlink.report.rendering import show
from symlink.report.result import Result

a = Function("a")


def words(result):
    return " ".join(str(Derivation("Title", (), {"answer": result})).split())


def test_text_has_numbered_steps_then_results(derivation):
    assert derivation.to_text() == (
        "Towers of Hanoi\n===============\n\n"
        "1. Restate\n   Each term doubles a(n-1).\n\n      a(n) = 2 a(n-1) + 1   for n >= 1\n\n"
        "Result\n------\n\n"
        "Solution: proved\n      a(n) = 2^n - 1   for n >= 0\n\n   Cross-checked to 50 digits at 40 points.\n"
    )


def test_a_refuted_claim_shows_both_values_and_a_tiny_gap():
    example = Counterexample({n: S(3)}, S(7), 7 + S(10) ** -90)
    text = words(Result("refuted", a(n), 2**n, (n,), counterexample=example))
    assert (
        "does not hold" in text and "at n = 3: the true value is 7," in text and "differ by 1.0e-90" in text
    )


def test_a_claim_may_be_undefined():
    assert "is undefined" in words(Result("refuted", counterexample=Counterexample({n: S(0)}, S(1), None)))


def test_unsolved_gives_its_reason_and_exact_first_values():
    text = words(Result("unsolved", a(n), None, (n,), values={(1,): Rational(2, 15)}, reason="time ran out"))
    assert "Time ran out." in text and "1 2/15" in text


def test_two_indices_make_a_grid_of_rightly_rounded_values():
    values = {(p, q): Float(Rational(11 * p, 210 * q), 30) for p in range(1, 11) for q in range(1, 11)}
    assert "j = 6 " in (text := words(Result("approximation", a(i, j), None, (i, j), values=values)))
    assert " 1 0.052381 0.0261905 " in text


def test_a_grid_states_its_largest_error():
    values, errors = {(1, 1): Float(0.5), (1, 2): Float(0.25)}, {(1, 1): Float(0.001), (1, 2): Float(0.02)}
    result = Result("approximation", a(i, j), None, (i, j), values=values, errors=errors)
    assert "largest estimated error is 0.02." in words(result)


def test_an_estimate_ends_two_places_into_its_error():
    text = words(Result("measured", Symbol("r"), value=Float(0.123456789), error=Float(0.00023)))
    assert "r ~= 0.12346 The estimated error is 0.00023." in text


def test_a_constant_is_also_given_in_decimals():
    assert "b = pi ~= 3.14159265358979323846" in words(Result("proved", Symbol("b"), pi, value=pi.evalf(50)))


def test_many_results_take_a_line_each_and_are_not_listed_twice(proved):
    results = {f"eq-{m}": proved for m in range(60)}
    verdicts = Step("Verdicts", (), table=Table(("claim", "verdict"), tuple((m, "proved") for m in results)))
    for steps in ((), (verdicts,)):
        text = Derivation("Claims", steps, results).to_text()
        assert text.count("eq-59") == 1 and "60 results: 60 proved." in text and text.count("\n") < 80


def test_values_that_a_step_has_tabled_are_not_repeated():
    step = Step("Count", (), table=Table((n, a(n)), ((S(1), S(77)),)))
    text = str(
        Derivation("Graph", (step,), {"a": Result("measured", a(n), None, (n,), values={(1,): S(77)})})
    )
    assert text.count("77") == 1 and "Its values are in step 1." in text


def test_a_misspelt_result_gets_a_suggestion(derivation):
    with pytest.raises(KeyError, match="Did you mean 'solution'"):
        derivation["soluton"]
    assert "solution" in derivation and "sum" not in derivation


def test_repr_is_short(derivation):
    assert repr(derivation) == "<Derivation 'Towers of Hanoi': solution proved>"


def test_jupyter_typesets_a_derivation_and_a_result(derivation, proved):
    formula = "$$\n\\begin{aligned}\na_{n} &= 2^{n} - 1 \\quad \\text{for } n \\geq 0\n"
    assert formula in derivation._repr_markdown_()
    shown, _, folded = derivation._repr_markdown_().partition("<details>")
    assert shown.startswith("### Towers of Hanoi\n") and formula in shown and "Restate" in folded
    assert proved._repr_markdown_().startswith(f"**Proved**\n\n{formula}")
    assert "does not hold" in replace(proved, status="refuted")._repr_markdown_()


def test_save_takes_its_format_from_the_extension(derivation, tmp_path):
    for name in ("a.JSON", "a.md", "a.tex", "a.txt"):
        derivation.save(tmp_path / name)
    assert json.loads((tmp_path / "a.JSON").read_text())["schema"] == 1
    assert (tmp_path / "a.md").read_text() == derivation.to_markdown()
    assert (tmp_path / "a.tex").read_text() == derivation.to_latex()
    assert (tmp_path / "a.txt").read_text() == derivation.to_text()
    with pytest.raises(InputError, match=r"\.tex"):
        derivation.save(tmp_path / "a.pdf")


@pytest.mark.parametrize(
    "label",
    [
        "<script>x</script>",
        "[a](b) ![c](d)",
        "*a* _b_ `c` ~~d~~",
        "a | b\n# c",
        "1. a",
        "- a",
        "&lt; $x$ \\",
        "<a@b.c>",
    ],
)
def test_labels_stay_text_in_markdown(labelled, label):
    def structure(text):
        blocks = (
            MarkdownIt("commonmark").enable(["table", "strikethrough"]).parse(labelled(text).to_markdown())
        )
        return [(block.type, {child.type for child in block.children or ()}) for block in blocks]

    assert structure(label) == structure("plain")


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_labels_stay_text_on_a_terminal(labelled, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    show(labelled("[red]a[/] :smile: \x1b]0;b\x07\u202e"), screen := Terminal())
    assert r"[red]a[/] :smile: \x1b]0;b\x07\u202e" in screen.getvalue()
    assert not {"\x07", "\u202e"} & set(screen.getvalue())


def test_colour_goes_to_terminals_only(derivation, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("FORCE_COLOR", "1")
    show(derivation, screen := Terminal())
    show(derivation, pipe := io.StringIO())
    assert "\x1b[" in screen.getvalue() and pipe.getvalue() == derivation.to_text()


def test_brief_leaves_out_the_steps_in_every_format(derivation):
    for write in (derivation.to_text, derivation.to_markdown, derivation.to_latex, derivation.to_json):
        assert "Restate" in write() and "Restate" not in write(brief=True) and "proved" in write(brief=True)


def test_text_ends_with_the_main_results(proved):
    names = ("degree_distribution", "link_space", "knn", "beta", "assortativity")
    text = Derivation("Model", (), dict.fromkeys(names, proved)).to_text()
    last_screen = "\n".join(text.splitlines()[-14:])
    assert "Degree distribution" in last_screen and "Link-space" in last_screen and "Beta: proved" in text
