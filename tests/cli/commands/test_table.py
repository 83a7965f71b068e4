import csv
from fractions import Fraction
from math import comb, exp, factorial

import numpy as np
import pytest
from click.testing import CliRunner
from sympy import Rational, sqrt

import symlink
from symlink.cli.main import main


def run(*arguments):
    return CliRunner().invoke(main, ["table", *map(str, arguments)])


def ba(i, j):
    return Fraction(4, i * (i + 1) * j * (j + 1)) - Fraction(1, comb(i + j + 2, 4))


def cells(text):
    header, *rows = csv.reader(text.splitlines())
    return {(int(row[0]), int(j)): cell for row in rows for j, cell in zip(header[1:], row[1:], strict=True)}


@pytest.mark.parametrize(
    ("options", "tolerance"), [(["--exact"], 0), (["--digits", 80], Fraction(1, 10**79)), ([], 1e-14)]
)
def test_csv_on_standard_output(options, tolerance):
    written = cells(run("ba", "--size", 12, *options).stdout)
    assert len(written) == 144
    assert all(abs(Fraction(cell) - ba(*at)) <= tolerance * ba(*at) for at, cell in written.items())


def test_files(tmp_path):
    for name in ("ra.npy", "ra.csv"):
        assert run("ra", "--size", 9, "-o", tmp_path / name).exit_code == 0
    array = np.load(tmp_path / "ra.npy")
    assert array.shape == (10, 10) and array[1, 9] == pytest.approx(2**-8 - 3**-8)
    assert all(float(cell) == array[at] for at, cell in cells((tmp_path / "ra.csv").read_text()).items())


def test_tiny_entries_keep_all_their_digits():
    entry = symlink.table("ra", size=300, digits=30)[1, 300]
    assert abs(Rational(entry) / (Rational(1, 2**299) - Rational(1, 3**299)) - 1) < 1e-29


def test_a_directed_table_is_half_of_the_undirected_one():
    options = ("--kernel", "k + 3", "--set", "m=2", "--size", 6, "--exact")
    directed, both = cells(run(*options, "--directed").stdout), cells(run(*options).stdout)
    assert directed[2, 3] != directed[3, 2] == directed[1, 4] == "0"
    assert all(Fraction(both[i, j]) == Fraction(directed[i, j]) + Fraction(directed[j, i]) for i, j in both)


def test_a_table_from_python():
    table = symlink.table("gnr", parameters={"a": "1/2"}, size=4, exact=True)
    assert table[2, 3] == Rational(17, 630)
    assert np.asarray(table)[2, 3] == 17 / 630
    with pytest.raises(IndexError):
        table[-1, 2]


def test_a_closed_form_is_tabulated():
    table = symlink.table("er", parameters={"alpha": "1/2", "t": 6}, size=400)
    assert table[4, 90] == pytest.approx(2 * exp(-6) * 3**92 / factorial(3) / factorial(89), rel=1e-13, abs=0)
    assert table[400, 400] == 0


def test_a_kernel_that_is_not_linear():
    mean = Rational("1.327248834727270810060570002649")
    table = symlink.table(kernel="sqrt(k)", size=3, digits=25, directed=True)
    assert abs(table[1, 2] - mean / ((mean + 1) * (mean + 1 + sqrt(2)))).evalf(5) < 1e-25
    assert "numerical mean weight" in table.note


def test_a_model_given_by_its_equations(tmp_path):
    (tmp_path / "own.toml").write_text(
        """
        degree_distribution = ["2 c(k) = c(k-1)", "c(1) = 1/2"]
        link_space = [
            "3 l(i,j) = l(i-1,j) + l(i,j-1)",
            "3 l(1,j) = l(1,j-1) + c(j-1)",
            "3 l(i,1) = l(i-1,1) + c(i-1)",
            "l(1,1) = 0",
        ]
        """
    )
    assert symlink.table(tmp_path / "own.toml", size=4, exact=True)[1, 4] == Rational(1, 8) - Rational(1, 27)


def test_a_closure_is_called_approximate():
    table = symlink.table("xnn", parameters={"a": "1/2"}, size=5)
    assert "approximate" in table.note and table[1, 2] == table[2, 1] > 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("shifted --size 3", "a value for lam"),
        ("ba --size 0", "from 1 to 10000"),
        ("ba --size 1001 --exact", "from 1 to 1000."),
        ("ba --size 2000 --digits 1000", "with 1000 digits"),
        ("ba --size 3 --digits 0", "number of digits"),
        ("ba --size 3 --digits 9 --exact", "not both"),
        ("ba --size 3 --exact -o t.npy", "holds float64"),
        ("ba --size 3 -o t.xlsx", ".csv or a .npy"),
        ("shifted --set lam=pi --size 3 --exact -o t.csv", "not rational"),
        ("--kernel k^2 --size 3", "no steady state"),
        ("xnn --set a=1/2 --size 3 --digits 20", "no rigorous bound"),
    ],
)
def test_bad_input_leaves_no_file(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run(*arguments.split())
    assert result.exit_code == 2 and message in result.stderr
    assert not list(tmp_path.iterdir())
