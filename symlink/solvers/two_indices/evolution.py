"""Rules with constant weights that make each row from the one before, starting from a stated row.

Row n is then the n-th power of an operator in the shift E, applied to the first row. On r^k, E is
multiplication by r, and applying r d/dr brings in the powers of k. For any other first row, an operator with
two terms is expanded by the binomial theorem.
"""

from collections.abc import Iterator

from sympy import Add, Dummy, Expr, S, Sum, Symbol, binomial

from symlink.algebra.hypergeometric import term_ratio
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.expressions.terms import terms_of
from symlink.kernel.problems import references
from symlink.records.candidates import Candidate
from symlink.records.steps import Line, Step
from symlink.solvers.two_indices.guessing.evidence import Evidence
from symlink.solvers.two_indices.lattice import at, fresh_symbols
from symlink.solvers.two_indices.stencil import Stencil


def evolution_candidates(evidence: Evidence, stencil: Stencil) -> Iterator[Candidate]:
    problem = evidence.problem
    if any(part.has(*problem.indices) for part in stencil.weights.values()) or stencil.forcing != 0:
        return
    for position, time in enumerate(problem.indices):
        if any(step[position] != 1 for step in stencil.weights):
            continue
        place = problem.indices[1 - position]
        shifts = {-step[1 - position]: weight for step, weight in stencil.weights.items()}
        for rule in problem.rules:
            starts = [
                relation.rhs for relation in rule.where if relation.is_Equality and relation.lhs == time
            ]
            if starts and not references(rule.right, problem.name):
                row = at(rule.right / rule.pivot, {time: starts[0]})
                yield from _from_row(evidence, shifts, row, place, time - starts[0])


def _from_row(
    evidence: Evidence, shifts: dict[int, Expr], row: Expr, place: Symbol, count: Expr
) -> Iterator[Candidate]:
    problem = evidence.problem
    if not row.has(place):
        return
    parts = [
        _on_exponential(shifts, term.rational, term.special, place, count) for term in terms_of(row, place)
    ]
    if None not in parts:
        formula = Add(*parts)
        how = "On an exponential it acts as a number; differentiating by the base covers polynomial factors."
    elif len(shifts) == 2:
        (index,) = fresh_symbols(problem, 1)
        (low, first), (high, second) = sorted(shifts.items(), key=lambda item: abs(item[0]))
        shifted = at(row, {place: place + low * (count - index) + high * index})
        formula = Sum(
            binomial(count, index) * first ** (count - index) * second**index * shifted, (index, 0, count)
        )
        how = "The binomial theorem expands that power."
    else:
        return
    reason = (f"One sum of shifts makes each row from the last, so a power of it acts on the first. {how}",)
    for form in evidence.fitted(formula) if evidence.values else [formula]:
        yield Candidate(form, (Step("Raise the step to a power", reason, (Line(problem.unknown, form),)),))


def _on_exponential(
    shifts: dict[int, Expr], factor: Expr, power: Expr, place: Symbol, count: Expr
) -> Expr | None:
    """The operator to the power `count`, applied to a polynomial times r^place; None for any other term."""
    base, polynomial = term_ratio(power, place), cancelled(factor).as_poly(place)
    if base is None or base.has(place) or polynomial is None:
        return None
    r = Dummy()
    operator = Add(*(weight * r**shift for shift, weight in shifts.items()))
    value = factored(at(operator, {r: base}))
    if value == 0:
        return None
    # (r d/dr)^d of operator^count r^place, over that same product, for d = 0, 1, ...
    multiples = [S.One]
    for _ in range(polynomial.degree()):
        last = multiples[-1]
        multiples.append(
            cancelled(r * last.diff(r) + last * (place + count * r * operator.diff(r) / operator))
        )
    total = Add(
        *(c * at(m, {r: base}) for c, m in zip(reversed(polynomial.all_coeffs()), multiples, strict=True))
    )
    return factored(total) * value**count * power
