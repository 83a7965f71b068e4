"""Finite sums by an antidifference, from whichever method fits each term of the summand."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product

from sympy import (
    Add,
    Expr,
    Function,
    Piecewise,
    S,
    Symbol,
    binomial,
    harmonic,
    lerchphi,
    log,
    polygamma,
    uppergamma,
)

from symlink.algebra.harmonic_numbers import argument_of, harmonics_in
from symlink.algebra.hypergeometric import classes_of
from symlink.forms.factorials import doubtful_poles
from symlink.forms.products import term_from_ratio
from symlink.forms.terms import tidy
from symlink.kernel.certificates import Telescoper
from symlink.kernel.definedness import is_defined
from symlink.kernel.expressions.term_ratios import ratio_of
from symlink.kernel.expressions.terms import Term, as_gammas, is_rational, terms_of
from symlink.kernel.regions.branches import resolve
from symlink.kernel.regions.cases import Split
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute
from symlink.kernel.rules.gauss_test import eventual_form
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.algorithms import q_rational
from symlink.solvers.sums.indefinite.exponential import exponential_antidifference
from symlink.solvers.sums.indefinite.gosper import hypergeometric_antidifference
from symlink.solvers.sums.indefinite.harmonics import by_parts
from symlink.solvers.sums.indefinite.rational import rational_antidifference
from symlink.solvers.sums.indefinite.shifts import by_shifts
from symlink.solvers.sums.indefinite.trigonometric import trigonometric_antidifference
from symlink.solvers.sums.preparation import prepared, without_parity
from symlink.solvers.sums.span import Span

_MOST_TRIM = 3
_TRIMS = sorted(product(range(_MOST_TRIM + 1), repeat=2), key=sum)


def find_telescoper(summand: Expr, span: Span) -> Telescoper | None:
    """A telescoper for the whole summand, past any terms at the ends that follow a case of their own."""
    head, tail, plain = _middle_form(without_parity(summand, span.index), span)
    if any(argument_of(number).coeff(span.index).is_negative for number in harmonics_in(plain, span.index)):
        tail = max(tail, 1)  # H(n - k) has no difference at k = n
    middle = span.trimmed(head, tail)
    antidifference, left = split_summand(plain, middle)
    if left:
        return None
    hint = telescoper(antidifference, middle)
    return replace(hint, head=hint.head + head, tail=hint.tail + tail)


def _middle_form(summand: Expr, span: Span) -> tuple[int, int, Expr]:
    for head, tail in _TRIMS:
        with suppress(Split):
            return head, tail, resolve(summand, span.trimmed(head, tail).inside)
    head, plain = eventual_form(summand, span.index, span.lower, span.region) or (0, summand)
    return head, 0, plain


def split_summand(summand: Expr, span: Span) -> tuple[Expr, list[Term]]:
    """An antidifference of as much of the summand as possible, and the terms that are left."""
    k = span.index
    total, rest = by_parts(prepared(summand, k), k, lambda term: _antidifference(term, span))
    left = []
    for term in classes_of(rest, k):
        found = _antidifference(term, span)
        if found is None:
            left.append(term)
        else:
            total += found
    evident, left = unusual_antidifference(left, k)
    logarithms = [_logarithmic_antidifference(term, span) for term in left]
    if None in logarithms:
        return total + evident, left
    return Add(total, evident, *logarithms), []


def _antidifference(term: Term, span: Span) -> Expr | None:
    by_gosper = partial(hypergeometric_antidifference, term, span.index)
    by_fractions = partial(rational_antidifference, term, span)
    methods = (
        *((by_gosper, by_fractions) if any(map(as_gammas, term.factors)) else (by_fractions, by_gosper)),
        partial(trigonometric_antidifference, term, span.index),
        partial(exponential_antidifference, term, span),
    )
    return next((found for method in methods if (found := method()) is not None), None)


def _logarithmic_antidifference(term: Term, span: Span) -> Expr | None:
    """A sum of logarithms is the logarithm of a product."""
    logarithm, k = term.special, span.index
    if not isinstance(logarithm, log) or term.rational.has(k) or not is_rational(logarithm.args[0], k):
        return None
    if not span.inside.positive(logarithm.args[0]):
        return None
    return term.rational * log(term_from_ratio(logarithm.args[0], k, span.lower, span.region))


def unusual_antidifference(terms: list[Term], index: Symbol) -> tuple[Expr, list[Term]]:
    """An antidifference of the terms that cancel on shifting or are rational in q^k, and the others."""
    total, left = by_shifts(terms, index)
    others = [term for term in left if ratio_of(term.kernel, index) is None and not term.special.has(log)]
    rest = substitute(Add(*(term.expression for term in others)), {index: index - 1})
    found = q_rational.particular_in_powers([S.One, S.NegativeOne], rest, index) if others else None
    return (total, left) if found is None else (total + found, [term for term in left if term not in others])


def telescoper(antidifference: Expr, span: Span) -> Telescoper:
    """The antidifference in a form without poles, with as few terms set aside at the ends as that takes."""
    for head, tail in _TRIMS:
        posts = span.trimmed(head, tail).posts
        form = tidy(antidifference, posts)
        if _is_defined(form, span.index, posts) and not _top_turns_negative(form, span, posts):
            return Telescoper(span.index, form, head, tail)
    return Telescoper(span.index, tidy(antidifference, span.posts))


def _top_turns_negative(form: Expr, span: Span, posts: Region) -> bool:
    """A binomial parts from its gamma functions where its top becomes negative, so stop short of that."""
    tops = (
        b.args[0] for b in form.atoms(binomial) if b.args[0].has(span.index) and posts.is_integer(b.args[0])
    )
    middle = span.trimmed(_MOST_TRIM, _MOST_TRIM).posts
    return any(middle.nonnegative(top) and not posts.nonnegative(top) for top in tops)


def _is_defined(form: Expr, index: Symbol, posts: Region) -> bool:
    """Whether there is no pole that moves with the index, apart from those that a real parameter avoids."""
    for term in terms_of(form):
        poles = doubtful_poles(term.rational, posts)
        if any(pole.has(index) and pole.free_symbols <= posts.integers for pole in poles):
            return False
        for factor, power in term.factors.items():
            moves = factor.is_Function and factor.has(index) and factor.free_symbols <= posts.integers
            if moves and not is_defined(factor**power, posts):
                return False
    return True


def telescoped(summand: Expr, hint: Telescoper, span: Span) -> Expr:
    """The value that a telescoper gives the sum."""
    middle, antidifference = span.trimmed(hint.head, hint.tail), hint.antidifference
    ends = span.ends(summand, hint.head, hint.tail)
    return ends + span.at(antidifference, middle.upper + 1) - span.at(antidifference, middle.lower)


def telescoping_steps(summand: Expr, hint: Telescoper, span: Span, value: Expr) -> tuple[Step, ...]:
    k, name, middle = span.index, Function("G"), span.trimmed(hint.head, hint.tail)
    boundary = span.ends(summand, hint.head, hint.tail) + name(middle.upper + 1) - name(middle.lower)
    aside = " The terms outside that range are added one by one." if hint.head or hint.tail else ""
    return (
        Step(
            "Find an antidifference",
            (_method(summand, hint), " writes the term as ", name(k + 1) - name(k), "."),
            (Line(name(k), hint.antidifference),),
        ),
        Step(
            "Telescope",
            ("From ", middle.lower, " to ", middle.upper, f", all but the boundary terms cancel.{aside}"),
            (Line(span.sum(summand), boundary), Line(span.sum(summand), value)),
        ),
    )


def _method(summand: Expr, hint: Telescoper) -> str:
    if hint.antidifference.has(Piecewise):
        return "Summation over each stretch where the term keeps one form"
    if harmonics_in(summand, hint.index):
        return "Summation by parts"
    if hint.antidifference.has(harmonic, polygamma, lerchphi):
        return "An expansion in partial fractions"
    if hint.antidifference.has(uppergamma):
        return "The recurrence of the incomplete gamma function"
    if any(part.has(hint.index) for part in summand.atoms(log)):
        return "The product rule for logarithms"
    is_plain = all(ratio_of(term.kernel, hint.index) is not None for term in terms_of(summand, hint.index))
    return "Gosper's algorithm" if is_plain else "A comparison of the term with its shifts"
