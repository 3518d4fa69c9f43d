"""Graph files in: one reader for `arbordom run`, `arbordom verify` and `arbordom-check replay`."""

from arbordom._readers.formats.choice import FORMATS, open_stream
from arbordom._readers.formats.trace import TraceFile, parse_trace, read_trace_file
from arbordom._readers.graph.stream import Stream
from arbordom._readers.text.documents import read_json
from arbordom._readers.text.options import ReadOptions

__all__ = [
    "FORMATS",
    "ReadOptions",
    "Stream",
    "TraceFile",
    "open_stream",
    "parse_trace",
    "read_json",
    "read_trace_file",
]
