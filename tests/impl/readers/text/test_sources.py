"""Encodings, compression and limits."""

import gzip
import json
import tracemalloc

import pytest

from arbordom import InputError
from arbordom._readers import open_stream
from arbordom._readers.text import source
from tests.impl.readers.reading import pairs, read_path

HUGE = 10**12
MATRIX = "%%MatrixMarket matrix coordinate pattern general\n"


def test_a_legacy_code_page_is_read_with_a_warning_unless_it_is_named(read):
    western = read("Köln;Zürich\n".encode("cp1252"))
    assert western.edges == pairs("Köln-Zürich")
    assert "--encoding" in western.warnings[0]
    cyrillic = read("Омск;Тула\n".encode("cp1251"), encoding="cp1251")
    assert (cyrillic.edges, cyrillic.warnings) == (pairs("Омск-Тула"), [])


def test_the_description_says_how_the_file_was_read(read):
    data = gzip.compress("Links\n\ntime;from;to\n5;a;b\n".encode("utf-16"))
    assert read(data).description == (
        "edge list; semicolon-separated; title skipped (to line 1); header on line 3; "
        "columns -,u,v; gzip; UTF-16"
    )


@pytest.mark.parametrize(
    ("data", "flags", "cause"),
    [
        (gzip.compress(b"1 2\n" * 99, mtime=0)[:-9], {}, "gzip data is damaged or cut short"),
        pytest.param(
            b"1 " * 5000, {"format": "edges"}, "line 1: has 5,000 fields, above the limit", id="wide"
        ),
        (b"PK\x03\x04" + bytes(30), {}, "save the sheet as CSV"),
        (b"1 2\n2 3\n3 \x004\n", {}, "line 3: holds a zero byte"),
        (b"a b\nb \xff\n", {"encoding": "utf-8"}, "line 2: not valid utf-8"),
        (b"a b\n", {"encoding": "rot13"}, "unknown encoding"),
        (b"a b\n", {"format": "xyz"}, "unknown format"),
    ],
)
def test_refusals(read, data, flags, cause):
    with pytest.raises(InputError, match=cause):
        read(data, **flags)


def test_a_missing_file_or_a_folder_is_named(tmp_path):
    for path in (tmp_path / "absent.txt", tmp_path):
        with pytest.raises(InputError, match=path.name):
            read_path(path)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (f"p ds {HUGE} 1\n1 2\n", "a.gr"),
        (f"# {HUGE} 1\n1 0 1\n", "a.seq"),
        (f"{HUGE} 1\n2\n1\n", "a.graph"),
        (f"% sym unweighted\n% 1 {HUGE} {HUGE}\n1 2\n", "out.a"),
        (f"%%MatrixMarket matrix coordinate pattern general\n{HUGE} {HUGE} 1\n1 2\n", "a.mtx"),
        (json.dumps({"format": 1, "alpha": 1, "epsilon": 0.25, "vertices": HUGE, "updates": []}), "a.json"),
    ],
)
def test_an_absurd_header_is_refused_before_memory_is_spent(read, text, name):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="50,000,000"):
            read(text, name)
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        (MATRIX + "49000000 49000001 1\n1 2\n", "a.mtx", "above the limit"),
        (MATRIX + "49000000 49000000 900000000\n1 2\n", "a.mtx", "too few to bear out"),
        (MATRIX + "49000000 49000000 1\n1 x\n", "a.mtx", "line 3"),
        ("%%MatrixMarket matrix array real general\n9000000 9000000\n1\n", "a.mtx", "the file has 1"),
        ("50000000 1\n2\n1\n", "a.graph", "only 2 lines follow"),
        ("p ds 50000000 90000000\n1 2\n", "a.gr", "too few to bear out"),
        ("# 50000000 90000000\n1 0 1\n", "a.seq", "too few to bear out"),
        ("% sym unweighted\n% 90000000 50000000 50000000\n1 2\n", "out.a", "too few to bear out"),
        ("*Vertices 50000000\n*Matrix\n0 1\n", "a.net", "has 2 entries"),
        ("<NUMBER OF NODES> 50000000\n<NUMBER OF LINKS> 90000000\n1 2 ;\n", "a.tntp", "too few to bear out"),
        ("~~??A???Bg\n", "a.g6", "characters, not 2"),
    ],
)
def test_a_declared_size_costs_nothing_until_the_file_bears_it_out(write, text, name, cause):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=cause), open_stream(write(text, name)) as stream:
            next(iter(stream))
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()


def test_an_endless_line_is_refused_at_the_limit(write, monkeypatch):
    served = []

    def endless(self, size):
        served.append(size)
        return b"x" * size

    monkeypatch.setattr(source.Source, "_read", endless)
    with pytest.raises(InputError, match="line 1: longer than the limit of 64 MiB"):
        read_path(write(""))
    assert sum(served) < 1.01 * source.LONGEST_LINE


def test_an_edge_list_streams(write):
    path = write("".join(f"{v} {v + 1}\n" for v in range(200_000)))
    with open_stream(path) as stream:
        next(iter(stream))
        assert stream.source.position < path.stat().st_size / 4
