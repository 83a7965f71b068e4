import pytest
import sympy as sp
from sympy import Function, Lambda, RootSum, Sum, Symbol
from sympy.abc import k, n, r, x

from symlink.errors import InputError
from symlink.syntax.expressions.formulas import parse_expression
from symlink.syntax.files.saved_expressions import read_expression, write_expression

ODD_NAMES = ["lambda", "N", "S", "E", "I", "beta", "gamma", "pi", "sum", "k'", "x y"]


@pytest.mark.parametrize(
    "expression",
    [
        sp.Add(*map(Symbol, ODD_NAMES)) + sp.E + sp.I + sp.pi,
        sp.Add(*(Function(name)(n) for name in [*ODD_NAMES, "C", "a"])),
        sp.Piecewise((1, sp.Eq(n, 0) | ((n > 3) & sp.Ne(x, 1))), (sp.oo, True)),
        Sum(sp.rf(x, k) / sp.factorial(k), (k, 0, n), (n, 0, 3)) * sp.Product(k, (k, 1, n)),
        RootSum(r**5 - r - 1, Lambda(r, sp.Abs(r) ** n * sp.sign(r) ** n / (5 * r**4 - 1))),
        RootSum(r**3 - Symbol("N") * r - x, Lambda(r, r**n), r),
        sp.CRootOf(x**5 - x - 1, 0) ** n,
        sp.hyper((1, x), (), r) + sp.lerchphi(x, 1, n) + sp.lowergamma(x, n) + sp.EulerGamma,
        Function("c")(k, x).diff(x, 2),
        sp.binomial(-2, k, evaluate=False) / 3,
        sp.Limit(k / (k + 2), k, sp.oo) + sp.Limit(1 / x, x, 0, "-") + Function("c_1")(),
        sp.true,
        n >= 1,
        sp.zoo,
    ],
    ids=str,
)
def test_both_readers_get_the_expression_back(expression):
    text = write_expression(expression)
    assert read_expression(text) == expression
    assert sp.sympify(text) == expression


def test_a_number_too_long_for_python_to_print_is_written():
    assert write_expression(sp.Integer(10) ** 5000 / 3) == "1" + "0" * 5000 + "/3"


def test_plain_names_stay_plain():
    assert write_expression(Symbol("lam") * Function("l")(k) + Symbol("C0")) == "C0 + lam*l(k)"


def test_a_dummy_index_does_not_capture_a_symbol_of_its_name():
    index = sp.Dummy("k")
    assert write_expression(Sum(k * index, (index, 1, n))) == "Sum(k*k1, (k1, 1, n))"


def test_an_answer_pastes_back_as_a_claim():
    answer = (
        sp.I**n * Symbol("I") + Symbol("lambda") * sp.E + Symbol("x_0") * Sum(Symbol("n1") ** 2, ("n1", 0, n))
    )
    assert parse_expression(write_expression(answer), indices=["n"], declared=["I"], answer=True) == answer


@pytest.mark.parametrize("text", ["2x", "9**9**9**9", "factorial(10**9)", "x.args", "open('f')", "x[0]", 5])
def test_refusal(text):
    with pytest.raises(InputError):
        read_expression(text)
