"""What a method for systems proposes."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from symlink.kernel.certificates import Certificate, Lemma
from symlink.kernel.problems import Problem, System
from symlink.records.candidates import Candidate
from symlink.records.steps import Step


@dataclass(frozen=True)
class Proposal:
    """A formula for the general term of each unknown. With `is_weight`, a common factor is not fixed."""

    formulas: Mapping[Expr, Expr]
    steps: tuple[Step, ...] = ()
    conditions: tuple[Boolean, ...] = ()
    certificate: Certificate = Certificate()
    is_weight: bool = False

    def after(self, *steps: Step) -> "Proposal":
        return replace(self, steps=(*steps, *self.steps))


Solver = Callable[[Problem], Candidate]
Method = Callable[[System, Solver], Iterator[Proposal]]


def as_candidate(subject: Expr, found: Proposal) -> Candidate:
    """A claim about one unknown, with the others as lemmas. Weights claim that there is no solution."""
    formulas = dict(found.formulas)
    claim = S.NaN if found.is_weight else formulas.pop(subject)
    lemmas = tuple(Lemma(term, formula, Certificate()) for term, formula in formulas.items())
    return Candidate(claim, found.steps, Certificate(lemmas=lemmas) + found.certificate, found.conditions)
