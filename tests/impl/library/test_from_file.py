import json
import random
import warnings
from datetime import timedelta
from fractions import Fraction
from importlib.metadata import version

import pytest
from typer.testing import CliRunner

import arbordom
from arbordom import DominatingSet, InputError
from arbordom._cli.app import app
from tests.impl.readers.conftest import write

__all__ = ["write"]


def test_the_version_is_the_distributions():
    assert arbordom.__version__ == version("arbordom")


@pytest.mark.filterwarnings("ignore:.*look")
@pytest.mark.parametrize(
    ("text", "vertices"),
    [
        ("0 5\n5 -9\n", [0, 5, -9]),
        (f"{2**70} 5\n5 9\n", [2**70, 5, 9]),
        ("a 5\n5 9\n", ["a", "5", "9"]),
        ("007 7\n7 8\n", ["007", "7", "8"]),
    ],
)
def test_labels_are_integers_only_if_all_are(write, text, vertices):
    ds = DominatingSet.from_file(write(text), header=False)
    assert ds.dominators() == dict.fromkeys(vertices, vertices[1])
    assert {type(v) for v in ds.dominators()} == {type(vertices[0])}
    assert ds.remove_edge(*vertices[:2]).added == {vertices[0]}


def test_reading_options_and_the_constructors_go_together(write):
    costs = write("b 2.5\n", "costs.txt")
    path = write("a;x;b\nb;y;c\n")
    ds = DominatingSet.from_file(
        path, columns=["u", "-", "v"], costs=costs, default_cost=1, alpha=3, epsilon=0.1
    )
    assert (set(ds), ds.cost, ds.alpha, ds.epsilon) == ({"a", "c"}, 2, 3, Fraction(1, 10))


@pytest.mark.parametrize("window", ["7d", timedelta(days=7), 604_800])
def test_a_window_leaves_the_last_graph(write, window):
    path = write("u,v,time\na,b,1700000000\nb,c,1701000000\n")
    assert DominatingSet.from_file(path, window=window).number_of_nodes() == 3
    ds = DominatingSet.from_file(path, window=window, drop_isolated=True)
    assert (set(ds.dominators()), ds.number_of_edges()) == ({"b", "c"}, 1)


def test_a_trace_brings_its_parameters_unless_they_are_given(write):
    trace = {"format": 1, "alpha": 2, "epsilon": "1/5", "vertices": 3, "updates": [["+", 0, 1]]}
    ds = DominatingSet.from_file(write(json.dumps(trace), "trace.json"), alpha=4)
    assert (ds.alpha, ds.epsilon, ds.number_of_nodes()) == (4, Fraction(1, 5), 3)


@pytest.mark.parametrize("seed", range(8))
def test_it_has_the_commands_graph_and_warnings(write, seed):
    draw = random.Random(seed)
    path = write(
        "".join(f"{draw.choice('++-')} {draw.randrange(7)} {draw.randrange(7)}\n" for _ in range(60))
    )
    command = CliRunner().invoke(app, ["run", str(path), "--json"])
    with warnings.catch_warnings(record=True, action="always") as caught:
        ds = DominatingSet.from_file(path)
    result = json.loads(command.stdout)
    assert (ds.number_of_nodes(), ds.number_of_edges()) == (result["vertices"], result["edges"])
    assert [f"warning: {warning.message}" for warning in caught] == command.stderr.splitlines() != []
    assert {(warning.category, warning.filename) for warning in caught} == {(UserWarning, __file__)}


def test_an_empty_file_gives_an_empty_set_of_the_subclass(write):
    class Monitors(DominatingSet):
        pass

    with pytest.warns(UserWarning, match="no vertices"):
        ds = Monitors.from_file(write(""))
    assert (type(ds), len(ds)) == (Monitors, 0)


def test_bad_input_names_its_cause(write, tmp_path):
    with pytest.raises(InputError, match=r"absent\.txt"):
        DominatingSet.from_file(tmp_path / "absent.txt")
    with pytest.raises(InputError, match=r"graph\.txt, line 3"):
        DominatingSet.from_file(write("p ds 3 2\n1 2\n2 9\n"))
    with pytest.raises(InputError, match="weight must be a str, not dict"):
        DominatingSet.from_file(write("a b\n"), weight={"a": 2})
    with pytest.raises(InputError, match=r"(?s)--window takes.*a flag is a keyword"):
        DominatingSet.from_file(write("a b\n"), window="soon")
    with pytest.raises(InputError, match="header must be a bool, not int"):
        DominatingSet.from_file(write("a b\n"), header=0)
    with pytest.raises(TypeError, match="widow"):
        DominatingSet.from_file(tmp_path / "absent.txt", widow="7d")
