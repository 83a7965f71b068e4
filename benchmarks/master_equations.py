"""Solves each master equation of a file as it is typed, and grades it at its points.

python benchmarks/master_equations.py ../shared/cases/master-equations.json
"""

import json
import statistics
import sys
import time
from pathlib import Path

from sympy import N, Rational, Symbol

import symlink
from symlink.workers.calls import in_this_process


def grade(case: dict) -> str:
    found = symlink.solve(*case["arguments"], assume=case["assume"], timeout=None).results
    result = found.get(case["result"]) or found["solution"]
    if result.expression is None:
        return result.status
    for point in case["points"]:
        at = {Symbol(name): Rational(value) for name, value in point["at"].items()}
        value, wanted = N(result.expression.subs(at, simultaneous=True).doit(), 30), Rational(point["value"])
        if not (value.is_finite and abs(value - wanted) <= abs(wanted) / 10**20):
            return "wrong"
    return result.status


def main(path: str) -> None:
    grades, seconds = [], []
    for case in json.loads(Path(path).read_text()):
        start = time.process_time()
        grades.append(grade(case))
        seconds.append(time.process_time() - start)
        print(f"{case['id']:16} {grades[-1]:10} {seconds[-1]:6.2f} s", flush=True)
    print(f"{grades.count('proved')} of {len(grades)} proved, {grades.count('wrong')} wrong")
    print(f"median {statistics.median(seconds):.2f} s, slowest {max(seconds):.1f} s of CPU time")


if __name__ == "__main__":
    with in_this_process():  # or the CPU time would leave out the work
        main(sys.argv[1])
