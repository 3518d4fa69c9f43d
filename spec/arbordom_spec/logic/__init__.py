"""The words with which the spec speaks of many vertices at once.

On Python's own collections each is the one-liner that it looks like. On a `Symbolic` collection it builds a
formula. All else in a rule or a step is plain Python, so one text is both run on numbers and proved for
every graph.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from fractions import Fraction
from typing import Any, TypeVar

from arbordom_spec.exact import total

_Item = TypeVar("_Item")
_Value = TypeVar("_Value")


class StuckError(Exception):
    """A step asks for the lowest level of some kind, and there is none."""


class Symbolic:
    """A finite set whose members are unknown. The proof supplies it, and with it these operations."""

    def every(self, holds: Callable[[Any], Any]) -> bool:
        raise NotImplementedError

    def those(self, holds: Callable[[Any], Any]) -> frozenset[Any]:
        raise NotImplementedError

    def table(self, entry: Callable[[Any], _Value]) -> dict[Any, _Value]:
        raise NotImplementedError

    def each(self, entry: Callable[[Any], _Value]) -> Iterable[_Value]:
        raise NotImplementedError

    def sum_over(self, term: Callable[[Any], Any]) -> Any:
        raise NotImplementedError

    def least(self, key: Callable[[Any], Any]) -> Any:
        raise NotImplementedError

    def replaced(self, keys: Any, entry: Callable[[Any], _Value]) -> dict[Any, _Value]:
        raise NotImplementedError


def every(items: Iterable[_Item], holds: Callable[[_Item], object]) -> bool:
    """∀x ∈ items: holds(x)."""
    return items.every(holds) if isinstance(items, Symbolic) else all(map(holds, items))


def some(items: Iterable[_Item], holds: Callable[[_Item], object]) -> bool:
    """∃x ∈ items: holds(x)."""
    return not every(items, lambda x: not holds(x))


def those(items: Iterable[_Item], holds: Callable[[_Item], object]) -> frozenset[_Item]:
    """{x ∈ items : holds(x)}."""
    return items.those(holds) if isinstance(items, Symbolic) else frozenset(filter(holds, items))


def table(items: Iterable[_Item], entry: Callable[[_Item], _Value]) -> dict[_Item, _Value]:
    """x ↦ entry(x), for x ∈ items."""
    return items.table(entry) if isinstance(items, Symbolic) else {x: entry(x) for x in items}


def each(items: Iterable[_Item], entry: Callable[[_Item], _Value]) -> Iterable[_Value]:
    """entry(x) for each x ∈ items, repeats and all."""
    return items.each(entry) if isinstance(items, Symbolic) else [*map(entry, items)]


def sum_over(items: Iterable[_Item], term: Callable[[_Item], Fraction | int]) -> Fraction:
    """Σ term(x), over x ∈ items."""
    result: Fraction = items.sum_over(term) if isinstance(items, Symbolic) else total([*map(term, items)])
    return result


def size(items: Collection[_Item]) -> int:
    """|items|."""
    return items.sum_over(lambda _: 1) if isinstance(items, Symbolic) else len(items)


def least(items: Iterable[_Item], key: Callable[[_Item], Any]) -> _Item:
    """An x ∈ items with the least key(x), and the first of those that tie. There must be one."""
    return items.least(key) if isinstance(items, Symbolic) else min(sorted(items), key=key)  # type: ignore[type-var]


def highest(items: Iterable[_Item], level: Callable[[_Item], int]) -> int:
    """max level(x), over x ∈ items. There must be one."""
    return level(items.least(lambda x: -level(x))) if isinstance(items, Symbolic) else max(map(level, items))


def lowest(levels: Iterable[int], holds: Callable[[int], object]) -> int:
    """The lowest of these levels at which something holds. The proof shows that there is one."""
    if isinstance(levels, Symbolic):
        return least(those(levels, holds), lambda i: i)
    for i in filter(holds, sorted(levels)):
        return i
    raise StuckError("no level will do")


def replaced(
    entries: Mapping[_Item, _Value], keys: Collection[_Item], entry: Callable[[_Item], _Value]
) -> dict[_Item, _Value]:
    """The entries, with entry(x) for each x ∈ keys, in place of the old one if there is one."""
    if isinstance(entries, Symbolic):
        return entries.replaced(keys, entry)
    return {**entries, **table(keys, entry)}
