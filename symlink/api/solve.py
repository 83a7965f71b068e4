"""Users' own recurrences and sums."""

from collections.abc import Iterable, Mapping

from sympy import Expr, Product, Sum
from sympy.logic.boolalg import Boolean

from symlink.api.calls import claim_about_sum, is_sum_call, lines_of_call, parts_of_sum, with_initial_values
from symlink.api.options import FURTHER_RESULTS, budget_for, digits_of, guarded, results_among, terms_of
from symlink.api.solve_results import solved, with_further_results
from symlink.api.unfinished import InParts, Outline
from symlink.deadline import Budget
from symlink.engine.claims.judge import judge
from symlink.engine.long_sums import settle_sum
from symlink.engine.open_sums import with_what_is_left
from symlink.engine.outcomes import claim_step
from symlink.engine.restatement import restate
from symlink.engine.road import settle
from symlink.errors import InputError
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.problems import Problem, Quantity, System
from symlink.records.steps import Step
from symlink.report.derivation import Derivation
from symlink.syntax.expressions.facts import parse_facts, parse_settings
from symlink.syntax.files.claim_files import Claim
from symlink.syntax.posing import parse_problem
from symlink.syntax.problems.claims import parse_claim
from symlink.syntax.problems.identities import has_operators
from symlink.syntax.problems.sums import parse_sum
from symlink.syntax.recurrences.free_values import with_free_values


@with_initial_values
@guarded(InParts("solve", "Solution of a recurrence", "solution"))
def solve(
    equation: object,
    *conditions: object,
    assume: Iterable[object] = (),
    parameters: Mapping[str, object] | None = None,
    digits: int = 50,
    timeout: float | None = 60,
    results: Iterable[str] | None = None,
    terms: int = 3,
) -> Derivation:
    """Solve a recurrence or a master equation: stationary, in time, or coupled.

    A recurrence with too few first values, or none, gets the constants C0, C1, ... in their place. The
    arguments may also be those of SymPy's `rsolve` or `dsolve`, or of Mathematica's `RSolve` as text.

    `results` may add "mean", "variance", "generating_function" and "asymptotics", which has `terms` terms.

    >>> solve("a(n) = 2 a(n-1) + 1", "a(0) = 0")["solution"].expression
    2**n - 1
    """
    budget, digits, terms = budget_for(timeout), digits_of(digits), terms_of(terms)
    asked = results_among(() if results is None else results, ("solution", *FURTHER_RESULTS))
    further = [name for name in asked if name != "solution"]
    lines = lines_of_call(equation, conditions)
    facts, values = parse_facts(assume), parse_settings(parameters)
    posed = with_free_values(lines, lambda given: parse_problem(given, facts, values))
    found, steps = solved(posed, digits, budget.part(0.5) if further else budget)
    if further:
        found, more = with_further_results(found, further, terms, digits, budget)
        steps += more
    title = "Solution of the equations" if isinstance(posed.problem, System) else "Solution of a recurrence"
    return Derivation(title, steps, found, {"command": "solve"})


@guarded(Outline("sum", "Closed form of a sum", "sum"))
def summation(
    term: object,
    index: object = None,
    lower: object = None,
    upper: object = None,
    *,
    assume: Iterable[object] = (),
    parameters: Mapping[str, object] | None = None,
    digits: int = 50,
    timeout: float | None = 60,
) -> Derivation:
    """The closed form of a finite or infinite sum. As in SymPy, it also takes `(k, a, b)` or a `Sum`.

    A definite sum that has none may have a proved `recurrence`.

    >>> summation("1/(k(k+1))", "k", 1, "oo")["sum"].expression
    1
    """
    budget = budget_for(timeout)
    problem = _sum_of(term, (index, lower, upper), assume, parameters)
    digits = digits_of(digits)
    outcomes = with_what_is_left(problem, settle_sum(problem, digits=digits, budget=budget), digits, budget)
    steps = (restate(problem), *(step for outcome in outcomes.values() for step in outcome.steps))
    results = {name: outcome.result for name, outcome in outcomes.items()}
    return Derivation("Closed form of a sum", steps, results, {"command": "sum"})


@guarded(Outline("product", "Closed form of a product", "product"))
def product(
    term: object,
    index: object = None,
    lower: object = None,
    upper: object = None,
    *,
    assume: Iterable[object] = (),
    parameters: Mapping[str, object] | None = None,
    digits: int = 50,
    timeout: float | None = 60,
) -> Derivation:
    """The closed form of a finite or infinite product.

    >>> product("4k^2/(4k^2 - 1)", "k", 1, "oo")["product"].expression
    pi/2
    """
    budget = budget_for(timeout)
    problem = _sum_of(term, (index, lower, upper), assume, parameters, Product)
    result, steps = settle(problem, digits=digits_of(digits), budget=budget)
    steps = (restate(problem), *steps)
    return Derivation("Closed form of a product", steps, {"product": result}, {"command": "product"})


def _sum_of(
    term: object,
    limits: tuple[object, ...],
    assume: Iterable[object],
    parameters: Mapping[str, object] | None,
    kind: type[Sum | Product] = Sum,
) -> Quantity:
    """A sum up to n is a sequence in n, with first values like any other."""
    problem = parse_sum(
        *parts_of_sum(term, limits, kind), parse_facts(assume), parse_settings(parameters), kind
    )
    _, lower, upper = problem.expression.limits[-1]
    ends = symbols_in(lower) | symbols_in(upper)
    indices = tuple(symbol for symbol in problem.facts.integers if symbol in ends)
    return Quantity(
        problem.expression, indices, problem.facts.about(*indices), problem.facts.without(*indices)
    )


@with_initial_values
@guarded(Outline("check", "Check of a claim", "claim"))
def check(
    equation: object,
    *conditions: object,
    claim: object,
    assume: Iterable[object] = (),
    parameters: Mapping[str, object] | None = None,
    digits: int = 50,
    timeout: float | None = 60,
) -> Derivation:
    """Prove a claimed solution of a recurrence, or refute it with its first counterexample.

    In place of the recurrence there may be a sum, as `Sum(...)` or as `term, (k, a, b)`.

    >>> check("a(n) = 2 a(n-1)", "a(0) = 1", claim="a(n) = 2^n + C(n,5)")["claim"].counterexample.at
    {n: 5}
    """
    budget, values = budget_for(timeout), parse_settings(parameters)
    if claim is None:
        raise InputError("The claim is None, as it is where SymPy's rsolve finds no solution. Try `solve`.")
    if is_sum_call(equation, conditions):
        total = _sum_of(equation, conditions, assume, parameters)
        return _judged(total, *claim_about_sum(total, parse_claim(claim, total, values)[0]), digits, budget)
    lines = lines_of_call(equation, conditions)
    posed = parse_problem(lines, parse_facts(assume), values, claim=claim)
    problem = posed.problem
    if problem is None or isinstance(problem, System) or posed.asked:
        from symlink.engine.systems.judging import claims_about, judge_claims  # for start-up time

        claims = claims_about(posed, claim, values)
        result, shown = judge_claims(posed, claims, digits_of(digits), budget)
        restated = (
            *([restate(problem)] if problem else []),
            Step("The claim", ("It is claimed that:",), tuple(claims)),
        )
        return Derivation("Check of a claim", (*restated, *shown), {"claim": result}, {"command": "check"})
    if has_operators(claim, problem, values):
        from symlink.api.claims.examiner import Examiner  # it loads the network models

        stated = Claim(claim, lines, parameters=parameters, assume=assume)
        verdict = Examiner(digits, timeout).verdict(stated)
        steps = (restate(problem), Step("The claim", ("It is claimed that:",), verdict.lines))
        return Derivation("Check of a claim", steps, {"claim": verdict.result}, {"command": "check"})
    return _judged(problem, *parse_claim(claim, problem, values), digits, budget)


def _judged(
    problem: Problem, formula: Expr, where: tuple[Boolean, ...], digits: int, budget: Budget
) -> Derivation:
    result, shown = judge(problem, formula, conditions=where, digits=digits_of(digits), budget=budget)
    opening = (restate(problem), claim_step(problem, formula, where))
    return Derivation("Check of a claim", (*opening, *shown), {"claim": result}, {"command": "check"})
