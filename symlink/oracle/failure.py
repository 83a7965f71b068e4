"""Why the oracle has no number to give."""


class Undefined(Exception):
    """There is no value: a pole, 0/0, or a term that no rule fixes."""


class Divergent(Undefined):
    """The partial sums of a series show no sign of settling."""


class Unable(Exception):
    """There may be a value, but the oracle cannot compute it."""


class Imprecise(Unable):
    """The working precision is too low to decide something. A higher one may do."""


class TooCostly(Unable):
    """The work that was allowed is spent."""


class Meter:
    """Limits work by counting steps rather than seconds, so that every machine gives the same answer."""

    def __init__(self, steps: float) -> None:
        self.left = steps
        self.spent = 0.0

    def spend(self, steps: float) -> None:
        if steps > self.left:
            raise TooCostly("it would take too many steps to compute")
        self.left -= steps
        self.spent += steps
