"""How still the set holds among moving radios and in a hospital, beside two classic rules."""

from itertools import pairwise

import attrs
import numpy as np
from scipy.spatial import KDTree

from arbordom import DominatingSet
from tests.benchmarks import workloads
from tests.benchmarks.report import Frontier, Report, Target

HOSPITAL = workloads.DATA / "Contacts_Hospital.csv"
SWITCH_COSTS = (0, 0.01, 0.2, 0.48)
HANDOVER_COSTS = (0.05, 0.1, 0.18, 0.3, 0.6)


@attrs.frozen
class Network:
    """The links at each tick, among the vertices 0 to size - 1."""

    name: str
    size: int
    ticks: list


@attrs.frozen
class Stillness:
    """All are counted between ticks. A handover is a vertex that changes its head."""

    heads: float  # on average
    new_heads: int
    handovers: float  # for each vertex


def radios(ticks=200, seed=1):
    """The network of docs/tutorial-radio.md."""
    random = np.random.default_rng(seed)
    start, speed = random.random((500, 2)), random.uniform(-0.002, 0.002, (500, 2))
    places = (1 - abs((start + tick * speed) % 2 - 1) for tick in range(ticks + 1))
    return Network("radios", 500, [KDTree(each).query_pairs(0.09) for each in places])


def hospital(ticks):
    """Two people are linked for an hour after a contact, and a tick is five minutes."""
    table = np.loadtxt(HOSPITAL, dtype=np.int64, usecols=(0, 1, 2))
    ends = np.sort(np.unique(table[:, 1:], return_inverse=True)[1].reshape(-1, 2), axis=1)
    times = table[:, 0]
    recent = (
        ends[(now - 3600 < times) & (times <= now)] for now in range(times.min(), times.max(), 300)[:ticks]
    )
    return Network("hospital", ends.max() + 1, [set(map(tuple, each.tolist())) for each in recent])


def stillness(assignments):
    """From each vertex's head at each tick."""
    steps = list(pairwise(assignments))
    heads = np.mean([len(set(new.values())) for _, new in steps])
    new_heads = sum(len(set(new.values()) - set(old.values())) for old, new in steps)
    handovers = sum(old[v] != new[v] for old, new in steps for v in new)
    return Stillness(heads, new_heads, handovers / len(steps[0][0]))


def by_arbordom(network, **options):
    weight = dict.fromkeys(range(network.size), 1)
    ds = DominatingSet(sorted(network.ticks[0]), weight=weight, assign=True, **options)
    yield ds.dominators()
    for old, new in pairwise(network.ticks):
        ds.apply([(1, *edge) for edge in sorted(new - old)] + [(0, *edge) for edge in sorted(old - new)])
        yield ds.dominators()


def by_rule(network, *, keeps_heads):
    """In order of id, a vertex with no head in range becomes one.

    *Lowest id* starts afresh at each tick. *Least cluster change* keeps its heads, except that of two
    adjacent ones the higher id resigns. Under both, a vertex keeps its head for as long as it can.
    """
    heads, assignment = set(), {}
    for links in network.ticks:
        around = [set() for _ in range(network.size)]
        for u, v in links:
            around[u].add(v)
            around[v].add(u)
        candidates = [*(sorted(heads) if keeps_heads else ()), *range(network.size)]
        heads = set()
        for v in candidates:
            if around[v].isdisjoint(heads):
                heads.add(v)
        in_range = {v: {v} if v in heads else around[v] & heads for v in range(network.size)}
        assignment = {
            v: assignment[v] if assignment.get(v) in near else min(near) for v, near in in_range.items()
        }
        yield assignment


def changes_under_noise(network, rounds):
    """How many calls change the heads without making them fewer, as the costs jitter by 0.1%."""
    ds = DominatingSet(sorted(network.ticks[0]), weight=dict.fromkeys(range(network.size), 1))
    costs = np.random.default_rng(0).uniform(0.999, 1.001, (rounds, network.size)).tolist()
    changes = (ds.set_cost(v, cost) for each in costs for v, cost in enumerate(each))
    return sum(bool(change) and len(change.added) >= len(change.removed) for change in changes)


def _measured(network):
    """By family, and within it by method."""
    rules = {"least cluster change": True, "lowest id": False}
    return {
        "classic rules": {
            name: stillness(by_rule(network, keeps_heads=keeps)) for name, keeps in rules.items()
        },
        "effort": {"effort=0": stillness(by_arbordom(network, effort=0))},
        **{
            option: {
                f"{option}={price}": stillness(by_arbordom(network, **{option: price})) for price in prices
            }
            for option, prices in (("switch_cost", SWITCH_COSTS), ("handover_cost", HANDOVER_COSTS))
        },
    }


def _targets(families):
    default, classic = (
        families["switch_cost"]["switch_cost=0.01"],
        families["classic rules"]["least cluster change"],
    )
    small = [each.new_heads for each in families["switch_cost"].values() if each.heads <= 50.5]
    shares = [
        np.divide(attrs.astuple(each), attrs.astuple(classic)) for each in families["handover_cost"].values()
    ]
    return [
        Target("heads, with the defaults", default.heads, 49),
        Target("new heads, with the defaults", default.new_heads, 1550),
        Target("fewest new heads among at most 50.5", min(small, default=np.inf), 1000),
        Target("worst count over least cluster change's, at the best price", min(map(max, shares)), 1),
        Target("changes under noise that save no head", changes_under_noise(radios(ticks=0), 20), 0),
    ]


def stability(settings):
    networks = [
        radios(settings.radio_ticks),
        *([hospital(settings.hospital_ticks)] if HOSPITAL.exists() else []),
    ]
    measured = {network.name: _measured(network) for network in networks}
    rows = [
        [name, method, f"{each.heads:.1f}", f"{each.new_heads:,}", f"{each.handovers:.1f}"]
        for name, families in measured.items()
        for methods in families.values()
        for method, each in methods.items()
    ]
    header = ["Network", "Method", "Mean heads", "New heads", "Handovers a vertex"]
    return Report(header, rows, _targets(measured["radios"]), Frontier("stability", measured))
