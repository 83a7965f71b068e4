"""Start-up time, memory, and the time of each problem in a case file, against SymPy and Maxima in one run.

Usage: python benchmarks/speed.py CASES.json [--repeats N] [--rounds N] [--timeout SECONDS] [--each]

symlink's times include parsing, proof and cross-check, with all caches cleared before each run. SymPy's are
those of `rsolve` or `summation` alone, whether or not the answer is right, and likewise Maxima's are those of
`solve_rec` and `simplify_sum`. A time is the least CPU time of a few repeats, except against Maxima, whose
clock is coarse: there both sides give the mean of the runs that fill the same short spell. A machine's speed
drifts by more than the gap between the two, so they take each case in turn, over several rounds.
Whole processes run from compiled files, as once installed.
"""

import argparse
import functools
import gc
import inspect
import os
import shutil
import tempfile
from contextlib import suppress
from statistics import mean, median

from measuring import NoAnswer, in_child, print_table, run_python, timed

DIGITS = 50
LINKS = (10, 30, 100)


def process_rows(repeats):
    commands = {
        "sympy": ("-c", "import sympy"),
        "derive ba --results degree_distribution": (
            "-m",
            "symlink",
            "derive",
            "ba",
            "--results",
            "degree_distribution",
        ),
        "derive ba": ("-m", "symlink", "derive", "ba"),
        "--help": ("-m", "symlink", "--help"),
    }
    with tempfile.TemporaryDirectory() as compiled:
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = compiled
        rounds = [[run_python(*command) for command in commands.values()] for _ in range(1 + repeats)][1:]
        del os.environ["PYTHONPYCACHEPREFIX"]
    base, *ours = (min(runs, key=lambda usage: usage.cpu) for runs in zip(*rounds, strict=True))
    for name, usage in zip(list(commands)[1:], ours, strict=True):
        work = f"`symlink {name}`, whole process, {usage.megabytes:.0f} MB at the peak"
        yield ratio_row(work, usage.cpu, '`python -c "import sympy"`', base.cpu)


def ratio_row(work, ours, rival, theirs):
    return work, f"{ours:.3g} s", rival, f"{theirs:.3g} s", f"{ours / theirs:.2f}× as long"


def caches():
    """A cache with no argument, such as the built grammar, is an import."""
    found = (item for item in gc.get_objects() if isinstance(item, functools._lru_cache_wrapper))
    return [item for item in found if _takes_arguments(item)]


def clear_caches(known=None):
    """Forget all that was computed."""
    from sympy import CRootOf, factor_cache

    from symlink.kernel.expressions import nodes

    nodes.forget()
    CRootOf.clear_cache()
    factor_cache.cache_clear()
    for item in known or caches():
        item.cache_clear()
    gc.collect()


def _takes_arguments(function):
    with suppress(ValueError):
        return bool(inspect.signature(function).parameters)
    return True


def cold_seconds(prepare, options):
    """The time of the call that `prepare()` returns, or None if it fails. A first run makes the imports."""

    def measure():
        times = []
        for _ in range(1 + options.repeats):
            call = prepare()
            clear_caches()
            times.append(timed(call)[1])
        return min(times[1:])

    with suppress(NoAnswer):
        return in_child(measure, options.timeout * (1 + options.repeats))
    return None


def mean_seconds(call, options):
    """As Maxima is timed: a first run makes the imports, and as many follow as fill the spell."""
    from maxima import SECONDS_TO_TIME

    def measure():
        timed(call)
        known, times = caches(), []
        gc.freeze()  # so that clearing takes no longer than a run
        while sum(times) < SECONDS_TO_TIME:
            clear_caches(known)
            times.append(timed(call)[1])
        return mean(times)

    with suppress(NoAnswer):
        return in_child(measure, 2 * options.timeout)
    return None


def link_rows(options):
    import symlink

    def derive(m):
        results = symlink.derive("ba", parameters={"m": m}, timeout=None).results.values()
        if any(result.status == "unsolved" for result in results):
            raise NoAnswer("a result is unsolved")

    base, *times = (cold_seconds(lambda m=m: functools.partial(derive, m), options) for m in (1, *LINKS))
    for m, seconds in zip(LINKS, times, strict=True):
        work = f"`derive ba` at m = {m}, every result"
        yield ratio_row(work, seconds, "m = 1", base) if seconds and base else (work, "failed", "", "", "")


def in_maxima(case, options):
    from maxima import maxima_seconds

    with suppress(NoAnswer):
        return in_child(lambda: maxima_seconds(case), options.timeout) if shutil.which("maxima") else None
    return None


def case_times(options):
    """For each case: symlink's time, SymPy's, and symlink's at ten times the digits."""
    from posing import ask_symlink, question_of, read_cases, sympy_call

    def times(case):
        calls = (
            lambda: functools.partial(ask_symlink, case, digits=DIGITS),
            lambda: sympy_call(question_of(case)),
            lambda: functools.partial(ask_symlink, case, digits=10 * DIGITS),
        )
        return [cold_seconds(prepare, options) for prepare in calls]

    return {case["id"]: times(case) for case in read_cases(options.cases)}


def maxima_rounds(options):
    """For each case on which both return: symlink's time and Maxima's, in each round."""
    from posing import ask_symlink, read_cases

    cases = read_cases(options.cases)
    rounds = {case["id"]: [] for case in cases}
    for _ in range(options.rounds):
        for case in (case for case in cases if case["id"] in rounds):
            call = functools.partial(ask_symlink, case, digits=DIGITS)
            if (theirs := in_maxima(case, options)) and (ours := mean_seconds(call, options)):
                rounds[case["id"]].append((ours, theirs))
            else:
                del rounds[case["id"]]
    return rounds


def medians(pairs):
    return tuple(map(median, zip(*pairs, strict=True)))


def maxima_rows(rounds):
    if rounds:
        usual = [*map(medians, rounds.values())]
        ours, theirs = medians(usual)
        work = f"the median of the {len(usual)} problems on which both return"
        yield ratio_row(work, ours, "Maxima, without its start-up", theirs)
        singly = ", ".join(f"{a / b:.2f}" for a, b in map(medians, zip(*rounds.values(), strict=True)))
        wins = sum(a < b for a, b in usual)
        yield f"the same, round by round; symlink is faster on {wins}", "", "", "", singly


def case_rows(times):
    if both := [(ours, theirs) for ours, theirs, _ in times.values() if ours and theirs]:
        ours, theirs = medians(both)
        work = f"the median of the {len(both)} problems on which both return"
        yield ratio_row(work, ours, "SymPy's `rsolve` or `summation`", theirs)
    if solved := {name: row[0] for name, row in times.items() if row[0]}:
        slowest = max(solved, key=solved.get)
        yield f"the slowest of the {len(solved)} it solves, {slowest}", f"{solved[slowest]:.3f} s", "", "", ""
    if longer := {name: (many, few) for name, (few, _, many) in times.items() if few and many}:
        many, few = medians(longer.values())
        work = f"the median of {len(longer)} problems at {10 * DIGITS} digits"
        yield ratio_row(work, many, f"{DIGITS} digits", few)
        worst = max(longer, key=lambda name: longer[name][0] / longer[name][1])
        yield ratio_row(
            f"the one that slows most, {worst}", longer[worst][0], f"{DIGITS} digits", longer[worst][1]
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", help="a JSON file; benchmarks/posing.py gives its format")
    parser.add_argument("--repeats", type=int, default=3, help="timed runs of each (default 3)")
    parser.add_argument("--rounds", type=int, default=15, help="of the cases against Maxima (default 15)")
    parser.add_argument("--timeout", type=float, default=20, help="seconds for each run (default 20)")
    parser.add_argument("--each", action="store_true", help="also list the times of every case")
    options = parser.parse_args()
    # Before SymPy is imported here, because a child's peak memory starts from that of its parent.
    rows = list(process_rows(options.repeats))
    rows += link_rows(options)
    times, rounds = case_times(options), maxima_rounds(options)
    print_table(("work", "CPU", "against", "CPU", "ratio"), [*rows, *maxima_rows(rounds), *case_rows(times)])
    if options.each:
        print()
        times = {name: [*row, name in rounds and medians(rounds[name])[1]] for name, row in times.items()}
        cells = ((name, *(f"{time:.3f} s" if time else "" for time in row)) for name, row in times.items())
        print_table(("case", "symlink", "SymPy", f"symlink at {10 * DIGITS} digits", "Maxima"), cells)


if __name__ == "__main__":
    main()
