"""The benchmarks still run, and what they feed their rivals is what they say it is."""

import re
import shutil

import networkx as nx
import numpy as np
import pytest

from tests.benchmarks import footprint, hubs, rivals, workloads
from tests.benchmarks.__main__ import DOCS, run
from tests.benchmarks.report import Report, Target, page_with_block, spread
from tests.benchmarks.sections import EVERY_SECTION, PRINTED_ONLY
from tests.benchmarks.settings import Settings
from tests.benchmarks.timing import interleave

SMALL = workloads.churn("small", workloads.grid_edges(8), updates=200)


@pytest.mark.skipif(not footprint.STATUS.exists(), reason="memory is read from /proc")
def test_every_section_fills_its_block_and_draws_its_plot(tmp_path, capsys):
    for page in DOCS.glob("*.md"):
        shutil.copy(page, tmp_path)
    (tmp_path / "images").mkdir()
    settings = Settings(
        (SMALL,),
        costs=("weighted",),
        hard=(SMALL,),
        efforts=(1, 2),
        yardstick_seconds=0,
        repeats=2,
        hub_degrees=(100, 200),
        reference_hub_degrees=(100, 200),
        edge_counts=(500, 1000),
        saved_edges=60,
        station_sizes=((6, 100, 3),),
        radio_ticks=2,
        hospital_ticks=3,
        alphas=(1, 2),
        alpha_vertices=100,
        file_lines=50,
        file_kinds=(("skewed", "text"),),
        improve_seconds=0.01,
        solve_seconds=0.1,
        proof_graphs=("soc-dolphins.mtx",),
        small_graphs=2,
        largest_file=10_000,
    )
    run(EVERY_SECTION, settings, tmp_path)
    page = "\n".join(path.read_text("utf-8") for path in tmp_path.glob("*.md"))
    sections, _, _summary = capsys.readouterr().out.rpartition("targets met")
    printed = dict(re.findall(r"^## (\S+) .*\n\n((?:\|.*\n)+)", sections, re.MULTILINE))
    assert printed.keys() == EVERY_SECTION.keys()
    assert sum(len(table.splitlines()) for table in printed.values()) > 3 * len(EVERY_SECTION)
    written = dict(re.findall(r"<!-- (\S+) -->\n(\|.*?)<!-- /", page, re.DOTALL))
    assert written == {name: table for name, table in printed.items() if name not in PRINTED_ONLY}
    assert "| Measured | At most |" in sections
    assert "| Measured | At most |" not in page
    assert sum(f"(images/{path.name})" in page for path in (tmp_path / "images").iterdir()) == 5


@pytest.mark.parametrize(
    "workload",
    [
        SMALL,
        workloads.forests(200, 3),
        workloads.radio("radio", 100, 10, 20),
        hubs.spokes(100, 300),
        hubs.dominator(100, 300),
    ],
    ids=lambda workload: workload.name,
)
def test_generated_streams_are_legal_and_as_sparse_as_they_claim(workload):
    graph = nx.empty_graph(workload.vertex_count)
    for op, u, v in workload.rows.tolist():
        assert u != v
        assert graph.has_edge(u, v) != op
        rivals.call_each(graph, [(op, u, v)])
    assert nx.utils.graphs_equal(graph, rivals.networkx_graph(workload, len(workload.rows)))
    assert max(nx.core_number(nx.Graph(workload.rows[:, 1:].tolist())).values()) == workload.degeneracy


@pytest.mark.usefixtures("data_dir")
@pytest.mark.parametrize(
    ("name", "vertices", "edges"),
    [("digg", 30_399, 76_640), ("word", 10_617, 63_788), ("college", 1_899, 87)],
)
def test_real_streams_end_on_the_known_graph(name, vertices, edges):
    workload = workloads.load(name)
    assert (workload.vertex_count, len(workload.edges_after())) == (vertices, edges)


def test_greedy_dominates_and_heeds_costs():
    assert rivals.greedy(nx.path_graph(3), [1, 1, 1]) == {1}
    assert rivals.greedy(nx.path_graph(3), [1, 5, 1]) == {0, 2}
    graph = rivals.networkx_graph(SMALL, len(SMALL.rows))
    assert nx.is_dominating_set(graph, rivals.greedy(graph, SMALL.costs(weighted=True)))


def test_rivals_take_turns_to_go_first():
    clock = iter(range(4)).__next__
    results = interleave({"a": clock, "b": clock}, repeats=2)
    assert (results["a"].tolist(), results["b"].tolist()) == ([0, 3], [1, 2])


def test_a_report_shows_its_spread_and_owns_up_to_a_miss():
    assert spread(np.array([0.9, 1.0, 1.3])) == "1.00 ±20%"
    assert "missed" in Report(["a"], [], [Target("time", 0.71, 0.7)]).markdown()
    assert "missed" not in Report(["a"], [], [Target("time", 0.7, 0.7)]).markdown()
    with pytest.raises(ValueError, match="0 pages"):
        page_with_block(DOCS, "no-such-section")
