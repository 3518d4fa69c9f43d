"""Generated streams are legal, repeatable and as sparse as they claim."""

from fractions import Fraction

import networkx as nx
import pytest

from arbordom._families import FAMILIES, generate
from arbordom_checkers.inputs.trace import Trace, Update, legal_updates


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("vertices", [2, 3, 5, 40])
@pytest.mark.parametrize("alpha", [1, 2, 4])
def test_a_stream_is_legal_and_keeps_its_bound(name, vertices, alpha):
    updates = tuple(Update("-+"[op], u, v) for op, u, v in generate(name, vertices, 500, alpha, seed=1))
    assert len(updates) == 500
    assert legal_updates(updates) == updates
    assert {end for update in updates for end in update.edge} <= set(range(vertices))
    assert any(update.op == "-" for update in updates)
    bound = FAMILIES[name].arboricity(alpha)
    assert Trace(bound, Fraction(1, 4), (Fraction(1),) * vertices, updates).keeps_arboricity()


@pytest.mark.parametrize("name", FAMILIES)
def test_the_seed_decides_the_stream(name):
    first, again, other = (list(generate(name, 30, 200, 2, seed)) for seed in (1, 1, 2))
    assert first == again != other


def test_the_planar_family_is_a_triangulation():
    graph = nx.Graph((u, v) for _, u, v in generate("planar", 30, 3000, 1, seed=3))
    assert nx.is_planar(graph)
    assert graph.number_of_edges() == 3 * 30 - 6


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("cube", 5, 5, 1), "unknown family 'cube'"),
        (("grid", 1, 5, 1), "vertices must be at least 2"),
        (("grid", 5, -1, 1), "updates must be at least 0"),
        (("grid", 5, 5, 0), "alpha must be at least 1"),
    ],
)
def test_bad_arguments_are_refused_at_once(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        generate(*arguments, seed=0)
