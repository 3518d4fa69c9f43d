"""Which names belong where. On symbols one pass of a loop stands for all, so no name may outlive a pass."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from functools import lru_cache

_Loops = tuple[ast.For, ...]


def _own_nodes(node: ast.AST, loops: _Loops = ()) -> Iterator[tuple[ast.AST, _Loops]]:
    """What a function runs itself, with the loops around each part. Inner functions are not entered."""
    for child in ast.iter_child_nodes(node):
        around = (*loops, node) if isinstance(node, ast.For) and child is not node.iter else loops
        yield child, around
        if not isinstance(child, ast.FunctionDef | ast.Lambda):
            yield from _own_nodes(child, around)


def _name_bound_by(node: ast.AST) -> str | None:
    if isinstance(node, ast.Name):
        return node.id if isinstance(node.ctx, ast.Store) else None
    return node.arg if isinstance(node, ast.arg) else node.name if isinstance(node, ast.FunctionDef) else None


@lru_cache(maxsize=1 << 10)
def bound_in(function: ast.AST) -> dict[str, list[ast.AST]]:
    """The function's own variables, each with the places that bind it."""
    found: dict[str, list[ast.AST]] = {}
    for node, _ in _own_nodes(function):
        if name := _name_bound_by(node):
            found.setdefault(name, []).append(node)
    return found


def _free_names(node: ast.AST) -> Iterator[ast.Name]:
    """The names that a node stands for or, if it is a function, takes from outside."""
    if isinstance(node, ast.Name):
        yield node
    elif isinstance(node, ast.FunctionDef | ast.Lambda):
        inner = (name for part, _ in _own_nodes(node) for name in _free_names(part))
        yield from (name for name in inner if name.id not in bound_in(node))
        yield from (name for name in ast.walk(node.args) if isinstance(name, ast.Name))


def leaking(rule: ast.AST) -> Iterator[ast.Name]:
    """The uses of a variable by which one pass could affect another, or what follows the loop.

    A variable has one home, which is the rule or one loop. Only the target of a loop may be that of a later
    loop too. A pass that reads a variable before it binds it raises on symbols.
    """
    nodes = list(_own_nodes(rule))
    homes: dict[str, set[ast.For | None]] = {}
    for node, loops in nodes:
        if bound := _name_bound_by(node):
            homes.setdefault(bound, set()).add(loops[-1] if loops else None)
    for node, loops in nodes:
        for name in _free_names(node):
            own = homes.get(name.id, {None})
            is_shared_fairly = len(own) == 1 or all(_is_target(name.id, home) for home in own)
            if own != {None} and not (is_shared_fairly and len(own.intersection(loops)) == 1):
                yield name


def _is_target(name: str, loop: ast.For | None) -> bool:
    return loop is not None and any(_name_bound_by(each) == name for each in ast.walk(loop.target))
