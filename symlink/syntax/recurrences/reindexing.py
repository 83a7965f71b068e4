"""Re-indexes each equation to the point that it defines: `a(n+2) = a(n)` becomes `a(n) = a(n-2)`."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import permutations

from sympy import Basic, Dummy, Eq, Expr, S, Sum, Symbol
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import AppliedUndef
from sympy.core.relational import Rel, Relational
from sympy.logic.boolalg import Boolean

from symlink.errors import InputError
from symlink.kernel.expressions.arithmetic import as_it_stands, minus, over, plus, rational, times
from symlink.kernel.expressions.linear import linear_form, whole_form
from symlink.kernel.expressions.parts import has_kind, name_of, parts_of, symbols_in
from symlink.kernel.problems import Rule
from symlink.syntax.expressions.guards import substitute
from symlink.syntax.limits import MAX_INDICES
from symlink.syntax.problems.statements import Statement, terms_in

_FAR = 1000  # terms are compared where every symbol has this value


@dataclass(frozen=True)
class Placed:
    """An equation for `target`, in the indices of the problem. `pins` fix some of them, as on an edge."""

    target: AppliedUndef
    left: Expr
    right: Expr
    pins: tuple[Boolean, ...]
    range: tuple[Boolean, ...]
    text: str

    @property
    def where(self) -> tuple[Boolean, ...]:
        return self.pins + self.range

    @cached_property
    def others(self) -> list[AppliedUndef]:
        return [term for term in terms_in(self.left, self.right) if term != self.target]


def target_of(statement: Statement, name: str) -> AppliedUndef:
    """The term that an equation defines: the last in some order of the indices, on the left if it can be."""
    terms = [term for side in (statement.left, statement.right) for term in end_terms(side, name)]
    terms = [term for term in terms if not terms_in(*term.args)]
    if not terms:
        raise InputError(f"{statement.text} says nothing about {name}. A parameter is set separately.")
    if not any(map(symbols_in, terms)) and statement.left in terms:
        return statement.left
    places = [[_far_value(argument) for argument in term.args] for term in terms]
    orders = permutations(range(len(terms[0].args)))
    last = [max(range(len(terms)), key=lambda at: [places[at][axis] for axis in order]) for order in orders]
    on_left = terms_in(statement.left)
    return next((terms[at] for at in last if terms[at] in on_left), terms[last[0]])


def _far_value(argument: Expr) -> Fraction | float:
    if form := whole_form(argument):
        value = form.constant + _FAR * sum(form.slopes.values())
        return value if form.scale == 1 else Fraction(value, form.scale)
    value = substitute(argument, dict.fromkeys(argument.free_symbols, S(_FAR)))
    return float(value) if value.is_comparable else 0


def end_terms(expression: Basic, name: str) -> list[AppliedUndef]:
    """The terms of a sequence in an expression. Of those under a sum, only the first and the last."""
    found = [term for term in terms_in(expression) if term.name == name]
    if not found or not has_kind(expression, ExprWithLimits):
        return found
    limits = getattr(expression, "limits", None)
    if not limits:
        inner = [term for part in expression.args for term in end_terms(part, name)]
        return list(dict.fromkeys([expression, *inner] if isinstance(expression, AppliedUndef) else inner))
    terms = end_terms(expression.args[0], name)
    for index, *ends in limits:
        terms = [substitute(term, {index: end}) for term in terms for end in ends if not end.is_infinite]
    return list(dict.fromkeys(terms))


def indices_of(statements: Sequence[Statement], targets: Sequence[AppliedUndef]) -> tuple[Symbol, ...]:
    """The index names of the most general equation."""
    name, count = targets[0].name, len(targets[0].args)
    if count > MAX_INDICES:
        raise InputError(f"{name} has {count} indices; the limit is {MAX_INDICES}.")

    def generality(pair: tuple[Statement, AppliedUndef]) -> tuple[int, ...]:
        terms = pair[0].terms
        moving = sum(len({term.args[at] for term in terms}) > 1 for at in range(count))
        return min(count, len(symbols_in(pair[1]))), moving, bool(pair[0].range.relations)

    statement, target = max(zip(statements, targets, strict=True), key=generality)
    indices = tuple(symbol for argument in target.args for symbol in symbols_in(argument))
    if len(set(indices)) != count or any(len(symbols_in(argument)) != 1 for argument in target.args):
        example = f"{name}({', '.join('n' if count == 1 else 'ijkp'[:count])})"
        raise InputError(
            f"No line gives the general term {example}, with one index in each place; "
            f"the nearest is {statement.text}."
        )
    return indices


def starting_symbols(
    statements: Sequence[Statement], targets: Sequence[AppliedUndef], indices: Collection[Symbol]
) -> set[Symbol]:
    """The symbols, such as the m of `a(m) = 1`, that name a fixed place instead of running over many."""
    found: set[Symbol] = set()
    for statement, target in zip(statements, targets, strict=True):
        own = symbols_in(target)
        new = own - set(indices)
        if not new and len(own) == len(indices):
            found |= statement.free_symbols - set(indices)
        elif len(own) >= len(indices):  # were they all to run, this would be a general line
            running = {symbol for relation in statement.range.relations for symbol in relation.free_symbols}
            if new != own:  # `l(m,j) for j > m` has a range for j alone
                running -= {s for other in statements if other is not statement for s in other.free_symbols}
            found |= new - running
    return found


def place(
    statement: Statement, target: AppliedUndef, indices: Sequence[Symbol], fixed: Collection[Symbol]
) -> Placed:
    """The statement in the problem's indices. Symbols in `fixed` are parameters."""
    renaming: dict[Symbol, Expr] = {}
    pins = []
    for index, argument in sorted(
        zip(indices, target.args, strict=True), key=lambda p: len(symbols_in(p[1]))
    ):
        form = linear_form(argument)
        new = [symbol for symbol in symbols_in(argument) if symbol not in fixed and symbol not in renaming]
        if form is None or len(new) > 1:
            raise InputError(f"In {statement.text}, the index of {target} must be like n + 1 or a number.")
        if new and abs(form[new[0]]) != 1 and not _is_scaling(statement, target, new[0]):
            raise InputError(
                f"{statement.text} gives only some of the terms. Write it for each index in turn."
            )
        if new and argument is new[0]:
            renaming[argument] = index
        elif new:
            slope = rational(form[new[0]])
            rest = substitute(minus(argument, times(slope, new[0])), renaming)
            renaming[new[0]] = over(minus(index, rest), slope)
        else:
            pins.append(as_it_stands(Eq, index, substitute(argument, renaming)))
    if stray := sorted(statement.free_symbols & set(indices) - set(renaming), key=name_of):
        pinned = {pin.lhs: pin for pin in pins}
        if not all(pinned.get(s) in statement.range.relations for s in stray):
            raise InputError(f"In {statement.text}, the index {stray[0]} has no value, as {target} lacks it.")
        renaming |= {symbol: pinned[symbol].rhs for symbol in stray}
    moved = [substitute(relation, renaming) for relation in statement.range.relations]
    limits = [isolated(relation, indices, statement.text) for relation in moved if relation is not S.true]
    pins += [limit for limit in limits if isinstance(limit, Eq)]
    left, right, target = (substitute(part, renaming) for part in (statement.left, statement.right, target))
    rest = tuple(limit for limit in limits if not isinstance(limit, Eq))
    return Placed(target, left, right, tuple(pins), rest, statement.text)


def _is_scaling(statement: Statement, target: AppliedUndef, symbol: Symbol) -> bool:
    """Whether the line is like `a(2n) = 2a(n) + n`."""
    return (target.args[0] / symbol).is_Integer and target.func(symbol) in statement.terms


def isolated(relation: Boolean, indices: Sequence[Symbol], text: str) -> Boolean:
    """A linear relation with its last index alone on the left."""
    form = linear_form(relation.lhs - relation.rhs) if isinstance(relation, Relational) else None
    index = next((index for index in reversed(indices) if form and form.get(index)), None)
    if form is None or index is None:
        raise InputError(f"The range of {text} must be a linear condition on the indices, such as 0 < k < n.")
    bound = (index - (relation.lhs - relation.rhs) / form[index]).expand()
    return Rel(index, bound, (relation if form[index] > 0 else relation.reversed).rel_op, evaluate=False)


def as_rule(line: Placed) -> Rule | None:
    """The equation as `pivot * target = right`; None if it is not linear in the target."""
    target = line.target
    if line.left is target and target not in terms_in(line.right) and not has_kind(line.right, Sum):
        return Rule(line.where, S.One, line.right)
    (pivot, kept), (against, right) = (
        _parted(_peeled(side, target), target) for side in (line.left, line.right)
    )
    pivot, right = minus(pivot, against), minus(right, kept)
    if target in terms_in(pivot, right):
        return None
    if pivot is S.Zero or (against is not S.Zero and pivot.expand() is S.Zero):
        raise InputError(f"{line.text} does not fix {target}, which cancels from it.")
    if terms_in(pivot):
        pivot, right = S.One, right / pivot
    if pivot.could_extract_minus_sign() and (pivot.is_number or target not in terms_in(line.left)):
        pivot, right = -pivot, -right
    return Rule(line.where, pivot, right)


def _parted(expression: Expr, target: Expr) -> tuple[Expr, Expr]:
    """`(p, q)` with `expression = p * target + q`, in the user's grouping; q keeps what is not linear."""
    if target not in terms_in(expression):
        return S.Zero, expression
    if expression == target:
        return S.One, S.Zero
    if expression.is_Add:
        pivots, rests = zip(*[_parted(term, target) for term in expression.args], strict=True)
        return plus(*pivots), plus(*rests)
    holding = (
        [factor for factor in expression.args if target in terms_in(factor)] if expression.is_Mul else []
    )
    if len(holding) != 1:
        return S.Zero, expression
    others = [factor for factor in expression.args if factor is not holding[0]]
    pivot, rest = _parted(holding[0], target)
    return times(pivot, *others), times(rest, *others)


def _peeled(expression: Expr, target: AppliedUndef) -> Expr:
    """With the target taken out of any sum whose first or last term holds it."""
    replacements = {}
    for total in parts_of(expression, Sum):
        if len(total.limits) == 1 and target in end_terms(total, target.name):
            index, lower, upper = total.limits[0]
            taken = S.Zero
            if (last := _term_at(total, upper)).has(target):
                taken, upper = taken + last, upper - 1
            if (first := _term_at(total, lower)).has(target):
                taken, lower = taken + first, lower + 1
            replacements[total] = taken + Sum(total.function, (index, lower, upper))
    return expression.xreplace(replacements)


def _term_at(total: Sum, place: Expr) -> Expr:
    return Dummy() if place.is_infinite else substitute(total.function, {total.variables[0]: place})
