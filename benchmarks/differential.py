"""Random problems with parameters, graded against plain Fractions at special values.

python benchmarks/differential.py [COUNT] [SEED]
"""

import argparse
import signal
import time
from collections import Counter
from itertools import islice
from typing import NamedTuple

import sympy
from random_problems import DIVERGES, SHAPES, UNKNOWN, Undefined, problems

import symlink
from symlink.workers.calls import in_this_process

GRADES = ("proved", "checked", "diverges", "unsolved", "refused", "out of time", "wrong", "crash")
FAULTS = ("wrong", "crash")
CPU_SECONDS = 2


class Grade(NamedTuple):
    name: str
    points: int = 0
    fault: str = ""


class OutOfTime(BaseException):
    """Not an Exception, so that symlink lets it through."""


def graded(problem):
    try:
        command = symlink.summation if problem.is_sum else symlink.solve
        result, *_ = command(*problem.arguments, digits=20, timeout=None).results.values()
    except symlink.InputError:
        return Grade("refused")
    except Exception as error:
        return Grade("crash", fault=repr(error))
    if "broke down" in result.reason:
        return Grade("crash", fault=result.reason)
    return compared(problem, result)


def compared(problem, result):
    """Wherever its conditions hold, a result must be what the problem gives, and the problem must give it."""
    count = 0
    for setting, point, answer in answers(problem, result):
        try:
            truth = problem.truth(setting, point)
        except Undefined:
            truth = "undefined"
        if truth != UNKNOWN and not agrees(answer, truth, digits=15 if problem.indices else 9):
            place = ", ".join(f"{name} = {value}" for name, value in setting.items())
            return Grade("wrong", count, f"{result.status}: {answer} for {truth} at {point} {place}")
        count += truth != UNKNOWN
    return Grade(result.status, count)


def answers(problem, result):
    """Each number that a result holds or gives, with its parameters and its point."""
    for point, value in ({(): result.value} if result.value is not None else result.values).items():
        if len(point) == len(problem.indices) and sum(point) < 8:
            yield problem.settings()[-1], point, value
    for setting in problem.settings() if result.status != "unsolved" else ():
        for point in problem.points():
            named = setting | dict(zip(problem.indices, point, strict=True))
            values = {sympy.Symbol(name): sympy.S(value) for name, value in named.items()}
            if all(substituted(condition, values) is sympy.true for condition in result.conditions):
                is_number = result.status != "diverges"
                yield setting, point, substituted(result.expression, values) if is_number else DIVERGES


def substituted(formula, values):
    """All values at once, and only in the case that applies."""
    if isinstance(formula, sympy.Piecewise):
        taken = (value for value, test in formula.args if substituted(test, values) is sympy.true)
        return substituted(next(taken, sympy.nan), values)
    try:
        return formula.xreplace(values).doit()
    except (TypeError, ValueError, ZeroDivisionError):
        return sympy.nan


def agrees(answer, truth, digits):
    if isinstance(answer, str) or isinstance(truth, str):
        return answer == truth
    gap = (answer if answer.is_Rational else answer.evalf(40)) - sympy.S(truth)
    return bool(gap.is_finite and abs(gap) <= sympy.S(1 + abs(truth)) / 10**digits)


def within_cpu_time(problem):
    def stop(*_):
        raise OutOfTime

    signal.signal(signal.SIGPROF, stop)
    try:
        try:
            signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS, 0.1)
            return graded(problem)
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
    except OutOfTime:
        return Grade("out of time")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, nargs="?", default=5000)
    parser.add_argument("seed", type=int, nargs="?", default=1)
    options = parser.parse_args()
    counts, points = Counter(), 0
    for number, problem in enumerate(islice(problems(options.seed), options.count), 1):
        grade = within_cpu_time(problem)
        counts[problem.kind, grade.name] += 1
        points += grade.points
        if grade.name in FAULTS:
            print(f"{grade.name}: {problem}\n    {grade.fault[:300]}", flush=True)
        if number % 250 == 0:
            faults = sum(count for (_, name), count in counts.items() if name in FAULTS)
            print(f"{number} problems in {time.process_time():.0f} s, with {faults} faults", flush=True)
    print("| kind |", " | ".join(GRADES), "|\n" + "|---" * (len(GRADES) + 1) + "|")
    for kind in SHAPES:
        print(f"| {kind} |", " | ".join(str(counts[kind, name]) for name in GRADES), "|")
    print(f"\n{points} values compared, in {time.process_time():.0f} s of CPU time")
    return any(name in FAULTS for _, name in counts)


if __name__ == "__main__":
    with in_this_process():  # or the CPU time would leave out the work
        raise SystemExit(main())
