"""The edges of an equation that is written once for all degrees, with nothing below the lowest."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from sympy import Basic, Expr, Gt, KroneckerDelta, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.kernel.expressions.arithmetic import minus, plus
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import parts_of, symbols_in
from symlink.kernel.problems import Facts
from symlink.kernel.regions.region import Region, equality

_DEEPEST = 12


def source_places(equation: Basic, index: Symbol) -> list[Expr]:
    """The degrees that a source such as `[k = m]` names."""
    gaps = (delta.args[0] - delta.args[1] for delta in equation.atoms(KroneckerDelta))
    return [index - gap / gap.diff(index) for gap in gaps if gap.diff(index) in (1, -1)]


def by_cells(
    equation: Basic, indices: Sequence[Symbol], lowest: Expr, starts: Mapping[str, Expr], facts: Facts
) -> Iterator[tuple[tuple[Boolean, ...], Basic]]:
    """Each edge and then the inside, with the equation there. A sequence is 0 below its entry in `starts`."""
    terms = [term for term in parts_of(equation, AppliedUndef) if term.name in starts]
    below = [(t, minus(starts[t.name], arg)) for t in terms for arg in t.args]
    gaps = [minus(plus(place, 1), lowest) for index in indices for place in source_places(equation, index)]
    gaps += [minus(plus(x, gap), lowest) for _, gap in below for x in indices if x in symbols_in(gap)]
    depth = max((int(gap) for gap in gaps if gap.is_Integer and gap <= _DEEPEST), default=0)
    edges = [plus(lowest, step) for step in range(depth)]
    along = [[*(equality(x, edge) for edge in edges), built(Gt, x, plus(lowest, depth - 1))] for x in indices]
    for where in product(*along):
        region = Region((*indices, *facts.integers), (*where, *facts.relations))
        known = {term: S.Zero for term, gap in below if region.positive(gap)}
        for delta in parts_of(equation, KroneckerDelta):
            gap = minus(*delta.args)
            if region.implies(equality(gap)):
                known[delta] = S.One
            elif region.positive(gap) or region.positive(minus(0, gap)):
                known[delta] = S.Zero
        yield where, equation.xreplace(known)
