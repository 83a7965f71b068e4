import pytest
from sympy import Eq, Rational, Symbol, symbols

import symlink
from symlink import G, InputError, S, Worksheet

FIBONACCI = {"recurrence": ["F(n) = F(n-1) + F(n-2)", "F(0) = 0", "F(1) = 1"]}
PATH = {"graph": [[1, 2], [2, 3]]}
j, n = symbols("j n")


def judged(claim, **keys):
    return Worksheet("Test").step("Step", "", claim, **keys)


@pytest.mark.parametrize(
    ("claim", "keys", "status"),
    [
        ("Sum(k^3, (k,1,n)) = Sum(k, (k,1,n))^2", {}, "proved"),
        ("W^n(a j + b) = a G(n+1) + b G(n)", {}, "proved"),
        ("G(n) = 0 for n < 0", {}, "proved"),
        (Eq(S(1, n), G(n) - G(n - 1)), {}, "proved"),
        ("G (x+1) = G x + G", {}, "proved"),
        ("S(x) = x + 1", {"define": "S(y) = y + 1"}, "proved"),
        ("x^2 = 4", {"parameters": {"x": 2}}, "proved"),
        ("Sum(1/k, (k,1,oo)) = oo", {}, "diverges"),
        ("Sum(F(k), (k,0,n)) = F(n+2) - 1", FIBONACCI, "proved"),
        ("F(30)/F(29) ~ 1.618034", FIBONACCI, "checked"),
        (r"\pi \approx 3.142", {}, "checked"),
        ("pi = 22/7", {"tolerance": 0.002}, "checked"),
        ("r = -1", PATH, "proved"),
        ("L(70,70) = 0", PATH, "proved"),
    ],
    ids=str,
)
def test_true_claims(claim, keys, status):
    assert judged(claim, **keys).status == status


@pytest.mark.parametrize(
    ("claim", "keys", "at", "true", "claimed"),
    [
        ("C(2n,n) = Sum(C(n,k)^2, (k,0,n)) + C(n,7) for n >= 0", {}, {"n": 7}, 3432, 3433),
        ("S^n(j) = G(n+1) - G(n)", {}, {"j": 1, "n": 0}, 1, 0),
        ("F(n+1) = F(n) + 1 for n > 1", FIBONACCI, {"n": 4}, 5, 4),
        ("j = G(n) for n > 0", {}, {"j": 2, "n": 2}, 2, 3),
    ],
)
def test_a_counterexample_gives_both_sides(claim, keys, at, true, claimed):
    example = judged(claim, expect="refuted", **keys).counterexample
    assert example.at == {Symbol(name): value for name, value in at.items()}
    assert (example.expected, example.claimed) == (true, claimed)


@pytest.mark.parametrize(
    "claim",
    [
        "x^2 = x for 0 <= x <= 1",
        "Sum(1/k, (k,1,oo)) = 5",
        "exp(pi sqrt(163)) = 262537412640768744",
        "pi = 3.14",
        "pi ~ 3.140",
        "pi ~ 3.1415",
    ],
)
def test_false_claims(claim):
    assert judged(claim, expect="refuted").status == "refuted"


@pytest.mark.parametrize("expect", ["holds", "refuted"])
def test_a_stated_range_is_never_narrowed(expect):
    with pytest.raises(InputError, match="unsolved.*j >= 1"):
        judged("S^n(1) = G(n) - G(n-1) for j >= 0", expect=expect)


def test_a_sum_cannot_reach_past_an_observable():
    with pytest.raises(InputError, match="unsolved.*k >= 1"):
        judged("Sum(c(k), (k,0,oo)) = 2", model="nonassortative", distribution="2^(-k)")


def test_an_estimate_settles_only_what_its_error_allows():
    sheet, xnn = Worksheet("Test"), {"model": "xnn", "parameters": {"a": 1}}
    assert sheet.step("Near", "", "c(2) ~ 0.250000", **xnn).status == "approximation"
    with pytest.raises(InputError, match="no sure bound"):
        sheet.step("Far", "", "c(2) ~ 0.250001", expect="refuted", **xnn)
    for expect in ("holds", "refuted"):
        with pytest.raises(InputError, match="unsolved"):
            sheet.step("Exact", "", "c(2) = 1/4", expect=expect, **xnn)


@pytest.mark.parametrize(
    ("claim", "keys", "message"),
    [
        ("a = b = c", {}, "exactly one"),
        ("x ~ 3", {}, "x has no value"),
        ("pi ~ 22/7", {}, "needs a tolerance"),
        ("pi ~ 3", {"tolerance": -1}, "positive"),
        ("pi ~ 3.14", {"expect": "proved"}, "checked"),
        ("G^2(n) = 1", {}, r"G\(n\)\^2"),
        ("assortativty = 0", PATH, "Did you mean 'assortativity'"),
        ("knn = 2", PATH, r"knn\(k\)"),
        ("b(n) = 1", FIBONACCI, "about b"),
        ("1 = 1", {**FIBONACCI, **PATH}, "one thing"),
    ],
)
def test_faults_are_named(claim, keys, message):
    with pytest.raises(InputError, match=message):
        judged(claim, **keys)


def test_a_failed_step_is_explained_and_left_out():
    sheet = Worksheet("Test")
    with pytest.raises(InputError, match=r"'Guess'.*refuted.*j = 2.*is 3.*gives 4"):
        sheet.step("Guess", "", "W(j) = j^2")
    assert not sheet.derivation().steps


def test_a_worksheet_keeps_every_result_and_verifies(tmp_path):
    sheet = Worksheet("Test")
    sheet.include(symlink.summation("1/2^k", "k", 2, "oo"))
    sheet.step("Twice", ["For ", n >= 0, "."], "G(n) = C(j+n-1, n) for n >= 0")
    sheet.step("Twice", "", "S(1) = j - 1")
    derivation = sheet.derivation()
    assert derivation["sum"].expression == Rational(1, 2)
    assert r"G_{j}\left(n\right)" in derivation.to_latex()
    derivation.save(tmp_path / "sheet.json")
    verified = symlink.verify(tmp_path / "sheet.json").results
    assert {name: result.status for name, result in verified.items()} == dict.fromkeys(
        ("sum", "Twice", "Twice (2)"), "proved"
    )
