"""The options that subcommands share, and how they hand over a derivation.

Options are named after the library's keywords, so a subcommand can pass them on as `**options`.
"""

from __future__ import annotations

import io
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import wraps
from typing import TYPE_CHECKING, Any, NoReturn

import click

from symlink.cli.arguments import stop_status
from symlink.errors import InputError
from symlink.report.files import check_writable, write_errors
from symlink.report.formats import FORMATS, Layout, format_of
from symlink.report.latex.labels import DEFAULT_PREFIX

if TYPE_CHECKING:
    from symlink.report.derivation import Derivation

Callback = Callable[..., Any]
REFUTED, UNSOLVED = 1, 3


def _settings(context: click.Context, option: click.Parameter, items: tuple[str, ...]) -> dict[str, str]:
    values: dict[str, str] = {}
    for item in items:
        name, _, value = (part.strip() for part in item.partition("="))
        if not name or not value:
            raise click.BadParameter(f"{item!r} is not NAME=VALUE, as in m=2.")
        if values.setdefault(name, value) != value:
            raise click.BadParameter(f"{name} is set to both {values[name]} and {value}.")
    return values


def time_limit(context: click.Context, option: click.Parameter, seconds: float) -> float | None:
    if not seconds > 0:
        raise click.BadParameter("it must be a positive number of seconds, or inf.")
    return None if seconds == float("inf") else seconds


def _together(*decorators: Callable[[Callback], Callback]) -> Callable[[Callback], Callback]:
    def decorate(function: Callback) -> Callback:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


set_option = click.option(
    "--set",
    "parameters",
    multiple=True,
    callback=_settings,
    metavar="NAME=VALUE",
    help="Give a parameter a value. Repeatable.",
)
assume_option = click.option(
    "--assume", multiple=True, metavar="FACT", help='A fact, such as "0 < x < 1" or "m integer". Repeatable.'
)
digits_option = click.option(
    "--digits",
    type=click.IntRange(min=1),
    default=50,
    metavar="D",
    help="Digits to cross-check (default 50).",
)
timeout_option = click.option(
    "--timeout",
    type=float,
    default=60,
    callback=time_limit,
    metavar="SECONDS",
    help="Time limit (default 60).",
)
results_options = _together(
    click.option("--results", multiple=True, metavar="A,B", help="The results to compute, as listed above."),
    click.option(
        "--terms", type=int, default=3, metavar="N", help="Terms of the asymptotic expansion (default 3)."
    ),
)
kernel_option = click.option("--kernel", metavar="WEIGHT", help="Attachment weight of a node of degree k.")
distribution_option = click.option(
    "--distribution", metavar="EXPR", help="Degree distribution in k, for the nonassortative model."
)
directed_option = click.option(
    "--directed", is_flag=True, help="Links point from the newer node to the older."
)

# What names a model: the keywords `model`, `kernel`, `distribution`, `parameters` and `directed`.
model_options = _together(
    click.argument("model", required=False), kernel_option, distribution_option, set_option, directed_option
)


@dataclass(frozen=True)
class Output:
    """Where a derivation goes, and how it is written. No path means standard output."""

    path: str | None
    layout: Layout


def _chosen_output(
    format: str | None, path: str | None, brief: bool, standalone: bool, prefix: str | None
) -> Output:
    path = None if path == "-" else path
    if path is not None:
        check_writable(path)
        if format is None and path.lower().endswith(".pdf"):
            raise InputError(
                "symlink writes LaTeX, not PDF: use --standalone -o FILE.tex, then run pdflatex."
            )
    format = format or format_of(path or "") or ("latex" if standalone or prefix else "text")
    if (standalone or prefix) and format != "latex":
        option = "--standalone makes a LaTeX document" if standalone else "--label-prefix names LaTeX labels"
        raise InputError(f"{option}, so it does not go with the {format} format.")
    return Output(path, Layout(format, brief, standalone, DEFAULT_PREFIX if prefix is None else prefix))


def output_options(function: Callback) -> Callback:
    """Adds the options on what is written and where, which reach the subcommand as one keyword, `output`."""

    @click.option(
        "--format",
        type=click.Choice(FORMATS, case_sensitive=False),
        help="Default: by the extension of -o, or else text.",
    )
    @click.option("--brief", is_flag=True, help="Give the results without the steps.")
    @click.option("--standalone", is_flag=True, help="Write a whole LaTeX document, not a fragment.")
    @click.option("--label-prefix", metavar="PREFIX", help="LaTeX labels are PREFIX:result (default eq).")
    @click.option("-o", "--output", "output_path", metavar="FILE", help="Write to this file.")
    @wraps(function)
    def with_output(**others: Any) -> Any:
        chosen = map(others.pop, ("format", "output_path", "brief", "standalone", "label_prefix"))
        return function(output=_chosen_output(*chosen), **others)

    return with_output


def exit_code(derivation: Derivation, essential: Iterable[str] | None = None) -> int:
    """1 if a result is refuted, 3 if an `essential` one (by default, any) is unsolved, or else 0."""
    if "as_expected" in derivation.details:
        return 0 if derivation.details["as_expected"] else REFUTED
    statuses = {name: result.status for name, result in derivation.results.items()}
    if "refuted" in statuses.values():
        return REFUTED
    names = statuses if essential is None else essential
    return UNSOLVED if any(statuses.get(name) == "unsolved" for name in names) else 0


def emit(derivation: Derivation, output: Output, *, essential: Iterable[str] | None = None) -> NoReturn:
    """Write a derivation, and end the subcommand with its exit code."""
    from symlink.report.rendering import render, show, write

    stop_status()
    if output.path is not None:
        write(derivation, output.path, output.layout)
    else:
        with write_errors("standard output"):
            if output.layout.format == "text":
                show(derivation, sys.stdout, brief=output.layout.brief)
            else:
                if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
                    sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
                sys.stdout.write(render(derivation, output.layout))
            sys.stdout.flush()
    raise click.exceptions.Exit(exit_code(derivation, essential))
