"""Sums of two binomials with whole parameters, against the terms added up one by one."""

from itertools import product

import pytest
from sympy import Integer, Symbol, binomial, sympify

import symlink

k = Symbol("k")
DRAWS = "binomial(r,k)*binomial(s,n-k)"
CONVOLUTIONS = [  # the term, the range, the parameters that are not negative, and the value
    (DRAWS, "-oo..oo", "rsn", "binomial(r + s, n)"),
    (DRAWS, "0..r", "rs", "binomial(r + s, n)"),
    ("binomial(r,m+k)*binomial(s,n-k)", "-oo..oo", "rs", "binomial(r + s, m + n)"),
    ("binomial(r,m+k)*binomial(s,n-k)", "-m..n", "rsmn", "binomial(r + s, m + n)"),
    ("binomial(r,m+k)*binomial(s,n+k)", "-oo..oo", "rsmn", "binomial(r + s, r - m + n)"),
    ("(-1)**k*binomial(r,k)*binomial(s+k,n)", "0..r", "rsn", "(-1)**r*binomial(s, n - r)"),
    ("binomial(r,k)*binomial(r,n-k)", "0..r", "rn", "binomial(2*r, n)"),
    ("(-1)**k*binomial(r,k)*binomial(r,n-k)", "-oo..oo", "rn", None),
    (f"k*{DRAWS}", "-oo..oo", "rsn", None),
    (f"k**2*{DRAWS}", "0..n", "rsn", None),
]


@pytest.mark.parametrize(("term", "span", "counts", "known"), CONVOLUTIONS)
def test_a_convolution_is_proved_for_all_its_parameters(term, span, counts, known):
    summand, ends = sympify(term), sympify(span.split(".."))
    names = sorted(summand.free_symbols - {k}, key=str)
    facts = [f"{name} integer" for name in names] + [f"{name} >= 0" for name in counts]
    result = symlink.summation(term, "k", *span.split(".."), assume=facts, digits=15, timeout=None)["sum"]
    assert result.status == "proved"
    assert set(map(str, result.conditions)) == {f"{name} >= 0" for name in counts}
    assert known is None or result.expression == sympify(known)
    for values in product(*((0, 1, 3) if name.name in counts else (-2, 0, 3) for name in names)):
        point = dict(zip(names, map(Integer, values), strict=True))
        steps = range(max(ends[0].xreplace(point), -8), min(ends[1].xreplace(point), 8) + 1)
        assert result.expression.xreplace(point) == sum(
            summand.xreplace(point | {k: Integer(i)}) for i in steps
        )


@pytest.mark.parametrize("last", ["n", "K", "oo"])
def test_the_variance_of_draws_without_replacement(last):
    facts = ("N integer", "K integer", "n integer", "0 <= K <= N", "0 <= n <= N", "N > 1")
    term = "(k - n K/N)^2 C(K,k) C(N-K,n-k)/C(N,n)"
    result = symlink.summation(term, "k", 0, last, assume=facts, digits=15, timeout=None)["sum"]
    size, marked, drawn = map(Symbol, "NKn")
    variance = drawn * marked * (size - marked) * (size - drawn) / (size**2 * (size - 1))
    assert result.status == "proved" and (result.expression - variance).cancel() == 0


def test_a_sum_and_its_recurrence_do_not_hand_the_work_back_and_forth():
    facts = [fact for name in "rmn" for fact in (f"{name} integer", f"{name} >= 0")]
    result = symlink.summation("C(r,m-k) C(r,n-k)", "k", 0, "oo", assume=facts, digits=15, timeout=None)[
        "sum"
    ]
    assert "nested" not in (result.reason or "")
    if result.expression is not None:
        point = dict(zip(map(Symbol, "rmn"), map(Integer, (4, 2, 3)), strict=True))
        assert result.expression.xreplace(point).doit() == sum(
            binomial(4, 2 - i) * binomial(4, 3 - i) for i in range(3)
        )
