"""What a saved result shows beside its formula, held against the formula once that is proved.

Each test gives True if the entry is right, False if it is certainly wrong, and None if it cannot tell.
"""

from collections.abc import Iterator, Mapping
from itertools import islice, product

from flint import arb, ctx
from sympy import And, Expr, Float, Integer, Rational, S, Symbol

from symlink.errors import InputError
from symlink.kernel.constants.balls import enclosure
from symlink.kernel.constants.decisions import is_nonzero
from symlink.kernel.definedness import is_defined
from symlink.kernel.expressions.poles import is_finite
from symlink.kernel.expressions.polynomials import TooLarge
from symlink.kernel.expressions.substitution import substitute
from symlink.kernel.failure import Unproved
from symlink.kernel.identity import is_zero
from symlink.kernel.problems import parameters
from symlink.kernel.quantities import DIVERGENT
from symlink.kernel.regions.region import Region
from symlink.kernel.rules.finite_sums import written_out
from symlink.report.latex.printer import Printer
from symlink.report.notation.decimals import DEFAULT_DIGITS, float_of, known_digits
from symlink.report.result import Result
from symlink.report.saved.results import SavedResult
from symlink.syntax.expressions.formulas import parse_expression

_PROVED_ANEW = ("status", "expression", "conditions", "remainder", "certificate", "numeric")
_TRIAL_INTEGERS = (3, 8)
_Verdict = bool | None


class FalseEntry(Exception):
    """The file shows something that the proved formula contradicts."""


def unchecked_entries(saved: SavedResult, fresh: Result) -> list[str]:
    """The keys of the entry that are not vouched for. Raises FalseEntry."""
    result, entry = saved.result, saved.entry
    assert result is not None
    formula = fresh.expression
    is_finite_formula = formula is not None and formula not in DIVERGENT

    def numbers(key: str, shown: Mapping[tuple[int, ...], Expr]) -> _Verdict:
        if not is_finite_formula or result.remainder is not None:
            raise FalseEntry(f"it lists '{key}', though its formula gives no numbers")
        verdicts = {point: _is_value(number, point, result, fresh) for point, number in shown.items()}
        for point in (point for point, verdict in verdicts.items() if verdict is False):
            place = f" at {', '.join(map(str, point))}" if point else ""
            raise FalseEntry(f"its '{key}'{place} is not what the proved formula gives")
        return None if None in verdicts.values() else True

    tests = {
        "variables": lambda: _are_variables(result.variables, fresh),
        "latex": lambda: formula is not None and _is_latex_of(entry["latex"], formula, fresh),
        "value": lambda: numbers("value", {(): result.value}),
        "values": lambda: numbers("values", result.values),
        "exact": lambda: numbers("exact", saved.exact),
        "reason": lambda: result.reason == fresh.reason or None,
        "unique": lambda: bool(fresh.unique or not result.unique),
        "counterexample": lambda: False,
    }
    keys = (key for key in dict.fromkeys(("variables", *entry)) if key not in _PROVED_ANEW)
    verdicts = {key: tests[key]() if key in tests else None for key in keys}
    for key in (key for key, verdict in verdicts.items() if verdict is False):
        raise FalseEntry(f"its '{key}' does not fit the proved formula")
    return [key for key, verdict in verdicts.items() if verdict is None]


def _are_variables(shown: tuple[Symbol, ...], fresh: Result) -> bool:
    """A time may count as a parameter, or the reverse. What diverges in every row need not list the rows."""
    assert fresh.problem is not None
    real = set(parameters(fresh.problem)) - {*fresh.variables, *fresh.problem.facts.integers}
    shown = tuple(symbol for symbol in shown if symbol not in real)
    is_in_order = shown == tuple(symbol for symbol in fresh.variables if symbol in shown)
    return is_in_order and (fresh.status == "diverges" or set(fresh.problem.indices) <= set(shown))


def _at(formula: Expr, point: Mapping[Symbol, Expr]) -> Expr:
    try:
        return written_out(substitute(formula, point))
    except (TooLarge, Unproved):
        return formula


def _is_value(shown: Expr, place: tuple[int, ...], saved: Result, fresh: Result) -> _Verdict:
    if len(place) != len(saved.variables):
        return False
    point = dict(zip(saved.variables, map(Integer, place), strict=True))
    inside = _at(And(*saved.conditions), point)
    if inside is S.false:
        return False
    digits = max(saved.numeric.digits if saved.numeric else DEFAULT_DIGITS, _digits_shown(shown))
    value = _at(fresh.expression, point)
    shown = shown.xreplace({part: float_of(str(part), digits + 10) for part in shown.atoms(Float)})
    if not shown.has(Float) and (value == shown or is_zero(value - shown, Region())):
        return True
    verdict = _agrees(shown, value, digits)
    if verdict is None and (iterated := fresh.values.get(place) if place else fresh.value) is not None:
        # The oracle's digits are no bound, so they can confirm a value and not refute it.
        sure = min(known_digits(iterated, digits), fresh.numeric.digits if fresh.numeric else 0)
        return (sure == digits and _agrees(shown, iterated, digits)) or None
    return verdict


def _digits_shown(number: Expr) -> int:
    parts = (str(part).partition("e")[0].replace(".", "").strip("-0") for part in number.atoms(Float))
    return max(map(len, parts), default=0)


def _agrees(shown: Expr, value: Expr, digits: int) -> _Verdict:
    """Whether they differ by less than a few units in the last digit."""
    for bits in (4 * digits + 64, 16 * digits + 4096):
        first, second = enclosure(shown, bits), enclosure(value, bits)
        if first is None or second is None:
            continue
        with ctx.workprec(bits):
            gap, unit = abs(first - second), arb(10) ** (1 - digits)
            if gap > 2 * unit * abs(first):
                return False
            if gap <= 2 * unit * abs(first) or (shown == 0 and bits > 4096 and gap < unit**4):
                return True
    return None


def _is_latex_of(latex: object, formula: Expr, fresh: Result) -> _Verdict:
    """Releases differ in how they print, so other LaTeX is read and compared."""
    printed = Printer().source(formula)
    if latex == printed:
        return True
    if formula in DIVERGENT:
        return False if _read(latex, fresh) not in (None, formula) else None
    verdict = _means(latex, formula, fresh)
    # A notation that the reader mistakes must not condemn a right file.
    return None if verdict is False and not _means(printed, formula, fresh) else verdict


def _read(latex: object, fresh: Result) -> Expr | None:
    names = [symbol.name for symbol in (*fresh.variables, *fresh.expression.free_symbols)]  # type: ignore[union-attr]
    try:
        meant = parse_expression(latex, indices=names[: len(fresh.variables)], declared=names, answer=True)
    except InputError:
        return None
    return meant if {symbol.name for symbol in meant.free_symbols} <= set(names) else None


def _means(latex: object, formula: Expr, fresh: Result) -> _Verdict:
    assert fresh.problem is not None
    if (meant := _read(latex, fresh)) is None:
        return None
    region = Region.of(fresh.problem).given(*fresh.conditions)
    if meant == formula or (is_defined(meant, region) and is_zero(meant - formula, region)):
        return True
    gaps = (_at(meant - formula, point) for point in _points(meant - formula, fresh, region))
    return False if any(gap.is_number and is_finite(gap) and is_nonzero(gap) for gap in gaps) else None


def _points(gap: Expr, fresh: Result, region: Region) -> Iterator[dict[Symbol, Expr]]:
    """A few points at which all the conditions hold."""
    symbols = sorted(gap.free_symbols | And(*fresh.conditions).free_symbols, key=str)

    def trials(symbol: Symbol) -> list[Expr]:
        low, high = region.bounds(symbol)
        if symbol in region.integers:
            return [(low or 0) + Integer(step) for step in (0, *_TRIAL_INTEGERS)]
        if low is None or high is None:
            return [(low or 0) + Rational(2, 7) if high is None else high - Rational(2, 7)]
        return [low + (high - low) * Rational(2, 7)]

    for values in islice(product(*map(trials, symbols)), 100):
        point = dict(zip(symbols, values, strict=True))
        if _at(And(*fresh.conditions), point) is S.true:
            yield point
