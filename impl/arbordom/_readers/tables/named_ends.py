"""Which two columns hold the ends, where a header names one pair or several."""

from __future__ import annotations

import re

from arbordom._readers.tables.ends import Ends, challenge
from arbordom._readers.tables.evidence import Evidence
from arbordom._readers.tables.names import FIRST_END, ROW_ID, matching_pairs, named_ends, plain_name
from arbordom._readers.tables.times import looks_like_times

_MOST_PAIRS = 16
_ID = re.compile(r"(?i:(\b|_)(ids?|index|identifier|accession)(\b|_)|id$|uniprot|entrez|ensembl)|[a-z]I[dD]")
_NAME = re.compile("name|symbol|label|title", re.IGNORECASE)


def ends_by_name(evidence: Evidence, names: list[str], free: list[int]) -> Ends | None:
    """Return the ends, unless the header names none."""
    pairs = [pair for pair in named_ends(names) if len(names) < 4 or not _is_interval(evidence, names, pair)]
    if len(pairs) > 1:
        pairs = [
            pair for pair in pairs if {plain_name(names[c]) for c in pair}.isdisjoint(["start", "end"])
        ] or pairs
    if not pairs:
        return None
    ends = _usual(evidence, names, pairs[:_MOST_PAIRS])
    u, v = ends.columns
    # In `id,regulator,target`, a name that fits is not yet a pair that does.
    if len(free) > 2 and ROW_ID.fullmatch(plain_name(names[u])) and v > u + 1:
        tested = challenge(
            evidence, names, evidence.pair(u, v), [u, v, *(c for c in free if c not in (u, v))]
        )
        return tested if tested.doubt else ends
    finer = _finer(evidence, names, ends.columns, pairs[:_MOST_PAIRS])
    if finer is None:
        return ends
    if _named(_NAME, names, ends.columns) and _named(_ID, names, finer):
        return Ends(finer, ends.doubt)
    return Ends(finer, f"columns {u + 1} and {v + 1} give one name to vertices that other columns tell apart")


def _named(pattern: re.Pattern[str], names: list[str], pair: tuple[int, int]) -> bool:
    return all(pattern.search(names[column]) for column in pair)


def _is_interval(evidence: Evidence, names: list[str], pair: tuple[int, int]) -> bool:
    """`start,end` and `from,to` may be when an edge lasts. Long ids look like times too."""
    if plain_name(names[pair[0]]) not in ("start", "from"):
        return False
    if not all(looks_like_times(evidence.layout.column(column)) for column in pair):
        return False
    rows = [row.cells for row in evidence.layout.body if len(row.cells) > max(pair)]
    return not evidence.numeric(pair[0]) or all(
        row[pair[0]] <= row[pair[1]] or not row[pair[1]] for row in rows
    )


def _usual(evidence: Evidence, names: list[str], pairs: list[tuple[int, int]]) -> Ends:
    """Return the pair with the plainest names, or else one that the others merely describe."""
    if len(pairs) == 1:
        return Ends(pairs[0])
    plain = [
        pair for pair in pairs if not any(match.stem for match in matching_pairs([names[c] for c in pair]))
    ]
    exact = [pair for pair in plain if [plain_name(names[c]) for c in pair] == ["source", "target"]]
    common = [pair for pair in pairs if FIRST_END.fullmatch(plain_name(names[pair[0]]))]
    common_ids = [pair for pair in common if _named(_ID, names, pair)]
    for likely in (exact, common_ids * (len(plain) < 2), common, plain):
        if len(likely) == 1:
            return Ends(likely[0])
    pairs = sorted(pairs, key=lambda pair: (not _named(_ID, names, pair), _named(_NAME, names, pair)))
    filled = {pair: evidence.pair(*pair).rows for pair in pairs}
    whole = [pair for pair in pairs if filled[pair] == max(filled.values())]
    finest = [pair for pair in whole if all(evidence.determines(pair, other) for other in pairs)]
    if not plain and (finest or (0, 1) in whole):
        return Ends((0, 1) if (0, 1) in (finest or whole) else finest[0])
    return Ends((finest or whole)[0], "several columns are named like the ends of an edge")


def _finer(
    evidence: Evidence, names: list[str], ends: tuple[int, int], pairs: list[tuple[int, int]]
) -> tuple[int, int] | None:
    """Return a pair of ids that tells apart vertices which these ends would merge by their name."""
    if all(map(evidence.numeric, ends)) or _named(_ID, names, ends):
        return None
    others = pairs + [(pair.u, pair.v) for pair in matching_pairs(names)][:_MOST_PAIRS]
    for other in others:
        if set(other).isdisjoint(ends) and (_named(_ID, names, other) or _named(_NAME, names, ends)):
            merges = evidence.determines(other, ends) and not evidence.determines(ends, other)
            # A value that differs in every row describes the edge, and is no id of a vertex.
            if merges and evidence.pair(*other).labels <= 2 * evidence.pair(*ends).labels:
                return other
    return None
