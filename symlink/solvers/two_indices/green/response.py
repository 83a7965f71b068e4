"""The sum of the responses to all sources.

A source s at the point q adds `s * h(p) / h(q) * paths(p - q)` to u(p). With sources on the corner and the
edges, that makes one term and two single sums. Where s / h is a polynomial the sum closes by Newton's series,
because summing a count of paths along an edge only raises both entries of its binomial by one.
"""

from functools import reduce

from sympy import Expr, Mul, Piecewise, Rational, S, Sum, gcd
from sympy.logic.boolalg import Boolean

from symlink.algebra.hypergeometric import ratio_in
from symlink.forms.products import product_forms, tidied_if_whole
from symlink.forms.rewriting.cost import cost
from symlink.forms.terms import tidy
from symlink.kernel.certificates import Certificate
from symlink.kernel.expressions.arithmetic import plus, times
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.expressions.terms import is_rational
from symlink.kernel.problems import Recurrence
from symlink.solvers.sums import closed_sum
from symlink.solvers.two_indices.green.influx import Influx
from symlink.solvers.two_indices.green.paths import ACROSS, DIAGONAL, UP, Paths, only_end_terms
from symlink.solvers.two_indices.lattice import at, fresh_symbols

# Newton's series has one term for each degree; past this many, the sum that it replaces reads better.
_MOST_NEWTON_DEGREE = 4

Part = tuple[Expr, Expr]  # a constant, and what it multiplies


class Response:
    """The part of the solution that the sources of `influx` drive."""

    def __init__(self, problem: Recurrence, influx: Influx, paths: Paths) -> None:
        self.problem, self.influx, self.paths = problem, influx, paths
        self.closed_by_newton = False
        first, second, third = fresh_symbols(problem, 3, influx.known, *influx.edges, paths.factor)
        counted_by_sum = len(paths.weights) == 3
        self._along, self._across, self._turns = (
            (second, third, first) if counted_by_sum else (first, second, third)
        )

    def count(self, x: Expr, y: Expr) -> Expr:
        return self.paths.count(x, y, self._turns, self._along)

    def hints(self) -> Certificate:
        return only_end_terms(self._turns) if DIAGONAL in self.paths.weights else Certificate()

    def total(self) -> Expr:
        corner = self.influx.corner
        joined = next((r for r in (0, 1) if corner != 0 and self._continues_to_corner(r)), None)
        parts = [(corner, self.count(*self.influx.lattice.coordinates))] if joined is None else []
        parts += [part for r in (0, 1) for part in self._edge(r, first=int(r != joined))]
        parts += self._interior()
        parts = [part for part in parts if part[0] != 0]
        if not parts:
            return S.Zero
        support = self._support()
        value = self._readable(parts, support)
        return value if support is S.true else Piecewise((value, support), (0, True))

    def _readable(self, parts: list[Part], support: Boolean) -> Expr:
        """h times the sum of the parts: a rational function if it is one, and otherwise the shortest form."""
        region = self.influx.region.given(support)
        common = _common_constant([constant for constant, _ in parts])
        scaled = times(common, self.paths.factor)
        outside = min(scaled, tidied_if_whole(scaled, region), key=cost)
        forms = [
            times(outside, plus(*(times(factored(constant / common), rest) for constant, rest in parts)))
        ]
        if not forms[0].has(Sum):
            terms = (times(constant, self.paths.factor, rest) for constant, rest in parts)
            forms.append(plus(*(tidied_if_whole(term, region) for term in terms)))
            if is_rational(forms[1]):
                return min(forms[1], factored(forms[1]), key=cost)
        return min(forms, key=cost)

    def _support(self) -> Boolean:
        """Where the paths reach, if that is less than the quadrant and h may be singular beyond."""
        influx, (x, y) = self.influx, self.influx.lattice.coordinates
        is_power = all(
            part.as_base_exp()[0].free_symbols.isdisjoint(self.problem.indices)
            for part in Mul.make_args(self.paths.factor)
        )
        for number, (step, reached) in enumerate(((ACROSS, x <= y), (UP, y <= x))):
            if (
                step not in self.paths.weights
                and influx.edges[number] == 0 == influx.interior
                and not is_power
            ):
                return reached
        return S.true

    def _continues_to_corner(self, number: int) -> bool:
        axis, edge = self.influx.lattice.axis(number), self.influx.edges[number]
        value = at(edge, {axis.index: axis.start})
        return edge != 0 and is_finite(value) and tidy(value - self.influx.corner, self.influx.region) == 0

    def _edge(self, number: int, first: int) -> list[Part]:
        """The response to the sources on an edge, from `first` steps past the corner."""
        if self.influx.edges[number] == 0:
            return []
        axis, index = self.influx.lattice.axis(number), self._along
        remaining = list(self.influx.lattice.coordinates)
        lower, upper = axis.start + first, axis.start + remaining[number]
        constant, strength = self._strength(number, lower)
        closed = self._newton(strength, lower, number, upper - lower)
        if closed is not None:
            self.closed_by_newton = True
            return [(constant * difference, count) for difference, count in closed]
        remaining[number] = upper - index
        summand = strength * self.count(*remaining)
        # Where Newton's series applies, Gosper's algorithm would close no further sums.
        if not self.paths.runs_along(number) and not summand.has(Sum):
            total = closed_sum(summand, index, lower, upper, self.influx.region)
            if total is not None and self.influx.region.nonzero(total.as_numer_denom()[1]):
                return [(constant, total)]
        return [(constant, Sum(summand, (index, lower, upper)))]

    def _strength(self, number: int, lower: Expr) -> Part:
        """The source on an edge over h, in the summation index."""
        axis, index = self.influx.lattice.axis(number), self._along
        region = self.influx.region.with_integers(index).given(index >= lower)
        raw = at(self.influx.edges[number] / at(self.paths.factor, axis.point), {axis.index: index})
        ratio, start = ratio_in(raw, index), tidy(at(raw, {index: lower}), region)
        if ratio is not None and start != 0 and is_finite(start):
            forms = [start * form for form in product_forms(ratio, index, lower, region)]
        else:
            forms = [tidy(raw, region)]
        splits = (form.as_independent(index, as_Add=False) for form in forms)
        return min(splits, key=lambda split: (not self._is_short_polynomial(split[1]), cost(split[1])))

    def _is_short_polynomial(self, strength: Expr) -> bool:
        polynomial = cancelled(strength).as_poly(self._along) if is_rational(strength, self._along) else None
        return polynomial is not None and polynomial.degree() <= _MOST_NEWTON_DEGREE

    def _newton(self, strength: Expr, lower: Expr, number: int, length: Expr) -> list[Part] | None:
        """The sum along an edge by Newton's series, if the strength is a polynomial of low degree."""
        index = self._along
        if not (self.paths.runs_along(number) and self._is_short_polynomial(strength)):
            return None
        off = self.influx.lattice.coordinates[1 - number]
        parts: list[Part] = []
        while strength != 0:
            parts.append(
                (
                    factored(at(strength, {index: lower})),
                    self.paths.summed(length, off, len(parts) + 1, self._turns),
                )
            )
            strength = cancelled(at(strength, {index: index + 1}) - strength)
        return parts

    def _interior(self) -> list[Part]:
        if self.influx.interior == 0:
            return []
        lattice, across, up = self.influx.lattice, self._across, self._along
        x, y = lattice.coordinates
        strength = at(self.influx.interior / self.paths.factor, lattice.point(across, up))
        return [(S.One, Sum(strength * self.count(x - across, y - up), (up, 1, y), (across, 1, x)))]


def _common_constant(constants: list[Expr]) -> Expr:
    """A factor that leaves whole multiples of the constants, if they are rational multiples of the first."""
    multiples = [cancelled(constant / constants[0]) for constant in constants]
    if not all(isinstance(multiple, Rational) for multiple in multiples):
        return S.One
    return factored(constants[0]) * reduce(gcd, multiples)
