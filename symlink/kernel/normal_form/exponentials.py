"""Powers, exponentials and logarithms as products and sums of atoms.

b^e is exp(e Log b). The exponent is cut into monomials and the base into irreducible factors, and each
exp(monomial * Log factor) is one atom. Log(xy) = Log x + Log y is used only where x is positive, or where
the monomial is an integer, so that a multiple of 2 pi i does not matter.
"""

from __future__ import annotations

from functools import lru_cache
from typing import TYPE_CHECKING

from sympy import (
    Add,
    Expr,
    Function,
    I,
    Mul,
    Pow,
    Rational,
    S,
    cos,
    cyclotomic_poly,
    exp,
    factorial,
    factorint,
    gamma,
    log,
    pi,
    rf,
    sin,
)
from sympy.core.numbers import ImaginaryUnit

from symlink.kernel.expressions.arithmetic import as_it_stands, minus, over, plus, raised, times
from symlink.kernel.expressions.parts import has_kind, parts_of, symbols_in
from symlink.kernel.expressions.polynomials import factors_of, indeterminates, split_terms
from symlink.kernel.failure import OutOfReach, Unproved
from symlink.kernel.normal_form.effort import Effort
from symlink.kernel.normal_form.trees import ONE, ZERO, Form, as_form, product, total
from symlink.kernel.regions.bounds import is_real
from symlink.kernel.regions.cases import decide, residues
from symlink.kernel.regions.region import Region, equality
from symlink.kernel.rules.continuity import almost_never_zero

if TYPE_CHECKING:
    from symlink.kernel.normal_form.conversion import NormalForm

_MOST_WHOLE_POWER = 100_000
_LONGEST_PERIOD = 12


class Log(Function):
    """The principal logarithm of a factor that is not split further."""


@lru_cache(maxsize=4096)
def split_logarithm(value: Expr, region: Region, up_to_turns: bool = False) -> Expr:
    """Log(value) as a sum over its factors; with `up_to_turns`, but for a multiple of 2 pi i."""
    constant, factors = factors_of(
        _with_lowest_factorials(value, region) if has_kind(value, factorial, gamma) else value
    )
    if constant is S.Zero:
        raise Unproved("a logarithm or a power has the base 0")
    terms = [times(count, as_it_stands(Log, S(prime))) for prime, count in _prime_powers(constant).items()]
    rest = S.One if constant.p > 0 else S.NegativeOne
    for factor, count in factors:
        base, power = (S.Exp1, factor.args[0]) if isinstance(factor, exp) else factor.as_base_exp()
        is_power, term, unsplit = power is not S.One, S.Zero, S.One
        if (conjugate := _larger_conjugate(factor)) is not None:
            norm = (factor * conjugate).expand()
            term = minus(split_logarithm(abs(norm), region), split_logarithm(conjugate, region))
            unsplit = S.NegativeOne if norm < 0 else S.One
        elif (factor.is_Add or factor.is_Symbol) and _is_negative(factor, region):
            term, unsplit = as_it_stands(Log, minus(0, factor)), S.NegativeOne
        elif is_power and (up_to_turns or (region.positive(base) and is_real(power, region))):
            term = times(power, split_logarithm(base, region, up_to_turns and region.is_integer(power)))
        elif up_to_turns or factor is pi or region.positive(factor):
            term = S.One if factor is S.Exp1 else as_it_stands(Log, factor)
        else:
            unsplit = factor
        terms.append(times(count, term))
        rest = rest if unsplit is S.One else times(rest, raised(unsplit, count))
    if rest is not S.One:
        terms.append(times(I, pi) if rest is S.NegativeOne else as_it_stands(Log, rest))
    return plus(*terms)


def _larger_conjugate(factor: Expr) -> Expr | None:
    """|a| + |b| sqrt(d), for a + b sqrt(d) with rationals of opposite signs. The product is rational."""
    if not factor.is_Add or symbols_in(factor):
        return None
    whole, surd = factor.as_coeff_Add()
    scale, root = surd.as_coeff_Mul()
    is_surd = root.is_Pow and root.base.is_Integer and root.base > 0 and root.exp == S.Half
    if not (is_surd and whole * scale < 0 and whole**2 != surd**2):
        return None
    return abs(whole) + abs(scale) * root


def _with_lowest_factorials(value: Expr, region: Region) -> Expr:
    """Each (z + c)! as z! (z+1) ... (z+c), where z! is finite, so that their logarithms can cancel."""
    lowered = {}
    for part in parts_of(value, factorial, gamma):
        constant, z = (part.args[0] - int(isinstance(part, gamma))).as_coeff_Add()
        if (
            constant.is_Integer
            and abs(constant) <= _LONGEST_PERIOD
            and region.positive(z + min(constant, 0) + 1)
        ):
            lowered[part] = factorial(z) * rf(z + 1, constant)
    return value.xreplace(lowered)


def _prime_powers(number: Rational) -> dict[int, int]:
    """Those of its size. A large cofactor may stay composite, which costs completeness and not soundness."""
    powers: dict[int, int] = {}
    for part, side in ((abs(number.p), 1), (number.q, -1)):
        if part > 1:
            found = factorint(part, limit=2**12) if part.bit_length() < 400 else {part: 1}
            powers |= {prime: side * count for prime, count in found.items()}
    return powers


def _is_negative(factor: Expr, region: Region) -> bool:
    return not region.positive(factor) and region.positive(minus(0, factor))  # the likelier is asked first


def power(form: NormalForm, base: Expr, exponent: Expr) -> Form:
    region = form.region
    if base is S.Zero or (not almost_never_zero(base, region) and decide(equality(base), region)):
        return ONE if decide(equality(exponent), region) else ZERO
    return product([_power_of_term(form, base, term) for term in split_terms(exponent)])


def _power_of_term(form: NormalForm, base: Expr, term: Expr) -> Form:
    """Exponents that differ by a shift share their other terms, so each of those is worked out once."""
    if term.is_Integer and abs(term.p) <= _MOST_WHOLE_POWER:
        return form.of(base) ** term.p
    if (found := form.powers.get((base, term))) is None:
        logarithms = Add.make_args(split_logarithm(base, form.region, form.region.is_integer(term)))
        found = form.powers[base, term] = exponential(form, plus(*[times(term, each) for each in logarithms]))
    return found


def exponential(form: NormalForm, exponent: Expr) -> Form:
    if parts := parts_of(exponent, log, Pow):
        apart = {part: _in_parts(part, form.region) for part in parts}
        exponent = exponent.xreplace({part: new for part, new in apart.items() if new is not part})
    return product([_of_monomial(form, *term.as_coeff_Mul(rational=True)) for term in split_terms(exponent)])


def _in_parts(part: log | Pow, region: Region) -> Expr:
    """A logarithm as a sum, and 2^(k + 1) as 2 times 2^k, so that x^(2^(k + 1)) is the square of x^(2^k)."""
    if isinstance(part, log):
        return split_logarithm(part.args[0], region)
    if not (part.exp.is_Add and part.base.is_Rational and part.base.p > 0):
        return part
    whole, rest = part.exp.as_coeff_Add()
    is_near = whole.is_Integer and 0 < abs(whole) <= _LONGEST_PERIOD
    return part.base**whole * Pow(part.base, rest) if is_near else part


def cosine(form: NormalForm, angle: Expr) -> Form:
    turn = exponential(form, times(I, angle))
    return (turn + turn**-1) / 2


def sine(form: NormalForm, angle: Expr) -> Form:
    return cosine(form, minus(angle, over(pi, 2)))


def imaginary_unit(form: NormalForm) -> Form:
    return form.atoms.get(I, lambda atom, _: atom**2 + 1, number=I)


def _of_monomial(form: NormalForm, count: Rational, monomial: Expr) -> Form:
    """exp(count * monomial)."""
    p, q = count.p, count.q
    if abs(p) > _MOST_WHOLE_POWER * q:
        raise OutOfReach("an exponent is too large")
    if isinstance(monomial, Log):
        base = monomial.args[0]
        value = form.of(base)
        if q == 1:
            return value**p
        number = base if base.is_number and base.is_algebraic else None
        root = form.atoms.get(
            (exp, monomial), lambda atom, degree: atom**degree - value, root=q, number=number
        )
        return value ** (p // q) * root ** (p % q)
    factors = Mul.make_args(monomial)
    if I not in factors:
        return form.atoms.get((exp, monomial), root=q, opaque=not _is_plain(monomial)) ** p
    angle = times(*[factor for factor in factors if factor is not I])
    if angle is pi:
        return _root_of_unity(form, count)
    others = [factor for factor in factors if factor is not I and factor is not pi]
    turns = times(*others) if len(others) == len(factors) - 2 and q <= _LONGEST_PERIOD else None
    if turns is not None and form.region.is_integer(turns) and _is_of_symbols(turns):
        symbols = symbols_in(turns)
        if q == 1:  # n^2 and n have the same parity
            return form.atoms.get((S.NegativeOne, symbols), lambda atom, _: atom**2 - 1) ** (p % 2)
        if form.affords(Effort.FORMULAS):
            raise residues(min(symbols, key=str), q, form.region)
    if q == 1 and isinstance(angle, Function) and not angle.has(I) and not isinstance(cos(angle), cos):
        return form.of(cos(angle) + I * sin(angle)) ** p
    return form.atoms.get((exp, monomial), root=q, opaque=True) ** p


def _is_of_symbols(monomial: Expr) -> bool:
    return all(part.is_Symbol for part in indeterminates([monomial]))


def _is_plain(monomial: Expr) -> bool:
    """Whether only rational functions go into the base and the exponent."""
    parts = parts_of(monomial, Function, Pow, ImaginaryUnit)
    return all(isinstance(part, Log) or (part.is_Pow and part.exp.is_Integer) for part in parts)


def _root_of_unity(form: NormalForm, half_turns: Rational) -> Form:
    p, q = half_turns.p % (2 * half_turns.q), half_turns.q
    if 12 % q == 0:  # a 24th root of 1 is a cube root times an eighth root
        thirds, eighths = 2 * p * (12 // q) % 3, 3 * p * (12 // q) % 8
        factors = [imaginary_unit(form) if eighths & 2 else ONE, as_form(-1 if eighths & 4 else 1)]
        if eighths & 1:
            factors.append((imaginary_unit(form) + 1) * power(form, S(2), S.Half) / 2)
        if thirds:
            factors.append((imaginary_unit(form) * power(form, S(3), S.Half) * (3 - 2 * thirds) - 1) / 2)
        return product(factors)

    def cyclotomic(root: Form, order: int) -> Form:
        terms = cyclotomic_poly(2 * order, polys=True).terms()
        return total(root**degree * coefficient for (degree,), coefficient in terms)

    return form.atoms.get((exp, I * pi), cyclotomic, root=q, number=S.NegativeOne) ** p
