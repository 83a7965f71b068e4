"""Seeded small problems with parameters, and their values in plain Fractions. Nothing here uses symlink."""

import ast
import math
import operator
import random
from fractions import Fraction
from functools import cache
from itertools import accumulate, product
from typing import NamedTuple

DIVERGES, UNKNOWN = "diverges", "unknown"
SPECIAL = [Fraction(text) for text in ("0", "1", "-1", "-2", "-3", "1/2", "-1/2", "3/2", "2", "2/7")]


class Undefined(Exception):
    """The problem itself has no value at this point."""


def rising(start, count):
    if count < 0 or count != int(count):
        raise Undefined
    return math.prod((start + step for step in range(int(count))), start=Fraction(1))


FUNCTIONS = {
    "rf": rising,
    "factorial": lambda n: rising(1, n),
    "binomial": lambda top, low: rising(top - low + 1, low) / rising(1, low) if low >= 0 else Fraction(0),
    "harmonic": lambda n: sum((Fraction(1, k) for k in range(1, int(n) + 1)), Fraction(0)),
    "floor": lambda x: Fraction(math.floor(x)),
    "Mod": operator.mod,
    "Min": min,
    "Max": max,
    "Abs": abs,
}
OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


@cache
def tree_of(text):
    return ast.parse(text.replace("^", "**"), mode="eval").body


def evaluate(text, names):
    def value(node):
        match node:
            case ast.Constant():
                return Fraction(node.value)
            case ast.Name():
                return names[node.id]
            case ast.UnaryOp():
                return -value(node.operand)
            case ast.BinOp():
                return OPERATORS[type(node.op)](value(node.left), value(node.right))
        return (FUNCTIONS.get(node.func.id) or names[node.func.id])(*map(value, node.args))

    try:
        return value(tree_of(text))
    except ZeroDivisionError:
        raise Undefined from None


class Problem(NamedTuple):
    """`arguments` are those of `symlink solve` or of `symlink sum`."""

    kind: str
    arguments: tuple[str, ...]

    def __str__(self):
        return " ".join(("sum" if self.is_sum else "solve", *(f'"{text}"' for text in self.arguments)))

    @property
    def is_sum(self):
        return self.kind in ("sum", "series")

    @property
    def indices(self):
        return {"series": (), "lattice": ("i", "j")}.get(self.kind, ("n",))

    def settings(self):
        """Each special value of one parameter; for two, equal values and a seeded choice of pairs."""
        names = [name for name in "xy" if any(name in text.replace("Max", "") for text in self.arguments)]
        values = list(product(SPECIAL, repeat=len(names)))
        if len(names) == 2:
            values = [(x, x) for x in SPECIAL[:6]] + random.Random(str(self)).sample(values, 8)
        return [dict(zip(names, each, strict=True)) for each in values]

    def points(self):
        places = {"series": [()], "lattice": [(0, 0), (0, 2), (1, 0), (1, 1), (3, 2), (2, 4)]}
        return places.get(self.kind, [(0,), (1,), (2,), (3,), (6,)])

    def truth(self, setting, point):
        """A Fraction, DIVERGES or UNKNOWN. Raises Undefined."""
        names = setting | {index: Fraction(place) for index, place in zip(self.indices, point, strict=True)}
        if not self.is_sum:
            return self._iterated(setting)(*map(Fraction, point))
        term, _, lower, upper = self.arguments
        first = int(evaluate(lower, names))
        last = first + 63 if self.kind == "series" else int(evaluate(upper, names))
        terms = [evaluate(term, names | {"k": Fraction(k)}) for k in range(first, last + 1)]
        return limit_of_sums(terms) if self.kind == "series" else sum(terms, Fraction(0))

    def _iterated(self, setting):
        """The equation reads `(pivot)*u(indices) = right`, and each condition fixes the indices it names."""
        (left, right), *conditions = (line.split(" = ") for line in self.arguments)

        @cache
        def term(*point):
            names = setting | dict(zip(self.indices, point, strict=True)) | {"u": term}
            for place, value in conditions:
                if evaluate(place, names | {"u": lambda *at: at}) == point:
                    return evaluate(value, names)
            return evaluate(f"({right})/({left})", names | {"u": lambda *at: 1 if at == point else term(*at)})

        return term


def limit_of_sums(terms):
    """The sum to 10 digits, where the terms die quickly or two of Richardson's extrapolations agree."""
    sums = list(accumulate(terms))
    early, middle, late = (max(map(abs, terms[end - 4 : end])) for end in (16, 32, 64))
    if late < Fraction(1, 10**13):
        return sums[-1]
    if late >= middle >= early and terms[-1] and abs(terms[-1]) >= abs(terms[-3]) >= abs(terms[-5]):
        return DIVERGES
    limits = []
    for counts in (range(64, 22, -4), range(62, 24, -2)):
        weights = (math.prod(Fraction(n, n - other) for other in counts if other != n) for n in counts)
        limits.append(sum(weight * sums[n - 1] for weight, n in zip(weights, counts, strict=True)))
    return limits[1] if abs(limits[0] - limits[1]) < Fraction(1, 10**11) else UNKNOWN


# A capital letter in braces stands for one of its choices, and @ for the index.
CHOICES = {
    "N": ["1", "2", "3", "(-1)", "(-2)", "(1/2)"],
    "W": ["1", "2", "3"],
    "X": ["x", "x", "y", "(1-x)", "(-x)", "(2*x)"],
    "C": ["{N}", "{N}", "{X}"],
    "Z": ["{X}", "{X}", "(1/2)", "(-1/3)", "(-1)"],
    "L": ["(@+{W})", "(@+{X})", "(@+{C})", "(2*@+{N})", "@"],
    "F": [
        *("{C}", "{C}", "{L}", "{L}", "{C}^@", "{C}^@", "@^2", "{L}*{C}^@", "1/{L}"),
        *("floor(@/2)", "Mod(@,2)", "Min(@,{W})", "Abs(@-{W})", "harmonic(@)", "binomial(@,{W})"),
    ],
    "H": ["binomial({X},@)", "rf({X},@)/factorial(@)", "1/factorial(@)", "binomial(@+{W},@)"],
    "P": ["1", "1", "{C}", "{L}"],
    "R": ["{L}", "{L}", "{L}", "(@^2+{C})", "({C}^@-{W})"],
}
SHAPES = {
    "recurrence": [
        "({P})*u(n) = {C}*u(n-1) + {C}; u(0) = {C}",
        "(1)*u(n) = {C}*u(n-1) + {F}; u(0) = {C}",
        "({R})*u(n) = {C}*u(n-1); u(0) = {C}",
        "({P})*u(n) = {C}*{L}*u(n-1); u(0) = {C}",
        "({L})*u(n) = {L}*u(n-1); u(0) = {N}",
        "(1)*u(n) = ({N}+{C})*u(n-1) + {N}*u(n-2); u(0) = {N}; u(1) = {N}",
        "(1)*u(n) = {C}*u(n-2) + {N}; u(0) = {C}; u(1) = {N}",
        "(u(n-1)+{N})*u(n) = {C}*u(n-1); u(0) = {N}",
    ],
    "sum": [
        "{F}*{F}; k; {W}; n",
        "{F}*{C}^k; k; 0; n",
        "{C}/({R}*{L}); k; 1; n",
        "{F} + {F}; k; 0; n-{W}",
        "{F}*{C}; k; n; 2*n",
        "binomial(n,k)*{C}^k*{P}; k; 0; n",
        "{N}^k*{H}*{P}; k; 0; n",
        "{C}^k*{C}^(n-k); k; 0; n",
    ],
    "series": [
        "{F}*{Z}^k; k; {W}; oo",
        "{H}*{Z}^k*{P}; k; 0; oo",
        "{C}/({L}*{L}); k; {W}; oo",
        "{Z}^k/{L}; k; {W}; oo",
        "{C}^k*{L}/factorial(k); k; {W}; oo",
    ],
    "lattice": [
        "(1)*u(i,j) = {C}*u(i-1,j) + {N}*u(i,j-1); u(0,j) = {N}^j; u(i,0) = {C}^i",
        "(1)*u(i,j) = {C}*u(i-1,j) + {C}*u(i-1,j-1); u(0,j) = 0^j; u(i,0) = {N}^i",
        "({N})*u(i,j) = {C}*u(i-1,j-1) + {C}; u(0,j) = {C}^j; u(i,0) = 1",
        "(i+{C})*u(i,j) = (j+{N})*u(i-1,j-1); u(0,j) = 1; u(i,0) = {N}^i",
    ],
}
SHARES = {"recurrence": 8, "sum": 7, "series": 4, "lattice": 1}


def problems(seed):
    """Distinct problems, without end."""
    chance, seen = random.Random(seed), set()
    while True:
        (kind,) = chance.choices(list(SHARES), list(SHARES.values()))
        text = chance.choice(SHAPES[kind])
        while (start := text.find("{")) >= 0:
            text = text[:start] + chance.choice(CHOICES[text[start + 1]]) + text[start + 3 :]
        if text not in seen:
            seen.add(text)
            yield Problem(kind, tuple(text.replace("@", "n" if kind == "recurrence" else "k").split("; ")))
