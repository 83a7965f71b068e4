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
@click.argument("index")
@click.argument("lower")
@click.argument("upper")
@options.assume_option
@options.set_option
@options.digits_option
@options.timeout_option
@options.output_options
def command(term: str, index: str, lower: str, upper: str, output: options.Output, **keywords: Any) -> None:
    """Put a finite or infinite sum in closed form.

    TERM is summed over INDEX from LOWER to UPPER, both included. Write oo for infinity.
    """
    options.emit(symlink.summation(term, index, lower, upper, **keywords), output)
