import pytest

from symlink.oracle import cross_check
from symlink.records.results import Agreement
from symlink.solvers.one_index import candidates
from symlink.syntax.expressions.facts import parse_facts
from symlink.syntax.recurrences.reader import parse_recurrence


@pytest.fixture(scope="session")
def problem():
    """A problem from `line; line | fact; fact`."""

    def parse(text):
        lines, _, facts = text.partition("|")
        return parse_recurrence(lines.split(";"), parse_facts(filter(str.strip, facts.split(";"))))

    return parse


@pytest.fixture
def solved(problem):
    """The first proposal for a problem, once direct iteration agrees with it."""

    def solve(text):
        stated = problem(text)
        candidate = next(candidates(stated))
        assert isinstance(cross_check(stated, candidate.expression, digits=20), Agreement)
        assert all(step.title and step.reason for step in candidate.steps)
        return candidate.expression

    return solve
