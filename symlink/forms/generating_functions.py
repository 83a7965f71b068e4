"""Generating functions as a paper prints them: one root of one polynomial, over one denominator."""

from sympy import Add, Expr, Mul, Symbol

from symlink.forms.collected import shortest_form
from symlink.kernel.regions.region import Region


def generating_form(formula: Expr, z: Symbol, region: Region) -> Expr:
    """The bases of the powers that are not whole must be 1 at 0."""
    terms = [_term(term, z, region) for term in Add.make_args(formula)]
    bottoms = {term.as_numer_denom()[1] for term in terms}
    if len(terms) == 1 or len(bottoms) > 1:
        return Add(*terms)
    return Add(*(term.as_numer_denom()[0] for term in terms)) / bottoms.pop()


def _term(term: Expr, z: Symbol, region: Region) -> Expr:
    constant, moving = term.as_independent(z, as_Add=False)
    powers: dict[Expr, list[Expr]] = {}
    others = []
    for factor in Mul.make_args(moving):
        base, exponent = factor.as_base_exp()
        if base.is_Add and base.is_polynomial(z) and not exponent.has(z):
            if exponent.is_Integer and base.subs(z, 0).could_extract_minus_sign():
                base, constant = -base, constant * (-1) ** exponent
            powers.setdefault(exponent, []).append(base)
        else:
            others.append(factor)
    joined = (
        Mul(*(base**exponent for base in bases)) if exponent.is_Integer else Mul(*bases).expand() ** exponent
        for exponent, bases in powers.items()
    )
    return Mul(shortest_form(constant, region), *others, *joined)
