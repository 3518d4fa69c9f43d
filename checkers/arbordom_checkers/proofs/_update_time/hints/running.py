"""The sum over a whole run: the savings begin at 0, pay for every rebuild, and are never negative."""

from arbordom_checkers.proofs import theorems
from arbordom_checkers.proofs._contracts import STATE
from arbordom_checkers.proofs._update_time import orientations
from arbordom_checkers.proofs._update_time.hints.route import Route
from arbordom_checkers.proofs._update_time.hints.scale import BETAS, MANY_LEVELS, RATES, TIME_UNIT
from arbordom_checkers.proofs._update_time.hints.steps import gaps_are_open
from arbordom_checkers.proofs._update_time.hints.summing import (
    COPY_BY_COPY,
    PAIR_BY_PAIR,
    h,
    multiplied,
    u,
    v,
)
from arbordom_checkers.proofs._update_time.hints.turning import no_strain_is_negative, strain_starts_at_0
from arbordom_checkers.proofs._update_time.unknowns import NEW_SHARES, SHARES, UPDATED, T
from arbordom_checkers.proofs.hints.levels import last, p
from arbordom_checkers.proofs.hints.sums import product
from arbordom_checkers.proofs.kernel.facts import Fact
from arbordom_checkers.proofs.symbols.terms import opened
from arbordom_spec import potentials
from arbordom_spec.algorithm import costs
from arbordom_spec.logic import size
from arbordom_spec.orientation import fractional

_DEAD_WEIGHT, _GAPS, _LEVELS = (
    potentials.phi_potential(STATE),
    potentials.gaps(STATE),
    potentials.levels_in_error(STATE),
)
_COPIES, _FORGOTTEN = size(STATE.outdated_copies), potentials.forgotten_count(STATE)
_INCOMING = potentials.forgotten_incoming(STATE, SHARES.share)
_STRAIN, _EDGES = fractional.strain(p, SHARES), orientations.edge_count(SHARES)
_AT_RATES = (
    (p.copy_potential, _COPIES),
    (p.passive_rate, _GAPS),
    (last, _LEVELS),
    (p.incoming_rate, _INCOMING),
    (p.incoming_rate, _STRAIN),
)


def run_begins(route: Route) -> None:
    shown, rows, after = route.borrow(theorems.start), route.summing, route.after
    route.prove_the_rest(*route.given("There is no edge at first", "Γ ≥ 0"))
    route.prove_as(shown)
    out = after(fractional.out_degrees(SHARES)[u])
    nothing_out = rows.by(v).vanish("nothing points out", [out])
    route.prove(
        "In credit",
        rows.vanish("no vertex holds anything", [*map(after, (_DEAD_WEIGHT, _GAPS, _EDGES))], nothing_out),
        rows.vanish(
            "nor any strain",
            [after(_STRAIN)],
            nothing_out,
            *strain_starts_at_0(out, after(fractional.heights(p, SHARES)[u])),
        ),
        rows.by(*PAIR_BY_PAIR).vanish("no one is forgotten", [after(_FORGOTTEN), after(_INCOMING)]),
        rows.by(*COPY_BY_COPY).vanish("there is no copy", [after(_COPIES)]),
        rows.by(h).vanish("no level is in error", [after(_LEVELS)]),
        *[product(after(total), rate) for rate, total in _AT_RATES],
    )


def _this_update(route: Route) -> Fact:
    legal = route.under["Each update changes its edge"]
    return route.under.show("update t changes its edge", opened(legal.formula, T), legal)


def run_updates(route: Route) -> None:
    route.prove_the_rest(_this_update(route), *route.given("Guard", "0 ≤ t ≤ Γ"))


def run_reorients(route: Route) -> None:
    run_updates(route)


def run_rebuilds(route: Route) -> None:
    route.prove_the_rest(*route.given("Covered", "The graph is that of its time"))


def amortised_cost(route: Route) -> None:
    route.prove_the_rest(*route.given("Guard", "0 ≤ t ≤ Γ"))
    graph = route.given("The graph is that of its time", "The graph is as it should be")
    route.prove("The graph is that of its time", *graph)
    rate, unit, turned = p.incoming_rate, costs.time_unit(p), 6 * last + 1
    old_in, new_in = (potentials.forgotten_incoming(UPDATED, each.share) for each in (SHARES, NEW_SHARES))
    route.prove(
        "In credit",
        *route.given("In credit", "Φ rises little", "The update is quick"),
        *route.given("The strain pays", "One edge more at most", "The rebuilds are paid"),
        multiplied(rate, new_in, fractional.strain(p, NEW_SHARES), old_in + _STRAIN, turned),
        product(old_in, rate, _STRAIN),
        product(old_in + _STRAIN, rate),
        product(T, unit, 1),
        RATES,
        TIME_UNIT,
    )


def update_time(route: Route) -> None:
    rows, vertex, covered = route.summing, STATE.vertices[u], route.under["Covered"]
    route.prove_the_rest(*route.given("Exit", "0 ≤ t ≤ Γ", "The graph is that of its time"))
    known = [*route.given("Well formed", "Level Range"), gaps_are_open(route.under), BETAS.at(i=vertex.dom)]
    route.prove(
        "Γ updates cost at most K·ΓαL/ε",
        *route.given("In credit", "Exit", "0 ≤ t ≤ Γ"),
        rows.non_negative(
            "Φ^φ and the gaps are not negative",
            [_DEAD_WEIGHT, _GAPS],
            product(0, p.betas[vertex.dom], vertex.dead_weight),
            *known,
        ),
        rows.by(*COPY_BY_COPY).non_negative("nor are the copies", [_COPIES]),
        rows.by(h).non_negative("nor the levels", [_LEVELS]),
        rows.by(*PAIR_BY_PAIR).non_negative("nor the shares", [_INCOMING, _FORGOTTEN], covered),
        no_strain_is_negative(route),
        rows.by(*PAIR_BY_PAIR).at_most(
            "a forgotten neighbour points in or out",
            [_FORGOTTEN],
            [_INCOMING, _EDGES],
            covered,
            *route.given("Well formed", "The graph is that of its time"),
        ),
        *[multiplied(rate, 0, 0, total) for rate, total in _AT_RATES],
        product(1, _INCOMING, p.incoming_rate),
        RATES,
        MANY_LEVELS,
    )


HINTS = (run_begins, run_updates, run_reorients, run_rebuilds, amortised_cost, update_time)
