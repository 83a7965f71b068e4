"""What a report says, as a list of blocks. Text, Markdown and LaTeX each set the same blocks."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from sympy import Basic, Expr, Mod, Product, RisingFactorial, Symbol
from sympy.logic.boolalg import Boolean

from symlink.algebra.letters import unused_symbols
from symlink.kernel.problems import expressions_in
from symlink.records.results import Counterexample, DerivationRecord, ResultRecord
from symlink.records.steps import Step, Table, listed
from symlink.report.notation.cases import with_cases_outside
from symlink.report.notation.conditions import as_printed, with_conditions_as_printed
from symlink.report.notation.letters import lettered
from symlink.report.notation.series import with_remainder
from symlink.report.notation.values import approximately, symbol_of, values_table

Part: TypeAlias = str | Basic
_MOST_SECTIONS = 20  # more results than this are listed in a table
_MAIN, _FEW = ("solution", "degree_distribution", "link_space"), 2
_LONGEST_SYMBOL = 4  # a shorter name, such as n or mu, is a symbol and keeps its case
_TITLES = {
    "link_space": "Link-space",
    "conditional": "Conditional degree distribution",
    "cumulative": "Cumulative link-space",
    "knn": "Mean neighbour degree, knn",
}


@dataclass(frozen=True)
class Heading:
    """Level 1 is the title, level 2 opens the results, and level 3 is one step or one result."""

    level: int
    text: str
    status: str = ""


@dataclass(frozen=True)
class Paragraph:
    parts: tuple[Part, ...]


@dataclass(frozen=True)
class Formula:
    """`left relation right`, for the range `where`. With no `left`, it continues the formula before it."""

    left: Basic | None
    relation: str
    right: Basic
    where: tuple[Boolean, ...] = ()


@dataclass(frozen=True)
class Display:
    """One that states a result has its `name`, and gets a number in LaTeX."""

    formulas: tuple[Formula, ...]
    name: str = ""


Block = Heading | Paragraph | Display | Table


class Sections(NamedTuple):
    """A report in its parts. With no `results`, the steps state their own verdicts."""

    title: list[Block]
    steps: list[Block]
    results: list[Block]


def outline(derivation: DerivationRecord, *, brief: bool = False, main_last: bool = False) -> list[Block]:
    """The title, the numbered steps unless it is `brief`, and then the results."""
    title, steps, results = sections(derivation, brief=brief, main_last=main_last)
    return with_notation([*title, *steps, *results])


def sections(derivation: DerivationRecord, *, brief: bool = False, main_last: bool = False) -> Sections:
    """With `main_last`, the main results follow the others, so that they stay on a terminal's screen."""
    derivation = lettered(derivation)
    title: list[Block] = [Heading(1, derivation.title)] if derivation.title else []
    if is_tabled(derivation):
        verdicts = derivation.steps[-1]
        shown = _step(verdicts, "") if brief else _steps(derivation.steps, derivation.results)
        return Sections(title, [*shown, *_summary(derivation)], [])
    derivation = replace(derivation, steps=()) if brief else derivation
    steps, results = list(_steps(derivation.steps, ())), derivation.results
    opening: list[Block] = [Heading(2, "Result" if len(results) == 1 else "Results")] * bool(results)
    if len(results) > _MOST_SECTIONS:
        return Sections(title, steps, [*opening, *_summary(derivation)])
    main = [name for name in results if name in _MAIN and results[name].status != "measured"]
    others = [name for name in results if name not in main]
    if main_last and main and len(others) > _FEW:
        further = [Heading(2, "Further results"), *_results(derivation, others)]
        return Sections(title, steps, [*further, Heading(2, "Main results"), *_results(derivation, main)])
    return Sections(title, steps, [*opening * (not brief), *_results(derivation, results)])


def _results(derivation: DerivationRecord, names: Iterable[str]) -> Iterator[Block]:
    for name in names:
        result = derivation.results[name]
        is_own = getattr(result.symbol, "name", None) == name and len(name) < _LONGEST_SYMBOL
        yield Heading(3, name if is_own else _title(name), result.status)
        yield from result_blocks(derivation.results[name], derivation.steps, name)


def with_notation(blocks: list[Block]) -> list[Block]:
    """Says what a rising factorial is where one first appears, since authors write it in different ways."""
    for place, block in enumerate(blocks, start=1):
        if isinstance(block, Display) and any(each.right.has(RisingFactorial) for each in block.formulas):
            x, n, j = next(unused_symbols("xzyab", *expressions_in(tuple(blocks)))), Symbol("n"), Symbol("j")
            meaning = (
                RisingFactorial(x, n),
                " is the rising factorial, ",
                Product(x + j, (j, 0, n - 1)),
            )
            return [*blocks[:place], Paragraph(("Here ", *meaning, ".")), *blocks[place:]]
    return blocks


def is_tabled(derivation: DerivationRecord) -> bool:
    """Whether the last step is a table with a row for each result."""
    table = derivation.steps[-1].table if derivation.steps else None
    return bool(table and table.rows) and [row[0] for row in table.rows] == list(derivation.results)  # type: ignore[union-attr]


def _steps(steps: tuple[Step, ...], results: Collection[str]) -> Iterator[Block]:
    """A step that bears the name of one of the `results` states it, so it can be cited."""
    named = set(results)
    for number, step in enumerate(steps, start=1):
        name = step.title.removeprefix("Result: ")
        yield from _step(step, f"{number}. ", name if name in named else "")
        named.discard(name)


def _step(step: Step, number: str, name: str = "") -> Iterator[Block]:
    yield Heading(3, number + step.title)
    if step.reason:
        yield Paragraph(tuple(with_conditions_as_printed(step.reason)))
    if step.lines:
        formulas = (
            Formula(line.left, line.relation, line.right, as_printed(line.where)) for line in step.lines
        )
        yield Display(tuple(formulas), name)
    if step.table:
        yield step.table


def _title(name: str) -> str:
    """A result's name as words. A label that is no plain name is the user's own, and stays as it is."""
    is_plain = name.replace("_", "").isalpha() and name.islower()
    return _TITLES.get(name, name.replace("_", " ").capitalize() if is_plain else name)


def result_blocks(result: ResultRecord, steps: tuple[Step, ...] = (), name: str = "") -> Iterator[Block]:
    formulas = answer(result)
    if formulas:
        if result.status == "refuted":
            yield Paragraph(("This claim does not hold:",))
        yield Display(formulas, name)
    sentences = remarks(result)
    if result.conditions and not formulas:
        sentences.append(("The range is ", *listed(as_printed(result.conditions)), "."))
    table = None
    if result.values and (result.expression is None or result.status == "unsolved"):
        tabled = [
            n for n, step in enumerate(steps, start=1) if step.table and result.symbol in step.table.header
        ]
        table = None if tabled else values_table(result)
        sentences.append((f"Its values are in step {tabled[0]}." if tabled else "The first values are:",))
    if sentences:
        yield _paragraph(sentences)
    if table:
        yield table


def answer(result: ResultRecord) -> tuple[Formula, ...]:
    """The closed form, and then its decimal value where that says more."""
    is_estimate = result.status == "approximation" or result.error is not None
    sides = []
    if result.expression is not None and result.remainder is not None and result.variables:
        index = result.variables[0]
        series = with_remainder(result.expression, result.remainder, index)
        where = tuple(test for test in result.conditions if not test.has(index) or test.has(Mod))
        return (Formula(symbol_of(result), "≈" if is_estimate else "=", series, as_printed(where)),)
    if result.expression is not None:
        sides.append(("=" if not result.expression.is_Float else "≈", with_cases_outside(result.expression)))
    value = result.value
    if value is not None and not (result.expression is not None and result.expression.is_Number):
        digits = result.numeric.digits if result.numeric else None
        is_exact = value.is_Rational and not is_estimate
        sides.append(("=", value) if is_exact else ("≈", approximately(value, digits, result.error)))
    first = [Formula(symbol_of(result), *side, as_printed(result.conditions)) for side in sides[:1]]
    return (*first, *(Formula(None, *side) for side in sides[1:]))


def remarks(result: ResultRecord) -> list[tuple[Part, ...]]:
    sentences: list[tuple[Part, ...]] = []
    if result.remainder is not None and result.variables:
        sentences.append(("This holds as ", result.variables[0], " tends to infinity."))
    if result.reason:
        sentences.append((_sentence(result.reason),))
    if result.counterexample:
        sentences.append(_counterexample(result.counterexample))
    if result.error is not None:
        sentences.append(("The estimated error is ", approximately(result.error, 2), "."))
    if len(result.variables) == 2 and result.errors:  # a grid has no column for them
        largest = approximately(max(result.errors.values()), 2)
        sentences.append(("The largest estimated error is ", largest, "."))
    if result.numeric:
        digits, points = counted(result.numeric.digits, "digit"), counted(result.numeric.points, "point")
        sentences.append((f"Cross-checked to {digits} at {points}.",))
    return sentences


def _paragraph(sentences: list[tuple[Part, ...]]) -> Paragraph:
    return Paragraph(tuple(part for sentence in sentences for part in (" ", *sentence))[1:])


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _sentence(text: str) -> str:
    """A reason as a sentence. One that opens with a name, such as `k` or `knn(k)`, keeps its small letter."""
    first = text.partition(" ")[0]
    is_word = first.isalpha() and len(first) > 1
    return (text[0].upper() + text[1:] if is_word else text) + ("" if text.endswith((".", "?")) else ".")


def _place(at: Mapping[Symbol, Expr]) -> list[Part]:
    return [part for symbol, value in at.items() for part in (", ", symbol, " = ", value)][1:]


def _counterexample(example: Counterexample) -> tuple[Part, ...]:
    opening = ("The first counterexample is at ", *_place(example.at), ": the") if example.at else ("The",)
    parts: list[Part] = [*opening, " true value is ", example.expected, ", but the claim "]
    if example.claimed is None:
        return (*parts, "is undefined.")
    parts += ["gives ", example.claimed, "."]
    gap = example.claimed - example.expected
    if gap.is_Number and gap.is_finite and 0 < abs(gap) < abs(example.expected) / 10**6:
        parts += [" They differ by ", approximately(abs(gap), 3), "."]
    return tuple(parts)


def _summary(derivation: DerivationRecord) -> Iterator[Block]:
    """A count of the verdicts, and a row for each result that no step has listed."""
    counts = Counter(result.status for result in derivation.results.values())
    verdicts = ", ".join(f"{count} {status}" for status, count in counts.most_common())
    yield Paragraph((f"{counts.total()} result{'s' * (counts.total() != 1)}: {verdicts}.",))
    listed = {cell for step in derivation.steps if step.table for row in step.table.rows for cell in row}
    others = {name: result for name, result in derivation.results.items() if name not in listed}
    if others:
        rows = tuple(
            (name, r.status, "" if r.expression is None else r.expression) for name, r in others.items()
        )
        yield Table(("name", "status", "expression"), rows)
    for name, result in derivation.results.items():
        if result.status == "unsolved" or (name in others and result.status == "refuted"):
            yield _paragraph([(f"{name} ({result.status}):",), *remarks(result)])
