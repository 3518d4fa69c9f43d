"""Values that are no labels make no graph, and advice is given only where it leads to the right one."""

import re
from random import Random

import pytest

from arbordom import InputError
from tests.impl.readers.formats.test_dialects import workbook
from tests.impl.readers.reading import final_edges, pairs

SIZES_AND_SEPARATORS = [(4, " "), (30, ","), (30, ";"), (1500, "\t")]


def table(rows, separator):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(("size", "separator"), SIZES_AND_SEPARATORS)
@pytest.mark.parametrize("spell", [str, "{:.2f}".format, lambda t: 1_600_000_000 + t, lambda t: t // 4])
@pytest.mark.parametrize("label", ["{}", "p{}"])
def test_a_contact_trace_asks_for_the_columns_that_give_its_graph(read, size, separator, spell, label):
    random, present, rows = Random(size), set(), []
    for time in range(size):
        edge = tuple(label.format(v) for v in sorted(random.sample(range(4 + size // 99), 2)))
        present ^= {edge}
        rows.append([spell(time), "CONN", *edge, "up" if edge in present else "down"])
    with pytest.raises(InputError, match="--columns") as question:
        read(table(rows, separator))
    columns = re.search(r"--columns (\S+)", str(question.value))[1]
    assert read(table(rows, separator), columns=columns).edges == final_edges((1, *edge) for edge in present)


@pytest.mark.parametrize(("size", "separator"), SIZES_AND_SEPARATORS)
@pytest.mark.parametrize("label", ["{}", "v{}"])
def test_costs_above_edges_and_places_without_names_are_refused(read, size, separator, label):
    random, mark = Random(size), "," if separator == ";" else "."
    places = [
        [label.format(v), *(f"{random.uniform(1, 99):.2f}".replace(".", mark) for _ in "xy")]
        for v in range(size)
    ]
    edges = [[label.format(v), label.format(v + 1)] for v in range(size - 1)]
    for rows in (places, [row[:2] for row in places] + edges, [row[1:] for row in places]):
        with pytest.raises(InputError, match="holds measurements"):
            read(table(rows, separator), separator=separator)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id\tX\tY\n1\t2\t3\n2\t4\t5\n", "--radius"),
        ("name;type;lat;lon\nA;bus;50,1;8,2\nB;bus;50,2;8,3\n", "--radius"),
        ("tick agent pos_x pos_y\n0 1 5 5\n0 2 6 6\n1 1 7 7\n", "--radius"),
        ("stop_id,stop_name,stop_lat,stop_lon\n1,A,50.1,8.2\n2,B,50.2,8.2\n", "--radius"),
        ("sender;date;subject\na;31.01.2024;hi\nb;01.02.2024;ho\n", "'sender' is named like an end"),
        ("time\tplace\ttarget\n5\tnorth\ta\n6\tsouth\tb\n", "'target' is named like an end"),
        ("0 CONN 1 2 up\n", "a kind of row"),
        ("4\n3\n4\n5\n6\n0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n", "numbers above the matrix"),
        ("# made by setdest\nset god_ [God instance]\n$node_(0) set X_ 1.5\n", "ns-2"),
        ('$ns_ at 1.0 "$node_(0) setdest 1.5 2.5 3"\n', "ns-2"),
        ('{"nodes": [1, 2], "links": [], "hyperedges": {"e": [1, 2]}}', "hyperedges"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(("size", "separator"), SIZES_AND_SEPARATORS)
def test_set_cover_gets_no_advice(read, size, separator):
    random, columns = Random(size), range(1, 13)
    sets = [random.sample(columns, random.randint(2, 5)) for _ in range(size)]
    rows = [[size, len(columns)], random.choices(range(1, 99), k=len(columns)), *([len(s), *s] for s in sets)]
    with pytest.raises(InputError) as refusal:
        read(table(rows, separator))
    assert "--" not in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("a 10\nb 20\nc 30\na b\nb c\n", "seem to give each vertex a number"),
        ("0 a 1.5 2.5\n0 b 3.5 4.5\n1 a 2.5 2.5\n1 b 1.5 2.5\n", "a time, an id and a place"),
        ("x,y,id\n1,2,a\n3,4,b\n", "give --radius"),
        ("u;v\nann;-1\nbob;cy\n", "'-1' may mean nobody"),
        ("1 2\n3 -999\n4 -999\n", "'-999' may mean nobody"),
    ],
)
def test_what_could_be_a_graph_all_the_same_draws_a_warning(read, text, warning):
    assert warning in read(text).warnings[0]


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("1.1 1.2\n1.2 2.1\n", 2),
        ("ann,250.01\nann,401.9\nbob,250.01\ncy,401.9\n", 4),
        ("hub,a,5\nhub,b,7\nhub,c,9\n", 3),
        ("company,target,year\nacme,zed,2001\nacme,yak,2005\n", 2),
        ("a,b,lat,lon\n1,2,50.5,8.5\n2,3,50.5,8.5\n", 2),
        ("-2 -1\n-1 0\n0 1\n", 3),
        ("u\tv\ttime\tfeatures\n1\t2\t5\t0.1\t0.2\t0.3\n2\t3\t6\t0.4\t0.5\t0.6\n", 2),
    ],
)
def test_odd_labels_are_still_labels(read, text, edges):
    graph = read(text)
    assert (len(graph.edges), graph.warnings) == (edges, [])


def test_a_formula_without_a_value_matters_only_where_it_is_read(read):
    rows = [["=TODAY()"], ["source", "target", "weight"], ["a", "b", "=1+1"]]
    assert read(workbook(links=rows)).edges == pairs("a-b")
    with pytest.raises(InputError, match="the cell A4 holds a formula"):
        read(workbook(links=[*rows, ["=B3", "c", 1]]))


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        ("/* a */ strict // b\n digraph /* c */ g /* d */ { a -> b }", "a-b"),
        ("graph <<b>x y</b>> { a -- b }", "a-b"),
        ("graph { subgraph s {a} subgraph t { subgraph s {b} } x -- subgraph s {c} }", "x-a x-c"),
        ("*Vertices 3\n*Edges\n1 2\n7: 2 3 0.5\n", "1-2 2-3"),
        ("*Vertices 3\n*Arcslist\n1 -2\n2 -3 -1\n", "1-2 2-3"),
    ],
)
def test_rarer_spellings_of_dot_and_pajek(read, text, edges):
    assert read(text).edges == pairs(edges)
