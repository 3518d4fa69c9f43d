"""A script: the options of a `DominatingSet` and the calls made on it. The library's form of a trace."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import attrs

from arbordom import InputError
from arbordom._for_checkers import (
    DEFAULT_SLICE,
    DEFAULT_SWITCH_COST,
    MAX_COST_RATIO,
    checked_alpha,
    checked_cost,
    checked_effort,
    checked_epsilon,
    checked_price,
    shown,
)

Label: TypeAlias = int | str
KIND = "calls"
FORMAT = 3
_ADDED_IN_FORMAT_2 = {"effort": 1, "slice": DEFAULT_SLICE}  # each with the value that format 1 implies
_OPTIONAL = {"switch_cost": DEFAULT_SWITCH_COST, "assign": False, "handover_cost": 0}


class Call(NamedTuple):
    """One call. Any call may follow any other: one that the library must refuse is a check of the refusal."""

    name: str
    arguments: tuple[Any, ...] = ()

    def __str__(self) -> str:
        arguments = ", ".join(map(repr, self.arguments))
        return f"{self.name}({arguments if len(arguments) <= 60 else arguments[:57] + '...'})"


@attrs.frozen
class Script:
    """A run of the library, from the graph of `edges` with the costs in `weight`."""

    alpha: int | None
    epsilon: Fraction
    refine: bool
    edges: tuple[tuple[Label, Label], ...] = ()
    weight: tuple[tuple[Label, Any], ...] = ()
    calls: tuple[Call, ...] = ()
    effort: float = 1.0
    slice: int = DEFAULT_SLICE  # the steps that an update gives the engine
    switch_cost: float = DEFAULT_SWITCH_COST
    assign: bool = False
    handover_cost: float = 0.0

    def to_document(self, about: str) -> dict[str, Any]:
        """Return the JSON form."""
        fields = {name: _plain(value) for name, value in attrs.asdict(self, recurse=False).items()}
        calls = [[name, *_plain(arguments)] for name, arguments in self.calls]
        return {"format": FORMAT, "kind": KIND, "about": about, **fields, "calls": calls}


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    return f"{value.numerator}/{value.denominator}" if isinstance(value, Fraction) else value


def is_script(document: object) -> bool:
    """Return whether a JSON document claims to be a script."""
    return isinstance(document, dict) and document.get("kind") == KIND


def parse_script(document: dict[str, Any]) -> Script:
    """Read the JSON form; an `InputError` names the first field that is wrong."""
    if type(version := document.get("format")) is not int or not 1 <= version <= FORMAT:
        raise InputError(f"format: this version reads scripts of formats 1 to {FORMAT}, not {shown(version)}")
    fields = {name: value for name, value in document.items() if name not in ("format", "kind", "about")}
    fields = _OPTIONAL | fields
    if version == 1:
        fields = _ADDED_IN_FORMAT_2 | fields
    if unknown := fields.keys() - _FIELDS.keys():
        raise InputError(f"{shown(min(unknown))}: unknown field; a script has {', '.join(_FIELDS)}")
    for name, read in _FIELDS.items():
        if name not in fields:
            raise InputError(f"{name}: this field of a script is missing")
        try:
            fields[name] = read(fields[name])
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    script = Script(**fields)
    costs = [checked_cost(cost, v) for v, cost in script.weight]
    ends = {v for edge in script.edges for v in edge}
    costs += [1] * bool(ends - dict(script.weight).keys())
    if costs and Fraction(max(costs)) > Fraction(min(costs)) * MAX_COST_RATIO:
        raise InputError(f"weight: the greatest cost may be at most {MAX_COST_RATIO:.0e} times the least")
    return script


_Reader: TypeAlias = Callable[[Any], Any]


def _expected(wanted: str, value: object) -> InputError:
    return InputError(f"expected {wanted}, found {shown(value)}")


def _label(value: object) -> Label:
    # A snapshot gives labels as text, in which 1 and "1" would be the same.
    if type(value) is int or (isinstance(value, str) and not re.fullmatch(r"-?[0-9]+", value)):
        return value
    raise _expected("an integer, or a string that spells none", value)


def _cost(value: object) -> int | float | Fraction:
    if isinstance(value, str) and re.fullmatch(r"-?[0-9]{1,400}/[1-9][0-9]{0,400}", value):
        return Fraction(value)
    if isinstance(value, Decimal | float):
        return float(value)
    if type(value) is int:
        return value
    raise _expected('a cost such as 3, 0.5 or "1/3"', value)


def _slice(value: object) -> int:
    if type(value) is int and 0 < value <= 10**9:
        return value
    raise _expected("a number of steps from 1 to 10^9", value)


def _one_of(*choices: object) -> _Reader:
    def read(value: object) -> object:
        if not any(type(value) is type(choice) and value == choice for choice in choices):
            raise _expected(" or ".join(str(choice).lower() for choice in choices), value)
        return value

    return read


def _row(*readers: _Reader) -> _Reader:
    def read(value: object) -> tuple[Any, ...]:
        if not isinstance(value, list) or len(value) != len(readers):
            raise _expected(f"a list of {len(readers)}", value)
        return tuple(reader(item) for reader, item in zip(readers, value, strict=True))

    return read


def _many(reader: _Reader) -> _Reader:
    def read(value: object) -> tuple[Any, ...]:
        if not isinstance(value, list):
            raise _expected("a list", value)
        return tuple(map(reader, value))

    return read


def _or_null(reader: _Reader) -> _Reader:
    return lambda value: None if value is None else reader(value)


_ARGUMENTS: dict[str, _Reader] = {
    "add_node": lambda value: (_row(_label, _cost) if len(value) > 1 else _row(_label))(value),
    "remove_node": _many(_label),  # one after another, with the spec checked after the last
    "set_cost": _row(_label, _cost),
    "add_edge": _row(_label, _label),
    "remove_edge": _row(_label, _label),
    "apply": _many(_row(_one_of(0, 1), _label, _label)),  # as an array if every label is an integer
    "set_costs": _many(_row(_label, _cost)),
    "sync": _row(_many(_row(_label, _label)), _or_null(_many(_row(_label, _cost)))),  # edges and weight
    "improve": _row(),  # for 0 seconds, which is the one length that is repeatable
    "certify": _row(),
    "restore": _row(_one_of("pickle", "copy", "deepcopy", "file")),
}


def _call(value: object) -> Call:
    if not isinstance(value, list) or not value:
        raise _expected('a call, such as ["add_edge", 0, 1]', value)
    return Call(_one_of(*_ARGUMENTS)(value[0]), _ARGUMENTS[value[0]](value[1:]))


_FIELDS: dict[str, _Reader] = {
    "alpha": _or_null(checked_alpha),
    "epsilon": checked_epsilon,
    "refine": _one_of(True, False),
    "effort": checked_effort,
    "slice": _slice,
    "switch_cost": lambda value: checked_price(value, "it"),
    "assign": _one_of(True, False),
    "handover_cost": lambda value: checked_price(value, "it"),
    "edges": _many(_row(_label, _label)),
    "weight": _many(_row(_label, _cost)),
    "calls": _many(_call),
}
