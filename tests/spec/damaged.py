"""Sound states of many kinds, with a few fields damaged."""

from fractions import Fraction
from functools import cache
from random import Random

from attrs import evolve

from tests.spec.runs import TRACES, play, replay


@cache
def small_steps():
    """The steps of real runs on few vertices and few levels."""
    steps = [step for name in TRACES for step in replay(name)]
    steps += [step for seed in range(12) for step in play(seed)]
    return [
        step for step in steps if len(step.after.vertices) <= 7 and step.after.parameters.last_level <= 60
    ]


def _damage(state, v, random):
    p, vertex = state.parameters, state.vertices[v]

    def near(level):
        return max(
            0, random.choice([level - 1, level + 1, level + 3, 0, p.last_level, p.top_level, p.top_level + 1])
        )

    u = random.choice([v, *sorted(vertex.neighbourhood)])
    lost = {u} if random.random() < 0.7 else vertex.neighbourhood
    forgetting = {
        "views": {w: i for w, i in vertex.views.items() if w not in lost},
        "forgotten": vertex.forgotten | lost,
    }
    to_a_tie = max(vertex.limits.tight_threshold - state.viewed_weight[v], Fraction(0))
    changes = [
        {"dom": near(vertex.dom)},
        {"lev": near(vertex.lev)},
        {"zlev": near(vertex.zlev), "marked": True},
        {"marked": not vertex.marked},
        {"dead_weight": random.choice([Fraction(0), Fraction(1, 10**6), Fraction(1), to_a_tie])},
        {"views": vertex.views | {u: near(state.vertices[u].lev)}, "forgotten": vertex.forgotten - {u}},
        {"views": dict.fromkeys(vertex.views, 0)},
        forgetting,
        forgetting | {"lev": random.choice([0, p.top_level])},
        {"cheapest": random.choice(sorted(state.vertices))},
    ]
    return state.changed({v}, lambda *_: evolve(vertex, **random.choice(changes)))


def _barely_overweight(state, v):
    """Make v so cheap that Bounded Weight fails by a hair, if such a cost is in range."""
    p, share = state.parameters, state.parameters.weight_cap(1, len(state.vertices[v].forgotten))
    cost = state.viewed_weight[v] / share * Fraction(999, 1000) if share > 0 else 0
    if not 1 / (8 * p.cost_ratio) <= cost <= 1:
        return state
    wider = evolve(state, parameters=_with_wider_costs(p))
    return wider.changed({v}, lambda _, vertex: evolve(vertex, cost=cost, limits=p.limits(cost)))


@cache
def _with_wider_costs(p):
    return evolve(p, cost_ratio=8 * p.cost_ratio)


def damaged(state, random, *, costs_too=False):
    """One to four changes, mostly to one vertex and its neighbours."""
    v = first = random.choice(sorted(state.vertices))
    for _ in range(random.randint(1, 4)):
        state = _damage(state, v, random)
        v = random.choice([v, v, *sorted(state.vertices[v].neighbourhood)])
    return _barely_overweight(state, first) if costs_too else state


def damaged_states(count, seed):
    random = Random(seed)
    sound = [
        state for step in small_steps() for state in (step.after, *(each.before for each in step.rebuilds))
    ]
    return [damaged(random.choice(sound), random, costs_too=number % 3 == 0) for number in range(count)]
