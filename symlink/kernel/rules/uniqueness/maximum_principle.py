"""The maximum principle, for a walk between two walls.

On a finite range, let each term times its own weight equal a sum of other terms, with weights that are not
negative and add up to no more than its own, plus a source. The difference of two solutions is largest in size
somewhere, and then just as large at each term that has weight there. If such steps always lead on to a line
whose own weight is more than the others', as a boundary value's is, that largest size is 0.
"""

from sympy import Add

from symlink.kernel.regions.region import Region
from symlink.kernel.systems.rates import everywhere, has_ends, rows_of
from symlink.kernel.systems.solutions import Solution, region_of


def by_dominance(solution: Solution) -> str | None:
    system, known = solution.system, solution.known
    rows = None if system.time or len(system.unknowns) != 1 else rows_of(system, known)
    domain = system.unknowns[0].domain
    if rows is None or not has_ends(system.running[0], region_of(system, known, domain)):
        return None
    sides = {1, -1}
    for row in rows:
        region, excess = region_of(system, known, (*row.where, *domain)), -Add(*row.weights.values())
        if not everywhere(Region.nonnegative, excess, region):
            return None
        if not everywhere(Region.positive, excess, region):
            onward = {
                side: Add(*(w for (_, shift), w in row.weights.items() if side * shift > 0)) for side in sides
            }
            sides = {side for side in sides if everywhere(Region.positive, onward[side], region)}
    return (
        "By the maximum principle, there is no other solution with these boundary values." if sides else None
    )
