"""`Result.evaluate` against the SciPy expression that one would write by hand.

Usage: python benchmarks/evaluate.py [--size N]
"""

import argparse
from functools import partial

import mpmath
import numpy as np
from measuring import print_table, timed
from scipy.special import gammaln

import symlink

LAM = 2.37


def by_hand(k, lam):
    scale = gammaln(2 * lam + 3) - gammaln(lam + 1)
    return (lam + 2) * np.exp(scale + gammaln(k + lam) - gammaln(k + 2 * lam + 3))


def worst_error(values, k):
    with mpmath.workdps(40):
        lam = mpmath.mpf(str(LAM))
        places = np.linspace(0, len(k) - 1, 500).astype(int)
        truths = [
            (lam + 2) * mpmath.rf(lam + 1, n - 1) / mpmath.rf(2 * lam + 3, n) for n in k[places].tolist()
        ]
        return float(max(abs(value / truth - 1) for value, truth in zip(values[places], truths, strict=True)))


def row(name, result, k):
    works = partial(result.evaluate, {"k": k, "lam": LAM}), partial(by_hand, k, LAM)
    ours, theirs = (
        min(times) for times in zip(*([timed(w)[1] for w in works] for _ in range(9)), strict=True)
    )
    errors = (f"{worst_error(work(), k):.0e}" for work in works)
    return name, f"{ours:.3f} s", f"{theirs:.3f} s", f"{ours / theirs:.1f}× as long", *errors


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=10**6)
    k = np.arange(1, parser.parse_args().size + 1)
    result = symlink.derive("shifted", results=["degree_distribution"])["degree_distribution"]
    degrees = {"in order": k, "shuffled": np.random.default_rng(0).permutation(k)}
    print_table(
        ("degrees", "symlink", "SciPy", "ratio", "symlink's error", "SciPy's error"),
        (row(name, result, values) for name, values in degrees.items()),
    )


if __name__ == "__main__":
    main()
