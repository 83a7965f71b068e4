import pytest

from symlink.engine.road import settle
from symlink.syntax.expressions.facts import parse_facts
from symlink.syntax.recurrences.reader import parse_recurrence


@pytest.fixture(scope="session")
def problem_of():
    """A recurrence from its lines, which semicolons separate."""

    def parse(text, *facts):
        return parse_recurrence([line.strip() for line in text.split(";")], parse_facts(facts))

    return parse


@pytest.fixture(scope="session")
def proved(problem_of):
    """The formula for a recurrence, once the checker has proved it and the oracle agrees."""

    def solve(text, *facts):
        result, _ = settle(problem_of(text, *facts), digits=15)
        assert result.status == "proved", result.reason
        return result.expression

    return solve
