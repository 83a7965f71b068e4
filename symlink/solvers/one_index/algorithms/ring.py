"""The ring of the coefficients of a recurrence, with room for a root of its characteristic polynomial."""

from sympy import Dummy, Expr, Symbol

from symlink.kernel.expressions.polynomials import Polynomial, RationalFunctions, coefficients
from symlink.solvers.ring import IndexRing

ROOT = Dummy("z")


class Ring(IndexRing):
    """The polynomials in `index`, in `ROOT`, and in whatever else the expressions hold."""

    def __init__(self, index: Symbol, *expressions: Expr) -> None:
        super().__init__(RationalFunctions(index, ROOT, *expressions), index)
        self.root, self.root_position = self.field.of(ROOT).top, self.field.generators.index(ROOT)

    def root_degree(self, polynomial: Polynomial) -> int:
        return int(polynomial.degrees()[self.root_position])

    def by_root(self, polynomial: Polynomial) -> list[Polynomial]:
        return coefficients(polynomial, self.root_position)

    def reduced(self, polynomial: Polynomial, modulus: Polynomial) -> Polynomial:
        """The remainder by a monic polynomial in the root."""
        while (excess := self.root_degree(polynomial) - self.root_degree(modulus)) >= 0:
            polynomial = polynomial - self.by_root(polynomial)[-1] * self.root**excess * modulus
        return polynomial
