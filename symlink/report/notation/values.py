"""A result's numbers, rounded for reading. JSON keeps all their digits."""

from sympy import Basic, Eq, Expr, Integer, Symbol, floor, log

from symlink.records.results import ResultRecord
from symlink.records.steps import Table
from symlink.report.notation.decimals import DEFAULT_DIGITS, known_digits, rounded

_GRID_SIDE = 6
_GRID_DIGITS, _LIST_DIGITS = 6, 20
_LONGEST_EXACT_BITS = 400
_LONGEST_LIST = 20


def approximately(number: Expr, digits: int | None = None, error: Expr | None = None) -> Expr:
    """A number to at most `digits` significant digits, ending two places into its `error`."""
    if not number.is_number or number.is_zero or not number.is_finite:
        return number
    digits = known_digits(number, digits or DEFAULT_DIGITS)
    if error is not None and error.is_Number and error.is_positive:
        digits = min(digits, max(1, _magnitude(number) - _magnitude(error) + 2))
    return rounded(number, digits)


def _magnitude(number: Expr) -> int:
    return int(floor(log(abs(number.evalf())).evalf() / log(10.0)))


def symbol_of(result: ResultRecord) -> Basic:
    return Symbol("value") if result.symbol is None else result.symbol


def values_table(result: ResultRecord) -> Table:
    """The first values of a result: a grid for two indices, and otherwise a list."""
    width = len(next(iter(result.values)))
    names = result.variables if len(result.variables) == width else (Symbol("n"),) * width
    return _grid(result, *names) if width == 2 else _list(result, names)


def _shown(result: ResultRecord, point: tuple[int, ...], digits: int) -> Expr:
    value = result.values[point]
    limit = _LONGEST_EXACT_BITS if result.status != "measured" else 4 * digits
    if value.is_Rational and value.p.bit_length() + value.q.bit_length() <= limit:
        return value
    return approximately(value, digits, result.errors.get(point))


def _list(result: ResultRecord, names: tuple[Symbol, ...]) -> Table:
    digits = _GRID_DIGITS if result.status == "measured" else _LIST_DIGITS
    header: tuple[str | Basic, ...] = (*names, symbol_of(result))
    points = sorted(result.values)[:_LONGEST_LIST]
    rows = [(*map(Integer, point), _shown(result, point, digits)) for point in points]
    if result.errors:
        header += ("error",)
        rows = [(*row, _error(result, point)) for row, point in zip(rows, points, strict=True)]
    return Table(header, tuple(rows))


def _error(result: ResultRecord, point: tuple[int, ...]) -> str | Expr:
    return approximately(result.errors[point], 2) if point in result.errors else ""


def _grid(result: ResultRecord, down: Symbol, across: Symbol) -> Table:
    firsts, seconds = (sorted(set(axis))[:_GRID_SIDE] for axis in zip(*result.values, strict=True))
    rows = tuple(
        (
            Integer(i),
            *(_shown(result, (i, j), _GRID_DIGITS) if (i, j) in result.values else "" for j in seconds),
        )
        for i in firsts
    )
    return Table((down, *(Eq(across, j, evaluate=False) for j in seconds)), rows)
