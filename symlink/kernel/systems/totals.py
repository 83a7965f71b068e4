"""A sum over an unknown, as multiples of sums that have no constant factor and no cases."""

from collections.abc import Iterator

from sympy import Add, Dummy, Expr, Mul, Piecewise, S, Sum

from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.regions.region import Region, difference
from symlink.kernel.regions.scopes import Range


def bare_sums(span: Range, region: Region) -> list[tuple[Expr, Sum]]:
    """Factors and sums whose products add up to the sum, if each of those sums converges."""
    found = []
    for part in _stretches(span, region):
        terms = [term.as_independent(part.variable, as_Add=False) for term in Add.make_args(part.term)]
        # Terms stay together, since they need not converge one by one.
        shared = Mul(*set.intersection(*(set(Mul.make_args(factor)) for factor, _ in terms)))
        term = Add(*(_without(factor, shared) * rest for factor, rest in terms))
        found += [(shared, Sum(term, part[1:]))] if shared != 0 else []
    return found


def _without(product: Expr, factors: Expr) -> Expr:
    return Mul(*(factor for factor in Mul.make_args(product) if factor not in Mul.make_args(factors)))


def _stretches(span: Range, region: Region) -> Iterator[Range]:
    """The range, cut where a case such as `n <= c` ends."""
    for choice in sorted(span.term.atoms(Piecewise), key=str):
        (value, test), *rest = choice.args
        if not (rest and test.is_Relational and test.rel_op != "!=" and test.has(span.variable)):
            continue
        gap, operator = difference(test)
        last = span.lower if operator == "==" else (span.variable + gap - int(operator == ">")).expand()
        head, tail = span._replace(upper=last), span._replace(lower=last + 1)
        if last.has(span.variable) or not region.is_integer(last) or span.lower.is_infinite:
            continue
        is_inside = region.nonnegative(last - span.lower + 1) and (
            span.upper is S.Infinity or region.nonnegative(span.upper - last)
        )
        if is_inside and head.inside(region).implies(test) and tail.inside(region).implies(~test):
            yield from _stretches(head._replace(term=span.term.xreplace({choice: value})), region)
            later = rest[0][0] if rest[0][1] is S.true else Piecewise(*rest, evaluate=False)
            yield from _stretches(tail._replace(term=span.term.xreplace({choice: later})), region)
            return
    yield span


def same_sum(first: Expr, second: Expr) -> bool:
    if not (isinstance(first, Sum) and isinstance(second, Sum)):
        return False
    variable, (one, other) = Dummy(), map(Range.of, (first, second))
    return one[2:] == other[2:] and substitute(one.term, {one.variable: variable}) == other.at(variable)
