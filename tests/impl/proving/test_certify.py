"""`certify(seconds)` against the spec's checker."""

import sys
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from arbordom import DominatingSet, InputError, _native
from arbordom._proving import kernel, prover
from arbordom_spec.formats import _cuts
from arbordom_spec.formats.certificate import parse_certificate
from tests.impl.proving.small_graphs import COSTS, brute_force, faults, instance
from tests.impl.refine.files import OPTIMA, read
from tests.impl.refine.optima import optimum
from tests.impl.refine.support import built, random_costs, search

AMPLE = 600  # seconds; each of these graphs is proved, or its rounds stall, long before


@pytest.mark.parametrize("seed", range(2 * len(COSTS)))
def test_the_bound_lies_between_the_plain_one_and_the_optimum(seed):
    costs, edges = instance(seed)
    ds = built(costs, edges)
    certificate = ds.certify(AMPLE)
    assert (certificate["format"], faults(certificate)) == (2, [])
    assert ds.certify()["lower_bound"] <= certificate["lower_bound"]
    assert parse_certificate(certificate).proven_bound <= brute_force(costs, edges)


@pytest.mark.parametrize("cost", [1, Fraction(2, 7), 0.1, 2**80 + 1])
def test_cuts_close_the_gap_that_a_packing_leaves(cost):
    ds = built([cost] * 36, list(nx.convert_node_labels_to_integers(nx.grid_2d_graph(6, 6)).edges))
    search(ds, 10**5)
    certificate = ds.certify(AMPLE)
    assert faults(certificate) == []
    assert ds.certify()["gap"] > certificate["gap"] == 0
    assert certificate["cuts"]


def test_cuts_close_the_gap_with_costs_too():
    edges = list(nx.convert_node_labels_to_integers(nx.grid_2d_graph(7, 7)).edges)
    costs = [round(100 * cost) for cost in random_costs(49, seed=1, ratio=1.2)]
    ds = built(costs, edges)
    certificate = ds.certify(AMPLE)
    assert faults(certificate) == []
    assert ds.certify()["lower_bound"] < certificate["lower_bound"] == round(optimum(costs, edges))


@pytest.mark.parametrize("name", ["power.gml", "out.sociopatterns-infectious"])
def test_a_real_graph_is_proved(data_dir, name):
    certificate = built(*read(data_dir / name)).certify(AMPLE)
    assert (certificate["lower_bound"], faults(certificate)) == (OPTIMA[name], [])


def test_with_no_time_for_a_cut_each_part_is_still_rounded_up():
    ds = DominatingSet(nx.disjoint_union_all([nx.cycle_graph(4)] * 3))
    certificate = ds.certify(1e-9)
    assert (ds.certify()["lower_bound"], certificate["lower_bound"], faults(certificate)) == (4, 6, [])


def test_no_time_at_all_writes_format_1():
    ds = DominatingSet(nx.petersen_graph())
    assert ds.certify(0) == ds.certify()
    assert ds.certify()["format"] == 1


@pytest.mark.parametrize("graph", [nx.Graph(), nx.empty_graph(3), nx.grid_2d_graph(4, 4)])
@pytest.mark.parametrize("refine", [True, False])
def test_any_set_and_any_labels_can_be_certified(graph, refine):
    ds = DominatingSet(graph, refine=refine)
    before = set(ds)
    assert faults(ds.certify(AMPLE)) == []
    assert set(ds) == before


@pytest.mark.parametrize("seconds", [-1, float("nan"), float("inf"), "3", None])
def test_a_bad_time_is_refused(seconds):
    for method in DominatingSet().certify, DominatingSet().solve:
        with pytest.raises(InputError, match="seconds must be"):
            method(seconds)


def test_costs_with_too_many_denominators_are_rounded_down_and_the_packing_is_kept(monkeypatch):
    monkeypatch.setattr(kernel, "_MAX_DENOMINATOR_BITS", 1)
    ds = built([Fraction(1, 3)] * 10, list(nx.petersen_graph().edges))
    certificate = ds.certify(AMPLE)
    assert faults(certificate) == []
    assert ds.certify()["lower_bound"] < certificate["lower_bound"] < 1


def test_the_packing_is_kept_where_it_proves_more(monkeypatch):
    monkeypatch.setattr(kernel.Kernel, "total", lambda *_: Fraction(0))
    certificate = DominatingSet(nx.petersen_graph()).certify(AMPLE)
    assert (certificate["lower_bound"], certificate["rows"], faults(certificate)) == (3, [], [])


@pytest.mark.parametrize("limit", [0, 500, 3_000])
def test_the_cuts_stay_within_the_checkers_limit(monkeypatch, limit):
    assert (prover._MAX_ADDITIONS, prover._MAX_ADDITIONS_AN_ITEM) == (
        _cuts.MAX_ADDITIONS,
        _cuts.MAX_ADDITIONS_AN_ITEM,
    )
    for module, prefix in (prover, "_"), (_cuts, ""):
        monkeypatch.setattr(module, f"{prefix}MAX_ADDITIONS", limit)
        monkeypatch.setattr(module, f"{prefix}MAX_ADDITIONS_AN_ITEM", 0)
    assert faults(DominatingSet(nx.grid_2d_graph(10, 10)).certify(AMPLE)) == []


def test_a_broken_highspy_costs_only_the_cuts(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.warns(UserWarning, match="highspy cannot be imported"):
        certificate = DominatingSet(nx.grid_2d_graph(6, 6)).certify(AMPLE)
    assert (certificate["cuts"], faults(certificate)) == ([], [])


@pytest.mark.parametrize(("starts", "column", "x"), [([0, 2], 0, 0.5), ([0, 1], 1, 0.5), ([0, 1], 0, np.nan)])
def test_the_native_search_refuses_arrays_that_do_not_fit(starts, column, x):
    one = np.ones(1, dtype=np.int64)
    with pytest.raises(ValueError, match=r"do not fit|no value|outside"):
        _native.find_cuts(np.array(starts), one * column, one, one, np.array([x]), 2, 12, 0)


def test_improve_stops_at_the_bound():
    ds = DominatingSet(nx.petersen_graph())
    steps = ds.steps
    ds.improve(AMPLE)
    assert ds.steps - steps < 10**7
