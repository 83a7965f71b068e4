"""The edges of an equation that is written once for all degrees, with nothing below the lowest."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from sympy import Basic, Eq, Expr, KroneckerDelta, S, Symbol
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.kernel.problems import Facts
from symlink.kernel.regions.region import Region

_DEEPEST = 12


def source_places(equation: Basic, index: Symbol) -> list[Expr]:
    """The degrees that a source such as `[k = m]` names."""
    gaps = (delta.args[0] - delta.args[1] for delta in equation.atoms(KroneckerDelta))
    return [index - gap / gap.diff(index) for gap in gaps if gap.diff(index) in (1, -1)]


def by_cells(
    equation: Basic, indices: Sequence[Symbol], lowest: Expr, starts: Mapping[str, Expr], facts: Facts
) -> Iterator[tuple[tuple[Boolean, ...], Basic]]:
    """Each edge and then the inside, with the equation there. A sequence is 0 below its entry in `starts`."""
    terms = [term for term in equation.atoms(AppliedUndef) if term.name in starts]
    gaps = [place - lowest + 1 for index in indices for place in source_places(equation, index)]
    gaps += [
        x - arg + starts[t.name] - lowest for t in terms for arg in t.args for x in indices if arg.has(x)
    ]
    depth = max((gap for gap in gaps if gap.is_Integer and gap <= _DEEPEST), default=0)
    along = [[*(Eq(x, lowest + step) for step in range(depth)), x > lowest + depth - 1] for x in indices]
    for where in product(*along):
        region = Region((*indices, *facts.integers), (*where, *facts.relations))
        known = {t: S.Zero for t in terms if any(region.positive(starts[t.name] - arg) for arg in t.args)}
        for delta in equation.atoms(KroneckerDelta):
            gap = delta.args[0] - delta.args[1]
            if region.positive(gap) or region.positive(-gap) or region.implies(Eq(gap, 0)):
                known[delta] = S.One if region.implies(Eq(gap, 0)) else S.Zero
        yield where, equation.xreplace(known)
