"""Which columns of a table hold an edge's ends, its time and its operation."""

from __future__ import annotations

import re

import attrs

from arbordom._errors import InputError
from arbordom._readers.graph.stream import DELETE, INSERT
from arbordom._readers.tables.layout import Row
from arbordom._readers.text.messages import shown
from arbordom._readers.text.numbers import is_natural

OPERATION_WORDS = {
    **dict.fromkeys(["+", "add", "added", "insert", "inserted", "ins"], INSERT),
    **dict.fromkeys(["-", "−", "del", "delete", "deleted", "remove", "removed"], DELETE),
}
OPERATIONS = OPERATION_WORDS | {"1": INSERT, "+1": INSERT, "0": DELETE, "-1": DELETE, "−1": DELETE}

_NOUN = "(node|vertex|user|person|id|name|label|end|endpoint|protein|gene|author|actor|station|city|item)"
_SOURCE = "(source|src|from|sender|origin|tail|parent|caller|follower|ego|start|left)"
_TARGET = "(target|tgt|dst|dest|destination|to|receiver|recipient|head|child|callee|followee|alter|end|right)"
_FIRST_END = re.compile(f"{_NOUN}*{_SOURCE}{_NOUN}*|{_NOUN}+[1au]{_NOUN}*|u|i|v1")
_SECOND_END = re.compile(f"{_NOUN}*{_TARGET}{_NOUN}*|{_NOUN}+[2bv]{_NOUN}*|v|j|v2|(friend|neighbou?r)(id)?")
_MATCHING_ENDS = re.compile(f"{_SOURCE}(?P<noun>\\w+) {_TARGET}(?P=noun)")  # As in from_address, to_address.
_ANY_END = re.compile(f"{_NOUN}+")
_TIME = re.compile(r"t|ts|when|day|epoch|created(at)?|(unix|event|start)?(time|date)(time|stamp)?(utc|m?s)?")
_OPERATION = re.compile("op|operation")
_WEIGHT = re.compile("w|weight|cost|rating|score|count|value|length|distance|sign|amount|duration")
_ROLES = ("u", "v", "time", "op")
_USAGE = "give roles in order (time,u,v, with - to skip a column), or assign them (u=sender,v=3,time=1)"


@attrs.frozen
class Columns:
    """Positions from 0."""

    u: int
    v: int
    time: int | None = None
    op: int | None = None

    @property
    def needed(self) -> int:
        """The fewest columns that a row can have."""
        return 1 + max(self.u, self.v, self.time or 0, self.op or 0)

    def __str__(self) -> str:
        roles = {position: role for role, position in attrs.asdict(self).items()}
        return ",".join(roles.get(position, "-") for position in range(self.needed))


def plain_name(name: str) -> str:
    """Reduce a column's name to its letters and digits, without a unit in brackets."""
    return re.sub(r"[(\[（].*|[\W_]", "", name[:60].casefold())


def _positions(pattern: re.Pattern[str], names: list[str]) -> list[int]:
    return [position for position, name in enumerate(names) if pattern.fullmatch(plain_name(name))]


def named_ends(names: list[str]) -> list[tuple[int, int]]:
    """Return the pairs of columns whose names say that they are an edge's ends."""
    seconds = _positions(_SECOND_END, names)
    firsts = _positions(_FIRST_END, names) or _positions(_ANY_END, names)
    pairs = [(u, v) for u in firsts[:9] for v in seconds[:9] if u != v]
    return pairs or ([(0, 1)] if _MATCHING_ENDS.fullmatch(" ".join(map(plain_name, names[:2]))) else [])


def named_times(names: list[str]) -> list[int]:
    """Return the columns named like a time."""
    return _positions(_TIME, names)


def named_operations(names: list[str]) -> list[int]:
    """Return the columns named like an operation."""
    return _positions(_OPERATION, names)


def named_weights(names: list[str]) -> list[int]:
    """Return the columns named like a quantity."""
    return _positions(_WEIGHT, names)


def is_edge_header(cells: list[str], below: list[Row], spec: str | None) -> bool:
    """Whether a row names the ends' columns, unlike `u v` above `v w` or `id1 id2` above `id3 id4`."""
    wanted = {_folded(entry.rpartition("=")[2]) for entry in (spec or "").split(",")}
    wanted = {name for name in wanted if not is_natural(name)}
    ends = [cells[position] for pair in named_ends(cells)[:1] for position in pair]
    if spec and wanted and wanted <= set(map(_folded, cells)):
        ends = [cell for cell in cells if _folded(cell) in wanted]
    if not ends:
        return False
    labels = {stem(cell) for row in below if row.cells != cells for cell in row.cells}
    return not any(stem(end) in labels for end in ends)


def stem(label: str) -> str:
    """Return what `node7` and `node12` have in common."""
    return re.sub(r"\d+", "0", label)


def _folded(name: str) -> str:
    return name.strip().casefold()


def parse_columns(spec: str, names: list[str]) -> Columns:
    """Read --columns, given the header's names if there are any."""
    entries = [_folded(entry) for entry in spec.split(",")]
    header = [_folded(name) for name in names]
    if any("=" in entry for entry in entries):
        pairs = [entry.partition("=")[::2] for entry in entries]
        chosen = [(_role(role.strip(), spec), _position(where.strip(), header)) for role, where in pairs]
    elif all(is_natural(entry) or (entry and entry in header) for entry in entries):
        roles = _roles_of_names(entries)
        chosen = [(role, _position(entry, header)) for role, entry in zip(roles, entries, strict=False)]
    else:
        chosen = [(_role(entry, spec), position) for position, entry in enumerate(entries)]
    used = [(role, position) for role, position in chosen if role]
    positions = dict(used)
    if not {"u", "v"} <= positions.keys() or len(set(positions.values())) < len(used):
        raise InputError(f"--columns {shown(spec)} must give u and v, and no role or column twice; {_USAGE}")
    return Columns(**positions)


def _roles_of_names(entries: list[str]) -> list[str]:
    """Columns that are only listed are u, v and time in turn, unless a name says otherwise."""
    spare = iter(_ROLES[:3])
    said = [_said_role(entry) if len(entries) > 2 else None for entry in entries]
    return [next(spare, "u") if role is None else role for role in said]


def _said_role(name: str) -> str | None:
    patterns = {"time": _TIME, "op": _OPERATION, "": _WEIGHT}
    return next((role for role, pattern in patterns.items() if pattern.fullmatch(plain_name(name))), None)


def _role(word: str, spec: str) -> str:
    if word in ("", "-", "_"):
        return ""
    for role, pattern in (("u", _FIRST_END), ("v", _SECOND_END)):
        if pattern.fullmatch(plain_name(word)):
            return role
    if (said := _said_role(word)) is None:
        raise InputError(f"--columns {shown(spec)}: {shown(word)} is no role and no column's name; {_USAGE}")
    return said


def _position(where: str, header: list[str]) -> int:
    if is_natural(where) and 1 <= int(where) <= 10_000:
        return int(where) - 1
    if header.count(where) == 1:
        return header.index(where)
    known = f"the header has {', '.join(map(shown, header[:12]))}" if header else "no header was found"
    raise InputError(
        f"--columns: there is no single column {shown(where)}; columns count from 1, and {known}"
    )
