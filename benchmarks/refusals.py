"""Which of the kernel's refusals the tests of the kernel reach.

    python benchmarks/refusals.py

A refusal is a `raise` of `Unproved`, of `TooLarge`, or of one of their kinds. The exit code is 1 if any is
never reached.
"""

import ast
import sys
from collections.abc import Iterator
from pathlib import Path

import coverage
import pytest

from symlink.workers.calls import in_this_process

ROOT = Path(__file__).resolve().parents[1]
KERNEL = ROOT / "symlink" / "kernel"


def refusing_names(trees: list[ast.Module]) -> set[str]:
    classes = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]
    names = {"Unproved", "TooLarge"}
    while more := {c.name for c in classes if names & set(map(ast.unparse, c.bases))} - names:
        names |= more
    return names


def refusals(tree: ast.Module, names: set[str]) -> Iterator[ast.Raise]:
    for node in ast.walk(tree):
        if (
            isinstance(node, ast.Raise)
            and node.exc
            and ast.unparse(getattr(node.exc, "func", node.exc)) in names
        ):
            yield node


def main(tests: list[str]) -> int:
    meter = coverage.Coverage(data_file=None, include=[f"{KERNEL}/*"])
    with meter.collect():
        failed = pytest.main(["-q", *(tests or [str(ROOT / "tests" / "kernel")])])
    trees = {path: ast.parse(path.read_text(encoding="utf-8")) for path in sorted(KERNEL.rglob("*.py"))}
    names = refusing_names(list(trees.values()))
    places = [(path, node) for path, tree in trees.items() for node in refusals(tree, names)]
    missed = [
        (path, node) for path, node in places if node.lineno not in (meter.get_data().lines(str(path)) or ())
    ]
    for path, node in missed:
        print(f"{path.relative_to(ROOT)}:{node.lineno}: {ast.unparse(node)}")
    print(f"The tests reach {len(places) - len(missed)} of the kernel's {len(places)} refusals.")
    return int(bool(failed or missed))


if __name__ == "__main__":
    with in_this_process():  # or the coverage would leave out the work
        sys.exit(main(sys.argv[1:]))
