"""Guess a linear recurrence from exact terms, and solve that. The checker then has the last word.

A guess of given order and degree is a linear system in its coefficients. It is kept only if it also fits
many more terms than it has unknowns.
"""

from collections.abc import Iterator, Sequence

from flint import fmpq, fmpq_mat
from sympy import Add, Dummy, Expr, Function, Product, Rational, S, Sum, Symbol, count_ops

from symlink.forms.products import term_from_ratio
from symlink.forms.terms import tidy
from symlink.kernel.expressions.linear_systems import solve_linear
from symlink.kernel.expressions.polynomials import factored, indeterminates, rational
from symlink.kernel.expressions.terms import is_rational
from symlink.kernel.problems import Recurrence, Rule
from symlink.kernel.regions.region import Region
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.equation import (
    Linear,
    Solution,
    linear_parts,
    normalised,
    substituted,
    zeros_and_poles,
)
from symlink.solvers.one_index.known_terms import KnownTerms
from symlink.solvers.one_index.linear.methods import linear_solutions
from symlink.solvers.one_index.piece_by_piece import completed
from symlink.solvers.one_index.ranges import Range, ranges

_MOST_TERMS = 56
_MOST_SYMBOLIC_TERMS = 20
_MOST_BITS = 20_000
_MOST_OPERATIONS = 300
_SURPLUS = 10
_SHOWN = 5
_SKIPPED = 2  # the first terms of a range are often irregular


def guessed(recurrence: Recurrence) -> Iterator[Candidate]:
    *earlier, final = ranges(recurrence)
    known = KnownTerms(recurrence.name, recurrence.indices[0], (*earlier, final)[0].first)
    if final.last is not S.Infinity or not (final.first - known.start - _MOST_TERMS).is_nonpositive:
        return
    if _is_lowest(final.rule, known):
        return
    for piece in earlier:
        known.step_until(piece.last + 1, piece.rule)
    terms = _terms(final, known)[_SKIPPED:]
    start, n = final.first + _SKIPPED, known.index
    coefficients = fitted_recurrence(terms, start, n)
    if coefficients is None:
        if final.rule.right.has(Sum, Product):
            yield from _counting_trees(terms, start, final, known, Region.of_facts(recurrence.facts))
        return
    values = tuple(terms[: len(coefficients) - 1])
    equation = Linear(
        known.name, n, *normalised(coefficients, S.Zero), start, values, Region.of_facts(recurrence.facts)
    )
    reason = (
        f"It fits {len(terms)} exact terms from ",
        Function(known.name)(start),
        " on. This is not yet a proof.",
    )
    step = Step("Guess a linear recurrence", reason, (equation.line(),))
    try:
        for solution in linear_solutions(equation):
            yield from completed(solution.after(step), final, known)
    except NoMethod as failure:
        raise NoMethod(str(failure), (step, *failure.findings)) from failure


def _is_lowest(rule: Rule, known: KnownTerms) -> bool:
    """Whether the rule is what a guess would find, since a hypergeometric solution is sought directly."""
    parts = linear_parts(rule.right, known.name, known.index)
    if parts is None or parts[1] != 0 or min(parts[0], default=0) != -2:
        return False
    return all(is_rational(part, known.index) for part in (rule.pivot, *parts[0].values()))


def _counting_trees(
    terms: list[Expr], start: Expr, piece: Range, known: KnownTerms, region: Region
) -> Iterator[Candidate]:
    """A hypergeometric term times (n + c)^n, as convolutions give for trees. Ends by raising NoMethod."""
    n, sequence = known.index, Function(known.name)
    growth = (terms[1] / terms[0]).as_coeff_Mul()[1] if len(terms) > _SURPLUS and terms[0] != 0 else S.NaN
    numbers = [term / (terms[0] * growth**step) for step, term in enumerate(terms)]
    is_plain = start.is_Integer and numbers and all(number.is_Rational for number in numbers)
    for offset in (offset for offset in range(-1, 3) if is_plain and start + offset > 0):
        tower = (n + offset) ** n
        scaled = [number / substituted(tower, n, start + step) for step, number in enumerate(numbers)]
        coefficients = fitted_recurrence(scaled, start, n, most_order=1)
        if coefficients is not None and len(coefficients) == 2:
            ratio = factored(substituted(-coefficients[1] / coefficients[0], n, n + 1))
            formula = terms[0] * scaled[0] * growth ** (n - start) * term_from_ratio(ratio, n, start, region)
            formula = tidy(formula * tower, region.with_integers(n).given(n >= known.start))
            reason = (
                f"The ratios of {len(terms)} exact terms, each over ",
                tower,
                ", fit a rational function.",
            )
            step = Step(
                "Guess a formula", (*reason, " This is not yet a proof."), (Line(sequence(n), formula),)
            )
            yield from completed(Solution(formula, start, (step,)), piece, known)
    shown = tuple(
        Line(sequence(point), value) for point, last, value in known.parts[:_SHOWN] if point == last
    )
    first = Step("Work out the first terms", ("Each follows exactly from those before it.",), shown)
    raise NoMethod("no formula that fits the exact terms was found", (first,))


def _terms(piece: Range, known: KnownTerms) -> list[Expr]:
    """As many terms of the range as stay small."""
    terms: list[Expr] = []
    most = _MOST_TERMS
    while len(terms) < most:
        term = known.step(piece.rule)
        terms.append(term)
        if not term.is_Rational:
            most = _MOST_SYMBOLIC_TERMS if count_ops(term) <= _MOST_OPERATIONS else 0
        elif term.p.bit_length() + term.q.bit_length() > _MOST_BITS:
            break
    return terms


def fitted_recurrence(
    terms: Sequence[Expr], start: Expr, n: Symbol, most_order: int = _MOST_TERMS
) -> list[Expr] | None:
    """The coefficients of a(n), a(n-1), ... in the smallest recurrence that fits."""
    shapes = ((order, width) for order in range(1, most_order + 1) for width in range(1, len(terms)))
    roomy = (shape for shape in shapes if (shape[0] + 1) * shape[1] + shape[0] + _SURPLUS <= len(terms))
    for order, width in sorted(roomy, key=lambda shape: (shape[0] + 1) * shape[1]):
        vector = _null_vector(terms, order, width)
        if vector is not None:
            blocks = (vector[back * width : (back + 1) * width] for back in range(order + 1))
            found = [Add(*(c * (n - start) ** power for power, c in enumerate(block))) for block in blocks]
            # A leading coefficient with whole zeros could excuse any irregular terms.
            excuses = (point - start - order for point in zeros_and_poles(found[0], n))
            if found[0] != 0 and not any(gap.is_Integer and gap >= 0 for gap in excuses):
                return found[: 1 + max(back for back, p in enumerate(found) if p != 0)]
    return None


def _sampled(terms: Sequence[Expr]) -> list[Expr]:
    """The terms at one arbitrary point, where it is quick to see that a shape does not fit."""
    point = {atom: Rational(1009 + 62 * place, 331) for place, atom in enumerate(indeterminates(terms))}
    return [value if (value := term.xreplace(point)).is_Rational else S.Zero for term in terms]


def _null_vector(terms: Sequence[Expr], order: int, width: int) -> list[Expr] | None:
    numeric = all(term.is_Rational for term in terms)
    if not numeric and _null_vector(_sampled(terms), order, width) is None:
        return None
    entries = [fmpq(term.p, term.q) for term in terms] if numeric else terms
    rows = [
        [entries[step - back] * step**power for back in range(order + 1) for power in range(width)]
        for step in range(order, len(terms))
    ]
    if numeric:
        kernel, size = fmpq_mat(rows).numer_denom()[0].nullspace()
        return [rational(fmpq(kernel[i, 0])) for i in range(kernel.nrows())] if size else None
    unknowns = [Dummy() for _ in rows[0]]
    solution = solve_linear([Add(*map(Expr.__mul__, unknowns, row)) for row in rows], unknowns) or {}
    free = [unknown for unknown, value in solution.items() if value == unknown]
    choice = {unknown: S(int(unknown == free[0])) for unknown in free}
    return [solution[unknown].xreplace(choice) for unknown in unknowns] if free else None
