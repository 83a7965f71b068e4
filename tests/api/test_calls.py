from sympy import Function, Symbol, symbols

import symlink

n, N = symbols("n N", integer=True)
b = Function("b")


def test_a_bare_general_term_names_the_unknown():
    result = symlink.solve(b(n + 1) - 2 * b(n) - 1, b(n), {b(0): 0})["solution"]
    assert (result.status, result.expression) == ("proved", 2 ** Symbol("n") - 1)


def test_a_bare_term_at_a_fixed_place_is_zero():
    result = symlink.solve(b(n + 1) - b(n) - 1, b(N))["solution"]
    assert result.expression == Symbol("n") - Symbol("N")
