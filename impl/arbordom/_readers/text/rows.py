"""Blocks of rows and fields, each row with its line number."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain
from typing import TypeAlias, TypeVar

import attrs
import numpy as np
from numpy.typing import NDArray

from arbordom._readers.text.messages import BadRowsError, shown
from arbordom._readers.text.numbers import is_numeric, is_zero
from arbordom._readers.text.source import LONGEST_LINE, Source
from arbordom._scan import Fields, Labels

Integers: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]

T = TypeVar("T")

BLANKS = " "  # As a separator: any run of spaces and tabs.
COMMENTS = "#%"
NO_ENTRY = ("", "-", ".", "na", "nan", "false")


@attrs.frozen
class Rows:
    """Some rows of one block. `filled` counts a row's fields up to its last non-empty one."""

    source: Source
    fields: Fields
    lines: Integers
    firsts: Integers
    widths: Integers
    filled: Integers

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, which: Mask | slice) -> Rows:
        parts = (self.lines[which], self.firsts[which], self.widths[which], self.filled[which])
        return Rows(self.source, self.fields, *parts)

    def cells(self, row: int) -> list[str]:
        """Return every field of one row."""
        return self.fields.texts(self.firsts[row] + np.arange(self.widths[row]))

    def indices(self, *columns: int) -> Integers:
        """Return the numbers of the fields in these columns, row by row."""
        indices = np.empty((len(self), len(columns)), dtype=np.int64)
        for at, column in enumerate(columns):
            np.add(self.firsts, column, out=indices[:, at])
        return indices.ravel()

    def tails(self, start: int) -> tuple[Integers, Integers]:
        """Return the numbers of the fields from one column to each row's last, and the row of each."""
        counts = np.maximum(self.filled - start, 0)
        row_of = np.repeat(np.arange(len(self)), counts)
        ranks = np.arange(len(row_of)) - (np.cumsum(counts) - counts)[row_of]
        return self.firsts[row_of] + start + ranks, row_of

    def non_zero(self, indices: Integers, row_of: Integers) -> Mask:
        """Return which of these entries of a matrix are edges. An empty or missing one is none."""
        words = Labels()
        ids = words.look_up(self.fields, indices, True)
        known = np.array([*map(_entry, words.texts()), 0])[ids]
        if (known < 0).any():
            bad = int(known.argmin())
            problem = f"expected a number in the matrix, found {shown(words[ids[bad]])}"
            raise self.source.error(problem, int(self.lines[row_of[bad]]))
        edges: Mask = known > 0
        return edges

    def texts(self, column: int) -> list[str]:
        """Return one column."""
        return self.fields.texts(self.indices(column))

    def keywords(self, column: int, meanings: dict[str, int]) -> Integers:
        """Return the meaning of each word of a column, in any letter case, or -1."""
        words = Labels()
        ids = words.look_up(self.fields, self.indices(column), True)
        known = [meanings.get(word.strip().lower(), -1) for word in words.texts()]
        return np.array([*known, -1], dtype=np.int64)[ids]

    def refuse(self, bad: Mask, problem: Callable[[list[str]], str]) -> None:
        """Raise an error about the first bad row, if there is one; `problem` is given its fields."""
        if bad.any():
            raise self.source.row_error(problem(self.cells(int(bad.argmax()))), self.lines[bad].tolist())


def sparing(rows: Rows, read: Callable[[Rows], T]) -> Iterator[T]:
    """Yield what `read` makes of the rows, and let a bad one cost as few others as it can.

    Either it is skipped, or the rows above it come before the error, since a pipe will not bring them again.
    `read` must refuse before it changes anything.
    """
    refusal = None
    while True:
        try:
            result = read(rows)
            break
        except BadRowsError as error:
            if not (bad := np.isin(rows.lines, error.lines)).any():
                raise
            if rows.source.bad_rows:
                rows.source.bad_rows.skip(error)
                rows = rows[~bad]
            else:
                refusal, rows = error, rows[: int(bad.argmax())]
    yield result
    if refusal:
        raise refusal


def _entry(text: str) -> int:
    if is_zero(text) or text.lower() in NO_ENTRY:
        return 0
    return 1 if is_numeric(text.replace("D", "e")) or text.lower() in ("true", "x") else -1


def split(source: Source, block: bytes, separator: str, markers: str = COMMENTS, line: int = 1) -> Rows:
    """Split a block that starts at the given line."""
    fields = Fields(block, separator, markers)
    return Rows(source, fields, fields.lines + line, fields.firsts, fields.widths, fields.filled)


def scan(
    source: Source,
    separator: str,
    markers: str = COMMENTS,
    first_line: int = 1,
    on_comments: Callable[[bytes, Integers, int], None] | None = None,
) -> Iterator[Rows]:
    """Yield the rows from `first_line` on. `on_comments` gets a block, its comments and its first line."""
    line = 1
    open_row = b""
    for block in chain(source.blocks(), [None]):
        if block is not None and line < first_line:
            *skipped, block = block.split(b"\n", first_line - line)
            line += len(skipped)
        text = open_row + (block or b"")
        while block is not None or text:
            rows = split(source, text, separator, markers, line)
            if on_comments and len(comments := rows.fields.comment_lines):
                on_comments(text, comments, line)
            yield rows
            line += rows.fields.line_count
            open_row = text[rows.fields.consumed :]
            is_broken = rows.fields.broken or len(open_row) > LONGEST_LINE >> 4
            # To wait for the quote that may close it would hold up the rows behind a stray one.
            is_last_chance = block is None or bool(source.live and source.bad_rows)
            if not (open_row and (is_broken or is_last_chance)):
                break
            source.skip(source.error('a quote (") opens a field and is never closed', line))
            text, open_row = open_row.partition(b"\n")[2], b""
            line += 1
