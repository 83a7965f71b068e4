"""From weights to a law: divide by their total, where that is finite."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from sympy import Add, Expr, Piecewise, Product, S, Sum, Symbol, hyper, oo, roots, uppergamma
from sympy.core.function import AppliedUndef

from symlink import oracle
from symlink.algebra.letters import unused_symbols
from symlink.algebra.systems import as_recurrence, is_total
from symlink.errors import InputError
from symlink.forms.contiguous import in_fewest_functions
from symlink.kernel.certificates import Certificate, Lemma
from symlink.kernel.expressions.polynomials import factored, factors_of
from symlink.kernel.expressions.terms import is_rational
from symlink.kernel.identity import is_zero
from symlink.kernel.problems import System, expressions_in
from symlink.kernel.regions.region import Region, positivity
from symlink.kernel.regions.scopes import Range
from symlink.kernel.rules.finite_sums import written_out
from symlink.kernel.rules.positive_series import ratio_with_products
from symlink.kernel.systems.solutions import quantity_in, with_formulas
from symlink.kernel.systems.totals import bare_sums
from symlink.oracle.failure import Unable, Undefined
from symlink.records.candidates import Candidate, NoMethod
from symlink.records.steps import Line, Step, listed
from symlink.solvers.systems.proposals import Proposal, Solver

_FAR = 60


def normalised(system: System, weights: Proposal, solver: Solver) -> Proposal:
    """The law; or the weights still, if their total is infinite."""
    line = next((line for line in system.constraints if is_total(line, system)), None)
    if line is None:
        raise NoMethod("the equations fix the terms only up to a factor; add a normalisation, or a value")
    known, residual = Region.of_facts(system.facts).given(*weights.conditions), line.left - line.right
    values, found = {}, {}
    for total in sorted(residual.atoms(Sum), key=str):
        span = Range.of(total)
        parts = bare_sums(span._replace(term=with_formulas(span.term, weights.formulas)), known)
        for _, part in parts:
            found[part] = _total(part, known, system, solver)
            known = known.given(*found[part].conditions)
        values[total] = Add(*(factor * found[part].expression for factor, part in parts))
    if any(each.expression is oo for each in found.values()):
        step = Step("Normalise", ("The weights have an infinite total.",))
        return replace(weights, steps=(*weights.steps, step), is_weight=True)
    rest = residual.xreplace(dict.fromkeys(residual.atoms(Sum, AppliedUndef), S.Zero))
    if rest == 0:
        raise NoMethod(f"{line.left} = {line.right} does not fix the scale; add a normalisation")
    whole = with_formulas(residual.xreplace(values) - rest, weights.formulas)
    if not (whole.is_Add and whole.has(uppergamma, Sum)):  # such a sum shows that it is positive
        whole = in_fewest_functions(whole, known)
    region = known.with_integers(*system.running).given(*system.unknowns[0].domain)
    formulas = {term: _scaled(formula, -rest / whole, region) for term, formula in weights.formulas.items()}
    conditions = tuple(dict.fromkeys(condition for each in found.values() for condition in each.conditions))
    words = ["Divide the weights by their total, which is ", whole, "."]
    if conditions:
        words += [" It is finite for ", *listed(conditions), ". Where it is infinite, there is no such law."]
    step = Step("Normalise", tuple(words), tuple(map(Line, formulas, formulas.values())))
    hints = replace(weights.certificate, lemmas=tuple(_lemma(*pair) for pair in found.items()))
    return Proposal(formulas, (*weights.steps, step), (*weights.conditions, *conditions), hints)


def require_right_totals(system: System, found: Proposal, solver: Solver) -> None:
    """Refuses a normalisation that the one solution of the other lines does not meet."""
    known = Region.of_facts(system.facts)
    lines = [line for line in system.constraints if not is_total(line, system)]
    if as_recurrence(replace(system, constraints=tuple(lines))) is None:
        return
    for line in (
        line for line in system.constraints if line not in lines and not line.right.has(AppliedUndef)
    ):
        with suppress(NoMethod):
            total = solver(quantity_in(with_formulas(line.left, found.formulas), known)).expression
            if total is oo or not is_zero(total - line.right, known):
                raise InputError(
                    f"The normalisation is in conflict with the other lines: they fix the solution, and make "
                    f"{line.left} equal to {total}, not {line.right}. Drop the normalisation or a value."
                )


def _lemma(total: Sum, value: Candidate) -> Lemma:
    """A series that is a hypergeometric function by definition names that function alone."""
    functions = value.expression.atoms(hyper) if value.certificate == Certificate() else set()
    return Lemma(total, functions.pop() if functions else value.expression, value.certificate)


def _scaled(formula: Expr, factor: Expr, region: Region) -> Expr:
    for choice in list(factor.atoms(Piecewise))[:1]:
        cases = ((factor.xreplace({choice: value}), test) for value, test in choice.args)
        return Piecewise(*((_scaled(formula, own, region.given(test)), test) for own, test in cases))
    if isinstance(formula, Piecewise):
        return Piecewise(
            *((_scaled(value, factor, region.given(test)), test) for value, test in formula.args)
        )
    return formula * factor if factor.has(uppergamma, Sum) else in_fewest_functions(formula * factor, region)


def _total(total: Sum, known: Region, system: System, solver: Solver) -> Candidate:
    """A closed form; else a hypergeometric function, or the sum itself."""
    with suppress(NoMethod):
        if not (total.has(Product) or (found := solver(quantity_in(total, known))).expression.has(Sum)):
            return found
    span = Range.of(total).renamed(next(unused_symbols("jmlr", total, *expressions_in(system))))
    j, kept = span.variable, Sum(span.term, span[1:])
    ratio = ratio_with_products(span) if span.is_infinite else None
    if ratio is None or not is_rational(ratio, j):
        return Candidate(kept)
    scale, factors = factors_of(factored(ratio.xreplace({j: j + span.lower}) * (j + 1)))
    polynomials = [(factor.as_poly(j), power) for factor, power in factors]
    for polynomial, power in polynomials:
        scale *= polynomial.LC() ** power
    excess, conditions = sum(polynomial.degree() * power for polynomial, power in polynomials), []
    if excess == 1 and not known.positive(1 - scale):
        top, bottom = factored(1 - scale).as_numer_denom()
        gap = top if known.positive(bottom) else -top if known.positive(-bottom) else 1 - scale
        conditions.append(positivity(gap, sorted(gap.free_symbols, key=str), factored))
    if excess > 1 or any(known.implies(~condition) for condition in conditions):
        return Candidate(oo)
    if any(polynomial.degree() > 2 for polynomial, _ in polynomials):
        return Candidate(kept, conditions=tuple(conditions))
    upper, lower = (
        [factored(-root) for p, power in polynomials for root in roots(p, multiple=True) * (side * power)]
        for side in (1, -1)
    )
    return Candidate(
        written_out(span.at(span.lower)) * hyper(upper, lower, factored(scale)), conditions=tuple(conditions)
    )


def smallest_first(modes: Sequence[Expr], n: Symbol, system: System) -> tuple[Expr, ...]:
    """By how fast they fall far out, at one choice of the parameters."""
    point = oracle.some_point(system)

    def growth(mode: Expr) -> Expr:
        try:
            near, far = (abs(oracle.value_at(mode, point | {n: place}, 10)) for place in (_FAR, 2 * _FAR))
        except (Unable, Undefined):
            return oo
        return far / near if near != 0 else S.Zero

    return tuple(sorted(modes, key=growth))
