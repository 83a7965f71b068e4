"""Recurrences that a power, a logarithm or an angle makes linear.

For a power, put a = b^(1/p) into the equation, or into the p-th power of its sides. A logarithm serves if
each term, less a constant, is a product of powers of earlier ones. The sequence is then a product of powers
of its first terms and of the constants in the equation, and each exponent obeys a linear recurrence.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

from sympy import (
    Add,
    Dummy,
    Expr,
    Function,
    Mul,
    Pow,
    Rational,
    S,
    acos,
    cancel,
    chebyshevt,
    cos,
    exp,
    expand_log,
    factor_terms,
    factorrat,
    gcd,
    log,
    powdenest,
    radsimp,
    roots,
    sqrt,
)

from symlink.forms.fibonacci import in_fibonacci_numbers
from symlink.forms.products import product_of_powers
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.expressions.polynomials import cancelled, factored, factors_of
from symlink.kernel.problems import references
from symlink.records.candidates import NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.equation import (
    Linear,
    Solution,
    backward_coefficients,
    by_power,
    linear_parts,
    normalised,
)
from symlink.solvers.one_index.linear.methods import linear_solutions

_MOST_DEGREE = 20


def linearised(left: Expr, right: Expr, frame: Linear) -> Iterator[Solution]:
    """Solutions of `left = right`, whose newest term is a(n). `frame` holds the start and the first terms."""
    yield from _by_logarithm(left, right, frame)
    if left == frame.term():
        yield from _by_multiple_angles(right, frame)
        yield from _between_fixed_points(right, frame)
    powers = (left - right).atoms(Pow)
    exponents = sorted({p.exp for p in powers if references(p.base, frame.name)}, key=str)
    trials = (each for e in exponents if not e.has(frame.index) for each in (e, -e, 1 / e, -1 / e))
    for power in dict.fromkeys((*trials, S.NegativeOne)):
        if power != 1:
            yield from _by_power(left, right, power, frame)
    raise NoMethod("the recurrence is not linear, and no power or logarithm was found to make it so")


def _linear(residual: Expr, marks: dict[Expr, Dummy], frame: Linear) -> Linear | None:
    """The equation that the marks obey, if it is linear in them."""
    helper = Function(frame.fresh("bcu").name)
    named = residual.xreplace({mark: helper(*term.args) for term, mark in marks.items()})
    parts = linear_parts(named, helper.name, frame.index)
    if parts is None or max(parts[0], default=None) != 0 or -min(parts[0]) != len(frame.values or ()):
        return None
    coefficients, forcing = normalised(backward_coefficients(parts[0]), parts[1])
    return replace(frame, name=helper.name, coefficients=coefficients, forcing=forcing)


def _by_power(left: Expr, right: Expr, power: Expr, frame: Linear) -> Iterator[Solution]:
    marks = {term: Dummy(positive=True) for term in references(left - right, frame.name)}
    left, right = (
        side.xreplace({t: mark ** (1 / power) for t, mark in marks.items()}) for side in (left, right)
    )
    raised = powdenest(left**power, force=True) - powdenest(right**power, force=True)
    residuals = (cancelled(powdenest(each, force=True)) for each in (left - right, raised))
    equation = next(filter(None, (_linear(r.as_numer_denom()[0], marks, frame) for r in residuals)), None)
    values = tuple(value**power for value in frame.values or ())
    if equation is None or not all(map(is_finite, values)):
        return
    lines = (Line(equation.term(), frame.term() ** power), equation.line())
    first = Step("Make it linear", ("A power of the sequence obeys a linear recurrence.",), lines)
    # A root gives back a first term only if that has the right sign.
    is_faithful = all(v ** (1 / power) == old for v, old in zip(values, frame.values or (), strict=True))
    for solution in linear_solutions(replace(equation, values=values)):
        start = solution.start if is_faithful or solution.start != frame.start else frame.start + len(values)
        for form in dict.fromkeys((in_fibonacci_numbers(solution.expression), solution.expression)):
            expression = form ** (1 / power)
            last = Step("Substitute back", ("Take the principal root.",), (Line(frame.term(), expression),))
            yield Solution(expression, start, (first, *solution.steps, last))


def _by_logarithm(left: Expr, right: Expr, frame: Linear) -> Iterator[Solution]:
    marks = {term: Dummy(real=True) for term in references(left - right, frame.name)}
    shift = _shift(right, frame) if left == frame.term() else S.Zero
    left, right = (
        side.xreplace({t: exp(mark) - shift for t, mark in marks.items()}) for side in (left, right)
    )
    sides = [factored(side + shift) if shift else side for side in (left, right)]
    if right == 0 and len(left.args) == 2 and left.is_Add:
        sides = [left.args[0], -left.args[1]]
    residuals = (left - right, *([] if S.Zero in sides else [log(sides[0] / sides[1])]))
    found = (_linear(expand_log(each, force=True), marks, frame) for each in residuals)
    equation = next(filter(None, found), None)
    if equation is None:
        return
    forcing = _exponents(Mul(*map(_exponential, Add.make_args(equation.forcing.expand()))), frame)
    values = [_exponents(value + shift, frame) for value in frame.values or ()]
    exponents: dict[Expr, Expr] = {}
    starts = [frame.start]
    for base in sorted({*forcing, *(base for value in values for base in value)}, key=str):
        own = replace(equation, forcing=forcing[base], values=tuple(value[base] for value in values))
        solution = next(linear_solutions(own))
        exponents[base] = in_fibonacci_numbers(solution.expression)
        starts.append(solution.start)
    expression = product_of_powers(exponents) - shift
    lines = (Line(equation.term(), log(frame.term() + shift)), equation.line())
    reason = (
        "Each term is then a product of powers of the first terms and of the constants, and each exponent "
        "obeys that linear recurrence, with its share of the forcing."
    )
    steps = (
        Step("Make it linear", ("The logarithm obeys a linear recurrence.",), lines),
        Step("Solve for the exponents", (reason,), (Line(frame.term(), expression),)),
    )
    yield Solution(expression, max(starts, key=lambda start: start - frame.start), steps)


def _by_multiple_angles(right: Expr, frame: Linear) -> Iterator[Solution]:
    """For a Chebyshev polynomial in other units, which takes (u + 1/u)/2 to the same in a power of u."""
    y, t, n = Dummy(), Dummy(), frame.index
    polynomial = right.xreplace({frame.term(-1): y})
    if (
        polynomial.has(n)
        or not polynomial.is_polynomial(y)
        or not 2 < len(parts := by_power(polynomial, y)) < _MOST_DEGREE
    ):
        return
    degree, shift = len(parts) - 1, _shift(right, frame)
    scale = 2 / parts[-1] ** Rational(1, degree - 1)
    if (polynomial.xreplace({y: scale * t - shift}) + shift - scale * chebyshevt(degree, t)).expand() != 0:
        return
    assert frame.values is not None
    first, times = factored((frame.values[0] + shift) / scale), degree ** (n - frame.start)
    helper = Function(frame.fresh("uvw").name)
    if frame.region.positive(first**2 - 1):
        u = (first + sqrt(factored(first**2 - 1))).expand()
        back, step = (helper(n) + 1 / helper(n)) / 2, helper(n - 1) ** degree
        value = (u**times + u**-times) / 2
    else:
        back, step, value = cos(helper(n)), degree * helper(n - 1), cos(times * acos(first))
    lines = (Line(frame.term(), scale * back - shift), Line(helper(n), step))
    reason = ("The right side is a Chebyshev polynomial, in other units.",)
    yield _changed(scale * value - shift, reason, lines, frame)


def _between_fixed_points(right: Expr, frame: Linear) -> Iterator[Solution]:
    """For a step that raises (a - u)/(a - v) to a power, as Newton's method for a square root does."""
    y, helper = Dummy(), Function(frame.fresh("uvw").name)
    step = right.xreplace({frame.term(-1): y})
    if step.has(frame.index) or not step.is_rational_function(y):
        return
    top, bottom = cancelled(step).as_numer_denom()
    n, degree = frame.index, max(len(by_power(side, y)) for side in (top, bottom)) - 1
    flat = roots(
        gcd(top - y * bottom, top.diff(y) * bottom - top * bottom.diff(y)), y, cubics=False, quartics=False
    )
    assert frame.values is not None
    for u, v in permutations(sorted(flat, key=str, reverse=True), 2):
        gain = cancel(
            (top - u * bottom) * (y - v) ** degree / ((top - v * bottom) * (y - u) ** degree), extension=True
        )
        scale = gain ** Rational(1, degree - 1)
        first = factored(radsimp(scale * (frame.values[0] - u) / (frame.values[0] - v)).expand())
        if not gain.has(y) and is_finite(first) and not frame.region.positive(first**2 - 1):
            power, measure = first**degree ** (n - frame.start), (frame.term() - u) / (frame.term() - v)
            lines = (Line(helper(n), scale * measure), Line(helper(n), helper(n - 1) ** degree))
            reason = ("Measure each term against two fixed points.",)
            yield _changed(factor_terms((u * scale - v * power) / (scale - power)), reason, lines, frame)


def _changed(expression: Expr, reason: tuple[str], lines: tuple[Line, ...], frame: Linear) -> Solution:
    last = Step("Substitute back", ("That gives the original sequence.",), (Line(frame.term(), expression),))
    return Solution(expression, frame.start, (Step("Change the variable", reason, lines), last))


def _exponential(term: Expr) -> Expr:
    logarithm = next((part for part in Mul.make_args(term) if isinstance(part, log)), None)
    return exp(term) if logarithm is None else logarithm.args[0] ** (term / logarithm)


def _shift(right: Expr, frame: Linear) -> Expr:
    """The s for which a polynomial in the term before could be a power of that term plus s."""
    y = Dummy()
    polynomial = right.xreplace({frame.term(-1): y})
    if references(polynomial, frame.name) or not polynomial.is_polynomial(y):
        return S.Zero
    *lower, leading = by_power(polynomial, y)
    shift = factored(lower[-1] / (len(lower) * leading)) if lower else S.Zero
    return S.Zero if shift.has(frame.index) else shift


def _exponents(value: Expr, frame: Linear) -> dict[Expr, Expr]:
    """The value as a product of powers of constants."""
    found: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    constant, factors = factors_of(value)
    for factor, times in ((constant, 1), *factors):
        base, exponent = factor.as_base_exp() if not factor.is_Rational else (factor, S.One)
        if base.has(frame.index):
            base, exponent = S.Exp1, exponent * log(base)
        for prime, count in factorrat(base, limit=2**12).items() if base.is_Rational else [(base, 1)]:
            found[S(prime)] += exponent * times * count
    return found
