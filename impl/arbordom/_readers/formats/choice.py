"""The formats, and the choice among them."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple, Unpack

from arbordom._errors import InputError
from arbordom._readers.formats import dimacs, konect, markup, matrix_market, metis, seq
from arbordom._readers.formats.costs import read_cost_table
from arbordom._readers.formats.edge_lists import read_edge_list
from arbordom._readers.formats.trace import read_trace_stream
from arbordom._readers.graph.stream import Stream
from arbordom._readers.graph.window import parse_window
from arbordom._readers.text.dates import DAY_FIRST, MONTH_FIRST
from arbordom._readers.text.messages import first_of, shown
from arbordom._readers.text.options import FilePath, ReadOptions
from arbordom._readers.text.rows import Integers
from arbordom._readers.text.source import Source


class Format(NamedTuple):
    """How to name a format, recognise it and read it, and which of the table options it takes."""

    title: str
    matches: Callable[[Stream], bool]
    read: Callable[[Stream], None]
    options: tuple[str, ...] = ()


def _is_json(stream: Stream) -> bool:
    return bool(re.match(r'\s*(//.*\s*)*+\{\s*["}]', stream.source.sample.text))


_TABLE_OPTIONS = ("columns", "window", "separator", "header")

# In the order in which they are tried: a format that announces itself comes before one that is inferred.
FORMATS = {
    "trace": Format("trace", _is_json, read_trace_stream),
    "graphml": Format("GraphML", markup.is_graphml, markup.read_graphml),
    "gml": Format("GML", markup.is_gml, markup.read_gml),
    "mtx": Format("Matrix Market", matrix_market.is_matrix_market, matrix_market.read_matrix_market),
    "konect": Format("KONECT", konect.is_konect, konect.read_konect, ("window", "separator")),
    "pace": Format("PACE", dimacs.is_pace, dimacs.read_dimacs),
    "dimacs": Format("DIMACS", dimacs.is_dimacs, dimacs.read_dimacs),
    "seq": Format("DynGraphLab sequence", seq.is_seq, seq.read_seq, ("separator",)),
    "metis": Format("METIS", metis.is_metis, metis.read_metis),
    "edges": Format("edge list", lambda _: True, read_edge_list, _TABLE_OPTIONS),
    # An edge list turns out to be this when one of its columns holds operations.
    "updates": Format("list of updates", lambda _: False, read_edge_list, _TABLE_OPTIONS),
}
_ALIASES = {"csv": "edges", "tsv": "edges", "edgelist": "edges", "snap": "edges", "gr": "pace"}
_NOT_READ = {
    r"\*(vertices|network)\b": "Pajek",
    r"(strict\s+)?(di)?graph\b[^\n{]*+\s*\{\s*(\n|.*(--|->))": "Graphviz DOT",
    r'\[\s*[\[{]|\{\s*"(nodes|edges|links|directed|graph|elements|source|from)"': "JSON other than a trace",
    r"<!doctype html|<html": "a web page",
    r"<\?xml|<gexf": "XML other than GraphML",
    r"version https://git-lfs": "a Git LFS pointer",
}


def open_stream(
    path: FilePath,
    *,
    live: bool = False,
    on_warning: Callable[[str], None] | None = None,
    **options: Unpack[ReadOptions],
) -> Stream:
    """Open a graph file of any format, or standard input for "-".

    Parameters
    ----------
    live : bool
        On a pipe, deliver each row as it arrives. Rows are then not sorted by time.
    on_warning : callable, optional
        Is given each warning at once. They are kept in `Stream.warnings` too.

    Raises
    ------
    InputError
        Now or during the reading, with the file, the line and the cause.
    """
    if (window := options.get("window")) is not None:
        parse_window(window)
    if options.get("dates") not in (None, DAY_FIRST, MONTH_FIRST):
        raise InputError(f"--dates takes {DAY_FIRST} or {MONTH_FIRST}, not {shown(options['dates'])}")
    costs = options.get("costs")
    if costs and os.fspath(costs) == os.fspath(path) == "-":
        raise InputError("the graph and the costs cannot both come from standard input")
    stream = Stream(Source(path, options.get("encoding"), live=live), options)
    stream.source.on_warning = on_warning
    try:
        if costs:
            stream.cost_table = read_cost_table(stream, costs)
        stream.format = _choose(stream)
        FORMATS[stream.format].read(stream)
    except BaseException:
        stream.source.close()
        raise
    stream.notes.insert(0, FORMATS[stream.format].title)
    if costs:
        stream.notes.append(f"costs from {costs}" + (" in place of the file's" if stream.own_costs else ""))
    stream.batches = _checked_at_end(stream, stream.batches)
    return stream


def _choose(stream: Stream) -> str:
    options, source = stream.options, stream.source
    given = [option for option in _TABLE_OPTIONS if options.get(option) is not None]
    if name := options.get("format"):
        name = _ALIASES.get(name.lower(), name.lower())
        if name not in FORMATS:
            raise InputError(f"unknown format {shown(name)}; choose from {', '.join(sorted(FORMATS))}")
    else:
        _refuse_foreign(stream)
        # These two are only inferred, so an option for tables outweighs them.
        ruled_out = [name for name in ("seq", "metis") if set(given) - set(FORMATS[name].options)]
        name = next(name for name, kind in FORMATS.items() if name not in ruled_out and kind.matches(stream))
        if name == "edges" and "seq" in ruled_out and not options.get("columns") and seq.is_seq(stream):
            name = "updates"
    for option in given:
        if option not in FORMATS[name].options:
            advice = "leave it out, or give --format edges to read the file as a plain table"
            raise source.error(f"--{option} does not apply to the {FORMATS[name].title} format; {advice}")
    return name


def _refuse_foreign(stream: Stream) -> None:
    if markup.is_graphml(stream):
        return
    for pattern, kind in _NOT_READ.items():
        if re.match(rf"\s*(?:{pattern})", stream.source.sample.text, re.IGNORECASE):
            raise stream.source.error(f"this is {kind}, which is not read; export an edge list or GraphML")


def _checked_at_end(stream: Stream, batches: Iterator[Integers]) -> Iterator[Integers]:
    yield from batches
    if not stream.vertex_count:
        stream.source.warn(f"{stream.source.name}: holds no vertices and no edges")
    if unused := [label for label in stream.cost_table or () if stream.find(label) < 0]:
        stream.source.warn(f"{stream.options['costs']}: ignored {first_of(unused)}, not in the graph")
