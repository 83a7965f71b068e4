"""Trial forms for users' own equations."""

from collections.abc import Iterable, Mapping

from symlink.api.calls import lines_of_call, with_initial_values
from symlink.api.options import budget_for, digits_of, guarded
from symlink.api.unfinished import Outline
from symlink.engine.claims.trial_forms import Trial
from symlink.engine.restatement import restate
from symlink.records.steps import Line, Step, listed
from symlink.report.derivation import Derivation
from symlink.syntax.expressions.facts import parse_facts, parse_settings
from symlink.syntax.problems.trial_forms import parse_form
from symlink.syntax.recurrences.reader import parse_recurrence


@with_initial_values
@guarded(Outline("ansatz", "Trial of a form", "solution", {"constants": {}, "reduced": [], "failures": []}))
def ansatz(
    equation: object,
    *conditions: object,
    form: object,
    unknowns: object = None,
    assume: Iterable[object] = (),
    parameters: Mapping[str, object] | None = None,
    digits: int = 50,
    timeout: float | None = 60,
) -> Derivation:
    """Put a form with unknown constants, or an unknown function, into an equation and its conditions.

    The result is named `solution`. `details` holds the `constants` that were found, the `reduced` equations
    of an unknown function, and the `failures`: each line that the form fails, with a counterexample.
    By default the `unknowns` are the names in the form that the equations do not have.

    >>> ansatz("a(n) = 3 a(n-1) + 4", "a(0) = 1", form="A r^n + B").details["constants"]
    {'A': 3, 'B': -2, 'r': 3}
    """
    budget, values = budget_for(timeout), parse_settings(parameters)
    problem = parse_recurrence(lines_of_call(equation, conditions), parse_facts(assume), values, claim=form)
    expression, constants, function = parse_form(form, unknowns, problem, values)
    sought = constants if function is None else (function,)
    words = ("Try this, with ", *listed(sought), " to be found:") if sought else ("Try this:",)
    opening = (restate(problem), Step("The form", words, (Line(problem.unknown, expression),)))
    trial = Trial(problem, digits_of(digits), budget)
    result = trial.verdict(expression, constants, function)
    steps = (*opening, *trial.steps)
    return Derivation("Trial of a form", steps, {"solution": result}, {"command": "ansatz"}, trial.details)
