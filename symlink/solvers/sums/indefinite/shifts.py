"""Terms that are shifts of one another, whatever functions they hold: roots, logarithms, or any other.

t(k) - t(k - h) is the difference of t(k - 1) + ... + t(k - h). So each term can be moved back to the first of
its kind, where the terms of a sum that telescopes cancel.

>>> from sympy import sqrt
>>> from sympy.abc import k
>>> by_shifts(classes_of(sqrt(k + 2) - 2*sqrt(k + 1) + sqrt(k), k), k)
(-sqrt(k) + sqrt(k + 1), [])
"""

from sympy import Add, Expr, Function, Pow, S, Symbol, log

from symlink.algebra.hypergeometric import classes_of
from symlink.kernel.expressions.polynomials import factors_of
from symlink.kernel.expressions.term_ratios import ratio_of
from symlink.kernel.expressions.terms import (
    Signature,
    Term,
    is_rational,
    signature_in,
    standard_form,
    terms_of,
)

_MOST_TERMS = 12
_SHIFTS = (0, *(side * step for step in range(1, 7) for side in (1, -1)))


def by_shifts(terms: list[Term], index: Symbol) -> tuple[Expr, list[Term]]:
    """An antidifference of as much as cancels, and the terms that are left."""
    plain = [term for term in terms if ratio_of(term.kernel, index) is not None]
    others = [part for term in terms if term not in plain for part in _with_logarithms_apart(term, index)]
    if not 1 < len(others) <= _MOST_TERMS:
        return S.Zero, terms
    total, left = S.Zero, list[Term]()
    while others:
        kinds = {_kind(others[0].special, index, shift): shift for shift in _SHIFTS[::-1]}
        shifts = {t: kinds[kind] for t in others if (kind := _kind(t.special, index, 0)) in kinds}
        others = [term for term in others if term not in shifts]
        gaps = {term: shift - min(shifts.values()) for term, shift in shifts.items()}
        merged = classes_of(Add(*(_moved(term.expression, index, -gap) for term, gap in gaps.items())), index)
        if len(merged) < len(gaps):
            total += Add(*(_moved(t.expression, index, -1 - back) for t in gaps for back in range(gaps[t])))
        left += merged if len(merged) < len(gaps) else gaps
    return (total, plain + left) if total != 0 else (total, terms)


def _with_logarithms_apart(term: Term, index: Symbol) -> list[Term]:
    """A term such as k log(1 + 1/k) as one term for each factor under the logarithm."""
    logarithm = term.special
    if not (
        isinstance(logarithm, log) and term.rational.has(index) and is_rational(logarithm.args[0], index)
    ):
        return [term]
    constant, factors = factors_of(logarithm.args[0])
    return terms_of(term.rational * Add(log(constant), *(times * log(f) for f, times in factors)), index)


def _kind(special: Expr, index: Symbol, shift: int) -> Signature:
    return signature_in(standard_form(terms_of(_moved(special, index, shift), index)[0])[1], index)


def _moved(expression: Expr, index: Symbol, shift: int) -> Expr:
    """With arguments multiplied out, so that equal ones look alike."""
    return expression.xreplace({index: index + shift}).replace(
        lambda part: (
            isinstance(part, Function | Pow)
            and all(isinstance(a, Expr) for a in part.args)
            and not is_rational(part, index)
        ),
        lambda part: part.func(*(argument.expand() for argument in part.args)),
    )
