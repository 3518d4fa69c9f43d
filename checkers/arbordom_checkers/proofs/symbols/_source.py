"""The text of the spec's functions and classes, as they stand in memory."""

from __future__ import annotations

import ast
import builtins
import inspect
import linecache
from collections.abc import Callable, Collection
from functools import lru_cache
from types import CodeType, ModuleType
from typing import Any

NOTHING = object()


@lru_cache(maxsize=256)
def parsed(source: str) -> ast.Module:
    return ast.parse(source)


def source_of(filename: str) -> str:
    return "".join(linecache.getlines(filename))


def definition_of(function: Callable[..., Any]) -> ast.FunctionDef:
    """The `def` that this function's code came from."""
    code: CodeType = function.__code__
    wanted = code.co_name, code.co_firstlineno
    for node in ast.walk(parsed(source_of(code.co_filename))):
        if isinstance(node, ast.FunctionDef) and (node.name, _first_line(node)) == wanted:
            return node
    raise TypeError(
        f"{function.__qualname__} has no def to read, at {code.co_filename}:{code.co_firstlineno}"
    )


def _first_line(node: ast.FunctionDef) -> int:
    return node.decorator_list[0].lineno if node.decorator_list else node.lineno


def resolved(node: ast.AST, function: Callable[..., Any], local: Collection[str]) -> Any:
    """What a global name such as ``descend`` or ``steps.classify`` stands for, or else `NOTHING`."""
    if isinstance(node, ast.Name) and node.id not in local:
        return function.__globals__.get(node.id, vars(builtins).get(node.id, NOTHING))
    if isinstance(node, ast.Attribute) and isinstance(
        owner := resolved(node.value, function, local), ModuleType
    ):
        return inspect.getattr_static(owner, node.attr, NOTHING)
    return NOTHING
