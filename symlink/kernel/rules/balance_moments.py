"""The moments and the tail of a `Balance` whose rates are linear.

Write y for an index less its lowest value. Let up = g + g' y and down = h y, with g, g', h >= 0, let
b = g' - h, and let the source S be summable and not negative. Jumps at linear rates cannot explode, so for a
decay d > 0 there is just one summable solution u >= 0: the source, carried on by the jumps for an exponential
time. With d = 0, S = 0, one index and b < 0, it is the one stationary law of the jumps, times the total.

The jumps take the falling power y^(n) to n b y^(n) + n (g + g' (n-1)) y^(n-1), in each index. So the mean
F(n) of a product of falling powers, whose orders add up to |n|, obeys

    (d - |n| b) F(n) = S(n) + the sum over the indices of n (g + g' (n-1)) F(n - 1 in that index).

No term on the right is negative. If they are finite and the pivot d - |n| b is positive, F(n) is finite and
has this value. If they are positive and the pivot is not, F(n) is infinite.

With one index and a source at single places, u(y)/u(y-1) is in the end the ratio of the summable solution of
a recurrence of second order. By the theorem of Birkhoff and Adams, y (1 - u(y)/u(y-1)) tends to 1 + d/b if
b > 0, and otherwise to infinity.
"""

from functools import cache
from math import prod

from sympy import Add, Expr, Function, KroneckerDelta, Limit, Mul, Pow, S, Sum, Symbol, Tuple
from sympy.core.function import AppliedUndef
from sympy.functions.combinatorial.numbers import stirling

from symlink.kernel.expressions.polynomials import Ratio, RationalFunctions, cancelled, coefficients, factored
from symlink.kernel.failure import Unproved
from symlink.kernel.identity import is_zero
from symlink.kernel.obligations import Obligations
from symlink.kernel.problems import Balance, Quantity
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import substitute

_HIGHEST_ORDER = 12


def prove_by_balances(problem: Quantity, claim: Expr, record: Obligations) -> None:
    region, expression = Region.of(problem), problem.expression
    moments = BalanceMoments(problem)
    for each in problem.balances:  # the algebra below would cancel a pole unseen
        inside = region.with_integers(*each.indices).given(*(x >= each.lowest for x in each.indices))
        record.defined(Tuple(each.up, each.down, each.decay, each.source, each.total), inside)
    record.defined(expression, region, unless=lambda part: part.has(AppliedUndef) or part is S.Infinity)
    if isinstance(expression, Limit):
        value = moments.tail(expression)
        record.note("The rates are linear, so their slopes and the decay give the power of the tail.")
    elif claim is S.Infinity:
        value = moments.infinite(expression)
        record.note("No term of the summed equation is negative, and its own coefficient is not positive.")
    else:
        value = moments.value(expression)
        record.defined(value, region)
        record.note("Each moment converges, so it obeys the summed equations, and the formula solves them.")
    for part in dict.fromkeys(moments.coefficients):
        record.defined(part, region)
    moments.require_convergent()
    if claim in (S.Infinity, S.NegativeInfinity, S.NaN) or value is S.Infinity:
        if claim is not value:
            raise Unproved("one side is infinite, and the other is not", suspect=True)
        return
    record.defined(claim, region)
    if not is_zero(value - claim, region):
        raise Unproved("the formula does not solve the equations of the moments", suspect=True)


def _polynomial(expression: Expr, x: Symbol) -> list[Expr]:
    """The coefficients, lowest first."""
    field = RationalFunctions(expression, x)
    ratio, place = field.of(expression), field.generators.index(x)
    is_plain = not any(a.has(AppliedUndef) or (a.has(x) and a != x) for a in field.generators)
    if not (is_plain and ratio.bottom.degrees()[place] <= 0 and ratio.top.degrees()[place] <= _HIGHEST_ORDER):
        raise Unproved(f"{expression} is not a short polynomial in {x}")
    return [field.expression(Ratio.reduced(part, ratio.bottom)) for part in coefficients(ratio.top, place)]


class BalanceMoments:
    """`pivots` must all be positive for the moments found so far to converge. Each comes with its order."""

    def __init__(self, problem: Quantity) -> None:
        self.region = Region.of(problem)
        self.balances: dict[str, Balance] = {}
        self.pivots: list[tuple[int, Expr]] = []
        self.coefficients: list[Expr] = []
        self.factorial = cache(self._factorial)
        places = {index for balance in problem.balances for index in balance.indices}
        if problem.indices or problem.given or problem.remainder is not None or problem.facts.about(*places):
            raise Unproved("a quantity over balances is one number, and no fact speaks of their indices")
        self._places = places
        for balance in problem.balances:
            self._admit(balance)

    def _admit(self, balance: Balance) -> None:
        indices, region = balance.indices, self.region
        fixed = (balance.lowest, balance.decay, balance.total)
        if balance.name in self.balances or not 0 < len(indices) == len(set(indices)):
            raise Unproved("balances need distinct names, and distinct indices")
        start, rise, fall = self._rates(balance)
        if any(part.has(AppliedUndef, *self._places) for part in (*fixed, start, rise, fall)):
            raise Unproved("the rates of a balance must be linear, and its other parts constant")
        if (
            not region.is_integer(balance.lowest)
            or cancelled(balance.down - fall * (indices[0] - balance.lowest)) != 0
        ):
            raise Unproved("no jump may lead below the lowest index, which is a whole number")
        if not all(map(region.nonnegative, (start, rise, fall, balance.total))):
            raise Unproved(f"a rate of {balance.unknown} may be negative")
        self.coefficients += (start, rise, fall, balance.decay)
        zero = (0,) * len(indices)
        if balance.decay == 0 and balance.source == 0 and len(indices) == 1:
            self.pivots.append((1, fall - rise))
        elif not region.positive(balance.decay):
            raise Unproved(f"the decay of {balance.unknown} is not shown to be positive")
        elif not is_zero(self._source(balance, zero) - balance.decay * balance.total, region):
            raise Unproved(f"{balance.unknown} does not sum to {balance.total}", suspect=True)
        self.balances[balance.name] = balance

    @staticmethod
    def _rates(balance: Balance) -> tuple[Expr, Expr, Expr]:
        """g, g' and h."""
        x = balance.indices[0]
        for rate in (balance.up, balance.down):
            _polynomial(rate, x)
        return substitute(balance.up, {x: balance.lowest}), balance.up.diff(x), balance.down.diff(x)

    def pivot(self, balance: Balance, order: int) -> Expr:
        _, rise, fall = self._rates(balance)
        return balance.decay - order * (rise - fall)

    def _factorial(self, name: str, orders: tuple[int, ...]) -> Expr:
        balance = self.balances[name]
        if not any(orders):
            return balance.total
        pivot = self.pivot(balance, sum(orders))
        feed = self._feed(balance, orders)
        self.pivots.append((sum(orders), pivot))
        if cancelled(pivot) == 0:
            raise Unproved("a moment does not converge", suspect=True)
        return factored(feed / pivot)

    def _feed(self, balance: Balance, orders: tuple[int, ...]) -> Expr:
        start, rise, _ = self._rates(balance)
        lower = (
            n
            * (start + rise * (n - 1))
            * self.factorial(balance.name, (*orders[:at], n - 1, *orders[at + 1 :]))
            for at, n in enumerate(orders)
            if n
        )
        return Add(self._source(balance, orders), *lower)

    def _source(self, balance: Balance, orders: tuple[int, ...]) -> Expr:
        """Each term is a product, with one delta or one earlier sequence for each index."""
        total = S.Zero
        for term in Add.make_args(balance.source) if balance.source != 0 else ():
            marks = [f for f in Mul.make_args(term) if isinstance(f, KroneckerDelta | AppliedUndef)]
            weight = Mul(*(factor for factor in Mul.make_args(term) if factor not in marks))
            constant, factors = self._separated(weight, balance.indices)
            own = [[mark for mark in marks if mark.has(x)] for x in balance.indices]
            if any(len(each) != 1 for each in own) or len(marks) != len(own):
                raise Unproved(f"the source {term} does not have one delta or one sequence for each index")
            support, value = self.region.with_integers(*balance.indices), constant
            for x, (mark,), factor, n in zip(balance.indices, own, factors, orders, strict=True):
                falling = prod(x - balance.lowest - step for step in range(n))
                part, first, last = self._summed(mark, factor * falling, x, balance.lowest)
                support = support.given(
                    x >= balance.lowest, x >= first, *([] if last is None else [x <= last])
                )
                value *= part
                self.coefficients += _polynomial(factor, x)
            self.coefficients.append(constant)
            if not support.nonnegative(weight):
                raise Unproved(f"the source {term} may be negative")
            total += value
        return total

    def _separated(self, product: Expr, indices: tuple[Symbol, ...]) -> tuple[Expr, list[Expr]]:
        factors = []
        for x in indices:
            product, factor = product.as_independent(x, as_Add=False)
            if factor.has(*self._places - {x}):
                raise Unproved(f"{factor} is not a product of factors in one index each")
            factors.append(factor)
        if product.has(AppliedUndef, *self._places):
            raise Unproved(f"{product} is not a constant")
        return product, factors

    def _summed(self, mark: Expr, weight: Expr, x: Symbol, lowest: Expr) -> tuple[Expr, Expr, Expr | None]:
        """The sum of weight * mark from `lowest` on, and the first and last places of the mark."""
        if isinstance(mark, KroneckerDelta):
            place = mark.args[1] if mark.args[0] == x else mark.args[0]
            is_whole = x in mark.args and not place.has(*self._places) and self.region.is_integer(place)
            if not (is_whole and self.region.nonnegative(place - lowest)):
                raise Unproved(f"{mark} is not shown to lie in the range")
            return substitute(weight, {x: place}), place, place
        earlier = self.balances.get(mark.name)
        if not (
            earlier and len(mark.args) == len(earlier.indices) == 1 and (shift := mark.args[0] - x).is_Integer
        ):
            raise Unproved(f"{mark} is not a term of an earlier sequence")
        weight, skipped = substitute(weight, {x: x - shift}), lowest + shift - earlier.lowest
        if not (skipped.is_Integer and skipped <= _HIGHEST_ORDER) or any(
            cancelled(substitute(weight, {x: earlier.lowest + step})) != 0 for step in range(skipped)
        ):
            raise Unproved(f"the sum over {mark} leaves out some of its terms")
        return self._mean(earlier, [(weight, x)]), earlier.lowest - shift, None

    def _mean(self, balance: Balance, factors: list[tuple[Expr, Symbol]]) -> Expr:
        """The sum of the sequence times a product of polynomials, one in each index."""
        terms: list[tuple[tuple[int, ...], Expr]] = [((), S.One)]
        for factor, x in factors:
            powers = _polynomial(substitute(factor, {x: x + balance.lowest}), x)
            falling = [Add(*(c * stirling(p, n) for p, c in enumerate(powers))) for n in range(len(powers))]
            terms = [
                ((*orders, n), part * c) for orders, part in terms for n, c in enumerate(falling) if c != 0
            ]
        return Add(*(part * self.factorial(balance.name, orders) for orders, part in terms))

    def _whole_sum(self, total: Expr) -> tuple[Balance, Expr, list[tuple[Expr, Symbol]]]:
        terms = list(total.function.atoms(AppliedUndef)) if isinstance(total, Sum) else []
        balance = self.balances.get(terms[0].name) if len(terms) == 1 else None
        limits = {(x, balance.lowest, S.Infinity) for x in balance.indices} if balance else set()
        if (
            not balance
            or terms != [balance.unknown]
            or len(total.limits) != len(limits)
            or set(map(tuple, total.limits)) != limits
        ):
            raise Unproved(f"{total} is not a sum over the whole of one sequence")
        constant, factors = self._separated(total.function / balance.unknown, balance.indices)
        self.coefficients.append(constant)
        self.coefficients += (
            c for pair in zip(factors, balance.indices, strict=True) for c in _polynomial(*pair)
        )
        return balance, constant, list(zip(factors, balance.indices, strict=True))

    def value(self, expression: Expr) -> Expr:
        """The expression with a value for each sum."""
        values = {}
        for total in expression.atoms(Sum):
            balance, constant, factors = self._whole_sum(total)
            values[total] = factored(constant * self._mean(balance, factors))
        for power in (power for power in expression.atoms(Pow) if power.base.has(Sum)):
            inner = power.base.xreplace(values)
            if not power.exp.is_Integer or (power.exp < 0 and cancelled(inner) == 0):
                raise Unproved(f"{power} is undefined, or not a whole power", suspect=True)
            self.coefficients.append(Pow(factored(inner), power.exp))
        result = expression.xreplace(values)
        if result.has(AppliedUndef, *self._places) or any(f.has(Sum) for f in expression.atoms(Function)):
            raise Unproved("only a rational function of whole sums can be evaluated")
        return result

    def _rising(self, balance: Balance) -> Balance:
        """The balance, if it has one index, a source at single places, and weight at all high indices."""
        start, rise, _ = self._rates(balance)
        is_plain = len(balance.indices) == 1 and not balance.source.has(AppliedUndef)
        if not (
            is_plain
            and self.region.positive(start + rise)
            and self.region.positive(self._feed(balance, (1,)))
        ):
            raise Unproved(f"{balance.unknown} is not shown to reach high indices from a finite source")
        return balance

    def infinite(self, total: Expr) -> Expr:
        balance, constant, factors = self._whole_sum(total)
        powers = _polynomial(*factors[0]) or [S.Zero]
        is_positive = self.region.positive(constant * powers[-1]) and self.region.positive(balance.decay)
        if not (is_positive and self.region.nonnegative(-self.pivot(self._rising(balance), len(powers) - 1))):
            raise Unproved("the moment is not shown to diverge")
        return S.Infinity

    def tail(self, limit: Limit) -> Expr:
        function, x, place = limit.args[:3]
        balance = next((each for each in self.balances.values() if each.indices == (x,)), None)
        ratio = balance.unknown / substitute(balance.unknown, {x: x - 1}) if balance else S.NaN
        if not balance or place is not S.Infinity or cancelled(function - x * (1 - ratio)) != 0:
            raise Unproved("the one limit that a balance gives is the power of its tail")
        drift = -self.pivot(self._rising(balance), 1) + balance.decay
        if self.region.nonnegative(-drift):
            return S.Infinity
        self.pivots.append((0, drift))
        return 1 + balance.decay / drift

    def require_convergent(self) -> None:
        for pivot in self.doubtful_pivots():
            raise Unproved(f"a moment converges only if {pivot} is positive", suspect=True)

    def doubtful_pivots(self) -> list[Expr]:
        """The fewest pivots whose signs would settle all: each other exceeds a positive multiple of one."""
        settled: list[tuple[int, Expr]] = []
        doubtful = []
        for order, pivot in sorted(dict.fromkeys(self.pivots), key=lambda pair: -pair[0]):
            gaps = (high * pivot - order * other for high, other in settled if order)
            if not (any(map(self.region.nonnegative, gaps)) or self._is_positive(pivot)):
                doubtful.append(pivot)
            settled.append((order, pivot))
        return doubtful

    def _is_positive(self, value: Expr) -> bool:
        return self.region.positive(value) or self.region.positive(factored(value))
