"""Claim 5.3: what a rebuild releases pays for it. Lemmas 4.7, 5.2, 5.6 and 5.7 lead up to that."""

from arbordom_checkers.proofs import theorems
from arbordom_checkers.proofs._contracts import NEW, STATE
from arbordom_checkers.proofs._update_time.hints import forgetting, release
from arbordom_checkers.proofs._update_time.hints.route import Route
from arbordom_checkers.proofs._update_time.hints.scale import MANY_LEVELS, RATES
from arbordom_checkers.proofs._update_time.hints.scene import Scene
from arbordom_checkers.proofs._update_time.hints.summing import multiplied, u, v
from arbordom_checkers.proofs._update_time.unknowns import SHARES, SPARSE
from arbordom_checkers.proofs.arithmetic import _potential as lemmas
from arbordom_checkers.proofs.hints import sums
from arbordom_checkers.proofs.hints.levels import p
from arbordom_checkers.proofs.hints.sums import product, terms
from arbordom_checkers.proofs.kernel.facts import Fact, instance
from arbordom_checkers.proofs.symbols.collections import VERTICES
from arbordom_checkers.proofs.symbols.terms import negation
from arbordom_spec import potentials
from arbordom_spec.algorithm import costs
from arbordom_spec.logic import size


def _lemma_5_2(scene: Scene) -> list[Fact]:
    """Φ^passive pays 18α/ε for each vertex of P_≤k, and at least 1 for each level that Step 7 searches."""
    passive = costs.participants(scene.old, scene.k)[2]
    searched = costs.levels_searched(scene.old, scene.r, scene.new)
    before, now, narrowed = (
        potentials.gaps(scene.old),
        potentials.gaps(scene.new),
        scene.under["Gaps have narrowed"],
    )
    signed = scene.summing.non_negative("Step 7 raises no vertex", [searched], narrowed)
    falls = scene.under.show(
        "Lemma 5.2",
        potentials.passive_potential(scene.new) + p.passive_rate * passive + searched
        <= potentials.passive_potential(scene.old),
        scene.summing.at_most("the gaps narrow", [now, passive, searched], [before], narrowed),
        signed,
        multiplied(p.passive_rate, now, passive + searched, before),
        product(passive, p.passive_rate, searched),
        product(passive + searched, p.passive_rate),
        product(1, searched, p.passive_rate),
        RATES,
    )
    return [falls, signed]


def _lemma_5_7(scene: Scene) -> list[Fact]:
    """Each part of the cost is within the load or the participants. The first is Lemma 4.7."""
    old, r, rows, in_row = scene.old, scene.r, scene.summing, scene.summing.by(v)
    tight, low, passive, _ = costs.participants(old, scene.k)
    movers, load = r.clean | r.unfiltered, costs.load(old, r)
    views = costs.views_of(r.state, movers)
    f, g, seen = size(old.vertices[u].forgotten), size(r.requests[u]), terms(views)(u)
    signs = in_row.non_negative("no count is negative", [f, g])
    asked, crowded = scene.under["Only S ∪ T′ views a mover"], scene.under["Observation 5.3"]
    return [
        rows.at_most(
            "Lemma 4.7",
            [views],
            [load],
            in_row.at_most("a mover in view was forgotten or asked", [seen], [f, g], asked),
            in_row.provided(negation(r.reset.has(u))).vanish("only S ∪ T′ views a mover", [seen], asked),
            signs,
        ),
        rows.at_most("the requests are part of the load", [costs.request_count(r)], [load], signs),
        rows.at_most(
            "each vertex of S has a request",
            [size(r.reset)],
            [load, tight],
            sums.at_least_one_term(VERTICES, terms(g), v),
            crowded,
            signs,
        ),
        rows.at_most(
            "the movers are participants", [size(movers)], [low, passive], scene.under["The movers are low"]
        ),
        rows.non_negative("no load is negative", [load], signs),
    ]


def _claim_5_3(scene: Scene) -> Fact:
    tight, low, passive, copies = costs.participants(scene.old, scene.k)
    before, now = (potentials.measure_potentials(x, scene.shares.share).total for x in (scene.old, scene.new))
    participants_are_paid = instance(
        lemmas.participants_are_paid,
        tight=tight,
        low=low,
        passive=passive,
        copies=copies,
        requests=forgetting.incoming_requests(scene),
        released=release.released(scene),
    )
    return scene.under.show(
        "Claim 5.3: the fall in Φ pays for the rebuild",
        costs.rebuild_cost(scene.old, scene.r, scene.new) <= costs.UNITS_PER_POTENTIAL * (before - now),
        release.errors_fall(scene),
        release.a_level_is_cleared(scene),
        *_lemma_5_2(scene),
        forgetting.lemma_5_3(scene),
        forgetting.load_is_paid(scene),
        *_lemma_5_7(scene),
        participants_are_paid,
        *scene.no_count_is_negative,
        scene.k_in_range,
        MANY_LEVELS,
    )


def account_opens(route: Route) -> None:
    route.prove_the_rest()


def rebuild_is_paid(route: Route) -> None:
    same_graph = route.given("The graph is as it should be", "Covered")
    route.prove("Covered", *same_graph)
    is_found = route.borrow(theorems.choice_of_k)["A level fits"]
    scene = Scene(route.under, STATE, SPARSE, NEW, SHARES, is_found)
    route.prove("The rebuilds are paid", _claim_5_3(scene), route.under["The rebuilds are paid"])


HINTS = (account_opens, rebuild_is_paid)
