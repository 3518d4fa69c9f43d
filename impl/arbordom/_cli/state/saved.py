"""What the command keeps in a state file beside the set. docs/service.md describes it."""

from __future__ import annotations

from fractions import Fraction
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from arbordom._dominating_set import DominatingSet
from arbordom._errors import InputError
from arbordom._readers.graph.bookmark import Bookmark, Place, Table
from arbordom._readers.graph.memory import Memory
from arbordom._readers.graph.updates import ExactCost
from arbordom._solving.follower import Progress

FORMAT = 1


@attrs.frozen
class Saved:
    """A run between two rows. `options` are those that a later run inherits."""

    ds: DominatingSet
    progress: Progress
    bookmark: Bookmark
    memory: Memory | None
    options: dict[str, Any]

    def write(self, path: Path) -> None:
        """Replace the file, or else leave it as it was."""
        bookmark, memory = self.bookmark, self.memory
        costs = {label: str(cost) for label, cost in self.progress.set_costs.items()}
        run = {
            "format": FORMAT,
            "options": self.options,
            "progress": attrs.asdict(self.progress, recurse=False) | {"set_costs": costs},
            "rows": bookmark.rows,
            "place": attrs.asdict(bookmark.place),
            "table": bookmark.table and bookmark.table._asdict(),
            "date_order": bookmark.date_order,
            "latest": bookmark.latest,
            "memory": memory and {"kind": memory.kind, "labels": memory.labels},
        }
        arrays = {"pairs": memory.pairs.astype(np.uint32), "numbers": memory.numbers} if memory else {}
        self.ds._save_with(path, {"run": run, **arrays})

    @classmethod
    def read(cls, path: Path) -> Saved:
        """Open a file that `write` made."""
        ds, extra = DominatingSet._load_with(path)
        if not isinstance(run := extra.get("run"), dict):
            raise InputError(f"{path} was saved from Python, and not by --state; give its members to --start")
        if run.get("format") != FORMAT:
            found = run.get("format")
            raise InputError(f"{path} holds a run of format {found!r}, and this arbordom reads {FORMAT}")
        try:
            costs = {label: _cost(text) for label, text in run["progress"]["set_costs"].items()}
            progress = Progress(**run["progress"] | {"set_costs": costs})
            table = run["table"] and Table(**run["table"])
            bookmark = Bookmark(run["rows"], Place(**run["place"]), table, run["date_order"], run["latest"])
            return cls(ds, progress, bookmark, run["memory"] and _memory(extra), dict(run["options"]))
        except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
            raise InputError(f"{path} is damaged: {error!r}") from None


def _cost(text: str) -> ExactCost:
    cost = Fraction(text)
    return cost.numerator if cost.denominator == 1 else cost


def _memory(extra: dict[str, Any]) -> Memory:
    pairs, numbers = extra["pairs"].astype(np.int64).reshape(-1, 2), extra["numbers"].astype(np.float64)
    memory = Memory(**extra["run"]["memory"], pairs=pairs, numbers=numbers)
    if pairs.size and pairs.max() >= len(memory.labels):
        raise ValueError("an edge ends at no label")
    return memory
