"""GML and GraphML, through networkx."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from arbordom._readers.graph.stream import Stream, updates_of
from arbordom._readers.text.messages import shown

_GML_GRAPH = re.compile(r"(?:^|(?<=\s))graph\s*\[", re.IGNORECASE)


def is_gml(stream: Stream) -> bool:
    """Whether `graph [` opens a line, or follows `Creator` and the like on the first."""
    opening = r"^[ \t]*((Creator|Version)\b.*\s)?graph\s*\[(?!\S*\])"
    return bool(re.search(opening, stream.source.sample.text, re.IGNORECASE | re.MULTILINE))


def is_graphml(stream: Stream) -> bool:
    """Whether the file is XML with a graphml element."""
    text = stream.source.sample.text
    return text.lstrip().startswith("<") and "<graphml" in text


def read_gml(stream: Stream) -> None:
    """Fill the stream from GML. Labels are used if every node has its own, and ids otherwise."""
    # networkx refuses a repeated edge unless the graph is declared a multigraph.
    text = _GML_GRAPH.sub("graph [ multigraph 1 ", stream.source.text(), count=1)
    graph = _parsed(stream, lambda networkx: networkx.parse_gml(text.split("\n"), label=None))
    labels = [str(label) for _, label in graph.nodes(data="label", default="")]
    named = all(labels) and len(set(labels)) == len(labels)
    stream.notes.append("vertices named by " + ("label" if named else "id"))
    _fill(stream, graph, labels if named else list(map(str, graph)))


def read_graphml(stream: Stream) -> None:
    """Fill the stream from GraphML. A vertex is named by its id."""
    text = stream.source.text().lstrip()
    if "<!ENTITY" in text:
        raise stream.source.error("defines XML entities, which can expand without limit and are not read")
    graph = _parsed(stream, lambda networkx: networkx.parse_graphml(text, force_multigraph=True))
    if len(re.findall(r"<graph[\s>]", text)) > 1:
        stream.source.warn(f"{stream.source.name}: holds several graphs, and only the first was read")
    _fill(stream, graph, list(map(str, graph)))


def _parsed(stream: Stream, parse: Callable[[Any], Any]) -> Any:
    try:
        import networkx
    except ImportError:
        raise stream.source.error("reading it needs networkx: pip install 'arbordom[graphs]'") from None
    try:
        with warnings.catch_warnings(action="ignore"):  # They concern attributes, which are not used.
            return parse(networkx)
    except MemoryError:
        raise
    except Exception as error:  # networkx reports a damaged file with almost any kind of exception.
        raise stream.source.error(f"networkx cannot read it: {str(error)[:200]!r}") from None


def _fill(stream: Stream, graph: Any, labels: list[str]) -> None:
    for vertex, label in enumerate(labels):
        # A character reference can spell half of a surrogate pair.
        if stream.labels.add(label.encode(errors="backslashreplace").decode()) != vertex:
            raise stream.source.error(f"two nodes are named {shown(label)}")
    stream.declared = len(labels)
    if graph.is_directed():
        stream.notes.append("directions ignored")
    ids = {node: vertex for vertex, node in enumerate(graph)}
    ends = [ids[end] for edge in graph.edges() for end in edge]
    stream.batches = iter([updates_of(np.array(ends, dtype=np.int64))])
