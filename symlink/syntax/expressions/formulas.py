"""One expression, from text or from a SymPy object."""

import re
from collections.abc import Collection, Mapping, Sequence

from sympy import Basic, Expr, Symbol

from symlink.errors import InputError
from symlink.kernel.regions.region import Region
from symlink.syntax.expressions.cancelled_parts import without_reminders
from symlink.syntax.expressions.guards import bounded, substitute
from symlink.syntax.expressions.sympy_objects import adopt, is_expression
from symlink.syntax.source import Source, Token, quoted

_LEFT_SIDE = re.compile(r"^[\s$]*\\?[^\W_]+(?:\(k\)|_k|_\{k\})[\s&]*(?:=|∝|\\propto)&?")
_OTHER_DEGREES = ("K", "d", "i", "j", "n", "x")


@bounded
def parse_expression(
    source: object,
    sequences: Collection[str] = (),
    *,
    indices: Collection[str] = (),
    declared: Collection[str] = (),
    values: Mapping[Symbol, Expr] | None = None,
    answer: bool = False,
) -> Expr:
    r"""The expression that `source` spells, with `values` in place of parameters.

    `sequences` may be indexed, and `indices` and `declared` are known to be symbols.
    In an `answer`, the letters e, E and I are constants unless they are declared.

    >>> parse_expression("2a_{n-1} + 0.25n²", ["a"])
    n**2/4 + 2*a(n - 1)
    >>> parse_expression(r"\frac{4}{j(j+1)}")
    4/(j*(j + 1))
    """
    if isinstance(source, str):
        from symlink.syntax.expressions.trees import build_expression  # for start-up time
        from symlink.syntax.tokens.lines import single_run
        from symlink.syntax.tokens.names import scope_of

        text = Source(source)
        tokens: Sequence[Token] = single_run(text)
        known = [*declared, *map(str, values or ())]
        scope = scope_of([tokens], sequences=sequences, indices=indices, declared=known, answer=answer)
        result = build_expression(tokens, text, scope)
    elif not is_expression(result := adopt(source)):
        raise InputError(f"An expression is needed, not {quoted(result)}.")
    return with_settings(result, values or {})


@bounded
def parse_function_of_degree(source: object, declared: Collection[str]) -> Expr:
    """A kernel or a distribution in k, with or without a left side such as `f(k) =`."""
    if isinstance(source, str):
        source = _LEFT_SIDE.sub(lambda match: " " * len(match[0]), source)  # the columns stay put
    formula = parse_expression(source, indices=["k"], declared=declared)
    names = {symbol.name for symbol in formula.free_symbols}
    if "k" not in names and (others := names.intersection(_OTHER_DEGREES).difference(declared)):
        raise InputError(f"{quoted(formula)} does not depend on the degree. Write k for {min(others)}.")
    k = Symbol("k")
    return without_reminders(formula, Region([k], [k >= 1]), frozenset())[0]


def with_settings(item: Basic, values: Mapping[Symbol, Expr]) -> Expr:
    """`item` with values in place of parameters. An error says which values caused it."""
    try:
        return substitute(item, values, are_settings=True)
    except InputError as error:
        used = ", ".join(
            f"{name} = {quoted(value)[1:-1]}" for name, value in values.items() if item.has(name)
        )
        raise InputError(f"With {used}, {quoted(item)} cannot be used. {error}") from None
