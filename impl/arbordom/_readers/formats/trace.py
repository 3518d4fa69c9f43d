"""Traces: α, ε, costs and updates as JSON, enough to repeat a run exactly."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import attrs
import numpy as np

from arbordom._errors import InputError
from arbordom._readers.graph.stream import DELETE, INSERT, MOST_VERTICES, StatedParameters, Stream
from arbordom._readers.text.documents import parse_json, read_json
from arbordom._readers.text.messages import shown
from arbordom._readers.text.numbers import exact
from arbordom._readers.text.options import FilePath

_REQUIRED = ("format", "alpha", "epsilon", "vertices", "updates")
_OPTIONAL = ("about", "costs")


@attrs.frozen
class TraceFile:
    """The fields of a trace. Each update is ("+" or "-", u, v) and is legal when its turn comes."""

    alpha: int
    epsilon: Fraction
    vertices: int
    costs: tuple[Fraction, ...] | None
    updates: tuple[tuple[str, int, int], ...]
    about: str


def read_trace_file(path: FilePath) -> TraceFile:
    """Read a trace; an `InputError` names the file, and the line or the field."""
    return _parse_named(read_json(path), str(path))


def read_trace_stream(stream: Stream) -> None:
    """Fill the stream from a trace."""
    source = stream.source
    trace = _parse_named(parse_json(source, source.text()), source.name)
    stream.declare(trace.vertices, None, first=0)
    stream.stated = StatedParameters(trace.alpha, trace.epsilon)
    stream.dynamic = True
    stream.own_costs = trace.costs
    rows = [(INSERT if op == "+" else DELETE, u, v) for op, u, v in trace.updates]
    stream.batches = iter([np.array(rows, dtype=np.int64).reshape(-1, 3)])


def _parse_named(document: object, name: str) -> TraceFile:
    try:
        return parse_trace(document)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def parse_trace(document: object) -> TraceFile:
    """Check the JSON form of a trace, format 1; an `InputError` names the first field that is wrong."""
    if not isinstance(document, dict):
        raise _expected("a trace", "a JSON object", document)
    if "format" in document and _integer(document["format"], "format", 0) != 1:
        raise InputError(f"format: this version reads traces of format 1, not {document['format']}")
    for name in _REQUIRED:
        if name not in document:
            raise InputError(f"{name}: this field of a trace is missing")
    # A misspelt "costs" would otherwise be ignored silently.
    for name in document:
        if name not in _REQUIRED + _OPTIONAL:
            raise InputError(f"{shown(name)}: unknown field; a trace has {', '.join(_REQUIRED + _OPTIONAL)}")
    epsilon = _rational(document["epsilon"], "epsilon")
    if not 0 < epsilon < Fraction(1, 3):
        raise _expected("epsilon", "a number strictly between 0 and 1/3", document["epsilon"])
    about = document.get("about", "")
    if not isinstance(about, str):
        raise _expected("about", "a string", about)
    vertices = _integer(document["vertices"], "vertices", 1, MOST_VERTICES)
    return TraceFile(
        alpha=_integer(document["alpha"], "alpha", 1),
        epsilon=epsilon,
        vertices=vertices,
        costs=_costs(document["costs"], vertices) if "costs" in document else None,
        updates=_updates(document["updates"], vertices),
        about=about,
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


def _updates(value: object, vertices: int) -> tuple[tuple[str, int, int], ...]:
    present: set[tuple[int, int]] = set()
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
