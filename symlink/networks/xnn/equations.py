"""The non-linear steady-state equations of xnn, worked out from its master equations in time."""

from collections.abc import Iterator
from dataclasses import replace

from sympy import Eq, Expr, Function, S, Sum, Tuple, expand, oo

from symlink.kernel.problems import Facts
from symlink.kernel.regions.scopes import insert
from symlink.networks.equations.edges import by_cells
from symlink.networks.equations.event_steps import link_master_step, node_master_step
from symlink.networks.equations.event_terms import terms_of
from symlink.networks.models.model import Model, a
from symlink.networks.names import SYMBOLS, L, N, X, i, j, k, t
from symlink.records.steps import Line, Step

c, l, beta = (SYMBOLS[name].func for name in ("degree_distribution", "link_space", "beta"))
f, Theta = Function("f"), Function("Theta")


def equation_steps(model: Model) -> list[Step]:
    """The master equations are those of any growth with m = 1. Only the kernel is xnn's own."""
    terms = [terms_of(replace(model.events[0], kernel=f(k)), S.One)]
    lines = (*_steady(c(k), terms[0].node_change), *_steady(l(i, j), terms[0].link_change()))
    reason = (
        *("Put ", Eq(X(k, t), t * c(k)), ", ", Eq(L(i, j, t), t * l(i, j))),
        *(" and ", Eq(N(t), t)),
        *(". The equations are not linear, since ", f(k), " depends on ", l(k, j)),
        ". They are a closure: a node's real chance depends on its own neighbours, so on three-point "
        "correlations, and not only on its degree.",
    )
    masters = node_master_step(model, terms), link_master_step(model, terms)
    return [_kernel_step(model.values.get(a, a)), *masters, Step("Steady state", reason, lines)]


def _kernel_step(chance: Expr) -> Step:
    reason = (
        *("Each step adds a node with one link, which lands on degree ", k, " with probability ", Theta(k)),
        *(". A random node is taken with probability ", chance, ", and otherwise one of its neighbours. "),
        *("A node of degree ", j, " follows each of its links with probability ", 1 / j),
        *(", so the step lands by the mean inverse degree of neighbours, ", beta(k), "."),
    )
    rate = chance + (1 - chance) * k * beta(k)
    lines = (
        Line(beta(k), Sum(l(k, j) / j, (j, 1, oo)) / (k * c(k))),
        Line(Theta(k), rate * c(k)),
        Line(f(k), rate),
    )
    return Step("The attachment kernel", reason, lines)


def _steady(share: Expr, change: Expr) -> Iterator[Line]:
    """The equation for a share, whose count changes as given. The time drops out."""
    change = insert(insert(change, X(k, t), t * c(k)), L(i, j, t), t * l(i, j)).subs(N(t), t)
    residual = expand(share - change)
    pivot = residual.coeff(share)
    sides = Tuple(pivot * share, expand(pivot * share - residual))
    for where, cell in by_cells(sides, share.args, S.One, {c.name: S.One, l.name: S.One}, Facts()):
        yield Line(cell[0], cell[1], where).at({test.lhs: test.rhs for test in where if isinstance(test, Eq)})
