"""Link-space tables against plain double loops, and how their cost grows.

Usage: python benchmarks/tables.py [--digit-size N] [--float-size N]
"""

import argparse
import gc
import os
import sys
import tempfile
import time

import mpmath

import symlink
from symlink.workers.calls import in_this_process


def timed(work, repeats=3):
    """The value of `work()`, and its least CPU time. The collector is off, which favours the loops."""
    times = []
    gc.disable()
    for _ in range(repeats):
        value = None
        start = time.process_time()
        value = work()
        times.append(time.process_time() - start)
    gc.enable()
    return value, min(times)


def double_loop(size, one):
    """The recurrence of ba, in the type of `one`, as it would be written by hand."""
    rows = [[0 * one] * (size + 1) for _ in range(size + 1)]
    for k in range(2, size + 1):
        rows[1][k] = rows[k][1] = ((k - 1) * rows[1][k - 1] + 4 * one / (k * (k + 1))) / (3 + k)
    for i in range(2, size + 1):
        above, row = rows[i - 1], rows[i]
        for j in range(2, size + 1):
            row[j] = ((i - 1) * above[j] + (j - 1) * row[j - 1]) / (2 + i + j)
    return rows


def against_loop(size, digits):
    with mpmath.workdps(digits or 15):
        one = mpmath.mpf(1) if digits else 1.0
        corner, theirs = timed(lambda: double_loop(size, one)[size][size], repeats=2)
        table, ours = timed(lambda: symlink.table("ba", size=size, digits=digits))
        if abs(mpmath.mpf(table[size, size]) / corner - 1) > 10.0 ** (4 - (digits or 15)):
            sys.exit(f"The two disagree: {table[size, size]} and {corner}")
    kind, rival = (f"at {digits} digits", "mpmath") if digits else ("in float64", "Python")
    return speed_row(f"{size} × {size} table {kind}", ours, f"a plain {rival} double loop", theirs)


def speed_row(work, ours, rival, theirs):
    return f"| {work} | {ours:.2f} s | {rival} | {theirs:.2f} s | {theirs / ours:.1f}× faster |"


def to_csv(size, digits):
    """The same comparison with the decimal text included, which neither side can avoid in a file."""

    def plain(path):
        with mpmath.workdps(digits), open(path, "w") as file:
            for row in double_loop(size, mpmath.mpf(1))[1:]:
                print(",".join(map(str, row[1:])), file=file)

    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "table.csv")
        _, theirs = timed(lambda: plain(path), repeats=1)
        _, ours = timed(lambda: symlink.table("ba", size=size, digits=digits).save(path), repeats=2)
    return speed_row("the same, written as CSV", ours, "the loop and `str`", theirs)


def growth(work, usual, larger):
    small, large = timed(usual)[1], timed(larger)[1]
    return f"| {work} | {large:.3f} s | the usual size | {small:.3f} s | {large / small:.1f}× as long |"


def growth_rows():
    def table(size, digits=None):
        return lambda: symlink.table("ba", size=size, digits=digits)

    def solve(digits):
        return lambda: symlink.solve("a(n) = a(n-1) + a(n-2)", "a(0) = 0", "a(1) = 1", digits=digits)

    def series(digits):
        return lambda: symlink.summation("1/k^2", "k", 1, "oo", digits=digits)

    yield growth("ten times the cells in float64, from 1581 × 1581", table(1581), table(5000))
    yield growth("ten times the cells at 50 digits, from 316 × 316", table(316, 50), table(1000, 50))
    yield growth("a 316 × 316 table at 500 digits, not 50", table(316, 50), table(316, 500))
    yield growth("solving a recurrence at 500 digits, not 50", solve(50), solve(500))
    yield growth("summing 1/k² at 500 digits, not 50", series(50), series(500))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--digit-size", type=int, default=1000)
    parser.add_argument("--float-size", type=int, default=5000)
    sizes = parser.parse_args()
    print("| work | symlink | against | time | ratio |\n|---|---|---|---|---|")
    print(against_loop(sizes.digit_size, 50), flush=True)
    print(to_csv(sizes.digit_size, 50), flush=True)
    print(against_loop(sizes.float_size, None), flush=True)
    for row in growth_rows():
        print(row, flush=True)


if __name__ == "__main__":
    with in_this_process():  # or the CPU time would leave out the work
        main()
