"""The command."""

from pathlib import Path
from typing import Annotated

import typer

from arbordom import InputError
from arbordom._for_checkers import STANDARD_OUTPUT, check_target, replacing
from arbordom_checkers.explain.page import render
from arbordom_checkers.inputs.trace import read_trace
from arbordom_checkers.subjects.subject import AS_PRINTED


def command(
    trace: Annotated[Path, typer.Argument(help="A trace, in JSON.", show_default=False)],
    as_printed: Annotated[
        bool, typer.Option("--as-printed", help="Show the paper without the repairs even if it holds.")
    ] = False,
    fault: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Show one repair switched off, or a planted bug, as in replay."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", help="The page to write.", show_default="the trace's name, with .html"
        ),
    ] = None,
) -> None:
    """Write one self-contained HTML page that steps through a trace.

    If the algorithm as printed fails on the trace, the page opens there, with the repaired run beside it.

    The page ends at the first violation, and shows the last 200 steps and at most 30 vertices.

    A trace may have 2,000 vertices, and 200,000 vertices × updates.
    """
    if as_printed and fault is not None:
        raise InputError("--as-printed cannot go with --fault")
    steps = read_trace(trace)
    output = output or Path(f"{trace.stem}.html")
    check_target(output, trace)
    page = render(steps, trace.name, AS_PRINTED if as_printed else fault)
    with replacing(output) as file:
        file.write(page.html.encode())
    if output != STANDARD_OUTPUT:
        typer.echo("\n".join([*page.outcomes, f"Wrote {output}"]))
