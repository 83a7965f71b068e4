"""A sum of fractions as one, and a fraction as a sum.

>>> from sympy.abc import i, N, r
>>> list(over_one_denominator(1/(1 - r**-N) - r**-i/(1 - r**-N)))
[r**N*(r**i - 1)/(r**i*(r**N - 1))]
"""

from collections import defaultdict
from collections.abc import Iterator

from sympy import Add, Dummy, Expr, Mul, Pow, S, exp, radsimp

from symlink.forms.rewriting.cost import cost
from symlink.kernel.expressions.polynomials import (
    RationalFunctions,
    factored,
    factors_of,
    indeterminates,
    split_terms,
)
from symlink.kernel.expressions.terms import is_rational
from symlink.kernel.regions.region import Region

_MOST_TERMS = 600  # of a numerator that is worth factoring


def over_one_denominator(value: Expr) -> Iterator[Expr]:
    """Factored, with powers such as r^n and r^(1-n) taken as related."""
    marks: dict[tuple[Expr, Expr], Expr] = defaultdict(Dummy)

    def marked(power: Expr) -> Expr:
        base, exponent = power.as_base_exp()
        parts = (term.as_coeff_Mul() for term in Add.make_args(exponent.expand()))
        return Mul(*(marks[base, shape / c.q] ** c.p if shape != 1 else base**c for c, shape in parts))

    powers = [p for p in indeterminates([value]) if isinstance(p, Pow | exp) and p.exp.free_symbols]
    plain = value.xreplace({power: marked(power) for power in powers})
    if _is_small(plain):
        yield factored(plain).xreplace({mark: base**shape for (base, shape), mark in marks.items()})


def by_functions(value: Expr) -> Iterator[Expr]:
    """With a rational factor taken out of the terms that share it, and the rational terms as one."""
    groups: dict[frozenset[Expr] | None, list[Expr]] = defaultdict(list)
    for term in Add.make_args(value):
        rational = Mul(*filter(is_rational, Mul.make_args(term)))
        shared = frozenset(factor**power for factor, power in factors_of(rational)[1] if factor.free_symbols)
        groups[None if term == rational else shared].append(term)
    sums = [Add(*terms) for terms in groups.values()]
    yield Add(
        *(min(each, factored(each), key=cost) if each.is_Add and _is_small(each) else each for each in sums)
    )


def _is_small(value: Expr) -> bool:
    field = RationalFunctions(value)
    return len(field.of(value).top) <= min(_MOST_TERMS, cost(value))


def by_powers_of_an_index(value: Expr, region: Region) -> Iterator[Expr]:
    """A polynomial in one index and some parameters, with a factored coefficient for each power."""
    indices = value.free_symbols & region.integers
    if len(indices) == 1 and len(value.free_symbols) > 1 and len(value.args) > 2 and value.is_polynomial():
        weights: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
        for weight, power in (term.as_independent(*indices, as_Add=False) for term in value.args):
            weights[power] += weight
        yield Add(*(min(weight, factored(weight), key=cost) * power for power, weight in weights.items()))


def with_whole_parts_out(value: Expr) -> Iterator[Expr]:
    """With each short fraction divided out, so that the whole parts add up."""
    fractions = [t for t in Add.make_args(value) if t.is_Mul and len(t.args) <= 3 and is_rational(t)]
    if fractions:
        yield value - Add(*fractions) + Add(*(part for term in fractions for part in split_terms(term)))


def multiplied_out(term: Expr) -> Iterator[Expr]:
    """With the one bracket that holds fractions or functions multiplied out."""
    brackets = [f for f in Mul.make_args(term) if f.is_Add and not f.is_polynomial()]
    if len(brackets) == 1 and term.is_Mul:
        yield Add(*(part * (term / brackets[0]) for part in brackets[0].args))


def without_conjugates(term: Expr) -> Iterator[Expr]:
    """With brackets multiplied together if they are numbers, or if that clears them of a square root."""
    groups: dict[Expr, list[Expr]] = defaultdict(list)
    for base, power in (factor.as_base_exp() for factor in Mul.make_args(term)):
        if base.is_Add and power.is_Integer and (base.is_number or _has_root(base)):
            groups[power].append(base)
    for power, bases in groups.items():
        if len(bases) != 2:
            continue
        whole = Mul(*bases).expand()
        lead = whole.xreplace(dict.fromkeys(whole.free_symbols, S.Zero)) if whole.free_symbols else S.One
        if lead.is_number and lead != 0 and not _has_root(rest := (whole * radsimp(1 / lead)).expand()):
            constant, others = (term / Mul(*bases) ** power).as_independent(*term.free_symbols, as_Add=False)
            scale = constant * radsimp(lead**power)
            yield min(scale, scale.expand(), key=cost) * others * rest**power


def _has_root(value: Expr) -> bool:
    return value.has(S.ImaginaryUnit) or any(p.exp.is_Rational and p.exp.q > 1 for p in value.atoms(Pow))
