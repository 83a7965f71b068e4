"""`symlink sum`."""

from typing import Any

import click

import symlink
from symlink.cli import options
from symlink.cli.arguments import Command

_EXAMPLES = """\b
Examples:
  symlink sum "C(n,k)^2" k 0 n
  symlink sum "k x^k" k 1 oo --assume "0 < x < 1"
"""


@click.command("sum", cls=Command, epilog=_EXAMPLES)
@click.argument("term")
@click.argument("index", required=False)
@click.argument("lower", required=False)
@click.argument("upper", required=False)
@options.assume_option
@options.set_option
@options.digits_option
@options.timeout_option
@options.output_options
def command(term: str, output: options.Output, **keywords: Any) -> None:
    """Put a finite or infinite sum in closed form.

    TERM is summed over INDEX from LOWER to UPPER, both included. Write oo for infinity. Alone, TERM is a
    whole sum, in the syntax of SymPy, Mathematica or LaTeX.
    """
    limits = [part for part in map(keywords.pop, ("index", "lower", "upper")) if part is not None]
    if len(limits) == 2:
        raise click.UsageError("Missing argument 'UPPER'.")
    options.emit(symlink.summation(term, *limits, **keywords), output)
