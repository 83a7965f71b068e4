"""What a table is: an adjacency matrix, SIF, an adjacency list, or else an edge list."""

from dataclasses import replace

from symlink.errors import InputError
from symlink.networks.graphs.graph import Listing
from symlink.networks.graphs.reading.hints import MATRIX_FORMATS, Hints
from symlink.networks.graphs.reading.tables import adjacency_lists, interactions
from symlink.networks.graphs.reading.tables.edge_lists import read_edge_list
from symlink.networks.graphs.reading.tables.grids import find_matrix, read_grid
from symlink.networks.graphs.reading.tables.samples import Table


def read_table(text: str, suffix: str, hints: Hints) -> Listing:
    table = Table.of(text, hints)
    if not table.sample:
        raise InputError("There are no links: every line is empty or a comment.")
    if hints.columns and not hints.format:
        _refuse_columns_of_matrix(table, hints)
    elif not hints.format and not table.is_konect:
        if matrix := find_matrix(table, hints):
            return matrix
        if interactions.is_sif(table, suffix):
            hints = replace(hints, format="sif")
        elif adjacency_lists.is_adjacency_list(table, suffix, hints):
            hints = replace(hints, format="adjlist")
    if hints.format in MATRIX_FORMATS:
        return read_grid(table, hints)
    readers = {"sif": interactions.read_sif, "adjlist": adjacency_lists.read_adjacency_list}
    return readers.get(hints.format or "", read_edge_list)(table, hints)


def _refuse_columns_of_matrix(table: Table, hints: Hints) -> None:
    try:
        matrix = find_matrix(table, hints)
    except InputError:
        return  # the columns settle a doubt
    if matrix:
        raise InputError(
            "This is an adjacency matrix, so no two columns hold the nodes. Leave out --columns, "
            "or add --input-format edgelist if each line is one link after all."
        )
