import mpmath
import pytest
from sympy import Rational, S, symbols

import symlink
from symlink.engine import outcomes
from symlink.engine.road import settle
from symlink.records.candidates import Candidate
from symlink.records.results import Counterexample
from symlink.syntax.recurrences.reader import parse_recurrence

i, j, n, x = symbols("i j n x")
BA = (
    "(2+i+j) l(i,j) = (i-1) l(i-1,j) + (j-1) l(i,j-1)",
    "(3+j) l(1,j) = (j-1) l(1,j-1) + 4/(j(j+1))",
    "(3+i) l(i,1) = (i-1) l(i-1,1) + 4/(i(i+1))",
    "l(1,1) = 0",
)
COMPACT = "4/(i(i+1)j(j+1)) - 24/((i+j-1)(i+j)(i+j+1)(i+j+2))"
DOUBLING = ("a(n) = 2 a(n-1)", "a(0) = 1")


def verdict(lines, claim, **options):
    return symlink.check(*lines, claim=claim, timeout=None, **options)["claim"]


@pytest.mark.parametrize(
    ("lines", "claim", "at"),
    [
        (BA, "4/(i(i+1)j(j+1))", {i: 1, j: 1}),
        (BA, COMPACT + " + 10^-90", {i: 1, j: 1}),
        (BA, COMPACT + " + KroneckerDelta(i,140) KroneckerDelta(j,7)", {i: 140, j: 7}),
        (DOUBLING, "2^n + C(n,400)", {n: 400}),
        (DOUBLING, "2^n + floor(n/777)", {n: 777}),
        (DOUBLING, "2^n + Product(n-k, (k,0,299))/10^900", {n: 300}),
        (DOUBLING, "2^n (1 + n pi/10^90)", {n: 1}),
        (DOUBLING, "2^n (n^2-25)/((n-5)(n+5))", {n: 5}),
        (DOUBLING, "a(n) = 3 2^n for n > 2", {n: 3}),
    ],
)
def test_false_claims_get_their_first_counterexample(lines, claim, at):
    result = verdict(lines, claim)
    assert (result.status, result.counterexample.at) == ("refuted", at)


def test_a_claim_about_one_row_is_proved():
    assert verdict(BA, "l(1,j) = 2(j+6)(j-1)/(j(j+1)(j+2)(j+3))").status == "proved"


def test_a_claim_with_a_sum_gets_its_telescoper():
    delannoy = ("a(n,k) = a(n-1,k) + a(n,k-1) + a(n-1,k-1)", "a(n,0) = 1", "a(0,k) = 1")
    result = verdict(delannoy, "Sum(C(n,r) C(k,r) 2^r, (r,0,n))")
    assert (result.status, len(result.certificate.telescopers) > 0) == ("proved", True)


def test_a_claim_that_fails_out_of_reach_is_never_accepted():
    assert verdict(DOUBLING, "Piecewise((2^n, n < 10^12), (0, True))").status in ("unsolved", "refuted")


@pytest.mark.parametrize("facts", [[], ["x integer"]])
def test_a_special_value_of_a_parameter_gets_its_own_branch(facts):
    result = symlink.solve("a(n) = x a(n-1) + 1", "a(0) = 0", assume=facts)["solution"]
    assert result.conditions == (n >= 0,)
    assert [result.expression.subs({x: value, n: 4}) for value in (0, 1, 2)] == [1, 4, 15]


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (("(n-3) a(n) = a(n-1)", "a(0) = 1"), "does not fix a\\(3\\)"),
        (("a(n) = a(n-1) + 1/(n-4)", "a(0) = 1"), "At n = 4 the equation divides by zero"),
    ],
)
def test_an_ill_posed_recurrence_is_an_input_error(lines, words):
    with pytest.raises(symlink.InputError, match=words):
        symlink.solve(*lines)


def test_an_unsolved_recurrence_has_a_reason_and_exact_first_values():
    result = symlink.solve("a(n) = a(n-1)^2 + 1/3", "a(0) = 0", timeout=None)["solution"]
    assert (result.status, result.expression, result.values[2,]) == ("unsolved", None, Rational(4, 9))
    assert "linear" in result.reason


def test_a_wrong_proposal_never_becomes_a_result():
    late = 2**n + n // 40
    assert settle(parse_recurrence(DOUBLING), proposed=[Candidate(late)]).result.status == "unsolved"


def test_disagreement_of_checker_and_oracle_is_an_internal_error(monkeypatch):
    monkeypatch.setattr(outcomes.oracle, "cross_check", lambda *_: Counterexample({n: S(1)}, S(2), S(3)))
    with pytest.raises(symlink.InternalError):
        symlink.solve(*DOUBLING)


def test_running_out_of_time_gives_values_and_leaves_the_precision_alone():
    with mpmath.workdps(23):
        result = symlink.solve(*BA, timeout=1e-6)["solution"]
        assert mpmath.mp.dps == 23
    assert (result.status, result.values[1, 2]) == ("unsolved", Rational(2, 15))
    assert "time ran out" in result.reason


@pytest.mark.parametrize(
    "claim", ["2^n + Piecewise((1, Eq(besselj(1/2, pi), 0)), (0, True))", "2^n sign(besselj(1/2, pi))^2"]
)
def test_a_branch_on_a_disguised_zero_is_not_guessed(claim):
    with pytest.raises(symlink.InputError, match="cannot be decided"):
        verdict(DOUBLING, claim)
