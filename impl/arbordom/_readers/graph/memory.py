"""What a reader keeps from one row to the next, in a form that outlasts its table of labels."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, Protocol

import numpy as np

from arbordom._readers.text.rows import Floats, Integers
from arbordom._scan import Labels


class Memory(NamedTuple):
    """Pairs of vertices, as positions in `labels`, and numbers whose meaning depends on the `kind`."""

    kind: str
    labels: list[str]
    pairs: Integers
    numbers: Floats

    @classmethod
    def of(cls, kind: str, table: Labels, pairs: Iterable[tuple[int, int]], numbers: list[float]) -> Memory:
        """Name the ends of these pairs."""
        vertices, places = np.unique(np.array(list(pairs), dtype=np.int64), return_inverse=True)
        labels = [table[vertex] for vertex in vertices.tolist()]
        return cls(kind, labels, places.reshape(-1, 2), np.array(numbers, dtype=np.float64))

    def vertices_in(self, table: Labels) -> Integers:
        """Return the vertex of each label, and add those that the table lacks."""
        return np.array([table.add(label) for label in self.labels], dtype=np.int64)


class Stage(Protocol):
    """A step from rows to updates that depends on earlier rows, as a window does."""

    kind: str

    def remember(self, table: Labels) -> Memory:
        """Return all that later rows depend on."""

    def recall(self, memory: Memory, table: Labels) -> None:
        """Take this memory in place of the present one."""
