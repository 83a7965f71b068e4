"""Names that are spelt in more than one way. Sure cases are merged, and doubtful ones are pointed out."""

import re
from collections.abc import Callable
from decimal import Decimal
from unicodedata import normalize

from symlink.networks.graphs.graph import Listing, from_names
from symlink.networks.graphs.reading.tables.rows import is_whole, quoted


def merge_spellings(listing: Listing) -> Listing:
    return _merge_numbers(listing) if all(map(is_whole, listing.names)) else _merge_words(listing)


def _merge_numbers(listing: Listing) -> Listing:
    """One node for 7, +7 and 7.0, as a spreadsheet may mix them. 007 stays a name of its own."""
    merged = _merged(listing, lambda name: name if re.match("-?0[0-9]", name) else f"{Decimal(name):.0f}")
    return _with_doubts(merged, lambda name: name.lstrip("0"))


def _merge_words(listing: Listing) -> Listing:
    """One node for names that look the same: they differ in how accents or spaces are encoded."""
    if not all(map(str.isascii, listing.names)):
        listing = _merged(listing, lambda name: " ".join(normalize("NFC", name).split()))
    return _with_doubts(listing, lambda name: normalize("NFKC", name).casefold().rstrip("."))


def _first_pair(listing: Listing, key: Callable[[str], str]) -> str | None:
    """The first two names with the same key, as text."""
    seen: dict[str, str] = {}
    for name in listing.names:
        if (earlier := seen.setdefault(key(name), name)) != name:
            return f"{quoted(earlier)} and {quoted(name)}"
    return None


def _merged(listing: Listing, spelling: Callable[[str], str]) -> Listing:
    renamed = from_names((name, name) for name in map(spelling, listing.names))
    merged = Listing(renamed.links[:, 0][listing.links], renamed.names, notes=listing.notes)
    pair = _first_pair(listing, spelling)
    return merged.noting(f"Spellings such as {pair} were taken as one node.") if pair else merged


def _with_doubts(listing: Listing, gist: Callable[[str], str]) -> Listing:
    pair = _first_pair(listing, gist)
    return listing.noting(f"Names such as {pair} were taken as different nodes.") if pair else listing
