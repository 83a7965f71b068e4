"""`checked` and `refuted` rest on sure numbers, and `checked` leaves nothing open but the identity."""

from fractions import Fraction

import mpmath
import pytest
from sympy import Rational, harmonic, symbols

import symlink
from symlink.api.claims.examiner import Examiner
from symlink.solvers import attempts
from symlink.syntax.files.claim_files import Claim

n, x = symbols("n x")
FIBONACCI = {"recurrence": ["F(n) = F(n-1) + F(n-2)", "F(0) = 0", "F(1) = 1"]}


def verdict(claim, **keys):
    return Examiner(20, None).verdict(Claim(claim, **keys)).result


def holds_at(result, **point):
    return all(condition.subs(point) for condition in result.conditions)


@pytest.mark.parametrize(
    ("claim", "keys", "status"),
    [
        ("Sum((-1)^k floor(log(k)/log(2))/k, (k,1,oo)) = EulerGamma", {}, "unsolved"),
        ("Sum(floor(log(k)/log(10))/(k(k+1)), (k,1,oo)) = 1/9", {}, "unsolved"),
        ("Sum(Min(sqrt(k),100)/k^2, (k,1,oo)) ~ 2.612375", {}, "refuted"),
        ("Sum(Min(sqrt(k),100)/k^2, (k,1,oo)) ~ 2.602375", {}, "checked"),
        ("Sum(sin(k), (k,1,oo)) = cot(1/2)/2", {}, "refuted"),
        ("Sum(sin(k x), (k,1,oo)) = cot(x/2)/2", {"assume": ["0 < x < 3"]}, "unsolved"),
        ("Sum(harmonic(k)/k^3, (k,1,oo)) = pi^4/72 + 10^-40", {}, "refuted"),
        ("Sum(1/(k^2 + 10^12), (k,1,oo)) = pi/10^6", {}, "refuted"),
        ("Sum(F(k)/2^k, (k,0,oo)) = 3", FIBONACCI, "refuted"),
        ("Sum(1/F(k), (k,1,oo)) ~ 3.3599", FIBONACCI, "checked"),
        ("sqrt(1-sin(x)^2) = cos(x)", {"assume": ["0 < x < 1.5"]}, "checked"),
        ("sqrt(1-sin(x)^2) = cos(x)", {"assume": ["0 < x < 1.6"]}, "refuted"),
        ("sqrt(1-sin(x)^2) = cos(x)", {"assume": ["-1.5708 < x < 1"]}, "refuted"),
        ("sqrt(1-sin(x/50)^2) = cos(x/50)", {"assume": ["x > 0"]}, "refuted"),
        ("Limit(sin(pi x), x, oo) = 0", {}, "unsolved"),
        ("atan(x) + atan(1/x) = pi/2", {"assume": ["x > 0"]}, "checked"),
        (
            "atan(x) + atan(y) = atan((x+y)/(1-x y))",
            {"assume": ["x > 0", "y > 0", "x + y < 2.001"]},
            "unsolved",
        ),
        ("sign(sin(x)^2) = 1", {}, "refuted"),
        ("Sum(cos(2 pi k 100003/n), (k,0,n-1)) = 0, 2 <= n <= 10", {}, "unsolved"),
    ],
)
def test_verdicts(claim, keys, status):
    assert verdict(claim, **keys).status == status


def test_samples_go_to_the_primes_in_a_claim():
    assert verdict("Sum(cos(2 pi k 1009/n), (k,0,n-1)) = 0, n >= 2").counterexample.at == {n: 1009}


def test_an_unsolved_series_shows_only_sure_digits():
    value = symlink.summation("floor(log(k))/k^3", "k", 1, "oo", timeout=None)["sum"].value
    total = sum(mpmath.zeta(3, mpmath.ceil(mpmath.exp(power))) for power in range(1, 20))
    shown = len(str(value).lstrip("0."))
    assert 5 < shown < 12
    assert abs(value - total) < total * 10 ** (1 - shown)


def test_a_recurrence_that_breaks_off_has_no_formula():
    result = symlink.solve("(2^n-2^30) a(n) = a(n-1)", "a(0) = 1", timeout=None)["solution"]
    assert result.status == "unsolved"
    assert "a(30) has no value" in result.reason


@pytest.mark.parametrize(
    ("pivot", "status"), [("2^n - 3", "checked"), ("n^2 - 10^8 + 2^-n - 2^-10000", "unsolved")]
)
def test_balls_show_that_a_coefficient_is_never_zero(pivot, status):
    assert symlink.solve(f"({pivot}) a(n) = a(n-1)", "a(0) = 1", timeout=None)["solution"].status == status


@pytest.mark.parametrize(("pivot", "poles"), [("1 - x^n", (1, -1)), ("n^2 + x", (-1, -4, -10_000))])
def test_a_coefficient_that_may_vanish_gets_a_condition(pivot, poles):
    result = symlink.solve(f"({pivot}) a(n) = a(n-1)", "a(0) = 1", timeout=None)["solution"]
    assert result.status == "proved"
    assert [holds_at(result, x=value, n=200) for value in (Rational(1, 2), *poles)] == [True] + [False] * len(
        poles
    )


def test_a_sum_with_poles_gets_a_condition():
    result = symlink.summation("1/(k^2-x)", "k", 1, "n", timeout=None)["sum"]
    assert not any(holds_at(result, x=value, n=2) for value in (0, 1, 4))
    assert holds_at(result, x=Rational(1, 4), n=2)
    assert float(result.expression.subs({x: Rational(1, 4), n: 2})) == pytest.approx(4 / 3 + 4 / 15)


def test_a_far_shift_is_summed_in_harmonic_numbers(tmp_path):
    derivation = symlink.summation("1/(k(k+10000))", "k", 1, "n", timeout=None)
    formula = derivation["sum"].expression
    assert (derivation["sum"].status, len(formula.atoms(harmonic))) == ("proved", 3)
    assert formula.subs(n, 2).doit() == Fraction(1, 10001) + Fraction(1, 20004)
    derivation.save(tmp_path / "sum.json")
    assert symlink.verify(tmp_path / "sum.json", timeout=None)["sum"].status == "proved"


def uncorrelated(distribution, **options):
    return symlink.derive("nonassortative", distribution=distribution, digits=15, timeout=None, **options)


def test_a_distribution_with_a_cap_is_summed_past_it():
    assert uncorrelated("Min(k^2,10^6)/k^6")["knn"].values[1,] == pytest.approx(1.36787845733066, abs=1e-13)


def test_a_cap_may_hide_a_moment_that_diverges():
    results = uncorrelated("Min(1,1000/k)/k^2")
    assert results["mean_degree"].value == pytest.approx(5.15981224048074, abs=1e-13)
    assert results["knn"].status in ("unsolved", "diverges")


def test_each_moment_has_its_own_condition():
    results = uncorrelated("k^(-g)/sqrt(k+1)")
    for name, least in {"mean_degree": 1.5, "knn": 2.5, "assortativity": 3.5}.items():
        assert [holds_at(results[name], g=value, k=1) for value in (least, least + 0.01)] == [False, True]


@pytest.mark.parametrize(
    "term", ["digamma(k/x)", "KroneckerDelta(Mod(k,1000), 2 pi)", "Sum(factorial2(-2j), (j,1,k))"]
)
def test_an_odd_term_gets_an_answer_or_a_refusal(term):
    try:
        result = symlink.summation(term, "k", 1, "n", timeout=None)["sum"]
    except symlink.InputError as refusal:
        assert "undefined" in str(refusal)
    else:
        assert result.status in ("proved", "unsolved")


def test_a_method_that_breaks_down_leaves_the_problem_unsolved(monkeypatch):
    def broken(problem):
        raise TypeError("cannot determine truth value of Relational")

    monkeypatch.setattr(attempts, "candidates", broken)
    result = symlink.solve("a(n) = 2 a(n-1)", "a(0) = 1", timeout=None)["solution"]
    assert (result.status, result.values[3,]) == ("unsolved", 8)
    assert "broke down" in result.reason
