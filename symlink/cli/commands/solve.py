"""`symlink solve`."""

from typing import Any

import click

import symlink
from symlink.cli import options
from symlink.cli.arguments import Command

_EXAMPLES = """\b
Examples:
  symlink solve "a(n) = a(n-1) + a(n-2)" "a(0) = 0" "a(1) = 1"
  symlink solve "a(n) = x a(n-1) + 1" "a(0) = 0" --assume "0 < x < 1"
  symlink solve "u(i,j) = u(i-1,j) + u(i,j-1)" "u(i,0) = 1" "u(0,j) = 1"
"""


@click.command("solve", cls=Command, epilog=_EXAMPLES)
@click.argument("equation")
@click.argument("conditions", nargs=-1, metavar="[CONDITION]...")
@options.assume_option
@options.set_option
@options.results_options
@options.digits_option
@options.timeout_option
@options.output_options
def command(equation: str, conditions: tuple[str, ...], output: options.Output, **keywords: Any) -> None:
    """Solve a recurrence in one or two indices.

    A CONDITION is a value, an edge, or an edge's own recurrence. Any line may end in a range, such as
    "for j > 1". With no conditions, the answer is the general solution.

    --results may add mean, variance, generating_function and asymptotics.
    """
    options.emit(symlink.solve(equation, *conditions, **keywords), output)
