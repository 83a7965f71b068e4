"""What each event adds to the master equations. They hold on average, in a network with no short cycles."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

from sympy import Expr, KroneckerDelta, Mul, S, Symbol

from symlink.kernel.expressions.arithmetic import minus, over, plus, times
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.regions.scopes import substitute
from symlink.networks.models.events import Event
from symlink.networks.models.kernels import slope_of
from symlink.networks.names import MEAN_DEGREE, MEAN_WEIGHT, SHARE, L, N, X, i, j, k, t


@dataclass(frozen=True)
class Terms:
    """What an event does in a unit of time. Rates for one node or one link are to be divided by N(t).

    The network gains `nodes` and `links`. A node of degree k gains links at the rate `gain`, and loses each
    at the rate `loss`. Nodes vanish at the rate `death`, and links at the rate `breakage`. `births` new nodes
    have degree k, and `joins` new links run from degree i to degree j.
    """

    nodes: Expr = S.Zero
    links: Expr = S.Zero
    gain: Expr = S.Zero
    loss: Expr = S.Zero
    death: Expr = S.Zero
    breakage: Expr = S.Zero
    births: Expr = S.Zero
    joins: Expr = S.Zero

    def __add__(self, other: "Terms") -> "Terms":
        return Terms(*map(plus, vars(self).values(), vars(other).values()))

    @property
    def node_change(self) -> Expr:
        """dX(k,t)/dt."""
        return plus(self._moves(X(k, t), k, self.death), self.births)

    def link_change(self, directed: bool = False) -> Expr:
        """dL(i,j,t)/dt. A link moves when either end gains a link, or loses one of its others."""
        return plus(self._moves(L(i, j, t), minus(k, 1), self.breakage), self.new_links(directed))

    def new_links(self, directed: bool) -> Expr:
        return self.joins if directed else plus(self.joins, substitute(self.joins, {i: j, j: i}))

    def _moves(self, count: Expr, losable: Expr, vanishing: Expr) -> Expr:
        """With each count once, and what all rates share in front. Degree k has `losable` links to lose."""
        rates = (self.gain, self.loss, vanishing)
        factors = [set(Mul.make_args(rate)) for rate in rates if rate != 0]
        shared = times(*(f for f in set.intersection(*factors or [set()]) if k not in symbols_in(f)))
        up, down, leaving = (over(rate, shared) for rate in rates)
        entering = []
        for index, (rate, step) in product(count.args[:-1], ((up, -1), (times(down, losable), 1))):
            place = plus(index, step)
            entering.append(times(substitute(rate, {k: place}), substitute(count, {index: place})))
            leaving = plus(leaving, substitute(rate, {k: index}))
        return times(over(shared, N(t)), minus(plus(*entering), times(leaving, count)))


def mean_weights(events: Sequence[Event]) -> dict[Expr, Expr]:
    """The mean of each kernel. A linear one has it at the mean degree, and any other keeps a symbol."""
    kernels = list(dict.fromkeys(event.kernel for event in events if event.chooses))
    curved = [kernel for kernel in kernels if slope_of(kernel) is None]
    symbols = (
        [MEAN_WEIGHT] if len(curved) == 1 else [Symbol(f"{MEAN_WEIGHT}_{n + 1}") for n in range(len(curved))]
    )
    linear = {kernel: substitute(kernel, {k: MEAN_DEGREE}) for kernel in kernels}
    return linear | dict(zip(curved, symbols, strict=True))


@lru_cache(maxsize=64)
def terms_of(event: Event, mean_weight: Expr) -> Terms:
    rate, weight, z = event.rate, event.kernel / mean_weight, MEAN_DEGREE

    def chosen(index: Symbol) -> Expr:
        """The chance that the kernel picks a node which the new link brings to this degree."""
        return substitute(weight * SHARE, {k: index - 1})

    if event.kind == "add node":
        born = KroneckerDelta(k, event.links) if event.born is None else event.born
        ends = substitute(born * (event.links if event.born is None else k), {k: i})
        links = rate * event.links
        return Terms(rate, links, links * weight, births=rate * born, joins=rate * ends * chosen(j))
    if event.kind == "add link":
        return Terms(links=rate, gain=2 * rate * weight, joins=rate * chosen(i) * chosen(j))
    if event.kind == "remove node":
        return Terms(-rate, -rate * z, loss=rate, death=rate, breakage=2 * rate)
    if event.kind == "remove link":
        return Terms(links=-rate, loss=2 * rate / z, breakage=2 * rate / z)
    kept = substitute(k * SHARE, {k: i}) / z
    return Terms(gain=rate * weight, loss=rate / z, breakage=2 * rate / z, joins=rate * kept * chosen(j))


def each_terms(events: Sequence[Event]) -> list[Terms]:
    means = mean_weights(events)
    return [terms_of(event, means.get(event.kernel, S.One)) for event in events]


@lru_cache(maxsize=8)
def all_terms(events: tuple[Event, ...]) -> Terms:
    return sum(each_terms(events), Terms())
