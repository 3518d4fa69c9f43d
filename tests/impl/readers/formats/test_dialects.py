"""Formats as particular programs write them, and their limits."""

import io
import sys
import zipfile

import openpyxl
import pandas as pd
import pytest

from arbordom import InputError
from arbordom._readers.text import source
from tests.impl.readers.reading import pairs, read_path

GEXF = """<gexf xmlns="http://gexf.net/1.3"><graph>
<attributes class="edge"><attribute id="0" title="kind"/></attributes>
<attributes class="node"><attribute id="0" title="price"><default>4</default></attribute></attributes>
<nodes><node id="a" label="Ann"><attvalues><attvalue for="0" value="2.5"/></attvalues>
<nodes><node id="b" label="Bob"/></nodes></node><node id="c" label="Cy"/></nodes>
<edges><edge source="b" target="c"><attvalues><attvalue for="0" value="9"/></attvalues></edge></edges>
</graph></gexf>"""
YED = """<graphml xmlns:y="y"><key for="node" id="d6" yfiles.type="nodegraphics"/><graph>
<node id="n0"><data key="d6"><y:ShapeNode>
<y:NodeLabel>Ann<y:LabelModel/></y:NodeLabel></y:ShapeNode></data></node>
<node id="n1"><data key="d6"><y:ShapeNode><y:NodeLabel>Bob</y:NodeLabel></y:ShapeNode></data></node>
<edge source="n0" target="n1"/></graph></graphml>"""
GEPHI = (
    'graph\n[\nCreator "Gephi"\nnode\n[\nid 5 Mile Rd\nlabel "The "old" road"\nEigen 1,5E-3\n]\n'
    'node\n[\nid Elm [north]\nlabel "Elm"\n]\nedge\n[\nsource 5 Mile Rd\ntarget Elm [north]\n]\n]'
)
# The text, the options, the number of vertices and the edges.
READ = {
    "GEXF with a hierarchy": (GEXF, {"label": "label"}, 3, "Bob-Cy"),
    "yEd's labels": (YED, {"label": "label"}, 2, "Ann-Bob"),
    "XGMML": (
        '<graph><node id="7" label="p"/><node id="9" label="q"/><edge source="7" target="9"/></graph>',
        {},
        2,
        "p-q",
    ),
    "Gephi's GML": (GEPHI, {"label": "id"}, 2, "5_Mile_Rd-Elm_[north]"),
    "igraph's GML": (
        'Creator "igraph"\nVersion 1\ngraph\n[\n node\n [\n id 0\n name "A &amp; B"\n x -Inf\n ]\n'
        ' node [ id 1 name "C" ]\n edge [ source 1 target 0 ]\n]\n',
        {"label": "name"},
        2,
        "A_&_B-C",
    ),
    "yEd's GML": (
        "graph [ node [ id 0 graphics [ id 5 ] ] node [ id 1 ] edge [ source 0 target 1 ] ]",
        {},
        2,
        "0-1",
    ),
    "DOT chains and groups": (
        "digraph { a -> b -> {c d}; subgraph s { e; f } -> a; g, h -> a }",
        {},
        8,
        "a-b b-c b-d e-a f-a g-a h-a",
    ),
    "DOT ports and quotes": (
        'strict Graph "g" {\n graph [rankdir=LR]\n'
        '"a":p:n -- "b" + "c" [label=<<b>x</b>>] // z -- y\n k=v; 1.5 }',
        {},
        3,
        "a-bc",
    ),
    "DOT labels": (
        'graph { node [label="\\N"]; 0 [label=Ann]; 1 [label="Bob"]; 0--1 }',
        {"label": "label"},
        2,
        "Ann-Bob",
    ),
    "Pajek without labels": (
        '% made by hand\n*Network x\n*Vertices 4\n*Arcs :1 "likes"\n1 2 1\n*Edges\n2 3\n',
        {},
        4,
        "1-2 2-3",
    ),
    "Pajek with twin labels": ('*Vertices 2\n1 "a"\n2 "a"\n*Edges\n1 2\n', {}, 2, "1-2"),
    "a Pajek matrix": ("*Vertices 3\n*Matrix\n0 1 0\n0 0 2.5\n0 0 0\n", {}, 3, "1-2 2-3"),
    "two modes in Pajek": ("*Vertices 3 1\n*Matrix\n0 1\n", {}, 3, "1-3"),
    "a Pajek project": (
        "*Network n\n*Vertices 2\n*Edges\n1 2\n*Partition p\n*Vertices 2\n1\n2\n",
        {},
        2,
        "1-2",
    ),
    "TNTP": (
        "<NUMBER OF NODES> 4\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n"
        "~\tinit\tterm\t;\n\t1\t2\t9.5\t;\n\t2\t3\t4;\n",
        {},
        4,
        "1-2 2-3",
    ),
    "SIF with spaces": ("a pp b c\nd\n", {"format": "sif"}, 4, "a-b a-c"),
    "SIF with tabs": ("gene a\tbinds to\tgene b\n", {"format": "sif"}, 2, "gene_a-gene_b"),
    "lists of two kinds": (
        "1 1 2\n2\n",
        {"format": "adjlist", "bipartite": True},
        4,
        "left:1-right:1 left:1-right:2",
    ),
    "a file from DOS": ("*Vertices 2\r\n*Edges\r\n1 2\r\n\x1a", {}, 2, "1-2"),
    "a colour in GML": ("graph [ node [ fill #ff0000 id 1 ] # why\n]", {}, 1, ""),
    "trips between zones": ("zone,4,5,6\n4,0,9,0\n5,3,0,7\n6,0,1,0\n", {}, 3, "4-5 5-6"),
    "lists with colons": ("a: b, c\nb: c\nd:\n", {"format": "adjlist"}, 4, "a-b a-c b-c"),
    "R's matrix": ('"a.b" "X7"\n"a b" 0 1\n"7" 1 0\n', {}, 2, "a_b-7"),
    "a matrix with a corner": (
        "plant,bee,fly,ant\nrose,1,0,0\niris,0,1,1\n",
        {},
        5,
        "rose-bee iris-fly iris-ant",
    ),
    "a matrix with gaps": (";a;b;c\na;;2;\nb;;;x\nc;;;\n", {}, 3, "a-b b-c"),
    "a matrix with names on top": ("a,b,c,d\n0,1,0,0\n1,0,0,0\n0,0,0,1\n0,0,1,0\n", {}, 4, "a-b c-d"),
    "an oblong matrix": ("1 0 0\n0 0 2\n", {"format": "matrix"}, 5, "left:1-right:1 left:2-right:3"),
    "Fortran's zero": (
        "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 0.0D+00\n2 3 1.0D+00\n",
        {},
        3,
        "2-3",
    ),
    "a square matrix of two kinds": (
        "%%MatrixMarket matrix coordinate pattern general\n1 1 1\n1 1\n",
        {"bipartite": True},
        2,
        "left:1-right:1",
    ),
    "updates of two kinds": ("+ 1 1\n+ 1 2\n- 1 1\n- 2 1\n", {"bipartite": True}, 3, "left:1-right:2"),
    "links by name": (
        '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": "b", "target": "a"}]}',
        {},
        2,
        "a-b",
    ),
    "links by id, not position": (
        '{"nodes": [{"id": 2}, {"id": 0}, {"id": 1}], "links": [{"source": 0, "target": 1}]}',
        {},
        3,
        "0-1",
    ),
    "links by position": (
        '{"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": 0, "target": 1}]}',
        {},
        2,
        "a-b",
    ),
    "vis.js": ('{"nodes": [{"id": 1}, {"id": 2}], "edges": [{"id": 9, "from": 1, "to": 2}]}', {}, 2, "1-2"),
    "JSON Graph Format": (
        '{"graph": {"nodes": {"a": {}, "b": {}}, "edges": [{"source": "a", "target": "b"}]}}',
        {},
        2,
        "a-b",
    ),
    "a list of elements": (
        '[{"data": {"id": "a"}}, {"data": {"id": "b"}}, {"data": {"source": "a", "target": "b"}}]',
        {},
        2,
        "a-b",
    ),
    "a list of pairs": ("[[1, 2], [2, 3]]", {}, 3, "1-2 2-3"),
    "a matrix in JSON": ("[[0, 1, 0], [1, 0, 1], [0, 1, 0]]", {"format": "matrix"}, 3, "1-2 2-3"),
    "lines of pairs": ('["#a", "b"]\n["b", "c"]\n', {}, 3, "#a-b b-c"),
    "lines of updates": (
        '{"op": "+", "u": 1, "v": 2}\n{"op": "+", "v": 3, "u": 2}\n{"op": "-", "u": 1, "v": 2}\n',
        {},
        3,
        "2-3",
    ),
    "Markdown": ("| from | to |\n|:-----|---:|\n| a | b |\n| b | c |\n", {}, 3, "a-b b-c"),
}


@pytest.mark.parametrize(("text", "options", "vertices", "edges"), READ.values(), ids=READ)
def test_vertices_and_edges(read, text, options, vertices, edges):
    graph = read(text, **options)
    assert (len(graph.vertices), graph.edges, graph.warnings) == (vertices, pairs(edges), [])


@pytest.mark.parametrize(
    ("text", "ignored"),
    [
        ("# Undirected graph\n1 2\n", []),
        ("1 2 5 x\n", ["columns 3, 4"]),
        ("source,target,note\na,b,x\n", ["directions", "column 'note'"]),
        ("% asym positive\n1 2 3\n", ["directions", "edge weights"]),
        (
            "digraph { a [color=red]; a -> b [len=2] }",
            ["directions", "node attribute 'color'", "edge attribute 'len'"],
        ),
        (",a,b\na,0,2\nb,0,0\n", ["directions", "edge weights"]),
    ],
)
def test_what_is_ignored_is_listed(read, text, ignored):
    assert read(text).ignored == ignored


def test_sif_may_have_labels_like_a_header(read):
    graph = read("node1 typeA node2\nnode2 typeB node3 node4\nnode0\n", "graph.sif")
    assert (len(graph.vertices), graph.edges) == (5, pairs("node1-node2 node2-node3 node2-node4"))


def test_a_weight_may_be_a_keys_default_or_the_users(read):
    assert read(GEXF, weight="price").costs == {"a": 2.5, "b": 4, "c": 4}
    text = "graph { a [w=2]; b; node [w=3]; c }"
    assert read(text, weight="w", default_cost="7").costs == {"a": 2, "b": 7, "c": 3}
    with pytest.raises(InputError, match="the node 'b' has no 'w'; give --default-cost"):
        read(text, weight="w")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("<graphml><graph><node id='a'/></graph><graph><node id='b'/></graph></graphml>", "several graphs"),
        ("<graphml><graph><node id='a'/><edge source='a' target='b'/></graph></graphml>", "end 'b'"),
        (
            "<gexf><graph><edges><edge source='a' target='b' end='5'/></edges></graph></gexf>",
            "times are ignored",
        ),
        ("graph { a } graph { b }", "several graphs"),
        ("*Vertices 1\n*Edges\n*Vertices 2\n", "several graphs"),
        ("Bg\nBw\n", "several graphs"),
        (",a,b,c\na,1,0,1\nz,0,1,1\n", "'a' names a row and a column"),
    ],
)
def test_warnings(read, text, warning):
    assert warning in read(text).warnings[0]


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("graph { a [label=x]; b [label=x] }", {"label": "label"}, "two nodes are named 'x'"),
        (GEXF, {"label": "name"}, "no node has the attribute 'name'; they have 'price', 'label'"),
        (GEXF, {"weight": "label"}, "the cost of 'a' must be a positive"),
        ("a b\n", {"weight": "w"}, "--weight does not apply to the edge list"),
        ("a b\n", {"default_cost": "0"}, "--default-cost takes"),
        ("<graphml><graph>\n<hyperedge/></graph></graphml>", {}, "line 2: holds a <hyperedge>"),
        ("\n<graphml><graph>\n<node id='a'>", {}, "not valid XML"),
        ("graph {\n a -- b\n c -- ;\n}", {}, "line 3: expected a name, found ';'"),
        ("graph {\n a-b -- c }", {}, "line 2: cannot read"),
        ("graph [\n node [ id 1 ]\n", {}, "cut short"),
        ("*Vertices 2\n*Edges\n1 3\n", {}, "line 3: expected a vertex from 1 to 2"),
        ("a pp b\nc pp\n", {"format": "sif"}, "line 2: expected `u relation v`"),
        ("a pp b 0.5\n", {"format": "sif"}, "--columns 1,3"),
        ('{"u": 1, "v": 2}\n{"u": 1, "v": 2}\n{"u": 1,\n', {}, "line 3: not valid JSON"),
        ('{"nodes": [{"id": 1}, {"id": 5}, {"id": 6}], "links": [[1, 2]]}', {}, "ids or their positions"),
        ("1 2 3 4\n2 1 3 4\n3 1 2 4\n4 1 2 3\n", {}, "--format adjlist"),
        ("a b c d\nb c\nc\nd\n", {}, "--format adjlist"),
        ("zone,4,5,6\n1,8,9,2\n2,3,5,7\n", {}, "--format matrix"),
        ("a pp b c\nd pp e\n", {}, "--format sif"),
        (
            "graph { {"
            + " ".join(map(str, range(5000)))
            + "} -- {"
            + " ".join(map(str, range(5000)))
            + "} }",
            {},
            "limit",
        ),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else None,
)
def test_refusals(read, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("dl n=3\nformat=edgelist1\ndata:\n1 2\n", "UCINET DL"),
        ("nodedef>name VARCHAR\na\nedgedef>node1,node2\na,a\n", "GDF"),
        ("1 Oslo\n2 Voss\n#\n1 2\n", "Trivial Graph Format"),
        ("# by hand\nLEDA.GRAPH\nstring\n", "LEDA"),
        ('(tlp "2.0"\n(nodes 0 1)\n', "Tulip"),
        ("<http://a> <http://p> <http://b> .\n", "RDF"),
        ('<?xml version="1.0"?>\n<osm version="0.6"><node id="1"/></osm>', "OpenStreetMap"),
        ('{"type": "FeatureCollection", "features": []}', "GeoJSON"),
        ("NAME : pr76\nTYPE : TSP\nDIMENSION : 76\n", "TSPLIB"),
        ("graph TD\n  A --> B\n", "Mermaid"),
    ],
)
def test_a_known_format_is_refused_by_its_name(read, text, name):
    with pytest.raises(InputError, match=f"this is .*{name}"):
        read(text)


DEEP = {
    "GraphML": "<graphml>" + "<graph><node id='a'>" * 60 + "</node></graph>" * 60 + "</graphml>",
    "GML": "graph [ " + "a [ " * 101 + "] " * 102,
    "DOT": "graph " + "{" * 101 + "}" * 101,
    "JSON": '{"nodes": [], "links": [], "a": ' + "[" * 101 + "]" * 101 + "}",
    "JSON lines": '{"u": 1, "v": 2}\n{"u": 1, "v": ' + "[" * 9999 + "]" * 9999 + "}\n",
}


@pytest.mark.parametrize("name", DEEP)
def test_nesting_is_limited(read, name):
    with pytest.raises(InputError, match=r"nested .* limit of 100"):
        read(DEEP[name])


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def with_sheet_changed(data, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1.xml" in name else old.read(name))
    return file.getvalue()


def test_the_sheet_of_edges_is_found_or_asked_for(read):
    nodes, links = (
        [["id", "name"], [1, "a"]],
        [["Our links"], [], ["From", "To", "Note"], [1, 2.0], [2, 3, "x"]],
    )
    assert read(workbook(nodes=nodes, mine=links)).edges == pairs("1-2 2-3")
    twice = workbook(old=links, new=[[7, 8]], older=links)
    with pytest.raises(InputError, match="--sheet, with one of 'old', 'new', 'older'"):
        read(twice)
    assert read(twice, sheet="new").edges == pairs("7-8")


def test_a_sheets_table_may_start_in_any_column(read):
    assert read(workbook(links=[[], [None, "a", "b"], [None, "b", "c"]])).edges == pairs("a-b b-c")


def test_costs_may_be_a_workbook(read, write):
    costs = write(workbook(prices=[["vertex", "cost"], ["a", 1.5], ["b", 2]]), "costs.xlsx")
    assert read("a b\n", costs=costs).costs == {"a": 1.5, "b": 2}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda xml: b'<!DOCTYPE w [<!ENTITY a "b">]>' + xml, "XML entities"),
        (lambda xml: xml.replace(b"</sheetData>", b"</sheetData>" + b"<a>" * 101 + b"</a>" * 101), "nested"),
        (lambda xml: xml + b" " * 200_000, "exceeds the limit"),
    ],
)
def test_a_workbook_is_held_to_the_limits(read, monkeypatch, change, cause):
    monkeypatch.setattr(source, "LARGEST_DOCUMENT", 100_000)
    with pytest.raises(InputError, match=cause):
        read(with_sheet_changed(workbook(links=[["a", "b"]]), change))


@pytest.mark.parametrize(("label", "rows"), [("a", 50_000), ("a" * 10_000, 100)], ids=["rows", "repeats"])
def test_parquet_is_held_to_the_limit_as_it_unpacks(tmp_path, monkeypatch, label, rows):
    pd.DataFrame({"u": [label] * rows, "v": "b"}).to_parquet(path := tmp_path / "graph.parquet")
    assert path.stat().st_size < 50_000
    monkeypatch.setattr(source, "LARGEST_DOCUMENT", 100_000)
    with pytest.raises(InputError, match="exceeds the limit"):
        read_path(path)


def test_times_in_a_workbook_or_parquet_make_a_window(tmp_path):
    frame = pd.DataFrame(
        {"u": ["a", "b"], "v": ["b", "c"], "time": pd.to_datetime(["2024-03-01", "2024-03-20"])}
    )
    frame.to_excel(tmp_path / "graph.xlsx")
    frame.to_parquet(tmp_path / "graph.parquet")
    assert [read_path(path, window="7d").edges for path in tmp_path.iterdir()] == [pairs("b-c")] * 2


def test_a_missing_library_is_named_with_the_command_that_installs_it(read, monkeypatch):
    files = {
        "openpyxl": workbook(links=[["a", "b"]]),
        "pyarrow": pd.DataFrame({"u": [1], "v": [2]}).to_parquet(),
    }
    for library in ("openpyxl", "pyarrow", "pyarrow.parquet"):
        monkeypatch.setitem(sys.modules, library, None)
    for library, data in files.items():
        with pytest.raises(InputError, match=f"pip install {library} "):
            read(data)
