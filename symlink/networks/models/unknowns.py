"""The lines of a model file, sorted by what they count. The unknowns may have any names.

Their arguments tell what they are: counts of nodes, counts of links, or sizes such as M(t).
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from sympy import Add, Derivative, Dummy, Expr, Function, S, Sum, Tuple
from sympy.core.function import AppliedUndef

from symlink.errors import InputError
from symlink.kernel.problems import Facts, mapped
from symlink.networks.names import DEGREES, LINKS, k, t
from symlink.syntax.problems.statements import Statement, gather, terms_in
from symlink.syntax.source import quoted
from symlink.syntax.systems.statements import read_all, sorted_out
from symlink.syntax.tokens.lines import Line

_FORMS = "a count of nodes such as X(k,t) or c(k), or of links such as L(i,j,t) or l(i,j)"
_USUAL = {("X", 2), ("c", 1)}  # the link-space may mention the nodes by either name
Key = tuple[str, int]  # a name, and its number of arguments


class Unknowns(NamedTuple):
    """The time is t. `counts` holds the lines of each count, under its new name, after those it needs."""

    written: list[Statement]
    sizes: list[Statement]
    counts: dict[str, list[Statement]]
    is_circular: bool


def subject_of(statement: Statement) -> AppliedUndef:
    rates = sorted(Tuple(statement.left, statement.right).atoms(Derivative), key=str)
    if not (terms := terms_in(*rates, statement.left)):
        raise InputError(f"{statement.text} should have {_FORMS} on its left.")
    return terms[0]


def is_timed(term: Expr) -> bool:
    return term.args[-1].has(t)


def rank_of(term: Expr) -> int:
    return len(term.args) - is_timed(term)


def _key(term: AppliedUndef) -> Key:
    return term.name, len(term.args)


def read_unknowns(degrees: Sequence[str], links: Sequence[str], declared: Collection[str]) -> Unknowns:
    of_links = {quoted(line.text) for line in gather(links)}
    statements, totals = _equations([*degrees, *links], declared)
    statements = _with_time_t(statements, of_links)
    timed = {_key(term) for term in map(subject_of, statements) if is_timed(term)}
    # A steady state that attracts does not depend on the initial conditions.
    statements = [s for s in statements if is_timed(term := subject_of(s)) or _key(term) not in timed]
    ranks = {_key(subject_of(each)): rank_of(subject_of(each)) for each in statements}
    for each in statements:
        if rank_of(subject_of(each)) not in (0, 2 if each.text in of_links else 1):
            raise InputError(f"In {each.text}, {subject_of(each)} does not fit: it should be {_FORMS}.")
    names = _new_names(ranks, bool(links))
    for each in statements:
        if stray := [term for term in each.terms if _key(term) not in names and ranks.get(_key(term)) != 0]:
            raise InputError(f"In {each.text}, {stray[0]} does not fit any count that has equations.")
    _require_whole(totals, [key for key, rank in ranks.items() if rank == 1])

    def renamed(part: Expr) -> Expr:
        return part.replace(
            lambda term: isinstance(term, AppliedUndef),
            lambda term: Function(names.get(_key(term), f"{term.name}_size"))(*term.args),
        )

    groups: dict[str, list[Statement]] = {}
    for each in mapped(tuple(statements), renamed):
        groups.setdefault(subject_of(each).name if rank_of(subject_of(each)) else "", []).append(each)
    written = [each for each in statements if is_timed(subject_of(each))]
    sizes = groups.pop("", [])
    order = _in_order(groups)
    return Unknowns(written, sizes, {name: groups[name] for name in order or groups}, order is None)


def _equations(texts: Sequence[str], declared: Collection[str]) -> tuple[list[Statement], list[Statement]]:
    """The lines with helpers such as Theta(k,t) written out, and the definitions that no line uses."""
    lines = gather(texts)
    tokens = [token for line in lines if isinstance(line, Line) for token in line.tokens if token != "("]
    names = {name.value for mark, name in zip(tokens, tokens[1:], strict=False) if mark.type == "DERIVATIVE"}
    names |= {"X"} - set(declared) if any(token == "L" for token in tokens) else set()
    notices = [Statement(Function(name)(t), S.Zero, Facts(), "") for name in names if name.isidentifier()]
    statements = read_all([*notices, *lines], declared)[len(notices) :]
    sums = {each.left: each.right for each in statements if each.left.is_Symbol and each.right.has(Sum)}
    statements = [replace(s, right=s.right.xreplace(sums)) for s in statements if s.left not in sums]
    veil = Dummy()  # c(k) = 2^-k is the model, and no helper
    equations, defined = sorted_out([replace(s, left=s.left + veil * _is_given(s)) for s in statements])
    used = {term.func for each in statements for term in terms_in(each.right)}
    unused = [each for each in defined if each.left.func not in used and not each.right.has(Sum)]
    return [replace(each, left=each.left.xreplace({veil: 0})) for each in equations], unused


def _is_given(statement: Statement) -> int:
    is_own = isinstance(statement.left, AppliedUndef) and statement.left.func in (DEGREES.func, LINKS.func)
    return int(is_own and bool(statement.range.relations or not statement.right.has(AppliedUndef)))


def _with_time_t(statements: list[Statement], of_links: Collection[str]) -> list[Statement]:
    """The time is what a derivative is taken by, or else the argument after the degrees."""
    times = {x for each in statements for rate in each.left.atoms(Derivative) for x in rate.variables}
    for each in statements:
        if len(subject_of(each).args) == (3 if each.text in of_links else 2):
            times |= subject_of(each).args[-1].free_symbols
    if len(times) > 1 or (times - {t} and any(t in each.free_symbols for each in statements)):
        raise InputError("The equations must have one time, and t can stand for nothing else.")
    return list(mapped(tuple(statements), lambda part: part.xreplace(dict.fromkeys(times, t))))


def _new_names(ranks: dict[Key, int], has_links: bool) -> dict[Key, str]:
    nodes, links = ([key for key in ranks if ranks[key] == rank] for rank in (1, 2))
    if not nodes or len(links) != has_links or (links and len(nodes) > 1):
        raise InputError(
            "'degree_distribution' needs equations for the nodes, and 'link_space' for one count of links. "
            "Only a model with no 'link_space' may count several kinds of node."
        )
    if len(nodes) > 1:
        return {key: key[0].replace("_", "").lower() + "'" * (key[0] in "cClL") for key in nodes}
    return dict.fromkeys((*_USUAL, *nodes), DEGREES.name) | dict.fromkeys(links, LINKS.name)


def _require_whole(totals: list[Statement], nodes: list[Key]) -> None:
    for each in totals:
        terms = Add.make_args(each.right)
        if sorted(_key(term) if isinstance(term, AppliedUndef) else ("", 0) for term in terms) != sorted(
            nodes
        ):
            raise InputError(
                f"No line uses {each.text}. {DEGREES} is the share of all the nodes that have degree {k}."
            )


def _in_order(groups: dict[str, list[Statement]]) -> list[str] | None:
    """None if two counts feed each other."""

    def needs(own: list[Statement]) -> set[str]:
        sides = Tuple(*(side for each in own for side in (each.left, each.right)))
        return {term.name for term in terms_in(sides.xreplace(dict.fromkeys(sides.atoms(Sum), Dummy())))}

    graph = {name: needs(own) & groups.keys() - {name} for name, own in groups.items()}
    if any(LINKS.name in needed for needed in graph.values()):
        raise InputError("The equations of the nodes cannot mention the links.")
    try:
        return sorted(TopologicalSorter(graph).static_order(), key=lambda name: name == LINKS.name)
    except CycleError:
        return None
