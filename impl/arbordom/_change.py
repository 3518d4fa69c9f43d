"""What an update did to the set."""

from __future__ import annotations

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, NamedTuple


class Change(NamedTuple):
    """The net change of the dominating set. It is true if any member changed, or any vertex is in `moved`.

    Attributes
    ----------
    added, removed : frozenset
        The vertices that joined the set, and those that left it.
    """

    added: frozenset[Any]
    removed: frozenset[Any]

    @property
    def moved(self) -> dict[Any, tuple[Any, Any]]:
        """With ``assign=True``, each vertex whose dominator changed, with the old one and the new one.

        None stands for the old dominator of a vertex that came, and for the new one of a vertex that went.
        """
        return {}

    def __bool__(self) -> bool:
        return bool(self.added or self.removed or self.moved)


class ChangeWithMoves(Change):
    """A tuple has no room for an attribute, so only the changes that need one pay for it."""

    # It hides the property, so that an instance can be given its own.
    moved: Mapping[Any, Any] = MappingProxyType({})  # type: ignore[assignment]

    def __repr__(self) -> str:
        return f"Change(added={self.added!r}, removed={self.removed!r}, moved={self.moved!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return with_moves, (self.added, self.removed, self.moved)


Change.__module__ = "arbordom"  # pickles name the public path
NO_CHANGE = Change(frozenset(), frozenset())


def with_moves(added: frozenset[Any], removed: frozenset[Any], moved: dict[Any, tuple[Any, Any]]) -> Change:
    if not moved:
        return Change(added, removed)
    change = ChangeWithMoves(added, removed)
    vars(change)["moved"] = moved
    return change


def merged(first: Change, second: Change) -> Change:
    """The net change of one and then the other."""
    added = (first.added - second.removed) | (second.added - first.removed)
    removed = (first.removed - second.added) | (second.removed - first.added)
    moved = first.moved | second.moved
    for v in first.moved.keys() & second.moved.keys():
        old, new = moved[v] = first.moved[v][0], second.moved[v][1]
        if old == new:
            del moved[v]
    return with_moves(added, removed, moved)
