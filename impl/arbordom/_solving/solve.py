"""Drives a DominatingSet with a stream."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from arbordom._dominating_set import DominatingSet
from arbordom._readers import Stream
from arbordom._readers.graph.edges import arboricity_bound, isolated, simple_edges
from arbordom._readers.graph.updates import Updates
from arbordom._solving.follower import Follower, Progress, Solved, Watcher
from arbordom._solving.naming import ByNumber
from arbordom._solving.settings import Settings
from arbordom._solving.start import read_start

__all__ = ["Report", "Solved", "Watcher", "reported", "solve"]

# Is given what is being done, how much of it is done, and how much there is (None if that is unknown).
Report = Callable[[str, float, float | None], None]


def solve(
    stream: Stream, naming: ByNumber, settings: Settings, watchers: list[Watcher], report: Report
) -> Solved:
    """Build a fixed graph in one go. Apply the rows in turn if anything can leave, or if someone watches."""
    if stream.dynamic or watchers:
        follower = Follower(stream, naming, settings, watchers)
        for updates in reported(stream, report, "Updating"):
            follower.take(updates)
        return follower.finish()
    edges, repeats, loops = simple_edges(updates.rows for updates in reported(stream, report, "Reading"))
    report("Solving", 0, None)
    arguments = settings.arguments(stream.stated)
    # An α that adapts stays as low as it can, for the live bound's sake, and that takes several times longer.
    arguments["alpha"] = arguments["alpha"] or arboricity_bound(edges)
    if settings.start:
        arguments["start"] = read_start(settings.start, stream, lambda _: True)
    ds = DominatingSet._from_arrays(stream.vertex_count, edges, stream.costs(), **arguments)
    if stream.options.get("drop_isolated"):
        for vertex in isolated(stream.vertex_count, edges):
            ds.remove_node(vertex)
    return Solved(ds, ByNumber(stream), Progress(len(edges), repeats, loops))


def reported(stream: Stream, report: Report, stage: str) -> Iterator[Updates]:
    """Yield the stream's rows, and report how far through the file they are."""
    source = stream.source
    report(stage, 0, source.size)
    for updates in stream.batches:
        yield updates
        # A file that was read ahead in full says nothing of the work that is left.
        report(stage, source.position, source.size if source.position != source.size else None)
