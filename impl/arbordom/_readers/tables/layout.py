"""The parts of a table: comments, titles, a header, and then the data."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import attrs

from arbordom._readers.tables.names import TIME, WEIGHT, positions
from arbordom._readers.tables.separators import EXCEL_HINT, separator_name
from arbordom._readers.text.messages import shown
from arbordom._readers.text.numbers import is_natural, is_numeric
from arbordom._readers.text.rows import BLANKS, COMMENTS, Rows, split
from arbordom._readers.text.source import Source

MOST_TITLES = _TELLING_ROWS = 30
_MOST_ROWS = _MOST_COMMENTS = 10_000
MOST_COLUMNS = 1_000
_SIGNS = {"+", "="}
_COMMENT = re.compile(rf"^[ \t]*[{COMMENTS}].*", re.MULTILINE)
# What a chat or a README puts around a table: a fence, and the rule under a Markdown header.
_MARKDOWN = re.compile(rb"^(?:```[\w-]*|\|?(?: ?:?-{2,}:? ?\|)+(?: ?:?-{2,}:?)?)[ \t]*$", re.MULTILINE)


class Row(NamedTuple):
    """One row of the sample."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        """The cells that are not empty."""
        return [cell for cell in self.cells if cell]

    @property
    def width(self) -> int:
        """The number of columns. networkx's `{'weight': 2}` is one, whatever its spaces."""
        return next((3 for cell in self.cells[2:3] if cell.startswith("{")), len(self.cells))


# Given a row and the other rows, whether its cells are column names that the reader knows.
HeaderTest = Callable[[list[str], list[Row]], bool]


@attrs.define
class Layout:
    """What the sample shows of a table."""

    source: Source
    separator: str
    titles: list[Row]
    header: Row | None
    body: list[Row]

    @property
    def first_line(self) -> int:
        """The line after the titles and the header."""
        above = self.header or (self.titles[-1] if self.titles else None)
        return above.line + 1 + "".join(above.cells).count("\n") if above else 1

    @property
    def comments(self) -> list[Row]:
        """The comments above the data, each as one cell with its marker."""
        text, end = self.source.sample.text, self.body[0].line if self.body else math.inf
        comments: list[Row] = []
        line, position = 1, 0
        for comment in _COMMENT.finditer(text):
            line += text.count("\n", position, comment.start())
            position = comment.start()
            if line >= end or len(comments) == _MOST_COMMENTS:
                break
            comments.append(Row(line, [comment[0].strip()]))
        return comments

    @property
    def counts(self) -> list[int]:
        """The numbers in a header like `34 78`, which counts vertices and edges and names no column."""
        named = self.source.origin and self.source.origin.has_names
        cells = self.header.cells if self.header and not named else []
        return list(map(int, cells)) if len(cells) <= 3 and all(map(is_natural, cells)) else []

    @property
    def numbers_its_rows(self) -> bool:
        """Whether the first column counts the rows, from 0 or from 1."""
        first = [row.cells[0] for row in self.body]
        return any(first == [str(row + start) for row in range(len(first))] for start in (0, 1))

    @property
    def usual_width(self) -> int:
        """The number of columns that most of the sample's rows have."""
        return _usual_width(self.body)

    def column(self, index: int) -> list[str]:
        """The sample's values in one column."""
        return [row.cells[index] for row in self.body if index < len(row.cells) and row.cells[index]]

    def report(self) -> list[str]:
        """Describe the layout, and warn of any skipped line that could have been data."""
        origin = self.source.origin
        notes = [] if origin else [f"{separator_name(self.separator)}-separated"]
        if self.titles:
            last = self.titles[-1]
            notes.append(f"title skipped (to line {last.line})")
            if not self.header and self.body and self.body[0].line == last.line + 1:
                text = shown(" ".join(last.filled))
                self.source.warn(
                    f"skipped {text} as a title, since it does not fit the rows below", last.line
                )
            elif len(self.titles) > 2 and len({len(row.filled) for row in self.titles[-3:]} - {1}) == 1 < len(
                last.filled
            ):
                self.source.warn("skipped the rows down to here, though they look like a table", last.line)
        if self.header and not (origin and origin.has_names):
            notes.append(f"header on {origin.noun if origin else 'line'} {self.header.line}")
        return notes


def strip_markdown(source: Source) -> None:
    """Blank the lines that are only Markdown."""
    if not source.origin and _MARKDOWN.search(source.sample.text[:2000].encode()):
        source.rewrite(lambda blocks: (_MARKDOWN.sub(b"", block) for block in blocks))


def find_layout(source: Source, separator: str, is_header: HeaderTest, header: bool | None = None) -> Layout:
    """Tell titles and header from data. `header` is the user's word on whether there is one."""
    sample = split(source, source.sample.text.encode(), separator)[:_MOST_ROWS]
    if len(wide := sample[sample.filled > MOST_COLUMNS]):
        problem = f"has {wide.filled[0]:,} fields, above the limit of {MOST_COLUMNS:,}; write one edge a line"
        raise source.error(problem, int(wide.lines[0]))
    layout = _layout(source, separator, sample, is_header, header)
    if source.bad_rows:
        layout.body = _without_strays(layout.body)
    return layout


def _without_strays(rows: list[Row]) -> list[Row]:
    """A row that will be skipped must not decide how the others are read. `+ v` is short, and no stray."""
    width = _usual_width(rows)
    usual = [row for row in rows if row.width == width or _has_operation(row)]
    return usual if 2 * len(usual) > len(rows) else rows


def _has_operation(row: Row) -> bool:
    return any(cell.lower() in _SIGNS | {"-", "add", "remove"} for cell in row.cells[:-1])


def _layout(
    source: Source, separator: str, sample: Rows, is_header: HeaderTest, header: bool | None
) -> Layout:
    rows = [Row(int(sample.lines[row]), sample.cells(row)[:MOST_COLUMNS]) for row in range(len(sample))]
    if rows and source.origin and source.origin.has_names:
        return Layout(source, separator, [], rows[0], rows[1:])
    if header is not False and (counts := _spaced_counts(source, rows, certain=bool(header))):
        return Layout(source, separator, [], counts, rows[1:])
    start = int(bool(rows) and rows[0].line == 1 and bool(EXCEL_HINT.match(source.sample.text)))
    names = None if header is False else _known_header(rows, start, is_header)
    if names is None:
        width = _usual_width(rows)
        while start < min(MOST_TITLES, len(rows) - 1) and _is_title(rows[start], rows[start + 1 :], width):
            start += 1
        if header is not False:
            names = _words_above_numbers(rows, start)
        if (
            header is not False
            and names is None
            and start
            and _is_short_header(rows[start - 1], rows[start:])
        ):
            names = start - 1
        if header and names is None and start < len(rows):
            names = start
    if names is None:
        return Layout(source, separator, rows[:start], None, rows[start:])
    return Layout(source, separator, rows[:names], rows[names], rows[names + 1 :])


def _spaced_counts(source: Source, rows: list[Row], *, certain: bool) -> Row | None:
    """Return a first row like `34 78` that counts the rows below it, though they have another separator."""
    words = rows[0].filled[0].split() if len(rows) > 1 and len(rows[0].filled) == 1 else []
    if not 2 <= len(words) <= 3 or not all(map(is_natural, words)):
        return None
    stated, found = int(words[-1]), len(rows) - 1
    fits = found in (stated, 2 * stated) if source.sample.is_whole_file else 2 * stated >= found
    return Row(rows[0].line, words) if certain or fits else None


def comment_cells(comment: str, separator: str) -> list[str]:
    """Split a comment as if it were a row."""
    text = comment.lstrip(COMMENTS + " \t")
    return text.split() if separator == BLANKS else [cell.strip(' "') for cell in text.split(separator)]


def _usual_width(rows: list[Row]) -> int:
    widths = Counter(row.width for row in rows[len(rows) // 2 :])
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _could_be_data(row: Row, below: list[Row]) -> bool:
    ends = row.filled[:2]
    if all(map(is_numeric, ends)) or re.fullmatch(r"[+-]1?", ends[0]) or not _SIGNS.isdisjoint(ends):
        return True
    recurs = {cell for other in below for cell in other.cells[:3]}
    return any(end in recurs and not is_numeric(end) for end in ends)


def _known_header(rows: list[Row], start: int, is_header: HeaderTest) -> int | None:
    if start < len(rows) and rows[start].cells[:3] == ["", "0", "1"]:
        return start  # What pandas writes for columns without names.
    for index in range(start, min(MOST_TITLES, len(rows))):
        if is_header(rows[index].cells, rows[start:index] + rows[index + 1 :]):
            above, row = rows[start:index], rows[index]
            if any(other.width == row.width for other in above) and any(map(is_numeric, row.cells)):
                return None  # As in `40 i j`, below other rows with a time.
            return None if any(_could_be_data(row, rows[index + 1 :]) for row in above) else index
    return None


def _is_title(row: Row, below: list[Row], width: int) -> bool:
    return width > 1 and (row.width != width or len(row.filled) == 1) and not _could_be_data(row, below)


def _is_short_header(row: Row, below: list[Row]) -> bool:
    """Whether a row names the first columns, and its last name stands for all the others."""
    named = len(row.filled) == row.width > 2 and bool(
        positions(TIME, row.cells[:-1]) or positions(WEIGHT, row.cells[:-1])
    )
    return named and not any(map(_has_digits, row.cells)) and trails_off(row, below)


def trails_off(header: Row, body: list[Row]) -> bool:
    """Whether the rows all end in numbers that the header has no names for. R's row names would lead."""
    widths = {row.width for row in body}
    if len(widths) != 1 or not 2 < header.width < min(widths):
        return False
    row_names = min(widths) == header.width + 1 and len({row.cells[0] for row in body}) == len(body)
    return not row_names and all(
        is_numeric(cell) for row in body[:_TELLING_ROWS] for cell in row.cells[header.width - 1 :]
    )


def _words_above_numbers(rows: list[Row], start: int) -> int | None:
    """Return the last of the leading rows that have words wherever the rest have numbers."""
    lower = rows[max(start + 1, len(rows) // 2) :]
    numeric = [
        column
        for column in range(min((len(row.cells) for row in lower), default=0))
        if 2 * sum(_has_digits(row.cells[column]) for row in lower) > len(lower)
    ]
    last = None
    for index in range(start, min(MOST_TITLES, len(rows) - 1)):
        above_numbers = [
            cell for column in numeric for cell in rows[index].cells[column : column + 1] if cell
        ]
        if not above_numbers or any(map(_has_digits, above_numbers)):
            break
        if _could_be_data(rows[index], rows[index + 1 :]):
            break
        last = index
    return last


def _has_digits(cell: str) -> bool:
    """Whether the cell is a number or a date."""
    return is_numeric(cell) or bool(re.match(r"\d+[-/.]\d", cell))
