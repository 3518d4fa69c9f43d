"""Each change of member, as a line of JSON."""

from __future__ import annotations

import json

from arbordom._change import Change
from arbordom._cli.result import is_json_integer
from arbordom._readers import Stream
from arbordom._readers.text.dates import iso
from arbordom._solving.solve import Solved

FORMAT = 1


class ChangeLog:
    """Prints a line for every row that changes the set."""

    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._labels = stream.labels
        self._live = stream.source.live

    def rows_until_due(self, updates: int) -> int:
        """Every row counts."""
        return 1

    def see(self, solved: Solved, change: Change) -> None:
        """Print the change, unless it is empty."""
        if change.added or change.removed:
            added, removed = (self._named(sorted(vertices)) for vertices in change)
            line: dict[str, object] = {
                "format": FORMAT,
                "update": solved.updates,
                "added": added,
                "removed": removed,
                "size": len(solved.ds),
            }
            if solved.time is not None:
                line["time"] = self._spelled(solved.time)
            print(json.dumps(line), flush=self._live)

    def _spelled(self, time: float) -> str | float:
        if self._stream.has_dates:
            return iso(time)
        return int(time) if time.is_integer() else time

    def _named(self, vertices: list[int]) -> list[int | str]:
        # Whether every label is an integer is not known yet, so each is judged alone.
        labels = (self._labels[vertex] for vertex in vertices)
        return [int(label) if is_json_integer(label) else label for label in labels]
