"""Each change of member or of dominator, as a line of JSON."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from arbordom._change import Change
from arbordom._cli.result import is_json_integer
from arbordom._cli.state.saved import Saved
from arbordom._dominating_set import DominatingSet
from arbordom._readers import Stream
from arbordom._readers.text.dates import iso
from arbordom._solving.naming import in_label_order
from arbordom._solving.solve import Solved

FORMAT = 1

_Moves = Mapping[Any, tuple[Any, Any]]


class ChangeLog:
    """Prints a line for every row that changes the set. It must be given the `stream` before any row."""

    stream: Stream

    def rows_until_due(self, updates: int) -> int:
        """Every row counts."""
        return 1

    def reset(self, saved: Saved | None, rows: int) -> None:
        """Print the whole of a saved set, to replace whatever the reader has made of earlier lines."""
        ds, updates = (saved.ds, saved.progress.updates) if saved else (DominatingSet(), 0)
        line = _line(ds, updates, Change(frozenset(ds), frozenset()), _arrivals(ds), in_label_order, str)
        print(json.dumps({"format": FORMAT, "reset": True, "rows": rows} | line), flush=True)

    def begin(self, solved: Solved) -> None:
        """Print the set that the later lines change."""
        self._print(solved, Change(frozenset(solved.ds), frozenset()), _arrivals(solved.ds))

    def see(self, solved: Solved, change: Change) -> None:
        """Print the change, unless it is empty."""
        self._print(solved, change, change.moved if solved.ds.assign else {})

    def _print(self, solved: Solved, change: Change, moved: _Moves) -> None:
        if not (change.added or change.removed or moved):
            return
        naming, progress = solved.naming, solved.progress
        line = _line(solved.ds, progress.updates, change, moved, naming.ordered, naming.label)
        if progress.time is not None:
            line["time"] = self._spelled(progress.time)
        print(json.dumps(line), flush=self.stream.source.live)

    def _spelled(self, time: float) -> str | float:
        if self.stream.has_dates:
            return iso(time)
        return int(time) if time.is_integer() else time


def _arrivals(ds: DominatingSet) -> _Moves:
    return {vertex: (None, member) for vertex, member in ds.dominators().items()} if ds.assign else {}


def _line(
    ds: DominatingSet,
    updates: int,
    change: Change,
    moved: _Moves,
    ordered: Callable[[Iterable[Any]], list[Any]],
    label: Callable[[Any], str],
) -> dict[str, object]:
    def named(vertex: Any) -> int | str | None:
        # Whether every label is an integer is not known yet, so each is judged alone.
        text = None if vertex is None else label(vertex)
        return int(text) if text and is_json_integer(text) else text

    added, removed = (list(map(named, ordered(vertices))) for vertices in change)
    line = {"format": FORMAT, "update": updates, "added": added, "removed": removed, "size": len(ds)}
    if ds.assign:
        line["moved"] = [list(map(named, (vertex, *moved[vertex]))) for vertex in ordered(moved)]
    return line
