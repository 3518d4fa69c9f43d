"""Each section turns `Settings` into a `Report`, and may own the block of its name in a page of docs/."""

from tests.benchmarks import quality, reading
from tests.benchmarks.sections import growth, hard, hub, optimum, pauses, saving, stability, stations, streams

SECTIONS = {
    "apply": streams.apply,
    "calls": streams.calls,
    "from-nothing": streams.from_nothing,
    "reference": streams.reference,
    "pauses": pauses.pauses,
    "memory": growth.memory,
    "saving": saving.against_the_constructor,
    "hub": hub.raw,
    "refined-hub": hub.refined,
    "reference-hub": hub.reference,
    "size": growth.size,
    "alpha": growth.alpha,
    "file": reading.against_networkx,
    "quality": quality.streams,
    "hard": hard.streams,
    "effort": hard.effort,
    "improve": quality.improve,
    "stability": stability.stability,
    "stations": stations.stations,
}
# Too slow for every run: these run only when they are named.
ON_REQUEST = {
    "proofs": optimum.proofs,
    "proof-limits": optimum.limits,
    "small-optima": optimum.small_graphs,
    "large-file": reading.at_ten_times,
    "large-saving": saving.at_ten_times,
}
EVERY_SECTION = SECTIONS | ON_REQUEST
# These own no block: the docs show at most their plots.
PRINTED_ONLY = {
    "proof-limits",
    "small-optima",
    "effort",
    "calls",
    "reference",
    "hub",
    "reference-hub",
    "alpha",
}
