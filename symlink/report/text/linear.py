"""One expression as a line of text that reads well, and that can be pasted back as input.

>>> from sympy import binomial
>>> from sympy.abc import k, n
>>> linear(4 / (k * (k + 1) * (k + 2)) - binomial(n, k) * 2 ** (n - k))
'4/(k (k+1) (k+2)) - 2^(n-k) binomial(n, k)'
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from string import ascii_letters

import sympy
from sympy import Basic, Expr, S
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.printing.str import StrPrinter

from symlink.report.notation.arrangement import Term, delta_sides, is_reciprocal, root_sum_parts, terms_of
from symlink.report.notation.characters import printable
from symlink.report.notation.decimals import float_text, integer_text

_SHORT_NAMES = {sympy.RisingFactorial: "rf", sympy.FallingFactorial: "ff"}
_LETTERS = set(ascii_letters) - set("eE")  # 2e-3 would be one number
_NO_FUNCTION = re.compile(r"([)!]|(^|\^)([a-z]|[0-9]+))$")  # an ending that a bracket may follow as a factor


def linear(expression: Basic) -> str:
    return printable(_Printer().doprint(expression))


def _is_simple(term: Term) -> bool:
    """Whether a term is a symbol, a whole number, or a whole number times a symbol."""
    return not term.below and [f.is_Symbol for f in term.above if not f.is_Integer] in ([], [True])


class _Printer(StrPrinter):
    def _print_Add(self, expression: Expr) -> str:
        return self._sum(terms_of(expression), " ")

    _print_Mul = _print_Add

    def _sum(self, terms: Sequence[Term], space: str) -> str:
        first, *others = terms
        text = ("-" if first.negative else "") + self._term(first)
        return text + "".join(f"{space}{'-' if t.negative else '+'}{space}{self._term(t)}" for t in others)

    def _inner(self, expression: Basic) -> str:
        """What stands between brackets. A linear form is set tight, so that the outer structure shows."""
        if not expression.is_Add:
            return self._print(expression)
        terms = terms_of(expression)
        return self._sum(terms, "" if all(map(_is_simple, terms)) else " ")

    def _term(self, term: Term) -> str:
        above, below = self._product(term.above), self._product(term.below)
        return (
            above if not term.below else f"{above}/{below}" if len(term.below) == 1 else f"{above}/({below})"
        )

    def _product(self, factors: Sequence[Expr]) -> str:
        texts = [f"({self._inner(factor)})" if factor.is_Add else self._print(factor) for factor in factors]
        if len(texts) == 2 and texts[0].isdigit() and texts[1] in _LETTERS:
            return "".join(texts)
        joints = [_joint(before, following) for before, following in pairwise(texts)]
        return "".join(map("".join, zip(texts, [*joints, ""], strict=False))) or "1"

    def _operand(self, expression: Expr) -> str:
        """The base or the exponent of a power, or the argument of a factorial."""
        text = self._inner(expression)
        is_call = expression.is_Function and not isinstance(expression, sympy.factorial)
        return text if is_call or text.isdigit() or text.isidentifier() else f"({text})"

    def _print_Pow(self, power: sympy.Pow) -> str:
        if is_reciprocal(power):
            return self._print_Add(power)
        if power.exp == S.Half:
            return f"sqrt({self._inner(power.base)})"
        exponent = f"({self._print(power.exp)})" if power.exp.is_Function else self._operand(power.exp)
        return f"{self._operand(power.base)}^{exponent}"

    def _print_Rational(self, number: sympy.Rational) -> str:
        return integer_text(number.p) + ("" if number.q == 1 else f"/{integer_text(number.q)}")

    _print_Integer = _print_Rational

    def _print_Float(self, number: sympy.Float) -> str:
        return float_text(number)

    def _print_Dummy(self, symbol: sympy.Dummy) -> str:
        return symbol.name

    def _print_Exp1(self, _: Expr) -> str:
        return "exp(1)"  # E and I may be the user's own names

    def _print_ImaginaryUnit(self, _: Expr) -> str:
        return "sqrt(-1)"

    def _print_factorial(self, call: sympy.factorial) -> str:
        return self._operand(call.args[0]) + "!"

    def _print_Function(self, call: sympy.Function) -> str:
        separator = "," if isinstance(call, AppliedUndef) else ", "
        name = _SHORT_NAMES.get(type(call), type(call).__name__)
        return f"{name}({separator.join(map(self._inner, call.args))})"

    def _print_KroneckerDelta(self, delta: sympy.KroneckerDelta) -> str:
        return f"KroneckerDelta({', '.join(map(self._inner, delta_sides(delta)))})"

    def _print_stirling1(self, call: sympy.Function) -> str:
        return f"stirling({', '.join(map(self._inner, call.args))}, kind=1)"

    def _print_Limit(self, limit: sympy.Limit) -> str:
        is_sided = limit.args[2].is_finite and str(limit.args[3]) != "+"
        return super()._print_Limit(limit) if is_sided else f"Limit({self.stringify(limit.args[:3], ', ')})"

    def _print_RootSum(self, expression: sympy.RootSum) -> str:
        root, polynomial, body = map(self._print, root_sum_parts(expression))
        return f"RootSum({polynomial}, Lambda({root}, {body}))"

    def _print_Relational(self, relation: Relational) -> str:
        is_size = isinstance(relation.lhs, sympy.Abs) and relation.lhs.args[0].is_Symbol
        left = f"|{self._print(relation.lhs.args[0])}|" if is_size else self._print(relation.lhs)
        return f"{left} {relation.rel_op.replace('==', '=')} {self._print(relation.rhs)}"

    def _print_And(self, condition: Basic) -> str:
        parts = (self._print(p) if p.is_Relational else f"({self._print(p)})" for p in condition.args)
        return f" {type(condition).__name__.lower()} ".join(parts)

    _print_Or = _print_And


def _joint(before: str, following: str) -> str:
    """What stands between two factors: a space, unless that could be read as a call or as one number."""
    could_be_call = following[0] == "(" and not _NO_FUNCTION.search(before)
    return "*" if could_be_call or following[0].isdigit() else " "
