"""The network in a file: text, or an archive or workbook with one network among its parts."""

import re
from dataclasses import replace
from itertools import takewhile, zip_longest
from pathlib import Path, PurePosixPath

import numpy as np

from symlink.errors import InputError
from symlink.networks.graphs.graph import Listing
from symlink.networks.graphs.reading.code_pages import text_of
from symlink.networks.graphs.reading.containers import is_workbook, members, sheets, unpacked
from symlink.networks.graphs.reading.formats.catalogue import announced_format, read_text, refuse_binary
from symlink.networks.graphs.reading.hints import Hints
from symlink.networks.graphs.reading.tables.rows import quoted
from symlink.networks.graphs.reading.tables.samples import Table

_is_paperwork = re.compile(
    r"(read ?me|licen[cs]e).*|(copying|citation|notes?|info|about|description|metadata|gprops)(\.\w+)?"
    r"|(meta|ent|rel)\..+|.*\.(md|rst|html?|pdf|docx?|bib|png|jpe?g|svg)"
).fullmatch
_names_nodes = re.compile(r"(?<![a-z])(nodes?|vertices|vertex)(?![a-z])|nodelist").search
_heads_nodes = re.compile(r"(?i)(.*[\W_]|node)?(id|name|label|node|vertex|index|key)s?").fullmatch
_names_links = re.compile(r"(?<![a-z])(edges?|links?|ties|arcs)(?![a-z])|edgelist").search


def from_file(path: Path, hints: Hints) -> Listing:
    return _from_source(path.name, path, hints)


def _from_source(name: str, source: Path | bytes, hints: Hints) -> Listing:
    """`source` is a file, or a part of one, which may be a workbook but not a further archive."""
    data = unpacked(source)
    if is_workbook(data):
        return _from_parts("workbook", sheets(data), replace(hints, separator="tab"))
    if isinstance(source, Path) and (parts := members(data)) is not None:
        return _from_parts("archive", _without_descriptions(parts), hints)
    refuse_binary(data)
    text, notes = text_of(data)
    del data  # it may be large
    suffix = PurePosixPath(re.sub(r"\.(gz|bz2|xz)$", "", name.lower())).suffix
    return read_text(text, suffix, hints).noting(*notes)


def _without_descriptions(parts: dict[str, bytes]) -> dict[str, bytes]:
    """Collections put a description, x.txt, beside x.gml."""
    described = {
        str(PurePosixPath(name).with_suffix(".txt"))
        for name, data in parts.items()
        if not name.endswith(".txt") and announced_format(data[:100_000].decode(errors="replace"))
    }
    return {name: data for name, data in parts.items() if name not in described}


def _from_parts(container: str, parts: dict[str, bytes], hints: Hints) -> Listing:
    titles = {name: name.rpartition("/")[2].lower() for name in parts}
    names = [name for name in parts if not _is_paperwork(titles[name])] or list(parts)
    links = [name for name in names if _names_links(titles[name])]
    nodes = [name for name in names if _names_nodes(titles[name]) and name not in links]
    if len(names) == 2 and len(links) == len(nodes) == 1:
        names = links
    if not names:
        raise InputError(f"The {container} is empty.")
    if len(names) > 1:
        listed = ", ".join(map(quoted, names[:6])) + ", ..." * (len(names) > 6)
        raise InputError(f"The {container} holds {listed}. Save the one to be measured as a file of its own.")
    try:
        listing = _from_source(names[0], parts[names[0]], hints)
    except InputError as error:
        raise InputError(f"In {quoted(names[0])}: {error}") from None
    listing = replace(listing, notes=(f"Read {quoted(names[0])} from the {container}.", *listing.notes))
    return _with_nodes(listing, nodes[0], parts[nodes[0]], hints) if nodes and names == links else listing


def _with_nodes(listing: Listing, name: str, data: bytes, hints: Hints) -> Listing:
    """Adds the nodes without links, from the column of a table of nodes that holds all the others."""
    found = Table.of(text_of(unpacked(data))[0], Hints(separator=hints.separator)).rows()
    linked = set(map(str, listing.names))
    for column in zip_longest(*(row.fields for row in found), fillvalue=""):
        cells = list(filter(None, column))
        if not linked <= set(cells):
            continue
        top = list(takewhile(lambda cell: cell not in linked and not cell.isdecimal(), cells))
        skipped = max((at for at, cell in enumerate(top, 1) if _heads_nodes(cell)), default=0)
        if top and not skipped:
            raise InputError(
                f"In {quoted(name)}, {quoted(top[0])} may be a node or a heading. Head it with 'id'."
            )
        alone = [cell for cell in dict.fromkeys(cells[skipped:]) if cell not in linked]
        names = np.array([*listing.names, *alone], object)
        return replace(listing, names=names).noting(f"Nodes without links were taken from {quoted(name)}.")
    raise InputError(
        f"No column of {quoted(name)} lists all the nodes that have links. "
        "Complete it, or save the links as a file of their own."
    )
