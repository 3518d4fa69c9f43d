"""What is proved is what is run: on a given state, each formula says what Python says."""

from collections import Counter
from random import Random

import pytest
from attrs import evolve

from arbordom_checkers.judge.allowed_steps import difference
from arbordom_checkers.proofs.inner_invariants import FILLING, RAISED
from arbordom_checkers.proofs.small.counter_models import state_in
from arbordom_checkers.proofs.small.world import World
from arbordom_checkers.proofs.stages import BETWEEN_STEPS, never_violated, rules
from arbordom_checkers.proofs.symbols.collections import VERTICES
from arbordom_checkers.proofs.symbols.paths import formula
from arbordom_checkers.proofs.symbols.states import SIMPLE_FIELDS, cost
from arbordom_checkers.proofs.theorems import EARLY, OLD, STATE, A, B, K
from arbordom_spec.algorithm import main_loop, rebuild, updates, water_filling
from arbordom_spec.check import RULES
from arbordom_spec.rebuild import PROPERTIES
from tests.spec.damaged import damaged, damaged_states, small_steps

PROVED = (*BETWEEN_STEPS, "Bounded δ,φ", "Cheapest Neighbor", "Claimed Set", "Value Bound", "View Bound")
PROVED += ("Domination", "Feasible Packing", "Cost of H′", "Approximation Ratio")


def world_of(states, **known):
    """The world in which the symbolic states of these names are these states."""
    for name, state in states.items():
        for v, x in state.vertices.items():
            known |= {f"c({v})": x.cost, f"{name}.claimed({v})": v in state.claimed}
            known |= {f"{name}.{field}({v})": getattr(x, field) for field in SIMPLE_FIELDS}
            known[f"{name}.cheapest({v})"] = v if x.cheapest is None else x.cheapest
            for field, members in (
                ("neighbourhood", x.neighbourhood),
                ("forgotten", x.forgotten),
                ("sees", x.views),
            ):
                known |= {f"{name}.{field}({v}, {u})": True for u in members}
            known |= {f"{name}.views({v}, {u})": level for u, level in x.views.items()}
    return World(state.parameters, len(state.vertices), known, complete=True)


def rebuilds(count):
    found = [each for step in small_steps() for each in step.rebuilds if each.k <= 8]
    return Random(0).sample(found, min(count, len(found)))


def test_every_rule_on_the_algorithm_is_proved():
    assert {name for name in RULES if name not in PROVED} <= {
        "Reported Domination",
        "Reported Cost",
        "Held Packing",
    }


def test_each_formula_gives_the_verdict_of_its_rule_on_damaged_states():
    formulas, broken = rules(STATE, *PROVED), Counter()
    for state in damaged_states(120, seed=1):
        state = state.changed(
            state.vertices, lambda v, x: x if x.cheapest is not None else evolve(x, cheapest=v)
        )
        world, verdicts = world_of({"now": state}), {name: not any(RULES[name](state)) for name in PROVED}
        assert {name: world.value(each) for name, each in formulas.items()} == verdicts
        assert (world.value(STATE.deviation), world.value(STATE.chosen_cost)) == (
            state.deviation,
            state.chosen_cost,
        )
        broken.update(name for name, holds in verdicts.items() if not holds)
    assert broken.keys() == set(PROVED)


def test_each_formula_gives_the_verdict_of_its_property_on_damaged_rebuilds():
    formulas, broken, random = (
        [never_violated(rule, OLD, STATE, K) for rule in PROPERTIES],
        Counter(),
        Random(1),
    )
    for k, old, new in rebuilds(50) * 6:
        old, new = damaged(old, random), damaged(new, random)
        world, verdicts = (
            world_of({"old": old, "now": new}, k=k),
            [not any(rule(old, new, k)) for rule in PROPERTIES],
        )
        assert [world.value(each) for each in formulas] == verdicts
        broken.update(number for number, holds in enumerate(verdicts) if not holds)
    assert len(broken) == 5


def test_an_update_on_symbols_is_the_update_on_numbers():
    symbolic = {"+": updates.insert(STATE, A, B), "-": updates.delete(STATE, A, B)}
    for before, (op, u, v), *_ in Random(0).sample(small_steps(), 40):
        after = (updates.insert if op == "+" else updates.delete)(before, u, v)
        assert difference(state_in(world_of({"now": before}, a=u, b=v), symbolic[op]), after) is None


def stages(state, k, early, order, descents):
    """Each point of a rebuild at which an inner invariant is claimed."""
    yield (r := main_loop.steps_1_to_6(state, k, early))
    for v in order:
        yield (r := rebuild.handle_dirty(r, v))
    yield (water := rebuild.choose_for_water_filling(r))
    for _ in range(descents):
        yield (water := water_filling.descend(water))


def test_a_rebuild_on_symbols_is_the_rebuild_on_numbers():
    symbolic = [list(stages(STATE, K, EARLY, order, 2)) for order in ([], [A], [A, B])]
    level, samples = main_loop.rebuild_level(STATE), {0: [], 1: [], 2: []}
    for k, old, _ in rebuilds(150):
        order = sorted(main_loop.steps_1_to_6(old, k, lambda v, u: u < v).pending)[:2]
        samples[len(order)].append((k, old, order))
    assert all(samples.values())
    for k, old, order in [each for kind in samples.values() for each in kind[:6]]:
        early = {f"early({v}, {u})": u < v for v in old.vertices for u in old.vertices}
        world = world_of({"now": old}, k=k, **dict(zip("ab", order, strict=False)), **early)
        numeric = stages(old, k, lambda v, u: u < v, order, 2)
        for ours, theirs in zip(symbolic[len(order)], numeric, strict=True):
            assert difference(state_in(world, ours.state), theirs.state) is None
        assert main_loop.rebuild_level(old) == k
        assert len(old.vertices) > 3 or world.value(level) == k


def test_the_inner_invariants_hold_of_real_rebuilds():
    for k, old, _ in rebuilds(100):
        order = main_loop.steps_1_to_6(old, k, lambda v, u: True).pending
        for stage in stages(old, k, lambda v, u: True, order, k + 1):
            invariants, arguments = (
                (RAISED, [stage]) if isinstance(stage, rebuild.Rebuild) else (FILLING, [k, stage])
            )
            assert [
                each.__name__ for each in invariants for v in old.vertices if not each(old, *arguments, v)
            ] == []
        assert not stage.filling | stage.sinking


@pytest.mark.parametrize(
    "misread",
    [
        lambda: bool(cost(A) > 0),
        lambda: formula(lambda: all(cost(v) > 0 for v in VERTICES)),
        lambda: formula(lambda: STATE.tight == STATE.heavy),
        lambda: formula(lambda: len(STATE.tight)),
        lambda: formula(lambda: [0, 1][STATE.vertices[A].dom]),
    ],
    ids=["a branch outside a quantifier", "a loop outside a rule", "equal sets", "len", "an index"],
)
def test_python_that_would_be_misread_is_refused(misread):
    with pytest.raises(TypeError):
        misread()
