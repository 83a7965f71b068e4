"""Finite sums by an antidifference, from whichever method fits each term of the summand."""

from contextlib import suppress
from functools import partial
from itertools import product

from sympy import (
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
from symlink.forms.products import term_from_ratio
from symlink.forms.terms import tidy
from symlink.forms.terms.absorbing import doubtful_poles
from symlink.kernel.certificates import Telescoper
from symlink.kernel.definedness import is_defined
from symlink.kernel.expressions.arithmetic import applied, minus, plus, raised
from symlink.kernel.expressions.parts import has_kind, parts_of, symbols_in
from symlink.kernel.expressions.term_ratios import falls, ratio_of, shifted
from symlink.kernel.expressions.terms import Term, as_gammas, is_rational, terms_of
from symlink.kernel.regions.branches import resolve
from symlink.kernel.regions.cases import Split
from symlink.kernel.regions.region import Region
from symlink.kernel.rules.gauss_test import eventual_form
from symlink.kernel.rules.powers_and_logarithms import denested
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.algorithms import q_rational
from symlink.solvers.sums.indefinite.exponential import exponential_antidifference
from symlink.solvers.sums.indefinite.gosper import hypergeometric_antidifference
from symlink.solvers.sums.indefinite.harmonics import by_parts
from symlink.solvers.sums.indefinite.rational import rational_antidifference
from symlink.solvers.sums.indefinite.reciprocals import reciprocal_antidifference
from symlink.solvers.sums.indefinite.shifts import by_shifts
from symlink.solvers.sums.indefinite.stirling_columns import column_antidifference
from symlink.solvers.sums.indefinite.trigonometric import trigonometric_antidifference
from symlink.solvers.sums.preparation import has_root, prepared, without_parity
from symlink.solvers.sums.span import Span

_MOST_TRIM = 3
_POST = Function("G")
_TRIMS = sorted(product(range(_MOST_TRIM + 1), repeat=2), key=sum)


def find_telescoper(summand: Expr, span: Span) -> Telescoper | None:
    """A telescoper for the whole summand, past any terms at the ends that follow a case of their own."""
    head, tail, plain = _middle_form(without_parity(summand, span.index), span)
    if any(falls(argument_of(number), span.index) for number in harmonics_in(plain, span.index)):
        tail = max(tail, 1)  # H(n - k) has no difference at k = n
    middle = span.trimmed(head, tail)
    antidifference, left = split_summand(plain, middle)
    if not left:
        hint = telescoper(antidifference, middle)
    elif (guess := reciprocal_antidifference(plain, middle)) is not None:
        hint = Telescoper(span.index, guess)
    else:
        return None
    return Telescoper(hint.index, hint.antidifference, hint.head + head, hint.tail + tail)


def _middle_form(summand: Expr, span: Span) -> tuple[int, int, Expr]:
    for head, tail in _TRIMS:
        with suppress(Split):
            return head, tail, resolve(summand, span.trimmed(head, tail).inside)
    head, plain = eventual_form(summand, span.index, span.lower, span.region) or (0, summand)
    return head, 0, plain


def split_summand(summand: Expr, span: Span) -> tuple[Expr, list[Term]]:
    """An antidifference of as much of the summand as possible, and the terms that are left."""
    k = span.index
    total, rest = by_parts(
        prepared(denested(summand, span.inside), k), k, lambda term: _antidifference(term, span)
    )
    terms, left = classes_of(rest, k), []
    if roots := [term for term in terms if has_root(term.special, k)]:
        evident, kept = by_shifts(roots, k)  # before each becomes a harmonic number of its own
        total, terms = plus(total, evident), [term for term in terms if term not in roots] + kept
    for term in terms:
        found = _antidifference(term, span)
        if found is None:
            left.append(term)
        else:
            total = plus(total, found)
    evident, left = unusual_antidifference(left, k)
    logarithms = [_logarithmic_antidifference(term, span) for term in left]
    if None in logarithms:
        return plus(total, evident), left
    return plus(total, evident, *logarithms), []


def _antidifference(term: Term, span: Span) -> Expr | None:
    by_gosper = partial(hypergeometric_antidifference, term, span.index)
    by_fractions = partial(rational_antidifference, term, span)
    methods = (
        *((by_gosper, by_fractions) if any(map(as_gammas, term.factors)) else (by_fractions, by_gosper)),
        partial(trigonometric_antidifference, term, span.index),
        partial(exponential_antidifference, term, span),
        partial(column_antidifference, term, span.index),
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
    others = [
        term for term in left if ratio_of(term.kernel, index) is None and not has_kind(term.special, log)
    ]
    if not others:
        return total, left
    rest = shifted(plus(*[term.expression for term in others]), index, -1)
    found = q_rational.particular_in_powers([S.One, S.NegativeOne], rest, index)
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
    tops = [b.args[0] for b in parts_of(form, binomial) if span.index in symbols_in(b.args[0])]
    doubtful = [top for top in tops if posts.is_integer(top) and not posts.nonnegative(top)]
    return bool(doubtful) and any(map(span.trimmed(_MOST_TRIM, _MOST_TRIM).posts.nonnegative, doubtful))


def moves_with(symbol: Symbol, part: Expr, region: Region) -> bool:
    """Whether a part holds the symbol, and no real parameter."""
    return symbol in symbols_in(part) <= region.integers


def _is_defined(form: Expr, index: Symbol, posts: Region) -> bool:
    """Whether there is no pole that moves with the index, apart from those that a real parameter avoids."""
    for term in terms_of(form):
        if any(moves_with(index, pole, posts) for pole in doubtful_poles(term.rational, posts)):
            return False
        for factor, power in term.factors.items():
            moves = factor.is_Function and moves_with(index, factor, posts)
            if moves and not is_defined(raised(factor, power), posts):
                return False
    return True


def telescoped(summand: Expr, hint: Telescoper, span: Span) -> Expr:
    """The value that a telescoper gives the sum."""
    middle = span.trimmed(hint.head, hint.tail)
    return plus(span.ends(summand, hint.head, hint.tail), middle.across(hint.antidifference))


def telescoping_steps(summand: Expr, hint: Telescoper, span: Span, value: Expr) -> tuple[Step, ...]:
    post, middle, total = applied(_POST, span.index), span.trimmed(hint.head, hint.tail), span.sum(summand)
    boundary = plus(span.ends(summand, hint.head, hint.tail), middle.across(post))
    aside = " The terms outside that range are added one by one." if hint.head or hint.tail else ""
    return (
        Step(
            "Find an antidifference",
            (_method(summand, hint), " writes the term as ", minus(shifted(post, span.index, 1), post), "."),
            (Line(post, hint.antidifference),),
        ),
        Step(
            "Telescope",
            ("From ", middle.lower, " to ", middle.upper, f", all but the boundary terms cancel.{aside}"),
            (Line(total, boundary), Line(total, value)),
        ),
    )


def _method(summand: Expr, hint: Telescoper) -> str:
    if has_kind(hint.antidifference, Piecewise):
        return "Summation over each stretch where the term keeps one form"
    if harmonics_in(summand, hint.index):
        return "Summation by parts"
    if has_kind(hint.antidifference, harmonic, polygamma, lerchphi):
        return "An expansion in partial fractions"
    if has_kind(hint.antidifference, uppergamma):
        return "The recurrence of the incomplete gamma function"
    if any(part.has(hint.index) for part in parts_of(summand, log)):
        return "The product rule for logarithms"
    is_plain = all(ratio_of(term.kernel, hint.index) is not None for term in classes_of(summand, hint.index))
    return "Gosper's algorithm" if is_plain else "A comparison of the term with its shifts"
