"""What every rule takes for granted of a problem. A saved file may hold anything."""

from dataclasses import replace
from typing import TypeVar

from sympy import Basic, Symbol

from symlink.kernel.expressions.parts import parts_of
from symlink.kernel.failure import Unproved
from symlink.kernel.problems import Equations, Facts, Problem, Quantity, Recurrence, System

S = TypeVar("S", bound=Recurrence | Equations | System)


def require_well_formed(problem: Problem, parts: list[Basic]) -> None:
    """`parts` are the expressions of the problem, and of all that comes with it."""
    symbols = set().union(*[parts_of(part, Symbol) for part in set(parts)])
    if any(symbol.assumptions0 != {"commutative": True} for symbol in symbols):
        raise Unproved("a symbol carries a SymPy assumption, which is no fact of the problem")
    named: tuple[Problem, ...] = (problem, *problem.given) if isinstance(problem, Quantity) else (problem,)
    for each in named:
        places = (*each.indices, *getattr(each, "times", ()))
        if len(set(places)) < len(places):
            raise Unproved("an index is named twice")


def with_facts(sequence: S, facts: Facts) -> S:
    """The sequence under those of the facts that are about parameters.

    A fact such as n >= 5 would take the first terms out of a proof, and the later ones rest on them.
    """
    return replace(sequence, facts=facts.without(*sequence.indices))
