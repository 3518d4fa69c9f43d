"""Graphs in XML: GraphML, XGMML, and what GEXF shares. Nested graphs are part of the one around them."""

from __future__ import annotations

import re

from arbordom._readers.graph.nodes import NodeGraph, warn_of_further_graphs
from arbordom._readers.graph.stream import DIRECTIONS, Stream
from arbordom._readers.text.elements import Walker

_ROOT = re.compile(
    r"(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*)?>)*+<(?:[\w.-]+:)?([\w.-]+)[\s/>]",
    re.DOTALL,
)
_NOT_READ = {
    "osm": "OpenStreetMap XML",
    "sbml": "SBML",
    "RDF": "RDF or BioPAX",
    "pathway": "KEGG's KGML",
    "Pathway": "GPML",
    "entrySet": "PSI-MI XML",
    "network": "a MATSim or SNDlib network",
    "net": "a SUMO network",
    "gxl": "GXL",
    "kml": "KML",
    "svg": "an SVG picture",
}


def root_element(stream: Stream) -> str | None:
    """Return the name of the outermost element, if the file starts like XML."""
    root = _ROOT.match(stream.source.sample.text)
    return root[1] if root else None


def is_graphml(stream: Stream) -> bool:
    """Whether the file is XML with a graphml element."""
    text = stream.source.sample.text
    return root_element(stream) == "graphml" or (text.lstrip().startswith("<") and "<graphml" in text)


def other_xml(stream: Stream) -> str | None:
    """Name the XML that the file holds, unless it holds none or a graph that is read."""
    root = root_element(stream)
    declared = re.match(r"\s*<(\?xml|[^>]*\sxmlns)", stream.source.sample.text)
    if not declared or root in ("gexf", "graph") or is_graphml(stream):
        return None
    return _NOT_READ.get(root or "", "XML other than GraphML, GEXF or XGMML")


class _GraphWalker(Walker):
    """Takes nodes and edges from the first graph. A subclass adds what its format says about them."""

    holders: tuple[str, ...] = ("graph",)
    usual_label: str | None = None

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream.source)
        self.stream = stream
        self.graph = NodeGraph(stream, self.usual_label)
        self.nodes: list[int] = []
        self._graphs = 0

    @classmethod
    def read(cls, stream: Stream) -> None:
        """Fill the stream."""
        walker = cls(stream)
        walker.walk(stream.source.blocks())
        if not walker._graphs:
            raise stream.source.error("holds no <graph>")
        if walker._graphs > 1:
            warn_of_further_graphs(stream)
        walker.graph.check_listed(strict=False)
        walker.finish()

    def finish(self) -> None:
        """Hand over what the walk has gathered."""
        self.graph.finish()

    def opened(self, name: str, attributes: dict[str, str]) -> None:
        self._graphs += name == "graph" and "graph" not in self.path
        parent = self.path[-1] if self.path else ""
        if self._graphs > 1:
            return
        if name == "node" and parent in self.holders:
            self.nodes.append(self.add_node(attributes))
        elif name == "edge" and parent in self.holders:
            self.graph.add_edge(attributes.get("source"), attributes.get("target"), self.line)
        self.see(name, parent, attributes)

    def closed(self, name: str) -> None:
        if name == "node" and self.nodes and self.path[-1] in self.holders:
            self.nodes.pop()

    def add_node(self, attributes: dict[str, str]) -> int:
        label = {"label": attributes["label"]} if "label" in attributes else {}
        return self.graph.add_node(attributes.get("id"), label, self.line)

    def see(self, name: str, parent: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError


class KeyedWalker(_GraphWalker):
    """For formats that declare attributes under a key, perhaps with a default as text."""

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self.names: dict[str, str] = {}
        self.declaring: str | None = None
        self._awaited: tuple[int, int | None, str] | None = None

    def await_text(self, vertex: int | None, attribute: str) -> None:
        self._awaited, self.text = (len(self.path), vertex, attribute), []

    def closed(self, name: str) -> None:
        super().closed(name)
        if self._awaited and self._awaited[0] == len(self.path):
            _, vertex, attribute = self._awaited
            if text := "".join(self.text or ()).strip():
                self.graph.describe(vertex, {attribute: text})
            self._awaited = self.text = None


class GraphML(KeyedWalker):
    """GraphML. What yEd shows on a node is its attribute `label`."""

    def see(self, name: str, parent: str, attributes: dict[str, str]) -> None:
        if name == "data":
            key = attributes.get("key", "")
            if parent == "node" and self.nodes:
                self.await_text(self.nodes[-1], self.names.get(key, key))
            elif parent == "edge":
                self.graph.edge_attributes[self.names.get(key, key)] = None
        elif name == "key":
            key = attributes.get("id", "")
            self.names[key] = attributes.get("attr.name", attributes.get("yfiles.type", key))
            self.declaring = self.names[key] if attributes.get("for", "all") in ("node", "all") else None
        elif name == "default" and parent == "key" and self.declaring:
            self.await_text(None, self.declaring)
        elif name == "NodeLabel" and self.nodes:
            self.await_text(self.nodes[-1], "label")
        elif name in ("hyperedge", "locator") and parent in ("graph", "node"):
            raise self.source.error(
                f"holds a <{name}>, which is not read; write each edge as an <edge>", self.line
            )
        elif attributes.get("edgedefault") == "directed" or attributes.get("directed") in ("true", "1"):
            self.stream.ignore(DIRECTIONS)


class XGMML(_GraphWalker):
    """XGMML, whose ids mean nothing outside the file."""

    usual_label = "label"

    def add_node(self, attributes: dict[str, str]) -> int:
        # A group refers to members that are listed elsewhere.
        if reference := attributes.get("xlink:href"):
            return self.graph.vertex(reference.rpartition("#")[2])
        return super().add_node(attributes)

    def see(self, name: str, parent: str, attributes: dict[str, str]) -> None:
        if name == "att" and "name" in attributes and parent == "node" and self.nodes:
            self.graph.describe(self.nodes[-1], {attributes["name"]: attributes.get("value")})
        elif name == "att" and "name" in attributes and parent == "edge":
            self.graph.edge_attributes[attributes["name"]] = None
        elif name == "graph" and attributes.get("directed") == "1":
            self.stream.ignore(DIRECTIONS)
