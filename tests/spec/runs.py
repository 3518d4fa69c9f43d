"""Runs of an engine, as the states that it passes through."""

from itertools import islice
from random import Random
from typing import NamedTuple

from arbordom._engines.parameters import Parameters
from arbordom._engines.reference import ReferenceEngine
from arbordom._readers import read_json
from arbordom_checkers.inputs.costs import EPSILONS, STYLES, draw_costs
from arbordom_checkers.inputs.moves import ADVERSARIES, Board
from arbordom_checkers.inputs.trace import Update, read_trace
from arbordom_checkers.judge.allowed_steps import ReportedRebuild
from arbordom_checkers.library.script import is_script
from arbordom_spec import State, parse_snapshot
from tests import paths

_DOCUMENTS = {path: read_json(path) for path in sorted(paths.REGRESSIONS.glob("*.json"))}
TRACES = {
    path.stem: read_trace(path)
    for path, document in _DOCUMENTS.items()
    if not is_script(document) and not document.get("start")
}


class Step(NamedTuple):
    before: State
    update: Update
    rebuilds: list[ReportedRebuild]
    after: State


class Watched:
    """An engine, with its `state` and the `step` that it took last."""

    def __init__(self, alpha, epsilon, costs, engine_type=ReferenceEngine):
        self.engine = engine_type(Parameters(alpha, epsilon, len(costs), min(costs), 1))
        for v, cost in enumerate(costs):
            self.engine.add_vertex(v, cost)
        self.engine.observer = self
        self.look()

    def look(self):
        self.snapshot = self.engine.snapshot()
        self.state = parse_snapshot(self.snapshot)
        return self.state

    def apply(self, op, u, v):
        before, self.rebuilds = self.state, []
        (self.engine.insert if op == "+" else self.engine.delete)(u, v)
        self.step = Step(before, Update(op, u, v), self.rebuilds, self.look())
        return self

    def before_rebuild(self, k):
        assert len(self.rebuilds) < 1000, "the rebuilds do not end"
        self.look()

    def after_rebuild(self, k, rebuild):
        self.rebuilds.append(ReportedRebuild(k, self.state, self.look()))


def watched_replay(name, engine_type=ReferenceEngine):
    """The engine after each update of a regression. Between them, those meet every rare case."""
    trace = TRACES[name]
    watched = Watched(trace.alpha, trace.epsilon, trace.costs, engine_type)
    return (watched.apply(*update) for update in trace.updates)


def watched_play(seed):
    """The engine after each update of a run against the adversaries."""
    random = Random(seed)
    vertices, alpha, epsilon = random.randint(4, 14), random.choice([1, 1, 2, 4]), random.choice(EPSILONS)
    costs = draw_costs(random.choice(list(STYLES)), vertices, alpha, epsilon, random)
    watched, board = Watched(alpha, epsilon, costs), Board(vertices, alpha)

    def updates():
        while True:
            yield from random.choice(list(ADVERSARIES.values()))(board, watched.snapshot["vertices"], random)

    return (watched.apply(*update) for update in islice(updates(), 6 * vertices))


def replay(name, engine_type=ReferenceEngine):
    return (watched.step for watched in watched_replay(name, engine_type))


def play(seed):
    return (watched.step for watched in watched_play(seed))
