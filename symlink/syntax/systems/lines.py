"""What each statement of a system is: a general line, a value, a normalisation or an initial condition."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from sympy import Basic, Derivative, Expr, S, Sum, Symbol, Tuple
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.errors import InputError
from symlink.syntax.expressions.guards import substitute
from symlink.syntax.problems.statements import Statement, terms_in


@dataclass(frozen=True)
class SystemLine:
    """`left = right` for the values of `running` in `range`. `time` is that of the system."""

    left: Expr
    right: Expr
    running: tuple[Symbol, ...]
    range: tuple[Boolean, ...]
    time: Symbol | None
    text: str

    @cached_property
    def terms(self) -> list[AppliedUndef]:
        """The terms that stand outside any sum over them."""
        return outer_terms(self.left, self.right)

    @cached_property
    def totals(self) -> list[Sum]:
        return [total for total in Tuple(self.left, self.right).atoms(Sum) if total.has(AppliedUndef)]

    @cached_property
    def changing(self) -> AppliedUndef | None:
        """The term whose derivative the line gives."""
        rates = Tuple(self.left, self.right).atoms(Derivative)
        if len(rates) > 1:
            raise InputError(f"{self.text} has several derivatives. Write one equation for each of them.")
        return rates.pop().expr if rates else None

    @property
    def is_normalisation(self) -> bool:
        return bool(self.totals) and not self.running and self.changing is None and not self.is_initial

    @property
    def is_initial(self) -> bool:
        """Whether it holds at one time only."""
        terms = terms_in(self.left, self.right)
        return self.time is not None and not any(term.has(self.time) for term in terms)

    @property
    def is_value(self) -> bool:
        return isinstance(self.left, AppliedUndef) and not self.right.has(AppliedUndef)

    @property
    def rate(self) -> Expr:
        """All of the line but its derivative."""
        residual = self.left - self.right
        return residual.xreplace(dict.fromkeys(residual.atoms(Derivative), S.Zero))

    @property
    def newest(self) -> AppliedUndef:
        """The term with the highest indices; of several, the one on the left."""
        moving = [term for term in self.terms if term.has(*self.running)] or terms_in(self.left, self.right)
        return max(moving, key=lambda term: sum(index.as_coeff_Add()[0] for index in self.indices(term)))

    def indices(self, term: AppliedUndef) -> tuple[Expr, ...]:
        return term.args[:-1] if self.time else term.args


def outer_terms(*parts: Basic) -> list[AppliedUndef]:
    free = Tuple(*parts).free_symbols
    return [term for term in terms_in(*parts) if term.free_symbols <= free]


def time_of(statements: Sequence[Statement]) -> Symbol | None:
    rates = [rate for each in statements for rate in Tuple(each.left, each.right).atoms(Derivative)]
    times = {variable for rate in rates for variable in rate.variables}
    if len(times) > 1 or any(rate.derivative_count > 1 for rate in rates):
        raise InputError(
            "Only first derivatives in one time are understood. Give each derivative a name of its own."
        )
    for rate in rates:
        if not isinstance(rate.expr, AppliedUndef) or rate.expr.args[-1:] != rate.variables:
            raise InputError("The variable of a derivative must be the last argument, as in diff(c(k,t), t).")
    return times.pop() if times else None


def indices_by_name(
    statements: Sequence[Statement], time: Symbol | None
) -> dict[str, tuple[Symbol | None, ...]]:
    """The index in each place of each unknown, from its most general line; None where no line has one."""
    terms = [term for statement in statements for term in statement.terms]
    found = {}
    for name in dict.fromkeys(term.name for term in terms):
        own = [term for term in terms if term.name == name]
        if odd := next((term for term in own if len(term.args) != len(own[0].args)), None):
            raise InputError(f"{odd} and {own[0]} differ in their number of arguments.")
        places = range(len(own[0].args) - bool(time))
        found[name] = tuple(
            max(_candidates(statements, name, place), key=lambda pair: pair[0], default=(0, None))[1]
            for place in places
        )
    return found


def _candidates(
    statements: Sequence[Statement], name: str, place: int
) -> Iterator[tuple[tuple[int, ...], Symbol]]:
    """Each symbol in that place of some term, with the signs that it runs: it is no size such as N."""
    for statement in statements:
        ranged = Tuple(*statement.range.relations)
        limits = Tuple(
            *(t.limits[-1] for each in statements for t in Tuple(each.left, each.right).atoms(Sum))
        )
        elsewhere = Tuple(*(r for each in statements if each is not statement for r in each.range.relations))
        outer = outer_terms(statement.left, statement.right)
        for symbol in sorted(Tuple(*(t.args[place] for t in outer if t.name == name)).free_symbols, key=str):
            is_size = any(symbol in limit[1:] for limit in limits) or elsewhere.has(symbol)
            spread = sum(term.has(symbol) for term in outer)
            yield (ranged.has(symbol) and outer[0].has(symbol), not is_size, spread), symbol


def as_line(
    statement: Statement,
    indices: dict[str, tuple[Symbol, ...]],
    others: Sequence[Statement],
    time: Symbol | None,
) -> SystemLine:
    """The statement in the indices of its unknowns. Any other symbol in a term names a fixed place."""
    known = {index for own in indices.values() for index in own}
    # A symbol that other lines use beside their own index is a parameter here too.
    sizes = {symbol for other in others if other.free_symbols & known for symbol in other.free_symbols}
    sizes |= {
        s for other in others for t in Tuple(other.left, other.right).atoms(Sum) for s in t.free_symbols
    }
    renaming: dict[Symbol, Symbol] = {}
    terms = outer_terms(statement.left, statement.right)
    for term in terms:
        for index, argument in zip(indices[term.name], term.args, strict=False):
            for symbol in argument.free_symbols - known - sizes:
                repeated = sum(part.has(symbol) for part in (statement.left, statement.right)) > 1
                repeated |= sum(other.has(symbol) for other in terms) > 2
                if (
                    repeated or Tuple(*statement.range.relations).has(symbol)
                ) and index not in statement.free_symbols:
                    renaming.setdefault(symbol, index)
    left, right, *relations = (
        substitute(part, renaming) for part in (statement.left, statement.right, *statement.range.relations)
    )
    running = tuple(sorted(Tuple(left, right).free_symbols & known, key=str))
    return SystemLine(left, right, running, tuple(relations), time, statement.text)
