"""Functions defined by cases, replaced by the one case that holds all over a region."""

import sympy
from sympy import Add, Basic, Eq, Expr, Ge, Gt, Le, Lt, Mod, Piecewise, Product, S, Sum, ceiling, floor

from symlink.kernel.expressions.building import built, rebuilt
from symlink.kernel.expressions.parts import has_kind, symbols_in
from symlink.kernel.expressions.polynomials import cancelled, split_terms
from symlink.kernel.failure import Unproved
from symlink.kernel.regions.bounds import is_real
from symlink.kernel.regions.cases import Case, Split, decide, residues
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute

BY_CASES = (
    *(Piecewise, floor, ceiling, Mod, sympy.Abs, sympy.sign),
    *(sympy.Min, sympy.Max, sympy.KroneckerDelta, sympy.factorial2),
)


def resolve(expression: Basic, region: Region) -> Basic:
    """Raises Split where no one case holds. The terms of sums and products are left for later."""
    if not has_kind(expression, *BY_CASES):
        return expression
    if isinstance(expression, Piecewise):
        for term, test in expression.args:
            if decide(resolve(test, region), region):
                return resolve(term, region)
        raise Unproved("no branch of a Piecewise applies")
    if isinstance(expression, Sum | Product):
        variable, lower, upper = expression.limits[-1]
        outer = (variable, resolve(lower, region), resolve(upper, region))
        return expression.func(expression.function, *expression.limits[:-1], outer)
    parts = [resolve(part, region) for part in expression.args]
    if isinstance(expression, BY_CASES) and all(is_real(part, region) for part in parts):
        return _one_case(expression.func, parts, region)
    return rebuilt(expression, parts)


def resolve_region(region: Region) -> Region:
    """The same set, with facts such as `Mod(n, 2) = 0` worked out."""
    by_cases = [
        fact
        for fact in region.others
        if has_kind(fact, floor, ceiling, Mod) and symbols_in(fact) <= region.integers
    ]
    if not by_cases:
        return region
    plain = Region(region.integers, (fact for fact in region.relations() if fact not in by_cases))
    try:
        return plain.given(*(resolve(fact, plain) for fact in by_cases))
    except Split as split:
        kept = [
            Case(r.given(*(substitute(fact, change) for fact in by_cases)), change)
            for r, change in split.cases
        ]
        raise Split(kept, split.symbols) from None


def _one_case(kind: type, parts: list[Expr], region: Region) -> Expr:
    def holds(relation: type, left: Expr, right: Expr = S.Zero) -> bool:
        return decide(built(relation, left, right), region)

    first, last = parts[0], parts[-1]
    if kind is floor:
        return _floor(first, region)
    if kind is ceiling:
        return -_floor(-first, region)
    if kind is Mod:
        return S.NaN if last == 0 else cancelled(first - last * _floor(first / last, region))
    if kind is sympy.Abs:
        return first if holds(Ge, first) else -first
    if kind is sympy.sign:
        return S.One if holds(Gt, first) else -S(int(holds(Lt, first)))
    if kind is sympy.KroneckerDelta:
        return S(int(holds(Eq, first, parts[1])))
    if kind is sympy.factorial2:
        half = _floor(first / 2, region)
        if cancelled(first - 2 * half) not in (0, 1):
            return kind(first)
        even = cancelled(first - 2 * half) == 0
        return (
            2**half * sympy.factorial(half)
            if even
            else sympy.factorial(first + 1) / 2 ** (half + 1) / sympy.factorial(half + 1)
        )
    for part in parts[1:]:
        first = first if holds(Le, first, part) == (kind is sympy.Min) else part
    return first


def _floor(value: Expr, region: Region) -> Expr:
    whole: list[Expr] = []
    rest: list[Expr] = []
    for term in split_terms(value):
        slope, monomial = term.as_coeff_Mul(rational=True)
        if slope.q > 1 and monomial.is_polynomial() and monomial != 1 and region.is_integer(monomial):
            raise residues(min(symbols_in(monomial), key=str), slope.q, region)
        (whole if region.is_integer(term) else rest).append(term)
    return Add(*whole) + built(floor, Add(*rest))
