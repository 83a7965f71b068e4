"""Calls as users of SymPy and of Mathematica make them."""

import pytest
import sympy
from sympy import (
    Derivative,
    Eq,
    Function,
    IndexedBase,
    Matrix,
    Sum,
    Symbol,
    exp,
    oo,
    rsolve,
    symbols,
    sympify,
)

import symlink
from symlink import InputError

n, N, j, k = symbols("n N j k", integer=True)
t, z = symbols("t z")
a, b, y = map(Function, "aby")
A = IndexedBase("A")
HANOI = y(n + 1) - 2 * y(n) - 1


def formulas(derivation):
    assert {result.status for result in derivation.results.values()} == {"proved"}
    return {name: result.expression for name, result in derivation.results.items()}


@pytest.mark.parametrize(
    ("arguments", "keywords"),
    [
        ((HANOI, y(n), {y(0): 0}), {}),
        ((HANOI, y(n), [0]), {}),
        ((Eq(HANOI, 0), y(n)), {"init": {0: 0}}),
        ((A[n + 1] - 2 * A[n] - 1, A[n], {A[0]: 0}), {}),
        (("{a[n] == 2 a[n-1] + 1, a[0] == 0}",), {}),
        (("{a[n+1] - 2 a[n] == 1, a[0] == 0}", "a[n]", "n"), {}),
        (("RSolve[a[n] == 2 a[n-1] + Log[2, 2] && a[0] == Sin[Pi], a, n]",), {}),
    ],
)
def test_the_forms_of_one_recurrence(arguments, keywords):
    assert formulas(symlink.solve(*arguments, **keywords)) == {"solution": sympify("2**n - 1")}


def test_a_bare_term_at_a_fixed_place_is_zero():
    assert formulas(symlink.solve(b(n + 1) - b(n) - 1, b(N))) == {"solution": Symbol("n") - Symbol("N")}


def test_matrices_and_derivatives():
    def pair(at):
        return Matrix([a(at), b(at)])

    stepped = symlink.solve(Eq(pair(n + 1), Matrix([[3, 0], [0, 2]]) * pair(n)), Eq(pair(0), Matrix([1, 1])))
    assert formulas(stepped) == {"a": sympify("3**n"), "b": sympify("2**n")}
    decayed = symlink.solve(Eq(Derivative(y(t), t), -y(t)), y(t), ics={y(0): 1})
    assert formulas(decayed) == formulas(symlink.solve("DSolve[{p'[t] == -p[t], p[0] == 1}, p[t], t]"))
    assert formulas(decayed) == {"solution": exp(-t)}


@pytest.mark.parametrize(
    "arguments",
    [
        (k * (k + 1) / 2, (k, 1, n)),
        (j, (j, 1, k), (k, 1, n)),
        (Sum(k * (k + 1), (k, 1, n)) / 2,),
        ("Sum[j, {k, 1, n}, {j, k}]",),
        ("Binomial[k + 1, 2]", "{k, n}"),
        (r"\sum_{k=1}^{n} \frac{k(k+1)}{2}",),
    ],
)
def test_the_forms_of_one_sum(arguments):
    assert formulas(symlink.summation(*arguments))["sum"].subs("n", 10) == 220


def test_a_product_takes_the_same_forms():
    assert formulas(symlink.product(k, (k, 1, n))) == formulas(symlink.product("Product[k, {k, n}]"))
    with pytest.raises(InputError, match="not one product"):
        symlink.product("2 Product(k, (k, 1, n))")


def test_the_answers_of_sympy_are_checked_as_they_are():
    assert formulas(symlink.check(HANOI, y(n), [0], claim=rsolve(HANOI, y(n), [0])))
    assert formulas(symlink.check(k**2, (k, 1, n), claim=sympy.summation(k**2, (k, 1, n))))
    series = Sum(z**k, (k, 0, oo))
    assert formulas(symlink.check(series, claim=series.doit())) == {"claim": 1 / (1 - z)}
    assert symlink.check("k", "k", 1, "n", claim="n^2")["claim"].counterexample.at == {Symbol("n"): 2}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: symlink.solve(), r"The form is solve\(equation"),
        (lambda: symlink.solve(HANOI, timeuot=3), "Did you mean 'timeout'"),
        (lambda: symlink.solve(HANOI, a(n)), "no equation has a"),
        (lambda: symlink.summation(k, (k, 1)), r"summation\(term, \(k, lower, upper\)\)"),
        (lambda: symlink.summation(k), "not one sum"),
        (lambda: symlink.check(HANOI, y(n)), "'claim'"),
        (lambda: symlink.check(HANOI, y(n), claim=None), "rsolve finds no solution"),
    ],
)
def test_a_wrong_call_is_told_the_right_form(call, message):
    with pytest.raises(InputError, match=message):
        call()
