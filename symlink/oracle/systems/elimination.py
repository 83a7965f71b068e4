"""The solution of a truncated system, by shooting.

Each state becomes an affine function of a few open ones, and the equations that remain close those. That
loses digits, which ball arithmetic counts. An equation that was cut short is used only if it is needed.
"""

from flint import acb

from symlink.oracle.arithmetic.numbers import Value, divide, manageable
from symlink.oracle.failure import Imprecise, Unable, Undefined
from symlink.oracle.systems.truncation import Equation, State, Truncation

Affine = dict[State | None, Value]  # the weight of each open state, and under None the constant


class Open(Undefined):
    """The equations do not fix `state`, or with `lacks_rate` its derivative."""

    def __init__(self, state: State, *, lacks_rate: bool = False) -> None:
        super().__init__("the equations leave a term open")
        self.state, self.lacks_rate = state, lacks_rate


class Conflict(Undefined):
    """The equations contradict one another, at an equation about `states`."""

    def __init__(self, states: list[State]) -> None:
        super().__init__("the equations contradict one another")
        self.states = states


def _may_vanish(value: Value) -> bool:
    return value.contains(0) if type(value) is acb else value == 0


def solve(truncation: Truncation, equations: list[Equation], *, in_balls: bool = False) -> bool:
    """Fills in the values of the states. Returns whether they are those of the whole system."""

    def lateness(equation: Equation) -> tuple:
        states = [state[1] for monomial in equation.monomials for state in monomial.states]
        return equation.is_cut, not equation.is_total, max(states, default=()), len(states)

    shooting, is_whole = _Shooting(truncation, in_balls), True
    for equation in sorted(equations, key=lateness):
        if not equation.is_cut or shooting.is_open:
            is_whole &= not (shooting.use(equation) and equation.is_cut)
        else:
            truncation.unused += [equation] * equation.is_total
    if lacking := [state for state in truncation.states if state not in truncation.values]:
        raise Open(min(shooting.open or lacking, key=lambda state: state[1]))
    return is_whole


class _Shooting:
    def __init__(self, truncation: Truncation, in_balls: bool) -> None:
        self.truncation, self.one = truncation, acb(1) if in_balls else 1
        self.forms: dict[State, Affine] = {}
        self.open: set[State] = set()

    @property
    def is_open(self) -> bool:
        return len(self.truncation.values) < len(self.truncation.states)

    def use(self, equation: Equation) -> bool:
        """Closes one open state by the equation, if it says anything new."""
        form, new = self._reduced(equation)
        pivots = [state for state, weight in form.items() if state is not None and not _may_vanish(weight)]
        if not pivots:
            if equation.is_cut or _may_vanish(form.get(None, 0)):
                return False
            if any(type(weight) is acb for state, weight in form.items() if state is not None):
                raise Imprecise("an equation may contradict the others")
            raise Conflict([state for monomial in equation.monomials for state in monomial.states])
        pivot = max(pivots, key=lambda state: (state in new, state[1]))
        weight = form.pop(pivot)
        solved = {state: manageable(divide(-value, weight)) for state, value in form.items()}
        self.open.remove(pivot)
        for state in [pivot] if pivot in new else [s for s, own in self.forms.items() if pivot in own]:
            own = self.forms[state]
            _add(own, solved, own.pop(pivot))
            if own.keys() <= {None}:
                self.truncation.values[state] = own.get(None, 0)
        return True

    def _reduced(self, equation: Equation) -> tuple[Affine, set[State]]:
        total: Affine = {}
        new, values = set(), self.truncation.values
        for weight, states, varying in equation.monomials:
            factor = self.one * weight * (varying(0) if varying else 1)
            unknown = [state for state in states if state not in values]
            for state in (state for state in states if state in values):
                factor = factor * values[state]
            if len(unknown) > 1:
                raise Unable("the equations are not linear, and cannot be iterated")
            if unknown and unknown[0] not in self.forms:
                self.forms[unknown[0]] = {unknown[0]: 1}
                self.open.add(unknown[0])
                new.add(unknown[0])
            _add(total, self.forms[unknown[0]] if unknown else {None: 1}, factor)
        return total, new


def _add(total: Affine, form: Affine, factor: Value) -> None:
    for state, weight in form.items():
        total[state] = total.get(state, 0) + factor * weight
        if type(total[state]) is not acb and total[state] == 0:
            del total[state]
