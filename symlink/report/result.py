"""One result, as users hold it."""

from collections.abc import Mapping
from typing import Any

from symlink.records.results import ResultRecord
from symlink.report.notebook import result_markdown


class Result(ResultRecord):
    """One answer and how far it can be trusted. Jupyter typesets it."""

    def evaluate(self, values: Mapping[Any, Any] | None = None, digits: int | None = None) -> Any:
        """The formula at numbers or arrays, which broadcast as in NumPy.

        It gives floats with a relative error below 1e-12, or with `digits`, mpmath numbers. A point outside
        the conditions raises InputError.

        >>> from symlink import summation
        >>> summation("C(n,k) x^k", "k", 0, "n")["sum"].evaluate({"n": [1, 2], "x": 0.5}).round(9).tolist()
        [1.5, 2.25]
        """
        from symlink.report.evaluation.formulas import evaluate  # NumPy is slow to import

        return evaluate(self, {} if values is None else values, digits)

    def to_latex(self, *, label: str | None = None) -> str:
        r"""The formula and its range, for your own equation. With a `label`, it is a whole numbered one.

        >>> from symlink import solve
        >>> print(solve("a(n) = 2 a(n-1)", "a(0) = 1")["solution"].to_latex())
        a_{n} = 2^{n} \quad \text{for } n \geq 0
        """
        from symlink.report.latex.document import formula_of

        return formula_of(self, label)

    def _repr_markdown_(self) -> str:
        return result_markdown(self)
