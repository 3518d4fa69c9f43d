"""Make a failing trace as small and as plain as it can be while it still fails."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import TypeVar

from attrs import evolve

from arbordom._for_checkers import start_edges
from arbordom_checkers.failures._plainer_start import (
    lower_levels,
    plainer_start,
    refitted,
    renamed,
    without_start,
)
from arbordom_checkers.inputs._start import fault_in_start
from arbordom_checkers.inputs.trace import Trace, Update, legal_updates

_Item = TypeVar("_Item")
_Case = TypeVar("_Case")

# The updates and vertices that shrinking may replay in all, so that it ends soon even on a huge trace.
DEFAULT_EFFORT = 400_000


def shrink(trace: Trace, fails: Callable[[Trace], bool], effort: int = DEFAULT_EFFORT) -> Trace:
    """Return a trace for which `fails` still holds, and which no single simplification keeps failing.

    Every candidate is a legal trace with a sound start, and keeps its arboricity bound if the original did.
    If `effort` runs out first, the result is the smallest trace found by then.
    """
    must_stay_sparse = trace.keeps_arboricity()

    def acceptable(candidate: Trace) -> bool:
        sparse_enough = not must_stay_sparse or candidate.keeps_arboricity()
        return sparse_enough and not fault_in_start(candidate) and fails(candidate)

    def refitting(simplify: Callable[[Trace], Iterator[Trace]]) -> Callable[[Trace], Iterator[Trace]]:
        return lambda case: (refitted(candidate, case) for candidate in simplify(case))

    return descend(
        trace,
        (
            without_start,
            refitting(_fewer_vertices),
            _fewer_updates,
            _without_an_edge,
            lower_levels,
            refitting(plainer_start),
            refitting(_plainer_numbers),
            _merged_ends,
            _renumbered,
        ),
        acceptable,
        price=lambda candidate: len(candidate.updates) + candidate.vertices * (10 if candidate.start else 1),
        effort=effort,
    )


def descend(
    case: _Case,
    passes: Sequence[Callable[[_Case], Iterator[_Case]]],
    fails: Callable[[_Case], bool],
    price: Callable[[_Case], int],
    effort: int,
) -> _Case:
    """Keep taking the first failing candidate that a pass offers, until none does or the effort is spent."""
    tried = {case}
    settled = False
    while not settled:
        settled = True
        for simplify in passes:
            candidates = simplify(case)
            while (candidate := next(candidates, None)) is not None:
                if candidate in tried:
                    continue
                if effort <= 0:
                    return case
                tried.add(candidate)
                effort -= price(candidate)
                if fails(candidate):
                    case, candidates, settled = candidate, simplify(candidate), False
    return case


def without_a_run(items: tuple[_Item, ...]) -> Iterator[tuple[_Item, ...]]:
    """Yield the items with a half left out, then a quarter, and so on down to a single one."""
    length = len(items)
    while length:
        length //= 2
        size = max(length, 1)
        for start in reversed(range(0, len(items), size)):
            yield items[:start] + items[start + size :]


def _fewer_updates(trace: Trace) -> Iterator[Trace]:
    for updates in without_a_run(trace.updates):
        yield evolve(trace, updates=legal_updates(updates, start_edges(trace.start)))


def _without_an_edge(trace: Trace) -> Iterator[Trace]:
    for edge in sorted({update.edge for update in trace.updates}):
        yield evolve(trace, updates=tuple(update for update in trace.updates if update.edge != edge))


def _restricted(trace: Trace, kept: Sequence[int]) -> Trace:
    name = {old: new for new, old in enumerate(kept)}
    updates = (Update(op, name[u], name[v]) for op, u, v in trace.updates if u in name and v in name)
    start = trace.start and tuple(renamed(trace.start[v], name) for v in kept)
    return evolve(trace, costs=tuple(trace.costs[v] for v in kept), updates=tuple(updates), start=start)


def _by_first_use(trace: Trace) -> tuple[int, ...]:
    used = (end for update in trace.updates for end in (update.u, update.v))
    return tuple(dict.fromkeys([*used, *range(trace.vertices)]))


def _fewer_vertices(trace: Trace) -> Iterator[Trace]:
    for kept in without_a_run(_by_first_use(trace)):
        if kept:
            yield _restricted(trace, sorted(kept))


def _merged_ends(trace: Trace) -> Iterator[Trace]:
    """Let one vertex play the part of two, which frees the other to be dropped."""
    used = sorted({end for update in trace.updates for end in update.edge})
    for index, gone in enumerate(used):
        for heir in used[:index]:
            merged = (
                Update(op, heir if u == gone else u, heir if v == gone else v) for op, u, v in trace.updates
            )
            yield evolve(trace, updates=legal_updates(merged, start_edges(trace.start)))


def _plainer_numbers(trace: Trace) -> Iterator[Trace]:
    yield from (evolve(trace, alpha=alpha) for alpha in (1, trace.alpha - 1) if 0 < alpha < trace.alpha)
    yield evolve(trace, epsilon=Fraction(1, 4))
    yield evolve(trace, costs=(Fraction(1),) * trace.vertices)
    yield evolve(trace, costs=tuple(cost / max(trace.costs) for cost in trace.costs))
    for v, cost in enumerate(trace.costs):
        for plainer in (Fraction(1), *(cost.limit_denominator(most) for most in (2, 5, 10, 100, 10**6))):
            if plainer > 0 and plainer.denominator < cost.denominator:
                yield evolve(trace, costs=(*trace.costs[:v], plainer, *trace.costs[v + 1 :]))


def _renumbered(trace: Trace) -> Iterator[Trace]:
    yield _restricted(trace, _by_first_use(trace))
