"""The methods that `solve` shares its time among: search, cuts and the exact solvers."""

import time
import warnings
from typing import Protocol

import numpy as np

from arbordom._proving.constraints import Flags, Floats, Lists
from arbordom._proving.improving import SLICE
from arbordom._proving.solver_process import SolverError, SolverProcess
from arbordom._proving.standing import Standing

# Time goes by these shares. While the gap is wide the search gets about three quarters, so that `solve` stays
# close to `improve`. Once it is narrow, the solver that suits the graph gets as much. No method gets nothing,
# since any of them may be the one that closes the gap.
_WIDE_SEARCH, _GAINING_CUTS, _SUITED_SOLVER, _GAINING_SEARCH, _UNPROMISING = 8, 4, 2, 1, 0.25
_STEEP_SEARCH = 32  # It gets nearly all while half the time would cost it much.


class Method(Protocol):
    finished: bool

    def share(self) -> float:
        """How much time it deserves now, compared with the others."""

    def take_turn(self, end: float, deadline: float) -> None:
        """Work until about `end`, and never much past the deadline."""


class Search:
    """The search of `improve`."""

    _PATIENCE = 4  # It is stale once it has run this many times as long as it took to make its last gain.
    # A solver can hope to close a gap of this share of the cost, or of this many members.
    _NARROW_SHARE, _NARROW_MEMBERS = 0.02, 2
    _STEEP_GAIN = 0.003  # of the cost, in the latter half of its time

    def __init__(self, standing: Standing) -> None:
        self._standing = standing
        self._seconds = 0.0
        self._costs = [(0.0, standing.cost)]  # After each gain: its seconds so far, and the cost.
        self.finished = False

    def share(self) -> float:
        standing = self._standing
        gap = 1 - standing.bound / standing.cost
        if gap > max(self._NARROW_SHARE, self._NARROW_MEMBERS / standing.keeper.size):
            halfway = min(cost for seconds, cost in self._costs if seconds <= self._seconds / 2)
            return _STEEP_SEARCH if halfway / standing.cost > 1 + self._STEEP_GAIN else _WIDE_SEARCH
        return _UNPROMISING if self._seconds > self._PATIENCE * self._costs[-1][0] else _GAINING_SEARCH

    def take_turn(self, end: float, deadline: float) -> None:
        standing, began, cost = self._standing, time.monotonic(), self._standing.cost
        while not self.finished and time.monotonic() < end:
            self.finished = not standing.keeper.improve(SLICE)
        standing.settle()
        self._seconds += time.monotonic() - began
        if standing.cost < cost:
            self._costs.append((self._seconds, standing.cost))


class Cuts:
    """The rounds of `certify`. Their fractional covers, rounded, often beat the search where costs differ."""

    _RECENT_ROUNDS, _GOOD_GAIN = 3, 0.1  # They are gaining while so many close this share of the gap.

    def __init__(self, standing: Standing) -> None:
        self._standing = standing
        self.finished = False

    def share(self) -> float:
        recent = self._standing.prover.gains[-self._RECENT_ROUNDS :]
        gaining = len(recent) < self._RECENT_ROUNDS or sum(recent) > self._GOOD_GAIN
        return _GAINING_CUTS if gaining else _UNPROMISING

    def take_turn(self, end: float, deadline: float) -> None:
        standing, prover = self._standing, self._standing.prover
        prover.take_round(standing.open_parts, standing.weights, deadline)
        self.finished = prover.finished
        if time.monotonic() < deadline:
            standing.offer(_rounded(standing.kernel.rows, prover.round.point.x))
            standing.settle()


def _rounded(rows: Lists, x: Floats) -> Flags:
    """Return the cover in which each row takes its column of greatest x."""
    order = np.argsort(x)
    cover = np.zeros(len(x), dtype=bool)
    cover[order[np.maximum.reduceat(np.argsort(order)[rows.entries], rows.starts[:-1])]] = True
    return cover


class Solver:
    """One exact solver, which takes the open parts one by one, from the smallest."""

    _MAX_ENTRIES = 150_000  # On larger parts the solvers need hundreds of megabytes, and seldom finish.
    _SPARSE_ROW = (
        8  # RC2 is far ahead where costs are equal and rows are shorter than this. Elsewhere HiGHS is.
    )

    def __init__(self, standing: Standing, name: str) -> None:
        self._standing = standing
        self._name = name
        kernel = standing.kernel
        entries = np.diff(kernel.rows.starts[kernel.row_starts])
        equal = np.maximum.reduceat(kernel.weights, kernel.column_starts[:-1]) == kernel.grains
        self._suits = (equal & (entries < self._SPARSE_ROW * np.diff(kernel.row_starts))) == (name == "RC2")
        largest_first = np.argsort(-entries)
        self._waiting: list[int] = largest_first[entries[largest_first] <= self._MAX_ENTRIES].tolist()
        self._process: SolverProcess | None = None
        self._posed = False  # Whether the process is at work on the last of the waiting parts.
        self.finished = not self._waiting

    def share(self) -> float:
        suited = self._suits[self._waiting] & self._standing.open_parts[self._waiting]
        return _SUITED_SOLVER if suited.any() else _UNPROMISING

    def take_turn(self, end: float, deadline: float) -> None:
        try:
            self._work(end, deadline)
        except SolverError as error:
            warnings.warn(f"solve goes on without {self._name}, which failed: {error}", stacklevel=2)
            self._waiting.clear()
        self._standing.settle()
        self.finished = not self._waiting
        if self.finished:
            self.close()

    def _work(self, end: float, deadline: float) -> None:
        open_parts = self._standing.open_parts
        while self._waiting and time.monotonic() < end:
            part = self._waiting[-1]
            if open_parts[part]:
                self._process = process = self._process or SolverProcess(self._name, deadline)
                if not self._posed:
                    process.pose(self._standing.problem(part))
                self._posed = not process.work_until(end)
                self._standing.hear(part, process.bound, process.cover)
            elif self._posed:
                self.close()  # Another method has closed the part.
            if not self._posed:
                self._waiting.pop()

    def close(self) -> None:
        if self._process:
            self._process.close()
        self._process = None
        self._posed = False
