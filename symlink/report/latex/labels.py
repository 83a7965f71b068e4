"""The labels of numbered equations. Each depends only on the prefix and on the name of its result."""

import re

from symlink.errors import InputError

DEFAULT_PREFIX = "eq"
_SAFE = "A-Za-z0-9:._/+-"


def checked_label(text: object, what: str = "label prefix") -> str:
    if not isinstance(text, str) or not re.fullmatch(f"[{_SAFE}]+", text):
        raise InputError(f"A {what} is made of letters, digits and the signs : . _ / + -, as in 'eq:ba'.")
    return text


def label_for(prefix: str, name: str) -> str:
    """
    >>> label_for("ba", "link_space"), label_for("eq-", "Add up (2)")
    ('ba:link_space', 'eq-Add-up-(2)')
    """
    spelt = re.sub(f"[^(){_SAFE}]", lambda sign: f"U{ord(sign[0]):X}", name.replace(" ", "-"))
    return prefix + ":" * prefix[-1].isalnum() + spelt
