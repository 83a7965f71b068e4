"""The `symlink` command: its table of subcommands, and the exit code of each way to fail."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

import click

from symlink import __version__
from symlink.errors import InputError, suggestion
from symlink.report.notation.characters import printable
from symlink.workers.command import command
from symlink.workers.termination import unwinding

# Each name is a module of this package that defines `command`. `symlink --help` imports them all, so they
# import nothing heavy at the top.
COMMANDS = (
    "derive",
    "solve",
    "sum",
    "product",
    "check",
    "verify",
    "table",
    "network",
    "plot",
    "simulate",
)

BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, BROKEN_PIPE = 2, 70, 130, 141
TRACEBACK_VARIABLE = "SYMLINK_TRACEBACK"

_OBJECTS_PER_COLLECTION = 300_000  # more than the imports make
_EXAMPLES = """\b
Examples:
  symlink derive ba
  symlink derive --kernel "k + 3" --set m=2 --standalone -o shifted.tex
  symlink solve "a(n) = 2a(n-1) + n" "a(0) = 1"
  symlink sum "C(n,k)^2" k 0 n
  symlink check "a(n) = 2a(n-1) + 1" "a(0) = 0" --claim "a(n) = 2^n - 1"
  symlink derive ra -o ra.json && symlink verify ra.json

Exit codes: 0 answered, 1 refuted, 2 bad input, 3 unsolved, 70 internal error.
"""


class _Program(click.Group):
    """Loads a subcommand when it is named, and ends every failure in one message."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        if cmd_name not in COMMANDS:
            raise click.UsageError(f"No such command {cmd_name!r}.{suggestion(cmd_name, COMMANDS)}", ctx)
        return import_module(f"symlink.cli.commands.{cmd_name}").command

    def main(self, args: Sequence[str] | None = None, *_: Any, **__: Any) -> NoReturn:
        if args is None:  # the process is ours, and SymPy makes many objects but few cycles
            gc.set_threshold(_OBJECTS_PER_COLLECTION)
            command.begin()
        sys.stdout = sys.stdout or io.StringIO()  # None, if the shell has closed it
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            with unwinding():
                code = self._run(list(sys.argv[1:] if args is None else args))
                sys.stdout.flush()
        except KeyboardInterrupt:
            code = INTERRUPTED
        except BrokenPipeError:
            _discard_output()
            code = BROKEN_PIPE
        except Exception as error:
            code = _explain(error)
        if args is None:
            gc.freeze()  # spares the last collection, of objects that are about to go anyway
        sys.exit(code)

    def _run(self, arguments: list[str]) -> int:
        try:
            with self.make_context("symlink", arguments or ["--help"]) as context:
                self.invoke(context)
        except click.exceptions.Exit as end:
            return end.exit_code
        return 0


def _discard_output() -> None:
    """Python flushes standard output once more as it ends, and would report the same failure."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _explain(error: Exception) -> int:
    """Print the one message for an error, and return its exit code."""
    if isinstance(error, InputError | click.ClickException):
        message = error.format_message() if isinstance(error, click.ClickException) else str(error)
        if isinstance(error, click.UsageError) and error.ctx:
            message += f"\nSee '{error.ctx.command_path} --help'."
        _complain(f"Error: {message}")
        return BAD_INPUT
    if os.environ.get(TRACEBACK_VARIABLE):
        sys.excepthook(type(error), error, error.__traceback__)
    _complain(
        f"Internal error ({type(error).__name__}): {printable(str(error))[:300]}\n"
        f"This is a fault in symlink, not in your input. Set {TRACEBACK_VARIABLE}=1 to see where."
    )
    return INTERNAL_ERROR


def _complain(message: str) -> None:
    click.echo("\n".join(map(printable, message.split("\n"))), err=True)


@click.group(cls=_Program, epilog=_EXAMPLES, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message="symlink %(version)s")
def main() -> None:
    """Closed forms of master equations, recurrences and sums: derived, proved, cross-checked and typeset."""
