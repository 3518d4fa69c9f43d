"""Threads, Ctrl-C, and labels whose own code runs in the middle of a call."""

import gc
import random
import signal
import sys
import weakref
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

from arbordom import DominatingSet, InputError, RowError
from arbordom._engines.reference import ReferenceEngine
from tests.impl.library.support import assert_sound, churn, graph_after, play


@pytest.fixture
def eager_threads():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(interval)


@pytest.mark.usefixtures("eager_threads")
def test_threads_take_turns(engine):
    ds = DominatingSet(engine=engine)
    streams = [[(op, 100 * i + u, 100 * i + v) for op, u, v in churn(i, 30, 300)] for i in range(4)]

    def work(rows):
        for start in range(0, len(rows), 10):
            play(ds, rows[start])
            ds.apply(np.array(rows[start + 1 : start + 10]))
            assert ds.has_node(ds.dominator(rows[start][1]))
            assert ds.cost > 0

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, streams))
    assert_sound(ds, graph_after(row for rows in streams for row in rows))


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
def test_ctrl_c_stops_an_array_between_two_rows():
    path = np.arange(2_000_000)
    rows = np.column_stack([np.ones_like(path), path, path + 1])
    ds = DominatingSet()

    def press_once_under_way(*_):
        if ds._keeper.edge_count:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            raise KeyboardInterrupt

    previous = signal.signal(signal.SIGVTALRM, press_once_under_way)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.001, 0.001)
        with pytest.raises(KeyboardInterrupt) as caught:
            ds.apply(rows)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    done = ds.number_of_edges()
    assert 0 < done < len(rows)
    assert nx.is_dominating_set(nx.path_graph(ds.number_of_nodes()), set(ds))
    assert caught.value.__notes__ == [f"arbordom had finished {done} rows"]
    assert ds.apply([]) == (set(ds), set())


INTERRUPTS = 1_000
UPDATES = {
    "add_edge": lambda ds, u, v, cost, rows: ds.add_edge(u, v),
    "remove_edge": lambda ds, u, v, cost, rows: ds.remove_edge(u, v),
    "add_node": lambda ds, u, v, cost, rows: ds.add_node(u, cost),
    "remove_node": lambda ds, u, v, cost, rows: ds.remove_node(u),
    "set_cost": lambda ds, u, v, cost, rows: ds.set_cost(u, cost),
    "apply": lambda ds, u, v, cost, rows: ds.apply(rows),
    "apply an array": lambda ds, u, v, cost, rows: ds.apply(np.array(rows)),
    "improve": lambda ds, u, v, cost, rows: ds.improve(0),
}


def some_updates(ds, draw):
    for edge in draw.choices(list(graph_of(ds).edges) or [(0, 1)], k=30):
        name = draw.choice(list(UPDATES))
        u, v = edge if name == "remove_edge" else draw.sample(range(24), 2)
        yield (
            name,
            u,
            v,
            draw.choice([1, 2, 0.5, 40]),
            [(1, u, v), (1, u, draw.randrange(24)), (0, u, v), (0, *edge)],
        )


def graph_of(ds):
    labels, (_, edges, _) = ds._keeper.labels(), ds._dense_graph()
    graph = nx.Graph((labels[u], labels[v]) for u, v in edges.tolist())
    graph.add_nodes_from(labels)
    return graph


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
@pytest.mark.parametrize("refine", [True, False])
def test_ctrl_c_at_any_moment_loses_no_change(engine, refine):
    ds, draw = DominatingSet(engine=engine, refine=refine), random.Random(0)
    ds._keeper.set_slice(40)
    members, interrupted, delay = set(), Counter(), 3e-4 if engine == "native" else 3e-3
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        while interrupted.total() < INTERRUPTS // 4:
            updates, changes, name = list(some_updates(ds, draw)), [], None
            try:
                signal.setitimer(signal.ITIMER_REAL, delay * draw.random() + 1e-6)
                for name, u, v, cost, rows in updates:
                    try:
                        changes += [UPDATES[name](ds, u, v, cost, rows)]
                    except RowError as error:
                        changes += [error.change]
                    except InputError:
                        pass
                signal.setitimer(signal.ITIMER_REAL, 0)
            except KeyboardInterrupt:
                interrupted[name] += 1
            assert nx.is_dominating_set(graph_of(ds), set(ds))
            for change in *changes, ds.apply([]):
                assert change.removed <= members
                assert not change.added & members
                members = members - change.removed | change.added
            assert members == set(ds)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert interrupted.keys() >= set(UPDATES) - (set() if refine else {"improve"})
    assert_sound(ds)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
@pytest.mark.parametrize("refine", [True, False])
def test_ctrl_c_while_a_hub_is_removed_loses_no_change(refine):
    leaves = np.arange(1, 50_001)
    ds = DominatingSet(np.column_stack([0 * leaves, leaves]), refine=refine)
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.001)
        with pytest.raises(KeyboardInterrupt):
            ds.remove_node(0)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    assert ds.apply([]) == (set(leaves.tolist()), {0})


def test_the_change_of_an_interrupted_call_comes_with_the_next(engine):
    def rows():
        yield 0, "a", "b"
        raise OSError

    ds = DominatingSet([("a", "b"), ("b", "c")], engine=engine)
    with pytest.raises(OSError, match="finished 1 rows"):
        ds.apply(rows())
    assert ds.add_node("d") == ({"a", "d"}, set())


def test_a_member_that_leaves_and_returns_across_an_interruption_is_no_change(monkeypatch):
    ds = DominatingSet(weight={"a": 1}, engine="reference")
    with monkeypatch.context() as patch:
        patch.setattr(ReferenceEngine, "take_flips", lambda _: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            ds.remove_node("a")
    assert ds.add_node("a") == (set(), set())


@pytest.mark.parametrize("step", ["insert_end", "delete_end", "smallest_violated_level", "take_flips"])
def test_ctrl_c_inside_the_engine_leaves_a_sound_state(monkeypatch, step):
    ds, rows = DominatingSet(engine="reference"), churn(4, 30, 300)
    ds.apply([(1, v, v) for v in range(30)] + rows[:100])

    def interrupt(*_):
        monkeypatch.undo()
        raise KeyboardInterrupt

    monkeypatch.setattr(ReferenceEngine, step, interrupt)
    interruptions = 0
    for op, u, v in rows[100:]:
        try:
            play(ds, (op, u, v))
        except KeyboardInterrupt:
            interruptions += 1
            assert_sound(ds)
            if ds.has_edge(u, v) != op:
                play(ds, (op, u, v))
    assert interruptions == 1
    assert_sound(ds, nx.compose(nx.empty_graph(30), graph_after(rows)))


class Meddler:
    """A label that runs `action` when it is compared."""

    def __init__(self, action=None):
        self.action = action

    def __hash__(self):
        return 1

    def __eq__(self, other):
        return self.action()


def test_a_label_cannot_update_the_set_in_the_middle_of_a_call(engine):
    ds = DominatingSet([(1, 2)], engine=engine)
    with pytest.raises(RuntimeError, match="from within one of its own calls"):
        ds.add_edge(3, Meddler(lambda: ds.remove_node(1)))
    assert_sound(ds, nx.Graph([(1, 2)]))


def test_a_label_that_fails_to_compare_changes_nothing(engine):
    ds = DominatingSet([(1, 2)], engine=engine)
    with pytest.raises(ZeroDivisionError):
        ds.add_edge(3, Meddler(lambda: 1 / 0))
    assert_sound(ds, nx.Graph([(1, 2)]))


def test_a_label_that_holds_the_set_does_not_keep_it_alive(engine):
    ds = DominatingSet(engine=engine)
    ds.add_node(Meddler(ds))
    alive = weakref.ref(ds)
    del ds
    gc.collect()
    assert alive() is None
