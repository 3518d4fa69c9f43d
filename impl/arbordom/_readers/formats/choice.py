"""The formats, and the choice among them."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple, Unpack

from arbordom._errors import InputError
from arbordom._readers.formats import (
    adjacency,
    dimacs,
    dot,
    gexf,
    gml,
    graph6,
    json_graphs,
    konect,
    matrices,
    matrix_market,
    metis,
    pajek,
    positions,
    seq,
    sheets,
    tntp,
    xml_graphs,
)
from arbordom._readers.formats.costs import assign_in_order, read_costs
from arbordom._readers.formats.edge_lists import read_edge_list
from arbordom._readers.formats.trace import read_trace_stream
from arbordom._readers.graph.bookmark import Bookmark, Gate
from arbordom._readers.graph.numbered import TRUSTED_VERTICES
from arbordom._readers.graph.radius import parse_radius
from arbordom._readers.graph.stream import Stream
from arbordom._readers.graph.updates import Updates
from arbordom._readers.graph.window import parse_window
from arbordom._readers.tables.layout import strip_markdown
from arbordom._readers.tables.rows.resumed import skip_leading_strays
from arbordom._readers.text.costs import default_cost
from arbordom._readers.text.dates import DAY_FIRST, MONTH_FIRST
from arbordom._readers.text.decimals import MARKS
from arbordom._readers.text.foreign import text_kind
from arbordom._readers.text.messages import first_of, shown
from arbordom._readers.text.options import (
    INTERVAL_OPTIONS,
    NODE_OPTIONS,
    POSITION_OPTIONS,
    TABLE_OPTIONS,
    FilePath,
    ReadOptions,
    given_options,
)
from arbordom._readers.text.source import Listening, Source


class Format(NamedTuple):
    """How to name a format, recognise it and read it, and which options it takes.

    A format that is `inferred` does not announce itself, so an option for tables outweighs it.
    """

    title: str
    matches: Callable[[Stream], bool]
    read: Callable[[Stream], None]
    options: tuple[str, ...] = ()
    inferred: bool = False


def _read_table(stream: Stream) -> None:
    """Read the table that a workbook or the like has become."""
    stream.format = _choose(stream, [name for name in FORMATS if name in _TABLES])
    FORMATS[stream.format].read(stream)


def _read_binary(stream: Stream) -> None:
    if not stream.source.origin:
        raise stream.source.error(f"this is not {FORMATS[stream.format].title}; leave out --format")
    _read_table(stream)


def _read_json_lines(stream: Stream) -> None:
    json_graphs.open_json_lines(stream)
    _read_table(stream)


def _read_json(stream: Stream) -> None:
    if json_graphs.open_json(stream):
        _read_table(stream)


def _rooted(name: str) -> Callable[[Stream], bool]:
    return lambda stream: xml_graphs.root_element(stream) == name


_TABLES = ("positions", "matrix", "edges", "updates")
_ANY_TABLE = (*TABLE_OPTIONS, "radius")
_SHEETS, _LISTS = (*_ANY_TABLE, "sheet"), ("separator", "bipartite")

# In the order in which they are tried: a format that announces itself comes before one that is inferred.
FORMATS = {
    "xlsx": Format("a workbook", lambda stream: sheets.is_workbook(stream.source), _read_binary, _SHEETS),
    "parquet": Format("Parquet", lambda stream: sheets.is_parquet(stream.source), _read_binary, _ANY_TABLE),
    "jsonl": Format("JSON lines", json_graphs.is_json_lines, _read_json_lines, _ANY_TABLE),
    "json": Format("JSON", json_graphs.is_json, _read_json, _ANY_TABLE + NODE_OPTIONS),
    # JSON turns out to be this by its fields.
    "trace": Format("trace", lambda _: False, read_trace_stream),
    "graphml": Format("GraphML", xml_graphs.is_graphml, xml_graphs.GraphML.read, NODE_OPTIONS),
    "gexf": Format("GEXF", _rooted("gexf"), gexf.GEXF.read, NODE_OPTIONS + INTERVAL_OPTIONS),
    "xgmml": Format("XGMML", _rooted("graph"), xml_graphs.XGMML.read, NODE_OPTIONS),
    "dot": Format("Graphviz DOT", dot.is_dot, dot.read_dot, NODE_OPTIONS),
    "gml": Format("GML", gml.is_gml, gml.read_gml, NODE_OPTIONS),
    "pajek": Format("Pajek", pajek.is_pajek, pajek.read_pajek, NODE_OPTIONS + INTERVAL_OPTIONS),
    "tntp": Format("TNTP", tntp.is_tntp, tntp.read_tntp, inferred=True),
    "mtx": Format(
        "Matrix Market", matrix_market.is_matrix_market, matrix_market.read_matrix_market, ("bipartite",)
    ),
    "konect": Format("KONECT", konect.is_konect, konect.read_konect, ("window", "separator", "at")),
    "pace": Format("PACE", dimacs.is_pace, dimacs.read_dimacs),
    "dimacs": Format("DIMACS", dimacs.is_dimacs, dimacs.read_dimacs),
    "graph6": Format("graph6", graph6.is_graph6, graph6.read_graph6, inferred=True),
    "sif": Format("SIF", adjacency.is_sif, adjacency.read_sif, _LISTS, inferred=True),
    "adjlist": Format(
        "adjacency lists",
        adjacency.is_adjacency_list,
        adjacency.read_adjacency_list,
        _LISTS,
        inferred=True,
    ),
    "seq": Format("DynGraphLab sequence", seq.is_seq, seq.read_seq, ("separator",), inferred=True),
    "metis": Format("METIS", metis.is_metis, metis.read_metis, inferred=True),
    "positions": Format(
        "positions",
        lambda stream: stream.options.get("radius") is not None,
        positions.read_positions,
        POSITION_OPTIONS,
    ),
    "matrix": Format(
        "matrix",
        matrices.is_matrix,
        matrices.read_matrix,
        ("separator", "header", "bipartite"),
        inferred=True,
    ),
    "edges": Format("edge list", lambda _: True, read_edge_list, TABLE_OPTIONS),
    # An edge list turns out to be this when one of its columns holds operations.
    "updates": Format("list of updates", lambda _: False, read_edge_list, TABLE_OPTIONS),
}
_ALIASES = {
    **dict.fromkeys(["csv", "tsv", "edgelist", "snap"], "edges"),
    "gr": "pace",
    "net": "pajek",
    "gv": "dot",
    "g6": "graph6",
    "sparse6": "graph6",
    "incidence": "matrix",
}
# A table that is named by --format may stand within JSON, which brackets alone do not show.
_SURELY_JSON = re.compile(r'[\s\[]*(\{\s*"|\[\s*[\d"][^\n\]]*\n?\s*,)')


def open_stream(
    path: FilePath,
    *,
    live: bool = False,
    on_warning: Callable[[str], None] | None = None,
    skips: bool = False,
    listener: Listening | None = None,
    bookmark: Bookmark | None = None,
    **options: Unpack[ReadOptions],
) -> Stream:
    """Open a graph file of any format, or standard input for "-".

    Parameters
    ----------
    live : bool
        Someone follows each row. It carries its time if it has one, and on a pipe it is delivered as it
        arrives, so that rows are not sorted by time.
    on_warning : callable, optional
        Is given each warning at once. They are kept in `Stream.warnings` too.
    skips : bool
        Warn of a bad row and go on, in the formats that have one update a row.
    listener : optional
        Reads a live pipe, and can stop the run.
    bookmark : Bookmark, optional
        Where an earlier run stopped. It is moved on as the rows are delivered.

    Raises
    ------
    InputError
        Now or during the reading, with the file, the line and the cause.
    """
    _check_options(path, options)
    source = Source(path, options.get("encoding"), live=live, skips=skips, listener=listener)
    stream = Stream(source, options)
    stream.gate = Gate(bookmark, source, lambda: stream.labels) if bookmark else None
    stream.source.on_warning = on_warning
    stream.wants_times = live
    try:
        _read(stream)
    except BaseException:
        stream.source.close()
        raise
    stream.batches = _checked_at_end(stream, stream.batches)
    stream.batches = stream.counted(stream.batches) if bookmark else _borne_out(stream, stream.batches)
    return stream


def _check_options(path: FilePath, options: ReadOptions) -> None:
    if (window := options.get("window")) is not None:
        parse_window(window)
    if (radius := options.get("radius")) is not None:
        parse_radius(radius)
    if (at := options.get("at")) is not None and not any(map(str.isdigit, at)):
        raise InputError(f"--at takes a number, or a date like 2024-01-31T08:00, not {shown(at)}")
    if window and options.get("intervals"):
        raise InputError("--window and --intervals both say when an edge leaves; leave out one")
    if options.get("dates") not in (None, DAY_FIRST, MONTH_FIRST):
        raise InputError(f"--dates takes {DAY_FIRST} or {MONTH_FIRST}, not {shown(options['dates'])}")
    if options.get("decimal") not in (None, *MARKS):
        raise InputError(f"--decimal takes point or comma, not {shown(options['decimal'])}")
    costs = options.get("costs")
    if costs and os.fspath(costs) == os.fspath(path) == "-":
        raise InputError("the graph and the costs cannot both come from standard input")
    if costs and options.get("weight"):
        raise InputError("--costs and --weight both give the costs; leave out one")
    if (name := _given_format(options)) and name not in FORMATS:
        raise InputError(f"unknown format {shown(name)}; choose from {', '.join(sorted(FORMATS))}")


def _given_format(options: ReadOptions) -> str:
    name = (options.get("format") or "").lower()
    return _ALIASES.get(name, name)


def _read(stream: Stream) -> None:
    source, options = stream.source, stream.options
    if (given := options.get("default_cost")) is not None:
        stream.default_cost = default_cost(given)
    costs = read_costs(stream, path) if (path := options.get("costs")) else None
    stream.cost_table = costs if isinstance(costs, dict) else None
    stream.notes += sheets.open_binary_table(source, options.get("sheet"))
    skip_leading_strays(stream)
    strip_markdown(source)
    stream.format = _choose(stream, list(FORMATS))
    FORMATS[stream.format].read(stream)
    stream.notes.insert(0, FORMATS[stream.format].title)
    if costs:
        stream.notes.append(f"costs from {path}" + (" in place of the file's" if stream.own_costs else ""))
    if isinstance(costs, list):
        assign_in_order(stream, costs)


def _choose(stream: Stream, names: list[str]) -> str:
    options, source = stream.options, stream.source
    # --sheet has had its say once a workbook is open.
    spent = ("sheet",) if sheets.is_workbook(source) else ()
    given = set(given_options(options)).difference(spent)
    name = _given_format(options)
    if name in _TABLES and not source.origin and _SURELY_JSON.match(source.sample.text[:1000]):
        name = next((wrapper for wrapper in ("jsonl", "json") if FORMATS[wrapper].matches(stream)), name)
    if name == "edges" and (options.get("format") or "").lower() in ("csv", "tsv"):
        name, names = "", list(_TABLES)  # These say how a table is written, and not what it holds.
    if name not in names:
        if not source.origin and (kind := _foreign(stream)):
            raise source.error(f"this is {kind}")
        ruled_out = [name for name in names if FORMATS[name].inferred and given - set(FORMATS[name].options)]
        name = next(name for name in names if name not in ruled_out and FORMATS[name].matches(stream))
        if name == "edges" and "seq" in ruled_out and not options.get("columns") and seq.is_seq(stream):
            name = "updates"
    stream.accept_only(FORMATS[name].options + spent, FORMATS[name].title)
    return name


def _foreign(stream: Stream) -> str | None:
    if kind := text_kind(
        stream.source.sample.text, stream.source.suffix, tables_too=not stream.options.get("columns")
    ):
        return kind
    kind = xml_graphs.other_xml(stream)
    return kind and f"{kind}, which is not read; export an edge list or GraphML"


def _checked_at_end(stream: Stream, batches: Iterator[Updates]) -> Iterator[Updates]:
    for updates in batches:
        stream.note_first_edge(updates.rows)
        yield updates
    if not stream.is_whole:
        return
    if not stream.vertex_count:
        stream.source.warn(f"{stream.source.name}: holds no vertices and no edges")
    if unused := [label for label in stream.cost_table or () if stream.find(label) < 0]:
        stream.source.warn(f"{stream.options['costs']}: ignored {first_of(unused)}, not in the graph")


def _borne_out(stream: Stream, batches: Iterator[Updates]) -> Iterator[Updates]:
    """Read until the rows could name the declared vertices, so that an error comes before their cost."""
    ahead, unmet = [], 0 if stream.source.live else stream.declared - TRUSTED_VERTICES
    while unmet > 0 and (updates := next(batches, None)) is not None:
        ahead.append(updates)
        unmet -= 2 * len(updates)
    yield from ahead
    del ahead
    yield from batches
