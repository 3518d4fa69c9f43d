"""Every reachable state of a tiny instance, breadth first."""

from __future__ import annotations

from fractions import Fraction
from itertools import permutations

import attrs

from arbordom._for_checkers import SavedEngine
from arbordom_checkers.failures.failure import Failure
from arbordom_checkers.inputs.arboricity import SparseGraph
from arbordom_checkers.inputs.trace import Trace, Update
from arbordom_checkers.judge.checked_run import CheckedRun
from arbordom_checkers.judge.findings import ViolationError, crashes_found
from arbordom_checkers.judge.tally import Tally
from arbordom_checkers.subjects import engines
from arbordom_checkers.subjects.subject import Subject


def _instance(alpha: int, epsilon: str, costs: str) -> Trace:
    return Trace(alpha, Fraction(epsilon), tuple(map(Fraction, costs.split())))


INSTANCES = (
    _instance(1, "1/4", "1 1"),
    _instance(1, "1/4", "1 1 1"),
    _instance(1, "1/10", "1 1 1"),
    _instance(1, "1/4", "1 1/2 1/5"),
    _instance(1, "1/4", "24/25 24/25 1/1000"),
    _instance(2, "1/4", "1 1 1"),
    _instance(1, "1/4", "1 1 1 1"),
    _instance(1, "1/10", "1 1 1 1"),
    _instance(1, "1/4", "1 1 1/2 1/5"),
    _instance(2, "1/4", "1 1 1 1"),
    _instance(1, "1/10", "1 1 1 1 1"),
)


@attrs.frozen
class Exploration:
    """How far a search went.

    Attributes
    ----------
    closed
        No update leads out of the states found, so every sequence of updates, of any length, was checked.
    depth
        Every sequence of this many updates was checked.
    """

    states: int
    depth: int
    closed: bool
    failure: Failure | None = None


def explore(setting: Trace, subject: Subject, tally: Tally, most_states: int) -> Exploration:
    """Check every update from every state, until none is new or more than `most_states` have been found.

    A state is all that an engine saves, the order of its lists included, and {u, v} is tried both ways round.
    """
    run, depth = None, 0
    seen: set[str] = set()
    try:
        run = CheckedRun.start(setting, subject, tally)
        frontier = [(run.trace, _saved(run))]
        seen.add(repr(frontier[0][1]))
        while frontier:
            beyond = []
            for trace, saved in frontier:
                if len(seen) > most_states:
                    return Exploration(len(seen), depth, closed=False)
                origin = _resumed(trace, saved, subject, tally)
                for update in _allowed_updates(trace):
                    run = _resumed(trace, saved, subject, tally)
                    run._share_state_of(origin)
                    run.apply(update)
                    reached = _saved(run)
                    if (key := repr(reached)) not in seen:
                        seen.add(key)
                        beyond.append((run.trace, reached))
            frontier, depth = beyond, depth + 1
    except ViolationError as error:
        failure = Failure(run.trace if run else setting, subject, error.finding)
        return Exploration(len(seen), depth, closed=False, failure=failure)
    return Exploration(len(seen), depth, closed=True)


def _allowed_updates(trace: Trace) -> list[Update]:
    graph = SparseGraph(trace.alpha)
    for op, u, v in trace.updates:
        (graph.add if op == "+" else graph.remove)(u, v)
    pairs = list(permutations(range(trace.vertices), 2))
    insertions = [Update("+", u, v) for u, v in pairs if graph.admits(u, v)]
    return insertions + [Update("-", u, v) for u, v in pairs if graph.has_edge(u, v)]


def _resumed(trace: Trace, saved: SavedEngine, subject: Subject, tally: Tally) -> CheckedRun:
    parameters = engines.parameters_of(trace)
    with crashes_found():
        return CheckedRun(trace, [kind.load(parameters, saved) for kind in subject.engine_types], tally)


def _saved(run: CheckedRun) -> SavedEngine:
    assert run.capture is not None
    return run.capture.saved
