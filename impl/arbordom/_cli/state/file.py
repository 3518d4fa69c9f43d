"""The state file as a run finds it, before any input is read."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import attrs

from arbordom._cli.running.request import Request
from arbordom._cli.state.agreement import agree_settings, agreed_reading
from arbordom._cli.state.lock import locked
from arbordom._cli.state.saved import Saved
from arbordom._readers import ReadOptions
from arbordom._readers.graph.bookmark import Bookmark
from arbordom._saving.atomic import remove_leftovers


@attrs.frozen
class StateFile:
    """`saved` is None if there is no file yet. `reading` has the given options and those inherited."""

    path: Path
    saved: Saved | None
    bookmark: Bookmark
    reading: ReadOptions


@contextmanager
def taking_charge(path: Path, request: Request) -> Iterator[StateFile]:
    """Open the state, unless another process has it or the request contradicts it."""
    with locked(path):
        remove_leftovers(path)
        if not path.exists():
            yield StateFile(path, None, Bookmark(), request.reading)
            return
        saved = Saved.read(path)
        reading = agreed_reading(path, saved, request.reading)
        agree_settings(path, saved, request)
        yield StateFile(path, saved, saved.bookmark, reading)
