"""How wide LaTeX source will set, in em, without running TeX.

The figures are those of Computer Modern, rounded up: too wide an estimate only breaks a line early.
"""

import re
from collections.abc import Iterator
from math import inf

_TOKEN = re.compile(r"\\(?:begin|end)\{\w+\}|\\[A-Za-z]+|\\.|\S| ", re.DOTALL)
_SCRIPT = 0.82
_MOST_CASES = 8  # a taller brace cannot break across pages, so it never fits

_CHARACTERS = {
    **dict.fromkeys("0123456789/", 0.5),
    **dict.fromkeys("il.,:;!|'", 0.36),
    **dict.fromkeys("cegj", 0.49),
    **dict.fromkeys("()[]t", 0.39),
    **dict.fromkeys("w+-=<>&@%#", 0.8),
    **dict.fromkeys("MNW", 1.1),
    "m": 0.89,
    " ": 0.34,
}
_SPACED = {  # outside scripts, TeX adds this much around them
    **dict.fromkeys(("+", "-", r"\cdot", r"\times", r"\wedge", r"\vee", r"\bmod"), 0.45),
    **dict.fromkeys(
        ("=", "<", ">", ":", r"\leq", r"\geq", r"\neq", r"\sim", r"\approx", r"\to", r"\mid"), 0.56
    ),
    ",": 0.1,
}
_COMMANDS = {
    **dict.fromkeys((r"\mathrm", r"\mathit", r"\displaystyle", r"\dfrac", r"\allowbreak", r"\!"), 0.0),
    **dict.fromkeys((r"\,", r"\;", r"\cdot"), 0.28),
    **dict.fromkeys((r"\left", r"\right", r"\operatorname", "\\ "), 0.55),
    **dict.fromkeys((r"\Bigl", r"\Bigr", r"\Big"), 0.45),
    **dict.fromkeys((r"\quad", r"\infty", r"\sqrt", r"\to"), 1.05),
    **dict.fromkeys((r"\qquad", r"\bmod", r"\max", r"\min", r"\sinh", r"\cosh", r"\tanh", r"\exp"), 2.2),
    **dict.fromkeys((r"\log", r"\sin", r"\cos", r"\tan", r"\cot", r"\lim", r"\int"), 1.75),
    **dict.fromkeys((r"\arcsin", r"\arccos", r"\arctan"), 3.2),
}
_STACKED = {r"\frac": 0.26, r"\dfrac": 0.26, r"\binom": 1.5}
_BIG_OPERATORS = (r"\sum", r"\prod")


def text_width(text: str) -> float:
    """The width of plain text."""
    return sum(_CHARACTERS.get(letter, 0.86 if letter.isupper() else 0.58) for letter in text)


def math_width(source: str) -> float:
    """The width of mathematics in display style.

    >>> math_width(r"\\frac{1}{100}") < math_width("1/100")
    True
    """
    return _row(_grouped(iter(_TOKEN.findall(source.replace("[2ex]", "")))), script=False)


Item = str | list["Item"]


def _grouped(tokens: Iterator[str]) -> list[Item]:
    """Tokens, nested by braces. An environment is a group that starts with its `\\begin`."""
    items: list[Item] = []
    for token in tokens:
        if token == "}" or token.startswith(r"\end{"):
            break
        if token.startswith(r"\begin{"):
            items.append([token, *_grouped(tokens)])
        else:
            items.append(_grouped(tokens) if token == "{" else token)
    return items


def _row(items: Item, script: bool) -> float:
    if isinstance(items, str):
        return _token(items, script)
    if items and isinstance(items[0], str) and items[0].startswith(r"\begin{"):
        return _environment(items[1:])
    total, rest = 0.0, [item for item in reversed(items) if item != " "]

    def argument(small: bool = script) -> float:
        return _row(rest.pop(), small) if rest else 0.0

    def scripts() -> float:
        widths = [0.0]
        while rest and rest[-1] in ("^", "_"):
            rest.pop()
            widths.append(_SCRIPT * argument(True) + 0.06)
        return max(widths)

    while rest:
        item = rest.pop()
        if item in _BIG_OPERATORS:
            total += max(1.45, scripts()) + 0.34
        elif isinstance(item, str) and item in _STACKED:
            total += max(argument(), argument()) + _STACKED[item]
        elif item == r"\text":
            total += argument() + 0.7
        else:
            total += _row(item, script)
        total += scripts()
    return total


def _token(token: str, script: bool) -> float:
    width = _COMMANDS.get(token, 0.8) if token.startswith("\\") else text_width(token)
    return width + (0.0 if script else _SPACED.get(token, 0.0))


def _environment(items: list[Item]) -> float:
    rows: list[list[list[Item]]] = [[[]]]
    for item in items:
        if item == "\\\\":
            rows.append([[]])
        elif item == "&":
            rows[-1].append([])
        else:
            rows[-1][-1].append(item)
    if len(rows) > _MOST_CASES:
        return inf
    columns = range(max(map(len, rows)))
    return 0.5 + sum(1 + max(_row(row[n], False) for row in rows if n < len(row)) for n in columns)
