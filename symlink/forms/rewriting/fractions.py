"""A sum of fractions as one, and a fraction as a sum.

>>> from sympy.abc import i, N, r
>>> list(over_one_denominator(1/(1 - r**-N) - r**-i/(1 - r**-N)))
[r**N*(r**i - 1)/(r**i*(r**N - 1))]
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

from sympy import Add, Expr, Mul, Pow, S, exp, lowergamma, radsimp, uppergamma
from sympy.core.numbers import ImaginaryUnit

from symlink.forms.rewriting.cost import cost
from symlink.kernel.expressions.arithmetic import applied, as_it_stands, over, plus, raised, times
from symlink.kernel.expressions.parts import has_kind, parts_of, symbols_in
from symlink.kernel.expressions.polynomials import (
    Ratio,
    RationalFunctions,
    cancelled,
    coefficients,
    factored,
    factors_of,
    split_terms,
)
from symlink.kernel.expressions.terms import is_polynomial, is_rational, spread
from symlink.kernel.regions.region import Region

INCOMPLETE_GAMMAS = (lowergamma, uppergamma)
_MOST_TERMS = 600  # of a numerator that is worth factoring


def over_one_denominator(value: Expr) -> Iterator[Expr]:
    """Factored, with powers such as r^n and r^(1-n) taken as related."""
    if (single := _factored(_in_plain_powers(value))) is not None:
        yield single


@lru_cache(maxsize=4096)
def _in_plain_powers(value: Expr) -> Expr:
    """With r^(1 - 2n) as r (r^n)^-2. SymPy would undo that, so this is only for FLINT to read."""
    if value.is_Add or value.is_Mul or (value.is_Pow and value.exp.is_Integer):
        parts = tuple(map(_in_plain_powers, value.args))
        return value if parts == value.args else as_it_stands(value.func, *parts)
    if not (value.is_Pow or type(value) is exp) or not symbols_in(value.exp):
        return value
    base, exponent = value.as_base_exp()
    if exponent.is_Symbol:
        return raised(base, exponent)
    factors = []
    for c, shape in (term.as_coeff_Mul() for term in Add.make_args(spread(exponent))):
        unit, count = (c, S.One) if shape is S.One else (over(shape, c.q), S(c.p))
        power = applied(exp, unit) if base is S.Exp1 else raised(base, unit)
        factors.append(as_it_stands(Pow, power, count))
    return as_it_stands(Mul, *factors)


def _factored(value: Expr) -> Expr | None:
    """None if the numerator has too many terms to come out short."""
    field = RationalFunctions(value)
    return factored(value) if len(field.of(value).top) <= min(_MOST_TERMS, cost(value)) else None


def by_functions(value: Expr) -> Iterator[Expr]:
    """With a rational factor taken out of the terms that share it, and the rational terms as one."""
    groups: dict[frozenset[tuple[Expr, int]] | None, list[Expr]] = defaultdict(list)
    for term in value.args:
        shared = None
        if not is_rational(term):
            rational = times(*filter(is_rational, Mul.make_args(term)))
            shared = frozenset(pair for pair in factors_of(rational)[1] if symbols_in(pair[0]))
        groups[shared].append(term)
    if len(groups) < len(value.args):
        sums = [plus(*terms) for terms in groups.values()]
        yield plus(*[min(each, _factored(each) or each, key=cost) if each.is_Add else each for each in sums])


def around_incomplete_gamma(value: Expr) -> Iterator[Expr]:
    """A g + B for one such function g, with all of A but its polynomial part taken out of both terms."""
    calls = parts_of(value, *INCOMPLETE_GAMMAS)
    if len(calls) != 1 or (call := next(iter(calls))) not in (field := RationalFunctions(value)).generators:
        return
    ratio, place = field.of(value), field.generators.index(call)
    if ratio.top.degrees()[place] != 1 or ratio.bottom.degrees()[place] > 0:
        return
    rest, weight = (field.factored(Ratio.reduced(c, ratio.bottom)) for c in coefficients(ratio.top, place))
    own = [f for f in Mul.make_args(weight) if symbols_in(f) and is_rational(f) and is_polynomial(f)]
    inside = times(*[factor for factor in own if factor not in Mul.make_args(rest)])
    scale = over(weight, inside)
    yield times(scale, plus(times(inside, call), over(rest, scale)))


def by_powers_of_an_index(value: Expr, region: Region) -> Iterator[Expr]:
    """A polynomial in one index and some parameters, with a factored coefficient for each power."""
    indices = symbols_in(value) & region.integers
    if len(indices) == 1 and len(symbols_in(value)) > 1 and len(value.args) > 2 and is_polynomial(value):
        weights: dict[Expr, list[Expr]] = defaultdict(list)
        for term in value.args:
            power = times(*[factor for factor in Mul.make_args(term) if indices <= symbols_in(factor)])
            weights[power].append(over(term, power))
        totals = {power: plus(*parts) for power, parts in weights.items()}
        yield plus(*[times(min(total, factored(total), key=cost), power) for power, total in totals.items()])


def with_whole_parts_out(value: Expr) -> Iterator[Expr]:
    """With each short fraction divided out, so that the whole parts add up."""
    short = [t for t in value.args if t.is_Mul and len(t.args) <= 3 and is_rational(t)]
    if fractions := [term for term in short if parts_of(term, Add)]:
        others = [term for term in value.args if term not in fractions]
        yield plus(*others, *[part for term in fractions for part in split_terms(term)])


def multiplied_out(term: Expr) -> Iterator[Expr]:
    """With the one bracket that holds fractions or functions multiplied out."""
    brackets = [factor for factor in term.args if factor.is_Add and not is_polynomial(factor)]
    if len(brackets) == 1:
        others = over(term, brackets[0])
        yield plus(*[times(part, others) for part in brackets[0].args])


def without_conjugates(term: Expr, region: Region) -> Iterator[Expr]:
    """With two brackets multiplied out if they are numbers, or if that clears a root or a middle term."""
    groups: dict[tuple[Expr, bool], list[Expr]] = defaultdict(list)
    for base, power in (factor.args if factor.is_Pow else (factor, S.One) for factor in term.args):
        if base.is_Add and power.is_Integer:
            groups[power, not symbols_in(base) or _has_root(base)].append(base)
    for (power, is_surd), bases in groups.items():
        if len(bases) != 2:
            continue
        if not is_surd:
            pair = times(*bases)
            if symbols_in(pair).isdisjoint(region.integers) and len((whole := cancelled(pair)).args) == 2:
                yield times(over(term, raised(pair, power)), raised(whole, power))
            continue
        whole = Mul(*bases).expand()
        lead = whole.xreplace(dict.fromkeys(whole.free_symbols, S.Zero)) if whole.free_symbols else S.One
        if lead.is_number and lead != 0 and not _has_root(rest := (whole * radsimp(1 / lead)).expand()):
            constant, others = (term / Mul(*bases) ** power).as_independent(*term.free_symbols, as_Add=False)
            scale = constant * radsimp(lead**power)
            yield min(scale, scale.expand(), key=cost) * others * rest**power


def _has_root(value: Expr) -> bool:
    roots = [power for power in parts_of(value, Pow) if power.exp.is_Rational and power.exp.q > 1]
    return bool(roots or has_kind(value, ImaginaryUnit))
