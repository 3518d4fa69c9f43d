"""The theorems on the update time, one for each route through a function that has a contract here.

`update_time` is the last route of a whole run. As with every route, it stands only if all the others do.
"""

from arbordom_checkers.proofs._update_time.orientations import ORIENTING, REORIENTING
from arbordom_checkers.proofs._update_time.rebuilds import TIMED_REBUILDING, TIMED_RESTORING, potential
from arbordom_checkers.proofs._update_time.run import RUNNING, UPDATING
from arbordom_checkers.proofs._update_time.unknowns import SHARES
from arbordom_checkers.proofs.kernel._loops import Path
from arbordom_checkers.proofs.kernel._transfer import matched
from arbordom_checkers.proofs.stages import sound
from arbordom_checkers.proofs.symbols.states import any_set, symbolic
from arbordom_checkers.proofs.theorems import STATE, Theorem
from arbordom_spec.algorithm import updates


def placing_begins() -> Theorem:
    """With no edge placed, no vertex has climbed."""
    return Theorem.along(ORIENTING, "entry → loop 1")


def edge_is_placed() -> Theorem:
    """Placing an edge keeps the out-degrees within α. At arboricity α it cannot go on for ever."""
    return Theorem.along(ORIENTING, "loop 1 → loop 1")


def ratio_from_arboricity() -> Theorem:
    """At arboricity α there is an orientation of out-degree α, so T ∪ H′ costs at most 2(1+5ε)(3α+1)Σx."""
    return Theorem.along(ORIENTING, "loop 1 → exit")


def edge_comes_or_goes() -> Theorem:
    """An update adds at most 6L to the strain."""
    return Theorem.along(REORIENTING, "entry → loop 1")


def edge_is_turned() -> Theorem:
    """The strain falls by at least the part of a steep edge that is turned."""
    return Theorem.along(REORIENTING, "loop 1 → loop 1")


def few_reorientations() -> Theorem:
    """With no steep edge, at arboricity α, no out-degree is above (1+ε/2)α."""
    return Theorem.along(REORIENTING, "loop 1 → exit")


def sparsification() -> Theorem:
    """Only participants make requests, and only a crowded vertex or one of T′ is reset."""
    return Theorem.along(TIMED_REBUILDING, "entry → loop 1")


def search_is_paid() -> Theorem:
    """Step 7 narrows a vertex's gap by more than the levels that it searches."""
    return Theorem.along(TIMED_REBUILDING, "loop 1 → loop 1")


def buckets_are_filled() -> Theorem:
    """The buckets begin as WaterFilling does, on no more than the sparse graph."""
    return Theorem.along(TIMED_REBUILDING, "loop 1 → loop 2")


def buckets_keep_up() -> Theorem:
    """On each level the buckets stop the same vertices as WaterFilling, and pay only for those."""
    return Theorem.along(TIMED_REBUILDING, "loop 2 → loop 2")


def water_filling_is_linear() -> Theorem:
    """The buckets end in the state that Rebuild returns, within the cost of Step 9."""
    return Theorem.along(TIMED_REBUILDING, "loop 2 → exit")


def account_opens() -> Theorem:
    """Before the first rebuild nothing is owed."""
    return Theorem.along(TIMED_RESTORING, "entry → loop 1")


def rebuild_is_paid() -> Theorem:
    """A rebuild costs at most 26 times the fall in Φ."""
    return Theorem.along(TIMED_RESTORING, "loop 1 → loop 1")


def account_closes() -> Theorem:
    """So do all the rebuilds of an update."""
    return Theorem.along(TIMED_RESTORING, "loop 1 → exit")


def delete_is_paid() -> Theorem:
    """Delete raises Φ by at most 400αL/ε."""
    return Theorem.along(UPDATING, "entry → exit (if)")


def insert_is_paid() -> Theorem:
    """So does Insert."""
    return Theorem.along(UPDATING, "entry → exit (else)")


def unmarking_is_free() -> Theorem:
    """Taking off needless marks, as the engines do, raises no potential."""
    after = matched([(STATE, symbolic(updates.unmark(STATE, any_set("noticed"))))]).of
    given = sound(STATE)
    claims = {"Φ does not rise": after(potential(STATE, SHARES)) <= potential(STATE, SHARES)}
    return Theorem(given, claims, Path(given, claims, {}, {}, after))


def run_begins() -> Theorem:
    """At the start no potential is stored."""
    return Theorem.along(RUNNING, "entry → loop 1")


def run_updates() -> Theorem:
    """Each update of a run is a legal one."""
    return Theorem.along(RUNNING, "loop 1 → call update")


def run_reorients() -> Theorem:
    """The orientation is told of the same edge."""
    return Theorem.along(RUNNING, "loop 1 → call reorient")


def run_rebuilds() -> Theorem:
    """The rebuilds find the new graph oriented."""
    return Theorem.along(RUNNING, "loop 1 → call restore_bound")


def amortised_cost() -> Theorem:
    """An update and its rebuilds cost at most KαL/ε, less 26 times what they add to the savings."""
    return Theorem.along(RUNNING, "loop 1 → loop 1")


def update_time() -> Theorem:
    """Any Γ updates that keep the arboricity at most α cost at most K·ΓαL/ε, with K = 11,000."""
    return Theorem.along(RUNNING, "loop 1 → exit")


TIME_THEOREMS = (
    placing_begins,
    edge_is_placed,
    ratio_from_arboricity,
    edge_comes_or_goes,
    edge_is_turned,
    few_reorientations,
    sparsification,
    search_is_paid,
    buckets_are_filled,
    buckets_keep_up,
    water_filling_is_linear,
    account_opens,
    rebuild_is_paid,
    account_closes,
    delete_is_paid,
    insert_is_paid,
    unmarking_is_free,
    run_begins,
    run_updates,
    run_reorients,
    run_rebuilds,
    amortised_cost,
    update_time,
)
