"""Decides what each name is: a symbol, a constant, a function or a sequence.

`j(j+1)` is a product and `a(n-1)` a term of a sequence, and only the rest of the problem can tell which.
Where it cannot, the reader asks instead of guessing.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches

from sympy import Basic, S, Symbol

from symlink.errors import suggestion
from symlink.syntax.source import Source, Token
from symlink.syntax.tokens.brackets import closing, enclosed, outside_brackets
from symlink.syntax.tokens.lexer import NAMES, kinds_of, token_at
from symlink.syntax.tokens.spellings import GREEK
from symlink.syntax.vocabulary import BRACKETLESS, CONSTANTS, FUNCTIONS, LETTER_CONSTANTS

USUAL_INDICES = frozenset("ijkn")
ALSO_PARAMETERS = frozenset({"beta", "gamma", "zeta", "Gamma", "C"})
_ATTACHED = frozenset("([_{")
_NEVER_INDICES = frozenset({*FUNCTIONS, "oo"}) - ALSO_PARAMETERS


@dataclass(frozen=True)
class Scope:
    """`symbols` are known to be indices or parameters. `clocks` are the t of terms written `c_k(t)`."""

    sequences: frozenset[str] = frozenset()
    symbols: frozenset[str] = frozenset()
    indices: frozenset[str] = frozenset()
    declared: frozenset[str] = frozenset()
    clocks: frozenset[str] = frozenset()
    answer: bool = False
    constants: Mapping[str, Basic] = field(
        default_factory=lambda: {**CONSTANTS, "E": S.Exp1, "I": S.ImaginaryUnit}
    )
    has_open_sums: bool = False


def scope_of(
    runs: Sequence[Sequence[Token]],
    *,
    sequences: Iterable[str] = (),
    declared: Iterable[str] = (),
    indices: Iterable[str] = (),
    answer: bool = False,
) -> Scope:
    """The scope of texts that belong together. In an `answer`, undeclared e, E and I are the constants."""
    sequences, indices = frozenset(sequences), set(indices)
    clocks, bare, spelt_out = set(), set(), set()
    constants = CONSTANTS | LETTER_CONSTANTS if answer else dict(CONSTANTS)
    for tokens in runs:
        kinds = kinds_of(tokens)
        bare |= bare_names(tokens)
        if "BIG" in kinds or "COMMA" in kinds:
            indices |= _summed_over(tokens, kinds)
        if "SYMBOL" in kinds:
            spelt_out |= {token.value for token in tokens if token.type == "SYMBOL"}
        if "e" in tokens and _has_exponential(tokens):
            constants["e"] = LETTER_CONSTANTS["e"]
        for name, inside, after in applications(tokens) if sequences else ():
            if name in sequences:
                indices |= {token.value for token in inside if token.type in NAMES}
                if len(after) == 3 and after[0] == "(" and after[1].type in NAMES and after[2] == ")":
                    clocks.add(after[1].value)
    indices = indices - _NEVER_INDICES - (sequences - ALSO_PARAMETERS)
    declared = frozenset(declared) | {name for name in indices if len(name) == 1 or name in GREEK}
    for taken in constants.keys() & declared - spelt_out:
        del constants[taken]
    if "lam" in declared and "lambda" not in declared:  # it is typeset as that letter
        constants["lambda"] = Symbol("lam")
    return Scope(
        sequences, declared | bare, frozenset(indices), declared, frozenset(clocks), answer, constants
    )


def applications(tokens: Sequence[Token]) -> Iterator[tuple[Token, Sequence[Token], Sequence[Token]]]:
    """Each name with a bracket or a subscript: the name, what that holds, and the three tokens after it."""
    for place in _applied(tokens):
        if tokens[place].type in (*NAMES, "SEQUENCE"):
            inside, end = enclosed(tokens, place + 1 + (tokens[place + 1].type == "UNDER"))
            yield tokens[place], inside, tokens[end : end + 3]


def bare_names(tokens: Sequence[Token]) -> set[str]:
    """The names that stand somewhere with neither a bracket nor a subscript."""
    applied = _applied(tokens)
    return {token.value for place, token in enumerate(tokens) if token.type in NAMES and place not in applied}


def _applied(tokens: Sequence[Token]) -> Collection[int]:
    """The places, in order, of the tokens that have a bracket or a subscript and are no subscript."""
    return {
        place: None
        for place, after in enumerate(tokens[1:])
        if after in _ATTACHED and _bracket_or_subscript(tokens, place)
        if not (place and tokens[place - 1].type == "UNDER")
    }


def _bracket_or_subscript(tokens: Sequence[Token], place: int) -> Token | None:
    after = tokens[place + 1 : place + 3]
    if after and after[0].value in ("(", "[", "_"):
        return after[0]
    return after[0] if after == ["{", "("] else None  # SymPy prints a{\left(n \right)}


def _summed_over(tokens: Sequence[Token], kinds: list[str]) -> set[str]:
    r"""The k of `\sum_{k=1}` and of `Sum(..., (k, 1, n))`."""
    return {
        token.value
        for place, token in enumerate(tokens)
        if token.type in NAMES
        and (
            kinds[max(0, place - 3) : place] == ["BIG", "UNDER", "OPEN"]
            or (tokens[max(0, place - 2) : place] == [",", "("] and kinds[place + 1 : place + 2] == ["COMMA"])
        )
    }


def _has_exponential(tokens: Sequence[Token]) -> bool:
    """Whether the letter e has a symbolic power, as in `e^{-x}`. E and I stay parameters in a problem."""
    return any(
        token == "e" and tokens[place + 1].type == "POWER" and tokens[place + 2].type != "NUMBER"
        for place, token in enumerate(tokens[:-2])
    )


def classify(tokens: Sequence[Token], source: Source, scope: Scope) -> list[Token]:
    """The tokens, with each name marked as the grammar needs it."""
    result: list[Token] = []
    for place, token in enumerate(tokens):
        if token.type not in NAMES:
            result.append(token)
        elif source.literal:
            called = list(tokens[place + 1 : place + 2]) == ["("]
            role = "NAME" if not called else "FUNCTION" if token in FUNCTIONS else "SEQUENCE"
            result.append(token_at(token, role, token.value))
        else:
            result += _roles(tokens, place, source, scope)
    return result


def _roles(tokens: Sequence[Token], place: int, source: Source, scope: Scope) -> list[Token]:
    token, name = tokens[place], tokens[place].value
    after = _bracket_or_subscript(tokens, place)
    before = tokens[place - 1].type if place else ""
    if before == "UNDER":
        role = "NAME"
    elif name in scope.sequences:
        if after is None:
            raise source.error(
                f"{name} is a sequence, so it needs an index here; a parameter needs another name.", token
            )
        role = "SEQUENCE"
    elif (
        after is not None
        and name[1:] in scope.sequences
        and name[0] in scope.symbols
        and name not in FUNCTIONS
    ):
        return [token_at(token, "NAME", name[0]), token_at(token, "SEQUENCE", name[1:])]  # na(n-1)
    elif name in BRACKETLESS and (after in (None, "_") or (name == "sqrt" and after == "[")):
        role = "PREFIX"
    elif after is None or after == "_":
        _check_symbol(tokens, place, source, scope)
        role = "NAME"
    else:
        role = _role_before_bracket(tokens, place, source, scope)
    return [token if role == token.type else token_at(token, role, name)]


def _check_symbol(tokens: Sequence[Token], place: int, source: Source, scope: Scope) -> None:
    """Refuses a name that is more likely something else: `sqrt` alone, `nk` for n k, `n2^n` for n 2^n."""
    token, name = tokens[place], tokens[place].value
    if len(name) == 1 or name in scope.declared or name in GREEK or name in CONSTANTS:
        return
    following = [after.type for after in tokens[place + 1 : place + 2]]
    if name in FUNCTIONS and following in (["NAME"], ["LETTER"], ["NUMBER"]):
        raise source.error(f"The function {name} needs brackets: {name}(...).", token)
    if place > 1 and tokens[place - 2].type == "UNDER" and name in scope.indices:
        return
    if name[0] in scope.indices and name[1:].isdigit() and source.text.startswith("^", token.end_pos):
        product = f"{name[0]}*{name[1:]}"
    elif name[0] in scope.indices and name[1:] in ("2", "3") and f"{name[0]}1" not in scope.symbols:
        product = f"{name[0]}^{name[1:]} or {name[0]}*{name[1:]}"  # a PDF drops the raising of an exponent
    elif name[0] in scope.symbols | scope.indices and name[1] == "C" and len(name) == 3:
        product = f"C({name[0]},{name[2]})"
    elif name.isalpha() and (set(name) <= scope.symbols or (len(name) == 2 and set(name) & scope.indices)):
        product = "*".join(name)
    else:
        return
    message = f"'{name}' may be one name or a product. Write {product}, or Symbol('{name}') for the name."
    raise source.error(message, token)


def _role_before_bracket(tokens: Sequence[Token], place: int, source: Source, scope: Scope) -> str:
    token, name = tokens[place], tokens[place].value
    if name in FUNCTIONS and name not in ALSO_PARAMETERS:
        return "FUNCTION"
    end = closing(tokens, place + 1)
    inside = tokens[place + 3 : end - 1] if tokens[place + 1] == "{" else tokens[place + 2 : end]
    kinds = [part.type for _, part in outside_brackets(inside)]
    count = kinds.count("COMMA") + 1
    is_sum = count == 1 and "SIGN" in kinds[1:]
    spaced = source.text.startswith((" ", "~", "\\,"), token.end_pos)
    is_symbol = name in scope.symbols or name in scope.constants
    product = f"{name}*{source.text[tokens[place + 1].start_pos : tokens[end].end_pos][:40]}"
    if name in FUNCTIONS and count in FUNCTIONS[name].counts and (token.type, name) != ("LETTER", "gamma"):
        if is_sum and spaced != is_symbol and token.type == "NAME" and (spaced or not scope.answer):
            message = f"{name} may be the function or a parameter here. For a product, write {product}"
            raise source.error(f"{message}; for the function, no space and no such parameter.", token)
        return "NAME" if is_sum and spaced and is_symbol else "FUNCTION"
    if count == 1 and (is_symbol or "RELATION" in kinds):
        return "NAME"
    is_letter = len(name.rstrip("'0123456789")) == 1 or name in GREEK or name == "lam"
    has_index = (scope.indices or USUAL_INDICES) & {part.value for part in inside}
    is_raised = any(after.type in ("POWER", "BANG") for after in tokens[end + 1 : end + 2])
    is_lone_name = len(inside) == 1 and inside[0].type in NAMES
    if (
        is_letter
        and count == 1
        and not is_lone_name
        and (spaced or ((is_sum or is_raised) and not has_index))
    ):
        return "NAME"  # x (n+1), p(1-q), c(1/2)^n
    if is_sum and spaced and not get_close_matches(name.lower(), FUNCTIONS, cutoff=0.75):
        return "NAME"
    fault = undefined_sequence(name, bool(scope.sequences))
    if not is_letter:
        fault = f"There is no function '{name}'.{suggestion(name, [*scope.sequences, *FUNCTIONS])}"
    raise source.error(fault + f" For a product, write {product}." * (count == 1), token)


def undefined_sequence(name: str, is_second: bool) -> str:
    if is_second:
        return (
            f"{name} looks like a second unknown sequence; there can be only one, so give {name} a formula."
        )
    usual = {"F": "fibonacci", "L": "lucas"}.get(name)
    hint = f" For the {usual.title()} numbers, write {usual}(k)." if usual else ""
    return f"{name} looks like a sequence or a function, but nothing defines it.{hint}"
