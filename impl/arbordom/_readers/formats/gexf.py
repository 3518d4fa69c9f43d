"""Gephi's GEXF, in which nodes, edges and the values of attributes may each have intervals."""

from __future__ import annotations

from arbordom._readers.formats.xml_graphs import KeyedWalker
from arbordom._readers.graph.intervals import ADVICE, History
from arbordom._readers.graph.nodes import NO_COST
from arbordom._readers.graph.stream import DIRECTIONS, Stream
from arbordom._readers.text.costs import checked_cost
from arbordom._readers.text.messages import shown
from arbordom._readers.text.options import follows_intervals
from arbordom._readers.text.timesets import ALWAYS, Interval, parse_timeset

_BOUNDS = {"start", "end", "startopen", "endopen"}
_TIMES = {*_BOUNDS, "timestamp", "timestamps", "intervals"}


class GEXF(KeyedWalker):
    """Unless its intervals are followed, a dynamic graph is the union of its moments, at its last costs."""

    holders = ("nodes", "edges", "node")

    def __init__(self, stream: Stream) -> None:
        super().__init__(stream)
        self._class = "node"
        self._follows = follows_intervals(stream.options)
        self._warned = False
        self._weight = stream.options.get("weight")
        self._history = History(stream)
        # For each node or edge that is open: its depth, its ends, its own intervals, and its spells.
        self._open: list[tuple[int, tuple[int, ...], list[Interval], list[Interval]]] = []
        self._costs: dict[int, list[tuple[str, dict[str, str], int]]] = {}

    def see(self, name: str, parent: str, attributes: dict[str, str]) -> None:
        """Take note of one element."""
        if name == "attvalue" and len(self.path) > 1:
            self._see_value(self.path[-2], attributes)
        elif name == "attributes":
            self._class = attributes.get("class", "node")
        elif name == "attribute":
            key = attributes.get("id", "")
            title = self.names[f"{self._class} {key}"] = attributes.get("title", key)
            self.declaring = title if self._class == "node" else None
        elif name == "default" and parent == "attribute" and self.declaring:
            self.await_text(None, self.declaring)
        elif name in ("graph", "node", "edge", "spell", "slice"):
            if attributes.get("defaultedgetype" if name == "graph" else "type") == "directed":
                self.stream.ignore(DIRECTIONS)
            if name == "edge" and "weight" in attributes:
                self.graph.edge_attributes["weight"] = None
            if self._follows:
                self._see_times(name, parent, self._intervals(attributes, self.line))
            elif name != "graph" and not _TIMES.isdisjoint(attributes):
                self._warn("start and end times are ignored, so every edge is present at once")

    def closed(self, name: str) -> None:
        """Hand over the intervals of a node or an edge, now that its spells are known."""
        super().closed(name)
        if self._open and self._open[-1][0] == len(self.path):
            _, ends, own, spells = self._open.pop()
            if name == "edge":
                self._history.add_edge(ends[0], ends[1], spells or own or [ALWAYS], self.line)
            else:
                self._history.add_vertex(ends[0], spells or own, self.line)

    def finish(self) -> None:
        """Fill the stream."""
        self.graph.finish()
        for vertex, values in self._costs.items():
            if len(values) > 1 or (self._follows and not _TIMES.isdisjoint(values[0][1])):
                self._add_costs(vertex, values)
        if self._follows:
            self._history.follow()
        elif latest := self._history.latest_costs():
            self.stream.own_costs = [
                latest.get(v, cost) for v, cost in enumerate(self.stream.own_costs or ())
            ]

    def _see_value(self, owner: str, attributes: dict[str, str]) -> None:
        key = attributes.get("for", attributes.get("id", ""))
        title, value = self.names.get(f"{owner} {key}", key), attributes.get("value", "")
        if owner == "node" and self.nodes:
            vertex, is_cost = self.nodes[-1], title == self._weight
            if is_cost and value.strip().lower() not in NO_COST:
                self._costs.setdefault(vertex, []).append((value.strip(), attributes, self.line))
            elif is_cost and vertex in self._costs:
                return  # A gap among its costs does not undo the others.
            self.graph.describe(vertex, {title: value})
            if is_cost and not self._follows and not _TIMES.isdisjoint(attributes):
                self._warn("the times of the costs are ignored, so each vertex has its latest")
        elif owner == "edge":
            self.graph.edge_attributes[title] = None
        if self._follows:
            self._history.mention(self._intervals(attributes, self.line), self.line)

    def _see_times(self, name: str, parent: str, intervals: list[Interval]) -> None:
        if name in ("node", "edge") and parent in self.holders:
            ends = tuple(self.graph.ends[-2:]) if name == "edge" else (self.nodes[-1],)
            self._open.append((len(self.path), ends, intervals, []))
        elif name in ("spell", "slice") and self._open:
            self._open[-1][3].extend(intervals or [ALWAYS])
        self._history.mention(intervals if name == "graph" else [], self.line)

    def _add_costs(self, vertex: int, values: list[tuple[str, dict[str, str], int]]) -> None:
        timed = [(text, self._intervals(attributes, line), line) for text, attributes, line in values]
        # Between its values a vertex has the attribute's default, if there is one.
        if self._follows and (default := self.graph.default_cost()):
            self._history.add_cost(vertex, default, ALWAYS, 0)
        for text, intervals, line in timed:
            cost = checked_cost(
                self.source, line, text, whose=f"the cost of {shown(self.stream.labels[vertex])}"
            )
            for interval in intervals or [ALWAYS]:
                self._history.add_cost(vertex, cost, interval, line)

    def _intervals(self, attributes: dict[str, str], line: int) -> list[Interval]:
        intervals = []
        if not _BOUNDS.isdisjoint(attributes):
            (start, open_start), (end, open_end) = (_bound(attributes, name) for name in ("start", "end"))
            intervals.append(Interval(start, end, open_start, open_end))
        if time := attributes.get("timestamp"):
            intervals.append(Interval(time, time))
        for name in ("timestamps", "intervals"):
            if name in attributes:
                listed = parse_timeset(attributes[name], timestamps=name == "timestamps")
                if listed is None:
                    raise self.source.error(f"cannot read the {name} {shown(attributes[name])}", line)
                intervals += listed
        return intervals

    def _warn(self, what: str) -> None:
        if not self._warned:
            self._warned = True
            self.source.warn(f"{what}; {ADVICE}", self.line)


def _bound(attributes: dict[str, str], name: str) -> tuple[str, bool]:
    """Return a start or an end, and whether it is left out. Some programs write that as a yes or no."""
    open_bound = attributes.get(f"{name}open", "")
    if name in attributes:
        return attributes[name], open_bound.lower() in ("true", "1")
    return open_bound, bool(open_bound)
