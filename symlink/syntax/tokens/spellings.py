"""The many ways to write one thing: Unicode characters, LaTeX commands and words."""

import unicodedata

_LOWER_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau "
    "upsilon phi chi psi omega"
)
GREEK_LETTERS = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", _LOWER_GREEK.split(), strict=True))
GREEK_LETTERS |= {letter.upper(): name.title() for letter, name in GREEK_LETTERS.items()}
GREEK = frozenset(GREEK_LETTERS.values())

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱʲᵏᵐˣᵗᵖʳˢᵃᵇᶜ"
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₙᵢⱼₖₘₓₜₚᵣₛₐₗ"
FRACTIONS = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"

_LOOK_ALIKES = {"-": "−‐‑‒–—", "*": "·×⋅∗∙•", "/": "÷⁄∕", "'": "′’", "^": "ˆ", "≤": "⩽≦", "≥": "⩾≧"}
_PLAIN = {other: plain for plain, others in _LOOK_ALIKES.items() for other in others}
_KEPT = frozenset(SUPERSCRIPTS + SUBSCRIPTS + "ℤℕℝ")


def plain_character(character: str) -> str:
    """One character for one, so that columns stay put: a minus for a dash, n for an italic n."""
    if character.isascii() or character in _KEPT:
        return character
    if character.isspace() or unicodedata.category(character) == "Cf":
        return " "
    folded = unicodedata.normalize("NFKC", character)
    return _PLAIN.get(character) or (folded if len(folded) == 1 else character)


def _kinds(**spellings: str) -> dict[str, tuple[str, str]]:
    """Each spelling's kind of token and its value. `a:b` spells the value a as b."""
    return {
        word.rpartition(":")[2]: (kind, word.partition(":")[0])
        for kind, words in spellings.items()
        for word in words.split()
    }


SIGNS = _kinds(
    SIGN="+ -",
    TIMES=r"* *:\cdot *:\times *:\ast",
    OVER=r"/ /:\div",
    POWER="^ ^:**",
    UNDER="_",
    BANG="! !!",
    COMMA=",",
    UNDERLINE=r"underline:\underline",
    BREAK=r"; ;:\\ ;:\cr ;:\newline ;:\Rightarrow ;:\implies",
    STOP=".",
    DOT=r"dot:\dot",
    PARTIAL=r"d:\partial d:∂",
    DOTS=r"... ...:… ...:⋯ ...:\dots ...:\ldots ...:\cdots",
    RELATION=r"= =:== < > <= >= != <=:≤ >=:≥ !=:≠ <=:\le <=:\leq <=:\leqslant >=:\ge >=:\geq "
    r">=:\geqslant !=:\ne !=:\neq <:\lt >:\gt =:\equiv =:≔ =:\coloneqq "
    r"=:\approx =:≈",
    OPEN=r"( [ { (:\{ [:\lbrack (:\lbrace ⌊ ⌈ ⟨ ⌊:\lfloor ⌈:\lceil ⟨:\langle |:\lvert",
    CLOSE=r") ] } ):\} ]:\rbrack ):\rbrace ⌋ ⌉ ⟩ ⌋:\rfloor ⌉:\rceil ⟩:\rangle |:\rvert",
    BAR=r"| |:\vert",
    AND=r"& &:∧ &:\wedge &:\land",
    OR=r"|:∨ |:\vee |:\lor",
    NOT=r"~ ~:¬ ~:\neg",
    FOR=r"for:∀ for:\forall",
    IN=r"in:∈ in:\in",
    BIG=r"Sum:\sum Sum:∑ Product:\prod Product:∏",
    PAIR=r"frac:\frac frac:\dfrac frac:\tfrac frac:\cfrac binom:\binom binom:\dbinom binom:\tbinom",
    INFIX=r"binom:\choose frac:\over",
    MOD=r"% %:\bmod %:\mod",
    NAME=r"oo:∞ oo:\infty sqrt:√ sqrt:\sqrt l:\ell Z:ℤ N:ℕ R:ℝ",
) | {":=": ("RELATION", "="), ":": ("COMMA", ",")}

WORDS = _kinds(
    FOR="for for:if for:when for:where for:with for:whenever",
    AND="&:and",
    OR="|:or",
    IN="in",
    MOD="%:mod",
    NAME="oo:inf oo:infinity oo:Infinity oo:Inf oo:INF oo:infty True:otherwise True:else",
)

CLOSERS = dict(zip("([{⌊⌈⟨|", ")]}⌋⌉⟩|", strict=True))
