"""`symlink simulate`."""

import re
import sys
from contextlib import nullcontext
from math import inf
from typing import Any

import click

import symlink
from symlink.cli.arguments import Command, stop_status
from symlink.cli.options import Output, emit, kernel_option, output_options, set_option, time_limit


def whole_number(context: click.Context, option: click.Parameter, text: str | None) -> int | None:
    """A whole number as people write large ones: 1000000, 1,000,000, 1e6 or 10^6."""
    if text is None:
        return None
    from symlink.syntax.expressions.formulas import parse_expression

    number = parse_expression(re.sub(r"(?<=\d)[,_](?=\d{3}(?!\d))", "", text))
    if not number.is_Integer:
        raise click.BadParameter(f"{text!r} is not a whole number.")
    return int(number)


@click.command("simulate", cls=Command)
@click.argument("model", required=False)
@click.option("--nodes", callback=whole_number, metavar="N", help="Nodes in each network, such as 1e6.")
@click.option(
    "--runs", default="10", callback=whole_number, metavar="R", help="Networks to average (default 10)."
)
@click.option("--seed", type=int, default=0, metavar="S", help="Random seed (default 0).")
@kernel_option
@set_option
@click.option("--graph", metavar="FILE", help="The graph that rlr or rnr starts from.")
@click.option(
    "--remove", callback=whole_number, metavar="COUNT", help="Links or nodes to remove (default half)."
)
@click.option("--scheduler", metavar="ADDRESS", help="Send the runs to this Dask scheduler.")
@click.option(
    "--timeout",
    type=float,
    default=inf,
    callback=time_limit,
    metavar="SECONDS",
    help="Time limit (default none).",
)
@output_options
def command(model: str | None, scheduler: str | None, output: Output, **options: Any) -> None:
    """Run a model's real process, and test its theory.

    MODEL is ra, ba, shifted, gnr, xnn, er, walk (Saramaki-Kaski), rlr, rnr, or a TOML file with a kernel
    or events.
    """
    from symlink.networks.simulation.runs.cluster import dask_executor

    stop_status()  # a simulation has a bar of its own
    with nullcontext() if scheduler is None else dask_executor(scheduler) as executor:
        derivation = symlink.simulate(model, executor=executor, progress=sys.stderr.isatty(), **options)
    emit(derivation, output, essential=("degree_distribution",))
