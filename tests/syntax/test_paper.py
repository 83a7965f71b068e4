"""Formulas are cut from the paper's source and pasted unchanged."""

import re

import pytest
from sympy import Rational
from sympy.abc import i, j

from symlink.kernel.problems import Equations
from symlink.oracle import exact_table
from symlink.syntax.problems.claims import parse_claim
from symlink.syntax.recurrences.reader import parse_recurrence

SYMMETRY = ["l(i,1) = l(1,i)", "l(1,1) = 0"]


@pytest.fixture(scope="module")
def pasted(shared):
    text = (shared / "paper.tex").read_text(encoding="utf-8", errors="replace")
    blocks = re.findall(r"\\begin\{eqnarray\}.*?\\end\{eqnarray\}", text, re.DOTALL)
    return lambda fragment: next(block for block in blocks if fragment in block)


@pytest.fixture(scope="module")
def uniform(pasted):
    return parse_recurrence([pasted("(l_{i-1,j}+l_{i,j-1}) / 3"), "c_k = 2^{-k}", *SYMMETRY])


@pytest.fixture(scope="module")
def preferential(pasted):
    return parse_recurrence([pasted("{2+i+j}"), "c_k = 4/(k(k+1)(k+2))", *SYMMETRY])


def agrees(claim, problem, *places):
    table = exact_table(problem, 6)
    return all(claim.subs(dict(zip(problem.indices, at, strict=True))).doit() == table[at] for at in places)


def test_uniform_attachment(pasted, uniform):
    assert agrees(parse_claim(pasted(r"{i-1+j-x \choose j-x}"), uniform)[0], uniform, (2, 3), (4, 4))


def test_a_chain_is_a_recurrence_and_also_its_solution(pasted):
    chain = pasted(r"\frac{1}{3^k 2^{j-k}}")
    row = parse_recurrence([chain, "l_{1,1} = 0"])
    assert agrees(parse_claim(chain, row)[0], row, (2,), (5,))


def test_first_rows_of_preferential_attachment(pasted, preferential):
    claim, conditions = parse_claim(pasted("2j(j-1)(j+10)+48"), preferential)
    assert conditions == (i <= 2,)
    assert agrees(claim, preferential, (1, 4), (2, 5))


def test_the_closed_form_in_g(pasted, preferential):
    claim = parse_claim([pasted(r"\Bigg(G(i+1)"), r"G(n) = {j+n-1 \choose n}"], preferential)[0]
    assert agrees(claim, preferential, (3, 4), (5, 2))


def test_the_general_growth_equations(pasted, preferential):
    lines = [pasted(r"~~~i,j>1  ,"), r"\Theta_k = k c_k/2", "c_k = 4/(k(k+1)(k+2))", SYMMETRY[0]]
    assert exact_table(parse_recurrence(lines), 4) == exact_table(preferential, 4)


def test_decay(pasted):
    problem = parse_recurrence([pasted(r"\frac{i l_{i+1,j}+j l_{i,j+1}}{i+j-2}")])
    claim = parse_claim(pasted(r"\frac{A}{2^{i+j}}\frac{(i+j-3)!}"), problem)[0]
    assert isinstance(problem, Equations)
    assert claim.subs({i: 3, j: 2, "A": 1}) == Rational(1, 32)


def test_redirection(pasted):
    problem = parse_recurrence([pasted(r"\big(a+(1-a)(i-2)\big)"), "c_1 = 2/3"])
    rule = problem.rules[-1]
    assert (rule.right / rule.pivot).subs({"a": Rational(1, 2), i: 2}) == problem.unknown.subs(i, 1) / 4
