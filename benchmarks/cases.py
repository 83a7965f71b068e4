"""Grade symlink, SymPy and (where installed) Maxima on files of recurrences and sums.

Usage: python benchmarks/cases.py CASES.json... [--timeout SECONDS]

An answer is graded by plain substitution at the case's points. A case is solved when the answer is right
and in closed form, or right and keeps a sum or product where the case expects no closed form.
A formula that is undefined at a point is wrong. A sum that comes back as it went in is no answer.
"""

import argparse
import shutil
from collections import Counter
from typing import NamedTuple

from maxima import ask_maxima
from measuring import NoAnswer, in_child, print_table
from posing import ask_symlink, ask_sympy, question_of, read_cases
from sympy import Integral, Piecewise, Product, Sum, Symbol
from sympy.core.function import AppliedUndef

from symlink.syntax.expressions.formulas import parse_expression

GRADES = CLOSED, OPEN, WRONG, NONE = "closed form", "keeps a sum", "wrong", "no answer"
DIGITS = 60
TOLERANCE = 1e-30  # a point's value is exact, or has more digits than this


class Grade(NamedTuple):
    name: str
    note: str = ""

    def __str__(self):
        name = f"**{self.name}**" if self.name == WRONG else self.name
        return f"{name} ({self.note})" if self.note else name


def is_right(value, expected):
    number = value.doit().evalf(DIGITS)
    if number.free_symbols or number.has(AppliedUndef, Sum, Product):
        raise NoAnswer("cannot be evaluated")
    error = abs(number - expected).evalf(DIGITS)
    return bool(error.is_comparable and error <= TOLERANCE * (abs(expected) or 1))


def branch_at(expression, point):
    """The formula that applies at a point, so that a sum in some other branch does not count."""

    def taken(*branches):
        return Piecewise(*((value, condition.subs(point)) for value, condition in branches))

    return expression.replace(Piecewise, taken)


def is_echo(expression, case):
    """Whether the sum came back as it went in, up to a factor and the form of its term."""
    if case["command"] != "sum":
        return False
    _, rest = expression.as_independent(Sum, as_Add=False)
    return isinstance(rest, Sum) and rest.limits[0][1:] == question_of(case).subject.limits[0][1:]


def grade(ask, case):
    answer = ask(case)
    formulas, echoes = [], 0
    for point in case["points"]:
        at = {Symbol(name): parse_expression(value, answer=True) for name, value in point["at"].items()}
        formulas.append(branch_at(answer.expression, at))
        if is_echo(formulas[-1], case):
            echoes += 1
        elif not is_right(answer.expression.subs(at), parse_expression(point["value"], answer=True)):
            return Grade(WRONG)
    if echoes:
        return Grade(NONE, "gave the sum back" + " at some points" * (echoes < len(formulas)))
    is_open = any(formula.has(Sum, Product, Integral) for formula in formulas)
    return Grade(OPEN if is_open else CLOSED, "proved" if answer.is_proved else "")


def graded(ask, case, seconds):
    try:
        return in_child(lambda: grade(ask, case), seconds)
    except NoAnswer as failure:
        return Grade(NONE, str(failure))


def totals(grades, cases):
    counts = Counter(each.name for each in grades)
    allowed = sum(
        each.name == OPEN and not case["closed_form"] for each, case in zip(grades, cases, strict=True)
    )
    proved = sum(each.note == "proved" for each in grades)
    return counts[CLOSED] + allowed, *(counts[name] for name in GRADES), proved or ""


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", help="JSON files; benchmarks/posing.py gives their format")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for each case (default 60)")
    options = parser.parse_args()
    for cases in [read_cases(path) for path in options.files]:
        compare(cases, options.timeout)


def compare(cases, seconds):
    systems = {"symlink": ask_symlink, "SymPy": ask_sympy}
    if shutil.which("maxima"):
        systems["Maxima"] = ask_maxima
    grades = {name: [] for name in systems}

    def row(case):
        for name, ask in systems.items():
            grades[name].append(graded(ask, case, seconds))
        return case["id"], *(column[-1] for column in grades.values())

    print_table(("case", *systems), map(row, cases))
    print()
    summary = ((name, *totals(column, cases)) for name, column in grades.items())
    print_table((f"{len(cases)} cases", "solved", *GRADES, "proved"), summary)
    print()


if __name__ == "__main__":
    main()
