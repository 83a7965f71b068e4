"""A derivation that is written step by step, and verified as it grows."""

from collections.abc import Iterable, Mapping
from itertools import count

from sympy import Basic

from symlink.api.claims.examiner import Examiner
from symlink.api.claims.verdicts import explanation, explanation_text
from symlink.api.options import refusing
from symlink.errors import InputError
from symlink.networks.models.catalogue import Source
from symlink.records.steps import Line, Step, Table
from symlink.report.derivation import Derivation
from symlink.report.result import Result
from symlink.syntax.expressions.sympy_objects import flattened
from symlink.syntax.files.claim_files import Claim
from symlink.syntax.source import quoted


class Worksheet:
    """Your own route to a result. `digits` and `timeout` hold for each claim.

    >>> sheet = Worksheet("Triangular numbers")
    >>> sheet.step("Add up", "Pair the first term with the last.", "W(j) = j(j+1)/2").status
    'proved'
    >>> sheet.derivation()
    <Derivation 'Triangular numbers': Add up proved>
    """

    def __init__(self, title: str, *, digits: int = 50, timeout: float | None = 60) -> None:
        self._title = _text(title)
        self._examiner = Examiner(digits, timeout)
        self._steps: list[Step] = []
        self._results: dict[str, Result] = {}
        self._setting: Step | None = None

    @refusing
    def step(
        self,
        title: str,
        reason: str | Iterable[str | Basic],
        claim: object,
        *,
        recurrence: object = None,
        model: Source | None = None,
        kernel: object = None,
        distribution: object = None,
        graph: object = None,
        parameters: Mapping[str, object] | None = None,
        symbolic: Iterable[str] = (),
        directed: bool = False,
        assume: Iterable[object] = (),
        define: object = (),
        tolerance: object = None,
        expect: str = "holds",
    ) -> Result:
        """Verify a claim and add it. If its verdict is not as expected, add nothing and raise InputError.

        The options are the keys of a claims file. In a list as `reason`, SymPy objects are typeset.
        """
        title, words = _text(title), _words(reason)
        try:
            stated = Claim(
                claim,
                recurrence=recurrence,
                model=model,
                kernel=kernel,
                distribution=distribution,
                graph=graph,
                parameters=parameters,
                symbolic=symbolic,
                directed=directed,
                assume=assume,
                define=define,
                tolerance=tolerance,
                expect=expect,
            )
            verdict = self._examiner.verdict(stated)
        except InputError as error:
            raise InputError(f"Step {quoted(title)}: {error}") from None
        if not verdict.as_expected:
            raise InputError(
                f"Step {quoted(title)} is not as expected ({expect}). {explanation_text(verdict.result)}"
            )
        if verdict.setting not in (None, self._setting):
            self._setting = verdict.setting
            self._steps.append(verdict.setting)
        self._steps.append(
            Step(title, (*words, " " * bool(words), *explanation(verdict.result)), verdict.lines)
        )
        self._record(title, verdict.result)
        return verdict.result

    def include(self, derivation: Derivation) -> None:
        """Add the steps and the results of a derivation, whatever their status."""
        if not isinstance(derivation, Derivation):
            raise InputError(f"Only a Derivation can be included, not {type(derivation).__name__}.")
        self._steps += derivation.steps
        for name, result in derivation.results.items():
            self._steps.append(_as_step(name, result))
            self._record(name, result)

    def derivation(self) -> Derivation:
        """The steps so far. Results are named by their titles, with a number where one repeats."""
        rows = tuple((name, result.status) for name, result in self._results.items())
        summary = [Step("Verdicts", (), table=Table(("step", "verdict"), rows))] if rows else []
        request = {"command": "worksheet", "digits": self._examiner.digits}
        return Derivation(self._title, (*self._steps, *summary), dict(self._results), request)

    def _repr_markdown_(self) -> str:
        return self.derivation()._repr_markdown_()

    def _record(self, name: str, result: Result) -> None:
        names = (name if number == 1 else f"{name} ({number})" for number in count(1))
        self._results[next(each for each in names if each not in self._results)] = result


def _as_step(name: str, result: Result) -> Step:
    has_formula = result.symbol is not None and result.expression is not None
    lines = (Line(result.symbol, result.expression, result.conditions),) if has_formula else ()
    return Step(f"Result: {name}", tuple(explanation(result)), lines)


def _text(title: object) -> str:
    if not isinstance(title, str) or not title.strip():
        raise InputError("A title must be some text.")
    return title


def _words(reason: object) -> tuple[str | Basic, ...]:
    words = tuple(part for part in flattened(reason) if part != "")
    if not all(isinstance(part, str | Basic) for part in words):
        raise InputError("A reason is text, or a list of texts and SymPy objects.")
    return words
