"""The reference engine does what the paper's pseudocode does, and not merely something that is sound."""

from fractions import Fraction
from itertools import islice
from pathlib import Path
from random import Random

import pytest

from arbordom._engines.parameters import Parameters
from arbordom._engines.reference import ReferenceEngine
from arbordom._readers import read_json
from arbordom_checkers.inputs.costs import EPSILONS, STYLES, draw_costs
from arbordom_checkers.inputs.moves import ADVERSARIES, Board
from arbordom_checkers.inputs.trace import read_trace
from arbordom_checkers.library.script import is_script
from arbordom_spec import check_state, parse_snapshot
from arbordom_spec.rebuild import smallest_level
from tests.spec.pseudocode import Pseudocode, primary_state

REGRESSIONS = sorted(Path(__file__).parents[1].glob("regressions/*.json"))
TRACES = {path.stem: read_trace(path) for path in REGRESSIONS if not is_script(read_json(path))}


class SideBySide:
    """Makes each update and each rebuild in the pseudocode too, and requires the same state after it."""

    def __init__(self, alpha, epsilon, costs, pseudocode_type=Pseudocode):
        self.engine = ReferenceEngine(Parameters(alpha, epsilon, len(costs), min(costs), 1))
        for v, cost in enumerate(costs):
            self.engine.add_vertex(v, cost)
        self.engine.observer = self
        self.paper = pseudocode_type(parse_snapshot(self.engine.snapshot()).parameters, costs)
        self.compare()

    def apply(self, op, u, v):
        for each in self.paper, self.engine:
            (each.insert if op == "+" else each.delete)(u, v)
        self.compare()
        assert check_state(self.state) == []

    def before_rebuild(self, k):
        self.compare()
        assert list(smallest_level(self.state, k)) == []

    def after_rebuild(self, k, rebuild):
        asked = {(u.id, v.id) for v, viewers in rebuild.requests for u in viewers}
        self.paper.rebuild(k, asked, [v.id for v in rebuild.unfiltered])

    def compare(self):
        self.snapshot = self.engine.snapshot()
        self.state = parse_snapshot(self.snapshot)
        assert primary_state(self.state) == self.paper.primary_state(), "the states differ"


def play(seed):
    """Yield the two after each update of a run against the adversaries."""
    random = Random(seed)
    vertices, alpha, epsilon = random.randint(4, 14), random.choice([1, 1, 2, 4]), random.choice(EPSILONS)
    costs = draw_costs(random.choice(list(STYLES)), vertices, alpha, epsilon, random)
    both, board = SideBySide(alpha, epsilon, costs), Board(vertices, alpha)

    def updates():
        while True:
            yield from random.choice(list(ADVERSARIES.values()))(board, both.snapshot["vertices"], random)

    for update in islice(updates(), 6 * vertices):
        both.apply(*update)
        yield both


def replay(name):
    """Yield the two after each update of a regression. Between them, those meet every rare case."""
    trace = TRACES[name]
    both = SideBySide(trace.alpha, trace.epsilon, trace.costs)
    for update in trace.updates:
        both.apply(*update)
        yield both


@pytest.mark.parametrize("name", TRACES)
def test_the_engine_follows_the_pseudocode_through_the_rare_cases(name):
    assert len(list(replay(name))) == len(TRACES[name].updates)


@pytest.mark.parametrize(
    "costs",
    ["7/10 1 1 1 7/10 1 1/2 1/2", "2032/3125 2/5 9/10 7/10 1 1/2 1 2/5"],
    ids=["just above its base level", "not at a tie that it meets after a leaf has stopped"],
)
def test_a_hub_fills_where_the_pseudocode_does(costs):
    both = SideBySide(1, Fraction(1, 4), [Fraction(cost) for cost in costs.split()])
    for update in [*(("+", 0, leaf) for leaf in range(1, 6)), ("+", 6, 7), ("-", 6, 7)]:
        both.apply(*update)
    assert 0 in both.state.tight


@pytest.mark.parametrize("first_seed", range(0, 40, 10))
def test_the_engine_follows_the_pseudocode(first_seed):
    assert sum(1 for seed in range(first_seed, first_seed + 10) for _ in play(seed)) >= 240


class StrictFakeNeighbour(Pseudocode):
    def fake_is_full(self, v):
        return self.p.values[self.lev[v]] > self.fake_cost(v) / self.p.growth


class FakeNeighbourTightByDefinition(Pseudocode):
    def fake_is_full(self, v):
        return self.p.values[self.lev[v]] > self.p.tight_threshold(self.fake_cost(v))


@pytest.mark.parametrize(
    ("reading", "levels"),
    [(StrictFakeNeighbour, {0: 0, 1: 0}), (FakeNeighbourTightByDefinition, {0: 1, 1: 1})],
)
def test_neither_printed_threshold_stops_a_vertex_at_its_bottom_level(reading, levels):
    both = SideBySide(1, Fraction(1, 4), [Fraction(1), Fraction(4, 5)], reading)
    both.apply("+", 0, 1)
    with pytest.raises(AssertionError, match="the states differ"):
        both.apply("-", 0, 1)
    assert both.paper.base == {0: 0, 1: 1}
    assert both.paper.lev == levels
    assert not any(map(both.paper.is_tight, (0, 1)))
