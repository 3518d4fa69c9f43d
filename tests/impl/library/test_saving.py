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
from tests.impl.library.support import assert_sound, churn, graph_after, play

ROWS = [(op, f"v{u}", f"v{v}") for op, u, v in churn(6, 40, 600, edges=60)]


def in_mid_run(**options):
    ds = DominatingSet(weight={f"v{v}": 1.5 ** (v % 9) for v in range(20)} | {"gone": 2}, **options)
    ds.apply(ROWS[:300])
    ds.remove_node("gone")
    return ds


def restored(state):
    ds = DominatingSet.__new__(DominatingSet)
    ds.__setstate__(state)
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


@pytest.mark.parametrize("name", ["format-1-native", "format-1-reference-raw"])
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
    saved = pickle.dumps(DominatingSet(pairwise(labels)))
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer).number_of_nodes())"
    environment = os.environ | {"PYTHONHASHSEED": "12345"}
    assert int(subprocess.check_output([sys.executable, "-c", code], input=saved, env=environment)) == 10


def test_a_later_format_is_refused():
    with pytest.raises(InputError, match="format 99"):
        restored(in_mid_run().__getstate__() | {"format": 99})


def damaged(value, draw):
    """A copy with one entry, at any depth, dropped or replaced."""
    if not isinstance(value, dict | list | tuple) or not value:
        return draw.choice([-1, 0, 1, 7, 45, 2**31, 2**32 - 1, 2**70, None, "text", []])
    entries = dict(value) if isinstance(value, dict) else list(value)
    key = draw.choice(list(entries) if isinstance(value, dict) else range(len(entries)))
    if draw.random() < 0.05:
        del entries[key]
    else:
        entries[key] = damaged(entries[key], draw)
    return type(value)(entries)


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
