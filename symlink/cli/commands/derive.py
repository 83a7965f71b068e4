"""`symlink derive`."""

from typing import Any

import click

import symlink
from symlink.cli import options
from symlink.cli.arguments import Command

_EXAMPLES = """\b
Examples:
  symlink derive ba
  symlink derive ba --symbolic m
  symlink derive ba --results asymptotics,generating_function
  symlink derive shifted --set lam=12 --set m=2 --format json
  symlink derive --kernel "k + 3" --standalone -o shifted.tex
"""


@click.command("derive", cls=Command, epilog=_EXAMPLES)
@options.model_options
@click.option("--symbolic", multiple=True, metavar="NAME", help="Keep a parameter, such as m, as a symbol.")
@options.assume_option
@options.results_options
@options.digits_option
@options.timeout_option
@options.output_options
def command(model: str | None, output: options.Output, **keywords: Any) -> None:
    """Derive a network model's degrees and link-space.

    MODEL is ra, ba, shifted (lam), gnr (a), xnn (a), er (alpha, t), rlr, rnr, nonassortative, or a TOML
    file; or give --kernel instead. m is 1 unless set or made symbolic. Other parameters are symbolic
    unless set.

    --results picks from degree_distribution, link_space, knn, assortativity, tail_exponent and the others
    that it gives by default, and from generating_function and asymptotics, of the degrees.
    """
    essential = None if keywords["results"] else ("degree_distribution", "link_space")
    options.emit(symlink.derive(model, **keywords), output, essential=essential)
