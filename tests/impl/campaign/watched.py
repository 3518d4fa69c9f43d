"""A `DominatingSet` whose promises are checked after each call, against counts that are kept here."""

import pickle
from collections import Counter
from fractions import Fraction

from arbordom import DominatingSet
from arbordom._for_checkers import VertexRecord, held_packing, recent_packing

UNIT = 24  # costs are counted in 24ths, so that their sums are exact


def in_24ths(cost):
    return int(cost * UNIT)


class Watched:
    """Has the updates of a `DominatingSet`, and takes only those that are legal.

    Reading `lower_bound` hands the engine its batch of updates, so a set that is read after each call never
    has a long one. Hence a twin makes the same calls unread, and must return the same changes.
    """

    def __init__(self, costs, steps, **options):
        self.read, self.unread = (DominatingSet(weight=costs, **options) for _ in range(2))
        self.steps = steps
        for ds in self.read, self.unread:
            ds._keeper.set_slice(steps)
        self.factor = 2 * (1 + 5 * float(self.read.epsilon))
        self.costs = {v: in_24ths(cost) for v, cost in costs.items()}
        self.around = {v: set() for v in costs}
        self.members, self.cost = set(), 0
        self.dominators = dict.fromkeys(costs, 0)  # how many members each vertex has in N[v]
        self.doubtful = list(costs)  # those whose count has been 0 during this call
        self.made, self.seen = Counter(), Counter()
        self._check("start", (set(self.read), ()), (set(self.unread), ()))

    def add_edge(self, u, v):
        self._join(u, v)
        self._check("add_edge", self.read.add_edge(u, v), self.unread.add_edge(u, v))

    def remove_edge(self, u, v):
        self._part(u, v)
        self._check("remove_edge", self.read.remove_edge(u, v), self.unread.remove_edge(u, v))

    def apply(self, rows):
        for op, u, v in rows:
            (self._join if op else self._part)(u, v)
        self._check("apply", self.read.apply(rows), self.unread.apply(rows))

    def add_node(self, v, cost):
        self._create(v, cost)
        self._check("add_node", self.read.add_node(v, cost), self.unread.add_node(v, cost))

    def remove_node(self, v):
        for u in list(self.around[v]):
            self._part(u, v)
        self._check("remove_node", self.read.remove_node(v), self.unread.remove_node(v), leaving=v)

    def set_cost(self, v, cost):
        if v in self.members:
            self.cost += in_24ths(cost) - self.costs[v]
        self.costs[v] = in_24ths(cost)
        self._check("set_cost", self.read.set_cost(v, cost), self.unread.set_cost(v, cost))

    def search(self, steps):
        """Leave off as Ctrl-C does in `improve`, with a search that the next one could go on with."""
        for ds in self.read, self.unread:
            ds._improve_for_steps(steps)
        self.apply([])

    def spoil(self):
        """Refine from the set of all vertices, which may be too dear to serve."""
        for ds in self.read, self.unread:
            ds._keeper.refine_from(list(self.costs))
        self._check(
            "spoil", *((set(ds) - self.members, self.members - set(ds)) for ds in (self.read, self.unread))
        )

    def improve(self):
        before = self.cost
        self._check("improve", self.read.improve(0), self.unread.improve(0))
        assert self.cost <= before
        for u in self.members:
            assert any(self.dominators[v] == 1 for v in (u, *self.around[u])), f"{u} could be dropped"

    def restore(self):
        """Only one twin is replaced, so a copy that goes another way is noticed."""
        self.unread = pickle.loads(pickle.dumps(self.unread))
        self.unread._keeper.set_slice(self.steps)

    def audit(self):
        """The bound is read first, as the promise of a deferring engine is audited only after its batch."""
        self.seen[self.unread._keeper.state] += 1
        assert self.unread.lower_bound == self.read.lower_bound
        for ds in self.read, self.unread:
            ds._keeper.audit()
            assert set(ds) == self.members
            assert ds.cost == Fraction(self.cost, UNIT)
            assert ds.number_of_nodes() == len(self.costs)

    def check_bound(self):
        """Require a feasible packing with a total of at least `lower_bound`. It takes O(n + m) in Python."""
        keeper = self.unread._keeper
        label = dict(zip(keeper.vertex_ids(), keeper.labels(), strict=True))
        totals = []
        for packing in _packings(keeper):
            value = dict.fromkeys(self.costs, 0.0) | {label[v]: float(x) for v, x in packing.items()}
            for v, around in self.around.items():
                load = value[v] + sum(map(value.__getitem__, around))
                assert value[v] >= 0
                assert load * UNIT <= self.costs[v] * (1 + 1e-12), f"{v} is overloaded"
            totals.append(sum(value.values()))
        assert self.unread.lower_bound <= max(totals)
        assert 2 * self.unread.number_of_edges() == sum(map(len, self.around.values()))

    def _create(self, v, cost):
        self.costs[v] = in_24ths(cost)
        self.around[v] = set()
        self.dominators[v] = 0
        self.doubtful.append(v)

    def _join(self, u, v):
        if u not in self.costs:
            self._create(u, 1)
        if v not in self.costs:
            self._create(v, 1)
        self.around[u].add(v)
        self.around[v].add(u)
        self.dominators[u] += v in self.members
        self.dominators[v] += u in self.members

    def _part(self, u, v):
        self.around[u].remove(v)
        self.around[v].remove(u)
        self.dominators[u] -= v in self.members
        self.dominators[v] -= u in self.members
        self.doubtful += u, v

    def _check(self, kind, change, twins_change, leaving=None):
        self.made[kind] += 1
        assert change == twins_change
        added, removed = change
        dominators, doubtful = self.dominators, self.doubtful
        for u in added:
            assert u not in self.members
            self.members.add(u)
            self.cost += self.costs[u]
            for v in (u, *self.around[u]):
                dominators[v] += 1
        for u in removed:
            self.members.remove(u)
            self.cost -= self.costs[u]
            for v in (u, *self.around[u]):
                dominators[v] -= 1
                if not dominators[v]:
                    doubtful.append(v)
        if leaving is not None:
            assert leaving not in self.members
            del self.costs[leaving], self.around[leaving], dominators[leaving]
        for v in doubtful:
            assert dominators.get(v, 1), f"{kind} left {v} undominated"
        doubtful.clear()
        bound, ratio = self.read.lower_bound, self.factor * (3 * self.read.alpha + 1)
        assert bound <= self.cost / UNIT <= ratio * bound, f"{kind} broke the guarantee"


def _packings(keeper):
    if keeper.state == "behind":
        return [held_packing(keeper), recent_packing(keeper)]
    levels = [VertexRecord(*record).lev for record in keeper.engine().save()["vertices"]]
    known = keeper.plan.parameters
    value = {i: float(known.packing_value(i) * known.max_cost) for i in set(levels)}
    return [dict(zip(keeper.vertex_ids(), map(value.get, levels), strict=True))]
