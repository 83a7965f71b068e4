"""`symlink verify`."""

import click

import symlink
from symlink.cli import options
from symlink.cli.arguments import Command

_EXAMPLES = """\b
Example:
  symlink derive ba -o ba.json && symlink verify ba.json
"""


@click.command("verify", cls=Command, epilog=_EXAMPLES)
@click.argument("path", metavar="RESULT.json")
@options.timeout_option
@options.output_options
def command(path: str, timeout: float | None, output: options.Output) -> None:
    """Prove a saved result again, without any solver.

    The proof is rebuilt from the saved problem and certificate, and the saved numbers and LaTeX are held
    against the formula. An edited or false result exits with 1. The last step names what was not checked.
    """
    options.emit(symlink.verify(path, timeout=timeout), output)
