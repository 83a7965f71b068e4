"""Powers, exponentials and logarithms as products and sums of atoms.

b^e is exp(e Log b). The exponent is cut into monomials and the base into irreducible factors, and each
exp(monomial * Log factor) is one atom. Log(xy) = Log x + Log y is used only where x is positive, or where
the monomial is an integer, so that a multiple of 2 pi i does not matter.
"""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

from sympy import (
    Add,
    Expr,
    Function,
    I,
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

from symlink.kernel.expressions.polynomials import cancelled, factors_of, split_terms
from symlink.kernel.failure import OutOfReach, Unproved
from symlink.kernel.normal_form.trees import ONE, ZERO, Form, product, total
from symlink.kernel.regions.bounds import is_real
from symlink.kernel.regions.cases import decide, residues
from symlink.kernel.regions.region import equality
from symlink.kernel.rules.continuity import almost_never_zero

if TYPE_CHECKING:
    from symlink.kernel.normal_form.conversion import NormalForm

_MOST_WHOLE_POWER = 100_000
_LONGEST_PERIOD = 12


class Log(Function):
    """The principal logarithm of a factor that is not split further."""


def split_logarithm(form: NormalForm, value: Expr, *, up_to_turns: bool = False) -> Expr:
    """Log(value) as a sum over its factors; with `up_to_turns`, but for a multiple of 2 pi i."""
    region = form.region
    constant, factors = factors_of(_with_lowest_factorials(form, value))
    if constant == 0:
        raise Unproved("a logarithm or a power has the base 0")
    terms = [times * Log(prime) for prime, times in _prime_powers(abs(constant)).items()]
    rest = S.One if constant > 0 else S.NegativeOne
    for factor, times in factors:
        base, power = (S.Exp1, factor.args[0]) if isinstance(factor, exp) else factor.as_base_exp()
        if (conjugate := _larger_conjugate(factor)) is not None:
            norm = (factor * conjugate).expand()
            terms.append(times * (split_logarithm(form, abs(norm)) - split_logarithm(form, conjugate)))
            rest *= S.NegativeOne**times if norm < 0 else 1
        elif factor.is_Add and region.positive(-factor) or factor.is_Symbol and region.positive(-factor):
            terms.append(times * Log(-factor))
            rest *= S.NegativeOne**times
        elif power != 1 and (up_to_turns or (region.positive(base) and is_real(power, region))):
            inner = split_logarithm(form, base, up_to_turns=up_to_turns and region.is_integer(power))
            terms.append(times * power * inner)
        elif up_to_turns or region.positive(factor):
            terms.append(times * (S.One if factor is S.Exp1 else Log(factor)))
        else:
            rest *= factor**times
    return Add(*terms, {S.One: S.Zero, S.NegativeOne: I * pi}.get(rest, Log(rest)))


def _larger_conjugate(factor: Expr) -> Expr | None:
    """|a| + |b| sqrt(d), for a + b sqrt(d) with rationals of opposite signs. The product is rational."""
    whole, surd = factor.as_coeff_Add()
    scale, root = surd.as_coeff_Mul()
    is_surd = root.is_Pow and root.base.is_Integer and root.base > 0 and root.exp == S.Half
    if not (is_surd and whole * scale < 0 and whole**2 != surd**2):
        return None
    return abs(whole) + abs(scale) * root


def _with_lowest_factorials(form: NormalForm, value: Expr) -> Expr:
    """Each (z + c)! as z! (z+1) ... (z+c), where z! is finite, so that their logarithms can cancel."""
    lowered = {}
    for part in value.atoms(factorial, gamma):
        constant, z = (part.args[0] - int(isinstance(part, gamma))).as_coeff_Add()
        if (
            constant.is_Integer
            and abs(constant) <= _LONGEST_PERIOD
            and form.region.positive(z + min(constant, 0) + 1)
        ):
            lowered[part] = factorial(z) * rf(z + 1, constant)
    return value.xreplace(lowered)


def _prime_powers(number: Rational) -> dict[int, int]:
    """A large cofactor may stay composite, which costs completeness and not soundness."""
    top, bottom = (
        factorint(part, limit=2**12) if part.bit_length() < 400 else {part: 1}
        for part in (number.p, number.q)
    )
    return {**top, **{prime: -times for prime, times in bottom.items()}}


def power(form: NormalForm, base: Expr, exponent: Expr) -> Form:
    region = form.region
    if base == 0 or (not almost_never_zero(base, region) and decide(equality(base), region)):
        return ONE if decide(equality(exponent), region) else ZERO
    logarithm = cache(lambda is_whole: split_logarithm(form, base, up_to_turns=is_whole))
    return exponential(
        form, Add(*(term * logarithm(region.is_integer(term)) for term in split_terms(exponent)))
    )


def exponential(form: NormalForm, exponent: Expr) -> Form:
    logarithms = {part: split_logarithm(form, part.args[0]) for part in exponent.atoms(log)}
    terms = split_terms(exponent.xreplace(logarithms))
    return product(_of_monomial(form, *term.as_coeff_Mul(rational=True)) for term in terms)


def imaginary_unit(form: NormalForm) -> Form:
    return form.atoms.get(I, lambda atom, _: atom**2 + 1, number=I)


def _of_monomial(form: NormalForm, times: Rational, monomial: Expr) -> Form:
    """exp(times * monomial)."""
    if abs(times) > _MOST_WHOLE_POWER:
        raise OutOfReach("an exponent is too large")
    if isinstance(monomial, Log):
        base = monomial.args[0]
        value, whole = form.of(base), times.p // times.q
        if times.is_Integer:
            return value**whole
        number = base if base.is_number and base.is_algebraic else None
        root = form.atoms.get(
            (exp, monomial), lambda atom, q: atom**q - value, power=times - whole, number=number
        )
        return value**whole * root
    if not monomial.has(I):
        return form.atoms.get((exp, monomial), power=times, opaque=not _is_plain(monomial))
    angle, turns = cancelled(monomial / I), monomial / (I * pi)
    if turns == 1:
        return _root_of_unity(form, times)
    if form.region.is_integer(turns) and turns.is_polynomial() and times.q <= _LONGEST_PERIOD:
        symbols = sorted(turns.free_symbols, key=str)
        if times.q > 1:
            raise residues(symbols[0], times.q, form.region)
        # n^2 and n have the same parity.
        return form.atoms.get((S.NegativeOne, *symbols), lambda atom, _: atom**2 - 1, power=times % 2)
    if times.is_Integer and not angle.has(I) and not isinstance(cos(angle), cos):
        return form.of(cos(angle) + I * sin(angle)) ** times
    return form.atoms.get((exp, monomial), power=times, opaque=True)


def _is_plain(monomial: Expr) -> bool:
    """Whether only rational functions go into the base and the exponent."""
    plain = monomial.replace(Log, lambda value: value)
    return plain.is_Rational or (
        not plain.atoms(Function) and all(p.exp.is_Integer for p in plain.atoms(Pow))
    )


def _root_of_unity(form: NormalForm, half_turns: Rational) -> Form:
    if _LONGEST_PERIOD % half_turns.q == 0:
        return form.of(cos(pi * half_turns)) + form.of(I * sin(pi * half_turns))

    def cyclotomic(root: Form, q: int) -> Form:
        terms = cyclotomic_poly(2 * q, polys=True).terms()
        return total(root**degree * coefficient for (degree,), coefficient in terms)

    return form.atoms.get((exp, I * pi), cyclotomic, power=half_turns % 2, number=S.NegativeOne)
