"""One expression as LaTeX on one line, in the notation of the field: `l_{i,j}`, `c_k(t)`, `\\lambda`."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import sympy
from sympy import Basic, Expr, S
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter

from symlink.report.latex.escaping import name_parts
from symlink.report.notation.arrangement import (
    BIG_OPERATORS,
    Term,
    delta_sides,
    is_reciprocal,
    root_sum_parts,
    terms_of,
)
from symlink.report.notation.decimals import float_text, integer_text

RELATIONS = {
    "=": "=",
    "~": r"\sim",
    "∝": r"\propto",
    "->": r"\to",
    "≈": r"\approx",
    "==": "=",
    "!=": r"\neq",
    "<=": r"\leq",
    ">=": r"\geq",
    "<": "<",
    ">": ">",
}
_CONTINUOUS = set("stwxyz")
_TALL = re.compile(r"\\(frac|genfrac|binom|sum|prod|int|begin)")
_SELF_CONTAINED = (
    sympy.Symbol,
    sympy.NumberSymbol,
    sympy.binomial,
    sympy.Abs,
    sympy.floor,
    sympy.ceiling,
    AppliedUndef,
)


def bracketed(source: str) -> str:
    return rf"\left({source}\right)" if _TALL.search(source) else f"({source})"


def needs_brackets(factor: Basic, *, last: bool) -> bool:
    """Whether a factor needs brackets to stand beside others."""
    return isinstance(factor, sympy.Add | sympy.Mod) or (
        not last and isinstance(factor, (*BIG_OPERATORS, sympy.Piecewise, sympy.Derivative))
    )


def joint(before: str, following: str) -> str:
    """What stands between two factors: a dot, if the second would read as more digits of the first."""
    if following[0].isdigit() or following.startswith(r"\frac"):
        return r" \cdot "
    return r"\, " if before.endswith("!") or (before.endswith(")") and following[0] != "(") else " "


def _uses(term: AppliedUndef) -> set[tuple[tuple[str, int, int], bool]]:
    """Each place in a term that holds symbols, and whether one of them is a letter for a real variable."""
    return {
        ((term.name, len(term.args), position), any(str(symbol) in _CONTINUOUS for symbol in symbols))
        for position, argument in enumerate(term.args)
        if (symbols := argument.free_symbols)
    }


class Printer(LatexPrinter):
    """`context` holds the other expressions of the document, so that a sequence is set one way throughout."""

    def __init__(self, context: Iterable[Basic] = ()) -> None:
        super().__init__({"imaginary_unit": "ri"})
        terms = (term for expression in context for term in expression.atoms(AppliedUndef))
        self._uses = {use for term in terms for use in _uses(term)}

    def source(self, expression: Basic) -> str:
        return self._print(expression)

    def term(self, term: Term) -> str:
        """A term without its sign.

        Sequences, sums and tall brackets stand after the fraction, unless another is below its line.
        """
        if not term.below:
            return self.product(term.above)
        above, after = list(term.above), list[Expr]()
        while above and self._follows_fraction(above[-1], term.below, alone=len(above) == 1):
            after.insert(0, above.pop())
        fraction = rf"\frac{{{self._whole(above)}}}{{{self._whole(term.below)}}}"
        return f"{fraction} {self.product(after)}" if after else fraction

    def product(self, factors: Sequence[Expr]) -> str:
        source = ""
        for position, factor in enumerate(factors, start=1):
            text = self._print(factor)
            text = bracketed(text) if needs_brackets(factor, last=position == len(factors)) else text
            source += joint(source, text) + text if source else text
        return source or "1"

    def operator(self, expression: sympy.Sum | sympy.Product) -> str:
        """The signs of a sum or a product, with their limits."""
        sign = r"\sum" if isinstance(expression, sympy.Sum) else r"\prod"
        limits = (map(self._print, limit) for limit in reversed(expression.limits))
        return " ".join(f"{sign}_{{{index}={lower}}}^{{{upper}}}" for index, lower, upper in limits)

    def _whole(self, factors: Sequence[Expr]) -> str:
        return self._print(factors[0]) if len(factors) == 1 else self.product(factors)

    def _follows_fraction(self, factor: Expr, below: Sequence[Expr], *, alone: bool) -> bool:
        for kind in (AppliedUndef, sympy.Sum):
            if isinstance(factor, kind) and any(isinstance(each, kind) for each in below):
                return False
        if isinstance(factor, AppliedUndef):
            return not alone
        is_tall_bracket = factor.is_Add and bool(_TALL.search(self._print(factor))) and not alone
        return is_tall_bracket or isinstance(factor, (*BIG_OPERATORS, sympy.Piecewise))

    def _print_Add(self, expression: Expr) -> str:
        terms = terms_of(expression)
        source = " ".join(f"{'-' if term.negative else '+'} {self.term(term)}" for term in terms)
        return ("-" if terms[0].negative else "") + source[2:]

    _print_Mul = _print_Add

    def _print_Rational(self, number: sympy.Rational) -> str:
        return integer_text(number.p) if number.q == 1 else self._print_Add(number)

    def _print_Float(self, number: sympy.Float) -> str:
        mantissa, _, exponent = float_text(number).partition("e")
        return rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa

    def _print_Pow(self, power: sympy.Pow) -> str:
        if is_reciprocal(power):
            return self._print_Add(power)
        base = self._print(power.base)
        if power.exp == S.Half:
            return rf"\sqrt{{{base}}}"
        is_plain = base.isdigit() or (isinstance(power.base, _SELF_CONTAINED) and "'" not in base)
        return f"{base if is_plain else bracketed(base)}^{{{self.script(power.exp)}}}"

    def _print_exp(self, power: sympy.exp) -> str:
        return f"e^{{{self.script(power.args[0])}}}"

    def script(self, expression: Expr) -> str:
        """An exponent, where a stacked fraction would be too small to read."""
        term, *others = terms_of(expression)
        if others or not term.below:
            return self._print(expression)
        below = self.product(term.below) if len(term.below) == 1 else bracketed(self.product(term.below))
        return f"{'-' if term.negative else ''}{self.product(term.above)}/{below}"

    def _print_Symbol(self, symbol: sympy.Symbol) -> str:
        stem, subscript = name_parts(symbol.name)
        return f"{stem}_{{{subscript}}}" if subscript else stem

    _print_Dummy = _print_Symbol

    def _subscript_count(self, term: AppliedUndef) -> int:
        """How many arguments are indices: those before the first that is only ever a time or a variable."""
        uses, count = self._uses | _uses(term), len(term.args)
        slots = ((term.name, count, position) for position in range(count))
        return next((slot[2] for slot in slots if (slot, True) in uses and (slot, False) not in uses), count)

    def _print_AppliedUndef(self, term: AppliedUndef) -> str:
        stem, subscript = name_parts(term.name)
        count = 0 if subscript or "{" in stem else self._subscript_count(term)
        subscript = subscript or ",".join(map(self.script, term.args[:count]))
        arguments = ", ".join(map(self._print, term.args[count:]))
        return stem + (f"_{{{subscript}}}" if subscript else "") + (bracketed(arguments) if arguments else "")

    def _print_Function(self, call: sympy.Function, exp: str | None = None) -> str:
        name = self._hprint_Function(type(call).__name__)
        return name + bracketed(", ".join(map(self._print, call.args)))

    def _print(self, part: Any, **options: Any) -> str:
        if part is S.EulerGamma:  # it would print itself as a plain gamma, which is the tail exponent
            return r"\gamma_{\mathrm{E}}"
        return super()._print(part, **options)

    def _print_log(self, call: sympy.log) -> str:
        return self._print_Function(call)

    def _print_gamma(self, call: sympy.gamma) -> str:
        return r"\Gamma" + bracketed(self._print(call.args[0]))

    def _print_factorial(self, call: sympy.factorial) -> str:
        source = self._print(call.args[0])
        return (source if call.args[0].is_Symbol or source.isdigit() else bracketed(source)) + "!"

    def _print_RisingFactorial(self, call: sympy.RisingFactorial) -> str:
        return f"{bracketed(self._print(call.args[0]))}_{{{self.script(call.args[1])}}}"

    def _print_FallingFactorial(self, call: sympy.FallingFactorial) -> str:
        return rf"{bracketed(self._print(call.args[0]))}^{{\underline{{{self.script(call.args[1])}}}}}"

    def _print_harmonic(self, call: sympy.harmonic) -> str:
        order = "".join(f"^{{({self._print(r)})}}" for r in call.args[1:] if r != 1)
        return f"H_{{{self.script(call.args[0])}}}{order}"

    def _print_stirling1(self, call: sympy.Function) -> str:
        return r"\genfrac{[}{]}{0pt}{}" + "".join(f"{{{self._print(part)}}}" for part in call.args)

    def _print_polygamma(self, call: sympy.polygamma) -> str:
        order = "" if call.args[0] == 0 else f"^{{({self._print(call.args[0])})}}"
        return rf"\psi{order}{bracketed(self._print(call.args[1]))}"

    def _print_KroneckerDelta(self, call: sympy.KroneckerDelta) -> str:
        return rf"\delta_{{{','.join(map(self.script, delta_sides(call)))}}}"

    def _print_Sum(self, expression: sympy.Sum | sympy.Product) -> str:
        return f"{self.operator(expression)} {self.product([expression.function])}"

    _print_Product = _print_Sum

    def _print_RootSum(self, expression: sympy.RootSum) -> str:
        root, polynomial, body = root_sum_parts(expression)
        return rf"\sum_{{{self._print(root)} : {self._print(polynomial)} = 0}} {self.product([body])}"

    def _print_Piecewise(self, expression: sympy.Piecewise) -> str:
        rows = [f"{self._print(value)} & {self.case(condition)}" for value, condition in expression.args]
        between = r" \\[2ex] " if any(map(_TALL.search, rows)) else r" \\ "
        body = between.join(rf"\displaystyle {row}" if _TALL.search(row) else row for row in rows)
        return rf"\begin{{cases}} {body} \end{{cases}}"

    def case(self, condition: Basic) -> str:
        return r"\text{otherwise}" if condition is S.true else rf"\text{{if }} {self._print(condition)}"

    def _print_And(self, condition: Any) -> str:
        parts = (self._print(p) if p.is_Relational else bracketed(self._print(p)) for p in condition.args)
        return rf"\ \text{{{type(condition).__name__.lower()}}}\ ".join(parts)

    _print_Or = _print_And

    def _print_Tuple(self, items: sympy.Tuple) -> str:
        return bracketed(", ".join(map(self._print, items)))
