"""The master equations of a network that loses w links, or w nodes, a step, all chosen at random."""

from typing import NamedTuple

from sympy import Add, Eq, Expr, Function, S, Sum, Symbol

from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.problems import Constraint, Equations, Facts
from symlink.kernel.regions.scopes import Range, insert
from symlink.kernel.rules.moments import weights
from symlink.networks.equations.growth import L, Theta, X
from symlink.networks.names import LINKS, i, j, k, t
from symlink.records.steps import Line, Step

M, N, w = Function("M"), Function("N"), Symbol("w")


class Removal(NamedTuple):
    """For one removal: the chance that it takes a given link from degree i to degree j, the chance that it
    takes a given link that comes from degree k, and the mean number of links that it takes."""

    words: tuple[str | Expr, ...]
    own: Expr
    other: Expr
    links_lost: Expr


REMOVALS = {
    "rlr": Removal(("Each step removes ", w, " of the ", M(t), " links."), 1 / M(t), 1 / M(t), S.One),
    "rnr": Removal(
        (
            *("Each step removes ", w, " of the ", N(t), " nodes, with their links. One of degree ", k),
            *(" is chosen with probability ", Eq(Theta(k, t), X(k, t) / N(t)), "."),
        ),
        Theta(i, t) / X(i, t) + Theta(j, t) / X(j, t),
        Theta(k, t) / X(k, t),
        2 * M(t) / N(t),
    ),
}


def _change(removal: Removal) -> Expr:
    """The mean change in L(i,j,t) in one step."""

    def moved(degree: Expr, *place: Expr) -> Expr:
        """Links at `place` whose end of this degree loses one of its other links."""
        lost = Sum(removal.other * L(k, degree, t), (k, 1, S.Infinity))
        return w * lost * (degree - 1) * L(*place, t) / (degree * X(degree, t))

    arriving = moved(i + 1, i + 1, j) + moved(j + 1, i, j + 1)
    return arriving - moved(i, i, j) - moved(j, i, j) - w * removal.own * L(i, j, t)


def _with_row_sums(change: Expr) -> Expr:
    """The links that end at degree d number d X(d,t)."""

    def closed(total: Sum) -> Expr:
        constant, term = Range.of(total).term.as_independent(k)
        return constant * term.args[1] * X(term.args[1], t)

    change = insert(change, Theta(k, t), X(k, t) / N(t))
    return change.xreplace({total: closed(total) for total in change.atoms(Sum)})


def steady_equations(removal: Removal) -> Equations:
    """Put in L = M l, where M falls by the links that are lost. No count of nodes or links is left."""
    change = insert(_with_row_sums(_change(removal)), L(i, j, t), M(t) * LINKS)
    balance = change + w * removal.links_lost * LINKS
    parts = weights(factored(balance / (w * removal.links_lost)))
    pivot = -parts.pop(LINKS)
    scale = cancelled(pivot).as_content_primitive()[0]
    right = Add(*(factored(weight / scale) * term for term, weight in parts.items()))
    line = Constraint((), factored(pivot / scale) * LINKS, right)
    return Equations(LINKS.name, (i, j), (i >= 1, j >= 1, i + j > 2), (line,), Facts())


def removal_steps(removal: Removal, steady: Equations) -> tuple[Step, ...]:
    master = (
        *removal.words,
        " A link goes itself, or moves when an end loses one of its other links. On average:",
    )
    change, (line,) = _change(removal), steady.constraints
    rows = Eq(Sum(L(k, j, t), (k, 1, S.Infinity)), j * X(j, t))
    plain = Add(*(factored(part) for part in Add.make_args(_with_row_sums(change))))
    reason = (
        *("In a steady state ", Eq(L(i, j, t), M(t) * LINKS), ", while ", M(t), " falls by "),
        w * removal.links_lost,
        " a step. At ",
        Eq(i + j, 2),
        " the left side is 0: links between two leaves ",
        "pile up and have no steady state, so they are left out.",
    )
    return (
        Step("Link-space master equation", master, (Line(L(i, j, t + 1), L(i, j, t) + change),)),
        Step(
            "Count the link ends",
            ("The sums close, since ", rows, "."),
            (Line(L(i, j, t + 1), L(i, j, t) + plain),),
        ),
        Step("Steady state of the link-space", reason, (Line(line.left, line.right, steady.domain),)),
    )
