"""Text from users and their files, made harmless to a terminal."""

import unicodedata

_HIDDEN = {"Cc", "Cf", "Cs", "Co", "Cn"}  # controls, direction overrides, surrogates and the like


def printable(text: str) -> str:
    r"""One line of text, with white space as spaces and other control characters spelt out.

    >>> print(printable("red\x1b[31m\nnext"))
    red\x1b[31m next
    """
    return text if text.isprintable() else "".join(map(_visible, text))


def _visible(character: str) -> str:
    if character.isspace():
        return " "
    return ascii(character)[1:-1] if unicodedata.category(character) in _HIDDEN else character
