"""The amortised analysis holds on real runs of both engines, and the ledger notices when it does not."""

import sys
from fractions import Fraction
from random import Random
from types import SimpleNamespace

import pytest

from arbordom._engines.native import NativeEngine
from arbordom._engines.parameters import Parameters
from arbordom._engines.reference import ReferenceEngine
from arbordom._engines.reference.rebuild import Rebuild
from arbordom._families import FAMILIES, generate
from arbordom_checkers.ledger import keep_ledger
from arbordom_checkers.ledger.participants import find_participants
from arbordom_checkers.subjects.planted import PLANTED
from arbordom_spec import check_state, parse_snapshot

ENGINES = pytest.mark.parametrize("engine_type", [ReferenceEngine, NativeEngine])


def start(engine_type, costs, alpha=1, epsilon=Fraction(1, 4)):
    engine = engine_type(Parameters(alpha, epsilon, len(costs), min(costs), 1))
    for v, cost in enumerate(costs):
        engine.add_vertex(v, cost)
    return engine


def runs(engine_type, updates=100):
    """One seeded run of each family, with its parameters and costs drawn anew."""
    for seed, family in enumerate(sorted(FAMILIES)):
        random = Random(seed)
        alpha, epsilon = random.choice([1, 2]), Fraction(random.choice(["1/4", "33/100", "1/10"]))
        costs = [Fraction(1, random.choice([1, 1, 2, 7, 100]) if seed % 2 else 1) for _ in range(16)]
        engine = start(engine_type, costs, FAMILIES[family].arboricity(alpha), epsilon)
        yield engine, list(generate(family, len(costs), updates, alpha, seed))


def hub(leaves, toggles):
    """Grow a star, then delete and insert its edges one after another."""
    grow = [(1, 0, leaf) for leaf in range(1, leaves + 1)]
    return grow + [(op, 0, leaf) for leaf in range(1, toggles + 1) for op in (0, 1)]


def broken(report):
    return {violation.invariant for violation in report.violations}


@ENGINES
def test_the_analysis_holds_on_every_family(engine_type):
    usage = {}
    for engine, updates in runs(engine_type):
        report = keep_ledger(engine, updates)
        assert (report.violations, report.updates) == ([], len(updates))
        assert report.rebuilds > 0
        for name, used in report.usage.items():
            usage[name] = max(usage.get(name, 0), used)
    # A model that runs never came near would hide a scan.
    assert usage["Rebuild: steps"] >= Fraction(1, 4)


@ENGINES
def test_the_analysis_holds_on_a_hub(engine_type):
    report = keep_ledger(start(engine_type, [1] * 101), hub(100, 20))
    assert (report.violations, report.updates) == ([], 140)


def test_an_update_that_scans_a_neighbourhood_is_caught():
    engine = start(PLANTED["delete-scans-neighbourhood"].engine_type, [1] * 101)
    report = keep_ledger(engine, hub(100, 20))
    assert (broken(report), report.updates) == ({"Delete: steps"}, 101)
    assert check_state(parse_snapshot(engine.snapshot()), mid_update=True) == []


def test_a_rebuild_that_scans_neighbourhoods_is_caught():
    class Scanning(Rebuild):
        def run(self):
            super().run()
            for u in self.request_count:
                self.hierarchy.steps += len(u.neighbours.order)

    class Engine(ReferenceEngine):
        rebuild_type = Scanning

    # The hub is dear and its leaves are not, so it stays slack and is asked to forget one leaf at a time.
    leaves = 250
    engine = start(Engine, [1, *[Fraction(1, 1000)] * (leaves - 1), 1, 1])
    updates = [*hub(leaves, 0), *[(op, leaves, leaves + 1) for op in (1, 0)] * 3]
    assert broken(keep_ledger(engine, updates)) == {"Rebuild: steps"}


def test_a_rebuild_that_releases_too_little_is_caught():
    engine_type = PLANTED["keeps-dead-weight"].engine_type
    assert any("Rebuild: Φ" in broken(keep_ledger(*run)) for run in runs(engine_type))


def test_too_much_dead_weight_is_caught():
    class Engine(ReferenceEngine):
        def delete_end(self, v, u):
            super().delete_end(v, u)
            self.set_dead_weight(v, 10 * v.dead_weight)

    assert broken(keep_ledger(start(Engine, [1, 1]), hub(1, 1))) == {"Delete: Φ"}


def test_an_insertion_that_scans_a_neighbourhood_is_caught():
    class Engine(ReferenceEngine):
        def insert_end(self, v, u):
            super().insert_end(v, u)
            self.steps += 2 * len(v.neighbours.order)

    assert broken(keep_ledger(start(Engine, [1] * 101), hub(100, 0))) == {"Insert: steps"}


def test_the_sets_worked_out_from_snapshots_cover_those_of_the_engine():
    exact = []

    def compare(engine, k, rebuild):
        sets = find_participants(parse_snapshot(before.pop()), parse_snapshot(engine.snapshot()), k)
        asked = {(u.id, v.id) for v, viewers in rebuild.requests for u in viewers}
        assumed = {(u, v) for u, requests in sets.requests.items() for v in requests}
        filtered = {v.id for v in rebuild.dirty if v not in rebuild.unfiltered}
        assert asked <= assumed
        assert {v for _, v in assumed - asked} <= filtered
        assert sets.tight == {v.id for v in rebuild.was_tight}
        assert sets.low | sets.passive == {v.id for v in rebuild.clean + rebuild.dirty}
        assert sets.crowded >= {v.id for v in rebuild.crowded}
        exact.append(asked == assumed)

    before = []
    for engine, updates in runs(ReferenceEngine):
        engine.observer = SimpleNamespace(
            before_rebuild=lambda _, engine=engine: before.append(engine.snapshot()),
            after_rebuild=lambda *arguments, engine=engine: compare(engine, *arguments),
        )
        for op, u, v in updates:
            (engine.insert if op else engine.delete)(u, v)
    assert 100 < sum(exact) < len(exact)


def most_lines_a_step(engine, updates):
    """The ledger trusts the engine's count of steps, so an uncounted scan must show here."""
    lines = most = 0

    def count(frame, event, _):
        nonlocal lines
        # An operation on Fractions counts as the one line that asks for it.
        if frame.f_globals["__name__"] in ("fractions", "abc"):
            return None
        lines += event == "line"
        return count

    outer = sys.gettrace()
    for op, u, v in updates:
        lines, steps = 0, engine.steps
        sys.settrace(count)
        try:
            (engine.insert if op else engine.delete)(u, v)
        finally:
            sys.settrace(outer)
        most = max(most, lines / (engine.steps - steps))
    return most


def test_counted_steps_track_the_lines_that_run():
    for run in [*runs(ReferenceEngine), (start(ReferenceEngine, [1] * 2001), hub(2000, 200))]:
        assert 0 < most_lines_a_step(*run) <= 50


def test_a_scan_that_counts_no_steps_is_caught_by_its_lines():
    class Engine(ReferenceEngine):
        def delete_end(self, v, u):
            super().delete_end(v, u)
            v.cheapest = min([v, *v.neighbours.order], key=lambda u: u.price.cost)

    assert most_lines_a_step(start(Engine, [1] * 2001), hub(2000, 10)) > 50


def test_the_engine_must_have_its_vertices_and_no_edges():
    engine = start(ReferenceEngine, [1, 1])
    with pytest.raises(ValueError, match="no vertex 2"):
        keep_ledger(engine, [(1, 0, 2)])
    keep_ledger(engine, [(1, 0, 1)])
    assert engine.observer is None
    with pytest.raises(ValueError, match="no edges"):
        keep_ledger(engine, [])
