"""Rules with a single term, u(p) = w(p) u(back(p)) + g(p), where `back` is a step or an affine map.

Each point then lies on one path that leads back to a stated value. Along that path the rule is a
recurrence of first order, so its solution is a product and a sum.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from sympy import Add, And, Dummy, Expr, Piecewise, Product, S, Sum, Symbol, piecewise_fold

from symlink.algebra.hypergeometric import similar_terms
from symlink.forms.products import product_forms
from symlink.forms.rewriting.cost import cost
from symlink.forms.terms import tidy
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.expressions.terms import is_rational
from symlink.kernel.problems import Recurrence, Rule, references
from symlink.kernel.regions.region import Region, conjuncts
from symlink.records.candidates import Candidate
from symlink.records.steps import Line, Step
from symlink.solvers.sums import closed_sum
from symlink.solvers.two_indices.lattice import Point, at, fresh_symbols, needed
from symlink.solvers.two_indices.quadrant import stated_rules
from symlink.solvers.two_indices.stencil import linear_parts


@dataclass(frozen=True)
class _Path:
    """`back` maps each index to `scale * index + shift`."""

    back: dict[Symbol, tuple[Expr, Expr]]
    weight: Expr
    forcing: Expr

    def after(self, steps: Expr) -> Point:
        """The point that lies so many steps back."""
        point = {}
        for index, (scale, shift) in self.back.items():
            fixed = S.Zero if scale == 1 else factored(shift / (1 - scale))
            point[index] = index + steps * shift if scale == 1 else scale**steps * (index - fixed) + fixed
        return point


def transport_candidates(problem: Recurrence, main: Rule) -> Iterator[Candidate]:
    path = _path_of(problem, main)
    stated = path and stated_rules(problem, main)
    if path is None or not stated:
        return
    (index,) = fresh_symbols(problem, 1)
    cases, left = [], [Region.of(problem)]
    for rule, length in _ends(stated, path):
        end = path.after(length)
        wanted = (length >= 0, *(at(relation, end) for relation in (*rule.where, *problem.domain)))
        reached = [part for piece in left for part in piece.where(And(*wanted))]
        if reached:
            condition = needed(wanted, left)
            region = Region.of(problem).given(condition)
            first = at(rule.right / rule.pivot, end)
            cases.append((_carried(path, first, length, index, region), condition))
            left = [part for piece in left for part in piece.without(conjuncts([condition]))]
    if not cases:
        return
    formula = Piecewise(*cases[:-1], (cases[-1][0], True))
    reason = (
        "The rule has a single term, so each point lies on one path back to a stated value. After ",
        index,
        " steps that path is at the point shown. The weights along it multiply, and any forcing adds up.",
    )
    lines = (
        Line(problem.unknown, at(problem.unknown, path.after(index)), relation="->"),
        Line(problem.unknown, formula),
    )
    yield Candidate(formula, (Step("Follow the path back", reason, lines),))


def _path_of(problem: Recurrence, main: Rule) -> _Path | None:
    parts = linear_parts(main, problem.name)
    if parts is None or len(references(main.right, problem.name)) != 1:
        return None
    ((term, weight),) = parts[0].items()
    back = {}
    for index, argument in zip(problem.indices, term.args, strict=True):
        scale, shift = argument.diff(index), at(argument, {index: S.Zero})
        if scale == 0 or scale.has(*problem.indices) or not is_rational(argument, index):
            return None
        back[index] = scale, shift
    # An index may move by an amount that depends on an index that stays put, and on nothing else.
    moving = [index for index, move in back.items() if move != (1, 0)]
    return None if any(shift.has(*moving) for _, shift in back.values()) else _Path(back, weight, parts[1])


def _ends(stated: list[Rule], path: _Path) -> list[tuple[Rule, Expr]]:
    """Each rule with the steps back to it. Rules on a line that paths run along come first, with no steps."""
    beside = {r for rule in stated if _steps_to(rule, path) == 0 for r in rule.where if r.is_Equality}
    ends = ((rule, S.Zero if beside & set(rule.where) else _steps_to(rule, path)) for rule in stated)
    return sorted(ends, key=lambda end: end[1] != 0)


def _steps_to(rule: Rule, path: _Path) -> Expr:
    """The number of steps to the line on which a rule holds; 0 if the path runs beside it."""
    steps = Dummy()
    for relation in rule.where:
        gap = at(relation.lhs - relation.rhs, path.after(steps)).expand() if relation.is_Equality else S.Zero
        if abs(slope := gap.diff(steps)) == 1:
            return -at(gap, {steps: S.Zero}) / slope
    return S.Zero


def _carried(path: _Path, first: Expr, length: Expr, index: Symbol, region: Region) -> Expr:
    """The value at the end of a path that starts from `first`; `index` counts the steps taken."""
    if length == 0:
        return first
    ahead, later = path.after(length - index), Symbol(index.name + "0")
    along = region.with_integers(index, later).given(index >= 0, index <= length)
    weight = at(at(path.weight, ahead), {index: later})

    def gain(start: Expr, end: Expr) -> Expr:
        """The product of the weights from the step after `start` to the step `end`."""
        if not is_rational(weight, later):
            return Product(weight, (later, start + 1, end))
        forms = product_forms(cancelled(at(weight, {later: later + 1})), later, start, along)
        return at(min(forms, key=cost), {later: end})

    whole = gain(S.Zero, length)
    closed, kept = [whole * first], []
    for term in similar_terms(at(path.forcing, ahead), index):
        total = closed_sum(term / gain(S.Zero, index), index, S.One, length, region)
        if total is None:
            kept.append(Sum(term * gain(index, length), (index, 1, length)))
        else:
            closed.append(whole * total)
    # Multiplied out, the powers of the weight cancel, so a weight of 0 does no harm.
    value = (
        tidy(_with_cases_put_in(piecewise_fold(Add(*closed))), region)
        if len(closed) > 1
        else min(closed[0], tidy(closed[0], region), key=cost)
    )
    return min(value, factored(value), key=cost) + Add(*kept)


def _with_cases_put_in(value: Expr) -> Expr:
    if not isinstance(value, Piecewise):
        return value
    return Piecewise(*((e.subs(*case.args) if case.is_Equality else e, case) for e, case in value.args))
