"""Mathematica's lists, calls and constants in the usual syntax. Other text is left as it is.

>>> from_mathematica("RSolve[{a[n] == a[n/2] + Log[2, n], a[1] == 0}, a[n], n]")
'a[n] == a[n/2] + log(n, 2), a[1] == 0'
>>> from_mathematica("Sum[Cos[Pi j], {k, n}, {j, 0, k}]")
'Sum(cos(pi j), (j, 0, k), (k, 1, n))'
"""

import re

_RENAMED = {
    **{name: name.lower() for name in ("Sin", "Cos", "Tan", "Cot", "Sinh", "Cosh", "Tanh", "Zeta", "Beta")},
    **{name: name.lower() for name in ("Sign", "Erf", "Erfc", "Subfactorial", "Factorial2", "PolyLog")},
    **{f"Bessel{kind}": f"bessel{kind.lower()}" for kind in "IJKY"},
    **{f"Arc{name}": f"a{name.lower()}" for name in ("Sin", "Cos")},
    "LucasL": "lucas",
    "CatalanNumber": "catalan",
    "FactorialPower": "ff",
    "LegendreP": "legendre",
    "HermiteH": "hermite",
    "ChebyshevT": "chebyshevt",
    "ChebyshevU": "chebyshevu",
}
_BY_COUNT = {
    ("Log", 2): "log({1}, {0})",
    ("Gamma", 2): "uppergamma({0}, {1})",
    ("ArcTan", 1): "atan({0})",
    ("LaguerreL", 2): "laguerre({0}, {1})",
    ("PolyGamma", 1): "polygamma(0, {0})",
    ("PolyGamma", 2): "polygamma({0}, {1})",
    ("KroneckerDelta", 1): "KroneckerDelta({0}, 0)",
    ("UnitStep", 1): "Piecewise((1, {0} >= 0), (0, True))",
    ("Boole", 1): "Piecewise((1, {0}), (0, True))",
    ("If", 3): "Piecewise(({1}, {0}), ({2}, True))",
    ("Subscript", 2): "{0}[{1}]",
    ("Subscript", 3): "{0}[{1}, {2}]",
}
_SOLVERS = ("RSolve", "RSolveValue", "DSolve", "DSolveValue")
_CONSTANTS = {"Pi": "pi", "E": "exp(1)", "I": "sqrt(-1)"}
_PARTS = re.compile(r"([A-Za-z][A-Za-z0-9]*'*\[|[][(){},])")
_NAMED_LETTER = re.compile(r"\\\[(?:Capital([A-Z][a-z]+)|([A-Z][a-z]+))\]")
_LIST = re.compile(r"\s*\{(.*==.*)\}\s*", re.DOTALL)


def from_mathematica(text: str) -> str:
    if "[" not in text or "$" in text or "\\" in _NAMED_LETTER.sub("", text):
        return text
    plain = _with_plain_calls(_NAMED_LETTER.sub(lambda name: name[1] or name[2].lower(), text))
    if (listed := _LIST.fullmatch(plain)) and _is_balanced(listed[1]):
        plain = listed[1]
    if plain == text and "&&" not in text:
        return text
    plain = re.sub(r"(?<![\w'])(Pi|E|I)(?![\w'[(])", lambda name: _CONSTANTS[name[1]], plain)
    return plain.replace("&&", ",")


def _is_balanced(text: str) -> bool:
    depth = 0
    return all((depth := depth + (sign == "{") - (sign == "}")) >= 0 for sign in text)


def _with_plain_calls(text: str) -> str:
    """Each bracket that is open holds its opening and its arguments so far."""
    opened: list[list[str]] = [["", ""]]
    for part in filter(None, _PARTS.split(text)):
        if part[-1] in "[({":
            opened.append([part, ""])
        elif part == "," and len(opened) > 1:
            opened[-1].append("")
        elif part in "])}" and len(opened) > 1:
            opening, *arguments = opened.pop()
            plain = (
                _call(opening[:-1], [each.strip() for each in arguments])
                if opening[-1] + part == "[]"
                else None
            )
            opened[-1][-1] += f"{opening}{','.join(arguments)}{part}" if plain is None else plain
        else:
            opened[-1][-1] += part if len(opened) == 1 else part.replace("&&", " and ").replace("||", " or ")
    return opened[0][1] if len(opened) == 1 else text


def _call(name: str, arguments: list[str]) -> str | None:
    first, *others = arguments
    if name in _SOLVERS:
        return first.replace(" and ", ", ") if not _LIST.fullmatch(first) else first
    if name in _RENAMED:
        return f"{_RENAMED[name]}({', '.join(arguments)})"
    if (name, len(arguments)) in _BY_COUNT:
        return _BY_COUNT[name, len(arguments)].format(*arguments)
    if name == "D" and "[" in first and len(others) == 1 and others[0].isalpha():  # D[n,k] may be a sequence
        return f"diff({first}, {others[0]})"
    if name.endswith("'") and name.count("'") == 1 and arguments == ["t"]:
        return f"diff({name[:-1]}[t], t)"
    if name in ("Sum", "Product") and others and all(re.fullmatch(r"\{.*\}", each) for each in others):
        return f"{name}({first}, {', '.join(map(_limits, reversed(others)))})"  # the outermost is first
    return None


def _limits(iterator: str) -> str:
    """`{k, n}` starts at 1."""
    index, _, ends = iterator.strip()[1:-1].partition(",")
    outside = ends
    while (inner := re.sub(r"[([{][^][(){}]*[])}]", "", outside)) != outside:
        outside = inner
    return f"({index},{ends})" if "," in outside else f"({index}, 1,{ends})"
