import pytest
from sympy import Eq, Sum, symbols

import symlink


def test_a_claim_that_holds_gives_its_result():
    k, n = symbols("k n")
    assert symlink.testing.assert_holds(Eq(Sum(2 * k - 1, (k, 1, n)), n**2)).status == "proved"
    assert symlink.testing.assert_holds("2 + 2 = 5", expect="refuted").status == "refuted"


def test_a_false_claim_fails_with_its_counterexample():
    with pytest.raises(AssertionError, match="at n = 2: the true value is 3, but the claim gives 4"):
        symlink.testing.assert_holds("Sum(k, (k,1,n)) = n^2")


def test_bad_input_is_no_failed_assertion():
    with pytest.raises(symlink.InputError, match="Did you mean 'model'"):
        symlink.testing.assert_holds("c(k) = 2^-k", modle="ra")
