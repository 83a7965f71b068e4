"""First order: `a(n) = r(n) a(n-1) + g(n)` is a product and a sum.

With h the running product of r from the start s, the quotient a/h grows by g/h at each step, so
`a(n) = h(n) (a(s) + sum(g(j)/h(j) for j in s+1..n))`.
"""

from collections.abc import Iterator
from dataclasses import replace

from sympy import Expr, Product, S, Sum, Tuple

from symlink.forms.collected import collected, kept_sum, without_constant
from symlink.forms.rewriting.cost import cost
from symlink.kernel.expressions.arithmetic import minus, over, plus, times
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.parts import has_kind, symbols_in
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.expressions.polynomials import TooLarge, cancelled, factored
from symlink.records.candidates import NoMethod
from symlink.records.steps import Line, Step
from symlink.solvers.one_index.equation import Linear, Solution, constants, substituted, zeros_and_poles
from symlink.solvers.one_index.parts.forcing import Particular, particular_solution
from symlink.solvers.one_index.parts.products import running_product

_MOST_SPREAD = 20  # shared among the index and the parameters
_MOST_COST = 1500  # of a closed sum; a longer one reads worse than the sum itself
_MOST_GROWTH = 4  # of the forcing that is left once a part of it is solved for


def first_order(equation: Linear) -> Iterator[Solution]:
    may_unroll = equation.values is not None and not (equation.is_polynomial and equation.forcing == 0)
    try:
        yield from _by_summing_factor(_ratio(equation), equation)
    except (NoMethod, TooLarge):
        if not may_unroll:
            raise
    if may_unroll:
        yield unrolled(equation)


def _ratio(equation: Linear) -> Expr:
    return factored(over(minus(0, equation.coefficients[1]), equation.coefficients[0]))


def unrolled(equation: Linear) -> Solution:
    """The last resort, in bare products: nothing is divided by a ratio that may be 0."""
    assert equation.values is not None
    ratio = _ratio(equation)
    n, i, j, start = equation.index, equation.fresh("iuv"), equation.fresh("jlw"), equation.start

    def product_after(point: Expr) -> Expr:
        return Product(equation.at(ratio, i), (i, point + 1, n)) if ratio.has(n) else ratio ** (n - point)

    expression = equation.values[0] * product_after(start)
    if equation.forcing != 0:
        expression += Sum(_influx(equation, j) * product_after(j), (j, start + 1, n))
    reason = ("The first term, and whatever a later step adds, is multiplied by each ratio after it.",)
    step = Step("Unroll the recurrence", reason, (equation.answer(expression),))
    return Solution(expression, start, (step,))


def _by_summing_factor(ratio: Expr, equation: Linear) -> Iterator[Solution]:
    particular = particular_solution(equation)
    if (
        particular.terms
        and particular.rest != 0
        and cost(particular.rest) > _MOST_GROWTH * cost(equation.forcing)
    ):
        particular = Particular((), equation.forcing)
    rest = particular.remainder(equation)
    if rest.forcing != 0 or rest.values is None:
        rest = rest.past(ratio)
    product = running_product(ratio, rest)
    if rest.values is None:
        multiple, product = constants(1, equation.forcing)[0], without_constant(product, rest.index)
    else:
        multiple = rest.values[0]
    steps = () if ratio == 1 else (_product_step(ratio, product, equation, rest),)
    if rest.forcing == 0:
        whole = plus(particular.expression, times(multiple, product))
        plain = [] if equation.is_polynomial else [whole, factored(whole)]
        forms = iter([min([collected(whole, rest.index, rest.domain), *plain], key=cost)])
    else:
        forms = _with_forcing(particular.expression, multiple, ratio, product, rest)
    for expression in forms:
        last = _last_step(expression, S.One if ratio == 1 else _factor(rest), equation, rest)
        yield Solution(expression, rest.start, (*steps, *particular.steps(equation), last))


def _last_step(expression: Expr, factor: Expr, equation: Linear, rest: Linear) -> Step:
    source = " is free." if rest.values is None else " follows from the first term."
    subject = ("The constant",) if factor == 1 else ("The multiple of ", factor)
    reason: tuple[str | Expr, ...] = (*subject, source)
    if rest.forcing != 0:
        j = rest.fresh("jil")
        total = times(
            factor,
            built(Sum, over(_influx(rest, j), rest.at(factor, j)), Tuple(j, plus(rest.start, 1), rest.index)),
        )
        reason = ("Step by step, the forcing adds up to ", total, ". ", *reason)
    title = "Scale the product" if equation.forcing == 0 else "Add the parts"
    return Step(title, reason, (rest.answer(expression),))


def _influx(equation: Linear, point: Expr) -> Expr:
    return equation.at(over(equation.forcing, factored(equation.coefficients[0])), point)


def _factor(equation: Linear) -> Expr:
    return equation.helper("hgw")


def _product_step(ratio: Expr, product: Expr, equation: Linear, rest: Linear) -> Step:
    n, inner = rest.index, rest.fresh("ijl")
    forms = (
        [built(Product, rest.at(ratio, inner), (inner, plus(rest.start, 1), n))]
        if n in symbols_in(ratio) and rest.values
        else []
    )
    opening = "Each term is " if equation.forcing == 0 else "Without the forcing, each term is "
    lines = tuple(Line(_factor(rest), form) for form in dict.fromkeys((*forms, product)))
    return Step("Multiply the ratios", (opening, ratio, " times the one before."), lines)


def _with_forcing(
    particular: Expr, multiple: Expr, ratio: Expr, product: Expr, rest: Linear
) -> Iterator[Expr]:
    """The answer with the sum of the forcing closed, if it can be, and then with that sum kept."""
    n, j, start = rest.index, rest.fresh("jil"), rest.start
    influx = _influx(rest, j)
    term = over(influx, rest.at(product, j))
    lower = start + 1
    if rest.values is not None and _is_first_term(multiple, substituted(influx, j, start)):
        multiple, lower = S.Zero, start
    from symlink.solvers import sums  # for start-up time

    is_hopeless = has_kind(term, Sum, Product) or _is_widely_spread(ratio, rest)
    total = None if is_hopeless else sums.closed_sum(term, j, lower, n, rest.domain)
    if total is not None and cost(total) <= _MOST_COST:
        yield collected(plus(particular, times(product, plus(multiple, total))), rest.index, rest.domain)
    if rest.is_constant:  # powers of the ratio stay whole where it is 0
        carried = running_product(ratio, replace(rest, start=j))
        yield collected(particular + multiple * product, rest.index, rest.domain) + kept_sum(
            influx * carried, (j, lower, n), rest.index, rest.domain
        )
    else:
        yield collected(particular, rest.index, rest.domain) + factored(product) * (
            multiple + kept_sum(term, (j, lower, n), rest.index, rest.domain)
        )


def _is_widely_spread(ratio: Expr, equation: Linear) -> bool:
    """Whether closing the sum would take a partial fraction for each step between two distant factors."""
    own, others = (zeros_and_poles(part, equation.index) for part in (ratio, equation.forcing))
    gaps = (minus(point, other) for point in own for other in own + others if point is not other)
    most = _MOST_SPREAD // len(symbols_in(ratio) | symbols_in(equation.forcing) | {equation.index})
    return any(gap.is_Integer and abs(gap) > most for gap in gaps)


def _is_first_term(value: Expr, influx: Expr) -> bool:
    return value != 0 and is_finite(influx) and not influx.has(Sum) and cancelled(minus(value, influx)) == 0
