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
from fractions import Fraction
from functools import lru_cache

from sympy import Abs, Add, And, Eq, Expr, Ge, Gt, Ne, Not, Or, Rational, S, Symbol, ceiling, floor
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from symlink.kernel.expressions.building import built
from symlink.kernel.expressions.polynomials import cancelled
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.problems import Facts, Problem, Recurrence, Rule
from symlink.kernel.regions import inequalities, signs
from symlink.kernel.regions.bounds import is_real
from symlink.kernel.regions.inequalities import CONTRADICTION, Form, Row, Rows, Variable, linear_form


def difference(relation: Relational) -> tuple[Expr, str]:
    """A relation as `d op 0`, where op is one of `>`, `>=`, `==` and `!=`."""
    if relation.rel_op in ("<", "<="):
        return relation.rhs - relation.lhs, relation.rel_op.replace("<", ">")
    return relation.lhs - relation.rhs, relation.rel_op


def conjuncts(relations: Iterable[Boolean]) -> Iterator[Boolean]:
    for relation in map(S, relations):
        if isinstance(relation, And):
            yield from conjuncts(relation.args)
        elif isinstance(relation, Relational) and relation.rel_op not in ("==", "!="):
            yield relation
            if isinstance(relation.lts, Abs) and linear_form(relation.lts.args[0]):
                compare = Gt if relation.rel_op in ("<", ">") else Ge
                yield from (compare(relation.gts, side * relation.lts.args[0]) for side in (1, -1))
        elif relation is not S.true:
            yield relation


def _variable(symbol: Symbol, integers: frozenset[Symbol]) -> Variable:
    return Variable(symbol.name, getattr(symbol, "dummy_index", 0), symbol in integers)


def _row(form: Form, side: int, strict: bool, integers: frozenset[Symbol]) -> Row:
    """The inequality `side * form >= 0`, or `> 0`."""
    slopes = {_variable(key, integers): side * slope for key, slope in form.items() if key is not None}
    return inequalities.row(slopes, side * form[None], strict)


@lru_cache(maxsize=8192)
def _rows_of(relation: Boolean, integers: frozenset[Symbol]) -> tuple[Row, ...] | None:
    """A relation as linear inequalities; None if it is of another kind."""
    if not isinstance(relation, Relational):
        return tuple(CONTRADICTION) if relation is S.false else None
    gap, operator = difference(relation)
    form = linear_form(gap)
    if form is None or operator == "!=":
        return None
    return tuple(
        _row(form, side, operator == ">", integers) for side in ((1, -1) if operator == "==" else (1,))
    )


class Region:
    """All real points, whole in `integers`, that meet every one of `relations`."""

    def __init__(self, integers: Iterable[Symbol] = (), relations: Iterable[Boolean] = ()) -> None:
        self.integers = frozenset(integers)
        self.rows: Rows = frozenset()
        self.others: tuple[Boolean, ...] = ()  # the relations that are not linear inequalities
        self._relations: tuple[Boolean, ...] = ()
        self._add(relations)

    @classmethod
    def of(cls, problem: Problem) -> Region:
        return cls((*problem.indices, *problem.facts.integers), (*problem.domain, *problem.facts.relations))

    @classmethod
    def of_facts(cls, facts: Facts) -> Region:
        return cls(facts.integers, facts.relations)

    def __repr__(self) -> str:
        return f"Region({sorted(self.integers, key=str)}, {list(self._relations)})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Region) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def _add(self, relations: Iterable[Boolean]) -> None:
        rows = list(self.rows)
        for relation in conjuncts(relations):
            if relation in self._relations:
                continue
            self._relations += (relation,)
            linear = _rows_of(relation, self.integers)
            if linear is None:
                self.others += (relation,)
            else:
                rows.extend(linear)
        self.rows = inequalities.system(rows)
        self._exclude_ends()
        self._key = (self.integers, self.rows, self.others)

    def _exclude_ends(self) -> None:
        """With `d != 0`, a known `d >= 0` becomes `d > 0`."""
        forms = [linear_form(fact.lhs - fact.rhs) for fact in self.others if isinstance(fact, Ne)]
        for _ in forms:
            for form in filter(None, forms):
                for side in (1, -1):
                    if self.excludes(self.row(form, -side, True)):
                        self.rows = inequalities.system((*self.rows, self.row(form, side, True)))

    def variable(self, symbol: Symbol) -> Variable:
        return _variable(symbol, self.integers)

    def row(self, form: Form, side: int, strict: bool) -> Row:
        return _row(form, side, strict, self.integers)

    def excludes(self, *rows: Row) -> bool:
        return inequalities.project(inequalities.system((*self.rows, *rows))) == CONTRADICTION

    def relations(self) -> tuple[Boolean, ...]:
        return self._relations

    def given(self, *relations: Boolean) -> Region:
        narrower = object.__new__(Region)
        narrower.__dict__.update(self.__dict__)
        narrower._add(relations)
        return narrower

    def linear_part(self) -> Region:
        return Region(
            self.integers, (relation for relation in self._relations if relation not in self.others)
        )

    def with_integers(self, *symbols: Symbol) -> Region:
        return Region(self.integers | set(symbols), self._relations)

    def substituted(self, symbol: Symbol, value: Expr) -> Region:
        moved = (substitute(relation, {symbol: value}) for relation in self._relations)
        return Region(self.integers, (relation for relation in moved if relation is not S.NaN))

    def is_empty(self) -> bool:
        return self.excludes()

    def is_integer(self, expression: Expr) -> bool:
        form = linear_form(expression)
        if form is not None:
            return all(
                s.denominator == 1 and (key is None or key in self.integers) for key, s in form.items()
            )
        if expression.is_Pow:
            base, power = expression.args
            return (
                self.is_integer(base) and self.is_integer(power) and (base == -1 or self.nonnegative(power))
            )
        if expression.is_Add or expression.is_Mul:
            return all(map(self.is_integer, expression.args))
        return isinstance(expression, floor | ceiling) and is_real(expression.args[0], self)

    def positive(self, expression: Expr) -> bool:
        return signs.has_sign(S(expression), self, strict=True)

    def nonnegative(self, expression: Expr) -> bool:
        return signs.has_sign(S(expression), self, strict=False)

    def nonzero(self, expression: Expr) -> bool:
        return not signs.doubtful_factors(S(expression), self)

    def implies(self, relation: Boolean) -> bool:
        if relation is S.true or relation in self._relations:
            return True
        if isinstance(relation, And | Or):
            return (all if isinstance(relation, And) else any)(map(self.implies, relation.args))
        if not isinstance(relation, Relational):
            return self.is_empty()
        gap, operator = difference(relation)
        if operator == "==":
            return self.nonnegative(gap) and self.nonnegative(-gap)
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
        form = linear_form(S(expression)) or linear_form(cancelled(expression))
        if form is None:
            return None, None
        slopes = {self.variable(key): slope for key, slope in form.items() if key is not None}
        low, high = inequalities.extent(self.rows, slopes) if slopes else (Fraction(0), Fraction(0))
        return tuple(None if end is None else Rational(end + form[None]) for end in (low, high))  # type: ignore[return-value]

    def integer_faces(self) -> list[Expr]:
        """Expressions in integers alone that are at least 0 here, one for each inequality."""
        symbols = {self.variable(symbol): symbol for symbol in self.integers}
        return [
            Add(each.constant, *(slope * symbols[variable] for variable, slope in each.slopes))
            for each in sorted(self.rows)
            if each.slopes and all(variable in symbols for variable, _ in each.slopes)
        ]

    def where(self, condition: Boolean) -> list[Region]:
        """Disjoint convex pieces that make up the part where a condition holds."""
        if isinstance(condition, Not) and isinstance(condition.args[0], And | Or):
            condition = condition.to_nnf(simplify=False)
        if isinstance(condition, And):
            first, rest = condition.args[0], And(*condition.args[1:])
            return [piece for part in self.where(first) for piece in part.where(rest)]
        if isinstance(condition, Or):
            first, rest = condition.args[0], Or(*condition.args[1:])
            return self.where(first) + [p for part in self.where(Not(first)) for p in part.where(rest)]
        cases = [condition]
        if isinstance(condition, Ne):
            gap = condition.lhs - condition.rhs
            if linear_form(gap) and gap.free_symbols <= self.integers:
                cases = [Gt(condition.rhs, condition.lhs), Gt(condition.lhs, condition.rhs)]
        return [piece for piece in map(self.given, cases) if not piece.is_empty()]

    def without(self, relations: Iterable[Boolean]) -> list[Region]:
        """Disjoint convex pieces that make up the part where the relations do not all hold."""
        pieces: list[Region] = []
        inside = self
        for relation in relations:
            pieces += inside.where(Not(relation))
            inside = inside.given(relation)
        return pieces


def rule_regions(recurrence: Recurrence, whole: Region | None = None) -> list[tuple[Rule, Region]]:
    """Each rule with each convex piece of the domain where it is in force."""
    return list(_share_out(recurrence, whole and whole.integers, whole and whole.relations())[0])


def uncovered(recurrence: Recurrence, whole: Region | None = None) -> list[Region]:
    """The pieces of the domain where no rule applies."""
    return list(_share_out(recurrence, whole and whole.integers, whole and whole.relations())[1])


@lru_cache(maxsize=256)
def _share_out(
    recurrence: Recurrence, integers: frozenset[Symbol] | None, relations: tuple[Boolean, ...] | None
) -> tuple[list[tuple[Rule, Region]], list[Region]]:
    claimed: list[tuple[Rule, Region]] = []
    left = [Region.of(recurrence) if integers is None else Region(integers, relations or ())]
    for rule in recurrence.rules:
        still: list[Region] = []
        for piece in left:
            inside = piece.where(And(*rule.where))
            claimed += [(rule, part) for part in inside]
            still += piece.without(rule.where) if inside else [piece]
        left = still
    return claimed, left


def equality(expression: Expr, value: Expr = S.Zero) -> Boolean:
    """`Eq` without SymPy's slow attempt to decide it."""
    return built(Eq, S(expression), S(value))


def positivity(expression: Expr, symbols: Iterable[Symbol], written: Callable[[Expr], Expr]) -> Boolean:
    """`expression > 0`, solved for the first symbol with a rational slope. `written` shapes the bound."""
    for symbol in symbols:
        if (slope := expression.diff(symbol)).is_Rational:
            bound = written(symbol - expression / slope)
            return symbol > bound if slope > 0 else symbol < bound
    return built(Gt, expression, S.Zero)
