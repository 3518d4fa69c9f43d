"""Lemmas 5.3 to 5.5: what forgetting borrows from the participants, and how it pays for Step 6."""

import operator
from typing import Any

from arbordom_checkers.proofs._update_time.hints.scale import RATES
from arbordom_checkers.proofs._update_time.hints.scene import Scene
from arbordom_checkers.proofs._update_time.hints.summing import h, multiplied, only_at, u, v
from arbordom_checkers.proofs.arithmetic import amortised
from arbordom_checkers.proofs.hints import sums
from arbordom_checkers.proofs.hints.levels import p
from arbordom_checkers.proofs.hints.sums import product, terms
from arbordom_checkers.proofs.kernel.facts import Fact, instance
from arbordom_checkers.proofs.symbols.collections import LEVELS, VERTICES
from arbordom_checkers.proofs.symbols.terms import implies, negation, substitute
from arbordom_spec import potentials
from arbordom_spec.algorithm import costs
from arbordom_spec.logic import size, sum_over, those
from arbordom_spec.orientation.fractional import out_degrees


def incoming_requests(scene: Scene) -> Any:
    """Σ |F′(v) ∩ N^in[v]|."""
    return sum_over(VERTICES, lambda x: potentials.incoming(scene.shares.share, x, scene.r.requests[x]))


def lemma_5_3(scene: Scene) -> Fact:
    """Each participant asks along at most 3α of its own edges."""
    r, rows, columns = scene.r, scene.summing, scene.summing.by(v)
    _, low, passive, copies = costs.participants(scene.old, scene.k)
    requests, limit = incoming_requests(scene), 3 * p.alpha
    askers = VERTICES.those(lambda x: terms(low)(x) + terms(passive)(x) + terms(copies)(x) >= 1)

    def asks(viewer: Any, asker: Any) -> Any:
        return terms(terms(requests)(viewer))(asker)

    by_askers = sum_over(VERTICES, lambda y: sum_over(VERTICES, lambda x: asks(x, y)))
    own, own_copies = terms(by_askers)(u), terms(copies)(u)
    itself, is_one = only_at(u, 1)
    signs = rows.by(h).non_negative("no vertex has fewer than no copies", [own_copies])
    counted = scene.under.show(
        "whoever asks is a participant",
        implies(r.requests[v].has(u), askers.has(u)),
        sums.at_least_one_term(LEVELS, terms(own_copies), scene.old.vertices[v].views[u]),
        signs,
        scene.under["Only participants ask"],
        scene.before("Well formed"),
        scene.k_in_range,
    )
    facts = [
        columns.provided(negation(askers.has(u))).vanish("no one else asks", [own], counted),
        columns.at_most(
            "a vertex asks along its own edges",
            [own],
            [itself, out_degrees(scene.shares)[u]],
            scene.under["Covered"],
        ),
        is_one,
        scene.under["Within the limit"],
        instance(amortised.closed_out_degree),
    ]
    return scene.under.show(
        "Lemma 5.3",
        requests <= (low + passive + copies) * limit,
        sums.swapped(VERTICES, VERTICES, asks),
        rows.in_proportion("each asks at most 3α", operator.ge, size(askers), limit, by_askers, *facts),
        rows.at_most("the askers are counted", [size(askers)], [low, passive, copies], signs),
        product(size(askers), limit, low + passive + copies),
        instance(amortised.closed_out_degree),
        RATES,
    )


def load_is_paid(scene: Scene) -> Fact:
    """Φ^in + Φ^forget falls by half the load, but for what it borrows from the requests and from T′."""
    old, r, new, share = scene.old, scene.r, scene.new, scene.shares.share
    rows, in_row = scene.summing, scene.summing.by(v)
    had, asked, has = old.vertices[u].forgotten, r.requests[u], new.vertices[u].forgotten
    f, g, now = map(size, (had, asked, has))
    f_in, g_in, now_in = (potentials.incoming(share, u, members) for members in (had, asked, has))
    out, is_reset = out_degrees(scene.shares)[u], r.reset.has(u)
    sane, covered = scene.before("Well formed"), scene.under["Covered"]

    def at(x: Any, amount: Any) -> Any:
        return substitute(amount, [u], [x])

    crowded = those(r.reset, lambda x: at(x, f + g) > p.forget_limit)
    crowded_load = sum_over(crowded, lambda x: at(x, f + g))
    crowded_in = sum_over(crowded, lambda x: at(x, f_in + g_in))
    are_views = scene.under["Only participants ask"]
    signs = in_row.non_negative("no count or share is negative", [f, g, f_in, g_in, out], covered)
    kept = scene.under["Observation 5.2"]
    emptied = in_row.provided(is_reset).vanish("a reset vertex has forgotten no one", [now, now_in], kept)
    lemma_5_4 = rows.in_proportion(
        "Lemma 5.4",
        operator.ge,
        crowded_in,
        p.incoming_rate,
        crowded_load,
        in_row.at_most("each edge points in or out", [f, g], [f_in, g_in, out], sane, covered, are_views),
        instance(amortised.reset_vertex_has_incoming_edges, incoming=f_in + g_in, outgoing=out),
        signs,
        scene.under["Within the limit"],
    )
    before_in, after_in = (potentials.forgotten_incoming(state, share) for state in (old, new))
    requests = incoming_requests(scene)
    incoming_falls = rows.at_most(
        "what points into a crowded vertex is gone",
        [after_in, crowded_in],
        [before_in, requests],
        in_row.at_most("only requests add to F", [now_in], [f_in, g_in], kept, covered),
        emptied,
        signs,
    )
    tight = costs.participants(old, scene.k)[0]
    borrowed = sum_over(VERTICES, lambda x: terms(tight)(x) * (2 * p.alpha))
    lemma_5_5 = rows.at_most(
        "Lemma 5.5",
        [costs.load(old, r), potentials.forgotten_count(old)],
        [potentials.forgotten_count(new), crowded_load, crowded_load, borrowed, borrowed],
        in_row.provided(negation(is_reset)).at_most(
            "the others forget all who ask", [f, g], [now], kept, sane, are_views
        ),
        scene.under["Observation 5.3"],
        emptied,
        signs,
        instance(amortised.closed_out_degree),
        product(terms(tight)(u), 2 * p.alpha),
        RATES,
    )

    def potential(state: Any) -> Any:
        return potentials.incoming_potential(state, share) + potentials.forget_potential(state)

    return scene.under.show(
        "forgetting pays for half the load",
        potential(new) + costs.load(old, r) / 2
        <= potential(old) + p.incoming_rate * requests + tight * (2 * p.alpha),
        lemma_5_4,
        lemma_5_5,
        incoming_falls,
        multiplied(p.incoming_rate, after_in, crowded_in, before_in, requests),
        product(crowded_in, p.incoming_rate),
        sums.scaled(VERTICES, terms(tight), 2 * p.alpha),
        RATES,
    )
