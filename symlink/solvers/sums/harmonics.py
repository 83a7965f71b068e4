"""Harmonic numbers in a summand, removed by Abel's summation by parts.

If T is an antidifference of t, then t(k) H(k) differs from the difference of T(k) H(k) by
T(k + 1) (H(k + 1) - H(k)), which has one harmonic number less.
"""

from __future__ import annotations

from collections.abc import Callable

from sympy import Add, Expr, S, Symbol, factorial, harmonic, lerchphi, polygamma, uppergamma

from symlink.algebra.hypergeometric import classes_of
from symlink.algebra.terms import Term, terms_of

_MOST_ROUNDS = 16
_MOST_SHIFT = 12


def argument_of(number: Expr) -> Expr:
    return number.args[1 if isinstance(number, polygamma) else 0]


def moved(number: Expr, steps: int) -> Expr:
    """A harmonic number or a polygamma function, in terms of the one whose argument is `steps` further on."""
    x = argument_of(number)
    if isinstance(number, polygamma):
        order, first = number.args[0] + 1, x
        scale, other = (-1) ** (order + 1) * factorial(order - 1), polygamma(order - 1, x + steps)
    else:
        order, first = (*number.args, S.One)[1], x + 1
        scale, other = S.One, harmonic(x + steps, order)
    between = Add(*((first + step) ** -order for step in range(min(steps, 0), max(steps, 0))))
    return other - scale * between if steps > 0 else other + scale * between


def aligned(expression: Expr, models: list[Expr]) -> Expr:
    """The expression with each harmonic number moved to the argument of the first model close to it."""
    changes = {}
    for number in expression.atoms(harmonic, polygamma):
        gaps = (argument_of(model) - argument_of(number) for model in models if model.func is number.func)
        gap = next((gap for gap in gaps if gap.is_Integer and abs(gap) <= _MOST_SHIFT), None)
        if gap:
            changes[number] = moved(number, int(gap))
    return expression.xreplace(changes)


def harmonics_in(expression: Expr, index: Symbol | None = None) -> list[Expr]:
    """The harmonic numbers and polygamma functions that vary, those of lower argument first."""
    found = (n for n in expression.atoms(harmonic, polygamma) if not argument_of(n).is_number)
    varying = (number for number in found if index is None or argument_of(number).has(index))
    return sorted(varying, key=lambda number: (argument_of(number).as_coeff_Add()[0], str(number)))


def by_parts(
    summand: Expr, index: Symbol, antidifference: Callable[[Term], Expr | None]
) -> tuple[Expr, Expr]:
    """`(G, rest)`, where the summand is G(k + 1) - G(k) + rest, and the rest has few harmonic numbers."""
    models = harmonics_in(summand, index)
    total, rest, stuck = S.Zero, aligned(summand, models), set[Expr]()
    for _ in range(_MOST_ROUNDS if models else 0):
        terms = classes_of(rest, index)
        open_terms = [term for term in terms if _degree(term) > 0 and term.expression not in stuck]
        if not open_terms:
            break
        term = max(open_terms, key=_degree)
        numbers = _numbers(term)
        found = antidifference(term * numbers**-1)
        if found is None or found == 0 or found.has(uppergamma, lerchphi):  # those only make it worse
            stuck.add(term.expression)
            continue
        models += harmonics_in(found, index)
        step = Add(*(_times(part, numbers) for part in terms_of(aligned(found, models), index)))
        total += step
        rest = Add(*(t.expression for t in terms), step, -aligned(step.subs(index, index + 1), models))
    return total, rest


def _numbers(term: Term) -> Term:
    return Term(
        S.One, {f: p for f, p in term.factors.items() if isinstance(f, harmonic | polygamma) and p > 0}
    )


def _degree(term: Term) -> int:
    return sum(_numbers(term).factors.values())


def _times(part: Term, numbers: Term) -> Expr:
    """The product, divided as in the integral of H^p dH where the part is itself H."""
    shared = sum(numbers.factors.get(factor, 0) for factor in _numbers(part).factors)
    return (part * numbers).expression / (shared + 1)
