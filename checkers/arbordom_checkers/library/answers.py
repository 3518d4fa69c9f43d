"""What a `DominatingSet` tells its user, held against the model and the spec's reading of its state."""

from __future__ import annotations

import json
from collections import Counter
from fractions import Fraction

from arbordom import DominatingSet
from arbordom_checkers.judge.findings import fail, require_none, require_same
from arbordom_checkers.judge.optimum import optimum
from arbordom_checkers.judge.state_checks import edges_of
from arbordom_checkers.judge.tally import Tally
from arbordom_checkers.library.model import Model
from arbordom_spec import State, reported
from arbordom_spec.formats.certificate import check_certificate, parse_certificate
from arbordom_spec.state import Mode


def check_graph(state: State, model: Model) -> None:
    """Require that the state which the spec judged is one of the graph that the calls describe."""
    label = {v: vertex.label for v, vertex in state.vertices.items()}
    costs = {label[v]: vertex.cost * state.cost_unit for v, vertex in state.vertices.items()}
    require_same("Same Graph", "the costs", {str(v): cost for v, cost in model.costs.items()}, costs)
    edges = {frozenset((label[u], label[v])) for u, v in edges_of(state)}
    if wrong := edges ^ {frozenset(map(str, edge)) for edge in model.edges}:
        fail("Same Graph", f"the snapshot is wrong about the edge {min(sorted(map(str, e)) for e in wrong)}")


def check_answers(ds: DominatingSet, state: State, model: Model) -> None:
    """Require that each way of reading the set agrees with the state."""
    members = set(ds)
    shown = sorted(str(state.vertices[v].label) for v in state.reported or ())
    cost = sum(Fraction(model.costs[v]) for v in members)
    parameters = state.parameters
    for what, told, true in (
        ("set(ds) and the snapshot's set", sorted(map(str, members)), shown),
        ("`in` and set(ds)", {v for v in model.costs if v in ds}, members),
        ("len(ds) and the set's size", len(ds), len(members)),
        ("the vertex counts", ds.number_of_nodes(), len(model.costs)),
        ("the edge counts", ds.number_of_edges(), len(model.edges)),
        ("ds.nodes() and the vertices", Counter(ds.nodes()), Counter(model.costs.keys())),
        ("ds.edges() and the edges", Counter(map(frozenset, ds.edges())), Counter(model.edges)),
        ("ds.cost and the set's cost", ds.cost, float(cost) if isinstance(ds.cost, float) else cost),
        ("ds.alpha and the state's α", ds.alpha, parameters.alpha),
        ("ds.ratio and the state's ratio", ds.ratio, float(parameters.ratio)),
    ):
        require_same("True Answers", what, told, true)
    bound = Fraction(ds.lower_bound) / state.cost_unit
    require_none(list(reported.reported_bound(state, bound)))
    if state.mode != Mode.BEHIND and bound < state.packing_total * (1 - Fraction(1, 10**9)):
        fail("True Answers", f"ds.lower_bound is {ds.lower_bound}, which is less than Σx")
    dominators = {v: ds.dominator(v) for v in model.costs}
    for v, u in dominators.items():
        if u not in members or (u != v and (v in members or frozenset((u, v)) not in model.edges)):
            fail("True Answers", f"ds.dominator({v!r}) is {u!r}")
    require_same("True Answers", "ds.dominators() and ds.dominator", ds.dominators(), dominators)


def check_guarantee(ds: DominatingSet, model: Model) -> None:
    """Require the ratio, by answers that leave the engine where it is."""
    cost = sum((Fraction(model.costs[v]) for v in ds), Fraction(0))
    require_none(list(reported.reported_guarantee(cost, Fraction(ds.ratio), Fraction(ds.lower_bound))))


def check_certify(ds: DominatingSet, model: Model, tally: Tally) -> None:
    """Require a valid certificate of this very set and graph."""
    certificate = parse_certificate(json.loads(json.dumps(ds.certify())))
    for fault in check_certificate(certificate):
        fail("Valid Certificate", fault)
    require_same("Valid Certificate", "its costs and the graph's", dict(certificate.costs), model.costs)
    require_same("Valid Certificate", "its set and set(ds)", set(certificate.members), set(ds))
    edges = set(map(frozenset, certificate.edges))
    require_same("Valid Certificate", "its edges and the graph's", edges, model.edges)
    best = optimum({v: Fraction(cost) for v, cost in model.costs.items()}, [(u, v) for u, v in model.edges])
    if best is not None:
        tally.optima += 1
        if not certificate.lower_bound <= best:
            fail(
                "Weak Duality",
                f"the certificate's bound {certificate.lower_bound} is above the optimum {best}",
            )
