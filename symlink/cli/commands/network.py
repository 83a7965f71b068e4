"""`symlink network`."""

from typing import Any

import click

import symlink
from symlink.cli.options import Output, emit, output_options, set_option, timeout_option


def _columns(context: click.Context, option: click.Parameter, text: str | None) -> tuple[int, ...] | None:
    try:
        return None if text is None else tuple(map(int, text.split(",")))
    except ValueError:
        raise click.BadParameter("give two column numbers, as in 2,3.") from None


@click.command("network")
@click.argument("file")
@click.option("--directed", is_flag=True, help="Keep the direction of each link.")
@click.option("--compare", metavar="MODEL", help="Set this model's theory beside the data.")
@set_option
@click.option("--steps", type=int, default=1, metavar="N", help="Steps of the random walk (default 1).")
@click.option("--exact", is_flag=True, help="Use fractions, and give the walk's arrival at each node.")
@click.option(
    "--remove", type=click.Choice(["link", "node"]), help="Add the expected counts after one removal."
)
@click.option(
    "--input-format",
    metavar="NAME",
    help="What the file holds, if that is in doubt: edgelist, adjlist, matrix, biadjacency, sif and so on.",
)
@click.option("--header/--no-header", default=None, help="Whether a table starts with a header.")
@click.option("--separator", metavar="NAME", help="space, tab, comma, semicolon or bar.")
@click.option("--columns", metavar="A,B", callback=_columns, help="The columns that hold the nodes, from 1.")
@timeout_option
@output_options
def command(file: str, output: Output, **options: Any) -> None:
    """Measure the link-space of a real network.

    FILE is an edge list, an adjacency matrix or list, a workbook, or GraphML, GEXF, GML, Pajek,
    Matrix Market, DOT, JSON, SIF or UCINET DL. It may be compressed.
    """
    emit(symlink.network(file, **options), output, essential=("link_space",))
