"""Claims that are read from a manuscript."""

import pytest

import symlink
from symlink import InputError
from symlink.testing import assert_holds

PAPER = r"""\newcommand{\tri}[1]{\frac{#1(#1+1)}{2}}
\begin{align}
  a_n &= a_{n-1} + n, \quad a_0 = 0, \label{eq:rule} \\
  a_n &= \sum_{k=1}^n k = \frac{n^2}{2} \nonumber \\
      &= \tri{n}. \label{eq:chain}
\end{align}
"""


@pytest.fixture
def check(tmp_path):
    def checked(keys):
        (tmp_path / "paper.tex").write_text(PAPER)
        (tmp_path / "a.toml").write_text(f'[[claims]]\nlabel = "a"\nrecurrence = "paper.tex#eq:rule"\n{keys}')
        return symlink.check_claims(tmp_path / "a.toml")

    return checked


def test_a_slip_in_the_middle_of_a_chain_is_found_and_placed(check):
    checked = check('source = "paper.tex#eq:chain"')
    assert checked["a"].status == "refuted"
    assert "paper.tex:4 (part 2 of 3)" in " ".join(checked.to_text().split())
    last = check('source = "paper.tex#eq:chain"\npart = 3\nexpect = "refuted"')
    assert last["a"].status == "proved" and "paper.tex:5 (part 3 of 3)" in " ".join(last.to_text().split())


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('source = "paper.tex#eq:chian"', "nearest is 'eq:chain'"),
        ('source = "paper.tex"', "a file and a label"),
        ('source = "other.tex#x"', "no file"),
        ('source = "paper.tex#eq:chain"\npart = 4', "only 3"),
        ('source = "paper.tex#eq:chain"\nclaim = "a(n) = n"', "only one"),
        ('claim = "a(n) = n"\npart = 1', "goes with a source"),
    ],
)
def test_a_bad_source(check, keys, message):
    with pytest.raises(InputError, match=message):
        check(keys)


@pytest.mark.parametrize(
    ("label", "keys"),
    [
        ("eqn:sfmaster3", {"model": "ba"}),
        ("eqn:sfexact", {"model": "ba"}),
        ("eqn:working1", {"model": "ba", "where": "i > 1", "part": 2}),
        ("ERLS", {"model": "er"}),
    ],
)
def test_the_link_space_paper(shared, label, keys):
    assert assert_holds(source=f"{shared / 'paper.tex'}#{label}", timeout=None, **keys).status == "proved"
