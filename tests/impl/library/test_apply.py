"""Batches of updates."""

import pickle

import numpy as np
import pytest

from arbordom import DominatingSet, InputError, RowError
from tests.impl.library.support import assert_sound, churn, graph_after, play

ROWS = churn(3, 80, 500)


@pytest.mark.parametrize(
    "form",
    [
        list,
        iter,
        np.array,
        np.asfortranarray,
        lambda rows: np.array(rows, dtype=np.uint8),
        lambda rows: np.array(rows, dtype=">i4"),
        lambda rows: np.array(rows, dtype=object),
        lambda rows: np.repeat(rows, 2, axis=0)[::2],
    ],
)
def test_a_batch_does_what_single_calls_do(engine, form):
    one_by_one, batched = DominatingSet(engine=engine), DominatingSet(engine=engine)
    for row in ROWS:
        play(one_by_one, row)
    assert batched.apply(form(ROWS)) == (set(one_by_one), set())
    assert batched.snapshot() == one_by_one.snapshot()


@pytest.mark.parametrize("label", [-1, -2, 2**61 - 1, 2**63 - 1, -(2**63), 2**64 - 1])
def test_any_integer_in_an_array_is_a_label(label):
    ds = DominatingSet()
    ds.apply(np.array([(1, label, v) for v in range(20)], dtype=np.uint64 if label > 0 else np.int64))
    assert set(ds) == {label}


@pytest.mark.parametrize("empty", [[], np.array([]), np.empty((0, 3), dtype=int)])
def test_an_empty_batch_changes_nothing(empty):
    assert not DominatingSet([(0, 1)]).apply(empty)


@pytest.mark.parametrize(
    ("form", "bad", "cause"),
    [
        (np.array, (2, 0, 1), "op must be 1 .* not 2"),
        (np.array, (0, 900, 901), r"the edge \(900, 901\) is not in the graph"),
        (np.array, (1, 0, np.nan), "a value is missing"),
        (list, ("+", 0, 1), "op must be"),
        (list, (0, 900, 901), "the edge"),
        (list, (1, 900), "a row must be"),
        (list, 7, "a row must be"),
        (list, (1, 900, {}), "unhashable"),
    ],
)
def test_a_bad_row_stops_the_batch_just_before_it(engine, form, bad, cause):
    ds = DominatingSet(engine=engine)
    with pytest.raises(RowError, match=f"^row 200: {cause}") as caught:
        ds.apply(form([*ROWS[:200], bad, *ROWS[200:]]))
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.index, error.change) == (200, (set(ds), set()))
    assert_sound(ds, graph_after(ROWS[:200]))
    ds.apply(ROWS[200:])
    assert_sound(ds, graph_after(ROWS))


@pytest.mark.parametrize("form", [np.array, list])
def test_the_index_of_a_bad_row_counts_from_the_start_of_a_long_batch(form):
    with pytest.raises(RowError) as caught:
        DominatingSet().apply(form([(1, 0, 1), (0, 0, 1)] * 20_000 + [(0, 0, 1)]))
    assert caught.value.index == 40_000


@pytest.mark.parametrize("updates", [np.ones((4, 2), dtype=int), np.ones(3, dtype=int), 5, None])
def test_what_is_not_rows_is_refused(updates):
    with pytest.raises(InputError, match=r"\(rows, 3\)|rows \(op, u, v\)"):
        DominatingSet().apply(updates)


def test_the_rows_may_come_from_a_generator_that_reads_the_set():
    ds = DominatingSet([(0, 1), (0, 2)])
    ds.apply((1, ds.dominator(1), leaf) for leaf in range(3, 9))
    assert set(ds) == {0}
