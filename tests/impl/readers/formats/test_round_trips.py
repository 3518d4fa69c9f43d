"""Every format is written and read back, whole and then damaged."""

from random import Random

import pytest

from arbordom import InputError
from arbordom._readers.text import source
from tests.impl.readers.writers import WRITERS, damaged, saved

every_format = pytest.mark.parametrize("writer", WRITERS)
ROUNDS = 40


@every_format
def test_with_flags_a_file_reads_back_however_it_is_saved_and_cut_into_chunks(writer, read, monkeypatch):
    random = Random(1)
    for _ in range(ROUNDS):
        monkeypatch.setattr(source, "_CHUNK", random.choice([61, 1 << 18]))
        monkeypatch.setattr(source, "_SAMPLE_LINES", random.choice([20, 1000]))
        written = writer(random, random.randint(2, 20))
        assert read(saved(random, written.text), **written.flags).graph == written.graph, written.text


@every_format
def test_without_flags_a_file_reads_back_or_names_the_flag_it_needs(writer, read):
    random, refusals = Random(2), []
    for _ in range(ROUNDS):
        written = writer(random, random.randint(2, 30))
        try:
            assert read(written.text).graph == written.graph, written.text
        except InputError as error:
            refusals.append(str(error))
    assert all(" --" in refusal for refusal in refusals)
    assert len(refusals) <= ROUNDS // 20


@every_format
def test_a_damaged_file_gives_a_graph_or_an_error_that_names_it(writer, read):
    random, refusals = Random(3), []
    for _ in range(3 * ROUNDS):
        written = writer(random, random.randint(2, 8))
        data = saved(random, written.text) if random.random() < 0.2 else written.text.encode()
        try:
            graph = read(damaged(random, data), **random.choice([{}, written.flags]))
        except InputError as error:
            refusals.append(str(error))
        else:
            assert set().union(*graph.edges) <= graph.vertices
    assert refusals
    assert [refusal for refusal in refusals if "graph.txt" not in refusal or "\n" in refusal] == []


@pytest.mark.parametrize(
    "writer",
    [
        w
        for w in WRITERS
        if w.__name__ not in ("edge_list", "spreadsheet", "signed_updates", "konect_bipartite")
    ],
)
def test_a_file_that_states_its_size_cannot_lose_its_end_unnoticed(writer, read):
    random = Random(4)
    for _ in range(10):
        written = writer(random, random.randint(8, 20))
        lines = written.text.splitlines(keepends=True)
        if writer.__name__ == "dimacs":  # Its header does not count the costs.
            lines.sort(key=lambda line: "pne".index(line[0]))
        try:
            cut = read("".join(lines[:-2]))
        except InputError:
            continue
        assert cut.warnings or cut.graph == written.graph, written.text
