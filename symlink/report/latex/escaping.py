"""Text and names as LaTeX that prints them and does nothing else. All of it is ASCII."""

import re
import unicodedata

from symlink.report.latex.widths import text_width
from symlink.report.notation.characters import printable

_SMALL = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon"
_CAPITAL = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
_NAMED = {name: "\\" + name for name in f"{_SMALL} phi chi psi omega {_CAPITAL}".split()} | {
    "lam": r"\lambda",
    "lamda": r"\lambda",
    "oo": r"\infty",
}
_MATHEMATICS = {
    "≤": r"\leq",
    "≥": r"\geq",
    "≠": r"\neq",
    "≈": r"\approx",
    "→": r"\to",
    "∞": r"\infty",
    "±": r"\pm",
    "×": r"\times",
    "·": r"\cdot",
    "−": "-",
    "⟨": r"\langle",
    "⟩": r"\rangle",
    "√": r"\surd",
    "∑": r"\Sigma",
    "¹": "{}^1",
    "²": "{}^2",
    "³": "{}^3",
    "<": "<",
    ">": ">",
    "|": "|",
    "\\": r"\backslash",
    "{": r"\{",
    "}": r"\}",
    "~": r"\sim",
}
_TEXT = {
    **{character: "\\" + character for character in "#%&_"},
    **{character: "{" + character + "}" for character in "[]*`"},
    "$": r"\textup{\symbol{36}}",
    "^": r"\^{}",
    '"': "''",
    "–": "--",
    "—": "---",
    "…": r"\dots{}",
    "‘": "{`}",
    "’": "'",
    "“": "{``}",
    "”": "''",
    "§": r"$\mathsection$",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "æ": r"\ae{}",
    "Æ": r"\AE{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
_COMPARISONS = {"<=": r"$\leq$", ">=": r"$\geq$", "!=": r"$\neq$"}
_SCIENTIFIC = re.compile(r"([0-9](?:\.[0-9]+)?)e([+-][0-9]{2,3})([.,;:]?)")
_SIGNS = {"plus": "+", "minus": "-"}
_NAME = re.compile(r"([^\W\d_]+)(?:_(\w+)|([0-9]+))?('*)")


def escaped(text: str, room: float) -> str:
    r"""Text for a paragraph `room` em wide: a longer word may break anywhere.

    >>> print(escaped(r"50% of \x, Saramäki", 30))
    50\% of $\backslash$x, Saram\"{a}ki
    """
    words = unicodedata.normalize("NFC", printable(text)).split(" ")
    joints = (r"\allowbreak{}" if plain_width(word) > room else "" for word in words)
    source = " ".join(
        _as_mathematics(word) or joint.join(map(_character, word))
        for joint, word in zip(joints, words, strict=True)
    )
    return re.sub("(?<=-)(?=-)", "{}", source) if "--" in text else source


def _as_mathematics(word: str) -> str | None:
    r"""A word that is a comparison, or a number with an exponent.

    >>> print(*map(_as_mathematics, ("<=", "3e-08.", "1e+13")))
    $\leq$ $3 \cdot 10^{-8}$. $10^{13}$
    """
    if number := _SCIENTIFIC.fullmatch(word):
        scale = "" if number[1] == "1" else rf"{number[1]} \cdot "
        return f"${scale}10^{{{int(number[2])}}}${number[3]}"
    return _COMPARISONS.get(word)


def plain_width(text: str) -> float:
    """The width of `escaped(text)` on one line."""
    return sum(
        text_width(c if _known(c) else _code_point(c)) + (0 if c.isascii() else 0.3) for c in printable(text)
    )


def _known(character: str) -> str | None:
    if character in _TEXT:
        return _TEXT[character]
    if command := _MATHEMATICS.get(character) or _greek(character):
        return f"${command}$"
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if not letter.isascii() or len(marks) > 1 or (marks and not (letter.isalpha() and marks[0] in _ACCENTS)):
        return None
    return rf"\{_ACCENTS[marks[0]]}{{{letter}}}" if marks else letter


def _code_point(character: str) -> str:
    return f"(U+{ord(character):04X})"


def _character(character: str) -> str:
    return _known(character) or _code_point(character)


def _greek(character: str) -> str | None:
    match = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    if not match:
        return None
    name = match[2].lower().replace("lamda", "lambda")
    return _NAMED.get(name if match[1] == "SMALL" else name.capitalize())


def name_parts(name: str) -> tuple[str, str]:
    r"""The mathematics for a name, and for its subscript.

    >>> name_parts("lam"), name_parts("C0"), name_parts("k_max")
    (('\\lambda', ''), ('C', '0'), ('k', '\\mathrm{max}'))
    """
    match = _NAME.fullmatch(name)
    if not match:
        return "{" + "".join(map(_math_character, printable(name))) + "}", ""
    stem, subscript, digits, primes = match.groups()
    return _word(stem) + primes, _SIGNS.get(subscript) or _word(subscript or digits or "")


def _word(word: str) -> str:
    if word in _NAMED:
        return _NAMED[word]
    return "".join(map(_math_character, word)).strip() if len(word) < 2 or word.isdecimal() else upright(word)


def upright(word: str) -> str:
    return rf"\mathrm{{{''.join(map(_math_character, printable(word)))}}}"


def _math_character(character: str) -> str:
    if character.isascii() and (character.isalnum() or character in "()[]+-=/.,;:!?|"):
        return character
    if character in "#%&_ ":
        return "\\" + character
    command = _MATHEMATICS.get(character) or _greek(character)
    return f"{command} " if command else rf"\mathrm{{{_code_point(character)}}}"
