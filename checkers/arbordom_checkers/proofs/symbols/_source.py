"""The text of the spec's functions and classes, as they stand in memory."""

from __future__ import annotations

import ast
import builtins
import inspect
import linecache
from collections.abc import Callable, Collection, Mapping
from functools import lru_cache
from types import CodeType, ModuleType
from typing import Any

NOTHING = object()


_parsed = lru_cache(maxsize=256)(ast.parse)


def _tree_in(filename: str) -> ast.Module:
    tree: Any = _parsed("".join(linecache.getlines(filename)))
    if not isinstance(tree, ast.Module) or (not tree.body and not filename.endswith("__init__.py")):
        raise TypeError(f"the proof needs the source of {filename}")
    return tree


def tree_of(module: Any) -> ast.Module:
    return _tree_in(module.__file__)


def definition_of(function: Callable[..., Any]) -> ast.FunctionDef:
    """The `def` that this function's code came from."""
    code: CodeType = function.__code__
    found = _definitions_in(_tree_in(code.co_filename)).get((code.co_name, code.co_firstlineno))
    if found is None:
        raise TypeError(f"{code.co_filename}:{code.co_firstlineno} has no def of {function.__qualname__}")
    return found


@lru_cache(maxsize=256)
def _definitions_in(tree: ast.Module) -> dict[tuple[str, int], ast.FunctionDef]:
    return {(x.name, _first_line(x)): x for x in ast.walk(tree) if isinstance(x, ast.FunctionDef)}


def _first_line(node: ast.FunctionDef) -> int:
    return node.decorator_list[0].lineno if node.decorator_list else node.lineno


def resolved(node: ast.AST, names: Mapping[str, Any], local: Collection[str]) -> Any:
    """What a global name such as ``descend`` or ``steps.classify`` stands for, or else `NOTHING`."""
    if isinstance(node, ast.Name) and node.id not in local:
        return names.get(node.id, vars(builtins).get(node.id, NOTHING))
    if isinstance(node, ast.Attribute) and isinstance(
        owner := resolved(node.value, names, local), ModuleType
    ):
        return inspect.getattr_static(owner, node.attr, NOTHING)
    return NOTHING
