"""Rows of typed cells, from a workbook or the like, turned into the text that the table reader takes."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from arbordom._readers.text.source import Origin, Source

_BLOCK = 1 << 18


def cell_text(value: object) -> str:
    """Spell a value. A missing one is empty, and 7.0 is 7, since a typed number has no spelling."""
    if isinstance(value, str):
        # An escape can spell a zero byte, or half of a surrogate pair.
        return (
            value
            if value.isprintable()
            else value.encode(errors="backslashreplace").decode().replace("\0", "\\0")
        )
    if value is None or value != value:
        return ""
    if isinstance(value, float | Decimal) and -(2**63) < value < 2**63 and value == int(value):
        return str(int(value))
    if isinstance(value, bytes):
        return cell_text(value.decode(errors="backslashreplace"))
    if isinstance(value, list | dict):
        return cell_text(json.dumps(value, default=float, ensure_ascii=False))
    return str(value)


def as_csv(source: Source, rows: Iterable[Sequence[object]]) -> Iterator[bytes]:
    """Yield blocks of CSV with every cell quoted, so that none is taken for a comment."""
    lines: list[str] = []
    size = sent = 0
    for row in rows:
        lines.append('"' + '","'.join([cell_text(cell).replace('"', '""') for cell in row]) + '"\n')
        size += len(lines[-1])
        if size - sent > _BLOCK or source.live:
            if not source.live:
                source.check_size(size)
            yield "".join(lines).encode()
            lines, sent = [], size
    yield "".join(lines).encode()


def become_table(source: Source, rows: Iterable[Sequence[object]], origin: Origin) -> None:
    """Make these rows the source's text."""
    source.origin = origin
    source.rewrite(lambda _: as_csv(source, rows))
