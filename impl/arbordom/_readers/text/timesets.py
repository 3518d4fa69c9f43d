"""Intervals as text, and the sets of them that Gephi writes in one cell."""

from __future__ import annotations

import re
from typing import NamedTuple

# What stands for the start of an interval that has always held, or the end of one that still does.
UNBOUNDED = frozenset(
    {"", "-", "?", "*", "na", "n/a", "#n/a", "nan", "nat", "null", "none", "\\n"}
    | {sign + word for sign in ("", "+", "-") for word in ("inf", "infinity", "∞")}
    | {"now", "present", "current", "ongoing", "open"}
)
_GROUP = r"([\[(])([^\[\]()]*)([\])])"
_TIMESET = re.compile(rf"<?\s*+(?:empty|{_GROUP}(?:\s*+[;,]?\s*+{_GROUP})*+)?\s*+>?")


class Interval(NamedTuple):
    """From a start to an end, which are both included unless they are open. An empty one is no bound."""

    start: str
    end: str
    open_start: bool = False
    open_end: bool = False


ALWAYS = Interval("", "")


def is_timeset(cell: str) -> bool:
    """Whether the cell reads like `<[1, 3]; (5, 8]>`, `<[1, 2, 5]>` or `<empty>`."""
    return bool(_TIMESET.fullmatch(cell.strip()))


def _groups(cell: str, bare_comma: str = ",") -> list[tuple[str, list[str], str]]:
    groups = []
    for opening, inside, closing in re.findall(_GROUP, cell):
        # A comma with no space after it may be a decimal one.
        separator = next((mark for mark in (";", ", ") if mark in inside), bare_comma)
        groups.append((opening, [part.strip(" \t\n\"'") for part in inside.split(separator)], closing))
    return groups


def shows_timestamps(cell: str) -> bool:
    """Whether the cell can only list instants. Two instants are written just as an interval is."""
    groups = _groups(cell)
    return len(groups) == 1 and len(groups[0][1]) != 2 and any(groups[0][1])


def parse_timeset(cell: str, *, timestamps: bool, spaced: bool = False) -> list[Interval] | None:
    """Return the cell's intervals, or None if it is not of this kind. With none, a thing always exists.

    If the file is `spaced`, its lists have a space after each comma, so that `<[1,5]>` is one instant.
    """
    if not is_timeset(cell):
        return None
    groups = [group for group in _groups(cell, ", " if timestamps and spaced else ",") if any(group[1])]
    if timestamps:
        times = [time for _, times, _ in groups for time in times]
        if len(groups) > 1 or not all(times):
            return None
        return [Interval(time, time) for time in times] or [ALWAYS]
    if any(len(times) != 2 for _, times, _ in groups):
        return None
    intervals = [Interval(start, end, left == "(", right == ")") for left, (start, end), right in groups]
    return intervals or [ALWAYS]
