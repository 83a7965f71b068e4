"""A trial form put into each line of a problem.

The residual is split into classes of similar terms, whose quotients are rational. Dividing by one class
leaves the reduced equation; equating coefficients in each class gives equations for unknown constants.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from sympy import Add, Derivative, Dummy, Eq, Expr, Mul, Poly, S, Symbol
from sympy.core.function import AppliedUndef

from symlink.forms.terms import tidy
from symlink.kernel.expressions.poles import is_undefined
from symlink.kernel.expressions.polynomials import cancelled, factored, factors_of
from symlink.kernel.expressions.terms import Signature, is_rational, signature_value, standard_form, terms_of
from symlink.kernel.identity import is_zero
from symlink.kernel.problems import Constraint, Equations, Recurrence, references
from symlink.kernel.regions.region import Region, rule_regions
from symlink.kernel.regions.scopes import insert, substitute
from symlink.records.steps import Line


def as_equations(problem: Recurrence | Equations) -> Equations:
    """The problem as lines that each hold by themselves, the interior first and the corners last."""
    if isinstance(problem, Recurrence):
        whole = Region.of(problem)
        lines = tuple(
            Constraint(
                tuple(test for test in region.relations() if not whole.implies(test)),
                rule.pivot * problem.unknown,
                rule.right,
            )
            for rule, region in rule_regions(problem)
        )
        problem = Equations(problem.name, problem.indices, problem.domain, lines, problem.facts)
    ordered = sorted(problem.constraints, key=lambda line: len(pins(problem, line)))
    return replace(problem, constraints=tuple(ordered), general=False)


def with_border(problem: Equations) -> Equations:
    """The same lines, on a domain that also holds the earlier terms which they refer to."""
    terms = [
        term for line in problem.constraints for term in references(line.left - line.right, problem.name)
    ]
    region, domain = Region.of(problem), [test for test in problem.domain if not test.has(*problem.indices)]
    for place, index in enumerate(problem.indices):
        lags = [lag for term in terms if (lag := index - term.args[place]).is_Integer]
        if (lowest := region.bounds(index)[0]) is not None:
            domain.append(index >= lowest - max([0, *lags]))
    inside = tuple(test for test in problem.domain if test.has(*problem.indices))
    lines = tuple(replace(line, where=(*inside, *line.where)) for line in problem.constraints)
    return replace(problem, domain=tuple(domain), constraints=lines)


def region_of(problem: Equations, line: Constraint) -> Region:
    return Region.of(problem).given(*line.where)


def pins(problem: Equations, line: Constraint) -> dict[Symbol, Expr]:
    """The indices that a line holds fixed."""
    region = region_of(problem, line)
    ends = {index: region.bounds(index) for index in problem.indices}
    fixed = {test.lhs: test.rhs for test in line.where if isinstance(test, Eq) and test.lhs in ends}
    return fixed | {index: low for index, (low, high) in ends.items() if low is not None and low == high}


def shown(problem: Equations, line: Constraint) -> Line:
    """A line with its fixed indices filled in."""
    return Line(line.left, line.right, line.where).at(pins(problem, line))


def residual(problem: Equations, line: Constraint, form: Expr) -> Expr:
    """Left minus right, with the form in place of the unknown."""
    filled = insert(line.left - line.right, problem.unknown, form)
    taken = filled.replace(lambda part: isinstance(part, Derivative), lambda d: d.expr.diff(*d.variables))
    pinned, region = substitute(taken, pins(problem, line)), region_of(problem, line)
    return pinned.replace(lambda p: p.is_Pow and p.base == 0 and region.positive(p.exp), lambda _: S.Zero)


def _classes(expression: Expr, variables: Sequence[Symbol]) -> dict[Signature, Expr]:
    """The multiple of each special factor that moves with the variables; a multiple is rational in them."""
    multiples: dict[Signature, list[Expr]] = defaultdict(list)
    for term in terms_of(expression):
        rational, signature = standard_form(term)
        moving = frozenset(entry for entry in signature if any(part.has(*variables) for part in entry[0]))
        multiples[moving].append(rational * signature_value(signature - moving))
    totals = {signature: cancelled(Add(*parts)) for signature, parts in multiples.items()}
    return {signature: total for signature, total in totals.items() if total != 0}


def coefficient_equations(expression: Expr, variables: Sequence[Symbol]) -> list[Expr]:
    """Expressions free of the variables which, if all are 0, make this one 0."""
    if is_undefined(expression):
        return [S.One]
    if not expression.has(*variables):
        return [expression]
    tops = (multiple.as_numer_denom()[0] for multiple in _classes(expression, variables).values())
    return [part for top in tops for part in Poly(top, *variables, domain="EX").coeffs()]


def reduced(problem: Equations, line: Constraint, form: Expr, function: AppliedUndef) -> Constraint:
    """The line as an equation for the unknown function of a form, without the factor common to its terms."""
    whole, region = residual(problem, line, form), region_of(problem, line)
    masks = {part: Dummy() for part in whole.atoms(Derivative, AppliedUndef)}
    unmasked, terms = {mask: part for part, mask in masks.items()}, list(masks.values())
    if not is_undefined(whole) and is_zero(whole.xreplace(masks), region):
        return Constraint(line.where, S.Zero, S.Zero)
    masked = _without_common_factor(whole.xreplace(masks), problem.unknown.args, terms)
    leads = (*sorted(whole.atoms(Derivative), key=str), substitute(function, pins(problem, line)))
    lead = next((masks[part] for part in leads if part in masks and masked.has(masks[part])), None)
    if lead is None or masked.diff(lead).has(*terms):
        return Constraint(line.where, masked.xreplace(unmasked), S.Zero)
    slope = factored(masked.diff(lead))
    pivot = Mul(*(factor for factor in Mul.make_args(slope) if is_rational(factor)))
    pivot = -pivot if pivot.could_extract_minus_sign() else pivot
    right = _collected(cancelled(pivot * (lead - masked / slope)), terms, region)
    return Constraint(line.where, pivot * unmasked[lead], right.xreplace(unmasked))


def _without_common_factor(expression: Expr, variables: Sequence[Symbol], terms: list[Symbol]) -> Expr:
    classes = _classes(expression, variables)
    common = next((dict(key) for key, multiple in classes.items() if multiple.has(*terms)), None)
    if common is None:
        return S.Zero if not classes else expression

    def relative(signature: Signature) -> Expr:
        own = dict(signature)
        return signature_value(frozenset((key, own.get(key, 0) - common.get(key, 0)) for key in own | common))

    total = Add(*(multiple * relative(signature) for signature, multiple in classes.items()))
    return Mul(*(factor for factor, times in factors_of(total)[1] if times > 0 and factor.has(*terms)))


def _collected(expression: Expr, terms: list[Symbol], region: Region) -> Expr:
    slopes = {term: expression.diff(term) for term in terms}
    if any(slope.has(*terms) for slope in slopes.values()):
        return expression
    rest = expression.xreplace(dict.fromkeys(terms, S.Zero))
    return Add(tidy(rest, region), *(tidy(slope, region) * term for term, slope in slopes.items()))
