"""Series whose terms change their formula at a place that a parameter sets, as with c servers in a queue."""

from sympy import Piecewise, S, Sum
from sympy.core.relational import Relational

from symlink.kernel.regions.branches import resolve
from symlink.kernel.regions.cases import Split
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range


def cut_at_last_case(total: Sum, region: Region) -> tuple[Sum, Sum] | None:
    """The finite sum before that place and the series after it, each with its own formula."""
    span = Range.of(total).apart_from(region)
    n = span.variable
    tests = (test for choice in span.term.atoms(Piecewise) for test in choice.atoms(Relational))
    gaps = sorted((test.lhs - test.rhs for test in tests if test.has(n)), key=str)
    places = [n - gap / gap.diff(n) + later for gap in gaps if gap.diff(n) in (1, -1) for later in (0, 1)]
    for start in places if span.upper is S.Infinity else ():
        if (start - span.lower).is_number or not (
            region.is_integer(start) and region.nonnegative(start - span.lower)
        ):
            continue
        parts = (span._replace(upper=start - 1), span._replace(lower=start))
        try:
            head, tail = (Sum(resolve(part.term, part.inside(region)), part[1:]) for part in parts)
        except Split:
            continue
        return head, tail
    return None
