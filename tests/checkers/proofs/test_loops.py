"""The theorems on loops are about the source that runs: a wrong loop, or a wrong contract, is not proved."""

import pytest
from attrs import evolve

from arbordom_checkers.proofs import theorems
from arbordom_checkers.proofs.faults import FAULTS, Fault
from arbordom_checkers.proofs.kernel._loops import Call, Contract, Point, path, routes
from arbordom_checkers.proofs.kernel.facts import Hypotheses, Obligation
from arbordom_checkers.proofs.obligations import RESOURCE_LIMIT, all_claims, answer_to, claims_of, supports_of
from arbordom_checkers.proofs.symbols.terms import INT, fixed
from arbordom_spec import invariants
from arbordom_spec.algorithm import main_loop, nearby, rebuild, updates, water_filling

N, M, T, OUT = (fixed(INT, name) for name in ("n0", "m", "t0", "out"))


def first_failure(theorem):
    own = [each for each in supports_of(claims_of(theorem), set()) if isinstance(each, Obligation)]
    tried = (each for each in own if each.under.name == theorem.__name__)
    return next((x.name for x in tried if answer_to(x, 0, RESOURCE_LIMIT // 5).verdict != "unsat"), None)


@pytest.mark.parametrize(
    ("fault", "theorem"),
    [
        (FAULTS["any-k"], theorems.rebuilds_end),
        (Fault(nearby.moved, "viewer.views, seen,", "viewer.views, movers,"), theorems.step_8),
        (Fault(main_loop.rebuild, "filling or water", "filling and water"), theorems.end_of_rebuild),
        (Fault(main_loop.rebuild, "while r.pending", "while r.pending & r.clean"), theorems.step_8),
        (Fault(main_loop.rebuild, "water = descend(water)", "water = water"), theorems.water_filling_level),
        (Fault(main_loop.rebuild, "return water.state", "return state"), theorems.end_of_rebuild),
        (Fault(main_loop.restore_bound, "rebuild_level(state)", "0"), theorems.rebuilds_end),
        (Fault(main_loop.restore_bound, "rebuild_level(state)", "-1"), theorems.choice_of_k),
        (Fault(rebuild.handle_dirty, "r.pending - {v}", "r.pending"), theorems.step_7),
    ],
    ids=lambda each: getattr(each, "wrong", None),
)
def test_a_wrong_loop_fails_to_prove(fault, theorem):
    with fault.planted():
        assert first_failure(theorem)


@pytest.mark.parametrize(
    ("fault", "theorem", "claim"),
    [
        (
            Fault(main_loop.steps_1_to_6, "(state, k)", "(state, 0)"),
            theorems.steps_1_to_6,
            "No change to r.k",
        ),
        (
            Fault(rebuild.handle_dirty, "(r, state=", "(r, k=r.k + 1, state="),
            theorems.step_7,
            "No change to r.k",
        ),
        (
            Fault(updates.unmark, "marked=False", "limits=evolve(vertex.limits, value_cap=0)"),
            theorems.unmark,
            "No change to value 1.vertices[·].limits.value_cap",
        ),
        (
            Fault(updates.unmark, "marked=False", "zlev=vertex.zlev + 0 * vertex.views[vertex.cheapest]"),
            theorems.unmark,
            "Each key is there",
        ),
        (
            Fault(updates.pick, "least(vertex.neighbourhood", "least(vertex.forgotten"),
            theorems.pick,
            "A least vertex exists",
        ),
        (
            Fault(invariants.view, "viewed <= vertex.lev", "viewed <= vertex.lev + 0 * vertex.views[u]"),
            theorems.rules_can_be_checked,
            "Each key is there",
        ),
        (
            Fault(water_filling.descend, "weight(state, u) >", "1 / weight(state, u) >"),
            theorems.water_filling_level,
            "No divisor is 0",
        ),
    ],
    ids=lambda each: getattr(each, "wrong", None),
)
def test_what_a_step_takes_for_granted_is_a_claim(fault, theorem, claim):
    with fault.planted():
        stated = theorem()
    under = Hypotheses("edited", stated.given)
    (obligation,) = under.show(claim, stated.claims[claim], *[under[name] for name in stated.given]).rests_on
    assert answer_to(obligation, 0, RESOURCE_LIMIT // 20).verdict != "unsat"


@pytest.mark.parametrize(
    ("right", "wrong", "said"),
    [
        ("    water = steps", "    if k > 5:\n        return state\n    water = steps", "has no route"),
        ("    return water.state", "    while k < 0:\n        k = k\n    return water.state", "has no route"),
        ("order.next_dirty(r)", "order.next_dirty(r) if k else order.next_dirty(r)", "one symbol for two"),
        ("order.early)", "lambda v, u: k > 0)", "cannot read line"),
    ],
)
def test_a_function_of_another_shape_is_refused(right, wrong, said):
    with Fault(main_loop.rebuild, right, wrong).planted(), pytest.raises(TypeError, match=said):
        claims_of(theorems.step_7), claims_of(theorems.step_8), claims_of(theorems.end_of_rebuild)


def test_no_route_can_be_left_out(monkeypatch):
    monkeypatch.setattr("arbordom_checkers.proofs.obligations.ALL_THEOREMS", (theorems.rebuilds_begin,))
    with pytest.raises(TypeError, match="no theorem covers the route"):
        list(all_claims())


def doubled(n):
    m, t = 0, 0
    while t < n:
        m, t = m + 2, t + 1
    return m


def quadrupled(n):
    m = doubled(n)
    return doubled(m)


def two_less(n):
    m = doubled(n - 1)
    return m + 0


HEAD = Point({"old n": N, "n": N, "m": M, "t": T}, {"even": M == 2 * T, "not past": T <= N}, N - T)
DOUBLING = Contract(
    doubled, Point({"n": N}, {"n ≥ 0": N >= 0}), Point({"old n": N, "result": M}, {"2n": M == 2 * N}), [HEAD]
)


def calling(function, gives, least):
    end = Point({"old n": N, "result": M}, {"2n − 2": M == 2 * N - 2})
    start = Point({"n": N}, {"large": least <= N})
    return Contract(function, start, end, calls={doubled: Call(DOUBLING, {"result": gives})})


def failures(contract):
    found = []
    for route in routes(contract):
        stated = path(contract, route)
        under = Hypotheses(route, stated.given)
        for name, claim in stated.claims.items():
            (obligation,) = under.show(name, claim, *[under[each] for each in stated.given]).rests_on
            found += [(route, name)] if answer_to(obligation).verdict != "unsat" else []
    return found


@pytest.mark.parametrize(
    ("contract", "failed"),
    [
        (DOUBLING, []),
        (evolve(DOUBLING, loops=[evolve(HEAD, measure=T)]), [("loop 1 → loop 1", "Progress")]),
        (evolve(DOUBLING, loops=[evolve(HEAD, measure=-T)]), [("loop 1 → loop 1", "Progress")]),
        (evolve(DOUBLING, entry=Point({"n": N})), [("entry → loop 1", "not past")]),
        (calling(two_less, OUT, 1), []),
        (calling(two_less, OUT, 0), [("entry → call doubled", "n ≥ 0")]),
    ],
)
def test_a_contract_is_proved_only_if_it_is_right(contract, failed):
    assert failures(contract) == failed


@pytest.mark.parametrize(
    "contract",
    [
        calling(two_less, N, 1),
        calling(two_less, OUT * 2, 1),
        calling(quadrupled, OUT, 1),
        evolve(DOUBLING, loops=[evolve(HEAD, measure=OUT)]),
        evolve(DOUBLING, loops=[evolve(HEAD, holds={"stray": OUT == 0})]),
        evolve(DOUBLING, ghosts=lambda _: {"n": 0}),
        evolve(DOUBLING, ghosts=lambda _: {"old n": 0}),
    ],
)
def test_a_contract_cannot_assume_by_its_choice_of_symbols(contract):
    with pytest.raises(TypeError):
        failures(contract)
