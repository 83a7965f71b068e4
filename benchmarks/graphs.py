"""Read an edge list and compute its observables, with symlink and with networkx, each in a fresh process.

Usage: python benchmarks/graphs.py [--links N] [--names] [--alone]
"""

import argparse
import sys
import tempfile
from pathlib import Path

from measuring import run_python

LINKS_A_NODE = 5
BLOCK = 100_000


def write_graph(path, links, prefix):
    """A graph with a heavy tail of degrees, in no order, with a few repeats and self-loops."""
    import numpy as np

    random = np.random.default_rng(0)
    labels = random.permutation(int(links) // LINKS_A_NODE)
    with open(path, "w") as file:
        for start in range(0, int(links), BLOCK):
            shares = random.random((min(BLOCK, int(links) - start), 2)) ** [1, 2.5]
            pairs = labels[(shares * len(labels)).astype(int)].tolist()
            file.writelines(f"{prefix}{source} {prefix}{target}\n" for source, target in pairs)


def with_symlink(path):
    import symlink

    found = symlink.network(path, timeout=None)
    print(found.details["links"], f"{float(found['assortativity'].value):.7f}")


def with_networkx(path):
    import networkx as nx

    graph = nx.read_edgelist(path, data=False)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    nx.degree_histogram(graph)
    nx.degree_mixing_dict(graph)
    nx.average_degree_connectivity(graph)
    print(graph.number_of_edges(), f"{nx.degree_assortativity_coefficient(graph):.7f}")


def run(*job):
    return run_python(__file__, "--job", *job)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--links", type=float, default=1e7, help="lines in the file (default 1e7)")
    parser.add_argument("--names", action="store_true", help="name the nodes with words, not numbers")
    parser.add_argument("--alone", action="store_true", help="leave out networkx")
    parser.add_argument("--job", nargs="+", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.job:
        jobs = {job.__name__: job for job in (write_graph, with_symlink, with_networkx)}
        return jobs[options.job[0]](*options.job[1:])
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "links.txt"))
        run("write_graph", path, str(int(options.links)), "n" if options.names else "")
        runs = {name: run(f"with_{name}", path) for name in ("symlink", "networkx")[: 2 - options.alone]}
    if len({output for output, *_ in runs.values()}) > 1:
        sys.exit(f"The two disagree: {runs}")
    print(f"| {int(options.links):,} links | wall | CPU | peak memory | wall, relative to symlink |")
    print("|---|---|---|---|---|")
    for name, (_, wall, cpu, megabytes) in runs.items():
        print(
            f"| {name} | {wall:.1f} s | {cpu:.1f} s | {megabytes:.0f} MB | {wall / runs['symlink'][1]:.1f} |"
        )
    return None


if __name__ == "__main__":
    main()
