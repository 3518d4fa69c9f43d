"""Hints for the approximation guarantee. They follow the paper's proofs of Lemmas 4.1 to 4.6."""

from collections.abc import Callable
from typing import Any

from arbordom_checkers.proofs.arithmetic import approximation as lemmas
from arbordom_checkers.proofs.hints import sums
from arbordom_checkers.proofs.hints.known import Known, begin
from arbordom_checkers.proofs.hints.levels import NO_VALUE_IS_NEGATIVE, VALUE_BOUND, VALUES_FALL, p, u, v
from arbordom_checkers.proofs.hints.sums import terms
from arbordom_checkers.proofs.kernel.definitions import BASE_LEVEL, VALUE
from arbordom_checkers.proofs.kernel.facts import Fact, instance
from arbordom_checkers.proofs.symbols.collections import LEVELS, VERTICES
from arbordom_checkers.proofs.symbols.states import base, cost, power, value
from arbordom_checkers.proofs.symbols.terms import all_of, any_of, choice, implies
from arbordom_checkers.proofs.theorems import DOMINATORS, POINTS, STATE, out_neighbours
from arbordom_spec.logic import size, sum_over

_X, _TOTAL = STATE.packing, STATE.packing_total
_POSITIVE = instance(lemmas.ratios_are_positive)


def _feasible(known: Known) -> Fact:
    """Lemma 4.2."""
    vertex, cap, true_weight = STATE.vertices[u], p.value_cap(cost(u)), STATE.true_weight[u]
    return known.aside(
        "the reserve covers the forgotten",
        true_weight <= cost(u),
        *sums.at_most_both(
            true_weight, STATE.viewed_weight[u], sum_over(vertex.forgotten, lambda _: 1 * cap)
        ),
        sums.scaled(vertex.forgotten, lambda _: 1, cap),
        VALUE_BOUND,
        VALUES_FALL,
    )


def _counted_twice(
    known: Known,
    name: str,
    owed: Any,
    share: Callable[[Any, Any], Any],
    paid: Any,
    rows: list[Fact],
    columns: list[Fact],
) -> Fact:
    """owed ≤ paid, if the shares of row u cover the term owed by u, and v pays those of column v."""

    def row(x: Any) -> Any:
        return sum_over(VERTICES, lambda y: share(x, y))

    def column(y: Any) -> Any:
        return sum_over(VERTICES, lambda x: share(x, y))

    return known.under.show(
        name,
        owed <= paid,
        known.aside(f"{name}, by rows", terms(owed)(u) <= row(u), *rows),
        known.aside(f"{name}, by columns", column(v) <= terms(paid)(v), *columns),
        sums.monotone(VERTICES, terms(owed), row),
        sums.swapped(VERTICES, VERTICES, share),
        sums.monotone(VERTICES, column, terms(paid)),
    )


def _duality(known: Known) -> Fact:
    """Lemma 4.3: charge each value to the dominators of its vertex."""

    def share(x: Any, y: Any) -> Any:
        return choice(all_of(DOMINATORS.has(y), STATE.vertices[x].neighbourhood.has(y)), _X[x], 0)

    row, column = sum_over(VERTICES, lambda y: share(u, y)), sum_over(VERTICES, lambda x: share(x, v))
    dominator = STATE.vertices[u].neighbourhood.least(lambda y: 0 if y in DOMINATORS else 1)
    rows = [
        sums.at_least_one_term(VERTICES, terms(row), dominator),
        known.under["D dominates"],
        NO_VALUE_IS_NEGATIVE,
    ]
    columns = [
        sums.at_most(column, STATE.true_weight[v]),
        sums.vanishing(VERTICES, terms(column)),
        _feasible(known).at(u=v),
    ]
    return _counted_twice(known, "weak duality", _TOTAL, share, STATE.cost(DOMINATORS), rows, columns)


def _heavy_cost(known: Known) -> Fact:
    """Lemma 4.4: charge each vertex of H′ to the heavy vertices that picked it."""

    def share(x: Any, y: Any) -> Any:
        return choice(all_of(STATE.heavy.has(y), STATE.vertices[y].cheapest == x), cost(x), 0)

    pick, picker = STATE.vertices[v].cheapest, VERTICES.least(lambda y: -share(u, y))
    holder = STATE.vertices[v].neighbourhood.least(lambda x: -base(x))
    pays = known.aside(
        "a heavy vertex pays for its pick",
        implies(STATE.heavy.has(v), cost(pick) <= _X[v] * p.half_ratio),
        known.under["Cheapest Neighbor"],
        BASE_LEVEL.at(u=holder),
        VALUE.at(i=base(holder)),
        instance(lemmas.heavy_vertex_pays, tau=cost(holder), base_power=power(base(holder))),
    )
    row, column = sum_over(VERTICES, lambda y: share(u, y)), sum_over(VERTICES, lambda x: share(x, v))
    rows = [sums.at_least_one_term(VERTICES, terms(row), picker)]
    columns = [sums.only_one_term(VERTICES, terms(column), pick), pays]
    paid, packed = (
        sum_over(STATE.heavy, lambda y: _X[y] * p.half_ratio),
        sum_over(STATE.heavy, _X.__getitem__),
    )
    return known.under.show(
        "the heavy vertices pay for H′",
        STATE.chosen_cost <= STATE.packed_by(STATE.heavy) * p.half_ratio,
        _counted_twice(known, "the cost of H′", STATE.chosen_cost, share, paid, rows, columns),
        sums.scaled(STATE.heavy, _X.__getitem__, p.half_ratio),
        *sums.equal(packed, STATE.packed_by(STATE.heavy)),
    )


def consequences(known: Known, _: None) -> None:
    begin(known)
    known.use("Value Bound", VALUE_BOUND)
    known.vertex_by_vertex(
        "Domination", *map(known.at_v, ("Lazy Level", "Passive Mark", "Cheapest Neighbor"))
    )
    known.use("Feasible Packing", _feasible(known))
    known.use("Cost of H′", _heavy_cost(known), sums.product(STATE.packed_by(STATE.heavy), p.half_ratio))


def weak_duality(known: Known, _: None) -> None:
    begin(known)
    known.add(_duality(known))


def _overstated(x: Any) -> Any:
    """x_u + δ(u)."""
    return _X[x] + terms(STATE.deviation)(x)


def _tight_cost(known: Known) -> Fact:
    """Lemma 4.6, as far as the sum over T: charge what a tight vertex views along its in-edges."""
    views, own, cap, degree = (
        STATE.vertices[u].views,
        terms(STATE.deviation)(v),
        p.value_cap(cost(u)),
        size(out_neighbours(u)),
    )
    known.show(
        "no deviation is negative",
        all_of(own >= 0, _X[v] >= 0),
        sums.non_negative(LEVELS, terms(own)),
        NO_VALUE_IS_NEGATIVE,
    )
    lemma_4_5 = known.aside(
        "a view overstates by at most the deviation",
        implies(views.has(v), value(views[v]) <= _overstated(v)),
        sums.at_least_one_term(LEVELS, terms(own), views[v]),
        NO_VALUE_IS_NEGATIVE,
    )

    def share(x: Any, y: Any) -> Any:
        return choice(any_of(x == y, POINTS(y, x)), _overstated(y), 0)

    row, column = sum_over(VERTICES, lambda y: share(u, y)), sum_over(VERTICES, lambda x: share(x, v))
    split = known.aside(
        "a weight comes along in-edges, or is one of α small values",
        STATE.viewed_weight[u] <= row + degree * cap,
        *sums.at_most_both(STATE.viewed_weight[u], row, sum_over(out_neighbours(u), lambda _: 1 * cap)),
        sums.scaled(out_neighbours(u), lambda _: 1, cap),
        lemma_4_5,
        VALUE_BOUND,
    )
    rows = [
        split,
        instance(lemmas.out_neighbours_weigh_little, c=cost(u), degree=degree),
        sums.non_negative(VERTICES, terms(row)),
    ]
    weight, out = _overstated(v), out_neighbours(v)
    itself = VERTICES.sum_over(lambda x: choice(x == v, weight, 0))
    columns = [
        *sums.at_most_both(column, itself, sum_over(out, lambda _: 1 * weight)),
        sums.only_one_term(VERTICES, terms(itself), v),
        sums.scaled(out, lambda _: 1, weight),
        instance(lemmas.counted_at_most_alpha_times, weight=weight, degree=size(out)),
    ]
    charged = sum_over(STATE.tight, lambda x: cost(x) * p.xi)
    owed = sum_over(VERTICES, lambda x: terms(charged)(x) - STATE.vertices[x].dead_weight)
    paid = sum_over(VERTICES, lambda y: _overstated(y) * (p.alpha + 1))
    return known.aside(
        "tightness, summed over T",
        STATE.tight_cost * p.xi <= (_TOTAL + STATE.deviation) * (p.alpha + 1) + STATE.dead_weight_total,
        _counted_twice(known, "the cost of T", owed, share, paid, rows, columns),
        *sums.at_most_both(charged, owed, STATE.dead_weight_total),
        sums.scaled(STATE.tight, cost, p.xi),
        sums.scaled(VERTICES, _overstated, p.alpha + 1),
        sums.additive(VERTICES, _X.__getitem__, terms(STATE.deviation)),
        *sums.equal(sum_over(VERTICES, _X.__getitem__), _TOTAL),
    )


def ratio(known: Known, _: None) -> None:
    begin(known)
    totals = {"cT": STATE.tight_cost, "x": _TOTAL, "delta": STATE.deviation, "phi": STATE.dead_weight_total}
    heavy, best = STATE.packed_by(STATE.heavy), STATE.cost(DOMINATORS)
    chain = [_heavy_cost(known), _duality(known), _tight_cost(known)]
    bound = known.aside(
        "the bound on c(T) + c(H′)",
        STATE.tight_cost + STATE.chosen_cost <= p.ratio * _TOTAL,
        *chain,
        _POSITIVE,
        NO_VALUE_IS_NEGATIVE,
        *[sums.non_negative(VERTICES, terms(total)) for total in totals.values()],
        sums.at_most(heavy, _TOTAL),
        sums.product(heavy, p.half_ratio, _TOTAL),
        instance(lemmas.approximation_ratio, cH=STATE.chosen_cost, **totals),
    )
    union = sums.at_most_both(STATE.solution_cost, STATE.tight_cost, STATE.chosen_cost)
    known.add(bound, *chain, _POSITIVE, *union, sums.product(_TOTAL, p.ratio, best))
