import io

import numpy as np
import pytest
from sympy import (
    Add,
    And,
    Dummy,
    Eq,
    Float,
    Function,
    Max,
    Mul,
    Piecewise,
    Rational,
    Sum,
    floor,
    oo,
    rootof,
    srepr,
    symbols,
)

import symlink
from symlink.workers.transport import Kind, Message, pack, read, unpack, write

n, k = symbols("n k")


def sent(value):
    write(stream := io.BytesIO(), Message(Kind.ANSWER, pack(value)))
    stream.seek(0)
    return unpack(read(stream).content)


@pytest.mark.parametrize(
    "formula",
    [
        Mul(2, n + 1, evaluate=False),
        Add(n, -n, evaluate=False),
        Eq(1, 1, evaluate=False),
        floor(Rational(7, 2), evaluate=False),
        Piecewise((Max(n, 2), And(n > 0, k > n)), (Float("0.1", 60), True)),
        Sum(Function("a")(k) * Dummy("x", positive=True), (k, 0, oo)),
        rootof(n**5 - n - 1, 0) ** n,
    ],
)
def test_a_formula_arrives_as_it_was_written(formula):
    copy = sent(formula)
    assert (copy, hash(copy), srepr(copy)) == (formula, hash(formula), srepr(formula))
    assert copy.subs(n, 3) == formula.subs(n, 3)


def test_an_array_arrives_writable():
    copy = sent(np.arange(6.0).reshape(2, 3))
    copy[0, 0] = 7
    assert copy.tolist() == [[7, 1, 2], [3, 4, 5]]


def test_half_a_message_is_no_message():
    write(stream := io.BytesIO(), Message(Kind.ANSWER, pack("text")))
    with pytest.raises(EOFError):
        read(io.BytesIO(stream.getvalue()[:-1]))


@pytest.mark.parametrize("options", [{"exact": True}, {"digits": 30}, {"digits": 4500}, {}])
def test_a_table_arrives_with_its_digits(options, tmp_path):
    table = symlink.table("ba", size=3, **options)
    copy = sent(table)
    assert (
        abs(copy[2, 3] * 630 / 17 - 1) < Rational(10) ** (2 - options.get("digits", 15)) and copy[0, 0] == 0
    )
    assert np.asarray(copy) == pytest.approx(np.asarray(table), rel=1e-15)
    table.save(tmp_path / "table.csv")
    copy.save(tmp_path / "copy.csv")
    assert (tmp_path / "copy.csv").read_text() == (tmp_path / "table.csv").read_text()
