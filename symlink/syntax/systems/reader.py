"""A system, from the statements that a user writes. Each stated range is kept whole."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from sympy import And, Eq, Expr, Function, Ne, Or, S, Symbol, Tuple
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from symlink.algebra.letters import unused_symbols
from symlink.errors import InputError
from symlink.kernel.problems import Constraint, Facts, System, Unknown
from symlink.kernel.regions.region import Region
from symlink.syntax.expressions.facts import consistent, merged
from symlink.syntax.expressions.guards import substitute
from symlink.syntax.limits import MAX_ORDER
from symlink.syntax.problems.statements import Statement, terms_in
from symlink.syntax.recurrences.reindexing import isolated
from symlink.syntax.systems.edges import Edges, OutOfRange
from symlink.syntax.systems.lines import SystemLine, as_line, indices_by_name, time_of
from symlink.syntax.systems.ranges import Layout, Span


def parse_system(statements: Sequence[Statement], facts: Facts) -> System:
    """The system, about its first unknown. Definitions and values are already put in."""
    time = time_of(statements)
    indices = named_indices(statements, time)
    running = tuple(dict.fromkeys(index for own in indices.values() for index in own))
    others = [[other for other in statements if other is not each] for each in statements]
    lines = [as_line(each, indices, rest, time) for each, rest in zip(statements, others, strict=True)]
    if empty := next((each for each in statements if not each.terms), None):
        raise InputError(
            f"{empty.text} has no unknown in it. A fact about a parameter is assumed separately."
        )
    timed = [
        r for r in (*facts.relations, *(r for line in lines for r in line.range)) if time and r.has(time)
    ]
    facts = _facts(lines, statements, facts.without(*running, *filter(None, [time])))
    lines = [replace(line, range=tuple(r for r in line.range if r.has(*line.running))) for line in lines]
    known = Region.of_facts(facts)
    layout = Layout(lines, known)
    start = _start(lines) if time else None
    if start is not None and start.has(*running):
        raise InputError(
            f"The terms start at different times, {start}. Call that time s, and give the condition at s."
        )
    for _ in range(MAX_ORDER):
        unknowns = [_unknown(name, own, time, layout) for name, own in indices.items()]
        unknowns += [Unknown(line.left) for line in lines if line.left.is_Symbol and line.totals]
        system = System(tuple(unknowns), (), running, S.Zero, facts=facts, time=time, start=start)
        try:
            constraints = tuple(
                _plainly(each, running, line.text)
                for line in layout.lines
                for each in _constraints(line, layout, system)
            )
        except OutOfRange as lack:
            if layout.has_states or not _widened(layout, lack.term):
                raise
            continue
        period = _period(time, start, timed, known, lines) if time and start is not None else ()
        return replace(system, constraints=constraints, period=period).about(unknowns[0])
    raise InputError(f"The equations reach further from their range than the limit of {MAX_ORDER}.")


def named_indices(statements: Sequence[Statement], time: Symbol | None) -> dict[str, tuple[Symbol, ...]]:
    """Unknowns with one index all get the same one."""
    found = indices_by_name(statements, time)
    letters = unused_symbols("nijk", *(side for each in statements for side in (each.left, each.right)))
    single = next((own[0] for own in found.values() if len(own) == 1 and own[0] is not None), None) or next(
        letters
    )
    named = {
        n: (single,) if len(own) == 1 else tuple(i or next(letters) for i in own) for n, own in found.items()
    }
    if twice := next((name for name, own in named.items() if len(set(own)) < len(own)), None):
        raise InputError(f"No line gives the general term of {twice}, with one index in each place.")
    return named


def _facts(lines: Sequence[SystemLine], statements: Sequence[Statement], facts: Facts) -> Facts:
    """With what the lines say of parameters. Whatever counts is an integer, and a size is at least 1."""
    counted: set[Symbol] = set()
    sizes = []
    for line, statement in zip(lines, statements, strict=True):
        own = [r for r in line.range if r.has(*line.running)]
        rest = (r for r in line.range if r not in own and not (line.time and r.has(line.time)))
        facts = merged(
            facts, Facts(tuple(rest), tuple(s for s in statement.range.integers if s not in line.running))
        )
        places = [index for term in line.terms for index in line.indices(term)]
        ends = [end for total in line.totals for limit in total.limits for end in limit[1:]]
        counted |= (Tuple(*own, *places, *ends).free_symbols & statement.free_symbols) - set(line.running)
        tops = [r.gts for r in own if not isinstance(r, Eq | Ne) and r.lts.has(*line.running)]
        sizes += [s for top in (*tops, *places, *ends) for s in top.free_symbols if s in counted]
    free = [size for size in dict.fromkeys(sizes) if not facts.about(size) and _is_top(size, lines)]
    return consistent(
        merged(facts, Facts(tuple(size >= 1 for size in free), tuple(sorted(counted, key=str))))
    )


def _is_top(size: Symbol, lines: Sequence[SystemLine]) -> bool:
    """Whether some line starts at a number, so that this symbol is not where the index begins."""
    places = [index for line in lines for term in line.terms for index in line.indices(term)]
    sides = [side for line in lines for relation in line.range for side in relation.args]
    return any(part.is_number for part in (*places, *sides)) or any(line.is_normalisation for line in lines)


def _unknown(name: str, indices: tuple[Symbol, ...], time: Symbol | None, layout: Layout) -> Unknown:
    domain = (bound for at, index in enumerate(indices) for bound in layout.spans[name, at].bounds(index))
    return Unknown(Function(name)(*indices, *filter(None, [time])), tuple(domain))


def _widened(layout: Layout, term: AppliedUndef) -> bool:
    """Takes in a term that a stated range needs, if it lies a few steps outside."""
    before = dict(layout.spans)
    for at, index in enumerate(term.args):
        low, high = layout.spans[term.name, at]
        is_below, is_above = (gap.is_Integer and gap > 0 for gap in (low - index, index - high))
        layout.spans[term.name, at] = Span(index if is_below else low, index if is_above else high)
    return layout.spans != before


def _start(lines: Sequence[SystemLine]) -> Expr:
    starts = {term.args[-1] for line in lines if line.is_initial for term in terms_in(line.left, line.right)}
    if not starts:
        term = next(line.changing for line in lines if line.changing)
        raise InputError(f"An initial condition is missing: give {term.func(*term.args[:-1], 0)}.")
    if len(starts) > 1:
        times = " and ".join(sorted(map(str, starts)))
        raise InputError(f"The conditions are at different times, {times}. Give them all at one time.")
    return starts.pop()


def _period(
    time: Symbol, start: Expr, stated: Sequence[Boolean], known: Region, lines: Sequence[SystemLine]
) -> tuple[Boolean, ...]:
    """From the start on, or from as much earlier as a range says, and up to any end that the ranges give."""
    ranges = {
        frozenset(r for r in stated if r.has(time) and r.lts.has(time)) for line in lines if line.changing
    }
    if any(isinstance(r, Eq | Ne) or time not in r.args for r in stated) or len(ranges) > 1:
        raise InputError(f"A range of {time} must be an interval, such as {time} > 0.")
    lower = [r for r in stated if r.gts == time]
    if any(known.positive(r.lts - start) for r in lower):
        raise InputError(f"The equations hold only for {lower[0]}, but the initial condition is at {start}.")
    earlier = [r for r in lower if known.positive(start - r.lts)]
    return (*(earlier[:1] or [time >= start]), *dict.fromkeys(r for r in stated if r.lts == time))


def _constraints(line: SystemLine, layout: Layout, system: System) -> Iterator[Constraint]:
    """The line, edges apart. With no range of its own it yields to the lines that are more specific."""
    centres = layout.centres(line)
    where = [*line.range, *(b for term in centres[:1] for b in system.bounds_at(term) if line.running)]
    pieces = [layout.known.with_integers(*system.running).given(*where)]
    if line.running and not line.range and line.time:
        rivals = [o for o in layout.lines if (o.range or not o.running) and o.is_initial == line.is_initial]
        for other in (other for other in rivals if bool(other.changing) == bool(line.changing)):
            for own in (own for own in layout.centres(other) if own.name == centres[0].name):
                pieces = [p for piece in pieces for p in piece.without(_named(line, centres[0], other, own))]
    pieces = [part for piece in pieces for part in _convex(piece, where)]
    padded = partial(_padding, line, layout)
    edges = Edges(layout.known, system.running, system.bounds_at, padded, line.text)
    if line.running and not line.range and not line.time:
        edges = replace(edges, keeps=partial(_is_meant, line, layout))
    for piece in pieces:
        own = (r for r in piece.relations() if r not in layout.known.relations())
        yield from edges.apart(_pinned(Constraint(tuple(own), line.left, line.right), piece, line.running))


def _plainly(constraint: Constraint, running: Sequence[Symbol], text: str) -> Constraint:
    """With an index alone on the left of each bound, and the lower bounds first."""
    where = [isolated(r, running, text) if r.has(*running) else r for r in constraint.where]
    return replace(constraint, where=tuple(sorted(where, key=lambda relation: relation.rel_op[0] != ">")))


def _convex(piece: Region, where: Sequence[Boolean]) -> list[Region]:
    """With each `n != 1` as two sides."""
    holes = [relation for relation in where if isinstance(relation, Ne | Or)]
    return Region(piece.integers, (r for r in piece.relations() if r not in holes)).where(And(*holes))


def _pinned(constraint: Constraint, region: Region, running: Sequence[Symbol]) -> Constraint:
    """The constraint with a number in place of each index that its range fixes."""
    ends = {index: region.bounds(index) for index in running}
    point = {index: low for index, (low, high) in ends.items() if low is not None and low == high}
    point |= {r.lhs: r.rhs for r in constraint.where if isinstance(r, Eq) and r.lhs in running}
    left, right, *where = substitute(Tuple(constraint.left, constraint.right, *constraint.where), point)
    return Constraint(tuple(relation for relation in where if relation is not S.true), left, right)


def _named(line: SystemLine, term: Expr, other: SystemLine, own: Expr) -> list[Boolean]:
    """The conditions under which `term` is the term `own` of another line, in that line's range."""
    renaming: dict[Symbol, Expr] = {}
    conditions = []
    for mine, theirs in zip(line.indices(term), other.indices(own), strict=True):
        new = [symbol for symbol in other.running if theirs.has(symbol) and symbol not in renaming]
        if len(new) == 1 and theirs.diff(new[0]) == 1:
            renaming[new[0]] = mine - (theirs - new[0])
        else:
            conditions.append(Eq(mine, theirs.xreplace(renaming)))
    return [*conditions, *(relation.xreplace(renaming) for relation in other.range)]


def _padding(line: SystemLine, layout: Layout, term: Expr, region: Region) -> Expr | None:
    """The value of a term outside the range. Where a master equation states no range at all, it is 0."""
    for pad in (pad for pad in layout.padding if pad.left.name == term.name):
        if all(map(region.implies, _named(line, term, pad, pad.left))):
            pairs = zip(pad.left.args, term.args, strict=True)
            return substitute(
                pad.right,
                {old: new for old, new in pairs if old.is_Symbol and old in (*pad.running, pad.time)},
            )
    if not layout.has_states or line.range or not line.running:
        return None
    steps = {(term.args[0] - line.running[0]).is_positive for term in line.terms}
    has_edges = any(not (other.running or other.is_normalisation) for other in layout.lines)
    return S.Zero if line.time or (steps == {True, False} and _rises(line) and not has_edges) else None


def _rises(line: SystemLine) -> bool:
    return bool(line.totals) or any((term.args[0] - line.running[0]).is_negative for term in line.terms)


def _is_meant(line: SystemLine, layout: Layout, edge: Constraint, is_settled: bool) -> bool:
    """Whether a line with no range holds at an edge: it stays in range, and names no given value."""
    given = {other.left for other in layout.lines if other.is_value and not other.running}
    terms = terms_in(edge.left, edge.right)
    return is_settled and (layout.has_states or given.isdisjoint(terms))
