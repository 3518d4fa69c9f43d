"""`arbordom verify`. It looks at the file's edges itself, and asks no engine."""

from fractions import Fraction
from typing import Annotated

import numpy as np
import typer

from arbordom._cli.console import CHECK_FAILED, progress, say, warn
from arbordom._cli.graphs import final_edges, undominated
from arbordom._cli.options import GraphFile, with_reading_options
from arbordom._cli.result import readable
from arbordom._cli.solving import reported
from arbordom._errors import InputError
from arbordom._readers import ReadOptions, open_stream
from arbordom._readers.formats.solutions import read_solution
from arbordom._readers.text.messages import counted, first_of


@with_reading_options
def verify(
    file: GraphFile,
    solution: Annotated[
        str,
        typer.Argument(metavar="SOLUTION", help="A PACE solution, a list of labels, or what `run` wrote."),
    ],
    *,
    solution_format: Annotated[
        str | None, typer.Option(metavar="NAME", help="pace, list or json. Else detected.")
    ] = None,
    reading: ReadOptions,
) -> None:
    """Check that any solver's set dominates the final graph. Exits with 1 if it does not."""
    if file == solution == "-":
        raise InputError("the graph and the solution cannot both come from standard input")
    with progress() as report, open_stream(file, on_warning=warn, **reading) as stream:
        rows = np.concatenate([np.empty((0, 3), dtype=np.int64), *reported(stream, report, "Reading")])
        costs = stream.costs()
        listed = read_solution(solution, stream, solution_format)
        edges = final_edges(rows)
    labels = stream.labels
    ids = {label: stream.find(label) for label in listed}
    if len(ids) < len(listed):
        warn(f"{solution}: counted {counted(len(listed) - len(ids), 'repeated label')} once")
    members = list({vertex for vertex in ids.values() if vertex >= 0})
    unknown = [label for label, vertex in ids.items() if vertex < 0]
    missed = [labels[vertex] for vertex in undominated(len(labels), edges, members)]

    say(f"Read    {stream.source.name} ({stream.description})")
    say(f"Graph   {counted(len(labels), 'vertex', 'vertices')}, {counted(len(edges), 'edge')}")
    if unknown:
        say(f"Failed  unknown vertex {first_of(unknown)}: listed in the set, but not in the graph")
    if missed:
        say(f"Failed  undominated vertex {first_of(missed)}: not in the set, and next to no member")
    if unknown or missed:
        raise typer.Exit(CHECK_FAILED)
    cost = Fraction(sum(costs[vertex] for vertex in members) if costs else len(members))
    say(f"Valid   a dominating set of {counted(len(members), 'vertex', 'vertices')}, cost {readable(cost)}")
