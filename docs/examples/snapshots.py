"""The paper's algorithm with no data structures, speaking the checker's protocol. It answers with snapshots.

arbordom-check machine --command "python docs/examples/snapshots.py"
"""

import json
import sys
from fractions import Fraction
from itertools import count


class Algorithm:
    def __init__(self, alpha: int, epsilon: str, cost_ratio: str, costs: list[str], **_: object) -> None:
        self.stated = {"alpha": alpha, "epsilon": epsilon, "capacity": len(costs), "cost_ratio": cost_ratio}
        self.alpha, self.epsilon, self.cost = alpha, Fraction(epsilon), [Fraction(cost) for cost in costs]
        g = self.growth = 1 + self.epsilon
        self.gamma, self.lam = Fraction(2 * alpha + 1, 3 * alpha + 1), 1 / (g * g * (3 * alpha + 1))
        last = 1 + next(i for i in count() if g**i >= Fraction(cost_ratio) * len(costs) / self.epsilon)
        self.value = [self.lam / g**i for i in range(last + 1)] + [Fraction(0)]
        self.base = [next(i for i in count() if cost * g ** (i + 1) > 1) for cost in self.cost]
        self.dom, self.lev, self.zlev = list(self.base), list(self.base), list(self.base)
        self.vertices = range(len(costs))
        self.dead = [Fraction(0) for _ in costs]
        self.around = [{v} for v in self.vertices]  # N[v]; those that v does not view, it has forgotten
        self.views = [{v: self.base[v]} for v in self.vertices]

    def weight(self, u: int) -> Fraction:
        return sum((self.value[level] for level in self.views[u].values()), Fraction(0))

    def room(self, u: int) -> Fraction:
        forgotten = len(self.around[u]) - len(self.views[u])
        return self.cost[u] * (1 - forgotten * self.growth * self.lam) - self.weight(u)

    def is_tight(self, u: int) -> bool:
        return self.weight(u) + self.dead[u] > self.gamma * self.cost[u] / self.growth

    def viewers(self, v: int) -> list[int]:
        return [u for u in self.around[v] if v in self.views[u]]

    def bottom(self, v: int) -> int:
        return max(self.base[u] for u in self.around[v])

    def lowest_fit(self, floor: int, room: Fraction) -> int:
        return next(level for level in count(floor) if self.value[level] <= room)

    def move(self, v: int, level: int) -> None:
        self.lev[v] = self.zlev[v] = level
        for u in self.viewers(v):
            self.views[u][v] = level

    def insert_end(self, v: int, u: int) -> None:
        floor = max(self.dom[u], self.lev[v])
        level = self.lowest_fit(floor, self.room(u))
        active = level == self.dom[u] or (level == floor and self.zlev[v] == self.lev[v])
        self.lev[v], self.zlev[v], self.views[u][v] = level, level if active else 0, level
        self.around[u].add(v)

    def delete_end(self, v: int, u: int) -> None:
        self.around[v].remove(u)
        lost = self.value[self.views[v].pop(u, -1)]
        self.dead[v] = self.dead[v] + lost if self.dom[v] > self.base[v] else self.gamma * self.cost[v]
        self.views[v].setdefault(v, self.lev[v])
        self.zlev[v] = 0

    def level_to_rebuild(self) -> int | None:
        excess, factor = [Fraction(0) for _ in self.value], self.alpha + 1
        for v in self.vertices:
            excess[self.lev[v]] -= self.epsilon * factor * self.value[self.lev[v]]
            for level in {self.views[u][v] for u in self.viewers(v)} - {self.lev[v]}:
                excess[level] += factor * self.value[level]
            if self.is_tight(v):
                allowance = self.epsilon * factor * self.growth * self.lam * self.cost[v]
                excess[self.dom[v]] += self.dead[v] - allowance
        return next(k for k in count() if sum(excess[: k + 1]) > 0) if sum(filter(None, excess)) > 0 else None

    def rebuild(self, k: int) -> None:
        tight = set(filter(self.is_tight, self.vertices))
        low = [v for v in self.vertices if self.zlev[v] <= k]
        clean = [v for v in low if self.lev[v] <= k]
        unfiltered = [
            v for v in low if self.lev[v] > k and all(self.dom[u] <= k for u in tight & {*self.viewers(v)})
        ]
        for v in low:
            self.lev[v], self.zlev[v] = max(self.lev[v], k + 1), k + 1
        reset = []
        for u in self.vertices:  # Sparsification
            kept = {v: level for v, level in self.views[u].items() if level > k and v not in unfiltered}
            if (u in tight and self.dom[u] <= k) or len(self.around[u]) - len(
                kept
            ) > self.growth * self.alpha:
                kept = {v: kept.get(v, self.lev[v]) for v in self.around[u]}
                self.dom[u], self.dead[u] = max(self.base[u], k + 1), Fraction(0)
                reset.append(u)
            self.views[u] = kept
        for v in unfiltered:
            floor = max(k + 1, self.bottom(v))
            self.move(
                v, self.lowest_fit(floor, min(map(self.room, self.viewers(v))) + self.value[self.lev[v]])
            )
            self.zlev[v] = floor if self.lev[v] == floor else k + 1
        sinking = {v for v in clean + unfiltered if not any(map(self.is_tight, self.viewers(v)))}
        slack = {u for u in reset if not self.is_tight(u)}
        for level in range(k, -1, -1):  # WaterFilling
            sinking = {v for v in sinking if self.bottom(v) <= level}
            for v in sinking:
                self.move(v, level)
            for u in [u for u in slack if self.base[u] <= level]:
                self.dom[u] = level
                if self.weight(u) > self.cost[u] / self.growth:
                    slack.remove(u)
                    sinking -= self.views[u].keys()

    def snapshot(self) -> dict[str, object]:
        cheapest = [min(around, key=self.cost.__getitem__) for around in self.around]
        chosen = {cheapest[v] for v in self.vertices if self.lev[v] == self.bottom(v)}
        vertices = [
            {"id": v, "cost": str(self.cost[v]), "dom": self.dom[v], "lev": self.lev[v], "zlev": self.zlev[v]}
            | {
                "passive": self.zlev[v] < self.lev[v],
                "dead_weight": str(self.dead[v]),
                "cheapest": cheapest[v],
            }
            | {"views": list(self.views[v].items()), "forgotten": list(self.around[v] - self.views[v].keys())}
            for v in self.vertices
        ]
        edges = [(u, v) for u in self.vertices for v in self.around[u] if u < v]
        members = chosen.union(filter(self.is_tight, self.vertices))
        return {"format": 1, **self.stated, "vertices": vertices, "edges": edges, "set": list(members)}


for line in sys.stdin:
    message = json.loads(line)
    if message["op"] == "start":
        run = Algorithm(**message)
    else:
        step = run.insert_end if message["op"] == "+" else run.delete_end
        step(message["v"], message["u"])
        step(message["u"], message["v"])
    while (k := run.level_to_rebuild()) is not None:
        before = run.snapshot()
        run.rebuild(k)
        print(json.dumps({"rebuild": k, "before": before, "after": run.snapshot()}))
    print(json.dumps({"snapshot": run.snapshot()}), flush=True)
