"""A constant that the equations depend on, and that is a sum over their solution, as a mean weight is.

It is taken for a parameter at first. The sum then gives an equation for it.
"""

from collections.abc import Iterator
from dataclasses import replace

from sympy import Expr, roots

from symlink.algebra.systems import (
    as_recurrence,
    first_block,
    formulas_in,
    is_total,
    restricted,
    without_block,
)
from symlink.forms.contiguous import in_fewest_functions
from symlink.kernel.expressions.polynomials import factored
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.problems import System
from symlink.kernel.regions.region import Region
from symlink.kernel.systems.solutions import quantity_in, with_formulas
from symlink.records.candidates import NoMethod
from symlink.records.steps import Line, Step, listed
from symlink.solvers.systems.proposals import Proposal, Solver


def by_constants(system: System, solver: Solver) -> Iterator[Proposal]:
    constants = [unknown.term for unknown in system.unknowns if not unknown.term.args]
    closing = [line for line in system.constraints if line.left in constants and is_total(line, system)]
    if len(constants) != 1 or len(closing) != 1:
        raise NoMethod("there is no method for several constants that depend on the solution")
    (constant,), sequences = constants, [unknown for unknown in system.unknowns if unknown.term.args]
    rest: System | None = restricted(system, sequences, [c for c in system.constraints if c not in closing])
    formulas: dict[Expr, Expr] = {}
    steps: list[Step] = []
    facts = system.facts.given(constant > 0)
    while rest is not None:
        block = first_block(replace(rest, facts=facts))
        found = solver(as_recurrence(block) or block)
        own = formulas_in(block, found.expression, found.certificate)
        formulas, facts, rest = (
            formulas | own,
            facts.given(*found.conditions),
            without_block(rest, block, own),
        )
        steps += found.steps
    total = solver(quantity_in(with_formulas(closing[0].right, formulas), Region.of_facts(facts)))
    polynomial = factored(constant - total.expression).as_numer_denom()[0].as_poly(constant)
    if polynomial is None or polynomial.degree() > 3:
        raise NoMethod(f"{constant} = {total.expression} has no solution in closed form", tuple(steps))
    words = ["Put the solution into the sum, and solve for ", constant, "."]
    words += [" The sum converges for ", *listed(total.conditions), "."] if total.conditions else []
    region = Region.of(system)
    for root in map(factored, roots(polynomial, multiple=True, cubics=False)[::-1]):
        if not any(
            region.implies(~substitute(test, {constant: root})) for test in (constant > 0, *total.conditions)
        ):
            step = Step(
                "Self-consistency", tuple(words), (Line(constant, total.expression), Line(constant, root))
            )
            if root.is_rational_function():
                formulas = {
                    t: in_fewest_functions(substitute(f, {constant: root}), region)
                    for t, f in formulas.items()
                }
            final = {term: substitute(formula, {constant: root}) for term, formula in formulas.items()}
            yield Proposal({**final, constant: root}, (*steps, step))
