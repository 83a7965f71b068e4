"""Ordinary differential equations with initial values. SymPy does the harder integrals."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial

import sympy
from sympy import Add, Dummy, Eq, Expr, Function, Integral, Matrix, Mul, Piecewise, S, Symbol, Tuple, exp, log

from symlink.forms.exponentials import with_plain_exponentials
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.expressions.terms import terms_of
from symlink.kernel.problems import System
from symlink.kernel.regions.region import Region
from symlink.kernel.systems.solutions import region_of
from symlink.records.candidates import NoMethod

_LARGEST_MATRIX = 4
_NO_FORM = "a differential equation has no solution in closed form"


@dataclass(frozen=True)
class Clock:
    """The `time`, which runs from `start` on. `region` holds after the start."""

    time: Symbol
    start: Expr
    region: Region

    @staticmethod
    def of(system: System) -> "Clock":
        return Clock(
            system.time, system.start, region_of(system, Region.of_facts(system.facts), (), after_start=True)
        )

    @cached_property
    def _signed(self) -> dict[Symbol, Dummy]:
        """Symbols that tell SymPy their signs."""
        symbols = Tuple(self.time, *self.region.relations()).free_symbols
        return {
            symbol: Dummy(symbol.name, positive=True) for symbol in symbols if self.region.positive(symbol)
        }

    def _by_sympy(self, work: Callable[..., Expr], *arguments: Expr) -> Expr:
        try:
            found = work(*(argument.xreplace(self._signed) for argument in arguments))
        except (NotImplementedError, ValueError, TypeError, sympy.PolynomialError):
            raise NoMethod(_NO_FORM) from None
        return found.xreplace({dummy: symbol for symbol, dummy in self._signed.items()})

    def integral(self, rate: Expr) -> Expr:
        """From the start up to the time."""
        if not rate.has(self.time):
            return rate * (self.time - self.start)
        total = self._by_sympy(_antiderivative, rate, self.time)
        if total.has(Integral, Piecewise) or not is_finite(first := total.subs(self.time, self.start)):
            raise NoMethod(f"the integral of {rate} has no closed form from {self.time} = {self.start} on")
        return total - first

    def gain(self, rate: Expr) -> Expr:
        """The solution of x' = rate x that starts at 1."""
        total = self.integral(rate).expand(log=False)
        logs = {part: cancelled(total.coeff(part)) for part in total.atoms(log)}
        if any(weight.has(self.time, log) for weight in logs.values()):
            return exp(total)
        rest = sympy.factor_terms(total.xreplace(dict.fromkeys(logs, S.Zero)))
        return exp(rest) * Mul(*(part.args[0] ** weight for part, weight in logs.items()))

    def linear(self, rate: Expr, source: Expr, value: Expr) -> Expr:
        """The solution of x' = rate x + source."""
        gain = self.gain(rate)
        return self.plain(gain * (value + self.integral(source / gain))) if source != 0 else gain * value

    def plain(self, expression: Expr) -> Expr:
        return with_plain_exponentials(expression, self.time, self.region)

    def solved(self, rates: Mapping[Symbol, Expr], values: Mapping[Symbol, Expr]) -> dict[Symbol, Expr]:
        """Each x with x' = rates[x]: in turn where that can be done, and else all that are left at once."""
        found: dict[Symbol, Expr] = {}
        while left := {x: rate.xreplace(found) for x, rate in rates.items() if x not in found}:
            x = next((x for x, rate in left.items() if not rate.has(*(set(left) - {x}))), None)
            found |= self._together(left, values) if x is None else {x: self._single(x, left[x], values[x])}
        return found

    def _single(self, x: Symbol, rate: Expr, value: Expr) -> Expr:
        if not (slope := rate.diff(x)).has(x):
            return self.linear(slope, rate.xreplace({x: S.Zero}), value)
        terms = sympy.collect(rate.expand(), x, evaluate=False)
        others = [power.as_base_exp() for power in terms if power != x]
        if len(others) == 1 and others[0][0] == x and not Tuple(*terms.values()).has(x):  # Bernoulli
            lift = 1 - others[0][1]
            lifted = self.linear(lift * terms.get(x, S.Zero), lift * terms[x ** others[0][1]], value**lift)
            lifted = sympy.together(lifted) if lift == -1 else lifted
            return self.plain(lifted ** (1 / lift)) if value != 0 else S.Zero
        if rate.is_polynomial(x) and not rate.has(self.time) and rate.as_poly(x).degree() == 2:  # Riccati
            rest = min(
                sympy.roots(rate, x, multiple=True), key=lambda root: (sympy.count_ops(root), str(root))
            )
            return self.plain(rest + self._single(x, rate.xreplace({x: x + rest}).expand(), value - rest))
        return self.plain(self._by_sympy(partial(_by_dsolve, x), rate, value, self.time, self.start))

    def _together(self, rates: Mapping[Symbol, Expr], values: Mapping[Symbol, Expr]) -> dict[Symbol, Expr]:
        states, column = list(rates), Matrix(list(rates.values()))
        matrix = column.jacobian(states).as_immutable()
        is_hard = matrix.has(self.time, *states) or len(states) > _LARGEST_MATRIX
        if is_hard and (kept := _conserved(rates)) is not None:
            last = next(x for x in reversed(states) if kept.has(x))
            rest = (last - (kept - kept.xreplace(values)) / kept.diff(last)).expand()
            found = self.solved({x: rates[x].xreplace({last: rest}) for x in states if x != last}, values)
            return {**found, last: self.plain(rest.xreplace(found))}
        if is_hard:
            raise NoMethod("coupled equations in time need constant linear rates, and at most four unknowns")
        if any(factor.degree() > 2 for factor, _ in matrix.charpoly().factor_list()[1]):
            raise NoMethod("the rates have eigenvalues that need more than square roots")
        flow = self._by_sympy(lambda own, time: (own * time).exp(), matrix, self.time)
        sources = flow.subs(self.time, self.start - self.time) * column.xreplace(
            dict.fromkeys(states, S.Zero)
        )
        first = Matrix([values[x] for x in states]) + sources.applyfunc(self.integral)
        return dict(
            zip(states, map(self.plain, flow.subs(self.time, self.time - self.start) * first), strict=True)
        )


def _conserved(rates: Mapping[Symbol, Expr]) -> Expr | None:
    """A combination of the unknowns with rational weights whose rate is 0, such as S + I."""
    weights = [rate.expand().as_coefficients_dict() for rate in rates.values()]
    kinds = {kind for own in weights for kind in own}
    table = Matrix([[own[kind] for own in weights] for kind in sorted(kinds, key=str)])
    return next((column.dot(list(rates)) for column in table.nullspace()), None)


def _antiderivative(rate: Expr, time: Symbol) -> Expr:
    """Powers and exponentials need no search."""
    total, rest = S.Zero, S.Zero
    for weight, term in _by_kind(rate, time):
        growth = cancelled(term.diff(time) / term)
        if growth != 0 and not growth.has(time):
            total += weight * term / growth
        elif (power := cancelled(growth * time)) != -1 and not power.has(time):
            total += weight * term * time / (power + 1)
        else:
            rest += weight * term
    return total + sympy.integrate(sympy.factor(rest), time, conds="none")


def _by_kind(rate: Expr, time: Symbol) -> list[tuple[Expr, Expr]]:
    """Constant weights and functions of time. `expand` would multiply exponentials into the denominators."""
    found = []
    for term in terms_of(rate, time):
        top, bottom = factored(term.rational).as_numer_denom()
        parts = Add.make_args(top.expand()) if top.has(time) else (top,)
        found += [(part / bottom * term.special).as_independent(time, as_Add=False) for part in parts]
    return found


def _by_dsolve(x: Symbol, rate: Expr, value: Expr, time: Symbol, start: Expr) -> Expr:
    path = Function("path")
    found = sympy.dsolve(Eq(path(time).diff(time), rate.xreplace({x: path(time)})), ics={path(start): value})
    last = found[-1] if isinstance(found, list) else found
    if last.lhs != path(time) or last.rhs.has(path, sympy.Order, Integral):
        raise NoMethod(_NO_FORM)
    return last.rhs
