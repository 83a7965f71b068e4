"""The non-linear steady-state equations of xnn, worked out from its master equations in time."""

from sympy import Eq, Expr, Function, Ge, Gt, Integer, Sum, Symbol, expand, oo, symbols

from symlink.algebra.results import Line, Step

i, j, k, t, a = symbols("i j k t a")
X, L, Theta, c, l, f, beta = map(Function, ("X", "L", "Theta", "c", "l", "f", "beta"))


def _gain(degree: Expr) -> Expr:
    """The chance that one given node of this degree gains the next link."""
    return Theta(degree, t) / X(degree, t)


def _master_equations() -> tuple[Line, ...]:
    def links(row: Expr, arrival: Expr) -> Expr:
        return (
            L(row, j, t) + arrival + _gain(j - 1) * L(row, j - 1, t) - (_gain(row) + _gain(j)) * L(row, j, t)
        )

    return (
        Line(X(1, t + 1), X(1, t) + 1 - Theta(1, t)),
        Line(X(k, t + 1), X(k, t) + Theta(k - 1, t) - Theta(k, t), (Gt(k, 1),)),
        Line(L(1, j, t + 1), links(Integer(1), Theta(j - 1, t)), (Gt(j, 1),)),
        Line(L(i, j, t + 1), links(i, _gain(i - 1) * L(i - 1, j, t)), (Gt(i, 1), Gt(j, 1))),
    )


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


def equation_steps(chance: Expr) -> list[Step]:
    """For a = `chance`, which may be the symbol itself."""
    master = _master_equations()
    steady = tuple(map(_steady, master))
    row_sum = Sum(l(k, j) / j, (j, 1, oo))
    kernel = chance * c(k) + (1 - chance) * k * c(k) * beta(k)
    rate = chance + (1 - chance) * k * beta(k)
    return [
        Step(
            "Master equations",
            (
                "Each step adds a node with one link, which lands on degree ",
                k,
                " with probability ",
                Theta(k, t),
                ". The equations give the expected numbers of nodes and of links, and ",
                L(i, j, t),
                " is symmetric. They take every node of one degree to be equally likely to gain the link.",
            ),
            master,
        ),
        Step(
            "Attachment kernel",
            (
                "A random node is kept with probability ",
                chance,
                ", and otherwise one of its neighbours is. ",
                "A node of degree ",
                j,
                " follows each of its links with probability ",
                1 / j,
                ", so the step ",
                "lands by the mean inverse degree of neighbours, ",
                beta(k),
                ".",
            ),
            (
                Line(beta(k), row_sum / (k * c(k)), (Ge(k, 1),)),
                Line(Theta(k), kernel, (Ge(k, 1),)),
                Line(f(k), rate, (Ge(k, 1),)),
            ),
        ),
        Step(
            "Steady state",
            (
                "Put ",
                Eq(X(k, t), t * c(k)),
                ", ",
                Eq(L(i, j, t), t * l(i, j)),
                " and ",
                Eq(Theta(k, t), f(k) * c(k)),
                ". The equations are not linear, since ",
                f(k),
                " depends on ",
                l(k, j),
                ". They are a closure: a node's real chance depends on its own neighbours, so on ",
                "three-point correlations, and not only on its degree.",
            ),
            (*steady, Line(l(1, 1), Integer(0))),
        ),
    ]
