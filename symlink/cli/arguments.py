"""Subcommands whose arguments are mathematics, and so may start with a minus sign."""

import re
import sys
from typing import Any

import click

from symlink.cli.status import StatusLine

_LONG_OPTION = re.compile(r"--[A-Za-z][\w-]*(=.*)?", re.DOTALL)


class Command(click.Command):
    """Reads `-k^2` and `-oo` as arguments. An option is `--word`, or exactly a short name such as `-o`."""

    def invoke(self, ctx: click.Context) -> Any:
        ctx.meta[__name__] = StatusLine(sys.stderr)
        try:
            return super().invoke(ctx)
        finally:
            stop_status()

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        value_counts = {
            name: 0 if option.is_flag or option.count else option.nargs
            for option in self.get_params(ctx)
            if isinstance(option, click.Option)
            for name in (*option.opts, *option.secondary_opts)
        }
        options: list[str] = []
        arguments: list[str] = []
        words = iter(args)
        for word in words:
            if word == "--":
                arguments += words
            elif word in value_counts:
                options += [
                    word,
                    *(_value_of(word, next(words, None), ctx) for _ in range(value_counts[word])),
                ]
            elif _LONG_OPTION.fullmatch(word):
                options.append(word)
            elif "-" + word in value_counts:
                raise click.NoSuchOption(word, possibilities=["-" + word], ctx=ctx)
            else:
                arguments.append(word)
        return super().parse_args(ctx, [*options, "--", *arguments])


def stop_status() -> None:
    """Takes away the running command's line of progress."""
    if status := click.get_current_context().meta.get(__name__):
        status.stop()


def _value_of(option: str, word: str | None, context: click.Context) -> str:
    if word is None or _LONG_OPTION.fullmatch(word):
        raise click.UsageError(f"Option {option!r} needs a value.", context)
    return word
