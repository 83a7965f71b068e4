"""The master equations of a network that grows by one node, and m links, a step."""

from dataclasses import replace

from sympy import Eq, Expr, Function, S

from symlink.engine.restatement import rule_line
from symlink.kernel.expressions.polynomials import cancelled, factored
from symlink.kernel.problems import Recurrence, Rule
from symlink.kernel.regions.scopes import insert, substitute
from symlink.networks.equations.steady_state import Balance, Count, steady_equation
from symlink.networks.models.kernels import slope
from symlink.networks.models.model import Model
from symlink.networks.names import DEGREES, LINKS, MEAN_WEIGHT, i, j, k, t
from symlink.records.steps import Line, Step

X, L, Theta = Function("X"), Function("L"), Function("Theta")


def mean_weight(model: Model) -> Expr:
    """A linear weight has its mean at the mean degree, 2m. Any other keeps a symbol."""
    return MEAN_WEIGHT if slope(model) is None else factored(cancelled(model.weight).subs(k, 2 * model.links))


def rate(model: Model) -> Expr:
    """f(k): at time t, one node of degree k gains f(k)/t links a step."""
    return factored(model.links * model.weight / mean_weight(model))


def _node_balances(model: Model) -> list[Balance]:
    m = model.links
    stays = X(k, t) - m * Theta(k, t)
    return [Balance((Eq(k, m),), stays + 1), Balance((k > m,), stays + m * Theta(k - 1, t))]


def _link_balances(model: Model) -> list[Balance]:
    m = model.links

    def moved(degree: Expr, *place: Expr) -> Expr:
        return m * Theta(degree, t) * L(*place, t) / X(degree, t)

    stays = L(i, j, t) - moved(i, i, j) - moved(j, i, j)
    first_row = Balance((Eq(i, m), j > m), stays + moved(j - 1, i, j - 1) + m * Theta(j - 1, t))
    inside = Balance((i > m, j > m), stays + moved(i - 1, i - 1, j) + moved(j - 1, i, j - 1))
    if model.directed:
        return [Balance((Eq(j, m),), S.Zero), first_row, inside]
    first_column = Balance((Eq(j, m), i > m), stays + moved(i - 1, i - 1, j) + m * Theta(i - 1, t))
    return [Balance((Eq(i, m), Eq(j, m)), stays), first_row, first_column, inside]


def _steady(model: Model, own: Count, balances: list[Balance]) -> Recurrence:
    nodes = Count(X(k, t), DEGREES, t)
    kernel = rate(model) * X(k, t) / (model.links * t)
    rules: list[Rule] = []
    for where, following in balances:
        with_kernel = insert(following, Theta(k, t), kernel)
        pivot, right = steady_equation(own.count.subs(t, t + 1), with_kernel, own, [own, nodes])
        fixed = {test.lhs: test.rhs for test in where if isinstance(test, Eq)}
        rules.append(Rule(where, cancelled(substitute(pivot, fixed)), right))
    indices = own.fraction.args
    facts = model.facts if slope(model) is not None else model.facts.given(MEAN_WEIGHT > 0)
    return Recurrence(
        own.fraction.name, indices, tuple(index >= model.links for index in indices), tuple(rules), facts
    )


def degree_recurrence(model: Model) -> Recurrence:
    return _steady(model, Count(X(k, t), DEGREES, t), _node_balances(model))


def link_recurrence(model: Model) -> Recurrence:
    """The recurrence of l(i,j), whose edges are fed by c(k)."""
    return _steady(model, Count(L(i, j, t), LINKS, model.links * t), _link_balances(model))


def kernel_step(model: Model) -> Step:
    weight, mean = Function("w")(k), mean_weight(model)
    why = (
        "which is its value at the mean degree, since it is linear"
        if slope(model) is not None
        else "to be found"
    )
    reason = (
        "Each step adds one node with ",
        model.links,
        " link" if model.links == 1 else " links",
        ". A link reaches some node of degree ",
        k,
        " with probability ",
        Theta(k, t),
        ", in proportion to the weight ",
        weight,
        " and to the number ",
        X(k, t),
        *(" of such nodes. The ", t, " nodes have mean weight ", mean, f", {why}."),
    )
    lines = (Line(weight, model.weight), Line(Theta(k, t), factored(model.weight / mean) * X(k, t) / t))
    return Step("The attachment kernel", reason, lines)


def _master_lines(count: Expr, balances: list[Balance]) -> tuple[Line, ...]:
    shown = Recurrence(count.name, count.args, (), ())
    lines = (rule_line(shown, Rule(where, S.One, following)) for where, following in balances)
    return tuple(replace(line, left=line.left.subs(t, t + 1)) for line in lines)


def node_steps(model: Model) -> tuple[Step, Step]:
    recurrence = degree_recurrence(model)
    reason = (
        "A node that gains a link moves up one degree, and the new node enters at degree ",
        model.links,
        ". On average:",
    )
    steady = (
        "In the steady state ",
        Eq(X(k, t), t * DEGREES),
        ". Putting that in, with the kernel, removes the time:",
    )
    return (
        Step("Node-space master equation", reason, _master_lines(X(k, t), _node_balances(model))),
        Step(
            "Steady state of the degrees",
            steady,
            tuple(rule_line(recurrence, rule) for rule in recurrence.rules),
        ),
    )


def link_steps(model: Model, recurrence: Recurrence) -> tuple[Step, Step]:
    ends = " from a newer node of degree " if model.directed else " from degree "
    other = " to an older one of degree " if model.directed else " to degree "
    reason = (
        *(L(i, j, t), f" counts links{ends}", i, other, j, ". A link moves when either end gains a link, "),
        *("and new links enter on the edge", "" if model.directed else "s", " of the matrix. On average:"),
    )
    steady = (
        "In the steady state ",
        Eq(L(i, j, t), model.links * t * LINKS),
        ". With the kernel and the degrees put in:",
    )
    return (
        Step("Link-space master equation", reason, _master_lines(L(i, j, t), _link_balances(model))),
        Step(
            "Steady state of the link-space",
            steady,
            tuple(rule_line(recurrence, rule) for rule in recurrence.rules),
        ),
    )
