"""What the set calls a stream's vertices: by their numbers, which is faster, or by their labels."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from arbordom._dominating_set import DominatingSet
from arbordom._readers import Stream
from arbordom._scan import is_canonical_integer


class ByNumber:
    """The set knows a vertex by its number in the stream's table of labels, which must then only grow."""

    def __init__(self, stream: Stream) -> None:
        self._stream = stream

    def key(self, vertex: int) -> Any:
        """Return what the set calls one of the stream's vertices."""
        return vertex

    def label(self, key: Any) -> str:
        """Return what the user calls one of the set's vertices."""
        return self._stream.labels[key]

    def ordered(self, keys: Iterable[Any]) -> list[Any]:
        """Return the set's vertices in the order in which to show them, which is the file's."""
        return sorted(keys)

    def first_text(self, ds: DominatingSet) -> str | None:
        """Return a label that is no plain integer, if there is one."""
        return self._stream.first_text()


class ByLabel(ByNumber):
    """The set holds the labels themselves, so the stream can forget those that have left the graph."""

    def key(self, vertex: int) -> Any:
        return self._stream.labels[vertex]

    def label(self, key: Any) -> str:
        return str(key)

    def ordered(self, keys: Iterable[Any]) -> list[Any]:
        return sorted(keys, key=self._stream.labels.find)


class BySavedLabel(ByLabel):
    """The set outlives the stream, so nothing may depend on what this stream has named."""

    def ordered(self, keys: Iterable[Any]) -> list[Any]:
        return in_label_order(keys)

    def first_text(self, ds: DominatingSet) -> str | None:
        return next((label for label in ds.nodes() if not is_canonical_integer(label)), None)


def in_label_order(labels: Iterable[str]) -> list[str]:
    """Return the integers by value, and then the other labels by their characters."""
    return sorted(labels, key=lambda text: (0, int(text), "") if is_canonical_integer(text) else (1, 0, text))
