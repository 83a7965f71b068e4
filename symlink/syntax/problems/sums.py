"""A sum, from its term, its index and its limits."""

from collections.abc import Collection, Mapping

from sympy import Expr, Product, S, Sum, Symbol, Tuple
from sympy.core.function import AppliedUndef

from symlink.errors import InputError
from symlink.kernel.expressions.linear import whole_form
from symlink.kernel.expressions.parts import name_of, parts_of, symbols_in
from symlink.kernel.problems import Facts, Quantity
from symlink.syntax.expressions.facts import NO_FACTS, apply_settings, check_spelling, merged, names_in
from symlink.syntax.expressions.formulas import parse_expression, with_settings
from symlink.syntax.expressions.guards import bounded, has_bare_infinity, make, substitute
from symlink.syntax.expressions.sizes import OverLimit, size_of
from symlink.syntax.expressions.sympy_objects import facts_of
from symlink.syntax.limits import MAX_INDEX
from symlink.syntax.source import quoted


@bounded
def parse_sum(
    term: object,
    index: object,
    lower: object,
    upper: object,
    facts: Facts = NO_FACTS,
    values: Mapping[Symbol, Expr] | None = None,
    kind: type[Sum | Product] = Sum,
) -> Quantity:
    """The sum, or the product, as a quantity. The symbols in any limits are integers.

    >>> problem = parse_sum("C(n,k) x^k", "k", 0, "n")
    >>> problem.expression, problem.facts.integers
    (Sum(x**k*binomial(n, k), (k, 0, n)), (n,))
    """
    values = values or {}
    variable = parse_expression(index)
    if not isinstance(variable, Symbol):
        raise InputError(f"The index of a sum must be a name, not {quoted(variable)}.")
    declared = {*names_in(facts), *map(str, values)}
    limits = [parse_expression(limit, declared=declared) for limit in (lower, upper)]
    integers = sorted(symbols_in(limits[0]) | symbols_in(limits[1]), key=name_of)
    if variable in integers:
        raise InputError(f"The limits of a sum cannot depend on its index {variable}.")
    summand = parse_expression(term, indices=[variable.name], declared=[*declared, *map(name_of, integers)])
    _check_index(summand, variable, integers)
    if unknown := parts_of(summand, AppliedUndef):
        raise InputError(f"Nothing defines {quoted(min(unknown, key=str))}.")
    if has_bare_infinity(summand):
        raise InputError("The term of a sum must be finite.")
    inner = [end for total in parts_of(summand, Sum, Product) for _, *ends in total.limits for end in ends]
    free = symbols_in(summand)
    integers += sorted(set().union(*map(symbols_in, inner)) & free - {variable, *integers}, key=name_of)
    check_spelling(facts, {variable, *integers, *free})
    facts = merged(merged(facts, facts_of([term, lower, upper])), Facts(integers=tuple(integers)))
    facts = apply_settings(facts.without(variable), values, {*integers, *free} - {variable})
    summand, first, last = (with_settings(part, values) for part in (summand, *limits))
    _check_limit(first, "lower", S.NegativeInfinity)
    _check_limit(last, "upper", S.Infinity)
    for limit in (first, last):
        _check_size(summand, variable, limit)
    return Quantity(make(kind, summand, Tuple(variable, first, last)), facts=facts)


def _check_index(summand: Expr, index: Symbol, in_limits: Collection[Symbol]) -> None:
    """A term without the index is summed as a constant, unless that looks like a slip."""
    if index in symbols_in(summand):
        return
    if any(index in total.variables for total in summand.atoms(Sum)):
        raise InputError(f"The term is already a sum over {index}. Give only what stands after the sum sign.")
    for symbol in summand.free_symbols - set(in_limits):
        if symbol.name.lower() == index.name.lower():
            raise InputError(f"The term has no {index}, which is the index. Did you mean '{symbol}'?")


def _check_limit(limit: Expr, side: str, endless: Expr) -> None:
    if (form := whole_form(limit)) and form.scale == 1:
        return
    whole = limit.xreplace({s: Symbol(s.name, integer=True) for s in limit.free_symbols})
    if limit != endless and not whole.is_integer:
        hint = " Use floor(...) to round it." if whole.is_finite else ""
        raise InputError(f"The {side} limit must be an integer or {endless}, not {quoted(limit)}.{hint}")


def _check_size(summand: Expr, index: Symbol, limit: Expr) -> None:
    """A far limit suits a polynomial term, but not a power or a factorial."""
    try:
        if size_of(limit) > MAX_INDEX:
            substitute(summand, {index: limit})
    except InputError as error:
        if isinstance(error, OverLimit):
            raise InputError(f"The term is too large at {index} = {quoted(limit)[1:-1]}. {error}") from None
