"""The compiled loop that runs any list of events on a simple graph.

Nodes and links are only ever appended. A removed one is marked, and the mark of a node stands for its links
too. A draw that meets one is made again, and `compact` drops them all once they cost too much. So with a
linear kernel, which mixes a uniform node with a uniform link end, no event needs to visit a node's
neighbours, and each takes constant time on average. Any other kernel keeps its weights in a tree of sums.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from symlink.networks.simulation.runs.loops import inlined, uncounted

ADD_NODE, ADD_LINK, REMOVE_NODE, REMOVE_LINK, REWIRE = range(5)
NEWER, OLDER, NEXT_OF_NEWER, NEXT_OF_OLDER = range(4)  # the columns of a link
AS_NEWER, SIGNATURE, AS_OLDER, DEGREE = range(
    4
)  # of a node: its two lists of links, and a bit for each older end
NODES, LINKS, LIVING, WASTED, HIGHEST, TOUCHED = range(6)  # the counters
AHEAD = 128  # a row of `draws` holds so many, then how many are used, and the bound that they lie below
USED, BOUND = AHEAD, AHEAD + 1

_TRIES = 2000
_REPEATS = 100
_TOLERATED_WASTE = 4


class State(NamedTuple):
    """Degrees are kept only if `tracked`. Each of the `trees` sums a row of `weights`, by degree."""

    links: np.ndarray
    nodes: np.ndarray
    alive: np.ndarray
    counters: np.ndarray
    draws: np.ndarray
    trees: np.ndarray
    weights: np.ndarray
    tracked: bool


class Deck(NamedTuple):
    """By event: how many are `left`, its kind, its links, and its tree or its weight `flat + slope k`."""

    left: np.ndarray
    kinds: np.ndarray
    links: np.ndarray
    trees: np.ndarray
    flat: np.ndarray
    slope: np.ndarray
    targets: np.ndarray  # room for those of one new node
    fewest: int  # no node is removed while there are only so many


@inlined
def _set_weight(state: State, tree: int, node: int, weight: float) -> None:
    place = state.trees.shape[1] // 2 + node
    state.trees[tree, place] = weight
    while place > 1:
        place //= 2
        state.trees[tree, place] = state.trees[tree, 2 * place] + state.trees[tree, 2 * place + 1]


@inlined
def _shift_degree(state: State, node: int, step: int) -> None:
    degree = state.nodes[node, DEGREE] + step
    state.nodes[node, DEGREE] = degree
    state.counters[HIGHEST] = max(state.counters[HIGHEST], degree)
    for tree in range(len(state.trees)):
        _set_weight(state, tree, node, state.weights[tree, degree] * state.alive[node])


@inlined
def _append_link(state: State, first: int, second: int) -> None:
    newer, older, link = max(first, second), min(first, second), state.counters[LINKS]
    state.counters[LINKS] += 1
    state.links[link, NEWER], state.links[link, OLDER] = newer, older
    state.links[link, NEXT_OF_NEWER], state.nodes[newer, AS_NEWER] = state.nodes[newer, AS_NEWER], link
    state.nodes[newer, SIGNATURE] |= 1 << (older & 31)
    if state.tracked:
        state.links[link, NEXT_OF_OLDER], state.nodes[older, AS_OLDER] = state.nodes[older, AS_OLDER], link
        _shift_degree(state, newer, 1)
        _shift_degree(state, older, 1)


@inlined
def _append_node(state: State) -> int:
    node = state.counters[NODES]
    state.counters[NODES] += 1
    state.counters[LIVING] += 1
    state.nodes[node, AS_NEWER] = state.nodes[node, AS_OLDER] = -1
    state.nodes[node, SIGNATURE] = state.nodes[node, DEGREE] = 0
    state.alive[node] = 1
    if state.tracked:
        _shift_degree(state, node, 0)
    return node


@inlined
def _remove_link(state: State, link: int) -> None:
    if state.tracked:
        _shift_degree(state, state.links[link, NEWER], -1)
        _shift_degree(state, state.links[link, OLDER], -1)
    state.links[link, NEWER] = -1


@inlined
def _remove_node(state: State, node: int) -> None:
    state.alive[node] = 0
    state.counters[LIVING] -= 1
    if state.tracked:
        _shift_degree(state, node, 0)
        for head, following in ((AS_NEWER, NEXT_OF_NEWER), (AS_OLDER, NEXT_OF_OLDER)):
            link = state.nodes[node, head]
            while link >= 0:
                if state.links[link, NEWER] >= 0:
                    _remove_link(state, link)
                link = state.links[link, following]


@inlined
def _is_there(state: State, link: int) -> bool:
    newer = state.links[link, NEWER]
    return newer >= 0 and (state.alive[newer] & state.alive[state.links[link, OLDER]]) != 0


@inlined
def _can_link(state: State, first: int, second: int) -> bool:
    """A node has few older neighbours, and its signature mostly spares the walk through them."""
    newer, older = max(first, second), min(first, second)
    if older < 0 or older == newer:
        return False
    link = state.nodes[newer, AS_NEWER] if state.nodes[newer, SIGNATURE] >> (older & 31) & 1 else -1
    while link >= 0 and not (state.links[link, OLDER] == older and state.links[link, NEWER] >= 0):
        link = state.links[link, NEXT_OF_NEWER]
    return link < 0


@inlined
def _bound(state: State, row: int) -> int:
    """Nodes, or links, are drawn ahead from a little more than there are, so that the draws stay uniform."""
    if state.counters[row] > state.draws[row, BOUND]:
        state.draws[row, BOUND] = state.counters[row] + state.counters[row] // 64
        state.draws[row, USED] = AHEAD
    return state.draws[row, BOUND]


@inlined
def _draw(rng: Generator, state: State, row: int) -> int:
    """A node, or twice a link plus one of its columns; -1 if that is not there."""
    if state.draws[row, USED] == AHEAD:
        _draw_ahead(rng, state, row)
    drawn = state.draws[row, state.draws[row, USED]]
    state.draws[row, USED] += 1
    if drawn >> row < state.counters[row] and (_is_there(state, drawn >> 1) if row else state.alive[drawn]):
        return drawn
    state.counters[WASTED] += 1
    return -1


@inlined
def _draw_ahead(rng: Generator, state: State, row: int) -> None:
    """Reading all that the draws lead to, in short loops, lets the waits for memory overlap."""
    draws, last, touched = state.draws[row], state.counters[row] - 1, 0
    draws[USED] = 0
    for n in range(AHEAD):
        draws[n] = int(rng.random() * (draws[BOUND] << row))
    for n in range(AHEAD):
        place = min(draws[n] >> row, last)
        touched += state.links[place, OLDER] if row else state.nodes[place, SIGNATURE] + state.alive[place]
    for n in range(AHEAD * row):
        link = min(draws[n] >> 1, last)
        newer, older = max(state.links[link, NEWER], 0), state.links[link, OLDER]
        touched += (
            state.alive[newer]
            + state.alive[older]
            + state.nodes[older if draws[n] & 1 == 0 else newer, SIGNATURE]
        )
    state.counters[TOUCHED] = touched


@inlined
def _random_end(rng: Generator, state: State) -> int:
    for _ in range(_TRIES if _bound(state, LINKS) else 0):
        end = _draw(rng, state, LINKS)
        if end >= 0:
            return end
    return -1


@inlined
def _linear_choice(rng: Generator, state: State, flat: float, slope: float) -> int:
    """A node with the weight flat + slope k; -1 if none has any."""
    by_node, by_link = max(flat, 0.0) * _bound(state, NODES), slope * 2 * _bound(state, LINKS)
    for _ in range(_TRIES if by_node + by_link > 0 else 0):
        if by_link == 0 or rng.random() * (by_node + by_link) < by_node:
            node = _draw(rng, state, NODES)
        else:
            end = _draw(rng, state, LINKS)
            node = state.links[end >> 1, end & 1] if end >= 0 else -1
            if flat < 0 and node >= 0 and rng.random() * slope * state.nodes[node, DEGREE] < -flat:
                node = -1
        if node >= 0:
            return node
    return -1


@inlined
def _tree_choice(uniform: float, sums: np.ndarray) -> int:
    draw, place = uniform * sums[1], 1
    while place < len(sums) // 2:
        place *= 2
        if draw >= sums[place] and sums[place + 1] > 0:
            draw -= sums[place]
            place += 1
    return place - len(sums) // 2 if sums[place] > 0 else -1


@inlined
def _choose(rng: Generator, state: State, deck: Deck, event: int) -> int:
    if deck.trees[event] >= 0:
        return _tree_choice(rng.random(), state.trees[deck.trees[event]])
    return _linear_choice(rng, state, deck.flat[event], deck.slope[event])


@inlined
def _add_node(rng: Generator, state: State, deck: Deck, event: int) -> None:
    """Its targets all differ. If the kernel finds too few, as in a network with no link, any node will do."""
    made = tries = 0
    while made < deck.links[event] and tries < _TRIES:
        target = _choose(rng, state, deck, event) if tries < _TRIES // 2 else -1
        target = _linear_choice(rng, state, 1.0, 0.0) if target < 0 else target
        tries += 1
        is_new = target >= 0
        for n in range(made):
            is_new &= deck.targets[n] != target
        if is_new:
            deck.targets[made] = target
            made, tries = made + 1, 0
            if deck.trees[event] >= 0:  # or a node that holds nearly all the weight would come up for ever
                _set_weight(state, deck.trees[event], target, 0.0)
    node = _append_node(state)
    for n in range(made):
        _append_link(state, node, deck.targets[n])


@inlined
def _add_link(rng: Generator, state: State, deck: Deck, event: int, moved: int) -> None:
    """In place of the link whose end `moved` is, if that is not -1. A loop or a repeat is drawn again."""
    for _ in range(_REPEATS):
        first = _choose(rng, state, deck, event) if moved < 0 else state.links[moved >> 1, 1 - (moved & 1)]
        second = _choose(rng, state, deck, event)
        if _can_link(state, first, second):
            if moved >= 0:
                _remove_link(state, moved >> 1)
            _append_link(state, first, second)
            break


@uncounted
def run_events(rng: Generator, state: State, deck: Deck, most: int) -> int:
    """Draw up to `most` events from the deck, and say how many. Fewer means that the state needs room."""
    counters, left = state.counters, deck.left.sum()
    for done in range(most):
        is_full = counters[NODES] == len(state.nodes) or counters[LINKS] + len(deck.targets) > len(
            state.links
        )
        is_wasteful = counters[WASTED] > _TOLERATED_WASTE * (counters[NODES] + counters[LINKS])
        if is_full or is_wasteful or (len(state.trees) and counters[HIGHEST] + 1 >= state.weights.shape[1]):
            return done
        while True:
            event, draw = 0, int(rng.random() * left)
            while draw >= deck.left[event]:
                draw -= deck.left[event]
                event += 1
            kind = deck.kinds[event]
            if kind != REMOVE_NODE or counters[LIVING] > deck.fewest:
                break
        deck.left[event] -= 1
        left -= 1
        if kind == ADD_NODE:
            _add_node(rng, state, deck, event)
        elif kind == REMOVE_NODE:
            node = -1
            while node < 0:
                node = _linear_choice(rng, state, 1.0, 0.0)
            _remove_node(state, node)
        else:
            end = -1 if kind == ADD_LINK else _random_end(rng, state)
            if kind == REMOVE_LINK and end >= 0:
                _remove_link(state, end >> 1)
            elif kind == ADD_LINK or end >= 0:
                _add_link(rng, state, deck, event, end)
    return most


@uncounted
def compact(state: State) -> None:
    """Drop the marked nodes and links, and number the others afresh. The lists and trees are then stale."""
    numbers, living, kept = state.nodes[:, AS_OLDER], 0, 0
    for node in range(state.counters[NODES]):
        numbers[node] = living if state.alive[node] else -1
        living += state.alive[node]
    for link in range(state.counters[LINKS]):
        newer, older = numbers[max(state.links[link, NEWER], 0)], numbers[state.links[link, OLDER]]
        is_kept = min(state.links[link, NEWER], newer, older) >= 0
        state.links[kept, NEWER], state.links[kept, OLDER] = newer, older
        kept += is_kept
    state.counters[NODES], state.counters[LINKS] = living, kept


@uncounted
def enlist(state: State) -> None:
    """Make the lists, degrees and trees of a network in which nothing is marked."""
    nodes, links = state.counters[NODES], state.counters[LINKS]
    state.counters.fill(0)
    state.trees.fill(0)
    state.draws.fill(0)
    for _ in range(nodes):
        _append_node(state)
    for link in range(links):
        _append_link(state, state.links[link, NEWER], state.links[link, OLDER])
