"""Traces: α, ε, costs and updates as JSON, enough to repeat a run exactly."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import attrs
import numpy as np

from arbordom._errors import InputError
from arbordom._readers.graph.stream import MOST_VERTICES, StatedParameters, Stream
from arbordom._readers.graph.updates import DELETE, INSERT, Updates
from arbordom._readers.text.documents import parse_json, read_json
from arbordom._readers.text.messages import shown
from arbordom._readers.text.numbers import exact
from arbordom._readers.text.options import FilePath

_REQUIRED = ("format", "alpha", "epsilon", "vertices", "updates")
_OPTIONAL = ("about", "costs")
_VERTEX_REQUIRED = ("dom", "lev", "views")
_VERTEX_OPTIONAL = ("zlev", "forgotten", "propped", "lost")
_MOST_LOST = 2**31


class StartVertex(NamedTuple):
    """One vertex of the state that a trace begins in. Its dead weight is given by what it came from."""

    dom: int
    lev: int
    zlev: int
    views: tuple[tuple[int, int], ...]  # a neighbour, and the level at which this vertex views it
    forgotten: tuple[int, ...] = ()
    propped: bool = False  # its dead weight is γc
    lost: tuple[tuple[int, int], ...] = ()  # a level, and how many times its value is in the dead weight

    @property
    def neighbourhood(self) -> list[int]:
        return [u for u, _ in self.views] + list(self.forgotten)


def start_edges(start: Sequence[StartVertex] | None) -> list[tuple[int, int]]:
    """Return the edges that a trace begins with, smaller end first."""
    return [(v, u) for v, vertex in enumerate(start or ()) for u in sorted(vertex.neighbourhood) if v < u]


@attrs.frozen
class TraceFile:
    """The fields of a trace. Each update is ("+" or "-", u, v) and is legal when its turn comes."""

    alpha: int
    epsilon: Fraction
    vertices: int
    costs: tuple[Fraction, ...] | None
    updates: tuple[tuple[str, int, int], ...]
    about: str
    start: tuple[StartVertex, ...] | None = None


def read_trace_file(path: FilePath) -> TraceFile:
    """Read a trace; an `InputError` names the file, and the line or the field."""
    return _parse_named(read_json(path), str(path))


def read_trace_stream(stream: Stream) -> None:
    """Fill the stream from a trace. The edges of its start come first, as insertions."""
    source = stream.source
    trace = _parse_named(parse_json(source, source.text()), source.name)
    stream.declare(trace.vertices, None, first=0)
    stream.stated = StatedParameters(trace.alpha, trace.epsilon, trace.start)
    stream.dynamic = True
    stream.own_costs = trace.costs
    rows = [(INSERT, u, v) for u, v in start_edges(trace.start)]
    rows += [(INSERT if op == "+" else DELETE, u, v) for op, u, v in trace.updates]
    stream.batches = iter([Updates(np.array(rows, dtype=np.int64).reshape(-1, 3))])


def _parse_named(document: object, name: str) -> TraceFile:
    try:
        return parse_trace(document)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def parse_trace(document: object) -> TraceFile:
    """Check the JSON form of a trace; an `InputError` names the first field that is wrong."""
    if not isinstance(document, dict):
        raise _expected("a trace", "a JSON object", document)
    if (version := _integer(document.get("format", 1), "format", 0)) not in (1, 2):
        raise InputError(f"format: this version reads traces of formats 1 and 2, not {version}")
    if version == 1 and "start" in document:
        raise InputError("start: only a trace of format 2 has this field")
    _require_fields(document, "", "a trace", _REQUIRED, _OPTIONAL + ("start",) * (version == 2))
    epsilon = _rational(document["epsilon"], "epsilon")
    if not 0 < epsilon < Fraction(1, 3):
        raise _expected("epsilon", "a number strictly between 0 and 1/3", document["epsilon"])
    about = document.get("about", "")
    if not isinstance(about, str):
        raise _expected("about", "a string", about)
    vertices = _integer(document["vertices"], "vertices", 1, MOST_VERTICES)
    start = _start(document["start"], vertices) if "start" in document else None
    return TraceFile(
        alpha=_integer(document["alpha"], "alpha", 1),
        epsilon=epsilon,
        vertices=vertices,
        costs=_costs(document["costs"], vertices) if "costs" in document else None,
        updates=_updates(document["updates"], vertices, set(start_edges(start))),
        about=about,
        start=start,
    )


def _require_fields(
    fields: dict[str, Any], path: str, owner: str, required: tuple[str, ...], optional: tuple[str, ...]
) -> None:
    for name in required:
        if name not in fields:
            raise InputError(f"{path}{name}: this field of {owner} is missing")
    # A misspelt "costs" would otherwise be ignored silently.
    for name in fields:
        if name not in required + optional:
            raise InputError(
                f"{path}{shown(name)}: unknown field; {owner} has {', '.join(required + optional)}"
            )


def _expected(field: str, wanted: str, value: object) -> InputError:
    found = shown(value) if isinstance(value, str) else shown(value)[1:-1]
    return InputError(f"{field}: expected {wanted}, found {found}")


def _integer(value: object, field: str, least: int, most: int | None = None) -> int:
    if type(value) is not int or value < least or (most is not None and value > most):
        bounds = f"of at least {least}" if most is None else f"from {least} to {most:,}"
        raise _expected(field, f"an integer {bounds}", value)
    return value


def _rational(value: object, field: str) -> Fraction:
    number = exact(str(value))
    if number is None:
        raise _expected(field, 'a number such as "3/4" or 0.75', value)
    return Fraction(number)


def _list(value: object, field: str) -> list[Any]:
    if not isinstance(value, list):
        raise _expected(field, "a list", value)
    return value


def _costs(value: object, vertices: int) -> tuple[Fraction, ...]:
    entries = _list(value, "costs")
    if len(entries) != vertices:
        raise _expected("costs", f"one for each of the {vertices:,} vertices", len(entries))
    costs = tuple(_rational(entry, f"costs[{v}]") for v, entry in enumerate(entries))
    for v, cost in enumerate(costs):
        if not 0 < cost <= 1:
            raise _expected(f"costs[{v}]", "a cost above 0 and at most 1", entries[v])
    return costs


def _start(value: object, vertices: int) -> tuple[StartVertex, ...]:
    entries = _list(value, "start")
    if len(entries) != vertices:
        raise _expected("start", f"an entry for each of the {vertices:,} vertices", len(entries))
    start = tuple(_start_vertex(entry, f"start[{v}]", vertices - 1) for v, entry in enumerate(entries))
    around = [set(vertex.neighbourhood) for vertex in start]
    for v, vertex in enumerate(start):
        if len(around[v]) < len(vertex.neighbourhood):
            raise InputError(f"start[{v}]: a neighbour is listed twice in views and forgotten")
        if v not in around[v]:
            raise InputError(f"start[{v}]: vertex {v} must view itself or have forgotten itself")
        for u in vertex.neighbourhood:
            if v not in around[u]:
                raise InputError(f"start[{u}]: its neighbour {v} is neither viewed nor forgotten")
    return start


def _start_vertex(entry: object, field: str, last: int) -> StartVertex:
    if not isinstance(entry, dict):
        raise _expected(field, "a JSON object", entry)
    _require_fields(entry, f"{field}.", "a vertex", _VERTEX_REQUIRED, _VERTEX_OPTIONAL)
    if not isinstance(propped := entry.get("propped", False), bool):
        raise _expected(f"{field}.propped", "true or false", propped)
    lev = _integer(entry["lev"], f"{field}.lev", 0)
    forgotten = _list(entry.get("forgotten", []), f"{field}.forgotten")
    return StartVertex(
        dom=_integer(entry["dom"], f"{field}.dom", 0),
        lev=lev,
        zlev=_integer(entry.get("zlev", lev), f"{field}.zlev", 0, lev),
        views=_pairs(entry["views"], f"{field}.views", last, None),
        forgotten=tuple(_integer(u, f"{field}.forgotten", 0, last) for u in forgotten),
        propped=propped,
        lost=_pairs(entry.get("lost", []), f"{field}.lost", None, _MOST_LOST),
    )


def _pairs(
    value: object, field: str, most_first: int | None, most_second: int | None
) -> tuple[tuple[int, int], ...]:
    pairs = []
    for index, pair in enumerate(_list(value, field)):
        place = f"{field}[{index}]"
        if not isinstance(pair, list) or len(pair) != 2:
            raise _expected(place, "a list of two integers", pair)
        pairs.append((_integer(pair[0], place, 0, most_first), _integer(pair[1], place, 0, most_second)))
    return tuple(pairs)


def _updates(value: object, vertices: int, present: set[tuple[int, int]]) -> tuple[tuple[str, int, int], ...]:
    updates = []
    for index, row in enumerate(_list(value, "updates")):
        field = f"updates[{index}]"
        if not isinstance(row, list) or len(row) != 3 or row[0] not in ("+", "-"):
            raise _expected(field, '["+", u, v] or ["-", u, v]', row)
        op, (u, v) = row[0], (_integer(end, field, 0, vertices - 1) for end in row[1:])
        edge = (min(u, v), max(u, v))
        if u == v or (op == "+") == (edge in present):
            reason = "a self-loop" if u == v else "already present" if op == "+" else "absent"
            action = "insert" if op == "+" else "delete"
            raise InputError(f"{field}: cannot {action} {{{u}, {v}}}, which is {reason}")
        present ^= {edge}
        updates.append((op, u, v))
    return tuple(updates)
