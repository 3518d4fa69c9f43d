"""The picture of the final graph, with its members and whom they serve."""

from __future__ import annotations

from pathlib import Path

from arbordom._cli.console import printable
from arbordom._cli.pictures.sheet import check_picture, sheet
from arbordom._cli.result import Result
from arbordom._readers import Stream
from arbordom._readers.graph.edges import FinalGraph
from arbordom._readers.graph.updates import joined

# More cannot be told apart, and the layout takes time and memory n².
MOST_VERTICES, MOST_EDGES = 2_000, 50_000
_LONGEST_NAME = 24


class Drawing:
    """Looks at the whole stream before the run, and draws after it."""

    def __init__(self, path: Path) -> None:
        check_picture("--draw", path, "networkx", "scipy")
        self._path = path
        self._edges: list[list[int]] = []

    def preview(self, stream: Stream) -> None:
        """Refuse a graph that is too large, and leave the stream's rows to be read again."""
        updates = joined(stream.batches)
        stream.batches = iter([updates])
        graph = FinalGraph.of(stream, updates)
        vertices, edges = len(graph.vertices), graph.edges
        if vertices > MOST_VERTICES or len(edges) > MOST_EDGES:
            raise stream.source.error(
                f"--draw takes at most {MOST_VERTICES:,} vertices and {MOST_EDGES:,} edges, and this graph "
                f"has {vertices:,} and {len(edges):,}; --dominators writes who serves whom at any size"
            )
        self._edges = edges.tolist()

    def draw(self, result: Result) -> None:
        """Write the picture."""
        from arbordom._cli.pictures.service import paint

        dominators = result.solved.ds.dominators()
        names = {v: _shortened(printable(result.stream.labels[v])) for v in dominators}
        with sheet(self._path, result, (9, 8)) as axes:
            paint(axes, self._edges, dominators, names)


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
