"""The Python that means the same on numbers and on symbols. Whatever is not listed here is refused.

A symbol answers for itself in arithmetic, comparisons, truth tests, ``in`` and subscripts, and raises if it
cannot. The subset leaves out all that Python does without asking it: identity, hashing, iteration, types,
text, floats, exceptions and change in place.
"""

from __future__ import annotations

import ast
import inspect
from collections.abc import Iterator
from enum import Enum
from fractions import Fraction
from functools import cached_property
from operator import itemgetter
from types import FunctionType, ModuleType
from typing import Any

import attrs

from arbordom_checkers.proofs._admission.passes import bound_in, leaking
from arbordom_checkers.proofs.symbols._source import NOTHING, definition_of, resolved, tree_of
from arbordom_spec import State, Violation
from arbordom_spec.constants import Constants

_ALWAYS = (
    *(ast.FunctionDef, ast.Lambda, ast.arguments, ast.arg, ast.Call, ast.keyword),
    *(ast.Return, ast.Assign, ast.If, ast.While, ast.Pass, ast.Expr),
    *(ast.Name, ast.Attribute, ast.Subscript, ast.Load, ast.Store),
    *(ast.Constant, ast.Tuple, ast.Set, ast.Dict),
    *(ast.IfExp, ast.BoolOp, ast.And, ast.Or, ast.UnaryOp, ast.Not, ast.USub),
    *(ast.BinOp, ast.Add, ast.Sub, ast.Mult, ast.Div, ast.BitOr, ast.BitAnd, ast.BitXor),
    *(ast.Compare, ast.Eq, ast.NotEq, ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.In, ast.NotIn),
)
_IN_RULES = (
    ast.NamedExpr,
    ast.For,
    ast.Continue,
    ast.Yield,
    ast.YieldFrom,
    ast.JoinedStr,
    ast.FormattedValue,
)
_CALLED_FREELY = (attrs.evolve, Fraction, itemgetter, bool, int)
_CONSTANTS = (bool, int, Fraction, str, type(None))
_FRACTIONS = {"alpha", "epsilon", "cost_ratio", "cost", "dead_weight"}  # fields that are never integers


@attrs.define
class Reading:
    """What one definition uses, and where it leaves the subset."""

    filename: str
    uses: list[Any] = attrs.Factory(list)
    attributes: dict[str, int] = attrs.Factory(dict)  # each with a line that reads it
    refusals: list[str] = attrs.Factory(list)

    def refuse(self, line: int, what: str) -> None:
        self.refusals.append(f"{self.filename}:{line}: the spec may not use {what}")


def is_of_spec(item: Any) -> bool:
    if inspect.isfunction(item):
        return bool(item.__globals__["__name__"].startswith("arbordom_spec."))
    return inspect.isclass(item) and item.__module__.startswith("arbordom_spec.")


def _is_rule(item: Any) -> bool:
    """A rule yields violations, or hands on those of another."""
    returns = item.__annotations__.get("return") if inspect.isfunction(item) else None
    return inspect.isgeneratorfunction(item) or "Iterator" in str(returns)


def _is_constant(item: Any) -> bool:
    if type(item) is tuple:
        return all(map(_is_constant, item))
    return type(item) in _CONSTANTS or isinstance(item, Enum)


def read_function(function: FunctionType) -> Reading:
    reading = Reading(function.__code__.co_filename)
    if function.__closure__ or function.__code__.co_name == "<lambda>":
        reading.refuse(function.__code__.co_firstlineno, "a function that is not a plain def")
    else:
        _Reader(definition_of(function), function.__globals__, reading, is_rule=_is_rule(function)).read()
    return reading


def read_class(record: type) -> Reading:
    """A class is an enumeration, or a record of fields and methods. A method is read once it is reached."""
    module = inspect.getmodule(record)
    reading = Reading(inspect.getfile(record), uses=[*record.__bases__])
    named = [x for x in tree_of(module).body if isinstance(x, ast.ClassDef) and x.name == record.__name__]
    if issubclass(record, Enum):
        return reading
    bases_are_plain = all(base is object or is_of_spec(base) for base in record.__bases__)
    if len(named) != 1 or not attrs.has(record) or type(record) is not type or not bases_are_plain:
        reading.refuse(named[0].lineno if named else 1, f"{record.__name__}, which is not a plain record")
        return reading
    for node in named[0].decorator_list:
        call = node if isinstance(node, ast.Call) else ast.Call(node, [], [])
        is_known = any(resolved(call.func, vars(module), ()) is x for x in (attrs.frozen, attrs.define))
        if not is_known or any(each.arg not in ("eq", "slots", "kw_only") for each in call.keywords):
            reading.refuse(node.lineno, f"@{ast.unparse(node)}")
    for member in named[0].body:
        if isinstance(member, ast.AnnAssign) and member.value and "ClassVar" not in ast.unparse(member):
            _Reader(member.value, vars(module), reading, is_rule=False).read()
        elif isinstance(member, ast.FunctionDef):
            allowed = (property, cached_property) if record in (State, Constants) else (property,)
            for node in member.decorator_list:
                if not any(resolved(node, vars(module), ()) is each for each in allowed):
                    reading.refuse(node.lineno, f"@{ast.unparse(node)} here")
        elif not (_is_docstring(member) or (isinstance(member, ast.AnnAssign) and not member.value)):
            reading.refuse(member.lineno, "anything but fields and methods in a class")
    return reading


def read_module(module: ModuleType) -> Reading:
    """A module defines its own names, and changes nothing elsewhere."""
    reading = Reading(str(module.__file__))
    for node in tree_of(module).body:
        targets = getattr(node, "targets", [getattr(node, "target", None)])
        is_naming = isinstance(node, ast.Assign | ast.AnnAssign) and all(
            isinstance(name, ast.Name) for each in targets for name in getattr(each, "elts", [each])
        )
        is_defining = isinstance(node, ast.Import | ast.ImportFrom | ast.FunctionDef | ast.ClassDef)
        if not (is_naming or is_defining or _is_docstring(node)):
            reading.refuse(node.lineno, "a statement at the top of a module that is not a definition")
    return reading


def _is_docstring(node: ast.AST) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _children(node: ast.AST) -> Iterator[ast.AST]:
    """All but annotations, which nothing reads."""
    annotation = getattr(node, "returns", None) or getattr(node, "annotation", None)
    return (each for each in ast.iter_child_nodes(node) if each is not annotation)


class _Reader:
    """Goes through one definition. Each `_refused_` method says what is wrong with one kind of node."""

    def __init__(self, root: ast.AST, names: dict[str, Any], reading: Reading, *, is_rule: bool) -> None:
        self._root, self._names, self._reading, self._is_rule = root, names, reading, is_rule
        self._parents = {child: node for node in ast.walk(root) for child in ast.iter_child_nodes(node)}

    def read(self) -> None:
        self._visit(self._root, 0)
        if self._is_rule:
            for name in leaking(self._root):
                self._reading.refuse(name.lineno, f"{name.id} both in a pass of a loop and outside it")

    def _visit(self, node: ast.AST, line: int) -> None:
        line = getattr(node, "lineno", line)
        is_in_rule = self._is_rule and self._functions_around(node) == [self._root]
        if not isinstance(node, _ALWAYS + _IN_RULES if is_in_rule else _ALWAYS):
            shown = node if isinstance(node, ast.expr | ast.stmt) else self._parents[node]
            place = " outside a rule" if isinstance(node, _IN_RULES) else ""
            self._reading.refuse(
                line, f"`{ast.unparse(shown).splitlines()[0]}` ({type(node).__name__}){place}"
            )
            return
        if what := getattr(self, f"_refused_{type(node).__name__.lower()}", lambda _: None)(node):
            self._reading.refuse(line, what)
        skipped = getattr(node, "decorator_list", ())
        for child in _children(node) if self._global(node) is NOTHING else ():
            if child not in skipped:
                self._visit(child, line)

    def _functions_around(self, node: ast.AST) -> list[ast.AST]:
        """Those whose variables the node can see. A default value is outside its function."""
        found: list[ast.AST] = []
        parent = self._parents.get(node)
        while parent is not None:
            if isinstance(parent, ast.FunctionDef | ast.Lambda) and node is not parent.args:
                found.append(parent)
            node, parent = parent, self._parents.get(parent)
        return found

    def _global(self, node: ast.AST) -> Any:
        if not isinstance(node, ast.Name | ast.Attribute):
            return NOTHING
        local = {name for each in self._functions_around(node) for name in bound_in(each)}
        return resolved(node, self._names, local)

    def _callee(self, node: ast.AST | None) -> Any:
        return self._global(node.func) if isinstance(node, ast.Call) else NOTHING

    def _call_of(self, node: ast.AST) -> ast.Call | None:
        parent = self._parents.get(node)
        return parent if isinstance(parent, ast.Call) and parent.func is node else None

    def _is_looped_over(self, call: ast.Call | None) -> bool:
        parent = self._parents.get(call) if call else None
        return isinstance(parent, ast.For) and parent.iter is call

    def _refused_functiondef(self, node: ast.FunctionDef) -> str | None:
        is_method = node is self._root and node.col_offset > 0  # `read_class` has seen its decorators
        if is_method and self._is_rule:
            return "a rule as a method"
        return "a decorator" if node.decorator_list and not is_method else None

    def _refused_arguments(self, node: ast.arguments) -> str | None:
        return "* or ** among parameters" if node.vararg or node.kwarg else None

    def _refused_keyword(self, node: ast.keyword) -> str | None:
        return None if node.arg else "** among arguments"

    def _refused_constant(self, node: ast.Constant) -> str | None:
        return None if _is_constant(node.value) else f"{node.value!r}, which is not exact"

    def _refused_expr(self, node: ast.Expr) -> str | None:
        is_plain = isinstance(node.value, ast.Constant | ast.Yield | ast.YieldFrom)
        return None if is_plain else "an expression for its effect"

    def _refused_tuple(self, node: ast.Tuple) -> str | None:
        return "unpacking into one name" if isinstance(node.ctx, ast.Store) and len(node.elts) < 2 else None

    def _refused_subscript(self, node: ast.Subscript) -> str | None:
        return "an assignment to an entry" if isinstance(node.ctx, ast.Store) else None

    def _refused_while(self, node: ast.While) -> str | None:
        is_plain = not (self._is_rule or node.orelse or isinstance(node.test, ast.Constant))
        return None if is_plain and self._functions_around(node) == [self._root] else "this kind of while"

    def _refused_for(self, node: ast.For) -> str | None:
        ends = [each for each in ast.walk(node) if isinstance(each, ast.Return)]
        return "a loop whose passes depend on each other" if node.orelse or ends else None

    def _refused_yield(self, node: ast.Yield) -> str | None:
        is_plain = self._callee(node.value) is Violation and isinstance(self._parents[node], ast.Expr)
        return None if is_plain else "a yield of anything but a Violation"

    def _refused_yieldfrom(self, node: ast.YieldFrom) -> str | None:
        return None if _is_rule(self._callee(node.value)) else "a yield from anything but a rule"

    def _refused_joinedstr(self, node: ast.JoinedStr) -> str | None:
        is_message = self._callee(self._parents[node]) is Violation
        return None if is_message else "an f-string outside the message of a Violation"

    def _refused_set(self, node: ast.Set | ast.Dict) -> str | None:
        """Python finds a member by its hash, so a display is only for handing one vertex on."""
        keys, parent = node.elts if isinstance(node, ast.Set) else node.keys, self._parents.get(node)
        is_one_vertex = len(keys) == 1 and isinstance(keys[0], ast.Name) and self._global(keys[0]) is NOTHING
        is_handed_on = isinstance(parent, ast.BinOp | ast.Call | ast.keyword | ast.IfExp | ast.Lambda)
        while isinstance(parent, ast.BinOp | ast.IfExp):
            is_handed_on &= not self._has_only_displays(parent) or isinstance(parent, ast.IfExp)
            parent = self._parents.get(parent)
        is_plain = is_one_vertex and is_handed_on
        return None if is_plain else f"`{ast.unparse(node)}`; a display only hands on one vertex"

    _refused_dict = _refused_set

    def _has_only_displays(self, node: ast.AST) -> bool:
        if isinstance(node, ast.BinOp):
            return self._has_only_displays(node.left) and self._has_only_displays(node.right)
        return isinstance(node, ast.Set | ast.Dict)

    def _refused_binop(self, node: ast.BinOp) -> str | None:
        may_be_float = isinstance(node.op, ast.Div) and not self._is_fraction(node)
        return f"`{ast.unparse(node)}`, which is a float if both sides are integers" if may_be_float else None

    def _is_fraction(self, node: ast.AST) -> bool:
        """Whether the text shows it to be one: by a constant of the paper, or by an annotation."""
        if isinstance(node, ast.BinOp):
            return self._is_fraction(node.left) or self._is_fraction(node.right)
        if isinstance(node, ast.UnaryOp):
            return isinstance(node.op, ast.USub) and self._is_fraction(node.operand)
        if isinstance(node, ast.Call):
            callee = self._callee(node)
            returns = getattr(callee, "__annotations__", {}).get("return")
            return callee is Fraction or returns in (Fraction, "Fraction") or self._is_fraction(node.func)
        if isinstance(node, ast.Attribute):
            return node.attr in _FRACTIONS or node.attr in vars(Constants)
        if not isinstance(node, ast.Name):
            return False
        for function in self._functions_around(node):
            if bindings := bound_in(function).get(node.id):
                return all(self._binds_fraction(each, node) for each in bindings)
        return type(self._global(node)) is Fraction

    def _binds_fraction(self, binding: ast.AST, use: ast.Name) -> bool:
        if isinstance(binding, ast.arg):
            return binding.annotation is not None and ast.unparse(binding.annotation) == "Fraction"
        statement = self._parents[binding]
        is_earlier = isinstance(statement, ast.Assign) and (statement.end_lineno or 0) < use.lineno
        return is_earlier and self._is_fraction(statement.value)  # type: ignore[attr-defined]

    def _refused_attribute(self, node: ast.Attribute) -> str | None:
        if isinstance(node.ctx, ast.Store):
            return "an assignment to a field"
        if self._global(node) is not NOTHING:
            return self._refused_name(node)
        self._reading.attributes.setdefault(node.attr, node.lineno)
        if node.attr == "items" and not self._is_looped_over(self._call_of(node)):
            return ".items() other than to loop over"
        return None

    def _refused_name(self, node: ast.Name | ast.Attribute) -> str | None:
        item, call = self._global(node), self._call_of(node)
        if item is NOTHING or _is_constant(item):
            return None
        if is_of_spec(item):
            self._reading.uses.append(item)
        if isinstance(item, ModuleType) or not self._may_use(item, call):
            return f"`{ast.unparse(call or node)}`"
        return None

    def _may_use(self, item: Any, call: ast.Call | None) -> bool:
        if call is None:
            return (
                is_of_spec(item)
                and not _is_rule(item)
                and (inspect.isfunction(item) or issubclass(item, Enum))
            )
        parent, count = self._parents.get(call), len(call.args) + len(call.keywords)
        if _is_rule(item):  # its loops stand for every pass only if each violation is reported
            is_handed_on = self._is_rule and isinstance(parent, ast.Return | ast.YieldFrom)
            return is_of_spec(item) and (is_handed_on or self._callee(parent) is any)
        if item is any:
            return isinstance(parent, ast.While) and count == 1 and _is_rule(self._callee(call.args[0]))
        if item is min or item is max:
            return len(call.args) > 1 and not call.keywords
        if item is sorted:
            return count == 1 and self._is_looped_over(call)
        if item is frozenset:
            return count == 0
        if item is State:
            return not self._is_rule
        return is_of_spec(item) or any(item is each for each in _CALLED_FREELY)
