"""The whole spec in two calls: one for a state, one for a rebuild."""

from arbordom_spec import consequences, conventions, invariants, rebuild, reported
from arbordom_spec.state import Mode, State
from arbordom_spec.violation import Violation

# Causes come before their effects, so that the first violation is the one to look at.
RULES = {
    "Level Range": conventions.level_range,
    **invariants.INVARIANTS,
    "Dead Weight": conventions.dead_weight,
    "Passive Mark": conventions.passive_mark,
    "Cheapest Neighbor": conventions.cheapest_neighbor,
    "Claimed Set": conventions.claimed_set,
    "Value Bound": consequences.value_bound,
    "View Bound": consequences.view_bound,
    "Domination": consequences.domination,
    "Feasible Packing": consequences.feasible_packing,
    "Cost of H′": consequences.heavy_cost,
    "Approximation Ratio": consequences.approximation_ratio,
    "Reported Domination": reported.reported_domination,
    "Held Packing": reported.held_packing,
    "Reported Cost": reported.reported_cost,
}
# Rebuilds restore Bounded δ,φ, which the ratio rests on. An engine that is behind is reported once it has
# finished its queue, but α is reviewed only when it is current.
LEFT_OUT = {
    Mode.DEFERRING: ("Bounded δ,φ", "Approximation Ratio"),
    Mode.BEHIND: ("Approximation Ratio",),
}


def check_state(
    state: State, *, mid_update: bool = False, ratio: bool = True, printed_levels: bool = False
) -> list[Violation]:
    """Check a state against the invariants and all that follows from them, less what its mode leaves out.

    Parameters
    ----------
    state
        A snapshot, as `parse_snapshot` returns it.
    mid_update
        The state was taken just before or after a rebuild: leave out Bounded δ,φ and the ratio that rests
        on it.
    ratio
        False leaves out the approximation ratio, the one statement that needs arboricity at most α.
    printed_levels
        Hold levels to the L that the paper prints, in place of the repaired L and the top level.

    Returns
    -------
    list of Violation
        Every violation, causes first; empty if the state is sound.
    """
    rules = {name: rule for name, rule in RULES.items() if name not in LEFT_OUT.get(state.mode, ())}
    if mid_update:
        rules.pop("Bounded δ,φ", None)
    if mid_update or not ratio:
        rules.pop("Approximation Ratio", None)
    if printed_levels:
        rules["Level Range"] = conventions.printed_level_range
    return [violation for rule in rules.values() for violation in rule(state)]


def check_rebuild(before: State, after: State, k: int) -> list[Violation]:
    """Check the choice of k and Rebuild's five properties, on two states with the same vertices.

    The states themselves are left to ``check_state(..., mid_update=True)``.
    """
    found = list(rebuild.smallest_level(before, k))
    return found + [violation for rule in rebuild.PROPERTIES for violation in rule(before, after, k)]
