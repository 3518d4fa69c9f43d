"""--on-error skip."""

import json

import pytest

PAIRS = [(v, (v * v + 1) % 41 + 41) for v in range(1, 41)]
TEXT = [b"connection lost, will try again soon", b"\0\0\0", b"stray"]

# The header, the form of a row, bad rows, and flags.
TABLES = {
    "edges": ("", "n{} n{}", TEXT, []),
    "CSV": ("from,to\n", "n{},n{}", [b'"open,b', b"a,b,c", b"stray", b"\0"], []),
    "updates": ("", "+ n{} n{}", [*TEXT, b"? p q", b"= p -1", b"= p", b"+"], []),
    "window": ("", "7 n{} n{}", [*TEXT, b"noon p q"], ["--columns", "time,u,v", "--window", "9"]),
    "JSON lines": (
        "",
        '{{"u": "n{}", "v": "n{}"}}',
        [*TEXT, b'{"u": "p", "v"', b"[1, 2]"],
        ["--format", "jsonl"],
    ),
    "seq": ("# 90 40\n", "1 {} {}", [*TEXT, b"1 2 900", b"7 1 2"], []),
    "KONECT": ("% sym dynamic\n", "{} {} 1", [*TEXT, b"91 92 5", b"p q 1"], []),
    "positions": ("id,x,y\n", "n{0},{0},{1}", [b"p,1", b"p,east,3", b",1,2", b"p,1,2,3"], ["--radius", "9"]),
    "UTF-8": ("", "n{} n{}", [b"\xff\xfe p"], ["--encoding", "utf-8"]),
}


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize("piped", [False, True])
def test_bad_rows_are_counted_and_leave_no_trace(arbordom, write, pipe, kind, piped):
    header, form, bad, flags = TABLES[kind]
    good = [form.format(*pair).encode() for pair in PAIRS]
    mixed = list(good)
    for index, row in enumerate(bad):
        mixed.insert(3 + 5 * index, row)

    def run(rows, *more):
        data = header.encode() + b"\n".join(rows) + b"\n"
        path = [pipe(data), "--changes"] if piped else [write(data)]
        return arbordom("run", *path, "--json", *flags, *more)

    assert run(mixed).code == 2
    skipping = run(mixed, "--on-error", "skip")
    expected, found = (json.loads(done.out.splitlines()[-1]) for done in (run(good), skipping))
    assert (skipping.code, found["skipped"].pop("bad")) == (0, len(bad))
    assert found == expected
    assert f"line {4 + bool(header)}:" in skipping.err


@pytest.mark.parametrize("row", ["stray words on a line", "= a x"])
def test_many_bad_rows_do_not_flood(arbordom, write, row):
    done = arbordom("run", write("+ a b\n" * 1500 + f"{row}\n+ b c\n" * 300), "--on-error", "skip")
    assert (done.code, "300 bad rows" in done.err) == (0, True)
    assert len(done.err.splitlines()) < 20


def test_a_bad_first_row_is_no_measure_for_the_others(solve, write):
    text = "1 2 3\n" + "".join(f"{u} {v}\n" for u, v in PAIRS)
    assert solve(write(text), "--on-error", "skip")["edges"] == len(PAIRS)


def test_a_bad_first_time_does_not_make_the_times_dates(solve, write):
    flags = ["--columns", "time,u,v", "--window", "5", "--on-error", "skip", "--no-header"]
    assert solve(write("noon a b\n1 a b\n2 b c\n"), *flags)["edges"] == 2


def test_a_point_that_is_placed_twice_keeps_its_first_place(solve, write):
    result = solve(write("id,x,y\na,0,0\nb,1,0\na,9,9\nc,2,0\n"), "--radius", "1", "--on-error", "skip")
    assert (result["dominating_set"], result["skipped"]["bad"]) == (["b"], 1)


def test_a_row_whose_vertex_has_no_cost_is_skipped_whole(solve, write):
    costs = write("a,2\nb,3\nc,4\n", "costs.csv")
    result = solve(write("+ a b\n+ c unpriced\n"), "--costs", costs, "--on-error", "skip")
    assert (result["vertices"], result["skipped"]["bad"]) == (2, 1)


@pytest.mark.parametrize(
    "rows", ["u,v\na,b\n|c,d\n", "+ a b\n|+ c d\n", '{"u": 1, "v": 2}\n|{"u": 3, "v": 4}\n']
)
def test_a_stray_first_line_does_not_spoil_a_resumed_pipe(solve, pipe, tmp_path, rows):
    (first, second), flags = rows.split("|"), ["--state", tmp_path / "state", "--on-error", "skip"]
    solve(pipe(first), *flags)
    result = solve(pipe(f"log; was; rotated; just; now\n\nsorry\n{second}"), *flags)
    assert (result["vertices"], result["edges"], result["skipped"]["bad"]) == (4, 2, 2)
