"""The length of each answer against the textbook form, in operations as SymPy's `count_ops` counts them.

Usage: python benchmarks/forms.py CASES.json

A case has the `arguments` of `solve`, the facts to `assume`, the name of a `result`, and its `known` form.
"""

import argparse
from statistics import median

from measuring import print_table
from posing import derivation_of, read_cases
from sympy import count_ops

from symlink.syntax.expressions.formulas import parse_expression


def operations(case):
    """Those of the answer and of the known form; None if there is no formula."""
    results = derivation_of(case, timeout=None).results
    formula = (results.get(case["result"]) or results["solution"]).expression
    known = parse_expression(case["known"], answer=True)
    return None if formula is None else (count_ops(formula), count_ops(known))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("cases", help="a JSON file")
    cases = [case for case in read_cases(parser.parse_args().cases) if case["known"]]
    ratios = {}

    def row(case):
        if (counts := operations(case)) is None:
            return case["id"], "no formula", "", ""
        ratios[case["id"]] = max(counts[0], 1) / max(counts[1], 1)
        return case["id"], *counts, f"{ratios[case['id']]:.2f}"

    print_table(("case", "symlink", "known", "ratio"), map(row, cases))
    worst = max(ratios, key=ratios.get)
    print(
        f"\n{len(ratios)} of {len(cases)} have a formula. The median ratio is {median(ratios.values()):.2f}."
    )
    print(f"The largest is {ratios[worst]:.2f}, for {worst}.")


if __name__ == "__main__":
    main()
