"""Which columns of a table hold an edge's ends, its time and its operation."""

from __future__ import annotations

import attrs

from arbordom._errors import InputError
from arbordom._readers.tables.layout import Row
from arbordom._readers.tables.names import (
    FIRST_END,
    OPERATION,
    SECOND_END,
    TIME,
    WEIGHT,
    named_ends,
    plain_name,
    stem,
)
from arbordom._readers.text.messages import shown
from arbordom._readers.text.numbers import is_natural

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

    @property
    def flag(self) -> str:
        """The flag that asks for these columns."""
        if self.time is None and self.op is None and self.needed > 3:
            return f"--columns {self.u + 1},{self.v + 1}"
        return f"--columns {self}"

    def __str__(self) -> str:
        roles = {position: role for role, position in attrs.asdict(self).items()}
        return ",".join(roles.get(position, "-") for position in range(self.needed))


def is_edge_header(cells: list[str], others: list[Row], spec: str | None) -> bool:
    """Whether a row names the ends' columns, unlike `u v` above `v w` or `id1 id2` above `id3 id4`."""
    wanted = {_folded(entry.rpartition("=")[2]) for entry in (spec or "").split(",")}
    wanted = {name for name in wanted if not is_natural(name)}
    ends = [cells[position] for pair in named_ends(cells)[:1] for position in pair]
    if spec and wanted and wanted <= set(map(_folded, cells)):
        ends = [cell for cell in cells if _folded(cell) in wanted]
    if not ends:
        return False
    labels = {stem(cell) for row in others if row.cells != cells for cell in row.cells}
    return not any(stem(end) in labels for end in ends)


def _folded(name: str) -> str:
    return name.strip().removeprefix("#").casefold()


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
    patterns = {"time": TIME, "op": OPERATION, "": WEIGHT}
    return next((role for role, pattern in patterns.items() if pattern.fullmatch(plain_name(name))), None)


def _role(word: str, spec: str) -> str:
    if word in ("", "-", "_"):
        return ""
    for role, pattern in (("u", FIRST_END), ("v", SECOND_END)):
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
