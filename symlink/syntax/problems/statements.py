"""Equations as SymPy objects, each with its range, from text or from the user's own objects."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, reduce
from operator import ior

from sympy import Basic, Eq, Expr, S, Symbol
from sympy.core.function import AppliedUndef

from symlink.errors import InputError
from symlink.kernel.expressions.nodes import SEQUENCE, Node, expression_of, nodes_of
from symlink.kernel.expressions.parts import symbols_in
from symlink.kernel.problems import Facts, references
from symlink.syntax.expressions.cancelled_parts import with_shared_parts
from symlink.syntax.expressions.formulas import with_settings
from symlink.syntax.expressions.guards import substitute
from symlink.syntax.expressions.relations import read_relations
from symlink.syntax.expressions.sympy_objects import adopt, flattened, is_expression
from symlink.syntax.expressions.trees import build_expression
from symlink.syntax.limits import MAX_LINES
from symlink.syntax.source import Source, quoted
from symlink.syntax.tokens.derivatives import with_plain_derivatives
from symlink.syntax.tokens.lexer import touching
from symlink.syntax.tokens.lines import NOT_AN_EQUATION, Line, lines_of
from symlink.syntax.tokens.marked_names import paired_names, with_signed_names
from symlink.syntax.tokens.names import Scope, applications, undefined_sequence
from symlink.syntax.tokens.unknowns import head_of, with_rates_apart


@dataclass(frozen=True)
class Statement:
    """`left = right` throughout `range`. `text` is quoted in messages."""

    left: Expr
    right: Expr
    range: Facts
    text: str

    @cached_property
    def free_symbols(self) -> set[Symbol]:
        return set().union(*map(symbols_in, (self.left, self.right, *self.range.relations)))

    @cached_property
    def terms(self) -> list[AppliedUndef]:
        return terms_in(self.left, self.right)

    def with_values(self, values: Mapping[Symbol, Expr]) -> "Statement":
        relations = (with_settings(relation, values) for relation in self.range.relations)
        left, right = with_settings(self.left, values), with_settings(self.right, values)
        return Statement(left, right, Facts(integers=self.range.integers).given(*relations), self.text)


def terms_in(*expressions: Basic) -> list[AppliedUndef]:
    """The distinct terms of any sequence, from left to right."""
    return [*map(expression_of, reduce(ior, map(_terms_of, nodes_of(expressions)), {}))]


@lru_cache(maxsize=1024)
def _terms_of(node: Node) -> dict[Node, None]:
    if not node.kinds & SEQUENCE:
        return {}
    return reduce(
        ior, map(_terms_of, node.parts), {node: None} if issubclass(node.head, AppliedUndef) else {}
    )


def gather(items: object) -> list[Line | Statement]:
    """Text cut into lines, and SymPy objects as statements, in the order given."""
    found: list[Line | Statement] = []
    for item in flattened(items):
        found += lines_of(Source(item)) if isinstance(item, str) else [_of_object(item)]
        if len(found) > MAX_LINES:
            raise InputError(f"There are more equations than the limit of {MAX_LINES}.")
    lines = [each for each in found if isinstance(each, Line)]
    paired = paired_names([token for line in lines for token in line.tokens])
    for line in lines:
        line.members = [with_signed_names(run, paired) for run in line.members]
    plain = iter(with_rates_apart(with_plain_derivatives(lines)))
    return [next(plain) if isinstance(each, Line) else each for each in found]


def _of_object(item: object) -> Statement:
    if isinstance(item, Statement):
        return item
    if isinstance(item, Eq):
        left, right = adopt(item.lhs), adopt(item.rhs)
    elif isinstance(item, bool) or item is S.true or item is S.false:
        raise InputError(f"An equation came out as {item}. Write it as Eq(left, right), or as text.")
    else:
        left, right = adopt(item), S.Zero
    if not (is_expression(left) and is_expression(right)):
        raise InputError(f"An equation is needed, not {quoted(left)}.")
    return Statement(left, with_shared_parts(left, right), Facts(), quoted(f"{left} = {right}"))


def statements_of(line: Line, scope: Scope, unknown: str) -> list[Statement]:
    """A chain `a(0) = a(1) = 1` gives each term. Any other chain is a derivation: its last form counts,
    or in a recurrence the last form that still refers to the unknown."""
    *earlier, last = line.members
    stated = read_relations(line.range, line.source, scope) if line.range else Facts()
    if not earlier:
        raise line.source.error(
            NOT_AN_EQUATION if line.range else "An equation needs '='.", last[-1], after=True
        )
    if not all(head_of(member) == unknown for member in earlier):
        recursive = [
            run for run in line.members[1:] if any(name == unknown for name, _, _ in applications(run))
        ]
        earlier, last = earlier[:1], (recursive or [last])[-1]
    right = build_expression(last, line.source, scope)
    lefts = [build_expression(member, line.source, scope) for member in earlier]
    if lefts[0] is S.Zero and any(name == unknown for name, _, _ in applications(earlier[0])) and right != 0:
        raise line.source.error("This side comes to 0, so the line does not fix its term.", earlier[0][0])
    if len(terms_in(*lefts, right)) == 1 and terms_in(lefts[0]) and terms_in(right):
        _check_subscripts(line, unknown)
    if isinstance(right, AppliedUndef) and lefts == [right] and not right.free_symbols:  # x(0) = x_0
        right = as_parameter(right)
    return [Statement(left, with_shared_parts(left, right), stated, quoted(line.text)) for left in lefts]


def _check_subscripts(line: Line, unknown: str) -> None:
    """In `a_n = 2a_n-1`, where no other term stands, the subscript has most likely lost its braces."""
    tokens = line.tokens
    for place in range(len(tokens) - 4):
        name, mark, index, sign, step = tokens[place : place + 5]
        is_shift = (index.type, sign.type, step.type) == ("NAME", "SIGN", "NUMBER") and touching(index, sign)
        if name == unknown and mark == "_" and is_shift:
            readings = f"{name}_{{{index}{sign}{step}}} or {name}_{{{index}}} {sign} {step}"
            raise line.source.error(f"This is ambiguous: write {readings}.", sign)


def as_parameter(term: AppliedUndef) -> Symbol:
    """The parameter `x_0` that stands for the term `x(0)`."""
    return Symbol("_".join([term.name, *map(str, term.args)]))


def without_helpers(statements: Sequence[Statement], kept: Collection[str]) -> list[Statement]:
    """Puts each formula such as `c(k) = 2^-k` in place of its terms, so that only the `kept` names remain."""
    remaining = list(statements)
    while helper := next((each for each in remaining if defines_helper(each, kept)), None):
        remaining.remove(helper)
        if not any(term.func == helper.left.func for each in remaining for term in each.terms):
            raise InputError(f"{helper.text} defines {helper.left.name}, which no other line uses.")
        if any(getattr(each.left, "func", None) == helper.left.func for each in remaining):
            raise InputError(undefined_sequence(helper.left.name, True))
        remaining = [
            replace(each, left=expanded(each.left, helper), right=expanded(each.right, helper))
            for each in remaining
        ]
    for statement in remaining:
        for term in statement.terms:
            if term.name not in kept:
                raise InputError(undefined_sequence(term.name, True))
    return remaining


def defines_helper(statement: Statement, kept: Collection[str]) -> bool:
    left = statement.left
    return (
        isinstance(left, AppliedUndef)
        and left.name not in kept
        and len({argument for argument in left.args if argument.is_Symbol}) == len(left.args)
        and not references(statement.right, left.name)
        and not statement.range.relations
    )


def expanded(expression: Expr, helper: Statement) -> Expr:
    def value(*arguments: Expr) -> Expr:
        if len(arguments) != len(helper.left.args):
            raise InputError(f"{helper.left.name} has {len(helper.left.args)} indices in {helper.text}.")
        return substitute(helper.right, dict(zip(helper.left.args, arguments, strict=True)))

    return substitute(
        expression, {term: value(*term.args) for term in references(expression, helper.left.name)}
    )
