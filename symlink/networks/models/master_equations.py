"""A user's master equations, as the steady-state recurrences of the degrees and the link-space.

They are written in the steady state, or in time: step by step, or with d/dt.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from sympy import Dummy, Eq, Expr, Function, S, Sum, Tuple
from sympy.core.function import AppliedUndef

from symlink.errors import InputError
from symlink.kernel.problems import Facts, Recurrence, mapped, parameters
from symlink.kernel.regions.scopes import insert, substitute
from symlink.networks.equations.edges import by_cells, source_places
from symlink.networks.equations.steady_state import NODES, holds_fractions, size_rate, steady_equation
from symlink.networks.models.model import Masters, m
from symlink.networks.models.unknowns import Unknowns, is_timed, rank_of, read_unknowns, subject_of
from symlink.networks.names import LINKS, i, j, k, t
from symlink.records.steps import Line
from symlink.syntax.problems.statements import Statement
from symlink.syntax.recurrences.reader import parse_recurrence


def read_masters(
    degrees: Sequence[str], links: Sequence[str], facts: Facts, declared: Collection[str], directed: bool
) -> Masters:
    unknowns = read_unknowns(degrees, links, declared)
    sizes, counts = _without_sizes(unknowns)
    fractions = tuple(
        name
        for name, own in counts.items()
        if holds_fractions([(subject_of(s), s.left - s.right) for s in own if is_timed(subject_of(s))])
    )
    steady = {name: [_steady(each, fractions) for each in own] for name, own in counts.items()}
    written = tuple(Line(each.left, each.right, each.range.relations) for each in unknowns.written)
    sizes = [replace(size, right=_at_large_times(size.right, fractions).subs(t, 1)) for size in sizes]
    masters = Masters((), written, tuple(sizes), fractions)
    if unknowns.is_circular or any(_looks_ahead(each) for own in steady.values() for each in own):
        return replace(masters, exchanges=tuple(map(_exchange, steady.values())))
    for name, own in steady.items():
        own = list(_with_edges(own[0], masters.recurrences, facts)) if len(own) == 1 else own
        own = _with_mirrored_edges(own) if name == LINKS.name and not directed else own
        masters = replace(masters, recurrences=(*masters.recurrences, _recurrence(own, name, facts)))
    return masters


def _looks_ahead(statement: Statement) -> bool:
    """Whether a count of nodes is fed from both a lower and a higher degree."""
    own = subject_of(statement)
    steps = [term.args[0] - own.args[0] for term in statement.terms if len(term.args) == len(own.args) == 1]
    return any(step.is_positive for step in steps) and any(step.is_negative for step in steps)


def _exchange(statements: list[Statement]) -> Line:
    line, own = statements[0], subject_of(statements[0])
    if (
        len(statements) > 1
        or len(own.args) > 1
        or not own.args[0].is_Symbol
        or line.free_symbols & {i, j, k} - {*own.args}
    ):
        raise InputError(
            "Where nodes lose links, or kinds feed each other, each kind needs one line for all degrees, "
            "with sources such as delta(k,1), and there can be no 'link_space'. A list of events gives one."
        )
    return mapped(
        Line(line.left, line.right, line.range.relations), lambda part: substitute(part, {own.args[0]: k})
    )


def _without_sizes(unknowns: Unknowns) -> tuple[list[Line], dict[str, list[Statement]]]:
    """Each size, and each sum over the counts, as t times a symbol; and the lines that fix those symbols."""
    statements = [*unknowns.sizes, *(each for own in unknowns.counts.values() for each in own)]
    sums = {total for each in statements for total in each.right.atoms(Sum) if total.has(AppliedUndef)}
    shares = {total: Dummy("s") for total in sorted(sums, key=str) if t in total.free_symbols}
    rates = {subject_of(each).func: Dummy("s") for each in unknowns.sizes}
    if any(total.has(LINKS.func, *rates) or total.free_symbols & {i, j, k} for total in shares):
        raise InputError("A sum in a master equation must run over all the degrees of a count of nodes.")

    def plain(side: Expr) -> Expr:
        side = side.xreplace({total: share * t for total, share in shares.items()})
        for size, rate in rates.items():
            side = insert(side, size(t), rate * t)
        return side

    sizes = [Line(share, total) for total, share in shares.items()]
    for each in unknowns.sizes:
        rate = rates[subject_of(each).func]
        sizes.append(Line(rate, rate - size_rate(plain(each.left - each.right), rate, each.text)))
    return sizes, {
        name: [replace(each, left=plain(each.left), right=plain(each.right)) for each in own]
        for name, own in unknowns.counts.items()
    }


def _at_large_times(expression: Expr, fractions: Collection[str], nodes: Expr = S.One) -> Expr:
    """A count grows in step with the time, and a fraction settles. `nodes` scales the counts of nodes."""

    def form(term: AppliedUndef) -> Expr:
        size = S.One if term.name in fractions else term.args[-1] * (nodes if rank_of(term) == 1 else 1)
        return size * term.func(*term.args[:-1])

    return expression.replace(lambda part: isinstance(part, AppliedUndef) and is_timed(part), form)


def _steady(statement: Statement, fractions: Collection[str]) -> Statement:
    count = subject_of(statement)
    if not is_timed(count):
        if any(map(is_timed, statement.terms)):
            raise InputError(f"{statement.text} is in the steady state, so it cannot mention the time.")
        return statement
    nodes = NODES if rank_of(count) == 2 else S.One
    residual = statement.left - statement.right
    pivot, right = steady_equation(count, residual, lambda part: _at_large_times(part, fractions, nodes))
    return replace(statement, left=pivot * count.func(*count.args[:-1]), right=right)


def _with_edges(statement: Statement, earlier: Sequence[Recurrence], facts: Facts) -> Iterator[Statement]:
    """One line for all degrees starts at its first source, or with the nodes. Below that, all is 0."""
    term, sides = subject_of(statement), Tuple(statement.left, statement.right)
    starts = {each.name: each.domain[0].lts for each in earlier if len(each.domain) == 1}
    stated = [r.lts for r in statement.range.relations if r.rel_op in (">=", "<=") and r.gts in term.args]
    places = [*(source_places(sides, term.args[0]) if len(term.args) == 1 else ()), *starts.values()]
    if not (places and all(index.is_Symbol for index in term.args) and sides.has(*term.args)):
        yield statement
        return
    lowest = min(stated or places, key=lambda place: place.as_coeff_Add()[0])
    lowest = S.One if lowest == 0 and len(term.args) == 2 and not stated else lowest
    known = Facts(facts.relations, (*facts.integers, *lowest.free_symbols))
    for where, cell in by_cells(sides, term.args, lowest, starts | {term.name: lowest}, known):
        point = {test.lhs: test.rhs for test in where if isinstance(test, Eq)}
        limits = [substitute(test, point) for test in (*where, *statement.range.relations)]
        if S.false not in limits:
            left, right = substitute(cell, point)
            yield Statement(left, right, Facts().given(*limits), statement.text)


def _with_mirrored_edges(statements: list[Statement]) -> list[Statement]:
    """An undirected link-space is symmetric, so its first row says what its first column is."""

    def mirrored(side: Expr) -> Expr:
        return side.replace(LINKS.func, lambda first, second: LINKS.func(second, first))

    def running(statement: Statement) -> tuple[bool, ...]:
        term = min(statement.left.atoms(LINKS.func), key=str)
        return tuple(bool(argument.free_symbols - {m}) for argument in term.args)

    shapes = set(map(running, statements))
    edges = [each for each in statements if running(each)[::-1] not in shapes]
    return [
        *statements,
        *(replace(each, left=mirrored(each.left), right=mirrored(each.right)) for each in edges),
    ]


def _recurrence(statements: list[Statement], name: str, facts: Facts) -> Recurrence:
    unknown = LINKS if name == LINKS.name else Function(name)(k)
    # To the reader, the counts that come earlier are known functions.
    known = {
        term.func: type(term.name, (Function,), {})
        for each in statements
        for term in each.terms
        if term.name != name
    }

    def swapped(part: Expr, pairs: Collection[tuple[type, type]]) -> Expr:
        for old, new in pairs:
            part = part.replace(old, new)
        return part

    problem = parse_recurrence([replace(s, right=swapped(s.right, known.items())) for s in statements], facts)
    if not isinstance(problem, Recurrence) or problem.scale != 1:
        raise InputError(
            f"The equations do not fix {unknown}: give its first value, and each later one from earlier ones."
        )
    if clash := {i, j, k} & set(parameters(problem)):
        raise InputError(f"{min(clash, key=str)} is an index of the results, so it cannot be a parameter.")
    renamed, back = dict(zip(problem.indices, unknown.args, strict=True)), [(b, a) for a, b in known.items()]
    return mapped(problem, lambda part: swapped(substitute(part, renamed), back))
