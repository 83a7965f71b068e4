from sympy import EulerGamma, Function, Sum, symbols

import symlink
from symlink.records.steps import Line, Step
from symlink.report.derivation import Derivation
from symlink.report.result import Result
from symlink.syntax.expressions.formulas import parse_expression

k, t = symbols("k t")
c, h, X = map(Function, "chX")


def test_a_bound_index_gives_way_to_the_time():
    step = Step("Growth", (), (Line(X(k, t), t * c(k)),))
    text = Derivation("", (step,), {"c": Result("proved", c(k), Sum(1 / t, (t, 1, k)), (k,))}).to_text()
    assert "X(k,t) = t c(k)" in text and "c(k) = Sum(1/n, (n, 1, k))" in text


def test_two_solvers_do_not_share_a_helper():
    steps = [
        Step("Find", ("It is ", h(k)), (Line(h(k), c(k) / m),), scope=frozenset([*"ck"])) for m in (2, 3)
    ]
    text = Derivation("", tuple(steps), {}).to_text()
    assert "h(k) = c(k)/2" in text and "It is g(k)" in text and "g(k) = c(k)/3" in text


def test_the_helpers_of_a_model_are_distinct():
    text = symlink.derive("ra", results=["link_space"], timeout=None).to_text()
    assert "h(k) = " in text and "h(i,j)" not in text and "(t, " not in text


def test_the_constant_of_euler_is_not_the_tail_exponent():
    assert Result("proved", symbols("gamma"), EulerGamma).to_latex() == r"\gamma = \gamma_{\mathrm{E}}"
    assert parse_expression(r"2 \gamma_{\mathrm{E}}") == 2 * EulerGamma


def test_a_claim_may_write_the_conditional_either_way():
    sheet = symlink.Worksheet("A path")
    assert sheet.step("Ends", "", "P(2|1) = 2 P(2,1)", graph=[[1, 2], [2, 3], [3, 4]]).status == "proved"
    assert "P(2|1) = 2 P(1|2)" in sheet.derivation().to_text()
