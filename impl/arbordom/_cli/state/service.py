"""Applies a stream to the saved set, and decides when to save."""

from __future__ import annotations

import time

from arbordom._cli.console import warn
from arbordom._cli.running.request import Request
from arbordom._cli.state.agreement import agree_costs, lasting_options
from arbordom._cli.state.file import StateFile
from arbordom._cli.state.saved import Saved
from arbordom._errors import InputError
from arbordom._readers import Stream
from arbordom._readers.text.messages import counted
from arbordom._solving.follower import Follower, Solved, Watcher
from arbordom._solving.naming import BySavedLabel
from arbordom._solving.solve import Report, reported

# Without --save-every. A save takes time in proportion to the graph, so a larger graph is saved less often.
_LEAST_UPDATES = 10_000
# A slow pipe could take days to bring that many.
_MOST_SECONDS = 60
# A stop waits for the piece in hand, and this many rows take a fraction of a second.
_MOST_ROWS_A_PIECE = 4_096


class Service:
    """Follows a stream, and saves only between two pieces of its rows, when the reader and the set agree."""

    def __init__(self, state: StateFile, request: Request, stream: Stream, watchers: list[Watcher]) -> None:
        self._state = state
        self._stream = stream
        self._bookmark = state.bookmark
        self._every = request.save_every
        self._rows_at_start = self._rows_applied = state.bookmark.rows
        self._is_failing = False
        self._is_worth_saving = True
        self._options = lasting_options(state.reading, request.settings.arguments(stream.stated))
        stream.dynamic = True  # Even a fixed graph is a stream of insertions into the saved one.
        naming, resumed = BySavedLabel(stream), None
        if saved := state.saved:
            self._options = saved.options | {"costs": self._options["costs"]}
            self._recall(saved)
            resumed = Solved(saved.ds, naming, saved.progress)
        self._follower = Follower(stream, naming, request.settings, watchers, resumed)
        self._count_from_here()
        state.bookmark.piece_size = self._piece_size
        stream.source.on_pause(lambda _: self._save_if_due())

    def follow(self, report: Report) -> Solved:
        """Apply the rows until the input ends or the run is stopped."""
        source = self._stream.source
        try:
            for updates in reported(self._stream, report, "Updating"):
                self._follower.take(updates)
                self._rows_applied = self._bookmark.rows
                self._save_if_due()
        except InputError:
            is_between_pieces = self._rows_applied == self._bookmark.rows
            if is_between_pieces and self._rows_applied > self._rows_saved:
                self._save_and_go_on()
            # To a reader, a stop may look like input that is cut short.
            if not (is_between_pieces and source.stopped):
                raise
        if self._follower.is_opening and source.stopped:
            # Let the next run lay --start on the whole graph, unless a pipe has given up rows for good.
            self._is_worth_saving = source.live and self._bookmark.rows > 0
        return self._follower.finish()

    def save(self) -> None:
        """Write the state, or raise `InputError` and leave the last one."""
        if not self._is_worth_saving:
            return
        stream, solved, path = self._stream, self._follower.solved, self._state.path
        inherited = self._state.saved.memory if self._state.saved else None
        memory = stream.stage.remember(stream.labels) if stream.stage else inherited
        self._count_from_here()
        try:
            Saved(solved.ds, solved.progress, self._bookmark, memory, self._options).write(path)
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror}") from None

    def description(self) -> str:
        """Return a line on the rows of this run and of those before it."""
        path, taken = self._state.path, counted(self._bookmark.rows - self._rows_at_start, "row")
        if not self._state.saved:
            return f"{path} (new; took {taken})"
        whence = " from further on in the same file" if self._bookmark.is_same_file else ""
        return f"{path} (resumed after {counted(self._rows_at_start, 'row')}; took {taken}{whence})"

    def _recall(self, saved: Saved) -> None:
        stream, path = self._stream, self._state.path
        agree_costs(path, saved, stream)
        if saved.memory and stream.stage:
            if saved.memory.kind != stream.stage.kind:
                raise stream.source.error(f"is another kind of input than {path} was saved from")
            stream.stage.recall(saved.memory, stream.labels)

    def _count_from_here(self) -> None:
        self._rows_saved = self._bookmark.rows
        self._updates_saved = self._follower.solved.progress.updates
        self._time_saved = time.monotonic()

    def _updates_until_due(self) -> int:
        solved = self._follower.solved
        every = self._every or max(_LEAST_UPDATES, solved.ds.number_of_nodes() + solved.ds.number_of_edges())
        # A row that repeats an edge is no update, and yet it moves the window.
        return every - max(
            solved.progress.updates - self._updates_saved, self._bookmark.rows - self._rows_saved
        )

    def _piece_size(self) -> int:
        if self._follower.is_opening:
            return _MOST_ROWS_A_PIECE
        # With a window, a row brings two updates on average: its edge comes, and another leaves.
        rows = self._updates_until_due() // (2 if self._stream.stage else 1)
        return min(max(rows, 1), _MOST_ROWS_A_PIECE)

    def _save_if_due(self) -> None:
        is_old = not self._every and time.monotonic() - self._time_saved >= _MOST_SECONDS
        if self._updates_until_due() <= 0 or (is_old and self._bookmark.rows > self._rows_saved):
            self._save_and_go_on()

    def _save_and_go_on(self) -> None:
        """A full disk is no reason to stop serving the set."""
        if self._follower.is_opening:
            return
        try:
            self.save()
        except InputError as error:
            if not self._is_failing:
                warn(f"{error}; it keeps its last good state, and saving will be tried again")
            self._is_failing = True
        else:
            self._is_failing = False
