from fractions import Fraction
from random import Random

import pytest

from arbordom import InputError
from tests.impl.readers.writers import damaged, saved

GRAPH = "Zoë,b\nb,c\n"
COSTS = {"Zoë": Fraction(3, 2), "b": Fraction(4801, 4), "c": 3}
TABLES = [
    "Zoë 1.5\nb 1200.25\nc 3\n",
    "Zoë 1,5\nb 1200,25\nc 3\n",
    "Zoë,3/2\nb,1.20025e3\nc,3\n",
    'vertex,cost\nZoë,1.5\nb,"1,200.25"\nc,3\n',
    "Prices for 2024;\n;\nKnoten;Kosten\nZoë;1,5\nb;1.200,25\n\nc;3\n",
    "COST\tNode\tRemark\n1,5\tZoë\t\n1\xa0200,25\tb\tdear\n3\tc\t\n",
    "Zoe\u0308,1.5\nb,1200.25\nc,3\n",
]


@pytest.mark.parametrize("table", TABLES)
def test_a_table_gives_the_same_costs_however_it_is_saved(read, write, table):
    random = Random(1)
    for _ in range(8):
        graph = read(GRAPH, costs=write(saved(random, table), "costs.csv"))
        assert (graph.costs, graph.warnings) == (COSTS, [])


def test_thousands_are_never_guessed(read, write):
    costs = write("Zoë;1,500\nb;2\nc;3\n", "costs.csv")
    with pytest.raises(InputError, match="--decimal"):
        read(GRAPH, costs=costs)
    assert read(GRAPH, costs=costs, decimal="comma").costs["Zoë"] == Fraction(3, 2)
    assert read(GRAPH, costs=costs, decimal="point").costs["Zoë"] == 1500


@pytest.mark.parametrize("cost", ["0", "-1", "inf", "nan", "", "$3", "1e999", "1/0"])
def test_a_cost_is_positive_and_finite(read, write, cost):
    with pytest.raises(InputError, match=r"costs\.csv, line 3: "):
        read(GRAPH, costs=write(f"Zoë,1\nb,2\nc,{cost}\n", "costs.csv"))


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("Zoë,1\nb,2\n", "the vertex 'c' has no cost"),
        ("Zoë,1\nb,2\nc,3\nb,4\n", "line 4: 'b' already has another cost"),
        ("Zoë,1,5\nb,2,5\nc,3,5\n", "unclear which columns"),
        ("vertex,cost\n,1\n,2\n", "line 2: the label is empty"),
        ("1\n2\n3\n", "does not number its vertices"),
        ("vertex,cost\n", "holds no costs"),
    ],
)
def test_refusals(read, write, table, cause):
    with pytest.raises(InputError, match=cause):
        read(GRAPH, costs=write(table, "costs.csv"))


def test_costs_without_labels_must_be_as_many_as_the_vertices(read, write):
    assert read("p ds 2 0\n", costs=write("cost\n3\n0.5\n", "w.txt")).costs == {"1": 3, "2": Fraction(1, 2)}
    with pytest.raises(InputError, match="holds 2 costs and no labels, but the graph has 3 vertices"):
        read("p ds 3 0\n", costs=write("3\n5\n", "w.txt"))


def test_the_default_cost_fills_the_gaps(read, write):
    assert read("a b\n", costs=write("a 3\n", "w.txt"), default_cost="2").costs == {"a": 3, "b": 2}
    assert read("p edge 2 0\nn 1 3\n", default_cost="2").costs == {"1": 3, "2": 2}
    assert read("a b\n", default_cost=2.5).costs == {"a": 2.5, "b": 2.5}


def test_a_cost_for_no_vertex_draws_a_warning(read, write):
    graph = read("a b\n", costs=write("a 1\nb 2\nz 3\n", "costs.txt"))
    assert graph.vertices == {"a", "b"}
    assert "ignored 'z'" in graph.warnings[0]


def test_a_damaged_table_gives_positive_costs_or_an_error(read, write):
    random, refused = Random(2), 0
    for table in TABLES * 30:
        try:
            assert (
                min(read(GRAPH, costs=write(damaged(random, table.encode()), "costs.csv")).costs.values()) > 0
            )
        except InputError:
            refused += 1
    assert refused
