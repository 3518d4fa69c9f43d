"""What an update did to the set."""

from __future__ import annotations

from typing import Any, NamedTuple


class Change(NamedTuple):
    """The net change of the dominating set. It is true if any member changed.

    Attributes
    ----------
    added, removed : frozenset
        The vertices that joined the set, and those that left it.
    """

    added: frozenset[Any]
    removed: frozenset[Any]

    def __bool__(self) -> bool:
        return bool(self.added or self.removed)


Change.__module__ = "arbordom"  # pickles name the public path
NO_CHANGE = Change(frozenset(), frozenset())


def merged(first: Change, second: Change) -> Change:
    """The net change of one and then the other."""
    added = (first.added - second.removed) | (second.added - first.removed)
    return Change(added, (first.removed - second.added) | (second.removed - first.added))
