"""What a solver hands to the checker. Every hint is verified before use, so none can make a proof wrong."""

from __future__ import annotations

from dataclasses import dataclass, fields

from sympy import Expr, Symbol

from symlink.kernel.problems import Recurrence


@dataclass(frozen=True)
class AbelTerm:
    """The term of `rules/abel.py` with x = `first`, y = `last`, a = `constant` and b = `slope`."""

    first: Expr
    last: Expr
    constant: Expr
    slope: Expr


@dataclass(frozen=True)
class Telescoper:
    """G with `summand(k) = G(k+1) - G(k)`, for finite sums that have been merged into one.

    Sums whose limits differ by constants are merged over their common range. The identity need not hold
    for the first `head` and last `tail` terms of that range; those are added one by one. With `abel`, that
    term is first taken from the others.
    """

    index: Symbol
    antidifference: Expr
    head: int = 0
    tail: int = 0
    abel: AbelTerm | None = None


@dataclass(frozen=True)
class Induction:
    """The difference D of two sides obeys `sum(coefficients[r] * D(index + r)) = 0` from `start` on.

    The checker proves that, that the last coefficient is never 0 there, and that D is 0 wherever
    `index < start + order`.
    """

    index: Symbol
    coefficients: tuple[Expr, ...]
    start: Expr


@dataclass(frozen=True)
class StandardTerm:
    """`weight` times the standard series `name`, whose term number 0 stands at `SeriesReduction.start`."""

    name: str
    arguments: tuple[Expr, ...]
    weight: Expr


@dataclass(frozen=True)
class SeriesReduction:
    """From `start` on, a summand is `G(k+1) - G(k)` plus terms of standard series, and G tends to 0.

    For a sum over all integers, `first` says that every term before that one is 0.
    """

    index: Symbol
    start: Expr
    antidifference: Expr
    standard: tuple[StandardTerm, ...] = ()
    first: Expr | None = None


@dataclass(frozen=True)
class RunningProduct:
    """`before` is the product of the terms that come before the one at `index`."""

    index: Symbol
    before: Expr


@dataclass(frozen=True)
class GammaQuotient:
    """A term is the product of index + a for each a `above`, over that of index + b for each b `below`.

    With `paired`, that is said of each two terms together, and the index counts the pairs from 0.
    """

    above: tuple[Expr, ...]
    below: tuple[Expr, ...]
    paired: bool = False


@dataclass(frozen=True)
class Lemma:
    """A closed form for a sequence that a quantity mentions, or for a moment of it, with its own hints."""

    subject: Expr
    expression: Expr
    certificate: Certificate


@dataclass(frozen=True)
class Coincidence:
    """The claim equals `expression` on the domain of `recurrence`, since both are its one solution."""

    recurrence: Recurrence
    expression: Expr


@dataclass(frozen=True)
class GeneratingFunction:
    """The power series of a quantity's one sequence is `expression`, for `variable` within `radius`."""

    variable: Symbol
    expression: Expr
    radius: Expr


@dataclass(frozen=True)
class Certificate:
    """Hints for one proof. Substitution and exact algebra need none."""

    telescopers: tuple[Telescoper, ...] = ()
    inductions: tuple[Induction, ...] = ()
    series: tuple[SeriesReduction, ...] = ()
    lemmas: tuple[Lemma, ...] = ()
    coincidences: tuple[Coincidence, ...] = ()
    products: tuple[RunningProduct, ...] = ()
    quotients: tuple[GammaQuotient, ...] = ()
    first_terms: tuple[int, ...] = ()  # how many of a given sequence come before its lasting rule
    generating_functions: tuple[GeneratingFunction, ...] = ()
    modes: tuple[Expr, ...] = ()  # solutions of a recurrence without its source, or moments of a chain
    reals: tuple[Symbol, ...] = ()  # integer parameters of a sum, for whose real values too the claim holds

    def __add__(self, other: Certificate) -> Certificate:
        names = (field.name for field in fields(self))
        return Certificate(*(tuple(dict.fromkeys(getattr(self, n) + getattr(other, n))) for n in names))
