"""`symlink product`."""

from typing import Any

import click

import symlink
from symlink.cli import options
from symlink.cli.arguments import Command

_EXAMPLES = """\b
Examples:
  symlink product "1 - 1/k^2" k 2 n
  symlink product "4k^2/(4k^2 - 1)" k 1 oo
"""


@click.command("product", cls=Command, epilog=_EXAMPLES)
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
    """Put a finite or infinite product in closed form.

    TERM is multiplied over INDEX from LOWER to UPPER, both included. Write oo for infinity.
    """
    options.emit(symlink.product(term, index, lower, upper, **keywords), output)
