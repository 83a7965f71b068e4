"""Text to tokens. Plain, Unicode and LaTeX spellings come out alike, each with its place in the text."""

import re
import unicodedata
from collections.abc import Iterable
from operator import attrgetter

from symlink.errors import InputError, suggestion
from symlink.syntax.limits import MAX_LENGTH, MAX_STORED_LENGTH
from symlink.syntax.source import Source, Token, quoted
from symlink.syntax.tokens.spellings import (
    FRACTIONS,
    GREEK,
    GREEK_LETTERS,
    SIGNS,
    SUBSCRIPTS,
    SUPERSCRIPTS,
    WORDS,
    plain_character,
)
from symlink.syntax.vocabulary import FUNCTIONS

NAMES = ("NAME", "LETTER")
_DECIMAL = r"(?:[0-9]*\.[0-9]+|[0-9]+(?:\.(?=[-+*/)]|[eE][-+]?[0-9]))?)"
_NUMBER = _DECIMAL + r"(?:[eE][-+]?[0-9]+)?"
_SIGN = r"\*\*|[=<>!:]=|!!|\.{3,}|."
_QUOTED = r"""(?P<quoted>(?:Symbol|Function)\(\s*(?:'[^'\\\n]+'|"[^"\\\n]+")\s*\))"""
_NAME_TAIL = r"(?:_(?:in\b|(?!ijk\b)[A-Za-z]{3,}[0-9]*))+(?:_[0-9]+)*|(?:_[0-9]+){2,}"  # k_out, but not a_n
_UNEVALUATED = r",\s*evaluate=False"
_D = r"(?:\\(?:textrm|mathrm|text)\{d\}|\\partial|d)"
_SIZED = r"\\(?:left|right|[bB]igg?[lrm]?)(?![A-Za-z])"
_TYPED = [
    rf"(?P<prime>(?<=[}}0-9{SUBSCRIPTS}])')",
    r"(?P<prescript>(?<![\w)\]'])(?<!\w\})_\{(?!ijk)[A-Za-z]{3,}\}[A-Za-z])",
    rf"(?P<superscript>[{SUPERSCRIPTS}]+)",
    rf"(?P<subscript>[{SUBSCRIPTS}]+(?:,[{SUBSCRIPTS}]+)*)",
    rf"(?P<fraction>[{FRACTIONS}])",
    _QUOTED,
]
_RULES = {
    "literal": [
        rf"(?P<blank>\s+|{_UNEVALUATED})",
        _QUOTED,
        rf"(?P<number>{_NUMBER})",
        r"(?P<name>[A-Za-z_][A-Za-z0-9_]*)",
    ],
    "plain": [
        r"(?P<newline>\n)",
        r"(?P<gap>[ \t]{2,})",
        rf"(?P<blank>[^\S\n]|\{{\}}|{_UNEVALUATED})",
        r"(?P<derivative>\bd/d[a-z]\b)",
        *_TYPED,
        rf"(?P<number>{_NUMBER})",
        rf"(?P<word>[A-Za-z][A-Za-z0-9]*(?:{_NAME_TAIL})?'*)",
    ],
    "latex": [
        r"(?P<gap>(?:(?:~|\\[,;: ])\s*){2,}|\\q?quad(?![A-Za-z])|\\hspace\*?\{[^{}]*\})",
        rf"(?P<cases>(?:{_SIZED}\s*\\\{{\s*\\begin\{{array\}}\s*\{{[^{{}}]*\}}|\\begin\{{d?cases\}}))",
        r"(?P<end_cases>\\end\{array\}\s*\\right\s*\.|\\end\{d?cases\})",
        rf"(?P<angle>{_SIZED}\s*[<>])",
        rf"(?P<blank>\s+|[~$]|%.*|\{{\s*\}}|\\[,;:! \n()\[\]]|{_SIZED}\.?|\\(?:label|tag)\{{[^{{}}]*\}}"
        r"|\\(?:begin|end)\{(?:eqnarray|equation|align|aligned|gather|multline|split|displaymath)\*?\}"
        r"|\\(?:nonumber|notag|displaystyle|textstyle|limits|nolimits|rm)(?![A-Za-z]))",
        r"(?P<line>\\\\(?:\[[0-9.]+[a-z]{2}\])?)",
        rf"(?P<derivative>\\frac\s*\{{\s*{_D}\s*\}}\s*\{{\s*{_D}\s*[a-z]\s*\}})",
        r"(?P<text>\\gamma_\{\\mathrm\{E\}\}|\\(?:text(?:rm|it)?|mbox|math(?:rm|it|bb|cal)|operatorname)\s*\{[^{}]*\})",
        r"(?P<command>\\(?:[A-Za-z]+'*|.))",
        *_TYPED,
        rf"(?P<number>{_NUMBER})",
        r"(?P<letters>[A-Za-z]+'*)",
    ],
}
_PATTERNS = {mode: re.compile("|".join([*rules, f"(?P<sign>{_SIGN})"])) for mode, rules in _RULES.items()}
_WHOLE_WORDS = {
    *(name for name in FUNCTIONS if len(name) > 2),
    *GREEK,
    *WORDS,
    "ln",
    "oo",
    "lam",
    "all",
    "odd",
}
_LONGEST_PRODUCT = 3  # in LaTeX, `iNc` is three letters, but `rate` is surely a name
_UPRIGHT = {r"\mathrm{i}": "{sqrt(-1)}", r"\mathrm{e}": "{exp(1)}", r"\gamma_{\mathrm{E}}": "{EulerGamma}"}
_MARKERS = {"gap": "GAP", "newline": "BREAK", "line": "BREAK", "cases": "CASES", "end_cases": "END_CASES"}
_KIND = attrgetter("type")

Piece = tuple[str, str]


def token_at(place: Token, kind: str, value: str) -> Token:
    return Token(kind, value, place.start_pos, place.end_pos)


def kinds_of(tokens: Iterable[Token]) -> list[str]:
    return [*map(_KIND, tokens)]


def touching(first: Token, second: Token) -> bool:
    return first.end_pos == second.start_pos


def tokenize(source: Source) -> list[Token]:
    limit = MAX_STORED_LENGTH if source.literal else MAX_LENGTH
    if len(source.text) > limit:
        raise InputError(f"The text has {len(source.text):,} characters; the limit is {limit:,}.")
    text = source.text if source.text.isascii() else "".join(map(plain_character, source.text))
    mode = "literal" if source.literal else "latex" if source.is_latex else "plain"
    tokens = []
    for match in _PATTERNS[mode].finditer(text):
        if (rule := match.lastgroup or "") == "blank":
            continue
        start, end = match.span()
        try:
            pieces = _pieces(rule, match[0])
        except InputError as error:
            raise source.error(str(error), start) from None
        if rule == "letters" and len(pieces) > 1:
            tokens += [
                Token(kind, value, at, at + len(value)) for at, (kind, value) in enumerate(pieces, start)
            ]
        else:
            for kind, value in pieces:
                tokens.append(Token(kind, value, start, end))
    return tokens


def _pieces(rule: str, text: str) -> list[Piece]:
    """The tokens that one match stands for."""
    match rule:
        case "sign":
            return [_sign(text)]
        case "word":
            return [WORDS.get(text, ("NAME", text))]
        case "number" | "name" | "prime":
            return [(rule.upper(), text)]
        case "letters":
            return _letters(text)
        case "command":
            return [_command(text)]
        case "quoted":
            kind, _, name = text[:-1].partition("(")
            return [("SYMBOL" if kind == "Symbol" else "SEQUENCE", name.strip()[1:-1])]
        case "text" if text in _UPRIGHT:
            return _plain_pieces(_UPRIGHT[text])
        case "text":
            return _plain_pieces(re.sub(r"\\[,;: ]|[$~]", " ", text[text.index("{") + 1 : -1]))
        case "superscript" | "subscript" | "fraction":
            mark = {"superscript": [SIGNS["^"]], "subscript": [SIGNS["_"]], "fraction": []}[rule]
            inner = " ".join(re.findall(r"\d+|.", unicodedata.normalize("NFKC", text)))
            return [*mark, *_plain_pieces("{" + inner + "}")]
        case "prescript":  # _{cum}l is the name l_cum
            return [("NAME", f"{text[-1]}_{text[2:-2]}")]
        case "angle":
            return [SIGNS["⟨" if text.endswith("<") else "⟩"]]
        case "derivative":
            return [("DERIVATIVE", text.rstrip("} \n")[-1])]
    return [(_MARKERS[rule], "\n")]


def _plain_pieces(text: str) -> list[Piece]:
    try:
        return [(token.type, token.value) for token in tokenize(Source(text)) if token.type != "GAP"]
    except InputError as error:
        raise InputError(str(error).partition("\n")[0]) from None


def _sign(text: str) -> Piece:
    if text in GREEK_LETTERS:
        return "LETTER", GREEK_LETTERS[text]
    if text[:3] in SIGNS:
        return SIGNS[text[:3]]
    raise InputError(f"The character {quoted(text)} (U+{ord(text):04X}) has no meaning here.")


def _letters(text: str) -> list[Piece]:
    letters = text.rstrip("'")
    if letters in _WHOLE_WORDS or len(letters) > _LONGEST_PRODUCT:
        return [WORDS.get(text, ("NAME", text))]
    return [("NAME", letter) for letter in re.findall(r"\w'*", text)]


def _command(text: str) -> Piece:
    name = text[1:].removeprefix("var")
    if text in SIGNS:
        return SIGNS[text]
    if name.rstrip("'") in GREEK:
        return "LETTER", name
    if name in FUNCTIONS:
        return "NAME", name
    known = [*(sign for sign in SIGNS if sign.startswith("\\")), *(f"\\{n}" for n in (*GREEK, *FUNCTIONS))]
    raise InputError(f"The LaTeX command {quoted(text)} is not understood.{suggestion(text, known)}")
