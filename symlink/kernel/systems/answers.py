"""Proof that a formula answers a system: with the formulas that lemmas give, it is part of a solution."""

from sympy import Expr, Piecewise, S, Sum, Tuple, hyper

from symlink.kernel.certificates import Certificate
from symlink.kernel.failure import Unproved
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import System, expressions_in
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range, branches, fresh_symbol
from symlink.kernel.rules.chain_moments import prove_moments
from symlink.kernel.rules.positive_series import first_term_of, require_positive_sum
from symlink.kernel.rules.uniqueness import determinant, differential, iteration, markov, maximum_principle
from symlink.kernel.systems.solutions import (
    Formulas,
    Prover,
    Solution,
    quantity_in,
    with_formulas,
    with_period,
)
from symlink.kernel.systems.totals import bare_sums

_THEOREMS = (
    iteration.fixed_in_turn,
    iteration.fixed_up_to_a_factor,
    differential.finitely_many,
    maximum_principle.by_dominance,
    markov.one_stationary_law,
    markov.one_with_losses,
    markov.one_law_in_time,
    differential.one_analytic,
    determinant.by_modes,
)


def prove_system(
    system: System, claim: Expr, certificate: Certificate, record: Obligations, prover: Prover
) -> None:
    """The claim nan says that there is no solution."""
    if system.subject.has(Sum) and not system.indices and system.domain == system.period:
        return prove_moments(with_period(system), claim, certificate, record)
    if system not in map(system.about, system.unknowns):
        raise Unproved("the claim must be about one of the unknowns, on its whole range")
    system = with_period(system)
    terms = [unknown.term for unknown in system.unknowns]
    formulas = {lemma.subject: lemma.expression for lemma in certificate.lemmas if lemma.subject in terms}
    if claim is not S.NaN:
        formulas[system.subject] = claim
    if lacking := [term for term in terms if term not in formulas]:
        raise Unproved(f"there is no formula for {lacking[0]}")
    known = Region.of_facts(system.facts)
    if known.is_empty() or any(fact.has(*system.running) for fact in system.facts.relations):
        raise Unproved("the facts must be about parameters alone")
    if claim is S.NaN:
        return _prove_none(Solution(system, formulas, known, {}, certificate, record, prover))
    reasons = []
    for piece, own in _by_parameters(system, formulas, known):
        solution = _solution(system, own, piece, certificate, record, prover)
        solution.known = solution.known.given(*record.conditions)
        reasons.append(next(filter(None, (theorem(solution) for theorem in _THEOREMS)), None))
    if any(condition.has(*filter(None, [system.time]), *system.running) for condition in record.conditions):
        raise Unproved("the formula may be undefined at some time, unless more is assumed of the parameters")
    record.note("The formula has no pole in its range.")
    record.note("In each line of the problem, conditions and edges included, the residual is exactly 0.")
    record.unique = all(reasons)
    for reason in (
        dict.fromkeys(reasons) if record.unique else ["It is a solution, and need not be the only one."]
    ):
        record.note(reason)
    return None


def _by_parameters(system: System, formulas: Formulas, known: Region) -> list[tuple[Region, Formulas]]:
    """Each case that the formulas make of the parameters, with the formulas in it."""
    for term, formula in formulas.items():
        variables = (*system.running, *filter(None, [system.time]))
        if isinstance(formula, Piecewise) and not any(test.has(*variables) for _, test in formula.args):
            cases = list(branches(formula, known))
            if any(value is None for value, _ in cases):
                raise Unproved("no case of the formula may apply")
            return [
                each
                for value, piece in cases
                for each in _by_parameters(system, {**formulas, term: value}, piece)
            ]
    return [(known, formulas)]


def _solution(
    system: System,
    formulas: Formulas,
    known: Region,
    certificate: Certificate,
    record: Obligations,
    prover: Prover,
) -> Solution:
    """The proved solution. A series of positive terms in it becomes a symbol, of which only that is known."""
    everything = Tuple(*formulas.values())
    used = Tuple(everything, *expressions_in(system), *expressions_in(certificate)).atoms()
    series = {total: total for total in everything.atoms(Sum) if Range.of(total).is_infinite}
    for lemma in (lemma for lemma in certificate.lemmas if isinstance(lemma.subject, Sum)):
        if (
            isinstance(lemma.expression, hyper)
            and everything.has(lemma.expression)
            and not lemma.certificate.series
        ):
            series[lemma.expression] = lemma.subject
    named: dict[Sum, Expr] = {}
    symbols: dict[Expr, Expr] = {}
    for value, total in sorted(series.items(), key=str):
        if value.free_symbols & {*system.running, system.time} or total.free_symbols & {
            *system.running,
            system.time,
        }:
            raise Unproved(f"{value} is not a constant")
        require_positive_sum(total, known)
        symbols[value] = fresh_symbol(symbol for symbol in (*used, *symbols.values()) if symbol.is_Symbol)
        named[total] = symbols[value] * (first_term_of(total, value, known) if value is not total else 1)
    formulas = {term: formula.xreplace(symbols) for term, formula in formulas.items()}
    known = known.given(*(symbol > 0 for symbol in symbols.values()))
    solution = Solution(system, formulas, known, named, certificate, record, prover)
    solution.require_defined()
    for constraint in system.constraints:
        solution.require(constraint)
    if any(condition.has(*symbols.values()) for condition in record.conditions):
        raise Unproved("the formula may be undefined, depending on the value of its series")
    return solution


def _prove_none(weights: Solution) -> None:
    """Each solution of the other lines is a multiple of the weights, and their total is infinite."""
    system, known = weights.system, weights.known
    total = iteration.only_source(weights)
    if total is None or not isinstance(total.left, Sum) or total.right.atoms(Sum) or total.where:
        raise Unproved("the equations are not shown to fix their solution up to a factor")
    weights.require_defined()
    for constraint in (constraint for constraint in system.constraints if constraint is not total):
        weights.require(constraint)
    span = Range.of(total.left)
    factor, series = bare_sums(span._replace(term=with_formulas(span.term, weights.formulas)), known)[-1]
    if weights.record.conditions or not known.nonzero(factor):
        raise Unproved("the weights may be undefined or 0")
    if weights.prover(quantity_in(series, known), S.Infinity, Certificate()):
        raise Unproved("the weights are not shown to have an infinite total")
    weights.record.note("Each solution of the balance equations is a multiple of these weights.")
    weights.record.note("Their sum diverges, so no multiple has the total that is asked.")
