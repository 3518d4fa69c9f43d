"""GML: keys and values in nested brackets, as networkx, igraph, Gephi and yEd write them."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator

from arbordom._errors import InputError
from arbordom._readers.graph.nodes import NodeGraph, warn_of_further_graphs
from arbordom._readers.graph.stream import DIRECTIONS, Stream
from arbordom._readers.text.messages import shown

_GAP = r"(?:\s++|#.*+)*+"
_WORD = r'[^\s\[\]"]++'
_PAIR = re.compile(rf'{_GAP}(?:(\])|({_WORD})\s*+(?:(\[)|"([^"]*+)"|({_WORD}))|\Z)')
# Gephi gives each key a line, and neither quotes an id nor guards the quotes within a label.
_GEPHI_PAIR = re.compile(
    rf'\s*+(?:(\])|({_WORD})\s*+(?:(\[)(?=\s)|"(?s:(.*?))"[ \t]*$|(.*\S))|\Z)', re.MULTILINE
)
_GEPHI = re.compile(r'^\s*Creator "Gephi[^"]*"\s*$(?s:.*?)^\s*node\s*\n\s*\[\s*\n', re.MULTILINE)
_REST_OF_NAME = re.compile(
    r'[ \t]+(?!(?:id|label|source|target|value|weight)\s|#)[^\n\[\]"]*[^\s\[\]"](?=[ \t]*\n)'
)
_INTEGER = re.compile(r"[+-]?\d{1,100}")
_REFERENCE = re.compile(r"&(?:#(\d{1,7})|#x([0-9a-fA-F]{1,6})|\w+);")
_OPEN, _CLOSE = "[", "]"


def is_gml(stream: Stream) -> bool:
    """Whether `graph [` opens a line, or follows `Creator` and the like on the first."""
    opening = r"^[ \t]*((Creator|Version)\b.*\s)?graph\s*\[(?!\S*\])"
    return bool(re.search(opening, stream.source.sample.text, re.IGNORECASE | re.MULTILINE))


def read_gml(stream: Stream) -> None:
    """Fill the stream from GML. Labels are used if every node has its own, and ids otherwise."""
    graph, pairs = NodeGraph(stream, "label"), _Pairs(stream)
    path: list[str] = []
    fields: dict[str, str] = {}
    graphs = 0
    for bracket, key, value in pairs:
        if bracket == _OPEN:
            path.append(key.lower())
            stream.source.check_depth(len(path))
            graphs += path == ["graph"]
            if len(path) == 2:
                fields = {}
        elif bracket == _CLOSE:
            if not path:
                raise pairs.error("a ] closes nothing")
            if graphs == 1 and len(path) == 2 and path[0] == "graph":
                _add(graph, path[1], fields, pairs)
            path.pop()
        elif len(path) == 2:
            fields.setdefault(key, value)
        elif path == ["graph"] and (key, value) == ("directed", "1"):
            stream.ignore(DIRECTIONS)
    if path or not graphs:
        raise stream.source.error(
            "a [ is never closed; the file may be cut short" if path else "holds no `graph [`"
        )
    if graphs > 1:
        warn_of_further_graphs(stream)
    graph.check_listed(strict=True)
    graph.finish()


def _add(graph: NodeGraph, kind: str, fields: dict[str, str], pairs: _Pairs) -> None:
    required = {"node": ["id"], "edge": ["source", "target"]}.get(kind, [])
    ids = [fields.pop(key, "") for key in required]
    if not all(ids):
        raise pairs.error(f"this {kind} has no {required[ids.index('')]}")
    if kind == "node":
        graph.add_node(ids[0], fields)
    elif kind == "edge":
        graph.add_edge(ids[0], ids[1])
        graph.edge_attributes.update(dict.fromkeys(key for key in fields if key != "id"))


class _Pairs:
    """Iterating gives (bracket, key, value), where the parts that do not apply are empty."""

    def __init__(self, stream: Stream) -> None:
        self._source = stream.source
        self._pattern = _GEPHI_PAIR if _GEPHI.search(stream.source.sample.text[:2000]) else _PAIR
        self._text = stream.source.text()
        self._at = 0

    def error(self, problem: str) -> InputError:
        return self._source.error(problem, 1 + self._text.count("\n", 0, self._at))

    def __iter__(self) -> Iterator[tuple[str, str, str]]:
        while pair := self._pattern.match(self._text, self._at):
            self._at = pair.end()
            close, key, opening, quoted, bare = pair.groups()
            if close or opening:
                yield close or opening, key or "", ""
            elif key is None:
                return
            elif quoted is not None:
                yield "", key, _REFERENCE.sub(_character, quoted)
            elif _INTEGER.fullmatch(bare):
                yield "", key, str(int(bare))
            else:
                if key in ("id", "label", "source", "target") and (rest := self._rest_of_name()):
                    bare, self._at = bare + rest[0], rest.end()
                yield "", key, bare
        found = self._text[self._at : self._at + 1000].strip().partition("\n")[0]
        self._at = self._text.find(found, self._at)
        raise self.error(f"expected a key and its value, found {shown(found)}")

    def _rest_of_name(self) -> re.Match[str] | None:
        return _REST_OF_NAME.match(self._text, self._at, self._at + 1000)


def _character(reference: re.Match[str]) -> str:
    if not reference[1] and not reference[2]:
        import html  # Slow to import, and seldom needed.

        return html.unescape(reference[0])
    code = int(reference[1]) if reference[1] else int(reference[2], 16)
    return chr(code) if code <= sys.maxunicode else reference[0]
