import pytest
import sympy
from hypothesis import strategies as st
from sympy import Eq, Function, Rational, S, Symbol
from sympy.abc import i, j, k, n, x

from symlink.kernel.certificates import Certificate, Telescoper
from symlink.kernel.problems import Recurrence, Rule
from symlink.records.results import Agreement
from symlink.records.steps import Line, Step, Table
from symlink.report.derivation import Derivation
from symlink.report.result import Result

a = Function("a")


@pytest.fixture(scope="session")
def expressions():
    """A Hypothesis strategy for expressions of the kinds that results hold."""
    names = st.sampled_from([i, j, n, x, Symbol("lam"), Symbol("N"), Symbol("C0")])
    numbers = st.sampled_from([1, 2, -1, -3, 10, Rational(1, 2), Rational(-2, 3)]).map(S)
    linear = st.builds(lambda p, q, r: p * q + r, numbers, names, names | numbers)
    shifts = st.builds(lambda p, q: p + q, st.sampled_from([n, -n]), st.integers(-2, 2))
    leaves = st.one_of(
        names,
        numbers,
        linear,
        st.builds(a, shifts),
        st.builds(sympy.factorial, shifts),
        st.builds(sympy.binomial, shifts, names),
        st.builds(sympy.Pow, numbers | names, shifts),
        st.builds(lambda f, e: f(e), st.sampled_from([sympy.log, sympy.exp, sympy.sqrt]), linear),
        st.builds(lambda e: sympy.Sum(e / k, (k, 1, n)), linear),
    )

    def larger(parts):
        lists = st.lists(parts, min_size=2, max_size=5)
        return st.one_of(
            lists.map(lambda terms: sympy.Add(*terms)),
            lists.map(lambda factors: sympy.Mul(*factors)),
            st.builds(sympy.Pow, parts, st.sampled_from([-1, -2, 2, 3])),
        )

    return st.recursive(leaves, larger, max_leaves=14).filter(lambda e: not e.has(S.NaN, S.ComplexInfinity))


@pytest.fixture(scope="session")
def proved():
    rules = (Rule((Eq(n, 0),), S.One, S.Zero), Rule((n >= 1,), S.One, 2 * a(n - 1) + 1))
    return Result(
        "proved",
        a(n),
        2**n - 1,
        (n,),
        (n >= 0,),
        values={(m,): S(2**m - 1) for m in range(10)},
        numeric=Agreement(50, 40),
        problem=Recurrence("a", (n,), (n >= 0,), rules),
        certificate=Certificate(telescopers=(Telescoper(k, 2**k, head=1),)),
    )


@pytest.fixture(scope="session")
def derivation(proved):
    step = Step("Restate", ("Each term doubles ", a(n - 1), "."), (Line(a(n), 2 * a(n - 1) + 1, (n >= 1,)),))
    return Derivation("Towers of Hanoi", (step,), {"solution": proved}, request={"command": "solve"})


@pytest.fixture(scope="session")
def labelled():
    """Makes a derivation with the given text in every place where text can stand."""

    def make(text):
        step = Step(text, (text, " ", Symbol(text)), table=Table((text, "status"), ((text, "proved"),) * 2))
        return Derivation(text, (step,), {text: Result("unsolved", reason=text)})

    return make
