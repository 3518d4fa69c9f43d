"""Pickle and copy."""

import copy
import os
import pickle
import random
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest

from arbordom import DominatingSet, InputError
from arbordom._engines.saved import VertexRecord
from arbordom._saving.checksum import checksum
from tests.impl.library.fuzz_saved import damaged, run_case
from tests.impl.library.support import assert_sound, churn, graph_after, play, restored

ROWS = [(op, f"v{u}", f"v{v}") for op, u, v in churn(6, 40, 600, edges=60)]


def in_mid_run(**options):
    ds = DominatingSet(weight={f"v{v}": 1.5 ** (v % 9) for v in range(20)} | {"gone": 2}, **options)
    ds.apply(ROWS[:300])
    ds.remove_node("gone")
    return ds


@pytest.mark.parametrize("refine", [True, False])
@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda ds: pickle.loads(pickle.dumps(ds))])
def test_a_duplicate_goes_on_exactly_as_the_original(engine, refine, duplicate):
    original = in_mid_run(engine=engine, refine=refine)
    twin = duplicate(original)
    assert (twin.cost, twin.lower_bound, set(twin)) == (original.cost, original.lower_bound, set(original))
    changes = [play(original, row) for row in ROWS[300:]]
    assert [play(twin, row) for row in ROWS[300:]] == changes
    assert twin.__getstate__() == original.__getstate__()


@pytest.mark.parametrize("name", ["format-1-native", "format-1-reference-raw", "format-2-native"])
def test_a_stored_pickle_still_opens(name):
    """Each holds `in_mid_run`, its members and its cost. Never regenerate one: users have such files."""
    ds, members, cost = pickle.loads((Path(__file__).parent / "saved" / f"{name}.pickle").read_bytes())
    assert (sorted(ds), ds.cost) == (members, cost)
    ds.apply(ROWS[300:])
    assert_sound(ds, graph_after(ROWS))


def test_an_empty_set_can_be_saved(engine):
    twin = copy.copy(DominatingSet(engine=engine))
    assert twin.add_node(0).added == {0}


def test_attributes_that_the_caller_added_are_kept():
    ds = DominatingSet()
    ds.name = "monitors"
    assert pickle.loads(pickle.dumps(ds)).name == "monitors"


def test_a_pickle_names_nothing_private():
    assert b"arbordom._" not in pickle.dumps(in_mid_run())


@pytest.mark.parametrize("effort", [0, 0.5, 8])
def test_the_effort_is_saved(effort):
    original, usual = DominatingSet(effort=effort), DominatingSet()
    twin = copy.copy(original)
    for ds in original, twin, usual:
        ds.apply(churn(1, 300, 6000, edges=1500))
    assert twin.steps == original.steps != usual.steps


@pytest.mark.parametrize("wrap", [str, str.encode, lambda text: (1, frozenset({text, 2.5}))])
def test_a_changed_label_is_refused(wrap):
    saved = pickle.dumps(DominatingSet([("ann", wrap("bob"))]))
    with pytest.raises(InputError, match="damaged"):
        pickle.loads(saved.replace(b"bob", b"cob"))


def test_labels_of_any_kind_open_in_a_process_that_hashes_differently():
    labels = ["a", "\ud800", b"b", None, float("nan"), -1, 10**5000, ("c", frozenset("defg")), Path("h"), int]
    saved = pickle.dumps(DominatingSet(pairwise(labels), weight=dict.fromkeys(labels, 1)))
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).number_of_nodes())"
    environment = os.environ | {"PYTHONHASHSEED": "12345"}
    assert int(subprocess.check_output([sys.executable, "-c", code], input=saved, env=environment)) == 10


def test_a_later_format_is_refused():
    with pytest.raises(InputError, match="format 99"):
        restored(in_mid_run().__getstate__() | {"format": 99})


def test_a_damaged_state_is_refused():
    state, draw, tried = in_mid_run().__getstate__(), random.Random(0), 0
    for _ in range(400):
        part = draw.choice(["engine", "keeper", "plan"])
        broken = state | {part: damaged(state[part], draw)}
        if broken != state:
            tried += 1
            with pytest.raises(InputError, match="the saved set is damaged"):
                restored(broken)
    assert tried > 300


def test_damage_beneath_the_checksum_is_refused_or_harmless():
    refused = list(map(run_case, range(300)))
    assert 20 < refused.count(False) < 150


def with_record(state, v, **changes):
    """With a checksum that matches."""
    records = list(state["engine"]["vertices"])
    records[v] = tuple(VertexRecord(*records[v])._replace(**changes))
    state = state | {"engine": state["engine"] | {"vertices": records}}
    return state | {"checksum": checksum(state)}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"neighbours": [0, 0]}, "missing or repeated"),  # left an arc unset, and crashed
        ({"id": 2**31 - 2}, "not the graph's"),
        ({"dom": 3, "lev": 3, "zlev": 3, "viewers": [(0, 3), (1, 3), (2, 3)]}, "breaks Level"),
    ],
)
def test_an_impossible_vertex_is_refused(engine, changes, cause):
    state = DominatingSet([(0, 1), (1, 2)], engine=engine).__getstate__()
    with pytest.raises(InputError, match=cause):
        restored(with_record(state, 1, **changes))


def test_an_end_that_is_no_integer_is_not_rounded():
    state = DominatingSet([(0, 1)]).__getstate__()
    state["keeper"]["edges"] = [(0.5, 1)]
    with pytest.raises(InputError, match="integer"):
        restored(state | {"checksum": checksum(state)})
