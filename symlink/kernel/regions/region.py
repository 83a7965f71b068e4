"""A set of values of indices and parameters, and what can be proved to hold all over it.

True always means proved, and False means not known. A fact that cannot be used is ignored, which only
widens the set.

>>> from sympy.abc import a, k
>>> region = Region([k], [k >= 1, a > 0, a < 1])
>>> region.positive(a + (1 - a)*(k - 1)), region.positive(k - 1), region.bounds(2*k + 1)
(True, False, (3, None))
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import chain, pairwise

from flint import fmpq
from sympy import Abs, And, Eq, Expr, Ge, Gt, Le, Lt, Ne, Not, Or, Rational, S, Symbol, ceiling, floor
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symlink.kernel.expressions.arithmetic import as_it_stands, minus, rational
from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.linear import ZERO, Linear, form_of, whole_form
from symlink.kernel.expressions.nodes import Node, node_of
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.problems import Facts, Problem, Recurrence, Rule
from symlink.kernel.regions import inequalities, signs, zeros
from symlink.kernel.regions.bounds import is_real
from symlink.kernel.regions.inequalities import CONTRADICTION, Row, Rows, Variable, row_of, variable_of

_OPPOSITES = {Eq: Ne, Ne: Eq, Ge: Lt, Lt: Ge, Gt: Le, Le: Gt}
_GREATER_SIDE = {Ge: 0, Gt: 0, Le: 1, Lt: 1}


def difference(relation: Relational) -> tuple[Expr, str]:
    """A relation as `d op 0`, where op is one of `>`, `>=`, `==` and `!=`."""
    (left, right), operator = relation.args, relation.rel_op
    if operator in ("<", "<="):
        return minus(right, left), operator.replace("<", ">")
    return minus(left, right), operator


def negated(condition: Boolean) -> Boolean:
    """As `Not(condition)`."""
    opposite = _OPPOSITES.get(type(condition))
    return as_it_stands(opposite, *condition.args) if opposite else Not(condition)


def conjuncts(relations: Iterable[Boolean]) -> Iterator[Boolean]:
    return chain.from_iterable(map(_conjuncts, relations))


def _conjuncts(relation: Boolean) -> tuple[Boolean, ...]:
    if (greater := _GREATER_SIDE.get(type(relation))) is None:
        relation = relation if isinstance(relation, Boolean) else S(relation)
        if isinstance(relation, And):
            return tuple(conjuncts(relation.args))
        return () if relation is S.true else (relation,)
    if type(lesser := relation.args[1 - greater]) is Abs and whole_form(lesser.args[0]):
        compare = Gt if relation.rel_op in ("<", ">") else Ge
        return relation, *(compare(relation.gts, side * lesser.args[0]) for side in (1, -1))
    return (relation,)


@lru_cache(maxsize=8192)
def _with_rows(whole: Boolean, integers: frozenset[Symbol]) -> dict[Boolean, tuple[Row, ...] | None]:
    found = {}
    for relation in _conjuncts(whole):
        found[relation] = _rows_of(node_of(relation), integers)
    return found


def _rows_of(relation: Node, integers: frozenset[Symbol]) -> tuple[Row, ...] | None:
    """A relation as linear inequalities; None if it is of another kind."""
    kind = relation.head
    if (greater := _GREATER_SIDE.get(kind)) is None and kind is not Eq:
        return tuple(CONTRADICTION) if relation.expression is S.false else None
    left, right = map(form_of, relation.parts[::-1] if greater else relation.parts)
    if left is None or right is None:
        left, right = whole_form(difference(relation.expression)[0]), ZERO
        if left is None:
            return None
    above = row_of(left, right, kind is Gt or kind is Lt, integers)
    return (above, row_of(right, left, False, integers)) if kind is Eq else (above,)


def _expression(value: Expr | int) -> Expr:
    return value if isinstance(value, Expr) else S(value)


class Region:
    """All real points, whole in `integers`, that meet every one of `relations`."""

    def __init__(self, integers: Iterable[Symbol] = (), relations: Iterable[Boolean] = ()) -> None:
        self.integers = frozenset(integers)
        self.rows: Rows = frozenset()
        self.others: tuple[Boolean, ...] = ()  # the relations that are not linear inequalities
        self._relations: dict[Boolean, None] = {}  # a set that keeps its order
        self._add(relations)

    @staticmethod
    def of(problem: Problem) -> Region:
        return _region(*_extent(problem, None))

    @staticmethod
    def of_facts(facts: Facts) -> Region:
        return _region(frozenset(facts.integers), facts.relations)

    def __repr__(self) -> str:
        return f"Region({sorted(self.integers, key=str)}, {list(self._relations)})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Region) and self._key == other._key

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[type, tuple[frozenset[Symbol], tuple[Boolean, ...]]]:
        return Region, (self.integers, self.relations())  # the hash would not hold in another process

    def _add(self, relations: Iterable[Boolean]) -> None:
        rows: tuple[Row, ...] = ()
        known = self._relations = self._relations.copy()
        for whole in relations:
            for relation, linear in _with_rows(whole, self.integers).items():
                count = len(known)
                known[relation] = None
                if len(known) == count:
                    continue
                if linear is None:
                    self.others += (relation,)
                else:
                    rows += linear
        if rows:
            self.rows = inequalities.system((*self.rows, *rows))
        if self.others:
            self._exclude_ends()
        self._key = (self.integers, self.rows, self.others)
        self._hash = hash(self._key)

    def _exclude_ends(self) -> None:
        """With `d != 0`, a known `d >= 0` becomes `d > 0`."""
        gaps = [*filter(whole_form, (minus(*fact.args) for fact in self.others if isinstance(fact, Ne)))]
        for _ in gaps:
            for gap in gaps:
                for side in (1, -1):
                    if self.excludes(self.row(gap, -side, True)):
                        self.rows = inequalities.system((*self.rows, self.row(gap, side, True)))

    def variable(self, symbol: Symbol) -> Variable:
        return variable_of(node_of(symbol), self.integers)

    def row(self, linear: Expr, side: int, strict: bool) -> Row:
        """The inequality `side * linear >= 0`, or `> 0`."""
        form = whole_form(linear)
        assert form is not None
        return row_of(*((form, ZERO) if side > 0 else (ZERO, form)), strict, self.integers)

    def excludes(self, *rows: Row) -> bool:
        return inequalities.is_impossible(self.rows, *rows)

    def relations(self) -> tuple[Boolean, ...]:
        return tuple(self._relations)

    def given(self, *relations: Boolean) -> Region:
        if not relations:
            return self
        narrower = object.__new__(Region)
        narrower.integers, narrower.rows = self.integers, self.rows
        narrower.others, narrower._relations = self.others, self._relations
        narrower._add(relations)
        return narrower

    def linear_part(self) -> Region:
        return Region(
            self.integers, (relation for relation in self._relations if relation not in self.others)
        )

    def with_integers(self, *symbols: Symbol) -> Region:
        return (
            self
            if self.integers.issuperset(symbols)
            else _region(self.integers.union(symbols), self.relations())
        )

    def substituted(self, symbol: Symbol, value: Expr) -> Region:
        if value is symbol:
            return self
        moved = (substitute(relation, {symbol: value}) for relation in self._relations)
        return Region(self.integers, (relation for relation in moved if relation is not S.NaN))

    def is_empty(self) -> bool:
        return inequalities.is_impossible(self.rows)

    def is_integer(self, expression: Expr) -> bool:
        if (form := form_of(node := node_of(expression))) is not None:
            return form.scale == 1 and node.symbols <= self.integers
        if expression.is_Pow:
            base, power = expression.args
            return (
                self.is_integer(base) and self.is_integer(power) and (base == -1 or self.nonnegative(power))
            )
        if expression.is_Add or expression.is_Mul:
            return all(map(self.is_integer, expression.args))
        return isinstance(expression, floor | ceiling) and is_real(expression.args[0], self)

    def positive(self, expression: Expr) -> bool:
        return signs.has_sign(node_of(expression), self, True)

    def nonnegative(self, expression: Expr) -> bool:
        return signs.has_sign(node_of(expression), self, False)

    def nonzero(self, expression: Expr) -> bool:
        return not zeros.doubtful_factors(_expression(expression), self)

    def implies(self, relation: Boolean) -> bool:
        if relation is S.true or relation in self._relations:
            return True
        if isinstance(relation, And | Or):
            return (all if isinstance(relation, And) else any)(map(self.implies, relation.args))
        if not isinstance(relation, Relational):
            return self.is_empty()
        gap, operator = difference(relation)
        if operator == "==":
            return self.nonnegative(gap) and self.nonnegative(minus(0, gap))
        return {">": self.positive, ">=": self.nonnegative, "!=": self.nonzero}[operator](gap)

    def essential(self, relations: Iterable[Boolean]) -> list[Boolean]:
        """The relations, less each in turn that the others imply here."""
        kept = list(dict.fromkeys(relations))
        for relation in list(kept):
            if self.given(*(other for other in kept if other != relation)).implies(relation):
                kept.remove(relation)
        return kept

    def bounds(self, expression: Expr) -> tuple[Rational | None, Rational | None]:
        """A lower and an upper bound of a linear expression; None where there is none."""
        form = whole_form(_expression(expression)) or whole_form(cancelled(expression))
        if form is None:
            return None, None
        slopes = tuple([(variable_of(symbol, self.integers), slope) for symbol, slope in form.terms.items()])
        low, high = (
            None if end is None else rational((end + form.constant) / form.scale)
            for end in (inequalities.extent(self.rows, slopes) if slopes else (fmpq(0), fmpq(0)))
        )
        return low, high

    def integer_faces(self, *, only_tight: bool = False) -> Iterator[Expr]:
        """For each inequality in integers alone, an expression that is at least 0 here; if tight, it is 0."""
        for slopes, constant, _ in sorted(self.rows):
            if (
                slopes
                and slopes[0][0][1]
                and (not only_tight or self.excludes((slopes, constant - 1, False)))
            ):
                symbols = dict(zip(map(self.variable, self.integers), self.integers, strict=True))
                yield Linear(
                    {node_of(symbols[each]): slope for each, slope in slopes}, constant, 1
                ).expression

    def where(self, *conditions: Boolean) -> list[Region]:
        """Disjoint convex pieces that make up the part where all the conditions hold."""
        pieces = self._where(conditions[0] if conditions else S.true)
        for condition in conditions[1:]:
            pieces = [piece for part in pieces for piece in part._where(condition)]
        return pieces

    def _where(self, condition: Boolean) -> list[Region]:
        if type(condition) in _GREATER_SIDE or type(condition) is Eq:
            return [] if (piece := self.given(condition)).is_empty() else [piece]
        if isinstance(condition, Not) and isinstance(condition.args[0], And | Or):
            condition = condition.to_nnf(simplify=False)
        if isinstance(condition, And):
            return self.where(*condition.args)
        if isinstance(condition, Or):
            first, rest = condition.args[0], Or(*condition.args[1:])
            return self.where(first) + self.where(negated(first), rest)
        cases = [condition]
        if isinstance(condition, Ne):
            left, right = condition.args
            if form_of(gap := node_of(minus(left, right))) and gap.symbols <= self.integers:
                cases = [built(Gt, right, left), built(Gt, left, right)]
        return [piece for piece in map(self.given, cases) if not piece.is_empty()]

    def without(self, relations: Iterable[Boolean]) -> list[Region]:
        """Disjoint convex pieces that make up the part where the relations do not all hold."""
        pieces: list[Region] = []
        inside = self
        for before, relation in pairwise((S.true, *relations)):
            inside = inside if before is S.true else inside.given(before)
            pieces += inside.where(negated(relation))
        return pieces


_region = lru_cache(maxsize=256)(Region)  # each stage starts from the region of the problem


def rule_regions(recurrence: Recurrence, whole: Region | None = None) -> list[tuple[Rule, Region]]:
    """Each rule with each convex piece of the domain where it is in force."""
    return list(_share_out(recurrence, *_extent(recurrence, whole))[0])


def uncovered(recurrence: Recurrence, whole: Region | None = None) -> list[Region]:
    """The pieces of the domain where no rule applies."""
    return list(_share_out(recurrence, *_extent(recurrence, whole))[1])


def _extent(problem: Problem, whole: Region | None) -> tuple[frozenset[Symbol], tuple[Boolean, ...]]:
    """The same with or without the problem's own region, so that reader and prover share the work."""
    if whole is not None:
        return whole.integers, whole.relations()
    return frozenset((*problem.indices, *problem.facts.integers)), (*problem.domain, *problem.facts.relations)


@lru_cache(maxsize=256)
def _share_out(
    recurrence: Recurrence, integers: frozenset[Symbol], relations: tuple[Boolean, ...]
) -> tuple[list[tuple[Rule, Region]], list[Region]]:
    claimed: list[tuple[Rule, Region]] = []
    left = [_region(integers, relations)]
    for rule in recurrence.rules:
        still: list[Region] = []
        for piece in left:
            inside = piece.where(*rule.where)
            claimed += [(rule, part) for part in inside]
            still += piece.without(rule.where) if inside else [piece]
        left = still
    return claimed, left


def equality(expression: Expr, value: Expr = S.Zero) -> Boolean:
    """`Eq` without SymPy's slow attempt to decide it."""
    return built(Eq, _expression(expression), _expression(value))


def positivity(expression: Expr, symbols: Iterable[Symbol], written: Callable[[Expr], Expr]) -> Boolean:
    """`expression > 0`, solved for the first symbol with a rational slope. `written` shapes the bound."""
    for symbol in symbols:
        if (slope := expression.diff(symbol)).is_Rational:
            bound = written(symbol - expression / slope)
            return symbol > bound if slope > 0 else symbol < bound
    return built(Gt, expression, S.Zero)
