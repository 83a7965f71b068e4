"""Grow one ba network and count its link-space, with symlink and with igraph, on one core.

Usage: python benchmarks/simulation.py [--nodes N] [--memory-nodes N]
"""

import argparse
import sys
from itertools import chain

import igraph
import numpy as np
from measuring import run_python, timed

import symlink

GENERATORS = ("bag", "psumtree", "psumtree_multiple")


def with_symlink(nodes):
    """The whole call: every observable, the theory and the comparison."""
    return float(symlink.simulate("ba", nodes=nodes, runs=1)["link_space"].values[1, 2])


def generate(nodes, generator):
    """igraph's weight is the in-degree plus 1, which is the whole degree only in a directed graph."""
    return igraph.Graph.Barabasi(nodes, 1, directed=True, implementation=generator)


def joint_degrees(graph):
    """l(1,2) from the whole matrix. igraph's Python interface lacks its C routine, so NumPy counts."""
    degrees = np.array(graph.degree())
    ranks = np.cumsum(np.bincount(degrees) > 0) - 1
    ends = ranks[degrees][np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int64)]
    size = ranks[-1] + 1
    matrix = np.bincount(ends[::2] * size + ends[1::2], minlength=size * size).reshape(size, size)
    return (matrix[0, 1] + matrix[1, 0]) / graph.ecount()


def speed_rows(nodes):
    with_symlink(100)  # loads the compiled code
    fastest = min(GENERATORS, key=lambda name: timed(lambda: generate(min(nodes, 300_000), name))[1])
    ours, seconds = timed(lambda: with_symlink(nodes))
    graph, growing = timed(lambda: generate(nodes, fastest))
    theirs, counting = timed(lambda: joint_degrees(graph))
    if abs(ours - theirs) > 5 / nodes**0.5:
        sys.exit(f"The two disagree on l(1,2): {ours} and {theirs}")
    for rival, total in (("and its joint degrees", growing + counting), ("alone", growing)):
        yield (
            f"| ba, {nodes:,} nodes, with its link-space | {seconds:.2f} s "
            f"| igraph's `{fastest}` generator {rival} | {total:.2f} s | {total / seconds:.1f}× faster |"
        )


def memory_row(nodes):
    usage = run_python("-m", "symlink", "simulate", "ba", "--nodes", str(nodes), "--runs", "1")
    seconds, gigabytes = usage.cpu, usage.megabytes * 2**20 / 1e9
    return f"| ba, {nodes:,} nodes, whole process | {seconds:.1f} s | | | {gigabytes:.2f} GB at the peak |"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--nodes", type=float, default=1e7, help="for the comparison (default 1e7)")
    parser.add_argument("--memory-nodes", type=float, help="for the peak memory (default ten times as many)")
    options = parser.parse_args()
    print("| work | CPU | against | CPU | result |\n|---|---|---|---|---|")
    # First, because a child's peak memory starts from that of its parent.
    print(memory_row(int(options.memory_nodes or 10 * options.nodes)))
    print(*speed_rows(int(options.nodes)), sep="\n")


if __name__ == "__main__":
    main()
