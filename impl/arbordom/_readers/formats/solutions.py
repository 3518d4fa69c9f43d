"""A proposed set: PACE's .sol, a list of labels, a CSV with one column, or JSON."""

from __future__ import annotations

import re
from contextlib import closing
from decimal import Decimal
from typing import NamedTuple

from arbordom._errors import InputError
from arbordom._readers.graph.stream import Stream
from arbordom._readers.tables.layout import MOST_TITLES
from arbordom._readers.text.documents import parse_json
from arbordom._readers.text.messages import counted, shown
from arbordom._readers.text.numbers import is_natural
from arbordom._readers.text.options import FilePath
from arbordom._readers.text.rows import scan
from arbordom._readers.text.source import LARGEST_DOCUMENT, Source

CSV_HEADER = "vertex"
# A spreadsheet would run such a cell as a formula, so our CSV puts an apostrophe before it.
FORMULA = re.compile(r"'*(?!-\d+$)\s*[=+\-@]|'*[\t\r]")

_FORMATS = ("pace", "list", "json")
_HEADERS = (CSV_HEADER, "vertices", "node", "label", "id", "dominating_set")
_JSON_FIELDS = ("dominating_set", "set")
_WHOLE_LINE = "\0"  # As a separator: no text holds one.


class Solution(NamedTuple):
    """The labels as they are listed, and whether the file states how many members there are."""

    labels: list[str]
    states_size: bool = False


def read_solution(path: FilePath, graph: Stream, kind: str | None = None) -> Solution:
    """Return the set, given the graph that has been read and perhaps the kind of file."""
    if kind not in (None, *_FORMATS):
        raise InputError(f"--solution-format takes {', '.join(_FORMATS)}, not {shown(kind)}")
    encoding = graph.options.get("encoding")
    with closing(Source(path, encoding, trust_utf8=True, longest_line=LARGEST_DOCUMENT)) as source:
        source.on_warning = graph.source.warn
        first = source.sample.text.lstrip().partition("\n")[0]
        is_json = first.startswith(("{", "[")) and graph.find(first.strip()) < 0
        if kind == "json" or (kind is None and is_json):
            return Solution(_from_json(source))
        if kind != "pace" and (column := _from_table(source, graph)) is not None:
            return Solution(column)
        lines = _lines(source, graph, pace=kind == "pace" or (kind is None and source.suffix == ".sol"))
        if kind != "list" and _starts_with_count(source, graph, lines, stated=kind == "pace"):
            return Solution(lines[1:], states_size=True)
        return Solution(_from_list(graph, lines))


def _from_json(source: Source) -> list[str]:
    members = parse_json(source, source.text())
    if isinstance(members, dict):
        members = next((members[field] for field in _JSON_FIELDS if field in members), None)
    if not isinstance(members, list) or any(type(member) not in (int, str, Decimal) for member in members):
        raise source.error('expected a list of labels, or an object with one under "dominating_set"')
    return [str(member).encode(errors="backslashreplace").decode() for member in members]


def _lines(source: Source, graph: Stream, *, pace: bool) -> list[str]:
    """Return the lines without the comments. Outside PACE's format, a vertex's label is never a comment."""
    lines = (line for rows in scan(source, _WHOLE_LINE, markers="") for line in rows.texts(0))
    comment = re.compile(r"[#%]|c(\s|$)" if pace or graph.format == "pace" else r"[#%]|c\s")
    return [line for line in lines if not comment.match(line) or (not pace and graph.find(line) >= 0)]


def _starts_with_count(source: Source, graph: Stream, lines: list[str], *, stated: bool) -> bool:
    counts = bool(lines) and is_natural(lines[0]) and int(lines[0]) == len(lines) - 1
    if stated or source.suffix == ".sol":
        if not counts:
            found = (
                f"{shown(lines[0])}, and {counted(len(lines) - 1, 'line')} after it" if lines else "nothing"
            )
            fix = "for a plain list give --solution-format list"
            raise source.error(f"a PACE solution starts with its size, but this has {found}; {fix}")
        return True
    if not counts or graph.find(lines[0]) < 0 or lines[0] in lines[1:]:
        return counts
    pace = graph.format == "pace" and len(lines) > 1
    if len(lines) > 1:
        taken, other = ("the size", "list") if pace else ("a vertex", "pace")
        doubt = f"the first line could be the set's size or a vertex, and was read as {taken}"
        source.warn(f"{source.name}: {doubt}; otherwise give --solution-format {other}")
    return pace


def _from_table(source: Source, graph: Stream) -> list[str] | None:
    """Return the column under a header like `vertex`, if there is one above the first label."""
    text = source.sample.text
    ours = source.suffix == ".csv" and text.startswith(CSV_HEADER + "\n")
    for line, row in enumerate(text.split("\n")[:MOST_TITLES], 1):
        if not ours and graph.find(row.strip().strip('"')) >= 0:
            return None
        separator = next((mark for mark in "\t;," if mark in row), _WHOLE_LINE)
        names = [name.strip(' "').lower() for name in row.split(separator)]
        if not set(names).isdisjoint(_HEADERS):
            return _named_column(source, line, separator, names)
    return None


def _named_column(source: Source, line: int, separator: str, names: list[str]) -> list[str]:
    header = next(name for name in _HEADERS if name in names)
    column, labels = names.index(header), []
    if len(list(filter(None, names))) > 1:
        source.warn(f"took each label under {shown(header)} as a member, and ignored the rest", line)
    for rows in scan(source, separator, markers="", first_line=line + 1):
        rows.refuse(rows.widths <= column, lambda _: f"there is no label under {shown(header)}")
        labels += rows.texts(column)
    if source.suffix == ".csv":
        return [label[1:] if label.startswith("'") and FORMULA.match(label) else label for label in labels]
    return labels


def _from_list(graph: Stream, lines: list[str]) -> list[str]:
    """A single line that is no label may hold the whole set."""
    return re.findall(r"[^\s,;]+", lines[0]) if len(lines) == 1 and graph.find(lines[0]) < 0 else lines
