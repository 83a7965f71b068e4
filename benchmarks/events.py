"""Run a list of events with removal and rewiring, with symlink and as a plain Python loop, on one core.

Usage: python benchmarks/events.py [--events N]
"""

import argparse
import random
import sys

from measuring import print_table, run_python, timed

import symlink

LINKS, SHIFT = 2, 5
EVENTS = [
    {"kind": "add node", "rate": 2, "links": LINKS, "kernel": f"k + {SHIFT}"},
    {"kind": "remove node", "rate": 1},
    {"kind": "rewire", "rate": 2, "kernel": f"k + {SHIFT}"},
]
EVENTS_PER_NODE = 5


class Bag:
    """A set that also gives a random member in constant time."""

    def __init__(self):
        self.items, self.places = [], {}

    def add(self, item):
        self.places[item] = len(self.items)
        self.items.append(item)

    def remove(self, item):
        place, last = self.places.pop(item), self.items.pop()
        if place < len(self.items):
            self.items[place], self.places[last] = last, place

    def pick(self):
        return self.items[int(random.random() * len(self.items))]


def with_sets(events):
    """The share of nodes of degree 2 at the end. Each event takes constant time here too."""
    nodes, links, neighbours = Bag(), Bag(), {}

    def link(u, v):
        neighbours[u].add(v)
        neighbours[v].add(u)
        links.add((u, v) if u < v else (v, u))

    def unlink(u, v):
        neighbours[u].remove(v)
        neighbours[v].remove(u)
        links.remove((u, v) if u < v else (v, u))

    def choose():
        flat = SHIFT * len(nodes.items)
        if random.random() * (flat + 2 * len(links.items)) < flat:
            return nodes.pick()
        return links.pick()[random.random() < 0.5]

    for node in range(100):
        nodes.add(node)
        neighbours[node] = set()
    for node in range(100):
        link(node, (node + 1) % 100)
    for new in range(100, 100 + events):
        draw = random.random() * EVENTS_PER_NODE
        if draw < 2:
            targets = set()
            while len(targets) < LINKS:
                targets.add(choose())
            nodes.add(new)
            neighbours[new] = set()
            for target in targets:
                link(new, target)
        elif draw < 3:
            node = nodes.pick()
            for other in list(neighbours[node]):
                unlink(node, other)
            nodes.remove(node)
            del neighbours[node]
        else:
            kept, moved = links.pick()
            kept, moved = (kept, moved) if random.random() < 0.5 else (moved, kept)
            target = choose()
            while target == kept or target in neighbours[kept]:
                target = choose()
            unlink(kept, moved)
            link(kept, target)
    return sum(len(others) == 2 for others in neighbours.values()) / len(neighbours)


def with_symlink(events):
    """The same, with the link-space counted as well."""
    from symlink.networks.models.catalogue import load_model
    from symlink.networks.simulation.runs.tally import run
    from symlink.networks.simulation.schedule import evolution_of

    tally = run(evolution_of(load_model(EVENTS), events // EVENTS_PER_NODE), 0, 0, 0)
    return tally.nodes[tally.degrees == 2].sum() / tally.nodes.sum()


def rows(events):
    # First, because a child's peak memory starts from that of its parent.
    code = f"import symlink; symlink.simulate({EVENTS}, nodes={events // EVENTS_PER_NODE}, runs=1)"
    usage = run_python("-c", code)
    peak = f"{usage.megabytes * 2**20 / 1e9:.2f} GB at the peak"
    yield f"{events:,} events, whole process", f"{usage.cpu:.1f} s", "", "", peak
    symlink.simulate(EVENTS, nodes=100, runs=1)  # loads the compiled code
    ours, seconds = timed(lambda: with_symlink(events))
    _, whole = timed(lambda: symlink.simulate(EVENTS, nodes=events // EVENTS_PER_NODE, runs=1))
    random.seed(0)
    theirs, plain = timed(lambda: with_sets(events))
    if abs(ours - theirs) > 10 / events**0.5:
        sys.exit(f"The two disagree on c(2): {ours} and {theirs}")
    for work, own in (("run and counted", seconds), ("with the theory and its test", whole)):
        against = ("a Python loop over sets", f"{plain:.1f} s", f"{plain / own:.0f}× faster")
        yield f"{events:,} events, {work}", f"{own:.2f} s", *against


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--events", type=float, default=1e7, help="how many (default 1e7)")
    print_table(("work", "CPU", "against", "CPU", "result"), rows(int(parser.parse_args().events)))


if __name__ == "__main__":
    main()
