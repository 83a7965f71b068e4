"""Expressions as saved text: SymPy's own syntax, read back without `sympify`."""

import builtins
import keyword
import re
from decimal import Decimal
from typing import Any

import sympy
from sympy import Basic, Dummy, Symbol
from sympy.core.function import AppliedUndef
from sympy.printing.str import StrPrinter

from symlink.algebra.letters import unused_symbols
from symlink.errors import InputError
from symlink.syntax.expressions.guards import bounded
from symlink.syntax.expressions.sizes import saved_sizes
from symlink.syntax.expressions.trees import build
from symlink.syntax.source import Source
from symlink.syntax.tokens.brackets import scan
from symlink.syntax.tokens.names import Scope
from symlink.syntax.vocabulary import FUNCTIONS

_RESERVED = frozenset({*sympy.__all__, *vars(builtins), *keyword.kwlist})
_IDENTIFIER = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
# SymPy has no Stirling numbers of symbols. They are the digits of x (x+1) ... (x+n-1) in the base x = n! + 1.
_STIRLING = (
    "Lambda((_n, _k), Mod(floor(rf(factorial(_n) + 1, _n)/(factorial(_n) + 1)**_k), factorial(_n) + 1))("
)


def _is_plain(name: str) -> bool:
    return name not in _RESERVED and bool(_IDENTIFIER.fullmatch(name))


class _Writer(StrPrinter):
    def _print_Symbol(self, symbol: Symbol) -> str:
        return symbol.name if _is_plain(symbol.name) else f"Symbol({symbol.name!r})"

    def _print_Dummy(self, symbol: Dummy) -> str:
        return self._print(Symbol(f"{symbol.name}_{symbol.dummy_index}"))

    def _print_Function(self, call: Any) -> str:
        name = call.func.__name__
        if isinstance(call, AppliedUndef) and (name in FUNCTIONS or not _is_plain(name)):
            name = f"Function({name!r})"
        return f"{name}({self.stringify(call.args, ', ')})"

    def _print_binomial(self, call: Any) -> str:
        is_trap = call.args[0].is_Integer and call.args[0] < 0  # evaluating binomial(-2, k) gives zoo
        return f"binomial({self.stringify(call.args, ', ')}{', evaluate=False' * bool(is_trap)})"

    def _print_stirling1(self, call: Any) -> str:
        return f"{_STIRLING}{self.stringify(call.args, ', ')})"

    def _print_Limit(self, limit: Any) -> str:
        is_usual = sympy.Limit(*limit.args[:3]) == limit
        return f"Limit({self.stringify(limit.args[:3] if is_usual else limit.args, ', ')})"

    def _print_Rational(self, number: Any) -> str:
        top, bottom = Decimal(int(number.p)), Decimal(int(number.q))  # `str` refuses a very long int
        return f"{top}" if bottom == 1 else f"{top}/{bottom}"

    _print_Integer = _print_Rational

    def _print_RootSum(self, total: Any) -> str:
        (variable,), body = total.fun.variables, total.fun.expr
        root = next(unused_symbols(["r"], total.poly.as_expr(), body)) if variable.is_Dummy else variable
        polynomial = total.poly.as_expr(root)
        parts = [polynomial, sympy.Lambda(root, body.xreplace({variable: root}))]
        return f"RootSum({self.stringify(parts + [root] * (len(polynomial.free_symbols) > 1), ', ')})"

    def _print_Sum(self, total: Any) -> str:
        for index in total.variables:
            if index.is_Dummy and index not in total.free_symbols:
                total = total.xreplace({index: next(unused_symbols([index.name], total))})
        return f"{type(total).__name__}({self.stringify(total.args, ', ')})"

    _print_Product = _print_Sum


def write_expression(expression: Basic) -> str:
    """Text that SymPy reads back as `expression`.

    >>> write_expression(Symbol("lambda") * Symbol("x") + sympy.Function("S")(Symbol("n")))
    "Symbol('lambda')*x + Function('S')(n)"
    """
    return _Writer().doprint(expression)


@bounded
def read_expression(text: str) -> Any:
    """The inverse of `write_expression`."""
    if not isinstance(text, str):
        raise InputError(f"A saved expression must be text, not {type(text).__name__}.")
    source = Source(text.replace(_STIRLING, "stirling1("), literal=True)
    with saved_sizes():
        return build(scan(source), source, Scope())
