"""Triangles like those of the Stirling and Eulerian numbers, which are at most single sums.

In coordinates from the apex, the rule is u(n, k) = a u(n-1, k) + b u(n-1, k-1), and u(0, k) is 0 for k > 0.
Let c(n) be the slope of a, where that is linear in k.

If b / c does not vary with n, let H(n, t) = a(1, t) ... a(n, t). By Leibniz's rule for differences, the k-th
difference in t of H obeys the same kind of rule, so u is a multiple of it.

If a = c (k + g) and b = r c (n - k + h), the rule acts on the polynomial of row n as a differential operator.
After division by (1 - r x)^(n + g + h) that operator only multiplies the coefficient of x^t by c (t + g).

If a and b depend on k alone, column k has the generating function b(1) ... b(k) z^k / prod(1 - a(t) z).

If a depends on n alone and a/b = s(k) (n - 1 + r), row n holds the coefficients of the rising factorial
(x + r)_n, up to a factor for each row and column. Those are Stirling numbers of the first kind.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import permutations

from sympy import Dummy, Eq, Expr, Function, Piecewise, Pow, S, Sum, Symbol, binomial, rf

from symlink.forms.cases import at_least_zero
from symlink.forms.products import product_forms
from symlink.forms.rewriting.cost import cost
from symlink.forms.terms import tidy
from symlink.kernel.certificates import Certificate, Coincidence
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.expressions.terms import is_rational
from symlink.kernel.problems import Recurrence, Rule, references
from symlink.kernel.regions.region import Region, rule_regions
from symlink.kernel.stirling import stirling1
from symlink.records.candidates import Candidate
from symlink.records.steps import Line, Step
from symlink.solvers.two_indices.guessing.evidence import Evidence
from symlink.solvers.two_indices.guessing.fitting import fitted_value
from symlink.solvers.two_indices.lattice import Lattice, at, fresh_symbols
from symlink.solvers.two_indices.stencil import Stencil

_N, _K, _T = Dummy("n"), Dummy("k"), Dummy("t")
_APEXES_TO_TRY = 2  # the first value may stand apart from the rest, as S(0, 0) does


@dataclass(frozen=True)
class _Triangle:
    """The weights a and b, and the slope c of a, in the coordinates _N and _K."""

    stay: Expr
    advance: Expr
    slope: Expr
    region: Region

    def product(self, factor: Expr, index: Symbol) -> Expr:
        """The product of `factor` as `index` runs from 1 to itself."""
        return min(product_forms(at(factor, {index: index + 1}), index, S.Zero, self.region), key=cost)


@dataclass(frozen=True)
class _Form:
    """`outside * Sum(summand, (_T, 0, last))`, which is built on the function `mode` of _N and _T."""

    outside: Expr
    summand: Expr
    mode: Expr
    title: str
    reason: str
    last: Expr = _K


def triangle_candidates(evidence: Evidence, stencil: Stencil) -> Iterator[Candidate]:
    if len(stencil.weights) != 2 or stencil.forcing != 0:
        return
    problem = evidence.problem
    for place in evidence.support[:_APEXES_TO_TRY]:
        origin = tuple(evidence.point(place).values())
        lattices = [Lattice(problem.indices, origin, basis) for basis in permutations(stencil.weights, 2)]
        for lattice in sorted(lattices, key=lambda each: len(each.coordinates[1].free_symbols)):
            triangle = _triangle(lattice, stencil, Region.of(problem))
            methods = _METHODS if triangle and triangle.slope != 0 else (_by_cycles,)
            form = triangle and next(filter(None, (method(triangle) for method in methods)), None)
            if triangle and form and (first := fitted_value(evidence, place)) is not None:
                hints = _hints(problem, stencil, lattice, first, triangle)
                yield from _candidates(evidence, lattice, first, form, hints)


def _triangle(lattice: Lattice, stencil: Stencil, region: Region) -> _Triangle | None:
    stay, advance = (at(stencil.weights[step], lattice.point(_N - _K, _K)) for step in lattice.basis)
    if not all(is_rational(weight, index) for weight in (stay, advance) for index in (_N, _K)):
        return None
    slope = cancelled(at(stay, {_K: _K + 1}) - stay)
    return _Triangle(stay, advance, slope, region.with_integers(_N, _K, _T).given(_N >= 0, _K >= 0, _T >= 0))


def _by_differences(triangle: _Triangle) -> _Form | None:
    ratio = cancelled(triangle.advance / triangle.slope)
    if ratio.has(_N) or triangle.slope.has(_K):
        return None
    mode = triangle.product(at(triangle.stay, {_K: _T}), _N)
    reason = (
        "One weight is linear in the column, and the other is in step with its slope. Let H be the product "
        "of the first weight down a column t. By Leibniz's rule, the forward differences of H in t obey the"
        " recurrence, up to a factor for each column; and in the first row only the difference of order "
        "zero is not 0."
    )
    summand = (-1) ** (_K - _T) * binomial(_K, _T) * mode
    return _Form(triangle.product(ratio / _K, _K), summand, mode, "Take differences", reason)


def _by_row_polynomials(triangle: _Triangle) -> _Form | None:
    offset = cancelled(triangle.stay / triangle.slope - _K)
    rate = cancelled((triangle.advance - at(triangle.advance, {_K: _K + 1})) / triangle.slope)
    if rate == 0 or triangle.slope.has(_K):
        return None
    order = cancelled(triangle.advance / (rate * triangle.slope) - _N + _K + offset)
    if any(constant.has(_N, _K) for constant in (offset, rate, order)):
        return None
    mode = triangle.product((order + _T - 1) / _T, _T) * (_T + offset).expand() ** _N
    reason = (
        "The rule acts on the generating polynomial of a row as a differential operator. Dividing by a "
        "power of one linear factor makes that operator diagonal, with the coefficients H. Multiplying back"
        " by the binomial theorem gives the row."
    )
    summand = (-1) ** (_K - _T) * binomial(_N + order, _K - _T) * mode
    outside = triangle.product(triangle.slope, _N) * factored(rate) ** _K
    return _Form(outside, summand, mode, "Diagonalise the rule on rows", reason)


def _by_partial_fractions(triangle: _Triangle) -> _Form | None:
    if triangle.stay.has(_N) or triangle.advance.has(_N):
        return None
    rate = at(triangle.stay, {_K: _T})
    before = at(triangle.product(factored(rate - at(triangle.stay, {_K: _K - 1})), _K), {_K: _T})
    after = at(triangle.product(factored(rate - at(triangle.stay, {_K: _T + _K})), _K), {_K: _K - _T})
    reason = (
        "The weights depend on the column alone, so the generating function of a column is a product of "
        "simple fractions, one for each column so far. Partial fractions make it a sum of the geometric "
        "sequences H."
    )
    outside = triangle.product(triangle.advance, _K)
    return _Form(outside, rate**_N / (before * after), rate**_N, "Split into partial fractions", reason)


def _by_cycles(triangle: _Triangle) -> _Form | None:
    ratio = cancelled(triangle.stay / triangle.advance)
    scale = cancelled(at(ratio, {_N: _N + 1}) - ratio)
    if scale == 0 or scale.has(_N) or (offset := cancelled(ratio / scale - _N + 1)).has(_K):
        return None
    outside = triangle.product(factored(triangle.stay / (_N - 1 + offset)), _N)
    outside *= triangle.product(factored(1 / scale), _K)
    reason = (
        "Up to a factor for each row and column, the generating polynomial of a row is the rising factorial "
        "H. Its coefficients are given by the unsigned Stirling numbers of the first kind."
    )
    title, mode = "Expand a rising factorial", rf(_T + offset, _N)
    if offset in (0, 1):
        return _Form(outside, stirling1(_N + offset, _K + offset), mode, title, reason, S.Zero)
    return _Form(outside, stirling1(_N, _T) * binomial(_T, _K) * offset ** (_T - _K), mode, title, reason, _N)


_METHODS = (_by_differences, _by_row_polynomials, _by_partial_fractions)


def _hints(
    problem: Recurrence, stencil: Stencil, lattice: Lattice, first: Expr, triangle: _Triangle
) -> Certificate:
    """For a stated diagonal: on it and beyond, the sum and a plain product obey the same recurrence."""
    stays, column = lattice.coordinates
    row, beyond = stays + column, at_least_zero(-stays)
    inside = rule_regions(problem, Region.of(problem).given(beyond, row >= 1))
    if all(references(rule.right, problem.name) for rule, _ in inside):
        return Certificate()
    rules = (
        Rule((Eq(row, 0), Eq(column, 0)), S.One, first),
        Rule((row <= 0,), S.One, S.Zero),
        Rule((), S.One, stencil.right_side(problem)),
    )
    lowest = Region.of(problem).given(beyond).bounds(row)[0]
    wedge = replace(problem, domain=(at_least_zero(row - min(lowest or 0, 0)), beyond), rules=rules)
    diagonal = at(triangle.product(factored(at(triangle.advance, {_N: _K})), _K), {_K: column})
    return Certificate(
        coincidences=(
            Coincidence(wedge, Piecewise((first * diagonal, Eq(stays, 0) & (row >= 0)), (0, True))),
        )
    )


def _candidates(
    evidence: Evidence, lattice: Lattice, first: Expr, form: _Form, hints: Certificate
) -> Iterator[Candidate]:
    problem = evidence.problem
    (index,) = fresh_symbols(problem, 1)
    stays, column = lattice.coordinates
    # The summation index counts as the column index does, which need not be from 0.
    start = -column.as_independent(*problem.indices, as_Add=True)[0] if form.last == _K else S.Zero
    names = {_N: stays + column, _K: column, _T: index - start}
    last = at(form.last, names) + start
    region = Region.of(problem).with_integers(index).given(index >= start, index <= last)

    def restated(part: Expr) -> Expr:
        plain = at(part, names).replace(Pow, lambda base, power: min(base, base.expand(), key=cost) ** power)
        return min(plain, tidy(plain, region), key=cost)

    constant, summand = restated(form.summand).as_independent(index, as_Add=False)
    total = S.One if form.last == 0 else Sum(summand, (index, start, last))
    formula = restated(first * form.outside) * constant * total
    mode = Line(Function("H")(names[_N], index), restated(form.mode))
    for found in evidence.fitted(formula, (at_least_zero(column), at_least_zero(stays + column))):
        yield Candidate(
            found, (Step(form.title, (form.reason,), (mode, Line(problem.unknown, found))),), hints
        )
