"""A case file, and how its problems are put to symlink and to SymPy. All text goes through symlink's parser.

A case has an `id`, a `command` (solve or sum), its `arguments`, the facts to `assume`, whether a
`closed_form` is expected, and `points`: [{"at": {"n": "5"}, "value": "455"}, ...].
"""

from pathlib import Path
from typing import NamedTuple

import sympy
from measuring import NoAnswer
from sympy import Basic, Expr, Sum, Symbol, Tuple

import symlink
from symlink.kernel.problems import Facts
from symlink.kernel.regions.region import Region
from symlink.syntax.expressions.facts import names_in, parse_facts
from symlink.syntax.files.text_files import read_json
from symlink.syntax.problems.one_unknown import read_statements
from symlink.syntax.problems.statements import gather
from symlink.syntax.problems.sums import parse_sum
from symlink.syntax.recurrences.reader import parse_recurrence


class Question(NamedTuple):
    """A sum, or the unknown of `equations`: pairs of sides, as typed, with the recurrence first."""

    subject: Expr
    equations: Tuple
    facts: Facts

    @property
    def symbols(self):
        return sorted(Tuple(self.subject, self.equations, *self.facts.relations).atoms(Symbol), key=str)


class Answer(NamedTuple):
    expression: Basic
    is_proved: bool = False


def read_cases(path):
    try:
        return read_json(Path(path))
    except symlink.InputError as error:
        raise SystemExit(str(error)) from None


def question_of(case):
    facts = parse_facts(case["assume"])
    if case["command"] == "sum":
        problem = parse_sum(*case["arguments"], facts)
        subject, equations, indices = problem.expression, Tuple(), problem.expression.variables
    else:
        problem = parse_recurrence(case["arguments"], facts)
        if len(problem.indices) > 1:
            raise NoAnswer("takes one index only")
        _, lines = read_statements(gather(case["arguments"]), names_in(facts))
        subject, indices = problem.unknown, problem.indices
        equations = Tuple(*((line.left, line.right) for line in lines))
    return Question(subject, equations, Facts(problem.facts.relations, (*problem.facts.integers, *indices)))


def derivation_of(case, **options):
    command = symlink.summation if case["command"] == "sum" else symlink.solve
    return command(*case["arguments"], assume=case["assume"], **options)


def ask_symlink(case, **options):
    result, *_ = derivation_of(case, timeout=None, **options).results.values()
    if result.status not in ("proved", "checked"):
        raise NoAnswer(result.status)
    return Answer(result.expression, result.status == "proved")


def sympy_call(question):
    """The call that a SymPy user would make, with each fact that a symbol can carry."""
    region = Region(question.facts.integers, question.facts.relations)
    informed = {symbol: Symbol(symbol.name, **_assumptions(symbol, region)) for symbol in question.symbols}
    subject, equations = Tuple(question.subject, question.equations).xreplace(informed)
    if isinstance(subject, Sum):
        return lambda: sympy.summation(*subject.args)
    (left, right), *conditions = equations
    return lambda: sympy.rsolve(left - right, subject, dict(conditions))


def _assumptions(symbol, region):
    holds = {
        "real": True,
        "integer": region.is_integer(symbol),
        "positive": region.positive(symbol),
        "nonnegative": region.nonnegative(symbol),
    }
    return {name: True for name, is_known in holds.items() if is_known}


def ask_sympy(case):
    found = sympy_call(question_of(case))()
    if found is None:
        raise NoAnswer("gave up")
    return Answer(found.xreplace({symbol: Symbol(symbol.name) for symbol in found.free_symbols}))
