import pytest
import sympy

import symlink


@pytest.fixture
def solves():
    """Solves lines that are set apart by `;`, and compares one result with a textbook formula at a point."""

    def compare(text, assume, name, known, point, unique=True):
        result = symlink.solve(*text.split("; "), assume=assume, timeout=None)[name]
        at = {sympy.Symbol(symbol): sympy.S(value) for symbol, value in point.items()}
        wanted = (
            sympy.sympify(known, {symbol.name: symbol for symbol in at}).subs(at, simultaneous=True).doit()
        )
        assert (result.status, result.unique) == ("proved", unique)
        assert abs(sympy.N(result.expression.subs(at, simultaneous=True).doit() - wanted, 30)) < 1e-25
        return result

    return compare
