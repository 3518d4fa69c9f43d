"""Graphviz DOT. pydot would refuse `a, b -- c`, and its time doubles with each nested brace."""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import Mapping
from itertools import pairwise

import attrs
import numpy as np

from arbordom._errors import InputError
from arbordom._readers.graph.nodes import NodeGraph, warn_of_further_graphs
from arbordom._readers.graph.stream import DIRECTIONS, Stream
from arbordom._readers.text.messages import shown

_GAP = r"(?:\s++|//.*+|#.*+|/\*(?s:.*?)\*/)*+"
_QUOTED = r'"(?:[^"\\]++|\\(?s:.))*+"'
_NAME = rf"{_QUOTED}(?:{_GAP}\+{_GAP}{_QUOTED})*+|<[^{{]*>|(?:(?!/[/*])[^\s{{\[])*+"
_START = re.compile(rf"{_GAP}(strict\b{_GAP})?(di)?graph\b{_GAP}({_NAME}){_GAP}\{{(?!'|\}}\n.)", re.I)
_TOKEN = re.compile(
    rf"{_GAP}(?:(?P<mark>--|->|[][{{}};,:=+<])|(?P<quoted>{_QUOTED})"
    r"|(?P<word>(?![0-9])(?:\w|[^\x00-\x7f])++|-?(?:\.\d++|\d++\.?\d*+)(?![\w.]))|\Z)"
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_ID, _END = "a name", "the end of the file"
_MOST_IMPLIED_EDGES = 20_000_000


def is_dot(stream: Stream) -> bool:
    """Whether the file opens a graph."""
    return bool(_START.match(stream.source.sample.text))


def read_dot(stream: Stream) -> None:
    """Fill the stream from DOT. An edge to a subgraph is an edge to each of its nodes."""
    _Parser(stream).read()


class _Tokens:
    """The current token's `kind` is a mark, a keyword, `_ID` or `_END`."""

    def __init__(self, stream: Stream) -> None:
        self._source = stream.source
        self._text = stream.source.text()
        self._at = 0
        self.kind = self._value = ""
        self._advance()

    def error(self, problem: str) -> InputError:
        return self._source.error(problem, 1 + self._text.count("\n", 0, self._at))

    def skip(self, *kinds: str) -> bool:
        if found := self.kind in kinds:
            self._advance()
        return found

    def take(self, *kinds: str) -> str:
        value = self._value
        if not self.skip(*kinds):
            raise self.error(
                f"expected {' or '.join(kinds)}, found {_END if self.kind == _END else shown(value)}"
            )
        return value

    def name(self) -> str:
        parts = [self.take(_ID)]
        while self.skip("+"):
            parts.append(self.take(_ID))
        return "".join(parts)

    def _advance(self) -> None:
        token = _TOKEN.match(self._text, self._at)
        if not token:
            found = self._text[self._at : self._at + 1000].strip().partition("\n")[0]
            self._at = self._text.find(found, self._at)
            raise self.error(f"cannot read {shown(found)}; a name with signs in it needs quotes")
        self._at = token.end()
        mark, quoted, word = token.groups()
        if quoted:
            self.kind, self._value = _ID, quoted[1:-1].replace("\\\n", "").replace('\\"', '"')
        elif word:
            self.kind, self._value = word.lower() if word.lower() in _KEYWORDS else _ID, word
        elif mark == "<":
            self.kind, self._value = _ID, self._markup()
        else:
            self.kind = self._value = mark or _END

    def _markup(self) -> str:
        start, depth = self._at, 1
        for angle in _ANGLE.finditer(self._text, start):
            depth += 1 if angle[0] == "<" else -1
            if not depth:
                self._at = angle.end()
                return self._text[start : angle.start()]
        raise self.error("a < is never closed")


@attrs.define
class _Scope:
    """A graph or a subgraph. It keeps all of these if it is opened again."""

    defaults: ChainMap[str, str] = attrs.Factory(ChainMap)
    members: dict[int, None] = attrs.Factory(dict)
    subgraphs: dict[str, _Scope] = attrs.Factory(dict)


class _Parser:
    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._tokens = _Tokens(stream)
        self._graph = NodeGraph(stream)
        self._vertex_count = self._implied_edges = 0
        self._wanted = (stream.options.get("label"), stream.options.get("weight"))

    def read(self) -> None:
        tokens = self._tokens
        tokens.skip("strict")
        if tokens.take("graph", "digraph").lower() == "digraph":
            self._stream.ignore(DIRECTIONS)
        if tokens.kind == _ID:
            tokens.name()
        self._block({}, _Scope(), 1)
        tokens.skip(";")
        if tokens.kind in ("strict", "graph", "digraph"):
            warn_of_further_graphs(self._stream)
        else:
            tokens.take(_END)
        self._graph.finish()

    def _block(self, members: dict[int, None], scope: _Scope, depth: int) -> None:
        self._stream.source.check_depth(depth)
        tokens = self._tokens
        tokens.take("{")
        while not tokens.skip("}"):
            if tokens.skip("node"):
                given = self._attributes()
                self._graph.describe(None, dict.fromkeys(given))
                scope.defaults.update({name: given[name] for name in self._wanted if name and name in given})
            elif tokens.skip("graph", "edge"):
                self._attributes()
            elif not tokens.skip(";"):
                self._statement(members, scope, depth)

    def _statement(self, members: dict[int, None], scope: _Scope, depth: int) -> None:
        tokens, graph = self._tokens, self._graph
        first = tokens.name() if tokens.kind == _ID else None
        if first is not None and tokens.skip("="):
            tokens.name()
            return
        groups = [self._operand(first, members, scope, depth)]
        while tokens.skip("--", "->"):
            groups.append(self._operand(None, members, scope, depth))
        attributes = self._attributes()
        if len(groups) > 1:
            graph.edge_attributes.update(dict.fromkeys(attributes))
        elif first is not None:
            for vertex in groups[0]:
                self._describe(vertex, attributes)
        for tails, heads in pairwise(groups):
            if len(tails) == len(heads) == 1:
                graph.ends.extend((*tails, *heads))
                continue
            self._implied_edges += len(tails) * len(heads)
            if self._implied_edges > _MOST_IMPLIED_EDGES:
                raise tokens.error(
                    f"edges between groups of nodes exceed the limit of {_MOST_IMPLIED_EDGES:,}"
                )
            if tails and heads:
                pairs = np.stack(np.meshgrid(list(tails), list(heads), indexing="ij"), axis=-1)
                graph.ends.frombytes(pairs.astype(np.int64).tobytes())

    def _operand(
        self, first: str | None, members: dict[int, None], scope: _Scope, depth: int
    ) -> dict[int, None]:
        """Read a subgraph or a list of nodes, of which the first may have been read."""
        tokens = self._tokens
        group: dict[int, None] = {}
        if first is None and tokens.kind in ("subgraph", "{"):
            inner = _Scope(scope.defaults.new_child())
            if tokens.skip("subgraph") and tokens.kind == _ID:
                inner = scope.subgraphs.setdefault(tokens.name(), inner)
            added: dict[int, None] = {}
            if tokens.kind == "{":
                self._block(added, inner, depth + 1)
            inner.members.update(added)
            members.update(added)
            return inner.members
        group[self._node(tokens.name() if first is None else first, scope.defaults)] = None
        while tokens.skip(","):
            group[self._node(tokens.name(), scope.defaults)] = None
        members.update(group)
        return group

    def _node(self, name: str, defaults: Mapping[str, str]) -> int:
        while self._tokens.skip(":"):
            self._tokens.name()  # A port.
        vertex = self._graph.vertex(name)
        if vertex == self._vertex_count:
            self._vertex_count += 1
            self._describe(vertex, defaults)
        return vertex

    def _describe(self, vertex: int, attributes: Mapping[str, str]) -> None:
        # \N stands for the node's own name.
        self._graph.describe(vertex, {name: value for name, value in attributes.items() if value != "\\N"})

    def _attributes(self) -> dict[str, str]:
        tokens, attributes = self._tokens, {}
        while tokens.skip("["):
            while not tokens.skip("]"):
                name = tokens.name()
                attributes[name] = tokens.name() if tokens.skip("=") else "true"
                tokens.skip(",", ";")
        return attributes
