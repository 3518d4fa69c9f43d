"""Pickle and copy, and the checks that every saved state must pass."""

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
from arbordom._engines.columns import NO_ID, column
from arbordom._saving.checksum import checksum
from tests.impl.library.fuzz_saved import damaged, old_states, run_case
from tests.impl.library.support import (
    assert_sound,
    churn,
    graph_after,
    play,
    restored,
    saved_state,
    unpickled,
)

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
    saved = pickle.dumps(in_mid_run())
    assert b"arbordom._" not in saved
    assert b"numpy" not in saved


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
        unpickled(in_mid_run().__getstate__() | {"format": 99})


def test_a_damaged_state_of_an_earlier_format_is_refused():
    state, draw, tried = old_states()[-1], random.Random(0), 0
    for _ in range(200):
        part = draw.choice(["engine", "keeper", "plan"])
        broken = state | {part: damaged(state[part], draw)}
        if broken != state:
            tried += 1
            with pytest.raises(InputError, match="the saved set is damaged"):
                unpickled(broken)
    assert tried > 150


def test_damage_beneath_the_checksum_is_refused_or_harmless():
    refused = list(map(run_case, range(300)))
    assert 20 < refused.count(False) < 150


@pytest.mark.parametrize(
    ("part", "changes", "cause"),
    [
        ("engine", {"neighbours": column([0, 0, 0, 1])}, "missing or repeated"),  # would leave an arc unset
        ("engine", {"neighbours": column([1, 0, 1, 1])}, "does not touch"),
        ("engine", {"neighbours": column([0, 0, 1, 2])}, "out of range"),
        ("engine", {"cheapest": column([NO_ID] * 4)}, "'cheapest' is too long"),
        ("engine", {"dom": column([0, 0, 0])}, "'dom' is no flat array of uint16"),
        ("engine", {"by_lazy_level": column([0, 1, 1])}, "missing or repeated"),
        ("keeper", {"vertices": column([0, 1, 2**31 - 2])}, "repeated or out of range"),
        ("keeper", {"vertices": column([0, 2, 1])}, "out of order"),
        ("keeper", {"edges": column([0, 1, 1, 1])}, "a loop"),
        ("keeper", {"edges": column([0, 1, 1, 3])}, "ends at no vertex"),
    ],
)
def test_an_impossible_array_is_refused(engine, part, changes, cause):
    state = saved_state(DominatingSet([(0, 1), (1, 2)], engine=engine))
    state[part] |= changes
    with pytest.raises(InputError, match=cause):
        restored(state)


def test_a_state_that_breaks_an_invariant_is_refused(engine):
    state = saved_state(DominatingSet([(0, 1), (1, 2)], engine=engine))
    state["engine"]["lev"] = state["engine"]["zlev"] = column([3, 3, 3], "uint16")
    state["engine"]["viewer_levels"] = column([3] * len(state["engine"]["viewers"]), "uint16")
    with pytest.raises(InputError, match="breaks Passive Mark"):
        restored(state)


def test_an_end_that_is_no_integer_is_not_rounded():
    state = copy.deepcopy(old_states()[-1])
    state["keeper"]["edges"][0] = (0.5, 1)
    with pytest.raises(InputError, match="integer"):
        unpickled(state | {"checksum": checksum(state)})
