"""`symlink plot`."""

from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

import symlink
from symlink.cli import options
from symlink.cli.arguments import Command, stop_status
from symlink.cli.commands.simulate import whole_number
from symlink.errors import InputError
from symlink.report.files import check_writable

_FORMATS = ("png", "pdf", "svg")
_PAPER_OPTIONS = ("nodes", "runs", "seed", "timeout")
_EXAMPLES = """\b
Examples:
  symlink plot ba -o ba.png
  symlink plot shifted --set lam=3 --kind cumulative -o shifted.pdf
  symlink plot xnn --kind degrees -o xnn.svg
  symlink plot paper -o figures
"""


@click.command("plot", cls=Command, epilog=_EXAMPLES)
@options.model_options
@click.option(
    "--kind",
    metavar="KIND",
    help="link-space (default), rows, cumulative, conditional, knn, beta, degrees or tail.",
)
@click.option("--size", type=int, metavar="K", help="Highest degree shown. Default: to suit the model.")
@click.option(
    "--nodes", callback=whole_number, metavar="N", help="Nodes in each simulated network (default 1e6)."
)
@click.option(
    "--runs", type=int, metavar="R", help="Simulated networks (default 10); 0 draws the theory alone."
)
@click.option("--seed", type=int, metavar="S", help="Seed of the simulation (default 0).")
@options.timeout_option
@click.option(
    "--format", type=click.Choice(_FORMATS, case_sensitive=False), help="Default: by the extension of -o."
)
@click.option(
    "-o", "--output", required=True, metavar="FILE", help="The file to write; for 'paper', a folder."
)
def command(model: str | None, format: str | None, output: str, **keywords: Any) -> None:
    """Draw a model's link-space, or what follows from it.

    MODEL is as for derive, with all its parameters set. 'paper' in its place redraws the paper's figures,
    with no time limit unless --timeout is given.
    """
    from symlink.report.plots import save

    given = {name: value for name, value in keywords.items() if value is not None or name == "timeout"}
    if model is not None and model.lower() == "paper":
        _paper(Path(output), format or "pdf", given)
        return
    format = format or Path(output).suffix[1:].lower()
    if format not in _FORMATS:
        raise InputError(f"The name of the output must end in .png, .pdf or .svg, and {output!r} does not.")
    check_writable(output)
    save(symlink.plot(model, **given), output, format)


def _paper(folder: Path, format: str, given: dict[str, Any]) -> None:
    from symlink.api.plot import plot_paper
    from symlink.report.plots import save

    if any(value for name, value in given.items() if name not in _PAPER_OPTIONS):
        raise InputError(
            "The paper's figures fix their models: give only --nodes, --runs, --seed and --format."
        )
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot make the folder {str(folder)!r}: {getattr(error, 'strerror', error)}."
        ) from None
    if click.get_current_context().get_parameter_source("timeout") is ParameterSource.DEFAULT:
        del given["timeout"]
    paths = []
    for name, figure in plot_paper(**{name: given[name] for name in _PAPER_OPTIONS if name in given}):
        paths.append(folder / f"{name}.{format}")
        save(figure, paths[-1], format)
    stop_status()
    click.echo("\n".join(map(str, paths)))
