"""What a solver proposes, and how it says that it has no more."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from sympy import BasePolynomialError, Expr
from sympy.logic.boolalg import Boolean

from symlink.errors import InputError
from symlink.kernel.certificates import Certificate
from symlink.kernel.failure import Unproved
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


@contextmanager
def contained() -> Iterator[None]:
    """SymPy raises all manner of errors on odd formulas. A search that meets one has simply found nothing."""
    try:
        yield
    except InputError:
        raise
    except Unproved as failure:
        raise NoMethod(str(failure)) from failure
    except (ArithmeticError, BasePolynomialError, NotImplementedError, TypeError, ValueError) as error:
        raise NoMethod(f"a method broke down on this problem ({type(error).__name__})") from error
