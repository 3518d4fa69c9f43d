from random import Random

import networkx as nx
import pytest

from tests.impl.readers.writers import damaged, signed_updates

PATH = "p ds 6 5\n1 2\n2 3\n3 4\n4 5\n5 6\n"
SOLUTIONS = [
    ("c by another solver\n2\n2\n5\n", "set.sol"),
    ("2\n2\n5\n", "set.txt"),
    ("2\n5\n", "set.txt"),
    ("2, 5\n", "set.txt"),
    ("[2, 5]", "set.txt"),
    ('{"set": ["2", "5"]}', "certificate.json"),
    ("Chosen sites\n\nNode;Remark\n2;north\n5;\n", "set.csv"),
    ("vertex,\n2,\n5,\n", "set.csv"),
]


@pytest.mark.parametrize(("text", "name"), SOLUTIONS)
def test_any_solvers_form_is_read(arbordom, write, text, name):
    outcome = arbordom("verify", write(PATH), write(text.encode("utf-16"), name))
    assert (outcome.code, outcome.out.splitlines()[-1]) == (
        0,
        "Valid   a dominating set of 2 vertices, cost 2",
    )


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("2\n4\n", "undominated vertex '6':"),
        ("", "undominated vertex '1' and 5 more"),
        ("5\n2\n9\n", "unknown vertex '9'"),
    ],
)
def test_a_wrong_set_exits_with_1_and_the_vertex_is_named(arbordom, write, text, fault):
    outcome = arbordom("verify", write(PATH), write(text, "set.txt"))
    assert outcome.code == 1
    assert fault in outcome.out


def test_a_pace_solution_must_state_its_size(arbordom, write):
    graph, solution = write(PATH), write("5\n2\n", "set.sol")
    assert arbordom("verify", graph, solution).code == 2
    assert arbordom("verify", graph, solution, "--solution-format", "list").code == 0


def test_the_cost_counts_each_member_once(arbordom, write):
    costs, solution = write("a;1,5\nb;5\nc;1\n", "costs.csv"), write("a\nc\na\n", "set.txt")
    assert "2 vertices, cost 2.5" in arbordom("verify", write("a b\nb c\n"), solution, "--costs", costs).out


@pytest.mark.parametrize("encoding", ["cp1251", "utf-8"])
def test_the_other_files_may_have_the_graphs_code_page_or_utf_8(arbordom, write, encoding):
    graph = write("Омск;Тула\n".encode("cp1251"))
    costs, solution = (
        write("Омск;2\nТула;3\n".encode(encoding), "c.csv"),
        write("Тула".encode(encoding), "s.txt"),
    )
    outcome = arbordom("verify", graph, solution, "--costs", costs, "--encoding", "cp1251")
    assert (outcome.code, outcome.err) == (0, "")
    assert "cost 3" in outcome.out


def test_the_verdict_on_a_stream_is_networkxs_on_its_last_graph(arbordom, write):
    random, codes = Random(1), set()
    for _ in range(30):
        written = signed_updates(random, 7)
        graph = nx.empty_graph(sorted(written.graph[0]))
        graph.add_edges_from(written.graph[1])
        members = [v for v in graph if random.random() < 0.7]
        solution = write("\n".join(members), "set.txt")
        code = arbordom("verify", write(written.text), solution, "--solution-format", "list").code
        assert code == (0 if nx.is_dominating_set(graph, members) else 1)
        codes.add(code)
    assert codes == {0, 1}


def test_a_damaged_solution_is_no_traceback(arbordom, write):
    random, graph = Random(2), write(PATH)
    codes = {
        arbordom("verify", graph, write(damaged(random, text.encode()), name)).code
        for text, name in SOLUTIONS * 10
    }
    assert codes == {0, 1, 2}
