"""What the untrusted files of the proofs may not do.

The kernel is sound whatever it is called with. But Python lets any code rewrite any other, so a hint may not
change an object that it does not own, touch a private name, or reach for the interpreter.
"""

from __future__ import annotations

import ast
from collections.abc import Iterator
from functools import cache
from types import ModuleType

from arbordom_checkers.proofs.symbols._source import resolved, tree_of

_PROOFS = "arbordom_checkers.proofs"
_MACHINERY = ("_admission", "faults", "kernel", "obligations", "small", "symbols")
_LIBRARIES = {"__future__", "attrs", "collections.abc", "fractions", "functools", "itertools", "operator"}
_LIBRARIES |= {"types", "typing", "z3"}
_HARMLESS = {"__eq__", "__getitem__", "__module__", "__name__"}
_REFLECTION = {"__builtins__", "__import__", "breakpoint", "compile", "delattr", "eval", "exec", "getattr"}
_REFLECTION |= {"globals", "locals", "open", "setattr", "vars"}
_REFLECTION |= {"CodeType", "FunctionType", "attrgetter", "methodcaller"}
_OF_FRAMES = ("f_", "gi_", "cr_", "tb_", "cell_")


@cache
def refusals(module: ModuleType) -> list[str]:
    return list(_refusals(module))


def _refusals(module: ModuleType) -> Iterator[str]:
    if module.__name__.removeprefix(f"{_PROOFS}.").partition(".")[0] not in _MACHINERY:
        for node in ast.walk(tree_of(module)):
            if what := _refused(node, module):
                yield f"{module.__file__}:{getattr(node, 'lineno', 1)}: a hint may not {what}"


def _is_machinery(name: str) -> bool:
    return name.startswith(tuple(f"{_PROOFS}.{each}" for each in _MACHINERY))


def _refused(node: ast.AST, module: ModuleType) -> str | None:
    if isinstance(node, ast.Import | ast.ImportFrom):
        source = getattr(node, "module", None)
        for each in node.names:
            name = source or each.name
            if not (name in _LIBRARIES or name.startswith((_PROOFS, "arbordom_spec"))):
                return f"import {name}"
            imported = vars(module).get(each.asname or each.name)
            if _is_machinery(name) and each.name.startswith("_") and not isinstance(imported, ModuleType):
                return f"import {each.name}"
    for used in _REFLECTION.intersection(getattr(node, field, "") for field in ("id", "attr", "name")):
        return f"use {used}"
    if isinstance(node, ast.Attribute):
        is_own = (
            isinstance(node.value, ast.Name) and node.value.id == "self" and not node.attr.startswith("__")
        )
        owner = resolved(node.value, vars(module), ())
        is_of_hints = isinstance(owner, ModuleType) and owner.__name__.startswith(_PROOFS)
        is_open = is_of_hints and not _is_machinery(owner.__name__) and not node.attr.startswith("__")
        if not is_own and not isinstance(node.ctx, ast.Load):
            return f"change .{node.attr}"
        if node.attr.startswith(("_", *_OF_FRAMES)) and not (is_own or is_open or node.attr in _HARMLESS):
            return f"read .{node.attr}"
    return None
