"""Series over a Bessel function or Kummer's function whose parameters rise with the index.

These are Taylor series, since a derivative raises the parameters by one. A polynomial weight is written in
binomial coefficients, each of which takes one more derivative.
"""

from sympy import Add, Expr, S, Sum, Symbol, besseli, hyper

from symlink.algebra.hypergeometric import quotient
from symlink.forms.contiguous import in_fewest_functions
from symlink.kernel.certificates import Certificate, SeriesReduction, StandardTerm
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.expressions.term_ratios import ratio_of, split_ratio
from symlink.kernel.expressions.terms import Term, terms_of
from symlink.kernel.regions.region import Region
from symlink.kernel.regions.scopes import Range
from symlink.kernel.rules.standard_series import STANDARD_SERIES
from symlink.records.candidates import Candidate
from symlink.records.steps import Line, Step


def taylor_series(total: Sum, region: Region) -> Candidate | None:
    span = Range.of(total).apart_from(region)
    if span.upper is not S.Infinity or not any(f.has(span.variable) for f in span.term.atoms(hyper, besseli)):
        return None
    rows: list[StandardTerm] = []
    for term in terms_of(span.term, span.variable):
        if (found := _rows(term, span.variable, span.lower)) is None:
            return None
        rows += found
    values = (row.weight * STANDARD_SERIES[row.name](span.variable, *row.arguments).value for row in rows)
    value = in_fewest_functions(Add(*values), region)
    reason = "A derivative raises the parameters by one, so this is a Taylor series."
    hint = SeriesReduction(span.variable, span.lower, S.Zero, tuple(rows))
    return Candidate(
        value, (Step("A Taylor series", (reason,), (Line(total, value),)),), Certificate(series=(hint,))
    )


def _rows(term: Term, n: Symbol, start: Expr) -> list[StandardTerm] | None:
    functions = [
        f for f, power in term.factors.items() if isinstance(f, hyper | besseli) and f.has(n) and power == 1
    ]
    if len(functions) != 1 or (ratio := ratio_of(rest := term * Term(S.One, {functions[0]: -1}), n)) is None:
        return None
    first, step = substitute(functions[0], {n: start}), factored(split_ratio(ratio, n)[0])
    if isinstance(first, hyper) and len(first.ap) == len(first.bq) == 1:
        name, arguments = "Kummer Taylor", (*first.ap, *first.bq, first.argument, step)
    elif isinstance(functions[0], besseli):
        name, arguments = "Bessel Taylor", (functions[0].order.subs(n, start), functions[0].argument, step)
    else:
        return None
    (plain,) = terms_of(STANDARD_SERIES[name](n - start, S.Zero, *arguments).term, n)
    own = next(f for f in plain.factors if isinstance(f, hyper | besseli))
    weight = cancelled(quotient(rest, plain * Term(S.One, {own: -1})))
    if cancelled(own - functions[0]) != 0 or weight.is_polynomial(n) is not True:
        return None
    rows = []
    for order in range(weight.as_poly(n).degree() + 1):  # Newton's series
        rows.append(StandardTerm(name, (S(order), *arguments), factored(weight.subs(n, start))))
        weight = cancelled(weight.subs(n, n + 1) - weight)
    return [row for row in rows if row.weight != 0]
