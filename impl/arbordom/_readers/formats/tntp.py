"""TNTP road networks: lines like `<NUMBER OF NODES> 24`, then a link a row, with `~` before comments."""

from __future__ import annotations

import re

import numpy as np

from arbordom._readers.graph.numbered import check_count, refuse_widths, vertex_ids
from arbordom._readers.graph.stream import DIRECTIONS, Stream
from arbordom._readers.graph.updates import updates_of
from arbordom._readers.text.rows import BLANKS, COMMENTS, scan

_COUNT = re.compile(r"^[ \t]*<NUMBER OF (ZONES|NODES|LINKS)>[ \t]*(\d{1,18})", re.MULTILINE | re.IGNORECASE)


def is_tntp(stream: Stream) -> bool:
    """Whether a line of metadata is there."""
    return bool(_COUNT.search(stream.source.sample.text))


def read_tntp(stream: Stream) -> None:
    """Fill the stream from a network file. Its vertices are 1 to n, unless the links name others."""
    source = stream.source
    counts = {name.upper(): int(count) for name, count in _COUNT.findall(source.sample.text)}
    if "LINKS" not in counts:
        raise source.error(
            "this TNTP file counts no links, so it may hold trips; give the network's own file"
        )
    source.rewrite(lambda blocks: (block.replace(b";", b" ") for block in blocks))
    parts = [np.empty((0, 2), dtype=np.int64)]
    for rows in scan(source, BLANKS, COMMENTS + "<~"):
        if len(parts) == 1 and len(rows) and rows.cells(0)[0][:1].isalpha():
            rows = rows[1:]  # The columns' names, without their ~.
        refuse_widths(rows, 2, 1000, "from to ...")
        parts.append(np.column_stack([vertex_ids(rows, column, first=0) for column in (0, 1)]))
    ends, nodes = np.concatenate(parts), counts.get("NODES", 0)
    if ((ends > 0) & (ends <= nodes)).all():
        stream.declare(nodes, None)
        ends -= 1
    else:
        ends = stream.labels.add_numbers(ends.ravel()).reshape(-1, 2)
        if nodes and nodes != stream.vertex_count:
            source.warn(f"says {nodes:,} vertices, but the rows name {stream.vertex_count:,}", 1)
    check_count(stream, 1, counts["LINKS"], len(ends), "link")
    stream.ignored += [DIRECTIONS, "edge attributes"]
    stream.batches = iter([updates_of(ends)])
