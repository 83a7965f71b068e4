import pytest

import symlink
from symlink.api.claims import examiner
from symlink.cli.options import exit_code

TRUE = '[[claims]]\nlabel = "1.10"\nclaim = "W(j) = j(j+1)/2"\n'
FALSE = '[[claims]]\nlabel = "[red]a_b"\nclaim = "W(j) = j^2"\n'


@pytest.fixture
def check(tmp_path):
    def checked(text, encoding="utf-8", **options):
        (tmp_path / "claims.toml").write_text(text, encoding=encoding)
        return symlink.check_claims(tmp_path / "claims.toml", **options)

    return checked


def test_the_exit_code_follows_the_expectations(check):
    assert exit_code(check(TRUE + FALSE + 'expect = "refuted"')) == 0
    assert exit_code(check(TRUE + FALSE)) == 1
    assert exit_code(check(TRUE + 'expect = "refuted"')) == 1


def test_labels_stay_text(check):
    checked = check(TRUE + FALSE, encoding="utf-16")
    assert list(checked) == ["1.10", "[red]a_b"]
    rows = [line.split()[:3] for line in checked.to_text().splitlines()]
    assert ["1.10", "proved", "yes"] in rows
    assert ["[red]a_b", "refuted", "NO"] in rows


@pytest.mark.parametrize("expect", ["holds", "refuted"])
def test_an_unsolved_claim_is_never_as_expected(check, expect):
    checked = check(TRUE + f'expect = "{expect}"', timeout=1e-9)
    assert checked["1.10"].status == "unsolved"
    assert checked.details == {"as_expected": False}


def test_each_claim_has_its_own_time(check, monkeypatch):
    budgets, judge = [], examiner.judge_sides
    monkeypatch.setattr(examiner, "judge_sides", lambda *given: budgets.append(given[-1]) or judge(*given))
    check(TRUE + FALSE)
    assert budgets[0] is not budgets[1]


def test_a_model_is_derived_once(check, monkeypatch):
    calls, derive = [], examiner.derive
    monkeypatch.setattr(examiner, "derive", lambda *a, **k: calls.append(a) or derive(*a, **k))
    entry = '[[claims]]\nlabel = "{}"\nmodel = "xnn"\nparameters = {{ a = {} }}\nclaim = "c(1) ~ 0.5"\n'
    assert check(entry.format("one", "1") + entry.format("two", "1.0")).details["as_expected"]
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TRUE + 'expcet = "refuted"', "Claim '1.10'.*Did you mean 'expect'"),
        (TRUE + 'expect = "refute"', "Did you mean 'refuted'"),
        (TRUE.replace("claims", "claim"), "Did you mean 'claims'"),
        (TRUE.replace("[[claims]]", ""), r"\[\[claims\]\]"),
        (TRUE.replace('"1.10"', "1.10"), "label must be text"),
        (TRUE.replace('label = "1.10"', ""), "Claim 1: It has no label"),
        (TRUE + TRUE, "same label"),
        (TRUE + "recurrence = [1]", "recurrence must be text"),
        (TRUE + "directed = true", "go with a model"),
        (TRUE.replace("/2", "/"), "Claim '1.10'.*ends too early"),
        ("schema = 2\n" + TRUE, "schema 1"),
        ("", "no claims"),
    ],
)
def test_faults_are_named(check, text, message):
    with pytest.raises(symlink.InputError, match=message):
        check(text)
