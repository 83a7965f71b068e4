"""What a solver proposes, and how it says that it has no more."""

from dataclasses import dataclass

from sympy import Expr
from sympy.logic.boolalg import Boolean

from symlink.kernel.certificates import Certificate
from symlink.records.steps import Step


@dataclass(frozen=True)
class Candidate:
    """A proposed answer; `oo` proposes that a sum diverges. `conditions` narrow where it is claimed."""

    expression: Expr
    steps: tuple[Step, ...] = ()
    certificate: Certificate = Certificate()
    conditions: tuple[Boolean, ...] = ()


class NoMethod(Exception):
    """A solver has no more to propose. `findings` show what it did learn, such as a generating function."""

    def __init__(self, reason: str, findings: tuple[Step, ...] = ()) -> None:
        super().__init__(reason)
        self.findings = findings
