"""The commands, gathered."""

from typing import Annotated

import typer

from arbordom import __version__
from arbordom._cli.generate import FAMILY_LIST, generate
from arbordom._cli.run import run
from arbordom._cli.verify import verify

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command(no_args_is_help=True)(run)
app.command(no_args_is_help=True)(verify)
app.command(no_args_is_help=True, epilog=FAMILY_LIST)(generate)


def _show_version(wanted: bool) -> None:
    if wanted:
        print("arbordom", __version__)
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Keep a small dominating set of a graph that changes, and prove how close to optimal it is."""
