"""The timestamps in a table, and their unit."""

from __future__ import annotations

import math
import re

import numpy as np
from numpy.typing import NDArray

from arbordom._readers.graph.window import DATES
from arbordom._readers.tables.layout import Layout
from arbordom._readers.text import dates
from arbordom._readers.text.messages import shown
from arbordom._readers.text.numbers import is_numeric
from arbordom._readers.text.rows import Rows

_TICKS_A_SECOND = {"seconds": 1, "milliseconds": 1e3, "microseconds": 1e6, "nanoseconds": 1e9}
# From 1973 to 2096. The range is narrower than a factor of 1,000, so it tells the unit.
_UNIX_SECONDS = (1e8, 4e9)
_TELLING_TIMES = 100
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d([.,]\d+)?)?\s*([AP]M)?\s*(Z|UTC|[+-]\d\d(:?\d\d)?)?", re.I)
_HALF_OR_ZONE = re.compile(r"[AP]M|UTC|GMT|\+\d\d:?[034][05]|-\d\d:\d\d|-0\d[03]0", re.I)


def looks_like_times(values: list[str]) -> bool:
    """Whether most of the values are dates or Unix times."""
    values = values[:: 1 + len(values) // _TELLING_TIMES]
    dated = (_unix_unit(_number(value)) or dates.is_date(value) for value in values)
    return 2 * sum(map(bool, dated)) > len(values)


def _unix_unit(time: float) -> str | None:
    least, most = _UNIX_SECONDS
    return next((unit for unit, ticks in _TICKS_A_SECOND.items() if least <= time / ticks < most), None)


def _number(text: str) -> float:
    try:
        return float(text.replace(",", ".")) if is_numeric(text) else math.nan
    except ValueError:
        return math.nan


def continuations(layout: Layout) -> list[int]:
    """Return the columns that only go on with the date before them, as in `2024-01-31 8:00 PM`."""
    found: list[int] = []
    for column in range(1, layout.body[0].width if layout.body else 0):
        values = layout.column(column)
        if column - 1 in found:
            goes_on = all(map(_HALF_OR_ZONE.fullmatch, values))
        else:
            goes_on = all(map(_TIME_OF_DAY.fullmatch, values)) and all(
                dates.is_date(value) and ":" not in value for value in layout.column(column - 1)
            )
        if values and goes_on:
            found.append(column)
    return found


class Clock:
    """Reads a table's times, which are all numbers or all dates.

    Attributes
    ----------
    unit : str or None
        DATES or the unit of Unix times, once the times have shown it.
    """

    def __init__(self, layout: Layout, column: int, *, order: str | None, wants_seconds: bool) -> None:
        later = continuations(layout)
        self._columns = [column]
        while self._columns[-1] + 1 in later:
            self._columns.append(self._columns[-1] + 1)
        self._order = order
        self._wants_seconds = wants_seconds
        self._started = False
        self.unit: str | None = None
        self.earliest, self.latest = math.inf, -math.inf

    def read(self, rows: Rows) -> NDArray[np.float64]:
        """Return the time of each row; dates become Unix seconds."""
        if not len(rows):
            return np.empty(0)
        rows.refuse(rows.widths <= self._columns[-1], lambda _: "the date has no time of day after it")
        if not self._started:
            self._start(self._texts(rows))
        if self.unit == DATES:
            times = np.array([dates.unix_seconds(text, self._order) for text in self._texts(rows)])
        else:
            times = rows.fields.numbers(rows.indices(self._columns[0]))
            unread = np.isnan(times)
            times[unread] = list(map(_number, self._texts(rows[unread])))
        rows.refuse(~np.isfinite(times), self._problem)
        self.unit = self.unit or _unix_unit(float(np.median(times)))
        self.earliest, self.latest = min(self.earliest, times.min()), max(self.latest, times.max())
        return times

    @property
    def ticks_a_second(self) -> float:
        """How many of the column's units make a second, taking an unknown unit for seconds."""
        return _TICKS_A_SECOND.get(self.unit or "", 1)

    def _texts(self, rows: Rows) -> list[str]:
        return list(map(" ".join, zip(*map(rows.texts, self._columns), strict=True)))

    def _start(self, texts: list[str]) -> None:
        self._started = True
        self._order = self._order or dates.evident_order(texts)
        compact = self._wants_seconds and all(map(dates.COMPACT.fullmatch, texts))
        if compact or dates.is_date(texts[0]) or not is_numeric(texts[0]):
            self.unit = DATES

    def _problem(self, cells: list[str]) -> str:
        text = " ".join(cells[column] for column in self._columns)
        if not dates.YEAR_LAST.fullmatch(text) or self.unit != DATES:
            return f"cannot read the time {shown(text)}; use all numbers, or all dates like 2024-01-31T08:00"
        if self._order:
            return f"{shown(text)} is no {self._order} date"
        fix = f"give --dates {dates.DAY_FIRST} or --dates {dates.MONTH_FIRST}"
        return f"in the date {shown(text)}, day and month cannot be told apart; {fix}"
