"""What the further results are called, and how they are defined."""

from collections.abc import Sequence

from sympy import Basic, Expr, Function, Symbol

from symlink.algebra.letters import unused_symbols
from symlink.report.result import Result

TITLES = {
    "mean": "The mean",
    "variance": "The variance",
    "generating_function": "The generating function",
    "asymptotics": "The asymptotic expansion",
}


def _taken(solved: Result) -> list[Basic]:
    return [*solved.variables, *solved.conditions, *filter(None, (solved.expression, solved.symbol))]


def series_variable(solved: Result) -> Symbol:
    return next(unused_symbols("zsx", *_taken(solved)))


def symbol_of(name: str, solved: Result) -> Basic:
    arguments = solved.variables[1:]
    if name == "generating_function":
        return Function(next(unused_symbols("GFH", *_taken(solved))).name)(
            series_variable(solved), *arguments
        )
    return Function(name)(*arguments) if arguments else Symbol(name)


def central_moment(name: str, sums: Sequence[Expr]) -> Expr:
    """From the sums of the terms times 1, n and n^2."""
    return sums[1] / sums[0] if name == "mean" else sums[2] / sums[0] - (sums[1] / sums[0]) ** 2
