"""Traces that begin in a state: their format, what makes a start fair, and how starts are built."""

import json
from fractions import Fraction
from random import Random

import attrs
import pytest

from arbordom import InputError
from arbordom._readers import open_stream, parse_trace
from arbordom_checkers.inputs._built import START_STYLES, built_start
from arbordom_checkers.inputs._fuse import Fuse, draft_levels, fused
from arbordom_checkers.inputs._start import fault_in_start, levels_in
from arbordom_checkers.inputs.costs import EPSILONS
from arbordom_checkers.inputs.trace import Trace, document_text, read_trace
from arbordom_checkers.subjects import engines
from arbordom_checkers.subjects.rare_cases import CountingEngine, Rare

FIRST = {"dom": 0, "lev": 0, "views": [[0, 0], [1, 0]]}
PAIR = {"format": 2, "alpha": 1, "epsilon": "1/4", "vertices": 2, "updates": [["-", 1, 0]]}


def pair(**first):
    return PAIR | {"start": [FIRST | first, FIRST]}


def built(seed):
    random = Random(seed)
    vertices, alpha, arboricity = random.randint(2, 12), random.choice((1, 1, 4)), random.randint(1, 3)
    return built_start(
        vertices, alpha, arboricity, random.choice(EPSILONS), random.choice(START_STYLES), random
    )


def test_built_starts_are_sound_and_read_back_exactly(tmp_path):
    fields = set()
    for trace in map(built, range(40)):
        assert fault_in_start(trace) is None
        (tmp_path / "trace.json").write_text(document_text(trace.to_document()), encoding="utf-8")
        assert read_trace(tmp_path / "trace.json") == trace
        fields.update(*trace.to_document()["start"])
    assert fields == {"dom", "lev", "zlev", "views", "forgotten", "propped", "lost"}


def test_only_a_trace_with_a_start_is_written_as_format_2():
    trace = Trace.of(parse_trace(pair()))
    assert trace.to_document() == pair()
    assert attrs.evolve(trace, start=None).to_document() == PAIR | {"format": 1}


def test_the_graph_reader_gives_the_edges_of_a_start_first(tmp_path):
    (tmp_path / "trace.json").write_text(json.dumps(pair()))
    with open_stream(tmp_path / "trace.json") as stream:
        assert stream.load().tolist() == [[1, 0, 1], [0, 1, 0]]


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (pair() | {"format": 1}, "start: only a trace of format 2"),
        (PAIR | {"start": [FIRST]}, "start: expected an entry for each of the 2 vertices"),
        (PAIR | {"start": [FIRST, 3]}, "start[1]: expected a JSON object"),
        (PAIR | {"start": [FIRST, {"dom": 0}]}, "start[1].lev: this field of a vertex is missing"),
        (pair() | {"updates": [["+", 0, 1]]}, "updates[0]: cannot insert {0, 1}, which is already present"),
        (pair(level=0), "start[0].'level': unknown field"),
        (pair(zlev=1), "start[0].zlev: expected an integer from 0 to 0"),
        (pair(propped=1), "start[0].propped: expected true or false"),
        (pair(views=[[0, 0], [2, 0]]), "start[0].views[1]: expected an integer from 0 to 1"),
        (pair(lost=[3]), "start[0].lost[0]: expected a list of two integers"),
        (pair(forgotten=[1]), "start[0]: a neighbour is listed twice"),
        (pair(views=[[1, 0]]), "start[0]: vertex 0 must view itself or have forgotten itself"),
        (pair(views=[[0, 0]]), "start[0]: its neighbour 1 is neither viewed nor forgotten"),
    ],
)
def test_a_malformed_start_is_refused_with_its_field(document, cause):
    with pytest.raises(InputError) as caught:
        parse_trace(document)
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("first", "cause"),
    [
        ({"lev": 10**9}, "above the top level, 12"),
        ({"lost": [[12, 1]]}, "has lost a view above L"),
        ({"lost": [[0, 5]]}, "have lost views only above it"),
        ({"propped": True}, "Bounded δ,φ fails"),
        ({"lev": 1}, "Bounded δ,φ fails"),
    ],
)
def test_an_unfair_start_is_named(first, cause):
    assert cause in fault_in_start(Trace.of(parse_trace(pair(**first))))


class Levels(list):
    def before_rebuild(self, k):
        self.append(k)

    def after_rebuild(self, k, rebuild):
        pass


@pytest.mark.parametrize("epsilon", [Fraction(1, 10), Fraction(33, 100)])
@pytest.mark.parametrize("under_last", [0, 1, 7])
@pytest.mark.parametrize(
    ("fuse", "rebuilds", "case"),
    [
        (Fuse.REBUILD, 1, Rare.IGNORED_BY_ALL),
        (Fuse.TWO_REBUILDS, 2, Rare.SEVERAL_REBUILDS),
        (Fuse.TIE, 0, Rare.BOUND_TIE),
        (Fuse.JUST_UNDER, 0, Rare.BOUND_NEAR_TIE),
        (Fuse.JUST_OVER, 1, Rare.BOUND_NEAR_TIE),
    ],
)
def test_the_fuse_causes_the_rebuild_that_was_asked_for(epsilon, under_last, fuse, rebuilds, case):
    draft = attrs.evolve(Trace.of(parse_trace(pair(propped=True))), epsilon=epsilon)
    trace = fused(draft, draft_levels(1, epsilon, draft.costs).last_level - under_last, fuse)
    engine = engines.start(CountingEngine, trace)
    engine.observer = Levels()
    engines.apply(engine, *trace.updates)
    assert fault_in_start(trace) is None
    assert len(engine.observer) == rebuilds
    assert rebuilds != 1 or engine.observer == [levels_in(trace).last_level - under_last]
    assert case in engine.rare_cases
