from itertools import product

import pytest
from flint import acb, fmpq
from sympy import Rational, Rel, symbols

from symlink.oracle.evaluation.evaluator import Evaluator

n, x = symbols("n x")


@pytest.mark.parametrize("relation", ["<", "<=", "==", "!=", ">=", ">"])
def test_a_bound_holds_where_its_relation_does(relation):
    for slope, level in product((2, -2, 0, Rational(-1, 3)), (4, -3)):
        condition = Rel(x * n + 1, level + 1, relation, evaluate=False)
        holds = Evaluator({x: fmpq(str(slope))}).conjunction([condition])
        for place in (*range(-13, 11), Rational(3, 2), Rational(-3, 2)):
            value = place if isinstance(place, int) else fmpq(place.p, place.q)
            assert holds({"n": value}) == bool(Rel(slope * place, level, relation)), (slope, level, place)
        assert holds({"n": acb(2)}) == bool(Rel(slope * 2, level, relation))
