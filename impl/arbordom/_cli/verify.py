"""`arbordom verify`. It looks at the file's edges itself, and asks no engine."""

from fractions import Fraction
from typing import Annotated

import typer

from arbordom._cli.console import CHECK_FAILED, progress, say, warn
from arbordom._cli.options import GraphFile, with_reading_options
from arbordom._cli.result import readable, reading_lines
from arbordom._errors import InputError
from arbordom._readers import ReadOptions, open_stream
from arbordom._readers.formats.solutions import read_solution
from arbordom._readers.graph.edges import FinalGraph, undominated
from arbordom._readers.graph.updates import joined
from arbordom._readers.text.messages import counted, first_of
from arbordom._solving.solve import reported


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
        graph = FinalGraph.of(stream, joined(reported(stream, report, "Reading")))
        costs = {vertex: graph.cost(vertex) for vertex in graph.vertices.tolist()}
        listed, states_size = read_solution(solution, stream, solution_format)
    labels, edges = stream.labels, graph.edges
    ids = {label: stream.find(label) for label in listed}
    miscounted = states_size and len(ids) < len(listed)
    if len(ids) < len(listed) and not miscounted:
        warn(f"{solution}: counted {counted(len(listed) - len(ids), 'repeated label')} once")
    # A label may stand for a vertex that has left, or that comes only after --at.
    known = range(len(labels)) if reading.get("drop_isolated") else costs
    members = list({vertex for vertex in ids.values() if vertex in known})
    unknown = [label for label, vertex in ids.items() if vertex not in known]
    missed = [labels[vertex] for vertex in undominated(len(labels), edges, members) if vertex in costs]
    if needless := [labels[vertex] for vertex in members if vertex not in costs]:
        warn(f"{solution}: counted {first_of(needless)} in the set, though --drop-isolated leaves it out")

    for line in reading_lines(stream):
        say(line)
    say(f"Graph   {counted(len(costs), 'vertex', 'vertices')}, {counted(len(edges), 'edge')}")
    if miscounted:
        found = counted(len(ids), "distinct vertex", "distinct vertices")
        say(f"Failed  not a PACE solution: its size line says {len(listed):,}, but it lists {found}")
    if unknown:
        say(f"Failed  unknown vertex {first_of(unknown)}: listed in the set, but not in the graph")
    if missed:
        say(f"Failed  undominated vertex {first_of(missed)}: not in the set, and next to no member")
    if unknown or missed or miscounted:
        raise typer.Exit(CHECK_FAILED)
    cost = Fraction(sum(map(graph.cost, members)))
    say(f"Valid   a dominating set of {counted(len(members), 'vertex', 'vertices')}, cost {readable(cost)}")
