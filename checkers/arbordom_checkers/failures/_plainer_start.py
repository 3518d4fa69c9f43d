"""What the shrinker tries on a start. Most candidates are unsound, and it passes those over."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction

from attrs import evolve

from arbordom._for_checkers import StartVertex, start_edges
from arbordom_checkers.inputs._fuse import shifted
from arbordom_checkers.inputs._start import levels_in, state_at_start
from arbordom_checkers.inputs.trace import Trace, legal_updates
from arbordom_spec.exact import floor_log


def without_start(trace: Trace) -> Iterator[Trace]:
    """The best outcome: a failure that is reached from the empty graph."""
    if trace.start:
        yield evolve(trace, start=None, updates=trace.from_empty)


def lower_levels(trace: Trace) -> Iterator[Trace]:
    """Move every level down, until the dearest vertex has base level 0."""
    if trace.start:
        lost = [level for vertex in trace.start for level, _ in vertex.lost]
        yield shifted(trace, -min([floor_log(1 + trace.epsilon, 1 / max(trace.costs)), *lost]))


def renamed(vertex: StartVertex, name: Mapping[int, int]) -> StartVertex:
    """Return the vertex with its neighbours renamed, and without those that have no name."""
    return vertex._replace(
        views=tuple(sorted((name[u], level) for u, level in vertex.views if u in name)),
        forgotten=tuple(sorted(name[u] for u in vertex.forgotten if u in name)),
    )


def plainer_start(trace: Trace) -> Iterator[Trace]:
    """Yield the trace with an edge less in its start, or with one vertex nearer to a fresh one."""
    if not (start := trace.start):
        return
    bases = [floor_log(1 + trace.epsilon, 1 / cost) for cost in trace.costs]
    for u, v in start_edges(start):
        cut = {
            end: renamed(start[end], {w: w for w in range(trace.vertices) if w != other})
            for end, other in ((u, v), (v, u))
        }
        yield _with(trace, cut)
    for v, vertex in enumerate(start):
        current = tuple(sorted((u, start[u].lev) for u in vertex.neighbourhood))
        for plainer in (
            vertex._replace(dom=bases[v], propped=False, lost=()),
            vertex._replace(propped=False, lost=()),
            vertex._replace(views=current, forgotten=()),
            vertex._replace(zlev=vertex.lev),
        ):
            yield _with(trace, {v: plainer})
        lowest = max(start[u].dom for u in vertex.neighbourhood)
        yield _with(trace, _lowered(start, v, lowest))


def _lowered(start: tuple[StartVertex, ...], v: int, level: int) -> dict[int, StartVertex]:
    changed = {
        u: start[u]._replace(views=tuple((w, level if w == v else seen) for w, seen in start[u].views))
        for u in start[v].neighbourhood
    }
    return changed | {v: changed[v]._replace(lev=level, zlev=level)}


def _with(trace: Trace, changed: Mapping[int, StartVertex]) -> Trace:
    assert trace.start
    start = tuple(changed.get(v, vertex) for v, vertex in enumerate(trace.start))
    return evolve(trace, start=start, updates=legal_updates(trace.updates, start_edges(start)))


def refitted(candidate: Trace, original: Trace) -> Trace:
    """Give a candidate back what any change upsets: its place under L, and its distance from a rebuild."""
    if not candidate.start or candidate == original:
        return candidate
    return _recharged(_under_top(candidate, original), original)


def _under_top(candidate: Trace, original: Trace) -> Trace:
    assert candidate.start
    old, new = levels_in(original).top_level, levels_in(candidate).top_level

    def moved(level: int) -> int:
        return max(0, level + new - old if level >= old - 2 else min(level, new - 2))

    start = tuple(
        vertex._replace(
            dom=moved(vertex.dom),
            lev=moved(vertex.lev),
            zlev=moved(vertex.zlev),
            views=tuple((u, moved(level)) for u, level in vertex.views),
            lost=tuple((moved(level), times) for level, times in vertex.lost),
        )
        for vertex in candidate.start
    )
    return candidate if new == old else evolve(candidate, start=start)


def _recharged(candidate: Trace, original: Trace) -> Trace:
    """Let the greatest dead weight take up the change in the excess."""
    assert candidate.start
    values = levels_in(candidate).values
    first_lost = {v: vertex.lost[0] for v, vertex in enumerate(candidate.start) if vertex.lost}
    charges = [(values[level] * times, v) for v, (level, times) in first_lost.items() if values[level]]
    if not charges:
        return candidate
    vertex = candidate.start[v := max(charges)[1]]
    (level, times), *rest = vertex.lost
    times += (_excess(original) - _excess(candidate)) // values[level]
    return (
        _with(candidate, {v: vertex._replace(lost=((level, times), *rest))})
        if 0 < times < 2**31
        else candidate
    )


def _excess(trace: Trace) -> Fraction:
    return sum(state_at_start(trace).excess.values(), Fraction(0))
