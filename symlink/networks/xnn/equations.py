"""The non-linear steady-state equations of xnn, worked out from its master equations in time."""

from sympy import Eq, Expr, Function, Sum, expand, oo

from symlink.networks.equations import growth
from symlink.networks.equations.growth import L, Theta, X
from symlink.networks.models.model import Model, a
from symlink.networks.names import SYMBOLS, i, j, k, t
from symlink.records.steps import Line, Step

c, l, beta = (SYMBOLS[name].func for name in ("degree_distribution", "link_space", "beta"))
f = Function("f")


def equation_steps(model: Model) -> list[Step]:
    """The master equations are those of any growth with m = 1. Only the kernel is xnn's own."""
    nodes = growth.node_steps(model)[0]
    links = growth.link_steps(model, growth.link_recurrence(model))[0]
    reason = (
        *("Put ", Eq(X(k, t), t * c(k)), ", ", Eq(L(i, j, t), t * l(i, j))),
        *(" and ", Eq(Theta(k, t), f(k) * c(k))),
        *(". The equations are not linear, since ", f(k), " depends on ", l(k, j)),
        ". They are a closure: a node's real chance depends on its own neighbours, so on three-point "
        "correlations, and not only on its degree.",
    )
    steady = Step("Steady state", reason, tuple(map(_steady, (*nodes.lines, *links.lines))))
    return [_kernel_step(model.values.get(a, a)), nodes, links, steady]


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


def _in_steady_state(expression: Expr) -> Expr:
    return (
        expression.replace(X, lambda degree, time: time * c(degree))
        .replace(L, lambda row, column, time: time * l(row, column))
        .replace(Theta, lambda degree, time: f(degree) * c(degree))
    )


def _steady(line: Line) -> Line:
    """The equation for the share that the line's left side counts. The time drops out."""
    unknown = _in_steady_state(line.left) / (t + 1)
    residual = expand(_in_steady_state(line.left - line.right))
    pivot = residual.coeff(unknown)
    return Line(pivot * unknown, expand(pivot * unknown - residual), line.where)
