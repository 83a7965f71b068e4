"""Calls as they are made in SymPy and in Mathematica, turned into the plain ones."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import wraps
from numbers import Integral, Number
from typing import Any, ParamSpec, TypeVar

from sympy import (
    And,
    Basic,
    Derivative,
    Eq,
    Expr,
    Function,
    Indexed,
    MatrixBase,
    MatrixExpr,
    Mul,
    Piecewise,
    Product,
    S,
    Sum,
    Symbol,
    Tuple,
)
from sympy.core.function import AppliedUndef, UndefinedFunction
from sympy.logic.boolalg import Boolean

from symlink.errors import InputError
from symlink.kernel.problems import Quantity
from symlink.syntax.expressions.formulas import parse_expression
from symlink.syntax.expressions.sympy_objects import adopt
from symlink.syntax.source import quoted

P = ParamSpec("P")
T = TypeVar("T")

_NAME = r"\s*[A-Za-z]\w*\s*"
_TERM = rf"{_NAME}(?:[(\[]{_NAME}(?:,{_NAME})*[)\]]\s*)?"
_NAMES = re.compile(rf"{_TERM}|\s*\{{{_TERM}(?:,{_TERM})*\}}\s*")
_INNER_SIGNS = re.compile(r"\\sum\s*(\\limits)?_\{[^}]*\}|\[[^][]*=[^][]*\]|[<>!]=")


def with_initial_values(function: Callable[P, T]) -> Callable[P, T]:
    """Takes conditions under the keywords of `rsolve` and `dsolve` too."""

    @wraps(function)
    def calling(*arguments: Any, **keywords: Any) -> T:
        more = [keywords.pop(name) for name in ("init", "ics") if name in keywords]
        return function(*arguments, *more, **keywords)

    return calling


def lines_of_call(equation: object, conditions: tuple[object, ...]) -> list[object]:
    """The lines of a problem. In `solve(f, y(n), {y(0): 1})`, as in `rsolve`, y(n) only names the unknown."""
    lines, rest = list(_entries(equation)), [each for each in conditions if each is not None]
    unknowns: list[Any] = []
    while rest and (named := _named(rest[0], lines)):  # the unknowns, and then perhaps the indices
        unknowns, rest = unknowns or named, rest[1:]
    return [*lines, *(line for each in rest for line in _entries(_first_values(each, unknowns)))]


def _is_list(item: object) -> bool:
    return isinstance(item, Tuple | MatrixBase) or (
        isinstance(item, Iterable) and not isinstance(item, str | bytes | Basic | Mapping)
    )


def _entries(item: Any) -> Iterator[object]:
    """Lists laid flat, and an equation between matrices entry by entry."""
    if isinstance(item, Mapping):
        for term, value in item.items():
            yield from _entrywise(term, value) if _is_matrix(term) else [{term: value}]
    elif isinstance(item, Eq) and any(map(_is_matrix, item.args)):
        yield from _entrywise(*item.args)
    elif _is_matrix(item) or _is_list(item):
        for part in _explicit(item):
            yield from _entries(part)
    else:
        yield item


def _is_matrix(item: object) -> bool:
    return isinstance(item.expr if isinstance(item, Derivative) else item, MatrixBase | MatrixExpr)


def _explicit(item: Any) -> list[Any]:
    if _is_matrix(item) and not isinstance(
        item := item.doit(deep=not isinstance(item, MatrixBase)), MatrixBase
    ):
        raise InputError(f"The entries of {quoted(item)} are not known. Give it as Matrix([[...], ...]).")
    return list(item)


def _entrywise(left: Any, right: Any) -> list[object]:
    lefts = _explicit(left) if _is_matrix(left) else [left]
    rights = _explicit(right) if _is_matrix(right) or _is_list(right) else [right] * len(lefts) * (right == 0)
    if len(lefts) != len(rights):
        raise InputError(f"{quoted(left)} and {quoted(right)} do not have the same number of entries.")
    return [{term: value} for term, value in zip(lefts, rights, strict=True)]


def _named(item: Any, lines: list[object]) -> list[Any]:
    """The unknowns or the indices that an argument only names; none if it says something of them."""
    items = list(item) if isinstance(item, list | tuple | set | Tuple | MatrixBase) else [item]
    items = [adopt(each) if isinstance(each, AppliedUndef | Indexed) else each for each in items]
    if not all(_is_name(each, lines) for each in items):
        return []
    stated = " ".join(map(str, lines))
    for each in items:
        for name in re.findall(r"(?:^|[{,)\]])\s*([A-Za-z]\w*)", re.sub(r"[(\[].*?(?=[)\]])", "", str(each))):
            if not re.search(rf"(?<![A-Za-z]){name}(?![A-Za-z])", stated):
                raise InputError(f"{quoted(each)} is to be solved for, but no equation has {name}.")
    return items


def _is_name(item: object, lines: list[object]) -> bool:
    """An edge such as u(i,0) or p(N) is no name: SymPy reads a bare expression as equal to 0."""
    if not isinstance(item, AppliedUndef):
        return isinstance(item, Symbol | UndefinedFunction) or (
            isinstance(item, str) and bool(_NAMES.fullmatch(item))
        )
    sides = [side for line in lines for side in _sides(line)]
    running = {index for side in sides for term in side.atoms(item.func) for index in term.free_symbols}
    return len(
        {index for index in item.args if index.is_Symbol and (index in running or not running)}
    ) == len(item.args)


def _sides(line: object) -> list[Basic]:
    parts = [*line.keys(), *line.values()] if isinstance(line, Mapping) else [line]
    parts = list(line.args) if isinstance(line, Eq) else parts
    return [adopt(part) for part in parts if isinstance(part, Expr)]


def _first_values(item: Any, unknowns: list[Any]) -> object:
    """`rsolve` also takes `[1, 1]` and `{0: 1, 1: 1}`."""
    if len(unknowns) != 1 or not isinstance(unknown := unknowns[0], AppliedUndef | UndefinedFunction):
        return item
    function = unknown.func if isinstance(unknown, AppliedUndef) else Function(unknown.name)
    if isinstance(item, list | tuple) and all(_is_value(each, function) for each in item):
        item = dict(enumerate(item))
    if isinstance(item, Mapping):
        return {function(at) if isinstance(at, Integral) else at: value for at, value in item.items()}
    return item


def _is_value(item: object, function: UndefinedFunction) -> bool:
    return isinstance(item, Number) or (isinstance(item, Expr) and not adopt(item).has(function))


def is_sum_call(first: object, others: tuple[object, ...]) -> bool:
    """Whether the arguments of `check` are those of `summation`."""
    if isinstance(first, str):
        is_term, has_sum = "=" not in _INNER_SIGNS.sub("", first), "sum" in first.lower()
    else:
        is_term = isinstance(first, Expr) and not (first.has(AppliedUndef, Indexed) or _is_matrix(first))
        has_sum = isinstance(first, Expr) and first.has(Sum)
    return is_term and (has_sum if not others else _is_limit(others[0]) or len(others) == 3)


def claim_about_sum(problem: Quantity, formula: Expr) -> tuple[Expr, tuple[Boolean, ...]]:
    """The formula and its range. With none stated, that is where the sum runs forwards.

    A last case in which SymPy gives the sum back is no claim.
    """
    _, lower, upper = problem.expression.limits[-1]
    where = (upper >= lower - 1,) if problem.indices and not problem.domain else ()
    if (
        isinstance(formula, Piecewise)
        and len(formula.args) == 2
        and formula.args[1].expr == problem.expression
    ):
        formula, where = formula.args[0].expr, (*where, *And.make_args(formula.args[0].cond))
    return formula, tuple(test for test in where if test is not S.true and not test.has(S.Infinity))


def _is_limit(item: object) -> bool:
    if isinstance(item, str):
        return bool(re.fullmatch(rf"\s*[({{]{_NAME},[^=]*[)}}]\s*", item))
    return isinstance(item, list | tuple | Tuple) and len(item) == 3 and isinstance(item[0], str | Symbol)


def parts_of_sum(
    term: object, limits: tuple[Any, ...], kind: type[Sum | Product]
) -> tuple[object, object, object, object]:
    """The term, the index and the limits of the outermost sum. As in SymPy, that one is written last."""
    limits, name = tuple(part for part in limits if part is not None), kind.__name__
    call = "summation" if kind is Sum else "product"
    forms = f"{call}(term, k, lower, upper), {call}(term, (k, lower, upper)) or {call}({name}(...))"
    if len(limits) == 3 and not any(map(_is_limit, limits)):
        return term, *limits
    if not all(map(_is_limit, limits)):
        raise InputError(f"A {name.lower()} is asked for as {forms}.")
    if limits and not any(isinstance(limit, str) for limit in limits):
        for index, lower, upper in limits[:-1]:
            if any(isinstance(part, str) for part in (term, index, lower, upper)):
                term = f"{name}({term}, ({index}, {lower}, {upper}))"
            else:
                term = kind(term, (index, lower, upper))
        return term, *limits[-1]  # type: ignore[return-value]
    if limits:
        is_mathematica = "{" in str(limits[0])
        term = (name + ("[{}]" if is_mathematica else "({})")).format(", ".join(map(str, (term, *limits))))
    whole = term if isinstance(term, Expr) else parse_expression(term)
    sums = [factor for factor in Mul.make_args(whole) if isinstance(factor, kind)]
    scale = Mul(*(factor for factor in Mul.make_args(whole) if factor not in sums))
    if len(sums) != 1 or scale.has(*sums[0].variables) or (kind is Product and scale != 1):
        raise InputError(f"{quoted(whole)} is not one {name.lower()}. Write {forms}.")
    *inner, outer = sums[0].limits
    return scale * (kind(sums[0].function, *inner) if inner else sums[0].function), *outer
