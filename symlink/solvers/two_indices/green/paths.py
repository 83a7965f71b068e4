"""The Green's function of a recurrence whose steps are (1, 0), (0, 1) and (1, 1), or two of them.

If every path between two points carries the same product of weights, that product is h(end) / h(start) for a
hypergeometric h. Then u / h has constant coefficients, and a unit source spreads as the number of paths.
"""

from dataclasses import dataclass, replace
from itertools import combinations

from sympy import Expr, S, Sum, Symbol, binomial, count_ops

from symlink.kernel.certificates import Certificate, Telescoper
from symlink.kernel.expressions.arithmetic import minus, plus, times
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.regions.region import Region
from symlink.solvers.two_indices.gauge import term_with_ratios
from symlink.solvers.two_indices.lattice import Lattice, Vector, stepped_back

ACROSS, UP, DIAGONAL = (1, 0), (0, 1), (1, 1)


@dataclass(frozen=True)
class Paths:
    """`factor` is h. After it is divided out, `weights` are constant; their keys are in coordinates."""

    factor: Expr
    weights: dict[Vector, Expr]

    def count(self, x: Expr, y: Expr, index: Symbol, varying: Symbol) -> Expr:
        """The weighted number of paths that go x >= 0 across and y >= 0 up.

        If that is a sum, it runs over `index`. Given a choice, `varying` appears as little as it can.
        """
        if ACROSS not in self.weights:
            return binomial(y, x)
        if UP not in self.weights:
            return binomial(x, y)
        shorter = min((x, y), key=lambda side: (side.has(varying), count_ops(side)))
        if DIAGONAL not in self.weights:
            return built(binomial, plus(x, y), shorter)
        if self.weights[DIAGONAL] == -1:
            return S.One
        return self._over_turns(x, y, index, 0) if not y.has(varying) else self._over_turns(y, x, index, 0)

    def runs_along(self, number: int) -> bool:
        """Whether the counts are binomials that can be summed along that edge."""
        return (ACROSS, UP)[number] in self.weights and self.weights.get(DIAGONAL) != -1

    def summed(self, along: Expr, off: Expr, times: int, index: Symbol) -> Expr:
        """The count, with its partial sums taken so many times along an edge, from `times - 1` steps out."""
        if len(self.weights) == 3:
            return self._over_turns(along + 1, off, index, times)
        return binomial(along + 1 + (0 if DIAGONAL in self.weights else off), off + times)

    def _over_turns(self, along: Expr, off: Expr, index: Symbol, raised: int) -> Expr:
        # A path with this many turns from across to up may cut each of them by a diagonal step.
        weight = factored(1 + self.weights[DIAGONAL]) ** index
        return Sum(binomial(along, index + raised) * binomial(off, index) * weight, (index, 0, off))


def only_end_terms(index: Symbol) -> Certificate:
    """Hints for a sum of binomials that, on an edge, has nothing but its first or its last term."""
    return Certificate((Telescoper(index, S.Zero, head=1), Telescoper(index, S.Zero, tail=1)))


def is_conservative(lattice: Lattice, weights: dict[Vector, Expr]) -> bool:
    """Whether the steps are of the kind treated here, and any two weigh the same in either order."""
    kinds = {lattice.components(step) for step in weights}
    return (
        len(kinds) >= 2
        and kinds <= {ACROSS, UP, DIAGONAL}
        and all(
            cancelled(
                minus(
                    _two_steps(lattice, weights, first, second), _two_steps(lattice, weights, second, first)
                )
            )
            == 0
            for first, second in combinations(weights, 2)
        )
    )


def _two_steps(lattice: Lattice, weights: dict[Vector, Expr], last: Vector, before: Vector) -> Expr:
    return times(weights[last], stepped_back(weights[before], lattice.indices, last))


def paths_of(lattice: Lattice, weights: dict[Vector, Expr], region: Region) -> Paths | None:
    """For conservative weights; None if h would be singular at the corner, or is not hypergeometric."""
    kinds = [kind for kind in (ACROSS, UP, DIAGONAL) if lattice.vector(*kind) in weights]
    first, second = (lattice.vector(*kind) for kind in kinds[:2])
    factor = term_with_ratios(
        replace(lattice, basis=(first, second)), (weights[first], weights[second]), region
    )
    constants = dict.fromkeys(kinds, S.One)
    if len(kinds) == 3:
        diagonal = weights[lattice.vector(*DIAGONAL)]
        constants[DIAGONAL] = cancelled(diagonal / _two_steps(lattice, weights, first, second))
    if factor is None or any(constant.has(*lattice.indices) for constant in constants.values()):
        return None
    return Paths(factor, constants)
