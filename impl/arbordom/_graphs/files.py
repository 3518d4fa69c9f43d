"""The graph that a file ends on, as the arguments of a `DominatingSet`."""

from __future__ import annotations

import inspect
import numbers
import warnings
from datetime import date, timedelta
from os import PathLike
from typing import Any

import numpy as np

from arbordom._errors import InputError
from arbordom._readers import ReadOptions, Stream, open_stream
from arbordom._readers.graph.edges import FinalGraph, skipped_rows
from arbordom._readers.graph.updates import joined

_CALLER_OF_FROM_FILE = 3
_DIGITS_OF_INT64 = 18


def arguments_from(path: str | PathLike[str], options: dict[str, Any], build: type) -> dict[str, Any]:
    """Read the file by the reading options, and pass the others on to `build`."""
    reading: Any = {
        name: _as_typed(name, options[name]) for name in options if name in ReadOptions.__annotations__
    }
    others = {name: value for name, value in options.items() if name not in reading}
    inspect.signature(build).bind(None, **others)  # a misspelt option fails before the file is read
    found: list[str] = []
    try:
        with open_stream(path, on_warning=found.append, **reading) as stream:
            arguments = _arguments(stream)
    except InputError as error:
        if "--" in str(error):
            error.add_note("In Python a flag is a keyword: --default-cost 2 is default_cost=2.")
        raise
    for warning in found:
        warnings.warn(warning, stacklevel=_CALLER_OF_FROM_FILE)
    return arguments | others


def _as_typed(name: str, value: Any) -> Any:
    """The readers take text, as on the command line."""
    if name == "window" and isinstance(value, timedelta):
        return f"{value.total_seconds():f}s"
    if name == "at" and isinstance(value, date):
        return value.isoformat()
    if name == "columns" and isinstance(value, list | tuple):
        return ",".join(map(str, value))
    expected = bool if name in ("header", "bipartite", "drop_isolated", "intervals") else str
    if expected is str and isinstance(value, numbers.Number) and not isinstance(value, bool):
        try:
            return str(value)
        except ValueError:
            raise InputError(f"{name} is out of range: it is a number too long to print") from None
    if value is None or isinstance(value, expected) or (name == "costs" and isinstance(value, PathLike)):
        return value
    raise InputError(f"{name} must be a {expected.__name__}, not {type(value).__name__}")


def _arguments(stream: Stream) -> dict[str, Any]:
    updates = joined(stream.batches)
    stream.skip_warning(*skipped_rows(updates.rows))
    graph, texts = FinalGraph.of(stream, updates), stream.labels.texts()
    stream.warn_of_waiting_costs(graph.waiting_costs())
    vertices, edges = graph.vertices, graph.edges
    numbered = stream.labels.integer_count == len(texts)
    labels = np.array([int(text) for text in texts] if numbered else texts, dtype=object)
    costs = dict(zip(labels[vertices], map(graph.cost, vertices.tolist()), strict=True))
    stated = {"alpha": stream.stated.alpha, "epsilon": stream.stated.epsilon} if stream.stated else {}
    # Labels that fit go in as machine integers, with no Python work for each edge.
    fits = numbered and max(map(len, texts), default=0) <= _DIGITS_OF_INT64
    return {"graph": (labels.astype(np.int64) if fits else labels)[edges], "weight": costs, **stated}
