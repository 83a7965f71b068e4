"""`symlink table`."""

import sys
from functools import partial
from typing import Any

import click

import symlink
from symlink.cli.options import model_options, timeout_option
from symlink.deadline import Budget, ending_by, within
from symlink.report.files import check_writable

_SECONDS_TO_WRITE = 0.5  # granted to a table that was finished at the last moment


@click.command("table")
@model_options
@click.option("--size", type=int, required=True, metavar="N", help="The largest degree.")
@click.option("--digits", type=int, metavar="D", help="Significant digits, with a rigorous error bound.")
@click.option("--exact", is_flag=True, help="Fractions.")
@timeout_option
@click.option("-o", "--output", "path", default="-", metavar="FILE", help="FILE.csv or FILE.npy.")
def command(path: str, **options: Any) -> None:
    """Tabulate the link-space l(i,j) of a model.

    Entries are float64 unless --digits or --exact is given. CSV has a row for each i and a column for each j,
    and goes to standard output without -o. A .npy array is indexed by degree, from 0 to N.
    """
    budget = Budget(options["timeout"])  # the imports and the writing count too
    from symlink.api.options import in_time
    from symlink.report.link_table import is_npy, write_csv

    if path != "-":
        check_writable(path)
        is_npy(path, floats=options["digits"] is None and not options["exact"])
    with ending_by(budget.end, budget.end + _SECONDS_TO_WRITE):
        table = symlink.table(**options)
    write = partial(write_csv, table, sys.stdout.buffer) if path == "-" else partial(table.save, path)
    with in_time(budget, "table"):
        within(budget.left(at_least=_SECONDS_TO_WRITE), write)
    click.echo(f"Link-space up to degree {table.size}: {table.note}.", err=True)
