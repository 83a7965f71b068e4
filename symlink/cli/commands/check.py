"""`symlink check`."""

from typing import Any

import click

import symlink
from symlink.cli import options
from symlink.cli.arguments import Command

_EXAMPLES = """\b
Examples:
  symlink check "a(n) = 2a(n-1) + 1" "a(0) = 0" --claim "a(n) = 2^n - 1"
  symlink check derivations/paper.toml
"""


@click.command("check", cls=Command, epilog=_EXAMPLES)
@click.argument("equation", metavar="EQUATION|CLAIMS.toml")
@click.argument("conditions", nargs=-1, metavar="[CONDITION]...")
@click.option("--claim", metavar="FORMULA", help='The claimed solution, such as "a(n) = 2^n".')
@options.assume_option
@options.set_option
@options.digits_option
@options.timeout_option
@options.output_options
def command(
    equation: str, conditions: tuple[str, ...], claim: str | None, output: options.Output, **keywords: Any
) -> None:
    """Prove or refute a claim, or a file of claims.

    A refuted claim comes with its first counterexample, and exits with 1. A file of claims exits with 0
    when every verdict is the one that it expects.
    """
    is_file = equation.lower().endswith(".toml") or "=" not in equation
    if claim is not None:
        if equation.lower().endswith(".toml"):
            raise click.UsageError("A claims file holds its own claims, so it takes no --claim.")
        options.emit(symlink.check(equation, *conditions, claim=claim, **keywords), output)
    if not is_file:
        raise click.UsageError('There is nothing to check: add --claim, as in --claim "a(n) = 2^n".')
    if conditions or keywords.pop("assume") or keywords.pop("parameters"):
        raise click.UsageError("A claims file holds its own conditions, facts and values, so it comes alone.")
    options.emit(symlink.check_claims(equation, **keywords), output)
