"""Graphs in JSON: nodes and links, lists of neighbours, or a table of edges as one document or one a line."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from arbordom._errors import InputError
from arbordom._readers.formats.trace import read_trace_stream
from arbordom._readers.graph.nodes import NodeGraph
from arbordom._readers.graph.stream import DIRECTIONS, Stream
from arbordom._readers.tables.layout import MOST_COLUMNS
from arbordom._readers.tables.names import COST, OPERATION, TIME, WEIGHT, named_ends, positions
from arbordom._readers.text.cells import as_csv, become_table, cell_text
from arbordom._readers.text.documents import parse_json
from arbordom._readers.text.messages import listed, shown
from arbordom._readers.text.numbers import is_natural
from arbordom._readers.text.options import NODE_OPTIONS
from arbordom._readers.text.source import Origin, Source

_START = re.compile(r'\s*(//.*\s*)*+(\{\s*["}]|\[\s*([\[{]|\]\s*\Z))')
_NODES, _LINKS = ("nodes", "vertices"), ("links", "edges", "arcs", "relationships")
_HYPEREDGES = ("hyperedges", "hyperlinks", "incidences")
_IDS = ("id", "key", "name", "label")
_LONE_VERTEX, _FIRST_ENDS, _SECOND_ENDS = ("vertex", "node"), ("u", "source", "from"), ("v", "target", "to")


def is_json(stream: Stream) -> bool:
    """Whether the file starts like an object, or like a list of objects or lists."""
    return bool(_START.match(stream.source.sample.text))


def is_json_lines(stream: Stream) -> bool:
    """Whether the first line is a whole record, and is not the whole of a document."""
    source = stream.source
    first, _, rest = source.sample.text.lstrip().partition("\n")
    if not first.startswith(("{", "[")) or not (rest.strip() or source.live or source.suffix == ".jsonl"):
        return False
    try:
        record = json.loads(first)
    except (ValueError, RecursionError):
        return False
    values = record.values() if isinstance(record, dict) else record
    return bool(rest.strip()) or not any(isinstance(value, list | dict) for value in values)


def open_json_lines(stream: Stream) -> None:
    """Make the records the source's table. The fields that the first lines have are its columns."""
    source = stream.source
    aliases: dict[str, str] = {}
    sample = list(_records(source, [source.sample.text.encode()], counts=False))
    names = _names(source, sample)
    if names and positions(OPERATION, names):
        names, aliases = _update_fields(names)
    source.origin = Origin("line", has_names=names is not None)
    source.rewrite(lambda blocks: as_csv(source, _rows(source, _records(source, blocks), names, aliases)))
    stream.notes.append("JSON lines")


def _update_fields(names: list[str]) -> tuple[list[str], dict[str, str]]:
    """Return the columns of a list of updates, and the column for each other name that a field may have.

    The first lines may show no vertex alone, no cost, or no edge, and yet a later one may.
    """
    fields = [name for name in names if name not in _LONE_VERTEX]
    aliases = {}
    if not named_ends(fields):
        sides = (("u", _FIRST_ENDS), ("v", _SECOND_ENDS))
        aliases = {name: end for end, spellings in sides for name in spellings}
        fields = [name for name in fields if name not in aliases]
        if any(not any(positions(kind, [name]) for kind in (OPERATION, TIME, WEIGHT)) for name in fields):
            return names, {}  # The ends have names of their own.
        fields += ["u", "v"]
    first_end = fields[named_ends(fields)[0][0]]
    aliases |= dict.fromkeys(_LONE_VERTEX, first_end)
    return fields if positions(COST, fields) else [*fields, "cost"], aliases


def _records(source: Source, blocks: Iterable[bytes], *, counts: bool = True) -> Iterator[Any]:
    """Yield None for a line that is blank or skipped. The sample is read twice, and `counts` once."""
    lines = (line for block in blocks for line in block.decode().split("\n")[:-1])
    for number, line in enumerate(lines, 1):
        try:
            record = parse_json(source, line, number) if line.strip() else None
        except InputError as error:
            record = None
            if counts or not source.bad_rows:
                source.skip(error)
        yield record


def _names(source: Source, records: Sequence[Any]) -> list[str] | None:
    """Return the fields of the objects, or None if the records are lists."""
    names = list(
        {name: None for record in records if isinstance(record, dict) for name in _unwrapped(record)}
    )
    if len(names) > MOST_COLUMNS:
        raise source.error(f"the records have {len(names):,} fields, above the limit of {MOST_COLUMNS:,}")
    return names or None


def _rows(
    source: Source, records: Iterable[Any], names: list[str] | None, aliases: dict[str, str]
) -> Iterator[Sequence[object]]:
    if names:
        yield names
    known, warned = set(names or ()), False
    for number, record in enumerate(records, 1 + bool(names)):
        if record is None:
            yield []
        elif not isinstance(record, dict if names else list):
            expected = "an object" if names else "a list"
            source.skip(source.error(f"expected {expected}, found {shown(record)}", number))
            yield []
        elif names:
            record = _unwrapped(record)
            for alias in aliases.keys() & record.keys():
                if record.get(aliases[alias]) is None:
                    record[aliases[alias]] = record.pop(alias)
            if not warned and (warned := not record.keys() <= known):
                late = listed([name for name in record if name not in known])
                source.warn(f"ignored the field {late}, which the first records lack", number)
            yield [_end(record.get(name)) for name in names]
        else:
            yield list(record)


def _unwrapped(record: Any) -> Any:
    """Cytoscape keeps an element's fields under "data"; graphology and others, its attributes apart."""
    for wrapper in ("data", "attributes", "metadata", "properties"):
        if isinstance(record, dict) and isinstance(inner := record.get(wrapper), dict):
            record = inner | {name: value for name, value in record.items() if name != wrapper}
    return record


def _end(value: Any) -> Any:
    """D3 replaces the ends of a link by the nodes themselves."""
    return next((value[name] for name in _IDS if name in value), value) if isinstance(value, dict) else value


def open_json(stream: Stream) -> bool:
    """Fill the stream from a document, or else make its table the source's text and return True."""
    source = stream.source
    text = source.text()
    document = parse_json(source, text)
    if (
        isinstance(document, dict)
        and document.keys() & {"alpha", "epsilon", "updates"}
        and _is_trace(document)
    ):
        stream.format = "trace"
        stream.accept_only((), "trace")
        source.rewrite(lambda _: [text.encode()])
        read_trace_stream(stream)
        return False
    document = _graph_within(stream, document)
    if isinstance(document, dict) and (
        document.get("directed") is True or document.get("type") == "directed"
    ):
        stream.ignore(DIRECTIONS)
    if (
        isinstance(document, dict)
        and (_field(document, _NODES) or _field(document, _LINKS))
        and _field(document, _HYPEREDGES)
    ):
        raise source.error("holds hyperedges, which are not read; write each edge with a source and a target")
    if parts := _nodes_and_links(document):
        stream.accept_only(NODE_OPTIONS, "node-link JSON")
        _read_node_link(stream, *parts)
        return False
    records = _table(document)
    if records is None:
        geo = isinstance(document, dict) and document.get("type") in ("FeatureCollection", "Topology")
        kind = (
            "GeoJSON, which is not read" if geo else "JSON with no nodes and links, table of edges or trace"
        )
        raise source.error(f"this is {kind}; export an edge list or GraphML")
    names = _names(source, records)
    if (names and "CXVersion" in names) or "numberVerification" in (names or ()):
        raise source.error("this is Cytoscape's CX, which is not read; export GraphML or Cytoscape.js JSON")
    become_table(source, _rows(source, records, names, {}), Origin("record", has_names=names is not None))
    stream.notes.append("JSON")
    return True


def _is_trace(document: dict[str, Any]) -> bool:
    """Other graphs may have a vertex or a field called alpha."""
    return not document.keys() & set(_LINKS) and bool(document.keys() & {"format", "vertices"})


def _graph_within(stream: Stream, document: Any) -> Any:
    """Unwrap the JSON Graph Format, and Cytoscape's elements."""
    if isinstance(document, dict) and isinstance(graphs := document.get("graphs"), list):
        if len(graphs) != 1:
            raise stream.source.error(f"holds {len(graphs):,} graphs; keep one")
        document = graphs[0]
    for wrapper in ("graph", "elements"):
        if isinstance(document, dict) and wrapper in document and not document.keys() & {*_NODES, *_LINKS}:
            document = document[wrapper] if wrapper == "elements" or len(document) == 1 else document
    if isinstance(document, list) and all(isinstance(item, dict) and "data" in item for item in document):
        items = list(map(_unwrapped, document))
        nodes, links = ([item for item in items if ("source" in item) == link] for link in (False, True))
        return {"nodes": nodes, "edges": links} if nodes else document
    return document


def _field(document: dict[str, Any], names: tuple[str, ...]) -> Any:
    found = (
        value for name, value in document.items() if name.lower() in names and isinstance(value, list | dict)
    )
    return max(found, key=len, default=None)


def _nodes_and_links(document: Any) -> tuple[list[Any], list[Any]] | None:
    if not isinstance(document, dict):
        return None
    nodes, links = _field(document, _NODES), _field(document, _LINKS)
    if nodes is None:
        return _neighbour_lists(document) if links is None else None
    if isinstance(nodes, dict):
        nodes = [(value if isinstance(value, dict) else {}) | {"id": key} for key, value in nodes.items()]
    nodes = [_unwrapped(node) if isinstance(node, dict) else {"id": node} for node in nodes]
    lists = document.get("adjacency")
    if isinstance(lists, list) and len(lists) == len(nodes) and all(isinstance(row, list) for row in lists):
        return nodes, [
            [_end(node), _end(other)] for node, row in zip(nodes, lists, strict=True) for other in row
        ]
    return None if links is None else (nodes, list(links.values()) if isinstance(links, dict) else links)


def _neighbour_lists(document: dict[str, Any]) -> tuple[list[Any], list[Any]] | None:
    """Read `{"a": ["b", "c"], ...}`, where most neighbours are keys too, unlike the cells of a table."""
    if not all(isinstance(row, list | dict) for row in document.values()):
        return None
    cells = [(u, v, row[v] if isinstance(row, dict) else {}) for u, row in document.items() for v in row]
    if not cells or 2 * sum(cell_text(v) in document for _, v, _ in cells) < len(cells):
        return None
    # A small table whose columns and rows are both numbered has such keys too, but no empty diagonal.
    if any(u == v and is_natural(u) and value and not isinstance(value, dict) for u, v, value in cells):
        return None
    ids = dict.fromkeys([*document, *(cell_text(v) for _, v, _ in cells)])
    return [{"id": node} for node in ids], [[u, v] for u, v, value in cells if value not in (0, None)]


def _table(document: Any) -> list[Any] | None:
    """Return the records of a list, or of any of the forms in which pandas writes a frame."""
    if not isinstance(document, dict):
        return document if isinstance(document, list) else None
    values = list(document.values())
    if isinstance(rows := document.get("data", _field(document, _LINKS)), list):
        names = document.get("columns")
        if not isinstance(names, list) or not all(isinstance(row, list) for row in rows):
            return rows
        return [dict(zip(map(cell_text, names), row, strict=False)) for row in rows]
    if not named_ends(list(document)[:MOST_COLUMNS]):
        by_row = values and all(isinstance(value, dict) for value in values) and named_ends(list(values[0]))
        return values if by_row else None
    if all(isinstance(column, dict) for column in values):
        rows = {row: None for column in values for row in column}
        return [{name: column.get(row) for name, column in document.items()} for row in rows]
    if all(isinstance(column, list) and len(column) == len(values[0]) for column in values):
        return [dict(zip(document, row, strict=True)) for row in zip(*values, strict=True)]
    return None if any(isinstance(value, list | dict) for value in values) else [document]


def _read_node_link(stream: Stream, nodes: list[dict[str, Any]], links: list[Any]) -> None:
    """Links name the nodes by a field that tells them apart, or else by their positions in the list."""
    graph = NodeGraph(stream)
    ends = _link_ends(graph, links)
    texts = list(map(cell_text, ends))
    fields = [
        name for name in (*_IDS, *list(nodes[0] if nodes else ())[:20]) if all(name in node for node in nodes)
    ]
    columns = {name: [cell_text(node[name]) for node in nodes] for name in fields}
    distinct = [name for name in columns if len(set(columns[name]) - {""}) == len(nodes)]
    named = set(texts)
    matching = [name for name in distinct if named <= set(columns[name])]
    usual = next((name for name in distinct if name in _IDS), None)
    by_place = all(type(end) is int and 0 <= end < len(nodes) for end in ends)
    if by_place and not any(name in _IDS or re.search("(?i)(id|node)$", name) for name in matching):
        field = usual
        ids = columns[field] if field else list(map(str, range(len(nodes))))
        # With ids 1 to n, a link to 0 shows positions. With other numbers for ids, nothing does.
        if field and 0 not in ends and named & set(ids):
            raise stream.source.error(
                "it is unclear whether the links give the nodes' ids or their positions"
            )
        texts = [ids[end] for end in ends]
        stream.notes.append("links give positions in the list of nodes")
    else:
        field = next(iter(matching), "id" if "id" in columns else usual)
        if field is None:
            raise stream.source.error(
                "the links give neither positions in the list of nodes nor a field of theirs"
            )
        ids = columns[field]
    for node_id, node in zip(ids, nodes, strict=True):
        is_asked_for = field in (stream.options.get("label"), stream.options.get("weight"))
        graph.add_node(node_id, node if is_asked_for else {key: node[key] for key in node if key != field})
    for u, v in zip(texts[::2], texts[1::2], strict=True):
        graph.add_edge(u, v)
    graph.check_listed(strict=field not in distinct)
    graph.finish(field or "position")


def _link_ends(graph: NodeGraph, links: list[Any]) -> list[Any]:
    source = graph.stream.source
    links = list(map(_unwrapped, links))
    names = _names(source, links) or []
    pairs = [(names[u], names[v]) for u, v in named_ends(names)]
    pair = next((pair for pair in (("source", "target"), ("from", "to")) if pair in pairs), None)
    if names and not pair and len(pairs) != 1:
        raise source.error(f"it is unclear which of the links' fields are their ends: {listed(names)}")
    keys = pair or (pairs[0] if pairs else ())
    graph.edge_attributes.update({name: None for name in names if name not in keys})
    ends: list[Any] = []
    for number, link in enumerate(links, 1):
        found = [link.get(key) for key in keys] if isinstance(link, dict) else link
        if not isinstance(found, list) or len(found) < 2 or None in found[:2]:
            raise source.error(f"link {number:,} lacks its source or its target: {shown(link)}")
        ends += map(_end, found[:2])
    return ends
